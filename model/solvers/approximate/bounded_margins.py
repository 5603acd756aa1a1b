"""One period's thresholds and values with their bounds, from runs in floats."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...laws.arrays import Floats, usual_floats
from ...laws.float_tails import UNIT_ROUNDOFF
from .bounded import Bounded
from .float_steps import SAFETY, FloatMargins

_BLOCK = 1024


class Ending(NamedTuple):
    """What is known exactly: the costs, and the most candidates that are still to come."""

    costs: Sequence[Fraction]
    most_to_come: float


class BoundedMargins:
    """One period's thresholds, bounded by a run on smaller laws and a run on larger ones.

    The two runs may be the same, and `unit` scales both. `slack` is what clipping the scores may
    have changed in a value.
    """

    characters = 48

    def __init__(
        self, low: FloatMargins, high: FloatMargins, slack: float, unit: Fraction, ending: Ending
    ) -> None:
        self._low, self._high, self._slack = low, high, slack
        self._unit, self._ending = unit, ending

    def value(self, vacancies: int) -> Bounded:
        if not vacancies:
            return Bounded.between(Fraction(0), Fraction(0))
        (low, below), (high, above) = (_sum(run, vacancies) for run in (self._low, self._high))
        lower = Fraction(low) - Fraction(SAFETY * (below + self._slack))
        upper = Fraction(high) + Fraction(SAFETY * (above + self._slack))
        return Bounded.between(lower * self._unit, upper * self._unit)

    def threshold(self, vacancies: int) -> Bounded:
        costs, most_to_come = self._ending
        # A vacancy can always be left open; and it stays so if too few candidates are to come.
        least = -costs[vacancies - 1]
        if vacancies > most_to_come and costs[vacancies - 1 - int(most_to_come)] == -least:
            return Bounded.between(least, least)
        lower, upper = (Fraction(side[vacancies - 1]) * self._unit for side in _bounds(self))
        return Bounded.between(max(lower, least), upper)

    @property
    def widest(self) -> Fraction:
        """The greatest width of a threshold's bounds."""
        (lower, upper), unknown = _bounds(self), self._unknown
        return Fraction(float((upper - lower)[:unknown].max(initial=0))) * self._unit

    @property
    def _unknown(self) -> int:
        """The number of open vacancies beyond which each threshold is known exactly."""
        costs, most_to_come = self._ending
        if not most_to_come or not costs:
            return 0
        return int(min(bisect_left(costs, costs[-1]) + most_to_come, len(costs)))

    def rounded(self, vacancies: int, digits: int) -> str:
        return self.threshold(vacancies).printed(digits)

    @usual_floats()
    def floats(self, count: int) -> Floats:
        middle: Floats = (self._low.theta[:count] + self._high.theta[:count]) / 2
        return np.ldexp(
            middle, self._unit.numerator.bit_length() - self._unit.denominator.bit_length()
        )

    @usual_floats()
    def _float_bounds(self) -> tuple[Floats, Floats]:
        count = len(self._ending.costs)
        low, high = self._low.first(count), self._high.first(count)
        doubt = self._low.errors(low)
        if self._low is not self._high:
            # The convex order bounds values, so a threshold is bounded as a difference of two.
            apart = np.abs(high - low)
            before = np.append(0, np.cumsum(apart)[:-1])
            rounding = np.arange(1, count + 1) * (doubt + self._high.errors(high))
            doubt = (before + rounding + 2 * self._slack) * (1 + (count + 8) * UNIT_ROUNDOFF)
        return np.nextafter(low - doubt, -np.inf), np.nextafter(high + doubt, np.inf)


_bounds = lru_cache(maxsize=2)(BoundedMargins._float_bounds)
"""The bounds are cached for the period at hand alone, since they would triple the memory."""


@usual_floats()
def _sum(run: FloatMargins, count: int) -> tuple[float, float]:
    """θ(1) + … + θ(count), and a bound on its error."""
    stored = min(count, len(run.theta))
    whole, last = stored // _BLOCK, float(run.theta[stored - 1])
    parts = [*_block_sums(run)[:whole], *run.theta[whole * _BLOCK : stored].tolist()]
    total = math.fsum([*parts, (count - stored) * last])
    rounding = 2 * UNIT_ROUNDOFF * max(abs(float(run.theta[0])), abs(last))
    return total, count * (float(run.errors(np.array(last))) + rounding)


@lru_cache(maxsize=4)
def _block_sums(run: FloatMargins) -> list[float]:
    """Sum the thresholds block by block. `fsum` rounds only once, however long the sum."""
    starts = range(0, len(run.theta) - _BLOCK + 1, _BLOCK)
    return [math.fsum(run.theta[start : start + _BLOCK].tolist()) for start in starts]
