"""Using a claim as a lemma: at the batches in hand, and on average over a later period's."""

import operator
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NoReturn

from ...properties.claim import Claim
from ...properties.language.arithmetic import (
    AnyCounts,
    CannotEncode,
    Condition,
    Number,
    Scores,
    SymbolicRow,
    all_of,
)
from ...properties.language.indices import Part, Subject
from ...properties.language.obligations import RELATIONS, Obligation
from ...properties.language.period import Period, State
from . import facts
from .functions import distinct_points
from .periods import UnknownPeriod
from .terms import Mean, compared, marks_of
from .world import World

_MOST_INSTANCES = 400


class AnyBatch(SymbolicRow):
    """Stands for every batch of a period at once, so nothing in it can be read."""

    def __init__(self, world: World) -> None:
        self._world = world

    @property
    def size(self) -> Number:
        return self._refuse() if self._world.is_random else self._world.n

    def at(self, index: Number) -> Number:
        self._refuse()

    def __len__(self) -> int:  # type: ignore[override]
        return operator.index(self.size)


class ValueOnly(Period):
    """A period in which V(q, s) is `value(period, q)`, and which can tell little else."""

    def __init__(
        self, period: UnknownPeriod, value: Callable[[UnknownPeriod, AnyCounts], Number]
    ) -> None:
        super().__init__(period.world.model, period.vacancies)
        self._period, self._given = period, value

    @property
    def periods_after(self) -> Number:
        return self._period.periods_after

    @property
    def costs(self) -> Scores:
        return self._period.costs

    @property
    def states(self) -> tuple[AnyCounts, ...]:
        return self._period.states

    @property
    def _second(self) -> Period | None:
        # Under another law, the rival's expectation is not over the same batch.
        if self._period.world.domain.compares_laws and self._given is not terminal_value:
            self._unavailable()
        return ValueOnly(self._period.world.period(1, self._period.offset), self._given)

    def terminal(self, q: State) -> Number:
        return self._period.terminal(q)

    def _state(self, q: State) -> AnyCounts:
        return self._period._state(q)

    def _batch(self, s: Scores) -> Scores:
        return s if isinstance(s, AnyBatch) else self._unavailable()

    def _value(self, q: AnyCounts, s: Scores) -> Number:
        return self._given(self._period, q)

    def _continuation(self, q: AnyCounts, s: Scores) -> Number:
        is_markov = self._period.world.domain.is_markov
        return self._unavailable() if is_markov else self._period.continuation_for(())(q)

    def _unavailable(self, *_: object) -> NoReturn:
        raise CannotEncode("it is not linear in V")

    _objective = _offers = _average = is_action = actions = _unavailable  # type: ignore[assignment]
    _following = property(_unavailable)


def terminal_value(period: UnknownPeriod, q: AnyCounts) -> Number:
    return period.terminal_at(q)


def use_on_average(world: World, lemma: Claim) -> None:
    """What is linear in V_{t+1}(·, s), and holds at every s, holds of EV_{t+1}."""
    theory = world.theory
    for W in list(world.continuations.values()):

        def mean(period: UnknownPeriod, q: AnyCounts, batch: Hashable = W.batch) -> Number:
            value = world.continuation(period.side, period.offset - 1, batch)(q)
            return value.marked(value.marks | {Mean(None)})

        later = world.period(W.period.side, W.period.offset + 1)
        counts = [x + step for point in W.points for x in point for step in (0, -1)]
        theory.allows_opaque = False
        _state(
            world,
            lemma,
            Subject(ValueOnly(later, mean), [AnyBatch(world)] * 2),
            counts,
            later.periods_after >= 0,
        )
        theory.allows_opaque = True


def use_at_hand(world: World, lemma: Claim, indices: list[Number], *, later_only: bool) -> None:
    """In each period that the claim read, at the claim's own batches and indices."""
    counts = [*indices, *(x for optimum in world.theory.optima for x in optimum.state)]
    counts = [count for (count,) in distinct_points((count,) for count in counts)][:3]
    for period in list(world.periods.values()) if lemma.batches <= len(world.batches) else ():
        if period.offset >= later_only and not period.side:
            exists = not period.offset or period.periods_after >= 0
            _state(world, lemma, Subject(period, world.batches), counts, exists)


def _state(
    world: World, lemma: Claim, subject: Subject, counts: list[Number], exists: Condition
) -> None:
    theory, tried = world.theory, distinct_points((count,) for count in counts)

    def values(name: str, low: Number, high: Number) -> list[Number]:
        if isinstance(low, int) and isinstance(high, int):
            return [theory.one_of(range(low, high + 1))] if low <= high else []
        if not tried:
            return []
        (value,) = theory.one_of(tried)
        theory.restrict(inside := facts.between(low, value, high))
        return [] if inside is False else [value]

    def run(part: Part) -> list[Obligation]:
        found: list[Obligation] = []
        # Each obligation is true on its own, so those before one that cannot be used are kept.
        with suppress(CannotEncode, Exception):
            for indices in part.assignments(subject, values):
                found.extend(islice(part.obligations(subject, indices), _MOST_INSTANCES))
        return found

    for part in lemma.parts:
        with suppress(CannotEncode):
            for condition, obligations in theory.cases(partial(run, part), _MOST_INSTANCES):
                for each in obligations:
                    difference = theory.number(each.lhs) - theory.number(each.rhs)
                    # An `on_average` of the lemma says nothing about any one batch.
                    if not any(
                        isinstance(mark, Mean) and mark.draw for mark in marks_of(difference)
                    ):
                        conclusion = compared(theory, RELATIONS[each.relation], difference)
                        theory.assume(
                            facts.lemma_instance(
                                all_of([exists, condition]), each.when, conclusion
                            ),
                            lemma_name(lemma),
                        )


def lemma_name(lemma: Claim) -> str:
    """Apart from the parts of the invariant, which may have the same id."""
    return f"{lemma.id} "
