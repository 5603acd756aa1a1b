"""The value of a *prophet*, who sees every batch to come, found by listing every future.

    V_t(q, s) = E max over m of (sum of the m largest scores of s, S^{t+1}, …, S^T) − u (d − q − m)

It is for the paper's model, with one class and independent periods.
"""

from fractions import Fraction
from functools import cache
from math import prod
from typing import NoReturn

from . import limits
from .errors import InputError
from .instance import Counts, Instance
from .laws import Batch, Outcomes


class ProphetSolution:
    def __init__(self, instance: Instance) -> None:
        limits.LITERAL_WORK.check(prophet_steps(instance))
        self.instance, self.futures, self.V = instance, cache(self._futures), cache(self._V)

    def _futures(self, t: int) -> Outcomes:
        """All the scores of periods t to T as one batch, for each way that they can fall."""
        if t > self.instance.periods:
            return ((Batch(), Fraction(1)),)
        return tuple(
            (Batch((*s, *later)), p * chance)
            for s, p in self.instance.outcomes(t)
            for later, chance in self.futures(t + 1)
        )

    def in_hindsight(self, q: Counts, scores: Batch) -> Fraction:
        """The most that these scores can earn from q on."""
        left, u = self.instance.vacancies[0] - q[0], self.instance.underage_cost[0]
        return max(scores.best[m] - u * (left - m) for m in range(min(left, len(scores)) + 1))

    def _V(self, t: int, q: Counts, s: Batch) -> Fraction:
        totals = (p * self.in_hindsight(q, Batch((*s, *later))) for later, p in self.futures(t + 1))
        return sum(totals, Fraction(0))

    def continuation(self, t: int, q: Counts, s: Batch) -> Fraction:
        return self.V(t, q, Batch())

    def J(self, *_: object) -> NoReturn:
        raise no_decision()

    offers = J


def no_decision() -> InputError:
    return InputError("the prophet chooses in hindsight, so it has no m or J; read its V or EV")


def prophet_steps(instance: Instance) -> int:
    """Count the scores in the list of every future."""
    futures = prod(instance.law(t).outcome_count for t in range(1, instance.periods + 1))
    return futures * instance.periods * max(instance.batch_sizes)
