"""What a finite law and a Markov chain share: a list of the batches that can arrive."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from .. import limits
from ..errors import InputError, within
from ..numerals import listed, rationals
from ..rationals import common_denominator
from .arrays import Floats, floats
from .batch import Batch, Row, RowEdit

Simpler = Iterator[Callable[[], "BatchDistribution"]]
"""Functions that build simpler laws. They are called late, since a law may be invalid."""


class BatchDistribution(ABC):
    """A law, or a Markov chain, with finitely many possible batches. Those are its `vectors`."""

    vectors: tuple[Batch, ...]

    @cached_property
    def values(self) -> Row:
        """Every possible score, rising."""
        return tuple(sorted({score for vector in self.vectors for score in vector}))

    @property
    def value_count(self) -> int:
        return len(self.values)

    @property
    def unit(self) -> Fraction:
        """A number of which every score is a whole multiple."""
        return Fraction(1, common_denominator(self.values))

    @property
    def extremes(self) -> Row:
        """The least and the greatest score, if there is one."""
        return self.values[:1] + self.values[-1:]

    @property
    def sizes(self) -> frozenset[int]:
        """Every possible number of candidates."""
        return frozenset(map(len, self.vectors))

    @property
    def outcome_count(self) -> int:
        return len(self.vectors)

    @property
    def score_rows(self) -> Sequence[Row]:
        """The scores as they are written down."""
        return self.vectors

    @property
    @abstractmethod
    def chance_rows(self) -> Sequence[Row]:
        """The probabilities as they are written down."""

    @abstractmethod
    def document(self) -> dict[str, Any]:
        """Return its table in an instance file."""

    @abstractmethod
    def rescored(self, change: RowEdit) -> "BatchDistribution":
        """Return a copy in which each of `score_rows` is changed."""

    def without_candidates(self, first: int, count: int) -> "BatchDistribution":
        """Return a copy with `count` positions, from `first` on, cut from each batch."""
        return self.rescored(lambda row: row[:first] + row[first + count :])

    @abstractmethod
    def simpler_forms(self) -> Simpler:
        """Yield what shrinking may try in its place, the boldest change first."""

    def ranked_floats(self) -> Floats:
        """The vectors as rows of floats, best first, with −∞ for an absent candidate."""
        import numpy as np

        table = np.full((len(self.vectors), max(self.sizes)), -np.inf)
        for row, vector in zip(table, self.vectors, strict=True):
            row[: len(vector)] = floats(vector.ranked)
        return table


def read_batches(vectors: object) -> tuple[Batch, ...]:
    with within("vectors"):
        batches = tuple(
            vector if isinstance(vector, Batch) else Batch(rationals(vector, f"[{index}]"))
            for index, vector in enumerate(listed(vectors), 1)
        )
        if not batches:
            raise InputError("needs at least one vector")
        limits.CANDIDATES.check(max(map(len, batches)))
    return batches
