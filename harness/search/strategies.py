"""Hypothesis strategies for instances. Every draw is valid; nothing is filtered.

Scores come from short palettes, so that ties and exact hits on a threshold are common.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product
from typing import TypeVar

from hypothesis import strategies as st

from ...model.instance import Counts, Instance
from ...model.laws import IID, Batch, Joint, Law, Markov, Row
from ...model.numerals import rationals
from ...properties.domains.instances import Instances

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
"""The simplest entry comes first, since Hypothesis shrinks toward it."""


@dataclass(frozen=True)
class Bounds:
    periods: int = 4
    candidates: int = 4
    vacancies: int = 5
    outcomes: int = 3
    class_sizes: tuple[Counts, ...] = ((3, 3), (2, 2, 2), (2, 1, 1, 1), (3, 2, 1), (1, 1, 2, 1))


@cache
def _integers(low: int, high: int) -> st.SearchStrategy[int]:
    return st.integers(low, high)


class Picker:
    """Small choices over one `draw`. Each shrinks toward its first option."""

    def __init__(self, draw: st.DrawFn, bounds: Bounds, *, positive: bool = False) -> None:
        self.draw, self.bounds = draw, bounds
        palette = self.one_of(PALETTES)
        self.palette = tuple(score for score in palette if score > 0 or not positive)

    def between(self, low: int, high: int) -> int:
        return self.draw(_integers(low, high))

    def one_of(self, options: Sequence[Item]) -> Item:
        return options[self.between(0, len(options) - 1)]

    def score(self) -> Fraction:
        return self.one_of(self.palette)

    def vector(self, length: int) -> Batch:
        return Batch([self.score() for _ in range(length)])

    def weights(self, count: int) -> list[int]:
        return [self.one_of((1, 1, 2, 3)) for _ in range(count)]


def draw_instance(picker: Picker, domain: Instances, *, on_a_grid: bool = False) -> Instance:
    """`on_a_grid` makes Markov vectors a full grid, so that one score can move at a time."""
    periods = picker.between(1, picker.bounds.periods)
    vacancies, costs = draw_classes(picker, domain)
    n = domain.candidates or picker.between(1, picker.bounds.candidates)
    scores: list[Law] | Markov
    if domain.is_markov:
        scores = _markov(picker, domain, periods, n, on_a_grid)
    else:
        count = 1 if domain.is_stationary else picker.one_of((1, periods, periods))
        scores = [_law(picker, n, domain.batch_size == "random") for _ in range(count)]
    return Instance(periods, vacancies, scores, underage_cost=costs, any_cost_order=True)


def draw_classes(picker: Picker, domain: Instances) -> tuple[Counts, list[Fraction]]:
    if domain.classes == "several":
        # One class in five is empty. More would leave too few instances with real choices.
        sides = picker.one_of(picker.bounds.class_sizes)
        vacancies = tuple(picker.one_of((0, *(1 + k % most for k in range(4)))) for most in sides)
    elif domain.vacancies is None:
        vacancies = (picker.between(0, picker.bounds.vacancies),)
    else:
        vacancies = (domain.vacancies,)
    costs = [abs(picker.one_of((Fraction(0), *picker.palette))) for _ in vacancies]
    return vacancies, sorted(costs, reverse=True) if domain.ordered_costs else costs


def _law(picker: Picker, n: int, random_size: bool) -> Law:
    count = picker.between(1, picker.bounds.outcomes)
    if picker.between(0, 2) < 2:
        sizes = [picker.between(0, n) if random_size else n for _ in range(count)]
        return Joint([picker.vector(size) for size in sizes], weights=picker.weights(count))
    # Fewer values in a longer batch keep the literal recursion quick.
    values = picker.vector(min(count, 3 if n <= 2 else 2))
    chances = {n: Fraction(1)}
    if random_size:
        chance = picker.one_of((Fraction(1, 2), Fraction(1, 3), Fraction(0)))
        chances = {picker.between(0, n - 1): chance, n: 1 - chance}
    return IID(chances, values, weights=picker.weights(len(values)))


def _markov(picker: Picker, domain: Instances, periods: int, n: int, on_a_grid: bool) -> Markov:
    if on_a_grid:
        n = domain.candidates or min(n, 2)
        low, step = picker.score(), picker.between(1, 2)
        axis = [low + step * k for k in range(3 if n == 1 else 2)]
        vectors = [Batch(vector) for vector in product(axis, repeat=n)]
    else:
        count = picker.between(1, picker.bounds.outcomes)
        sizes = [picker.between(0, n) if domain.batch_size == "random" else n for _ in range(count)]
        vectors = list(dict.fromkeys(picker.vector(size) for size in sizes))

    def row() -> list[int]:
        targets = [picker.between(0, len(vectors) - 1) for _ in range(picker.between(1, 3))]
        return [targets.count(state) for state in range(len(vectors))]

    steps = 1 if domain.is_stationary else max(periods - 1, 1)
    matrices = [[row() for _ in vectors] for _ in range(steps)]
    return Markov(vectors, initial_weights=row(), transition_weights=matrices)


def draw_ordered_pair(picker: Picker, domain: Instances) -> tuple[Instance, Instance]:
    """Two instances whose laws are ordered by construction. The domain certifies that afresh."""
    periods = picker.between(1, min(picker.bounds.periods, 3))
    vacancies, costs = draw_classes(picker, domain)
    n = domain.candidates or picker.one_of((2, 1, 3) if domain.rival == "convex" else (2, 3))
    pair = _spread if domain.rival == "convex" else _transfer
    count = 1 if domain.is_stationary else picker.one_of((1, periods))
    smaller, larger = zip(*(pair(picker, n) for _ in range(count)), strict=True)
    instance = Instance(periods, vacancies, smaller, underage_cost=costs)
    return instance, instance.replace(scores=larger)


def _spread(picker: Picker, n: int) -> tuple[Joint, Joint]:
    """Mean-preserving spreads: each vector of the smaller law is the mean of two of the larger."""
    means, ends, weights = [], [], []
    for _ in range(picker.between(1, 2)):
        x, y, (a, b) = picker.vector(n), picker.vector(n), picker.weights(2)
        means += [[(a * one + b * other) / (a + b) for one, other in zip(x, y, strict=True)]] * 2
        ends += [x, y]
        weights += [a, b]
    return Joint(means, weights=weights), Joint(ends, weights=weights)


def _transfer(picker: Picker, n: int) -> tuple[Joint, Joint]:
    """Lower the dependence: move mass from x ∧ y and x ∨ y to x and y."""
    axes = [picker.vector(3 if n <= 2 else 2) for _ in range(n)]
    together: list[Row] = []
    apart: list[Row] = []
    weights = []
    for _ in range(picker.between(1, 2)):
        spans = [sorted((axis[0], picker.one_of(axis[1:]))) for axis in axes]
        high_in_x = picker.between(1, max(2**n - 2, 1))
        x, y = (
            tuple(span[(high_in_x >> i & 1) ^ flip] for i, span in enumerate(spans))
            for flip in (0, 1)
        )
        extremes = [tuple(map(min, x, y)), tuple(map(max, x, y))]
        together += extremes * 2
        apart += [x, y, *extremes]
        weights += [picker.between(1, 2)] * 2 + [picker.between(0, 2), picker.between(0, 2)]
    return Joint(together, weights=weights), Joint(apart, weights=weights)
