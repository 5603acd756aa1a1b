"""A population's instances, in the form that the recursion on arrays takes."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement, product
from math import factorial, prod

import numpy as np

from ....model.laws.arrivals import FEW_ORDERS
from ....model.rules import Model
from ....properties.domains.builder import Draft
from ....properties.language.arithmetic import UNDEFINED, CannotEncode, Number, Scores, key_of, sort
from ....properties.language.period import Period
from ...arrays.float_array import FloatArray, as_floats
from ...arrays.recursion import ArrayOutcomes, ByState, InstanceArray, OfABatch


class FloatInstances(InstanceArray):
    rival: InstanceArray | None = None

    def __init__(self, model: Model, periods: int, draft: Draft) -> None:
        super().__init__(model, periods, draft.vacancies, draft.costs, draft.chain)
        self._laws, self._lengths = draft.laws, draft.iid_lengths
        self._outcomes: dict[tuple[int, int | None], ArrayOutcomes] = {}
        self._stacked: dict[int, Scores] = {}

    def outcomes(self, period: int, memory: int | None) -> ArrayOutcomes:
        # The first matrix of a chain leads to period 2.
        law, row = (period - 1 - bool(self.chain)) % len(self._laws), memory or 0
        if (law, row) not in self._outcomes:
            drafted = _normalised(self._laws[law][row])
            of_each_length = [x for n in self._lengths for x in _up_to_order(n, drafted)]
            self._outcomes[law, row] = _normalised(of_each_length) or drafted
        return self._outcomes[law, row]

    def arrivals(self, period: int, f: OfABatch) -> ArrayOutcomes:
        (of_one,) = self._laws[law := (period - 1) % len(self._laws)]
        orders, listed = sum(len(of_one) ** n for n in self._lengths), self.outcomes(period, None)
        if orders > max(FEW_ORDERS, len(listed)):
            # This batch has one score of its own, which reversing takes to the other end.
            s, _ = listed[-2]
            if any(np.any(as_floats(x != y)) for x, y in zip(f(s), f(s[::-1]), strict=True)):
                raise CannotEncode("it reads the order of arrival, and there are too many orders")
        if not 0 < orders <= FEW_ORDERS:
            return listed
        if (law, None) not in self._outcomes:
            each = (x for n in self._lengths for x in _in_each_order(n, _normalised(of_one)))
            self._outcomes[law, None] = _normalised(list(each))
        return self._outcomes[law, None]

    def expected(self, period: Period, outcomes: ArrayOutcomes) -> ByState:
        """Take all the outcomes at once where that is possible, each as one row of an array."""
        if self.chain or len({len(s) for s, _ in outcomes}) > 1:
            return super().expected(period, outcomes)
        if id(outcomes) not in self._stacked:
            rows = np.array([[as_floats(x) for x in (p, *s)] for s, p in outcomes])
            self._stacked[id(outcomes)] = tuple(map(FloatArray.of, rows.swapaxes(0, 1)))
        chances, *s = self._stacked[id(outcomes)]
        terms = ((q, chances * period.V(q, s)) for q in period.states)
        return {q: FloatArray(x.values.sum(axis=0), x.magnitude) for q, x in terms}

    def on_the_chain(self, s: Scores) -> Scores:
        if key_of(s) in self.memories:
            return s
        for vector in (vector for vector in self.chain if len(vector) == len(s)):
            if all(np.all((x == y).values) for x, y in zip(vector, s, strict=True)):
                return vector
        return UNDEFINED


def _normalised(outcomes: ArrayOutcomes) -> ArrayOutcomes:
    total = sum(weight for _, weight in outcomes)
    return [(s, weight / total) for s, weight in outcomes]


def _up_to_order(n: int, of_one: ArrayOutcomes) -> ArrayOutcomes:
    """List the batches of n independent scores as `IID` does: each once, and rising."""
    outcomes = []
    for picks in combinations_with_replacement(range(len(of_one)), n):
        orders = factorial(n) // prod(map(factorial, Counter(picks).values()))
        scores = sort([of_one[i][0][0] for i in picks])[::-1]
        outcomes.append((scores, prod((of_one[i][1] for i in picks), start=Fraction(orders))))
    return outcomes


def _in_each_order(n: int, of_one: ArrayOutcomes) -> Iterator[tuple[Scores, Number]]:
    """List the batches of n independent scores as they can arrive."""
    for picks in product(of_one, repeat=n):
        yield tuple(x for (x,), _ in picks), prod((p for _, p in picks), start=Fraction(1))
