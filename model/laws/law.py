"""Finite laws of a batch: what each can do, and `Joint`, which lists its outcomes."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from ..display import shown_list, texts
from ..numerals import Numerals
from ..rationals import common_denominator, rounded_off, scaled, suffix_sums
from .any_law import AnyLaw, FloatCost, freeze
from .arrays import Floats, floats
from .batch import Batch, Outcomes, Row, RowEdit, without_entry
from .batch_distribution import BatchDistribution, Simpler, read_batches
from .chances import distribution, merge_equal
from .sizes import FiniteSizes, possible_sizes

if TYPE_CHECKING:
    from numpy.random import Generator

    from .float_tails import Enclosure


class Law(BatchDistribution, AnyLaw):
    """A finite law of one period's batch, as every solver but the approximate one needs.

    A subclass needs only `outcomes` and `required_keys`. All else follows from the outcomes, and is
    overridden only for speed, or to keep the law's own form.
    """

    @property
    @abstractmethod
    def outcomes(self) -> Outcomes:
        """Every batch, with its probability, which is positive."""

    @property
    def arrivals(self) -> Outcomes:
        """Every batch in each order in which it can arrive. `outcomes` may list just one order."""
        return self.outcomes

    @property
    def arrival_count(self) -> int:
        return self.outcome_count

    @cached_property
    def vectors(self) -> tuple[Batch, ...]:  # type: ignore[override]
        return tuple(s for s, _ in self.outcomes)

    @cached_property
    def _chances(self) -> Row:
        return tuple(p for _, p in self.outcomes)

    @cached_property
    def candidates(self) -> FiniteSizes:  # type: ignore[override]
        return tuple(sorted(merge_equal(list(map(len, self.vectors)), self._chances).items()))

    @property
    def sizes(self) -> frozenset[int]:
        return possible_sizes(self.candidates)

    @property
    def chance_rows(self) -> Sequence[Row]:
        return [self._chances]

    def document(self) -> dict[str, Any]:
        return outcomes_document(self)

    def described(self) -> Iterator[tuple[str, Fraction]]:
        """List events and their probabilities, for a reader."""
        return ((shown_list(s), p) for s, p in self.outcomes)

    def rescored(self, change: RowEdit) -> "Law":
        return Joint(map(change, self.vectors), self._chances)

    def simpler_forms(self) -> Simpler:
        return with_fewer_outcomes(Joint, self.vectors, self._chances)

    def rank_tails(self, ranks: int) -> tuple[int, list[list[int]]]:
        """Return a denominator, and P(S_[i] ≥ v) over it.

        There is a row for each rank i. It has an entry for each of `values`, and then a 0.
        """
        denominator = common_denominator(self._chances)
        column = {value: k for k, value in enumerate(self.values)}
        mass = [[0] * len(column) for _ in range(ranks)]
        for vector, weight in zip(self.vectors, scaled(self._chances, denominator), strict=True):
            for row, score in zip(mass, vector.ranked, strict=False):
                row[column[score]] += weight
        return denominator, [suffix_sums(row) for row in mass]

    @property
    def tail_cost(self) -> tuple[int, int]:
        """The bits of that denominator, and the number of passes that fill the table."""
        return (common_denominator(self._chances) - 1).bit_length(), 1

    def enclosure(self, ranks: int, unit: Fraction, cells: int) -> "Enclosure":
        import numpy as np

        from .float_tails import UNIT_ROUNDOFF, Enclosure, Tails

        values = floats(value / unit for value in self.values or [Fraction(0)])
        denominator = common_denominator(self._chances)
        weights = scaled(self._chances, denominator)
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
        picks = generator.choice(len(self.vectors), runs, p=floats(self._chances))
        return self.ranked_floats()[picks]


@dataclass(frozen=True, init=False)
class Joint(Law):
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
    def outcomes(self) -> Outcomes:
        return tuple(zip(self.vectors, self.probabilities, strict=True))


def outcomes_document(law: Law) -> dict[str, Any]:
    """Spell out any law as the keys of a joint one."""
    return {
        "vectors": [texts(vector) for vector, _ in law.outcomes],
        "probabilities": texts(p for _, p in law.outcomes),
    }


def with_fewer_outcomes(
    build: Callable[..., Law], outcomes: Sequence[Any], chances: Row
) -> Simpler:
    """Yield simpler laws: either half of the outcomes, all but one, and plainer weights."""
    half = len(outcomes) // 2
    for kept in (slice(half), slice(half, None)):
        yield partial(build, outcomes[kept], weights=chances[kept])
    for index in range(len(outcomes)):
        yield partial(build, without_entry(index, outcomes), weights=without_entry(index, chances))
    yield partial(build, outcomes)
    odds = [round(p / min(chances)) for p in chances]
    yield partial(build, outcomes, weights=odds)
    for index, weight in enumerate(odds[:16]):
        for plainer in (weight // 2, *rounded_off(Fraction(weight))) if weight > 1 else ():
            yield partial(build, outcomes, weights=[*odds[:index], plainer, *odds[index + 1 :]])
