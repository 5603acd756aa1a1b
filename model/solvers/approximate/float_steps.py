"""One period of the threshold recursion in floats, with a bound on what rounding did to it.

The new θ(r) is the expected r-th largest of the old thresholds and the batch together. That
moves by no more than its inputs do, so the errors of the periods only add up.
docs/explanations/bounds.md derives each term.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...laws.arrays import Floats
from ...laws.float_tails import NEGLIGIBLE, UNIT_ROUNDOFF, Tails

_ENTRIES_AT_ONCE = 1 << 15
"""About as many array entries as stay in the processor's cache."""
SAFETY = 1.01
"""A factor that covers every product of two errors, and the rounding of the bound itself."""
_LOST_CHANCE = 1e-318
"""Bounds the chances of all the sizes or states that underflow."""
UNDERFLOW = 1e-290
"""Bounds what all the terms of a step can lose by being too small for a float."""


@dataclass(frozen=True, eq=False)
class FloatMargins:
    """θ(1) ≥ θ(2) ≥ … Past the end of the array, the last entry repeats.

    Each is within `error`, plus `relative` times its depth below `floor`. No score lies below the
    floor, so only a large cost takes a threshold there, and it widens no other.
    """

    theta: Floats
    error: float
    floor: float
    relative: float

    def errors(self, theta: Floats) -> Floats:
        depth = np.maximum(self.floor - theta, 0)
        found: Floats = (self.error + self.relative * depth) * (1 + 4 * UNIT_ROUNDOFF)
        return found

    def first(self, count: int) -> Floats:
        missing = count - len(self.theta)
        return (
            np.append(self.theta, np.full(missing, self.theta[-1]))
            if missing > 0
            else self.theta[:count]
        )


class Gains:
    """G_j(x) = E[(S_[j] − x)^+] for each rank j, as a table at the values of the law."""

    def __init__(self, tails: Tails, sizes: Floats) -> None:
        """Build the table. `sizes[k]` is the chance of k candidates."""
        self._sizes = sizes
        values, self._shifts = tails.values, tails.shifts
        self.ranks, count = tails.chances.shape
        self._values, self._tail_error = np.append(values, values[-1]), tails.error
        self._reach = float(max(abs(values[0]), abs(values[-1])))
        self._chances = np.zeros((self.ranks, count + 1))
        self._chances[:, :-1] = tails.chances
        # Summing block by block keeps each sum's error near the square root of its length.
        block = math.isqrt(count) + 1
        self._roundings = 2 * block + 6
        areas = np.zeros((self.ranks, block * block))
        np.multiply(tails.chances[:, :0:-1], np.diff(values)[::-1], out=areas[:, 2 : count + 1])
        blocks = areas.reshape(self.ranks, block, block)
        np.cumsum(blocks, axis=2, out=blocks)
        blocks[:, 1:] += np.cumsum(blocks[:, :-1, -1], axis=1)[:, :, None]
        self._at_values = np.ascontiguousarray(areas[:, count::-1])

    def step(self, later: FloatMargins, vacancies: int) -> FloatMargins:
        # Where θ is constant, a batch of n disturbs only the first n entries of that stretch.
        theta = later.first(min(vacancies, len(later.theta) + self.ranks))
        if not len(theta) or not self.ranks:
            return later
        if theta[-1] >= later.floor:
            earlier, error = self._risen(theta)
            return _falling(earlier, later.error + SAFETY * error, later.floor, 0)
        # Adding the gains to a deep threshold would cancel. But all N scores rank above it, so
        # its depth just moves N places on.
        shallow, error = self._risen(np.maximum(theta, later.floor))
        sizes = self._sizes[: len(theta)]
        depths = np.maximum(later.floor - theta, 0)
        relative = later.relative + SAFETY * (np.count_nonzero(sizes) + 6) * UNIT_ROUNDOFF
        error += (relative + 2 * UNIT_ROUNDOFF) * (abs(shallow).max() - later.floor)
        if sizes[sizes > 0].min(initial=1) < UNDERFLOW:
            error += _LOST_CHANCE * depths[-1]
        earlier = shallow - np.convolve(depths, sizes)[: len(theta)]
        return _falling(earlier, later.error + SAFETY * error, later.floor, relative)

    def _risen(self, theta: Floats) -> tuple[Floats, float]:
        """Return the thresholds of one period earlier, and the error that this step adds."""
        is_mixed = len(self._shifts) > 1
        gains = np.zeros(len(theta))
        for shift, weight in self._shifts:
            gains += weight * self._total(theta - shift)
        rises = np.diff(gains, prepend=0)
        largest = max(abs(theta[0]), abs(theta[-1]))
        error = UNIT_ROUNDOFF * (2 * (self._roundings + self.ranks + 2) * gains.max() + 4 * largest)
        error += self._tail_error * rises.max() + 2 * NEGLIGIBLE * (largest + self._reach)
        if is_mixed:
            spread = largest + self._reach + max(abs(z) for z, _ in self._shifts)
            error += 16 * (self.ranks + 1) * len(self._shifts) * UNIT_ROUNDOFF * spread
        return theta + rises, float(error) + UNDERFLOW

    def _total(self, theta: Floats) -> Floats:
        """Return Σ_j G_j(θ(r − j + 1)) for each r, which is what the period adds to EV."""
        count = len(theta)
        columns = self._values[:-1].searchsorted(theta, "right")
        gaps, total = self._values[columns] - theta, np.zeros(count + self.ranks)
        height = min(max(_ENTRIES_AT_ONCE // count, 1), self.ranks)
        # With a row one longer than it is read, each rank's terms move one place on.
        skewed = np.zeros((height, count + height))
        for first in range(0, min(self.ranks, count), height):
            rows = slice(first, first + height)
            terms = self._chances[rows].take(columns, axis=1)
            terms *= gaps
            np.add(
                terms, self._at_values[rows].take(columns, axis=1), out=skewed[: len(terms), :count]
            )
            moved = skewed.reshape(-1)[: len(terms) * (count + height - 1)].reshape(len(terms), -1)
            total[first : first + count] += moved[:, :count].sum(axis=0)
        return total[:count]


def markov_step(
    later: Sequence[FloatMargins], vectors: Sequence[Floats], rows: Floats, vacancies: int
) -> list[FloatMargins]:
    """Go back one period: solve each vector as a sure batch, and mix them by the rows."""
    count = min(vacancies, max(len(each.theta) for each in later) + max(map(len, vectors)))
    merged = np.array(
        [
            -np.sort(-np.append(each.first(count), s))[:count]
            for each, s in zip(later, vectors, strict=True)
        ]
    )
    floor, deepest = later[0].floor, -float(merged.min(initial=0))
    mixing = SAFETY * (len(vectors) + 4) * UNIT_ROUNDOFF
    shallow = float(np.abs(np.maximum(merged, floor)).max(initial=0))
    error = max(each.error for each in later) + mixing * shallow + UNDERFLOW
    relative = 0.0
    if deepest > -floor:
        relative = max(each.relative for each in later) + mixing
        error += SAFETY * relative * (shallow - floor) + _LOST_CHANCE * deepest
    return [_falling(row, error, floor, relative) for row in rows @ merged]


def _falling(theta: Floats, error: float, floor: float, relative: float) -> FloatMargins:
    """Make the thresholds fall with r. The true ones do, so none moves further from its own."""
    return FloatMargins(np.minimum.accumulate(theta), float(error), floor, float(relative))
