"""Backward induction on thresholds, for vacancies that are filled in a fixed order.

With r vacancies open after period t, let θ_t(r) = EV_{t+1}(r open) − EV_{t+1}(r − 1 open).
The i-th best candidate faces θ_t(r − i + 1), and by `beyond.threshold-recursion`

    EV_t(r open) = EV_{t+1}(r open) + Σ_i E[(S_[i] − θ_t(r − i + 1))^+].

This rests on Lemma 1, so no claim is ever checked against it.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import repeat
from operator import floordiv, mul
from typing import NamedTuple

from gmpy2 import mpz, xmpz

from ...display import decimal_of
from ...instance import Instance
from ...laws.arrays import Floats, floats
from ...rationals import common_denominator, reduced, scaled
from ..thresholds import ThresholdTable
from .order_statistics import OrderStatistics


class Margins(NamedTuple):
    """θ(1), θ(2), … over one denominator. Past the end of the list, the last entry repeats."""

    numerators: list[int]
    denominator: int

    def numerator(self, vacancies: int) -> int:
        return self.numerators[min(vacancies, len(self.numerators)) - 1]

    def threshold(self, vacancies: int) -> Fraction:
        return reduced(self.numerator(vacancies), self.denominator)

    def value(self, vacancies: int) -> Fraction:
        """EV with that many open, which is 0 when none is."""
        total = sum(self.numerators[:vacancies])
        if vacancies > len(self.numerators):
            total += (vacancies - len(self.numerators)) * self.numerators[-1]
        return reduced(total, self.denominator)

    def rounded(self, vacancies: int, digits: int) -> str:
        return decimal_of(self.numerator(vacancies), self.denominator, digits)

    def floats(self, count: int) -> Floats:
        denominator = int(self.denominator)
        return floats(int(numerator) / denominator for numerator in self.numerators[:count])

    @property
    def characters(self) -> int:
        return 2 * self.denominator.bit_length() * 3 // 10 + 8

    def first(self, count: int) -> list[int]:
        return self.numerators[:count] + self.numerators[-1:] * (count - len(self.numerators))


def solve_path(
    instance: Instance,
    costs: Sequence[Fraction],
    scale: int,
    statistics: Callable[[int], OrderStatistics],
    advance: Callable[[], object],
) -> ThresholdTable[Margins]:
    """Compute the thresholds of every period, backward from the costs.

    `costs[r − 1]` belongs to the vacancy filled when r are open. `scale` makes the scores whole.
    """
    terminal = [-mpz(cost) for cost in scaled(costs, scale)]
    while len(terminal) > 1 and terminal[-1] == terminal[-2]:
        terminal.pop()
    table: ThresholdTable[Margins] = [{None: Margins(terminal, mpz(scale))}]
    for period in range(instance.periods, 0, -1):
        later = table[-1]
        if instance.chain:
            table.append(_markov_step(instance, period, later, len(costs), scale))
        else:
            table.append({None: _step(later[None], statistics(period), len(costs), scale)})
        advance()
    return table[::-1]


def _step(later: Margins, law: OrderStatistics, vacancies: int, scale: int) -> Margins:
    """Compute the thresholds of one period earlier.

    Subtract the recursion at r − 1 from that at r, and gather its terms by threshold:

        θ_{t−1}(r) = Σ_j θ_t(r − j) · P(exactly j scores beat it) + (the change in the means).

    The means cancel, except where neighbouring thresholds have a score between them.
    """
    # Where θ is constant, a batch of n disturbs only the first n entries of that stretch.
    ranks = len(law.chance)
    count = min(vacancies, len(later.numerators) + ranks)
    theta, unit = later.first(count), later.denominator // scale
    columns = list(map(bisect_right, repeat(law.values), map(floordiv, theta, repeat(unit))))
    means, above = [0] * (count + ranks), len(law.values)
    for start, column in enumerate(columns):
        if column != above:
            for r, row in enumerate(law.mean, start):
                means[r] += row[column] - row[above]
            above = column
    # An xmpz adds in place, which saves copying a long number for every term.
    totals = list(map(xmpz, map(mul, means[:count], repeat(unit))))
    for j, chances in enumerate(zip(*map(law.exactly, columns), strict=True)):
        for total, margin, chance in zip(totals[j:], theta, chances, strict=False):
            total += margin * chance
    return Margins(list(map(mpz, totals)), later.denominator * law.denominator)


def _markov_step(
    instance: Instance, period: int, later: dict[int | None, Margins], vacancies: int, scale: int
) -> dict[int | None, Margins]:
    """Go back one period: solve each vector as a sure batch, and mix them by the rows."""
    markov = instance.chain
    assert markov
    sure = [
        _step(
            later[instance.memory(period, s)],
            sure_batch(scaled(s.ranked, scale), vacancies),
            vacancies,
            scale,
        )
        for s in markov.vectors
    ]
    count = max(len(margins.numerators) for margins in sure)
    columns = list(zip(*(margins.first(count) for margins in sure), strict=True))
    rows = markov.rows(period)
    factor = common_denominator(p for row in rows for p in row)
    mixed = {}
    for memory, row in zip(instance.memories(period - 1), rows, strict=True):
        weights = scaled(row, factor)
        numerators = [sum(map(mul, weights, column)) for column in columns]
        mixed[memory] = Margins(numerators, sure[0].denominator * factor)
    return mixed


def sure_batch(ranked: list[int], ranks: int) -> OrderStatistics:
    values = sorted(set(ranked[:ranks]))
    chance = [[int(score >= value) for value in values] + [0] for score in ranked[:ranks]]
    mean = [[score * hit for hit in row] for score, row in zip(ranked, chance, strict=False)]
    return OrderStatistics(values, 1, chance, mean)
