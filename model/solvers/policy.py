"""The optimal policy as a table, for the states that it can reach from q = 0."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from ..display import magnitude
from ..errors import InputError
from ..instance import Counts, Instance
from ..laws import Batch
from ..laws.arrays import Floats
from .thresholds import Thresholds, ThresholdSolution

FLOAT_RANGE = 10**100
_MOST_SHARED_DIGITS = 30


class PolicyRow(NamedTuple):
    """One period's thresholds; with Markov scores, those that apply to the batch `given`."""

    period: int
    given: Batch | None
    margins: Thresholds
    vacancies: int

    def threshold(self, hired: int) -> Fraction:
        """The score needed for the next offer, once `hired` vacancies are filled."""
        return self.margins.threshold(self.vacancies - hired)

    def rounded(self, hired: int, digits: int) -> str:
        return self.margins.rounded(self.vacancies - hired, digits)

    def floats(self, hired: Any) -> Floats:
        """Return the thresholds at an array of counts below d, for plots and simulation only."""
        stored = self.margins.floats(self.vacancies)
        found: Floats = stored[(self.vacancies - hired).clip(max=len(stored)) - 1]
        return found


def policy_rows(solution: ThresholdSolution[Any]) -> Iterator[PolicyRow]:
    for period in range(1, solution.instance.periods + 1):
        yield from rows_of_period(solution, period)


def rows_of_period(solution: ThresholdSolution[Any], period: int) -> Iterator[PolicyRow]:
    instance = solution.instance
    start = (0,) * len(instance.vacancies)
    vectors = instance.chain.vectors if instance.chain else ()
    for memory in instance.memories(period):
        given = None if memory is None else vectors[memory]
        margins = solution.margins(period, start, memory)
        yield PolicyRow(period, given, margins, sum(instance.vacancies))


def filled_after(vacancies: Counts, hired: int) -> Counts:
    """The state after that many hires, since classes fill in priority order."""
    return tuple(min(max(hired - sum(vacancies[:i]), 0), d) for i, d in enumerate(vacancies))


def spread(count: int, most: int) -> list[int]:
    """Pick at most `most` of 0, …, count − 1, evenly spaced and with both ends."""
    return sorted({k * (count - 1) // (most - 1) for k in range(most)}) if count else []


def check_float_range(instance: Instance) -> None:
    if max(map(abs, (*instance.extremes, *instance.underage_cost))) > FLOAT_RANGE:
        raise InputError("plots and simulations need scores and costs below 1e100", "scores")


def score_digits(instance: Instance) -> int:
    """The leading digits that all the scores of a law share, and that so tell none apart."""
    ends = instance.extremes
    ranges = [(low, high) for low, high in zip(ends[::2], ends[1::2], strict=True) if low < high]
    if not ranges and len(set(ends)) > 1:
        ranges = [(min(ends), max(ends))]
    shared = (magnitude(max(-low, high) / (high - low)) for low, high in ranges)
    return min(max([0, *shared]), _MOST_SHARED_DIGITS)
