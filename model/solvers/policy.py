"""The optimal policy as a table, for the states that it can reach from q = 0."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from ..errors import InputError
from ..instance import Counts
from ..laws import Batch
from .chains import ChainSolution, Thresholds

FLOAT_RANGE = 10**100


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


def policy_rows(solution: ChainSolution[Any]) -> Iterator[PolicyRow]:
    instance = solution.instance
    start = (0,) * len(instance.vacancies)
    vectors = instance.chain.vectors if instance.chain else ()
    for period in range(1, instance.periods + 1):
        for memory in instance.memories(period):
            given = None if memory is None else vectors[memory]
            margins = solution.margins(period, start, memory)
            yield PolicyRow(period, given, margins, sum(instance.vacancies))


def filled_after(vacancies: Counts, hired: int) -> Counts:
    """The state after that many hires, since classes fill in priority order."""
    return tuple(min(max(hired - sum(vacancies[:i]), 0), d) for i, d in enumerate(vacancies))


def spread(count: int, most: int) -> list[int]:
    """At most `most` of 0, …, count − 1, evenly spaced and with both ends."""
    return sorted({k * (count - 1) // (most - 1) for k in range(most)}) if count else []


def float_thresholds(solution: ChainSolution[Any]) -> list[list[list[float]]]:
    """By period, Markov state and hires so far. For plots and simulation only."""
    instance = solution.instance
    ends = (v for source in instance.sources for v in source.extremes)
    if max(map(abs, (*ends, *instance.underage_cost))) > FLOAT_RANGE:
        raise InputError("plots and simulations need scores and costs below 1e100", "scores")
    table: list[list[list[float]]] = [[] for _ in range(instance.periods)]
    for row in policy_rows(solution):
        table[row.period - 1].append(row.margins.floats(row.vacancies)[::-1])
    return table
