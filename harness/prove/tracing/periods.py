"""A period and its batches, as a claim sees them while it is traced."""

import operator
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property

from ....model.instance import Counts
from ....properties.language.arithmetic import (
    AnyCounts,
    CannotEncode,
    Condition,
    Number,
    Scores,
    require,
)
from ....properties.language.counts import AnyState, ByClass, as_counts
from ....properties.language.obligations import Obligation
from ....properties.language.period import Averaged, Period, weighted_average
from ....properties.language.scores import SymbolicScores, size
from ..kernel import language, terms
from ..kernel.language import CLASSES, EMPTY, HORIZON, NOW, cost, named
from ..kernel.setting import Setting, Side
from ..kernel.states import headcount, is_for_every_k
from ..kernel.terms import Sort, Term
from ..steps_and_terms import extra_candidates
from .counts import UnknownCounts, as_partial_sums
from .model_family import ModelFamily
from .runs import ListedBatch, TracingRun

_FURTHEST = 8
_LONGEST_ROW = 3
"""The largest fixed n at which a claim may loop over its batch in a proof for every d."""


class UnknownBatch(SymbolicScores):
    """A batch that can be indexed, but not looped over."""

    def __init__(self, run: TracingRun, term: Term, length: Number) -> None:
        self.run, self.term, self.size = run, term, length

    def at(self, index: Number) -> Number:
        return self.run.python(language.score(self.term, self.run.count(index)))

    def best(self, count: Number) -> Number:
        return self.run.python(language.best(self.term, self.run.count(count)))

    def with_score(self, position: Number, score: Number) -> "UnknownBatch":
        edited = named("with", self.term, self.run.count(position), self.run.number(score))
        return UnknownBatch(self.run, edited, self.size)

    def midpoint(self, other: Scores) -> "UnknownBatch":
        require(self.size == size(other), "the batches differ in size")
        middle = named("midpoint", self.term, batch_term(self.run, other))
        return UnknownBatch(self.run, middle, self.size)

    def join(self, first: Scores, second: Scores) -> "UnknownBatch":
        both = named("joined", batch_term(self.run, first), batch_term(self.run, second))
        return UnknownBatch(self.run, both, size(first) + size(second))

    def distinct(self) -> Condition:
        return self.run.python(named("distinct", self.term))


def batch_term(run: TracingRun, s: Scores) -> Term:
    if not isinstance(s, UnknownBatch | ListedBatch):
        return run.batch(s)
    if s.run is not run:
        raise CannotEncode("it keeps a batch from one call to the next")
    return s.term


def known_lengths(setting: Setting, is_unrolled: bool) -> list[int]:
    """List each length that a batch can have, or nothing if its length is to stay unknown."""
    n = None if setting.candidates is None else terms.constant_of(setting.candidates)
    if n is None or not (is_unrolled or n <= _LONGEST_ROW):
        return []
    return list(range(0 if setting.is_random else int(n), int(n) + 1))


def unknown_batch(run: TracingRun, setting: Setting, term: Term, extra: int = 0) -> UnknownBatch:
    n = setting.candidates
    length = language.size(term) if n is None or setting.is_random else n + extra
    return UnknownBatch(run, term, run.given(length))


