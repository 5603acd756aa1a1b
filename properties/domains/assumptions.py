"""What a claim can assume of its instances. Each assumption is one object.

An assumption has its words, tests a case, and imposes itself on what an engine draws: first on the
shape, and then on each score and cost. Those may be `Fraction`s or arrays, so nothing branches on
one. Whatever meets the assumption already is left as it is.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import ClassVar

from ...model.instance import Instance
from ...model.laws.iid import is_iid
from ..language.arithmetic import Number, Scores, sort
from .cases import Case
from .ranges import POSITIVE, Between, Range
from .shapes import InstanceShape


class Assumption:
    @property
    def words(self) -> str:
        """How a report states it. That is empty if it goes without saying."""
        return ""

    def objections(self, case: Case, instance: Instance) -> Iterator[str]:
        """Say why the instance breaks it, with the case's period and batches in hand."""
        yield from ()

    def shaped(self, shape: InstanceShape, draw: Between | None) -> InstanceShape:
        """Move the shape to where it holds. With `draw`, that need not be the nearest place."""
        return shape

    def score_from(self, drawn: Number) -> Number:
        return drawn

    def costs_from(self, drawn: Scores) -> Scores:
        return drawn


def _batch_sizes(case: Case, instance: Instance) -> frozenset[int]:
    return instance.batch_sizes.union(map(len, case.batches))


@dataclass(frozen=True)
class Classes(Assumption):
    are_several: bool
    has_ordered_costs: bool

    @property
    def words(self) -> str:
        several = "several classes" + ("" if self.has_ordered_costs else " with costs in any order")
        return several if self.are_several else "one class"

    def objections(self, case: Case, instance: Instance) -> Iterator[str]:
        if (len(instance.vacancies) > 1) != self.are_several:
            yield "it has the wrong number of classes"
        if self.has_ordered_costs and not instance.has_ordered_costs:
            yield "its costs are out of priority order"

    def costs_from(self, drawn: Scores) -> Scores:
        return sort(drawn) if self.has_ordered_costs else drawn


@dataclass(frozen=True)
class AcrossPeriods(Assumption):
    """How the batch of one period bears on that of the next."""

    is_markov: bool
    is_stationary: bool

    @property
    def words(self) -> str:
        if not self.is_markov:
            return f"scores {'i.i.d.' if self.is_stationary else 'independent'} across periods"
        if self.is_stationary:
            return "Markov scores with one transition matrix"
        return "Markov scores whose transitions may change with t"

    def objections(self, case: Case, instance: Instance) -> Iterator[str]:
        if bool(instance.chain) != self.is_markov:
            yield "its scores are not Markov" if self.is_markov else "its scores are Markov"
        if self.is_stationary and not instance.is_stationary:
            yield "its law changes with the period"

    def shaped(self, shape: InstanceShape, draw: Between | None) -> InstanceShape:
        return replace(shape, has_one_law=shape.has_one_law or self.is_stationary)


@dataclass(frozen=True)
class BatchSize(Assumption):
    is_fixed: bool

    @property
    def words(self) -> str:
        return "" if self.is_fixed else "a batch size that may vary or be random"

    def objections(self, case: Case, instance: Instance) -> Iterator[str]:
        sizes = _batch_sizes(case, instance)
        if self.is_fixed and (len(sizes) > 1 or 0 in sizes):
            yield "its batch size is not one positive number"


class IndependentCandidates(Assumption):
    @property
    def words(self) -> str:
        return "i.i.d. candidates within a batch"

    def objections(self, case: Case, instance: Instance) -> Iterator[str]:
        if not all(map(is_iid, instance.laws)):
            yield "its candidates are not i.i.d."

    def shaped(self, shape: InstanceShape, draw: Between | None) -> InstanceShape:
        return replace(shape, kind="iid")


@dataclass(frozen=True)
class Bound(Assumption):
    """A range for one kind of number, which has a `symbol`. The prover is told of the range."""

    symbol: ClassVar[str]
    range: Range

    @property
    def words(self) -> str:
        return self.range.words(self.symbol)

    def numbers(self, case: Case, instance: Instance) -> Iterable[Number]:
        raise NotImplementedError

    def objections(self, case: Case, instance: Instance) -> Iterator[str]:
        if not all(x in self.range for x in self.numbers(case, instance)):
            yield f"it does not have {self.words}"


class Candidates(Bound):
    symbol = "n"

    def numbers(self, case: Case, instance: Instance) -> Iterable[int]:
        # A rival may have an extra candidate.
        return _batch_sizes(case, instance) if instance is case.instance else ()

    def shaped(self, shape: InstanceShape, draw: Between | None) -> InstanceShape:
        return replace(shape, candidates=max(self.range.size_from(shape.candidates, draw), 1))


class Vacancies(Bound):
    symbol = "d"

    def numbers(self, case: Case, instance: Instance) -> Iterable[int]:
        return instance.vacancies

    def shaped(self, shape: InstanceShape, draw: Between | None) -> InstanceShape:
        return replace(shape, vacancies=(self.range.size_from(sum(shape.vacancies), draw),))


class PeriodsAfter(Bound):
    """The claim speaks only of the periods that have so many after them."""

    symbol = "T − t"

    def numbers(self, case: Case, instance: Instance) -> Iterable[int]:
        return [instance.periods - case.period]

    def shaped(self, shape: InstanceShape, draw: Between | None) -> InstanceShape:
        # A claim cannot look back, so the first period is made one that it speaks of.
        return replace(shape, periods=1 + self.range.size_from(shape.periods - 1, draw))


class Cost(Bound):
    """The cost of every class lies in the range. A rival's higher cost may lie above it."""

    symbol = "u"

    def numbers(self, case: Case, instance: Instance) -> Iterable[Number]:
        return instance.underage_cost

    def costs_from(self, drawn: Scores) -> Scores:
        return tuple(map((self.range & Range(0)).number_from, drawn))


class ScoreRange(Bound):
    """Every score lies in the range, in the laws and in hand."""

    symbol = "score"

    @property
    def words(self) -> str:
        return "positive scores" if self.range == POSITIVE else super().words

    def numbers(self, case: Case, instance: Instance) -> Iterable[Number]:
        return chain(instance.extremes, *case.batches)

    def score_from(self, drawn: Number) -> Number:
        return self.range.number_from(drawn)

    def costs_from(self, drawn: Scores) -> Scores:
        # Beside a usual cost, floats could not tell the scores of a tiny range apart.
        ends = self.range.least, self.range.most
        width = 1 if None in ends else ends[1] - ends[0]
        return tuple(u * width for u in drawn) if 0 < width < 1 else drawn
