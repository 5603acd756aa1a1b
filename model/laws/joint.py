"""Any finite law of a batch."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

from ..display import texts
from ..numerals import Numerals
from ..rationals import common_denominator, scaled, suffix_sums
from .batch import Batch, Outcomes, Row, RowEdit, without_entry
from .chances import distribution, floats, merge_equal
from .law import Floats, Law, Simpler, freeze
from .vectors import OnVectors, read_batches

if TYPE_CHECKING:
    from numpy.random import Generator

    from .iid import IID


@dataclass(frozen=True, init=False)
class Joint(OnVectors, Law):
    """Any finite law of a batch. Vectors may differ in length; equal ones are merged."""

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
    def outcomes(self) -> Outcomes:
        return tuple(zip(self.vectors, self.probabilities, strict=True))

    @property
    def chance_rows(self) -> Sequence[Row]:
        return [self.probabilities]

    def document(self) -> dict[str, Any]:
        return outcomes_document(self)

    def rescored(self, change: RowEdit) -> Self:
        return type(self)(map(change, self.vectors), self.probabilities)

    def as_iid(self) -> "IID | None":
        from .iid import IID

        return (
            IID(1, [s[0] for s in self.vectors], self.probabilities) if self.sizes == {1} else None
        )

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

    def sample(self, runs: int, generator: "Generator") -> Floats:
        picks = generator.choice(len(self.vectors), runs, p=floats(self.probabilities))
        return self.ranked_floats()[picks]


def outcomes_document(law: Law) -> dict[str, Any]:
    """Any law, spelt out as a joint one."""
    return {
        "vectors": [texts(vector) for vector, _ in law.outcomes],
        "probabilities": texts(p for _, p in law.outcomes),
    }


def with_fewer_outcomes(
    build: Callable[..., Law], outcomes: Sequence[Any], chances: Row
) -> Simpler:
    """Either half of the outcomes; all but one; and all, equally likely."""
    half = len(outcomes) // 2
    for kept in (slice(half), slice(half, None)):
        yield partial(build, outcomes[kept], weights=chances[kept])
    for index in range(len(outcomes)):
        yield partial(build, without_entry(index, outcomes), weights=without_entry(index, chances))
    yield partial(build, outcomes)