class TracedPeriod(Period):
    def __init__(
        self, run: TracingRun, family: ModelFamily, side: Side, lengths: list[int], offset: int = 0
    ) -> None:
        if offset > _FURTHEST:
            raise CannotEncode(f"it follows `p.next` over {_FURTHEST} times, the prover's limit")
        self._run, self._side, self._lengths, self._offset = run, side, lengths, offset
        self._family, self._t, self._is_for_every_k = (
            family,
            NOW + offset,
            is_for_every_k(side.vacancies),
        )
        model, periods_after = family.traced(run, side.index), run.given(HORIZON - self._t)
        super().__init__(model, self._counts(side.vacancies), periods_after)

    def __eq__(self, other: object) -> bool:
        raise CannotEncode("it compares two periods; compare their `periods_after`")

    def __hash__(self) -> int:
        raise CannotEncode("it uses a period as a key; keep periods in a list")

    @property
    def costs(self) -> Scores:
        run = self._run
        if self._is_for_every_k:
            return ByClass(run.python(CLASSES), lambda i: run.python(cost(run.count(i) + 1)))
        return tuple(map(run.python, self._side.costs))

    @property
    def states(self) -> tuple[Counts, ...]:
        _require_known(self.vacancies)
        return super().states

    def is_state(self, q: AnyState) -> Condition:
        if self._is_for_every_k:
            return self._run.python(self._side.is_state(self._terms(q)))
        return super().is_state(q)

    def is_action(self, q: AnyState, m: AnyState, s: Scores) -> Condition:
        filled, offers = as_counts(q), as_counts(m)
        if not self._is_for_every_k and not all(map(self._are_counts, (filled, offers))):
            return False
        batch = batch_term(self._run, s)
        is_allowed = self._side.is_allowed(self._t, batch, self._terms(filled), self._terms(offers))
        fits = headcount(self._terms(offers)) <= self._run.count(size(s))
        return self._run.python(terms.all_of(is_allowed, fits))

    def terminal(self, q: AnyState) -> Number:
        return self._run.python(self._side.terminal(self._terms(self._state(q))))

    @cached_property
    def _following(self) -> Period:
        return TracedPeriod(self._run, self._family, self._side, self._lengths, self._offset + 1)

    @cached_property
    def _second(self) -> Period | None:
        sides = self._side.setting.sides
        if self._side is sides[-1]:
            return None
        return TracedPeriod(self._run, self._family, sides[-1], self._lengths, self._offset)

    def _actions(self, q: Counts, s: Scores) -> tuple[Counts, ...]:
        _require_known((*self.vacancies, *q))
        return super()._actions(q, s)

    def _state(self, q: AnyState) -> AnyState:
        filled = as_counts(q)
        require(size(filled) == size(self.vacancies), "a state needs a count for each class")
        counts = self._terms(filled)
        require(self._run.python(self._side.is_state(counts)), "a state is out of range")
        return self._counts(counts)

    def _batch(self, s: Scores) -> Scores:
        return s if isinstance(s, UnknownBatch | ListedBatch) else tuple(s)

    def _value(self, q: AnyCounts, s: Scores) -> Number:
        return self._run.python(self._side.V(self._t, *self._decision(q, s)))

    def _offers(self, q: AnyCounts, s: Scores) -> Scores:
        return self._counts(self._side.offers(self._t, *self._decision(q, s)))

    def _objective(self, q: AnyCounts, m: AnyCounts, s: Scores) -> Number:
        side, batch = self._side, batch_term(self._run, s)
        filled, offers = self._terms(q), self._terms(m)
        self._run.demand(side.at(side.rules.objective.is_defined, filled, offers, self._t, batch))
        return self._run.python(side.J(self._t, batch, filled, offers))

    def _continuation(self, q: AnyCounts, s: Scores) -> Number:
        return self._run.python(self._side.EV(self._t, batch_term(self._run, s), self._terms(q)))

    def _average(self, statement: Averaged) -> Obligation:
        run, setting = self._run, self._side.setting
        if setting.is_markov:
            return weighted_average(statement, None)
        with run.binding(Sort.BATCH) as drawn, run.supposing(setting.can_bring(drawn)):
            found = list(self._at_each_length(statement, drawn))
        if len({each.relation for _, each in found}) > 1:
            raise CannotEncode("it averages different kinds of comparison")

        def mean(sides: list[Number]) -> Number:
            body = run.number(sides[-1])
            for (has_length, _), side in zip(found, sides, strict=True):
                body += terms.choose(has_length, run.number(side) - run.number(sides[-1]), 0)
            return run.python(language.mean(self._side.law(self._t, EMPTY), drawn, body))

        lhs, rhs = mean([each.lhs for _, each in found]), mean([each.rhs for _, each in found])
        return found[-1][1]._replace(lhs=lhs, rhs=rhs)

    def _at_each_length(
        self, statement: Averaged, drawn: Term
    ) -> Iterable[tuple[Term, Obligation]]:
        run, setting = self._run, self._side.setting
        extra = extra_candidates(setting) * self._side.index
        if not self._lengths:
            yield terms.TRUE, statement(unknown_batch(run, setting, drawn, extra))
        for length in (usual + extra for usual in self._lengths):
            known, has_length = dict(run.spelt_out), terms.equal(language.size(drawn), length)
            with run.supposing(has_length):
                obligation = statement(run.spell_out(drawn, length))
            run.spelt_out = known
            yield has_length, obligation

    def _decision(self, q: AnyCounts, s: Scores) -> tuple[Term, language.State]:
        batch, filled = batch_term(self._run, s), self._terms(q)
        self._run.demand(self._side.has_an_action(self._t, batch, filled))
        return batch, filled

    def _terms(self, counts: AnyCounts) -> language.State:
        return (
            as_partial_sums(self._run, counts)
            if self._is_for_every_k
            else tuple(map(self._run.count, counts))
        )

    def _counts(self, q: language.State) -> AnyState:
        return (
            UnknownCounts(self._run, q) if self._is_for_every_k else tuple(map(self._run.given, q))
        )

    def _are_counts(self, counts: AnyCounts) -> bool:
        has_a_fraction = any(isinstance(x, Fraction) and x.denominator != 1 for x in counts)
        return len(counts) == len(self.vacancies) and not has_a_fraction


def _require_known(counts: AnyCounts) -> None:
    for each in counts:
        operator.index(each)
