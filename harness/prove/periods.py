"""One period with unknown scores and an unknown continuation, at a fixed size or at every size."""

import operator
from collections.abc import Hashable

from ...model.instance import one_more, plus, states
from ...properties.language.arithmetic import (
    AnyCounts,
    CannotEncode,
    Condition,
    Number,
    Scores,
    all_of,
    any_of,
    as_condition,
    choose,
    key_of,
    pick,
    require,
)
from ...properties.language.obligations import Obligation
from ...properties.language.period import (
    Averaged,
    BellmanPeriod,
    Period,
    State,
    as_counts,
    weighted_average,
)
from ...properties.language.scores import best_sums, size
from .batches import UnknownScores
from .functions import point_key
from .purity import keeps_state
from .terms import Draw, Mean, marks_of
from .theory import Optimum
from .world import Continuation, World


class UnknownPeriod(Period):
    def __init__(self, world: World, side: int, offset: int) -> None:
        extra = side and world.domain.rival == "extra-vacancy"
        super().__init__(world.model, one_more(world.vacancies, 0) if extra else world.vacancies)
        self.world, self.side, self.offset = world, side, offset

    @property
    def periods_after(self) -> Number:
        return self.world.periods_after - self.offset

    @property
    def costs(self) -> Scores:
        return self.world.costs[self.side]

    @property
    def _following(self) -> Period:
        return self.world.period(self.side, self.offset + 1)

    @property
    def _second(self) -> Period | None:
        has_rival = self.world.domain.rival != "none" and not self.side
        return self.world.period(1, self.offset) if has_rival else None

    def terminal(self, q: State) -> Number:
        return self.terminal_at(self._state(q))

    def terminal_at(self, q: AnyCounts) -> Number:
        """With no check that q is a state."""
        return self.world.theory.merged(lambda: self._model.terminal(self.vacancies, q, self.costs))

    def continuation_for(self, s: Scores) -> Continuation:
        return self.world.continuation(self.side, self.offset, batch_key(s))

    def _continuation(self, q: AnyCounts, s: Scores) -> Number:
        return self.continuation_for(s)(q)

    def _worth(self, q: AnyCounts, m: AnyCounts, s: Scores, best: Number) -> Number:
        def objective() -> Number:
            return self._model.objective(self.vacancies, q, m, best, self.continuation_for(s))

        return self.world.theory.merged(objective) if self._model.is_changed else objective()

    def _batch(self, s: Scores) -> Scores:
        return s if isinstance(s, UnknownScores) else tuple(map(self.world.theory.plain, s))

    def _average(self, statement: Averaged) -> Obligation:
        world, seen = self.world, list[Obligation]()
        if world.domain.is_markov:
            return weighted_average(statement, None)
        draw = world.new_draw(world.law_of(self.side, self.offset))

        def sides(s: Scores) -> list[Number]:
            if keeps_state(statement.__wrapped__, lambda: seen.append(statement(s))):  # type: ignore[attr-defined]
                raise CannotEncode("it keeps a value from one batch of an average to the next")
            return [seen[-1].lhs, seen[-1].rhs]

        world.depth += 1
        try:
            lhs, rhs = (self._averaged(side, draw) for side in world.at_draw(draw, sides))
        finally:
            world.depth -= 1
        if len({each.relation for each in seen}) > 1:
            raise CannotEncode("it averages different kinds of comparison")
        return seen[-1]._replace(lhs=lhs, rhs=rhs)

    def _averaged(self, side: Number, draw: Draw) -> Number:
        side = self.world.theory.number(side)
        return side.marked(side.marks - {draw} | {Mean(draw)}) if draw in marks_of(side) else side


def batch_key(s: Scores) -> Hashable:
    return s.sums.name if isinstance(s, UnknownScores) else key_of(s)


class FixedPeriod(UnknownPeriod, BellmanPeriod):
    """Every action is tried, so V and m̄ are exact functions of the continuation."""

    def _objective(self, q: AnyCounts, m: AnyCounts, s: Scores) -> Number:
        return self._worth(q, m, s, self._remember("best", s, lambda: best_sums(s))[sum(m)])

    def _offers(self, q: AnyCounts, s: Scores) -> Scores:
        if self.world.domain.ties == "most":
            return super()._offers(q, s)
        return self._remember(("any", q), s, lambda: self._any_optimal(q, s))

    def _any_optimal(self, q: AnyCounts, s: Scores) -> Scores:
        """An unknown names an action, which is taken if it is optimal."""
        named = self.world.theory.unknown("tie", marks=marks_of(*s))
        chosen = super()._offers(q, s)
        for number, m in enumerate(self.actions(q, s)):
            taken = all_of([named == number, self._objective(q, m, s) == self._value(q, s)])
            chosen = tuple(choose(taken, new, old) for new, old in zip(m, chosen, strict=True))
        return chosen


class GeneralPeriod(UnknownPeriod):
    """The best action is an unknown, of which `suggestions` says what it beats."""

    def __init__(self, world: World, side: int, offset: int) -> None:
        super().__init__(world, side, offset)
        self._optima: dict[Hashable, Optimum] = {}

    def is_action(self, q: State, m: State, s: Scores) -> Condition:
        filled, offers, d = as_counts(q), as_counts(m), self.vacancies
        fits = [self.is_state(filled), self.is_state(plus(filled, offers)), sum(offers) <= size(s)]
        if (
            feasible := all_of([*fits, *(count >= 0 for count in offers)])
        ) is False or not self._model.is_changed:
            return feasible
        allowed = self.world.theory.cases(
            lambda: as_condition(self._model.allows(d, filled, offers)), 32
        )
        return all_of([feasible, any_of(map(all_of, allowed))])

    @property
    def states(self) -> tuple[AnyCounts, ...]:
        return states(tuple(map(operator.index, self.vacancies)))

    def actions(self, q: State, s: Scores) -> tuple[AnyCounts, ...]:
        d, filled = (tuple(map(operator.index, each)) for each in (self.vacancies, self._state(q)))
        return self._model.actions(d, filled, len(s))

    def _state(self, q: State) -> AnyCounts:
        counts = tuple(map(self.world.theory.index, as_counts(q)))
        require(
            len(counts) == len(self.vacancies) and self.is_state(counts), "a state is out of range"
        )
        return counts

    def _objective(self, q: AnyCounts, m: AnyCounts, s: Scores) -> Number:
        count = sum(m)
        best = s.best(count) if isinstance(s, UnknownScores) else pick(count, best_sums(s))
        return self._worth(q, m, s, best)

    def _value(self, q: AnyCounts, s: Scores) -> Number:
        return self._objective(q, self._offers(q, s), s)

    def _offers(self, q: AnyCounts, s: Scores) -> Scores:
        world, key = self.world, (point_key(q), batch_key(s))
        if key not in self._optima:
            marks = marks_of(*q) | (s.sums.marks if isinstance(s, UnknownScores) else marks_of(*s))
            self._optima[key] = Optimum(
                tuple(world.theory.unknown("m", whole=True, marks=marks) for _ in q),
                allows=lambda m: self.is_action(q, m, s),
                worth=lambda m: self._objective(q, m, s),
                exists=self.is_state(q),
                follows_the_tie_rule=world.domain.ties == "most",
                state=q,
                batch=s,
                continuation=self.continuation_for(s),
            )
            world.theory.optima.append(self._optima[key])
        return self._optima[key].offers
