"""Any finite law of a batch."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

from ..display import texts
from ..numerals import Numerals
from ..rationals import common_denominator, scaled, suffix_sums
from .arrays import Floats, floats
from .batch import Batch, Outcomes, Row, RowEdit, without_entry
from .chances import distribution, merge_equal
from .law import FloatCost, Law, Simpler, freeze
from .sizes import FiniteSizes
from .vectors import OnVectors, read_batches

if TYPE_CHECKING:
    from numpy.random import Generator

    from .float_tails import Enclosure


@dataclass(frozen=True, init=False)
class Joint(OnVectors, Law):
    """Any finite law of a batch. Vectors may differ in length; equal ones are merged.

    >>> law = Joint([[4, 1], [2]], weights=[1, 3])
    >>> solve(Instance(periods=1, vacancies=1, scores=law)).expected_value
    Fraction(5, 2)
    """

    vectors: tuple[Batch, ...]
    probabilities: Row
    required_keys = ("vectors",)

    def __init__(
        self,
        vectors: Iterable[Numerals],
        probabilities: Numerals | None = None,
        *,
        weights: Numerals | None = None,
    ) -> None:
        batches = read_batches(vectors)
        merged = merge_equal(batches, distribution(len(batches), probabilities, weights))
        freeze(self, vectors=tuple(merged), probabilities=tuple(merged.values()))

    @cached_property
    def candidates(self) -> FiniteSizes:  # type: ignore[override]
        return tuple(sorted(merge_equal(list(map(len, self.vectors)), self.probabilities).items()))

    @cached_property
    def outcomes(self) -> Outcomes:
        return tuple(zip(self.vectors, self.probabilities, strict=True))

    @property
    def chance_rows(self) -> Sequence[Row]:
        return [self.probabilities]

    def document(self) -> dict[str, Any]:
        return outcomes_document(self)

    def rescored(self, change: RowEdit) -> Self:
        return type(self)(map(change, self.vectors), self.probabilities)

    def simpler_forms(self) -> Simpler:
        return with_fewer_outcomes(Joint, self.vectors, self.probabilities)

    def rank_tails(self, ranks: int) -> tuple[int, list[list[int]]]:
        denominator = common_denominator(self.probabilities)
        column = {value: k for k, value in enumerate(self.values)}
        mass = [[0] * len(column) for _ in range(ranks)]
        for vector, weight in zip(
            self.vectors, scaled(self.probabilities, denominator), strict=True
        ):
            for row, score in zip(mass, vector.ranked, strict=False):
                row[column[score]] += weight
        return denominator, [suffix_sums(row) for row in mass]

    @property
    def tail_cost(self) -> tuple[int, int]:
        return (common_denominator(self.probabilities) - 1).bit_length(), 1

    def enclosure(self, ranks: int, unit: Fraction, cells: int) -> "Enclosure":
        import numpy as np

        from .float_tails import UNIT_ROUNDOFF, Enclosure, Tails

        values = floats(value / unit for value in self.values or [Fraction(0)])
        denominator = common_denominator(self.probabilities)
        weights = scaled(self.probabilities, denominator)
        column = {value: k for k, value in enumerate(self.values)}
        chances = np.zeros((ranks, len(values)))
        for rank, row in enumerate(chances):
            reached = sorted(
                (column[vector.ranked[rank]], weight)
                for vector, weight in zip(self.vectors, weights, strict=True)
                if rank < len(vector)
            )
            tails, start = suffix_sums([weight for _, weight in reached]), 0
            for (last, _), tail in zip(reached, tails, strict=False):
                row[start : last + 1], start = tail / denominator, last + 1
        both = Tails(values, chances, UNIT_ROUNDOFF)
        return Enclosure(both, both)

    def float_cost(self, ranks: int, cells: int) -> FloatCost:
        return FloatCost(self.value_count, ranks * (self.value_count + 500 * len(self.vectors)))

    def sample(self, runs: int, generator: "Generator") -> Floats:
        picks = generator.choice(len(self.vectors), runs, p=floats(self.probabilities))
        return self.ranked_floats()[picks]


def outcomes_document(law: Law) -> dict[str, Any]:
    """Spell out any law as the keys of a joint one."""
    return {
        "vectors": [texts(vector) for vector, _ in law.outcomes],
        "probabilities": texts(p for _, p in law.outcomes),
    }


def with_fewer_outcomes(
    build: Callable[..., Law], outcomes: Sequence[Any], chances: Row
) -> Simpler:
    """Yield simpler laws: either half of the outcomes, all but one, and all equally likely."""
    half = len(outcomes) // 2
    for kept in (slice(half), slice(half, None)):
        yield partial(build, outcomes[kept], weights=chances[kept])
    for index in range(len(outcomes)):
        yield partial(build, without_entry(index, outcomes), weights=without_entry(index, chances))
    yield partial(build, outcomes)
