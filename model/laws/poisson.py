"""A Poisson number of independent scores, each with one finite law."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from .arrays import Floats
from .batch import Row
from .counted import CountedScores
from .law import AnyLaw, FloatCost
from .sizes import Poisson, ranked_sample, terms_for_a_value

if TYPE_CHECKING:
    from numpy.random import Generator

    from .float_tails import Enclosure


@dataclass(frozen=True)
class PoissonBatches(AnyLaw):
    candidates: Poisson
    score: CountedScores

    @property
    def extremes(self) -> Row:
        return self.score.extremes

    def enclosure(self, ranks: int, unit: Fraction, cells: int) -> "Enclosure":
        from .float_tails import Enclosure, independent_tails

        # Sizes beyond the likely ones fall outside each window, whose loss is accounted for.
        tails = independent_tails(self.score.scored(unit), self.candidates, ranks)
        return Enclosure(tails, tails)

    def float_cost(self, ranks: int, cells: int) -> FloatCost:
        values = len(self.score.counts)
        return FloatCost(values, values * terms_for_a_value(self.candidates, ranks))

    def sample(self, runs: int, generator: "Generator") -> Floats:
        return ranked_sample(self.candidates, runs, generator, partial(self.score.draw, generator))
