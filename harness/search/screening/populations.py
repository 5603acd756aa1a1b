"""The numbers that fill a shape, for many instances: drawn afresh, or bred from earlier ones.

Each number is a whole multiple of `FINEST`, so a float holds it exactly. No step uses a function
such as `exp`, whose last digit differs by processor.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ....model.laws.arrays import Floats
from ....properties.domains.builder import CHANGES, COSTS, RISE, SCORES, WEIGHTS, Tables
from ....properties.domains.cases import Case
from ....properties.domains.instances import Instances
from ...arrays.float_array import FloatArray
from ...arrays.number_array import Mask
from .instance_shapes import ShapeOfCases
from .shapes import HAND, LEVELS, STARS, Shape

SIZE = 4096
"""The number of instances in a population."""
FINEST = 2.0**-16
LARGEST = 2.0**16
_WAYS_TO_FIT = 8


@dataclass(frozen=True)
class Population:
    shape: Shape
    numbers: Floats
    """A column for each instance. The rows are the entries of the shape's tables, in order."""

    @property
    def tables(self) -> dict[str, Floats]:
        """A view of each table, with the instances along its last axis."""
        views, start = {}, 0
        for name, dimensions in self.shape.layout.items():
            rows = self.numbers[start : (start := start + prod(dimensions))]
            views[name] = rows.reshape(*dimensions, self.numbers.shape[1])
        return views

    @property
    def first_weight(self) -> int:
        """The row from which on all are weights."""
        return len(self.numbers) - prod(self.shape.layout.get(WEIGHTS, (0,)))

    @property
    def first_score(self) -> int:
        """The row before which all are counts of stars."""
        return prod(self.shape.layout.get(STARS, (0,)))

    def as_arrays(self) -> Tables:
        return {name: _nested(table, FloatArray.of) for name, table in self.tables.items()}

    def case(self, column: int, subject: int) -> Case:
        exact = {
            name: _nested(table, lambda row: Fraction(row[column]))
            for name, table in self.tables.items()
        }
        return self.shape.case(exact, subject)

    def from_period(self, t: int) -> "Population":
        """Drop the periods before t, and evaluate the claim in the first that is left."""
        shape = self.shape.from_period(t)
        kept = (x[len(x) - shape.layout[name][0] :] for name, x in self.tables.items())
        return Population(shape, np.concatenate([x.reshape(-1, x.shape[-1]) for x in kept]))

    def fitted_to(self, shape: Shape) -> "Population":
        """Fit the tables to another shape, in several ways: each drops or repeats other entries."""
        ways = []
        for index in range(_WAYS_TO_FIT):
            rows = []
            for name, table in self.tables.items():
                for axis, new in enumerate(shape.layout[name]):
                    old = table.shape[axis]
                    table = table.take(sorted((index + 1 + i) % old for i in range(new)), axis)
                rows.append(table.reshape(-1, table.shape[-1]))
            ways.append(np.concatenate(rows))
        return Population(shape, np.concatenate(ways, axis=1))

    def columns(self, picked: Any) -> "Population":
        return Population(self.shape, self.numbers.take(picked, axis=1))


def _nested(table: Floats, number: Callable[[Floats], Any]) -> Any:
    return number(table) if table.ndim == 1 else tuple(_nested(part, number) for part in table)


def each_of(random: Generator, *options: Any) -> NDArray[Any]:
    """Pick one of the options for each instance."""
    return np.array(options)[random.integers(len(options), size=SIZE)]


def fresh(shape: Shape, random: Generator) -> Population:
    """Give each instance its own scale, centre, tails, odds and share of zeros.

    This variety finds most witnesses.
    """
    population = Population(shape, np.empty((sum(map(prod, shape.layout.values())), SIZE)))
    scale = np.ldexp(1 + random.random(SIZE), random.integers(0, 11, SIZE))
    centre, tails = each_of(random, -1, 0, 0, 1, 2), each_of(random, 0, 0, 3, 8)
    # Chances are out of 256. The last two leave about one score of a batch that is not 0.
    n = shape.instance.candidates if isinstance(shape, ShapeOfCases) else 0
    sparse = 256 - 256 // max(n, 2)
    zeros = each_of(random, 0, 50, 128, sparse, sparse)
    unit = each_of(random, *[1] * 6, 2.0**-3, 2.0**-10)
    has_levels = LEVELS in shape.layout
    for name, table in population.tables.items():
        if not table.size:
            continue
        noise, tail, chance = _bytes(random, table.shape)
        if name == WEIGHTS:
            odds = each_of(random, *((3, 6, 9, 12, 15) if has_levels else (1, 2, 5, 12)))
            table[:] = np.ldexp(1 + noise / 256, tail * odds >> 8)
            # Only a Markov chain gets weights of 0: it matters which vectors can follow which.
            table *= chance >= each_of(random, 0, 128, 180) * (table.shape[1] > 1)
        elif name == STARS:
            # Batches with no star, and with one, matter most.
            table[:] = np.where(chance < 128, chance < 77, noise * (n + 1) >> 8)
        elif name == LEVELS:
            table[0] = np.rint(np.ldexp(1 + noise[0] / 256, tail[0] * 15 >> 8))
            table[1] = each_of(random, 1, 1, 1, 1, 0, -1, 16)
        elif name == COSTS and has_levels:
            # A usual cost would swamp the lower level.
            table[:] = noise * (chance < 32)
        elif name in (CHANGES, RISE):
            change = np.ldexp((noise - 127.5) / 64 * scale, -random.integers(0, 5, SIZE))
            table[:] = np.rint(change) * unit * (name == RISE or _changed(chance, random))
        else:
            table[:] = np.ldexp(((noise - 127.5) / 80 + centre) * scale, -(tail * tails >> 8))
            table[:] = np.rint(table) * unit * (chance >= (32 if name == COSTS else zeros))
    return tidied(population)


