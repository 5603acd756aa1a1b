"""Laws with infinitely many batches. Only the approximate solver takes them."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, NoReturn

from ..errors import InputError
from .batch import Row
from .iid import IID
from .law import Floats, Law
from .sizes import BatchSizes, possible_sizes, ranked_sample

if TYPE_CHECKING:
    from numpy.random import Generator

    from .float_tails import Enclosure


class Inexact(Law):
    is_exact = False
    candidates: BatchSizes

    @property
    def sizes(self) -> frozenset[int]:
        return possible_sizes(self.candidates)

    def _refuse(self, *_: object) -> NoReturn:
        raise InputError(
            "a continuous law or a Poisson batch size has no exact answer; use solve "
            "--approx, or `approximate`",
            "scores",
        )

    values = outcomes = outcome_count = score_rows = chance_rows = tail_cost = property(_refuse)
    document = rescored = without_candidates = simpler_forms = rank_tails = _refuse  # type: ignore[assignment]


@dataclass(frozen=True)
class PoissonBatches(Inexact):
    """A Poisson number of independent scores, each with the law of `score`."""

    candidates: BatchSizes
    score: IID

    @property
    def extremes(self) -> Row:
        return self.score.extremes

    def enclosure(self, ranks: int, unit: Fraction, cells: int) -> "Enclosure":
        from .float_tails import Enclosure, independent_tails

        # Sizes beyond the likely ones fall outside each window, whose loss is accounted for.
        tails = independent_tails(self.score.scored(unit), self.candidates, ranks)
        return Enclosure(tails, tails)

    def sample(self, runs: int, generator: "Generator") -> Floats:
        return ranked_sample(self.candidates, runs, generator, partial(self.score.draw, generator))
