"""The law of each order statistic in floats. docs/explanations/bounds.md bounds its error."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from math import ceil
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .sizes import BatchSizes, Poisson

UNIT_ROUNDOFF = 2.0**-53
NEGLIGIBLE = 1e-38
"""Bounds the absolute error of any chance: the terms left out, and all that underflows."""
_LOG_OF_LEFT_OUT = 93
"""Each side of a window leaves out a chance of less than e to the minus this."""
_SMALLEST_CHANCE = 1e-60
_ENTRIES_AT_ONCE = 1 << 16


class Tails(NamedTuple):
    """The chance that each rank reaches each value.

    `chances[j, k]` is P(S_[j+1] exists and is ≥ values[k]), within `error` times itself.

    Where `shifts` has several entries, one of them is added to every score, with its weight.
    """

    values: Floats
    chances: Floats
    error: float
    shifts: Sequence[tuple[float, float]] = ((0.0, 1.0),)


class Enclosure(NamedTuple):
    """Laws whose values lie below and above the true one's, but for `slack` a period."""

    lower: Tails
    upper: Tails
    slack: float = 0.0


class Scored(NamedTuple):
    """One score's law: rising values, with P(S ≥ v) and P(S < v), each within two roundings."""

    values: Floats
    above: Floats
    below: Floats


def scored(values: Iterable[float], weights: Sequence[int]) -> Scored:
    """Make a score's law from whole weights, whose sums are exact."""
    total = sum(weights)
    if total < 2**53:
        below = np.cumsum(np.array([0, *weights[:-1]], dtype=np.float64))
        return Scored(np.fromiter(values, np.float64), (total - below) / total, below / total)
    sums = list(accumulate(weights[:-1], initial=0))
    above = np.array([(total - each) / total for each in sums])
    return Scored(np.fromiter(values, np.float64), above, np.array([each / total for each in sums]))


def independent_tails(score: Scored, sizes: BatchSizes, ranks: int) -> Tails:
    """Compute the tails for independent scores.

    The number of scores that reach a value is binomial, or Poisson.
    """
    chances = np.zeros((ranks, len(score.values)))
    above, below = (np.maximum(each, _SMALLEST_CHANCE) for each in score[1:])
    mixture = [(sizes, Fraction(1))] if isinstance(sizes, Poisson) else sizes
    reach = 0
    for size, weight in mixture:
        count = _TruncatedPoisson(size) if isinstance(size, Poisson) else _Binomial(size)
        reach = max(reach, count.reach)
        columns = max(_ENTRIES_AT_ONCE // (2 * count.reach + 1), 1)
        for start in range(0, len(above) if count.reach and ranks else 0, columns):
            part = slice(start, start + columns)
            chances[:, part] += float(weight) * _at_least(count, above[part], below[part], ranks)
    # A term is a product of up to `reach` ratios, of 8 roundings each. Two sums and a division
    # follow.
    return Tails(score.values, chances, (22 * reach + len(mixture) + 8) * UNIT_ROUNDOFF)


class _Binomial:
    def __init__(self, n: int) -> None:
        self.mean = n
        # By Hoeffding's inequality; the mode is within 1 of the mean.
        self.reach = min(ceil(math.sqrt(_LOG_OF_LEFT_OUT * n / 2)) + 2, n)

    def rise(self, j: Floats, above: Floats, below: Floats) -> Floats:
        """P(j + 1) / P(j)."""
        return np.maximum(self.mean - j, 0) / (j + 1) * (above / below)


class _TruncatedPoisson:
    def __init__(self, size: Poisson) -> None:
        self.mean = float(size.mean)
        # By Bernstein's inequality.
        third = _LOG_OF_LEFT_OUT / 3
        self.reach = ceil(third + math.sqrt(third**2 + 2 * _LOG_OF_LEFT_OUT * self.mean)) + 2

    def rise(self, j: Floats, above: Floats, below: Floats) -> Floats:
        return self.mean * above / (j + 1)


def _at_least(
    count: _Binomial | _TruncatedPoisson, above: Floats, below: Floats, ranks: int
) -> Floats:
    """P(count ≥ 1), …, P(count ≥ ranks) for each column.

    The terms near the mode follow from it by ratios, and are then made to sum to 1. So no
    factorial or power is needed, and nothing large or small is ever formed.
    """
    mode, reach = (
        np.minimum(np.floor(count.mean * above + 0.5), math.floor(count.mean)),
        count.reach,
    )
    if mode.min() - reach >= ranks:
        return np.ones((ranks, len(above)))
    steps = np.arange(reach, dtype=np.float64)[:, None]
    higher = np.cumprod(count.rise(mode + steps, above, below), axis=0)
    earlier = mode - 1 - steps
    lower = np.cumprod((earlier >= 0) / count.rise(np.maximum(earlier, 0), above, below), axis=0)
    # From the highest count down, after a row of zeros for every count beyond the window.
    terms = np.concatenate(
        [np.zeros_like(higher[:1]), higher[::-1], np.ones_like(higher[:1]), lower]
    )
    sums = np.cumsum(terms, axis=0)
    rows = np.clip(mode.astype(np.intp) + reach - np.arange(ranks)[:, None], 0, 2 * reach + 1)
    found: Floats = np.take_along_axis(sums, rows, axis=0) / sums[-1]
    return found
