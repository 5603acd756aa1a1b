"""The optimal policy and its rewards in floats, as the simulator needs them."""

from typing import Any, NamedTuple

import numpy as np

from ..instance import fill_order
from ..laws.arrays import Floats, floats
from .policy import rows_of_period
from .thresholds import ThresholdSolution


class Move(NamedTuple):
    """What one period's offers lead to, in each run."""

    earned: Floats
    discount: "Floats | float"
    """The factor by which all later rewards are multiplied."""
    hired: Any


class Player:
    """Plays a solution of the paper's model. Each array has an entry for each run."""

    def __init__(self, solution: ThresholdSolution[Any]) -> None:
        self.solution = solution

    def thresholds(self, t: int, row: Any, hired: Any, ranks: int) -> Floats:
        """Return the score that each rank needs. `row` is the state of any Markov chain."""
        vacancies = sum(self.solution.instance.vacancies)
        # The table needs only as many vacancies as some run can have filled by the period's end.
        reached = np.arange(min(hired.max() + ranks, vacancies))
        rows = rows_of_period(self.solution, t)
        table = np.array([np.append(each.floats(reached), np.inf) for each in rows])
        columns = np.minimum(hired[:, None] + np.arange(ranks), len(reached))
        found: Floats = table[row[:, None], columns]
        return found

    def move(
        self, t: int, hired: Any, offers: Any, best: Floats, generator: np.random.Generator
    ) -> Move:
        """Make the offers, whose scores add up to `best`."""
        return Move(best, 1.0, hired + offers)

    def terminal_values(self) -> Floats:
        """Return V_{T+1} for each number of hires."""
        instance = self.solution.instance
        order = list(fill_order(instance.vacancies, (0,) * len(instance.vacancies)))
        costs = floats(instance.underage_cost)[order]
        return -np.append(np.cumsum(costs[::-1])[::-1], 0.0)
