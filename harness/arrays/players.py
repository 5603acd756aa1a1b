"""A policy or the prophet, on many instances at once."""

from functools import cached_property
from itertools import pairwise
from typing import NoReturn

import numpy as np

from ...model.instance import Counts
from ...model.literal_prophet import no_decision
from ...properties.domains.players import Policy, RivalPlayer
from ...properties.language.arithmetic import (
    Number,
    Scores,
    Symbolic,
    any_of,
    choose,
    indicator,
    key_of,
    maximum,
    sort,
)
from ...properties.language.period import Period
from .float_array import FloatArray
from .rational_array import RationalArray
from .recursion import ArrayOutcomes, ArrayPeriod, ByState, InstanceArray, OfABatch


class PlayedInstances(InstanceArray):
    """The instances of `optimal`, as the player plays them."""

    rival = None

    def __init__(self, optimal: InstanceArray, player: RivalPlayer) -> None:
        super().__init__(optimal.model, optimal.periods, optimal.vacancies, optimal.costs, ())
        self.optimal, self.player = optimal, player

    def outcomes(self, period: int, memory: int | None) -> ArrayOutcomes:
        if not isinstance(self.player, Policy):
            return self.optimal.outcomes(period, memory)
        played = self.period(period)
        return self.arrivals(period, lambda s: [played.m(q, s) for q in played.states])

    def arrivals(self, period: int, f: OfABatch) -> ArrayOutcomes:
        return self.optimal.arrivals(period, f)

    def on_the_chain(self, s: Scores) -> Scores:
        return s

    def expected(self, period: Period, outcomes: ArrayOutcomes) -> ByState:
        return self.optimal.expected(period, outcomes)

    def period(self, t: int) -> ArrayPeriod:
        if isinstance(self.player, Policy):
            return _PolicyPeriod(self, t, self.player)
        return _ProphetPeriod(self, t)


class _PolicyPeriod(ArrayPeriod):
    def __init__(self, instances: PlayedInstances, t: int, policy: Policy) -> None:
        super().__init__(instances, t)
        self._policy, self._optimal = policy, instances.optimal.period(t)

    def _offers(self, q: Counts, s: Scores) -> Scores:
        if q == self.vacancies:
            return (0,)
        return self._remember(("m", q), s, lambda: (self._allowed_offers(q, s),))

    def _allowed_offers(self, q: Counts, s: Scores) -> Number:
        offers = 0 + self._policy.offers(self._optimal, s, *q)
        is_allowed = any_of(offers == m for (m,) in self._actions(q, s))
        if isinstance(is_allowed, RationalArray) and not is_allowed.numerators.all():
            raise self._policy.fault("it makes offers that are not allowed", self._optimal, s, q[0])
        # Every comparison with this fails, so the instance is replayed, and shows its error.
        return choose(is_allowed, offers, _NO_NUMBER) if isinstance(offers, FloatArray) else offers

    def _value(self, q: Counts, s: Scores) -> Number:
        (offers,) = self._offers(q, s)
        if not isinstance(offers, Symbolic):
            return self._objective(q, (int(offers),), s)
        # Each term is 0 unless its action is taken. An offer that is no number spoils the sum.
        terms = (choose(offers == m[0], self._objective(q, m, s), 0) for m in self._actions(q, s))
        return self._remember(("V", q), s, lambda: sum(terms, 0 * offers))


_NO_NUMBER = FloatArray(np.array(np.nan))


class _ProphetPeriod(ArrayPeriod):
    """The prophet's values, from the chance that each rank of the later scores reaches each level.

    With r vacancies open, it pairs the i-th best in hand with the (r + 1 − i)-th best to come, and
    takes the larger of each pair. A vacancy that is left open counts as a score of −u to come.
    """

    def _value(self, q: Counts, s: Scores) -> Number:
        left = self.vacancies[0] - q[0]
        ranked = [*sort(s), *[-self.costs[0]] * left]
        pairs = (self._larger(ranked[i], rank=left - i) for i in range(left))
        return self._remember(("V", q), s, lambda: sum(pairs, 0 * self.costs[0]))

    def _continuation(self, q: Counts, s: Scores) -> Number:
        return self._value(q, ())

    def _objective(self, q: Counts, m: Counts, s: Scores) -> NoReturn:
        raise no_decision()

    def _offers(self, q: Counts, s: Scores) -> NoReturn:
        raise no_decision()

    def _larger(self, score: Number, rank: int) -> Number:
        """Return the expected larger of this score and the later score of that rank."""
        total = floor = maximum(score, -self.costs[0])
        above = [maximum(level, floor) for level in self._levels]
        for (high, low), tails in zip(pairwise([*above, floor]), self._tails, strict=True):
            total = total + (high - low) * tails[rank - 1]
        return total

    @cached_property
    def _later_laws(self) -> list[list[tuple[Scores, Number]]]:
        periods = range(self._t + 1, self._instances.periods + 1)
        return [[(sort(s), p) for s, p in self._instances.outcomes(t, None)] for t in periods]

    @cached_property
    def _levels(self) -> Scores:
        """Every score that can come, from the largest down."""
        scores = (x for law in self._later_laws for s, _ in law for x in s)
        return sort(list({key_of([x]): x for x in scores}.values()))

    @cached_property
    def _tails(self) -> list[list[Number]]:
        """For each level, the chances that at least 1, 2, …, d of the later scores reach it."""
        found = []
        for level in self._levels:
            at_least: list[Number] = [0] * self.vacancies[0]
            for law in self._later_laws:
                at_least = _with_a_period(at_least, law, level)
            found.append(at_least)
        return found


def _with_a_period(at_least: list[Number], law: ArrayOutcomes, level: Number) -> list[Number]:
    """Add one period's count of the scores that reach the level. Its batches are sorted."""
    ranks = range(min(len(law[0][0]), len(at_least)))
    own = [1, *(sum(p * indicator(s[i] >= level) for s, p in law) for i in ranks), 0]
    exactly = [more - fewer for more, fewer in pairwise(own)]
    return [
        sum(p * (at_least[j - count] if count <= j else 1) for count, p in enumerate(exactly))
        for j in range(len(at_least))
    ]
