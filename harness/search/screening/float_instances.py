"""A population's instances, in the form that the recursion on arrays takes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....model.instance import Counts
from ....model.rules import Model
from ....properties.language.arithmetic import (
    UNDEFINED,
    Scores,
    key_of,
)
from ....properties.language.period import Period
from ...arrays.float_array import FloatArray, as_floats
from ...arrays.recursion import ArrayOutcomes, ByState, InstanceArray


class Draft(NamedTuple):
    """An instance in any arithmetic."""

    model: Model
    vacancies: Counts
    costs: Scores
    laws: list[list[ArrayOutcomes]]
    """For each law, and then for each memory, the batches with their weights."""
    arrivals: Callable[[int], ArrayOutcomes] | None = None
    """If the laws leave out orders of arrival, this lists them for the law at an index."""


class FloatInstances(InstanceArray):
    rival: InstanceArray | None = None

    def __init__(self, periods: int, draft: Draft, chain: list[Scores]) -> None:
        super().__init__(draft.model, periods, draft.vacancies, draft.costs, chain)
        self._laws, self._arrivals = draft.laws, draft.arrivals
        self._outcomes: dict[tuple[int, int | None], ArrayOutcomes] = {}
        self._stacked: dict[int, Scores] = {}

    def outcomes(self, period: int, memory: int | None) -> ArrayOutcomes:
        # The first matrix of a chain leads to period 2.
        law, row = (period - 1 - bool(self.chain)) % len(self._laws), memory or 0
        if (law, row) not in self._outcomes:
            self._outcomes[law, row] = _normalised(self._laws[law][row])
        return self._outcomes[law, row]

    def arrivals(self, period: int) -> ArrayOutcomes:
        if self._arrivals is None:
            return super().arrivals(period)
        if (law := (period - 1) % len(self._laws), None) not in self._outcomes:
            self._outcomes[law, None] = _normalised(self._arrivals(law))
        return self._outcomes[law, None]

    def expected(self, period: Period, outcomes: ArrayOutcomes) -> ByState:
        """Take all the outcomes at once where that is possible, each as one row of an array."""
        if self.chain or len({len(s) for s, _ in outcomes}) > 1:
            return super().expected(period, outcomes)
        if id(outcomes) not in self._stacked:
            rows = np.array([[as_floats(x) for x in (p, *s)] for s, p in outcomes])
            self._stacked[id(outcomes)] = tuple(map(FloatArray, rows.swapaxes(0, 1)))
        chances, *s = self._stacked[id(outcomes)]
        return {q: FloatArray((chances * period.V(q, s)).values.sum(axis=0)) for q in period.states}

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
