"""A table of arbitrary values in place of a solved instance, so that large sizes are cheap."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any

from ....model.instance import Counts, plus
from ....model.laws.batch import Batch, Outcomes
from ....model.numerals import exact_number
from ....model.rules import Model
from ....properties.domains.instances import Instances
from ....properties.language.arithmetic import Condition, Number, Scores
from ....properties.language.counts import AnyState, as_counts
from ....properties.language.obligations import Obligation
from ....properties.language.period import Averaged, Period, weighted_average
from ..kernel.setting import Setting
from ..steps_and_terms import extra_candidates


class ValueTable:
    """Arbitrary values of V, EV and m̄, each drawn when it is first read unless it was set."""

    def __init__(
        self,
        setting: Setting,
        domain: Instances,
        models: Sequence[Model],
        random: Random,
        horizon: int,
        candidates: int,
        vacancies: Counts,
    ) -> None:
        """Start an empty table. `models` are by side, with a value for each parameter."""
        self.models, self._domain = models, domain
        self.setting, self.horizon, self.candidates = setting, horizon, candidates
        self._random, self._vacancies = random, vacancies
        self.entries: dict[Hashable, Any] = {}
        costs = domain.costs_from([self.number() for _ in vacancies])
        self._costs = [tuple(costs)] * 2
        if setting.rival and setting.rival.has_higher_cost:
            self._costs[1] = (costs[0] + abs(self.number()),)

    def number(self) -> Fraction:
        """Draw a number, which is often small so that ties occur."""
        reach = self._random.choice((2, 9, 1000))
        return Fraction(self._random.randint(-reach, reach), self._random.choice((1, 1, 2, 3)))

    def batch(self, length: int) -> Batch:
        return Batch(self._domain.score_from(self.number()) for _ in range(length))

    def counts(self) -> Counts:
        """Draw a state. Half of them have such small counts that they may serve as an action."""
        pick, d = self._random.choice, self._vacancies
        if pick((True, False)):
            return tuple(pick((0, most, self._random.randint(0, most))) for most in d)
        return tuple(min(most, pick((1, *(0 for _ in d)))) for most in d)

    def vacancies(self, side: int) -> Counts:
        extra = self.setting.rival.extra_vacancies if self.setting.rival and side else 0
        return tuple(d + extra for d in self._vacancies)

    def parameter(self, side: int, index: int) -> Fraction:
        return Fraction(list(self.models[side].values.values())[index])

    def costs(self, side: int) -> tuple[Fraction, ...]:
        return self._costs[side]

    def set_costs(self, by_side: list[tuple[Fraction, ...]]) -> None:
        self._costs = by_side

    def key(self, head: str, side: int, t: int, s: Batch, q: Counts) -> Hashable:
        return head, side, t, q, s if head != "EV" or self.setting.is_markov else None

    def V(self, side: int, t: int, s: Batch, q: Counts) -> Fraction:
        return self._number_at(self.key("V", side, t, s, q))

    def EV(self, side: int, t: int, s: Batch, q: Counts) -> Fraction:
        return self._number_at(self.key("EV", side, t, s, q))

    def offers(self, side: int, t: int, s: Batch, q: Counts) -> Counts:
        if (key := self.key("offers", side, t, s, q)) not in self.entries:
            offers: list[int] = []
            for d, filled in zip(self.vacancies(side), q, strict=True):
                room = max(min(d - filled, len(s) - sum(offers)), 0)
                offers.append(self._random.choice((0, room, self._random.randint(0, room))))
            self.entries[key] = tuple(offers)
        return tuple(self.entries[key])

    def outcomes(self, side: int, t: int, s: Batch) -> Outcomes:
        setting = self.setting
        key = "law", side if setting.change else 0, 0 if setting.is_stationary else t
        if key not in self.entries:
            n = self.candidates + side * extra_candidates(setting)
            other = self._random.randint(0, n) if setting.is_random else n
            self.entries[key] = (self.batch(n), Fraction(1, 3)), (self.batch(other), Fraction(2, 3))
        return tuple(self.entries[key])

    def _number_at(self, key: Hashable) -> Fraction:
        if key not in self.entries:
            self.entries[key] = self.number()
        return Fraction(self.entries[key])


class TablePeriod(Period):
    """A period that reads a table. It hands a claim the same types as the search does."""

    def __init__(self, table: ValueTable, side: int, t: int) -> None:
        super().__init__(table.models[side], table.vacancies(side), table.horizon - t)
        self._table, self._side, self._t = table, side, t

    @property
    def costs(self) -> Scores:
        return self._table.costs(self._side)

    def is_action(self, q: AnyState, m: AnyState, s: Scores) -> Condition:
        filled, offers = self._counts(q), self._counts(m)
        if filled is None or offers is None or self._counts(plus(filled, offers)) is None:
            return False
        n = len(s)
        return sum(offers) <= n and bool(self._model.allows(self.vacancies, filled, offers, n))

    @cached_property
    def _following(self) -> Period:
        return TablePeriod(self._table, self._side, self._t + 1)

    @cached_property
    def _second(self) -> Period | None:
        has_rival = self._table.setting.rival is not None and self._side == 0
        return TablePeriod(self._table, 1, self._t) if has_rival else None

    def _counts(self, q: AnyState) -> Counts | None:
        """Return q as whole counts, or None unless it is a state."""
        counts = as_counts(q)
        if len(counts) != len(self.vacancies) or any(x != int(x) for x in counts):
            return None
        return tuple(map(int, counts)) if self.is_state(counts) else None

    def _state(self, q: AnyState) -> Counts:
        if (counts := self._counts(q)) is None:
            raise ValueError(f"{q} is not between 0 and the vacancies {self.vacancies}")
        return counts

    def _batch(self, s: Scores) -> Scores:
        return s if isinstance(s, Batch) else Batch(Fraction(exact_number(x)) for x in s)

    def _value(self, q: Counts, s: Scores) -> Number:
        return self._table.V(self._side, self._t, s, q)

    def _objective(self, q: Counts, m: Counts, s: Scores) -> Number:
        return self._model.J(self.vacancies, q, m, s, lambda x: self._continuation(x, s))

    def _continuation(self, q: Counts, s: Scores) -> Number:
        return self._table.EV(self._side, self._t, s, q)

    def _offers(self, q: Counts, s: Scores) -> Scores:
        return tuple(map(Fraction, self._table.offers(self._side, self._t, s, q)))

    def _average(self, statement: Averaged) -> Obligation:
        table = self._table
        outcomes = None if table.setting.is_markov else table.outcomes(self._side, self._t, Batch())
        return weighted_average(statement, outcomes)
