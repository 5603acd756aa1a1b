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
        self._tails: list[list[list[Number]]] = []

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

    @cached_property
    def levels(self) -> Scores:
        """Every score that can come after the first period, from the largest down."""
        scores = (
            x for t in range(2, self.periods + 1) for s, _ in self.outcomes(t, None) for x in s
        )
        return sort(list({key_of([x]): x for x in scores}.values()))

    def tails(self, t: int) -> list[list[Number]]:
        """For each level, give the chances that at least 1, …, d scores after period t reach it."""
        if not self._tails:
            self._tails.append([[0] * self.vacancies[0] for _ in self.levels])
        while len(self._tails) <= self.periods - t:
            law = [
                (sort(s), p) for s, p in self.outcomes(self.periods + 1 - len(self._tails), None)
            ]
            pairs = zip(self._tails[-1], self.levels, strict=True)
            self._tails.append([_with_a_period(later, law, level) for later, level in pairs])
        return self._tails[self.periods - t]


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


_NO_NUMBER = FloatArray(np.array(np.nan), 0, is_stepwise=True)


class _ProphetPeriod(ArrayPeriod):
    """The prophet's values, from the chance that each rank of the later scores reaches each level.

    With r vacancies open, it pairs the i-th best in hand with the (r + 1 − i)-th best to come, and
    takes the larger of each pair. A vacancy that is left open counts as a score of −u to come.
    """

    def __init__(self, instances: PlayedInstances, t: int) -> None:
        super().__init__(instances, t)
        self._played = instances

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
        above = [maximum(level, floor) for level in self._played.levels]
        steps = pairwise([*above, floor])
        for (high, low), tails in zip(steps, self._played.tails(self._t), strict=True):
            total = total + (high - low) * tails[rank - 1]
        return total


def _with_a_period(at_least: list[Number], law: ArrayOutcomes, level: Number) -> list[Number]:
    """Add one period's count of the scores that reach the level. Its batches are sorted."""
    ranks = range(min(len(law[0][0]), len(at_least)))
    own = [1, *(sum(p * indicator(s[i] >= level) for s, p in law) for i in ranks), 0]
    exactly = [more - fewer for more, fewer in pairwise(own)]
    return [
        sum(p * (at_least[j - count] if count <= j else 1) for count, p in enumerate(exactly))
        for j in range(len(at_least))
    ]
