"""Hypothesis strategies for instances: a shape, and the numbers from which it is built.

Scores come from short palettes, so that ties and exact hits on a threshold are common.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import cycle, islice
from typing import TypeVar

from hypothesis import strategies as st

from ...model.instance import Counts, Instance
from ...model.laws import Batch
from ...model.laws.arrivals import FEW_ORDERS
from ...model.numerals import rationals
from ...properties.domains.builder import (
    CHANGES,
    COSTS,
    INITIAL,
    RISE,
    SCORES,
    WEIGHTS,
    Tables,
    TableSizes,
    built,
    steps_to_solve,
    table_sizes,
)
from ...properties.domains.instances import Instances
from ...properties.domains.ranges import Between
from ...properties.domains.shapes import InstanceShape, LawKind

Item = TypeVar("Item")

PALETTES = tuple(
    rationals(entries.split())
    for entries in (
        "0 1 2 3 4 -1 5 -2 -3",
        "0 1 2",
        "0 1 -1 -2 -3 -4",
        "0 1 1/2 -1 3/2 -1/3 7/3 10 -7 25/4",
    )
)
"""The lists from which scores are drawn.

The simplest entry comes first, since Hypothesis shrinks toward it.
"""
_MOST_LAWS = 4
"""A longer instance repeats its laws, since Hypothesis records only so many choices."""


@dataclass(frozen=True)
class Bounds:
    periods: int = 4
    candidates: int = 4
    vacancies: int = 5
    outcomes: int = 3
    class_sizes: tuple[Counts, ...] = ((3, 3), (2, 2, 2), (2, 1, 1, 1), (3, 2, 1), (1, 1, 2, 1))
    is_wide: bool = False
    """Whether there are rare large scores, and a few periods are probed in place of all."""
    is_corner: bool = False
    """Whether each size is at its bound."""
    most_steps: float = 60_000
    """The most work for solving an instance. A shape is cut to fit."""


PENCIL = Bounds(periods=3, candidates=3, vacancies=3)
WIDE = Bounds(12, 8, 12, class_sizes=((6, 6), (4, 4, 4), (3, 9), (2, 2, 2, 2)), is_wide=True)
CORNER = replace(WIDE, is_corner=True, class_sizes=((6, 6),))
MANY_CLASSES = Bounds(periods=2, candidates=2, outcomes=2, class_sizes=((1,) * 6, (1,) * 5))


def drawing(draw: st.DrawFn) -> Between:
    """Return a source of integers that Hypothesis chooses, records and shrinks.

    With `st.integers`, Hypothesis would follow each example by five copies that differ in one
    draw, and two examples in five would repeat an instance.
    """
    return draw(st.randoms(use_true_random=False)).randint


class Picker:
    """Small choices from one source of integers. Each shrinks toward its first option."""

    def __init__(self, between: Between, bounds: Bounds) -> None:
        self.between, self.bounds = between, bounds
        self.palette = self.one_of(PALETTES)

    def upto(self, low: int, high: int) -> int:
        """Draw a size. The smallest leaves most claims nothing to say, so it is half as likely."""
        return high if self.bounds.is_corner else low + (self.between(0, 2 * (high - low)) + 1) // 2

    def one_of(self, options: Sequence[Item]) -> Item:
        return options[self.between(0, len(options) - 1)]

    def score(self) -> Fraction:
        return self.one_of(self.palette)

    def vector(self, length: int) -> Batch:
        return Batch([self.score() for _ in range(length)])


def class_sizes_within(total: int) -> tuple[Counts, ...]:
    """Share the vacancies among two, three and four classes: evenly, or mostly to one end."""
    even = [tuple((total + i) // k for i in reversed(range(k))) for k in (2, 3, 4)]
    uneven = (total - total // 4, total // 4)
    return (*even, uneven, uneven[::-1])


@st.composite
def instances(draw: st.DrawFn, domain: Instances, bounds: Bounds) -> Instance:
    return draw_instances(Picker(drawing(draw), bounds), domain)[0]


def draw_instances(picker: Picker, domain: Instances, batches: int = 0) -> list[Instance]:
    """Draw an instance and any rival, for a claim that takes so many batches.

    The list is empty where the domain has led to a size that is far too large to solve.
    """
    bounds = picker.bounds
    periods, d = picker.upto(1, bounds.periods), _vacancies(picker, domain)
    sizes = InstanceShape(periods, picker.upto(1, bounds.candidates), d)
    steps = partial(steps_to_solve, domain)
    shape = affordable(with_laws(picker, domain, sizes, batches), domain, bounds.most_steps, steps)
    if steps(shape) > 10 * bounds.most_steps:
        return []
    return built(domain, shape, _tables(picker, table_sizes(domain, shape), domain.is_markov))


def _vacancies(picker: Picker, domain: Instances) -> Counts:
    if domain.classes == "one":
        return (picker.upto(0, picker.bounds.vacancies),)
    # One class in five is empty. More would leave too few instances with real choices.
    return tuple(
        picker.upto(0, most)
        if picker.bounds.is_wide or not most
        else picker.between(0, 4) and picker.between(1, most)
        for most in picker.one_of(picker.bounds.class_sizes)
    )


def with_laws(
    picker: Picker, domain: Instances, sizes: InstanceShape, batches: int
) -> InstanceShape:
    """Draw the rest of a shape that has only T, n and d, and move it into the domain."""
    shape, kind = domain.shaped(sizes, picker.upto), _law_kind(picker, domain, batches)
    # The order of two laws is slow to certify, so those have fewer outcomes.
    n, most = shape.candidates, max(picker.bounds.outcomes - bool(domain.coupling.change), 1)
    if kind == "markov grid":
        outcomes = picker.between(3, 4) if n > 1 else 3
    elif kind == "markov":
        # It takes a good, a bad and a middling state for the order of the periods to matter.
        outcomes = picker.one_of((1, 2, 3, 3, 4, 4, 5))
    else:
        outcomes = picker.upto(1, most)
    # A claim may need each order of an i.i.d. batch.
    kind = "joint" if kind == "iid" and outcomes**n > FEW_ORDERS else kind
    absent = [n - picker.upto(0, n) for _ in range(7)] if domain.batch_size == "random" else [0]
    has_one_law = picker.between(0, 2) == 0
    return domain.shaped(
        replace(shape, outcomes=outcomes, kind=kind, has_one_law=has_one_law, absent=tuple(absent))
    )


def _law_kind(picker: Picker, domain: Instances, batches: int) -> LawKind:
    if domain.is_markov:
        return "markov grid" if batches == 2 and picker.between(0, 7) < 7 else "markov"
    return "iid" if not domain.coupling.change and picker.between(0, 3) == 3 else "joint"


def affordable(
    shape: InstanceShape, domain: Instances, most: float, steps: Callable[[InstanceShape], int]
) -> InstanceShape:
    """Cut the outcomes, the horizon and then any classes, as far as the domain lets them go.

    A domain of large instances keeps four periods.
    """
    # A grid has no outcome to spare, and a spread makes two of each.
    fewest = 1 if domain.coupling.change == "spread" else 2
    fewest = shape.outcomes if shape.kind == "markov grid" else fewest
    most = max(most, steps(domain.shaped(InstanceShape(4, 1, (0,), fewest))))

    def cuts() -> Iterator[InstanceShape]:
        # Many claims fail only with three outcomes, so the third is the last to go.
        if steps(shape) > (most if shape.outcomes <= 3 else most / 3) and shape.outcomes > fewest:
            yield replace(shape, outcomes=shape.outcomes - 1)
        if steps(shape) > most and shape.periods > 2:
            yield replace(shape, periods=shape.periods - 1)
        if steps(shape) > most and len(d := shape.vacancies) > 1 and any(d):
            i = d.index(max(d))
            yield replace(shape, vacancies=(*d[:i], d[i] - 1, *d[i + 1 :]))

    while smaller := next(filter(domain.has_sizes, cuts()), None):
        shape = smaller
    return shape


def _tables(picker: Picker, sizes: TableSizes, is_markov: bool) -> Tables:
    """Fill the tables from the palette. In a wide instance, a law often has a rare, large score."""
    (_, vectors, n), (_, memories, outcomes) = sizes[SCORES], sizes[WEIGHTS]
    has_a_star = picker.bounds.is_wide and picker.between(0, 2) > 0
    odds = picker.between(1, picker.one_of((99, 9))) if has_a_star else 1

    def scores() -> list[Batch]:
        first, *others = (picker.vector(n) for _ in range(vectors))
        stars = picker.between(1, n) if has_a_star else 0
        star = Fraction(picker.between(4, picker.one_of((1000, 30))) if stars else 0)
        return [Batch((*[star] * stars, *first[stars:])), *others]

    def weights() -> list[int]:
        if is_markov:
            # It matters which vectors can follow which, so most weights are 0.
            picks = [picker.between(0, outcomes - 1) for _ in range(picker.one_of((1, 1, 2, 3)))]
            first, *others = map(picks.count, range(outcomes))
        else:
            first, *others = (picker.one_of((1, 1, 2, 3)) for _ in range(outcomes))
        return [first, *(odds * weight for weight in others)]

    def for_each_law(name: str, draw: Callable[[], Item]) -> list[Item]:
        drawn = [draw() for _ in range(min(sizes[name][0], _MOST_LAWS))]
        drawn += [picker.one_of(drawn) for _ in range(min(sizes[name][0], 16) - _MOST_LAWS)]
        return list(islice(cycle(drawn), sizes[name][0]))

    changes = partial(picker.vector, sizes[CHANGES][-1])
    return {
        COSTS: [picker.one_of((Fraction(0), *picker.palette)) for _ in range(*sizes[COSTS])],
        RISE: picker.vector(*sizes[RISE]),
        SCORES: for_each_law(SCORES, scores),
        CHANGES: for_each_law(CHANGES, lambda: [changes() for _ in range(outcomes)]),
        WEIGHTS: for_each_law(WEIGHTS, lambda: [weights() for _ in range(memories)]),
        **({INITIAL: weights()} if is_markov else {}),
    }
