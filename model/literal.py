"""Equations (1) and (A.1) of Li and Yu (2021), word for word. No theorem is used.

    V_t(q, s)     = max over feasible m of J_t(q, m, s)
    J_t(q, m, s)  = (sum of the m_1 + … + m_k largest scores) + E V_{t+1}(q + m, S^{t+1})
    V_{T+1}(q, s) = −Σ_i u_i (d_i − q_i)

Periods count from 1; q and m hold one count per class. The right-hand sides of J and V_{T+1}
are in `rules.Model`, where a changed model replaces them. Every verdict rests on these two files.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import comb, prod

from . import limits
from .instance import Answer, Counts, Instance, states
from .laws import Batch
from .rationals import as_fraction
from .rules import PAPER, Model


class LiteralSolution:
    def __init__(
        self, instance: Instance, model: Model = PAPER, advance: Callable[[], object] = lambda: None
    ) -> None:
        """Solve backward. `advance` is called once for each state of each period but the first."""
        model.check_classes(instance)
        limits.LITERAL_WORK.check(literal_steps(instance))
        self.instance, self.model = instance, model
        self.EV = cache(self._EV)
        self.choices = cache(self._choices)
        # Filling the table backward keeps the recursion shallow at any horizon.
        for t in range(instance.periods, 1, -1):
            for q in states(instance.vacancies):
                for memory in instance.memories(t - 1):
                    self.EV(t, q, memory)
                advance()

    def V(self, t: int, q: Counts, s: Batch) -> Fraction:
        return max(self.choices(t, q, s).values())

    def _choices(self, t: int, q: Counts, s: Batch) -> dict[Counts, Fraction]:
        """J for every feasible action."""
        allowed = self.rules(t).actions(self.instance.vacancies, q, len(s))
        return {m: self.J(t, q, m, s) for m in allowed}

    def J(self, t: int, q: Counts, m: Counts, s: Batch) -> Fraction:
        d, EV = self.instance.vacancies, lambda x: self.continuation(t, x, s)
        return as_fraction(self.rules(t).objective(d, q, m, s.best[sum(m)], EV, len(s), s.ranked))

    def rules(self, t: int) -> Model:
        return self.model.in_period(self.instance.periods - t)

    def _EV(self, t: int, q: Counts, memory: int | None) -> Fraction:
        """E V_t(q, S^t), given what the batch of period t − 1 tells about S^t."""
        instance = self.instance
        if t > instance.periods:
            return as_fraction(self.model.terminal(instance.vacancies, q, instance.underage_cost))
        return sum((p * self.V(t, q, s) for s, p in instance.outcomes(t, memory)), Fraction(0))

    def optimal(self, t: int, q: Counts, s: Batch) -> list[Counts]:
        """Every optimal action. The last is m̄."""
        best = self.V(t, q, s)
        return [m for m, value in self.choices(t, q, s).items() if value == best]

    def offers(self, t: int, q: Counts, s: Batch) -> Counts:
        return self.optimal(t, q, s)[-1]

    def continuation(self, t: int, q: Counts, s: Batch) -> Fraction:
        return self.EV(t + 1, q, self.instance.memory(t, s))

    @property
    def expected_value(self) -> Fraction:
        return self.EV(1, (0,) * len(self.instance.vacancies), None)

    def answer(self, period: object, filled: object, scores: object) -> Answer:
        t, q, s = self.instance.query(period, filled, scores)
        return Answer(self.V(t, q, s), self.offers(t, q, s), self.continuation(t, q, s))


def literal_steps(instance: Instance) -> int:
    """An upper bound on the terms that the recursion evaluates."""
    d, n = instance.vacancies, max(instance.batch_sizes)
    choices = min(prod(min(count, n) + 1 for count in d), comb(n + len(d), n))
    outcomes = max(law.outcome_count for law in instance.batch_distributions)
    sums = outcomes if instance.chain else 0
    return instance.periods * outcomes * (n + prod(count + 1 for count in d) * (choices + sums))
