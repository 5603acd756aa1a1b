"""The value of a *prophet*, who sees every batch to come, found by listing the futures.

    V_t(q, s) = E max over m of (sum of the m largest scores of s, S^{t+1}, …, S^T) − u (d − q − m)

No more than d scores are ever taken, so a *future* is the d best of the scores to come. This is for
the paper's model, with one class and independent periods.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from math import comb
from typing import NoReturn

from . import limits
from .errors import InputError
from .instance import Counts, Instance
from .laws import Batch, Outcomes


class ProphetSolution:
    def __init__(self, instance: Instance) -> None:
        limits.LITERAL_WORK.check(prophet_steps(instance))
        self.instance, self.V = instance, cache(self._V)
        self._futures: list[Outcomes] = [((Batch(), Fraction(1)),)]

    def futures(self, t: int) -> Outcomes:
        """List each future of periods t to T, with its probability. Equal ones are merged."""
        periods, (d,) = self.instance.periods, self.instance.vacancies
        while len(self._futures) <= periods + 1 - t:
            merged: dict[Batch, Fraction] = defaultdict(Fraction)
            for s, p in self.instance.outcomes(periods + 1 - len(self._futures)):
                for later, chance in self._futures[-1]:
                    merged[Batch(Batch((*s, *later)).ranked[:d])] += p * chance
            self._futures.append(tuple(merged.items()))
        return self._futures[periods + 1 - t]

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
    outcomes = max(law.outcome_count for law in instance.laws)
    sizes = instance.periods, max(instance.batch_sizes), sum(instance.vacancies)
    return steps_to_list(*sizes, outcomes, len(set(instance.possible_scores)))


def steps_to_list(periods: int, n: int, d: int, outcomes: int, scores: int) -> int:
    """Bound the work of listing the futures, from the most outcomes of a law and all the scores."""
    kept = min(d, n * periods)
    ways: int = outcomes ** min(periods - 1, 64)
    return (
        periods * outcomes * min(ways, comb(scores + kept - 1, kept) if scores else 1) * (n + kept)
    )
