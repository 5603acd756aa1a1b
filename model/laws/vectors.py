"""What a joint law and a Markov chain share: a list of batches."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

from .. import limits
from ..errors import InputError, within
from ..numerals import listed, rationals
from .arrays import Floats, floats
from .batch import Batch, Row
from .law import Source


class OnVectors(Source):
    """A source whose every batch is one of `vectors`."""

    vectors: tuple[Batch, ...]

    @cached_property
    def values(self) -> Row:  # type: ignore[override]
        return tuple(sorted({score for vector in self.vectors for score in vector}))

    @property
    def sizes(self) -> frozenset[int]:
        return frozenset(map(len, self.vectors))

    @property
    def outcome_count(self) -> int:
        return len(self.vectors)

    @property
    def score_rows(self) -> Sequence[Row]:
        return self.vectors

    def without_candidates(self, first: int, count: int) -> Self:
        return self.rescored(lambda row: row[:first] + row[first + count :])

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
