"""Hypothesis strategies for instances. Every draw is valid; nothing is filtered.

Scores come from short palettes, so that ties and exact hits on a threshold are common.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import TypeVar

from hypothesis import strategies as st

from ...model.instance import Counts, Instance
from ...model.laws import IID, Batch, Joint, Law, Markov
from ...model.laws.arrivals import FEW_ORDERS
from ...model.literal import literal_steps
from ...model.numerals import rationals
from ...properties.domains.instances import Instances
from ...properties.domains.rivals import OtherLaws
from ..witness.edits import window

Item = TypeVar("Item")

Between = Callable[[int, int], int]
"""A function that draws an integer from its first argument to its second."""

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
    """The most steps of the literal recursion. The horizon is cut to fit."""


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

    def __init__(self, between: Between, bounds: Bounds, *, positive: bool = False) -> None:
        self.between, self.bounds = between, bounds
        palette = self.one_of(PALETTES)
        self.palette = tuple(score for score in palette if score > 0 or not positive)

    def upto(self, low: int, high: int) -> int:
        """Draw a size. The smallest leaves most claims nothing to say, so it is half as likely."""
        return high if self.bounds.is_corner else low + (self.between(0, 2 * (high - low)) + 1) // 2

    def one_of(self, options: Sequence[Item]) -> Item:
        return options[self.between(0, len(options) - 1)]

    def score(self) -> Fraction:
        return self.one_of(self.palette)

    def vector(self, length: int) -> Batch:
        return Batch([self.score() for _ in range(length)])

    def rare_star(self, count: int) -> tuple[Fraction, list[int]] | None:
        """Now and then, draw a large score and weights that give it a chance as low as 1/100."""
        if not self.bounds.is_wide or count < 2 or not self.between(0, 2):
            return None
        odds = self.between(1, self.one_of((99, 9)))
        return Fraction(self.between(4, self.one_of((1000, 30)))), [
            count - 1,
            *[odds] * (count - 1),
        ]

    def weights(self, count: int) -> list[int]:
        return [self.one_of((1, 1, 2, 3)) for _ in range(count)]


def class_sizes_within(total: int) -> tuple[Counts, ...]:
    """Share the vacancies among two, three and four classes: evenly, or mostly to one end."""
    even = [tuple((total + i) // k for i in reversed(range(k))) for k in (2, 3, 4)]
    uneven = (total - total // 4, total // 4)
    return (*even, uneven, uneven[::-1])


@st.composite
def instances(draw: st.DrawFn, domain: Instances, bounds: Bounds) -> Instance:
    return draw_instance(Picker(drawing(draw), bounds, positive=domain.positive_scores), domain)


def draw_instance(picker: Picker, domain: Instances, *, on_a_grid: bool = False) -> Instance:
    """Draw an instance of the domain.

    `on_a_grid` makes Markov vectors a full grid, so that one score can move at a time.
    """
    periods = picker.upto(1, picker.bounds.periods)
    vacancies, costs = draw_classes(picker, domain)
    n = domain.candidates or picker.upto(1, picker.bounds.candidates)
    scores: list[Law] | Markov
    if domain.is_markov:
        scores = _markov(picker, domain, periods, n, on_a_grid)
    else:
        count = 1 if domain.is_stationary else picker.one_of((1, periods, periods))
        scores = [_law(picker, n, domain.batch_size == "random") for _ in range(min(count, 4))]
        scores += [picker.one_of(scores) for _ in range(count - 4)]
    instance = Instance(periods, vacancies, scores, underage_cost=costs, any_cost_order=True)
    affordable = max(picker.bounds.most_steps * periods / literal_steps(instance), 1)
    return instance if periods <= affordable else window(instance, 0, int(affordable))


def draw_classes(picker: Picker, domain: Instances) -> tuple[Counts, list[Fraction]]:
    if domain.classes == "several":
        # One class in five is empty. More would leave too few instances with real choices.
        sides = picker.one_of(picker.bounds.class_sizes)
        vacancies = tuple(
            picker.upto(0, most)
            if picker.bounds.is_wide or not most
            else picker.between(0, 4) and picker.between(1, most)
            for most in sides
        )
    elif domain.vacancies is None:
        vacancies = (picker.upto(0, picker.bounds.vacancies),)
    else:
        vacancies = (domain.vacancies,)
    costs = [abs(picker.one_of((Fraction(0), *picker.palette))) for _ in vacancies]
    return vacancies, sorted(costs, reverse=True) if domain.ordered_costs else costs


def _law(picker: Picker, n: int, random_size: bool) -> Law:
    count = picker.between(1, picker.bounds.outcomes)
    # A claim may need each order of an i.i.d. batch, and two values give 2ⁿ of them.
    if picker.between(0, 2) < 2 or 2**n > FEW_ORDERS:
        sizes = [picker.upto(0, n) if random_size else n for _ in range(count)]
        vectors, weights = [picker.vector(size) for size in sizes], picker.weights(count)
        if sizes[0] and (star := picker.rare_star(count)):
            stars = picker.between(1, sizes[0])
            vectors[0], weights = Batch((*[star[0]] * stars, *vectors[0][stars:])), star[1]
        return Joint(vectors, weights=weights)
    # Fewer values in a longer batch keep the literal recursion quick.
    values = picker.vector(min(count, 3 if n <= 2 else 2))
    chances = {n: Fraction(1)}
    if random_size:
        chance = picker.one_of((Fraction(1, 2), Fraction(1, 3), Fraction(0)))
        chances = {picker.between(0, n - 1): chance, n: 1 - chance}
    if star := picker.rare_star(len(values)):
        return IID(chances, (star[0], *values[1:]), weights=star[1])
    return IID(chances, values, weights=picker.weights(len(values)))


def _markov(picker: Picker, domain: Instances, periods: int, n: int, on_a_grid: bool) -> Markov:
    if on_a_grid:
        n = n if domain.candidates or picker.bounds.is_wide else picker.between(1, min(n, 2))
        low, step = picker.score(), picker.between(1, 2)
        axis = [low + step * k for k in range(3 if n == 1 else 2)]
        # Only two scores move, or the grid would have 2^n states.
        fixed = picker.vector(max(n - 2, 0))
        vectors = [Batch((*moving, *fixed)) for moving in product(axis, repeat=min(n, 2))]
    else:
        # It takes a good, a bad and a middling state for the order of the periods to matter.
        count = picker.one_of((1, 2, 3, 4, 4, 5, 5))
        sizes = [picker.upto(0, n) if domain.batch_size == "random" else n for _ in range(count)]
        vectors = [picker.vector(size) for size in sizes]
        if sizes[0] and (star := picker.rare_star(count)):
            vectors[0] = Batch((star[0], *vectors[0][1:]))
        vectors = list(dict.fromkeys(vectors))

    def row() -> list[int]:
        targets = [picker.between(0, len(vectors) - 1) for _ in range(picker.one_of((1, 1, 2, 3)))]
        odds = picker.one_of((1, 9, 99)) if picker.bounds.is_wide else 1
        return [targets.count(state) * (odds if state else 1) for state in range(len(vectors))]

    steps = 1 if domain.is_stationary else max(periods - 1, 1)
    matrices = [[row() for _ in vectors] for _ in range(min(steps, 3))]
    matrices += [picker.one_of(matrices) for _ in range(steps - 3)]
    return Markov(vectors, initial_weights=row(), transition_weights=matrices)


def draw_related_pair(
    picker: Picker, domain: Instances, rival: OtherLaws
) -> tuple[Instance, Instance]:
    is_wide = picker.bounds.is_wide
    periods = picker.upto(1, picker.bounds.periods if is_wide else 3)
    vacancies, costs = draw_classes(picker, domain)
    n = domain.candidates or picker.one_of(rival.batch_sizes)
    n = picker.upto(1, picker.bounds.candidates) if is_wide and not domain.candidates else n
    count = 1 if domain.is_stationary or is_wide else picker.one_of((1, periods))
    ours, theirs = zip(*(rival.drawn_laws(picker, n) for _ in range(count)), strict=True)
    instance = Instance(periods, vacancies, ours, underage_cost=costs)
    return instance, instance.replace(scores=theirs)