def _changed(chance: NDArray[np.int32], random: Generator) -> Mask:
    """Choose the scores in which a rival's laws differ: any few, or two of one batch alone.

    Further changes would hide a slope that is wrong in one place.
    """
    is_alone = np.zeros(chance.shape, dtype=bool)
    # The law of period 2 is the first that enters V.
    is_alone[min(1, len(chance) - 1), 0, -2:] = True
    is_picked = chance >= each_of(random, 0, 128, 200)
    return np.where(each_of(random, True, False), is_alone, is_picked)


def _bytes(random: Generator, dimensions: tuple[int, ...]) -> NDArray[np.int32]:
    """Draw three tables of whole numbers from 0 to 255."""
    drawn = np.frombuffer(random.bytes(3 * prod(dimensions)), np.uint8)
    return drawn.reshape(3, *dimensions).astype(np.int32)


def bred(parents: Population, random: Generator, share: float = 1) -> Population:
    """Make a population of copies of the parents, and change a few numbers in a `share` of them."""
    children = parents.columns(random.integers(parents.numbers.shape[1], size=SIZE))
    numbers, columns = children.numbers, np.arange(int(share * SIZE))
    for chance in (1, 1 / 2, 1 / 2, 1 / 4, 1 / 4):
        at = columns[random.random(len(columns)) < chance]
        rows, other_rows = random.integers(len(numbers), size=(2, len(at)))
        old, other = numbers[rows, at], numbers[other_rows, at]
        kind, size = random.integers(16, size=len(at)), random.integers(-7, 2, len(at))
        step = np.ldexp(np.maximum(abs(np.where(kind < 5, other, old)), 1), size)
        moved = old + np.ceil(step * random.random(len(at))) * random.choice((-1, 1), len(at))
        numbers[rows, at] = np.where(kind == 0, other, np.where(kind == 1, 0, moved))
    return tidied(children)


def crossed(parents: Population, random: Generator) -> Population:
    """Move copies of the parents by the difference, or the quotient, of two other parents.

    A near miss lies on a ridge where decisions are tied. Two parents on it point along it.
    """
    picks = random.integers(parents.numbers.shape[1], size=(3, SIZE))
    base, one, other = (parents.columns(each).numbers for each in picks)
    shifted = base + (one - other) * each_of(random, 1 / 4, 1 / 2, 1, 2)
    scaled = base * np.where(one * other > 0, np.sqrt(one / other), 1)
    children = Population(parents.shape, np.where(each_of(random, True, False), shifted, scaled))
    # Only the proportions matter, so larger weights leave more room to adjust them.
    children.numbers[children.first_weight :] *= each_of(random, 1, 1, 1, 1, 1, 1, 1, 2)
    children.numbers[:] = np.rint(children.numbers / FINEST) * FINEST
    return tidied(children)


def tidied(population: Population) -> Population:
    """Bring the numbers within range, in place: each law needs some weight, and none below 0."""
    np.clip(population.numbers, -LARGEST, LARGEST, out=population.numbers)
    domain, tables = population.shape.claim.domain, population.tables
    if isinstance(domain, Instances):
        weights = tables[WEIGHTS]
        weights[:] = np.floor(abs(weights))
        weights += ~weights.any(axis=-2, keepdims=True)
        # Aiming and breeding do best with the real scores. The builder moves any that remain.
        for drawn in (tables[name] for name in (SCORES, LEVELS, HAND) if name in tables):
            if (scores := domain.score_from(FloatArray.of(drawn)).values) is not drawn:
                drawn[:] = np.where(
                    (abs(scores) <= LARGEST) & (scores % FINEST == 0), scores, drawn
                )
    return population
