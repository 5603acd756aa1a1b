"""The value of following a policy: the recursion of `literal.py`, with its offers for the maximum.

V_t(q, s)    = J_t(q, m, s), where m is what the policy offers at t, q and s
J_t(q, m, s) = (sum of the m largest scores) + E V_{t+1}(q + m, S^{t+1})
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from .instance import Counts, Instance
from .laws import Batch
from .literal import LiteralSolution
from .rules import Model

Decide = Callable[[int, Counts, Batch], Counts]
"""A policy, as a function from t, q and s to an allowed action."""


class PolicySolution(LiteralSolution):
    def __init__(self, instance: Instance, model: Model, decide: Decide) -> None:
        self._decide = cache(decide)
        super().__init__(instance, model)

    def offers(self, t: int, q: Counts, s: Batch) -> Counts:
        """Ask the policy, unless every vacancy is filled."""
        return (0,) * len(q) if q == self.instance.vacancies else self._decide(t, q, s)

    def V(self, t: int, q: Counts, s: Batch) -> Fraction:
        return self.J(t, q, self.offers(t, q, s), s)
