"""A changed model's policy and its rewards in floats, as the simulator needs them.

The weights that the objective puts on EV are read as a discount, times the chance of each state.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...laws.arrays import Floats
from ..player import Move, Player
from .forms import Forms
from .solution import BreakEvenSolution, Outlook


class _Moves(NamedTuple):
    """The outcomes of each action, indexed by q, by m, and by the state that follows."""

    constants: Floats
    states: Any
    weights: Floats


class BreakEvenPlayer(Player):
    def __init__(self, solution: BreakEvenSolution) -> None:
        super().__init__(solution)
        self._moves = cache(lambda t, n: _moves(solution.forms(t, n)))
        self._usual_size, self._margins = solution.usual_size, solution.margins
        self._first_alike = solution.first_alike
        self._scores = cache(lambda t, memory: _break_even_scores(self._margins(t, (0,), memory)))

    def thresholds(self, t: int, row: Any, hired: Any, ranks: int) -> Floats:
        table = np.array([self._scores(t, x)[1] for x in self.solution.instance.memories(t)])
        found: Floats = table[row, hired, :ranks]
        return found

    def move(
        self, t: int, hired: Any, offers: Any, best: Floats, generator: np.random.Generator
    ) -> Move:
        weight, _ = self._scores(t, self.solution.instance.memories(t)[0])
        moves, runs = self._moves(self._first_alike(t), self._usual_size(t)), len(hired)
        weights = moves.weights[hired, offers]
        reach = np.abs(weights).cumsum(axis=1)
        pick = (reach[:, :-1] <= (generator.random(runs) * reach[:, -1])[:, None]).sum(axis=1)
        return Move(
            earned=weight * best + moves.constants[hired, offers],
            discount=reach[:, -1] * np.sign(weights[np.arange(runs), pick]),
            hired=moves.states[hired, offers, pick],
        )

    def terminal_values(self) -> Floats:
        last = self._margins(self.solution.instance.periods, (0,), None)
        return np.array(list(map(float, last.later)))


def _moves(forms: Forms | None) -> _Moves:
    if forms is None:
        raise InputError(
            "the model's objective is not linear in EV, so it has no rewards to add up",
            "--simulate",
        )
    shape = len(forms), max(map(len, forms)), max(len(x.future) for row in forms for x in row) or 1
    moves = _Moves(np.zeros(shape[:2]), np.zeros(shape, dtype=np.int64), np.zeros(shape))
    for q, row in enumerate(forms):
        for m, (_, constant, future) in enumerate(row):
            moves.constants[q, m] = constant
            moves.states[q, m, : len(future)] = list(future)
            moves.weights[q, m, : len(future)] = list(map(float, future.values()))
    return moves


def _break_even_scores(outlook: Outlook) -> tuple[float, Floats]:
    """Return the weight of the scores, and the break-even score by q and rank, or else ∞."""
    rest = outlook.rest()
    bars = np.full((len(rest.drops), max(map(len, rest.drops))), np.inf)
    top, bottom = rest.weight.denominator, int(rest.denominator) * rest.weight.numerator
    for q, drops in enumerate(rest.drops):
        bars[q, : len(drops)] = [int(drop) * top / bottom for drop in drops]
    return float(rest.weight), bars
