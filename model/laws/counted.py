"""Independent scores with one finite law, as floats need them.

The law is kept in whole numbers, since a million fractions are slow to make.
"""

from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from ..rationals import reduced
from .any_law import AnyLaw, FloatCost
from .arrays import Floats
from .batch import Row
from .sizes import Poisson, ranked_sample, terms_for_a_value

if TYPE_CHECKING:
    from numpy.random import Generator

    from .float_tails import Enclosure, Scored


@dataclass(frozen=True)
class CountedScores:
    """Distinct rising scores over one denominator, and how often each occurs."""

    numerators: tuple[int, ...]
    denominator: int
    counts: tuple[int, ...]

    @property
    def extremes(self) -> Row:
        return tuple(reduced(self.numerators[k], self.denominator) for k in (0, -1))

    def scored(self, unit: Fraction) -> "Scored":
        from .float_tails import scored

        top, bottom = unit.denominator, self.denominator * unit.numerator
        # Python rounds the ratio of two integers correctly, at any length.
        return scored((numerator * top / bottom for numerator in self.numerators), self.counts)

    def draw(self, generator: "Generator", shape: tuple[int, int]) -> Floats:
        total = sum(self.counts)
        values = [numerator / self.denominator for numerator in self.numerators]
        return generator.choice(values, shape, p=[count / total for count in self.counts])


class CountedLaw(AnyLaw):
    """The law of a batch of any number of independent scores, each with one finite law."""

    @property
    @abstractmethod
    def counted(self) -> CountedScores:
        """The law of each score."""

    @property
    def extremes(self) -> Row:
        return self.counted.extremes

    def enclosure(self, ranks: int, unit: Fraction, cells: int) -> "Enclosure":
        from .float_tails import Enclosure, independent_tails

        # Poisson sizes beyond the likely ones fall outside each window, whose loss is counted.
        tails = independent_tails(self.counted.scored(unit), self.candidates, ranks)
        return Enclosure(tails, tails)

    def float_cost(self, ranks: int, cells: int) -> FloatCost:
        values = len(self.counted.counts)
        return FloatCost(values, values * terms_for_a_value(self.candidates, ranks))

    def sample(self, runs: int, generator: "Generator") -> Floats:
        draw = partial(self.counted.draw, generator)
        return ranked_sample(self.candidates, runs, generator, draw)


@dataclass(frozen=True)
class PoissonBatches(CountedLaw):
    candidates: Poisson
    score: CountedScores

    @property
    def counted(self) -> CountedScores:
        return self.score
