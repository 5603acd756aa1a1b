"""A continuous law between two finite ones, in convex order.

Cut the line into cells. Moving each cell's mass to its mean gives a smaller law, and moving it to
the cell's two ends a larger one. By Theorem 1(v), the true value lies between theirs. Arb gives
every chance and mean with a proved error, which is checked to be below that of a float.
"""

from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import arb, ctx

from ..errors import InputError
from .arrays import Floats
from .distributions import Ball, Cut, Cuts, Distribution, ball
from .float_tails import Enclosure, Scored, independent_tails
from .sizes import BatchSizes, possible_sizes

_PRECISIONS = (192, 512, 2048)
_ACCURATE_BITS = 60
_THIN = 1e-25
"""Below the first cut that matters, the law has less mass than this."""


class _TooCoarse(Exception):
    """The balls came out wider than a float's rounding."""


def enclose(
    law: Distribution, sizes: BatchSizes, ranks: int, unit: Fraction, *, cells: int, shifts: int
) -> Enclosure:
    for bits in _PRECISIONS:
        with ctx.workprec(bits), suppress(_TooCoarse):
            smaller, larger, lost = _two_laws(law.cuts(cells), ball(unit))
            lower, upper = (independent_tails(each, sizes, ranks) for each in (smaller, larger))
            if shared := law.shared_cuts(shifts):
                smaller, larger, also_lost = _two_laws(shared, ball(unit))
                lower = lower._replace(shifts=_weighted(smaller))
                upper = upper._replace(shifts=_weighted(larger))
                lost += also_lost
            return Enclosure(lower, upper, 2 * max(possible_sizes(sizes)) * lost)
    raise InputError("its spread is too small beside its mean for a sure bound", "scores")


def _two_laws(cuts: Cuts, unit: Ball) -> tuple[Scored, Scored, float]:
    """Return a law below and a law above the score clipped to the cuts, and E|what was clipped|.

    The clipped score has an atom at each end.
    """
    start = max((k for k, cut in enumerate(cuts.points) if 1 - cut.tail < _THIN), default=0)
    points = [Cut(x / unit, tail, mean / unit) for x, tail, mean in cuts.points[start:]]
    first, last = points[0], points[-1]
    means, kept = [first.x], [arb(1)]
    for low, high in pairwise(points):
        mass = low.tail - high.tail
        means.append(mean := (low.mean - high.mean) / mass)
        kept.append(high.tail + mass * (mean - low.x) / (high.x - low.x))
    over = last.mean - last.x * last.tail
    under = first.x * (1 - first.tail) - (cuts.mean / unit - first.mean)
    return (
        _scored([*means, last.x], [arb(1), *(cut.tail for cut in points)]),
        _scored([cut.x for cut in points], kept),
        float((over + under).abs_upper()),
    )


def _weighted(law: Scored) -> list[tuple[float, float]]:
    weights = law.above - np.append(law.above[1:], 0)
    return list(zip(law.values.tolist(), weights.tolist(), strict=True))


def _scored(values: list[Ball], above: list[Ball]) -> Scored:
    reach = max(abs(float(values[0])), abs(float(values[-1])))
    rising = np.maximum.accumulate(_in_floats(values, reach))
    return Scored(rising, _in_floats(above, 1), _in_floats([1 - each for each in above], 1))


def _in_floats(balls: list[Ball], scale: float) -> Floats:
    # A tiny absolute error does as well as a small relative one, and a true 0 has only that.
    tiny = max(1e-45 * scale, 1e-300)
    if not all(each.rel_accuracy_bits() >= _ACCURATE_BITS or each.rad() < tiny for each in balls):
        raise _TooCoarse
    return np.array(list(map(float, balls)))
