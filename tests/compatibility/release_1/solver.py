"""A plain exact solver. Check it with: secretary regress --solver examples/solver.py:Solver"""

from fractions import Fraction
from functools import cache
from itertools import product

from batch_secretary import Answer, Instance

Counts = tuple[int, ...]
Scores = tuple[Fraction, ...]


class Solver:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.expected = cache(self._expected)

    def answer(self, period: int, filled: Counts, scores: Scores) -> Answer:
        # `memory` is the state of the Markov chain, or None if periods are independent.
        memory, ranked = self.instance.memory(period, scores), sorted(scores, reverse=True)
        room = [d - q for d, q in zip(self.instance.vacancies, filled, strict=True)]
        options = []
        for offers in product(*(range(min(left, len(scores)) + 1) for left in room)):
            if (hires := sum(offers)) <= len(scores):
                after = tuple(q + m for q, m in zip(filled, offers, strict=True))
                worth = sum(ranked[:hires]) + self.expected(period + 1, after, memory)
                options.append((worth, hires, offers))
        value, _, offers = max(options)
        return Answer(value, offers, self.expected(period + 1, filled, memory))

    def _expected(self, period: int, filled: Counts, memory: int | None) -> Fraction:
        instance = self.instance
        if period > instance.periods:
            gaps = zip(instance.underage_cost, instance.vacancies, filled, strict=True)
            return -sum(u * (d - q) for u, d, q in gaps)
        outcomes = instance.outcomes(period, memory)
        return sum(p * self.answer(period, filled, scores).value for scores, p in outcomes)
