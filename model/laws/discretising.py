"""A continuous law between two finite ones, in convex order.

Cut the line into cells. Moving each cell's mass to its mean gives a smaller law, and moving it to
the cell's two ends a larger one. By Theorem 1(v), the true value lies between theirs. Arb gives
every chance and mean with a proved error, which is checked to be below that of a float.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from flint import arb, ctx, fmpq

from ..errors import InputError
from .float_tails import Enclosure, Scored, independent_tails

if TYPE_CHECKING:
    from .continuous import Continuous

Ball = Any
_BITS = 192
_ACCURATE_BITS = 60
_MOST_SHIFTS = 1500
_FAR = 9.5
"""In standard deviations."""


class Cut(NamedTuple):
    """A point x, with P(S > x) and E[S; S > x]."""

    x: Ball
    tail: Ball
    mean: Ball


def enclose(law: "Continuous", ranks: int, unit: Fraction, cells: int) -> Enclosure:
    with ctx.workprec(_BITS):
        first, last = (_ball(each) for each in (law.parameters[0], law.parameters[-1]))
        scale, shared = 1 / _ball(unit), _ball(law.correlation)
        if law.distribution == "uniform":
            cuts = _uniform(first * scale, last * scale, cells)
        elif law.distribution == "exponential":
            cuts = _exponential(first * scale, cells)
        elif law.distribution == "lognormal":
            cuts = _lognormal(first + scale.log(), last, cells)
        else:
            cuts = _normal(first * scale, last * scale * (1 - shared).sqrt(), cells)
        # Beyond the cuts, each law has less than this mass times distance to lose.
        lost = _beyond(cuts, first * scale if law.distribution == "normal" else None)
        tails = [independent_tails(score, law.candidates, ranks) for score in _two_laws(cuts)]
        if law.correlation:
            common = _normal(arb(0), last * scale * shared.sqrt(), min(cells, _MOST_SHIFTS))
            lost += _beyond(common, arb(0))
            tails = [
                each._replace(shifts=shifts)
                for each, shifts in zip(tails, _two_mixtures(common), strict=True)
            ]
        return Enclosure(tails[0], tails[1], 2 * max(law.sizes) * float(lost.abs_upper()))


def _ball(number: Fraction) -> Ball:
    return arb(fmpq(number.numerator, number.denominator))


def _graded(low: float, high: float, centre: float, cells: int) -> list[Ball]:
    """Points that lie closest near the centre, where the thresholds are likely to be."""
    first, last = np.arctan((np.array([low, high]) - centre) / 1.7)
    return list(map(arb, (centre + 1.7 * np.tan(np.linspace(first, last, cells + 1))).tolist()))


def _uniform(low: Ball, high: Ball, cells: int) -> list[Cut]:
    points = ((low + (high - low) * k / cells, arb(cells - k) / cells) for k in range(cells + 1))
    return [Cut(x, tail, tail * (x + high) / 2) for x, tail in points]


def _exponential(mean: Ball, cells: int) -> list[Cut]:
    points = ((z, (-z).exp()) for z in [arb(0), *_graded(0, 45, 1.5, cells)[1:]])
    return [Cut(mean * z, tail, mean * (z + 1) * tail) for z, tail in points]


def _normal(mean: Ball, sd: Ball, cells: int) -> list[Cut]:
    root, height = arb(2).rsqrt(), sd * (2 * arb.pi()).rsqrt()
    points = ((z, (z * root).erfc() / 2) for z in _graded(-_FAR, _FAR, 0.7, cells))
    return [
        Cut(mean + sd * z, tail, mean * tail + height * (z * z / -2).exp()) for z, tail in points
    ]


def _lognormal(mu: Ball, sigma: Ball, cells: int) -> list[Cut]:
    root, whole_mean = arb(2).rsqrt(), (mu + sigma * sigma / 2).exp()
    return [Cut(arb(0), arb(1), whole_mean)] + [
        Cut(
            (mu + sigma * z).exp(),
            (z * root).erfc() / 2,
            whole_mean * ((z - sigma) * root).erfc() / 2,
        )
        for z in _graded(-_FAR, _FAR + float(sigma), 0.7, cells)
    ]


def _beyond(cuts: list[Cut], mean: Ball | None) -> Ball:
    """E|S − S clipped to the cuts|. `mean` is given for a law that goes below the first."""
    first, last = cuts[0], cuts[-1]
    over = last.mean - last.x * last.tail
    return over if mean is None else over + first.x * (1 - first.tail) - (mean - first.mean)


def _two_laws(cuts: list[Cut]) -> tuple[Scored, Scored]:
    """Of the score clipped to the cuts, which has an atom at each end."""
    first, last = cuts[0], cuts[-1]
    means, kept = [first.x], [arb(1)]
    for low, high in pairwise(cuts):
        mass = low.tail - high.tail
        means.append(mean := (low.mean - high.mean) / mass)
        kept.append(high.tail + mass * (mean - low.x) / (high.x - low.x))
    smaller = _in_floats([*means, last.x], [arb(1), *(cut.tail for cut in cuts)])
    return smaller, _in_floats([cut.x for cut in cuts], kept)


def _two_mixtures(cuts: list[Cut]) -> Iterator[list[tuple[float, float]]]:
    """The same two laws, as values with their weights."""
    for values, above, _ in _two_laws(cuts):
        yield list(zip(values.tolist(), (above - np.append(above[1:], 0)).tolist(), strict=True))


def _in_floats(values: list[Ball], above: list[Ball]) -> Scored:
    columns = []
    for balls in (values, above, [1 - each for each in above]):
        # A tiny absolute error does as well as a small relative one, and a true 0 has only that.
        if any(
            each.rel_accuracy_bits() < _ACCURATE_BITS and not each.rad() < 1e-45 for each in balls
        ):
            raise InputError("its spread is too small beside its mean for a sure bound", "scores")
        columns.append(np.array(list(map(float, balls))))
    return Scored(np.maximum.accumulate(columns[0]), *columns[1:])
