"""The value of following a policy: the recursion of `literal.py`, with its offers for the maximum.

V_t(q, s)    = J_t(q, m, s), where m is what the policy offers at t, q and s
J_t(q, m, s) = (sum of the m largest scores) + E V_{t+1}(q + m, S^{t+1})
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from .instance import Counts, Instance
from .laws import Batch
from .laws.arrivals import FEW_ORDERS, arrivals_for
from .literal import LiteralSolution
from .rules import Model

Decide = Callable[[int, Counts, Batch], Counts]
"""A policy, as a function from t, q and s to an allowed action."""


class PolicySolution(LiteralSolution):
    def __init__(
        self, instance: Instance, model: Model, decide: Decide, most_orders: int = FEW_ORDERS
    ) -> None:
        self._decide, self._most_orders = decide, most_orders
        self.decisions: dict[tuple[int, Counts, Batch], Counts] = {}
        """What the policy has answered, in the order in which it was asked."""
        super().__init__(instance, model)

    def offers(self, t: int, q: Counts, s: Batch) -> Counts:
        """Ask the policy, unless every vacancy is filled."""
        if q == self.instance.vacancies:
            return (0,) * len(q)
        if (t, q, s) not in self.decisions:
            self.decisions[t, q, s] = self._decide(t, q, s)
        return self.decisions[t, q, s]

    def V(self, t: int, q: Counts, s: Batch) -> Fraction:
        return self.J(t, q, self.offers(t, q, s), s)

    def _EV(self, t: int, q: Counts, memory: int | None) -> Fraction:
        if t > self.instance.periods or self.instance.chain:
            return super()._EV(t, q, memory)
        batches = arrivals_for(partial(self.offers, t, q), self.instance.law(t), self._most_orders)
        return sum((p * self.V(t, q, s) for s, p in batches), Fraction(0))
