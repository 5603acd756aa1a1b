"""Backward induction in floats, on laws below and above the true ones."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import groupby

import numpy as np

from ...instance import Instance
from ...laws import Markov
from ...laws.arrays import floats
from ...laws.float_tails import UNIT_ROUNDOFF
from ...laws.sizes import Poisson, size_chances
from ..thresholds import ThresholdTable
from .bounded_margins import BoundedMargins, Ending
from .float_costs import ranks_of
from .float_steps import SAFETY, UNDERFLOW, FloatMargins, Gains, markov_step

_COST_IN_UNITS = 2**900
"""The largest cost allowed, so that a sum of a million of them is still a float."""
_PeriodMargins = dict[int | None, tuple[FloatMargins, FloatMargins, float]]
"""One period's lower run, upper run and slack, for each memory."""


class FloatRuns:
    def __init__(self, instance: Instance, cells: int) -> None:
        self._instance, self.cells = instance, cells
        score = max(map(abs, instance.extremes), default=Fraction(0))
        size = max(score, max(instance.underage_cost) / _COST_IN_UNITS) or Fraction(1)
        # In this unit no number is near the ends of the floats' range.
        self._unit = Fraction(2) ** (size.numerator.bit_length() - size.denominator.bit_length())
        # No score lies this low, even between the outer cuts of a continuous law.
        self._floor = -4 * float(score / self._unit)
        self._last_gains: tuple[int, Gains, Gains, float] | None = None

    def table(
        self, costs: list[Fraction], advance: Callable[[], object]
    ) -> ThresholdTable[BoundedMargins]:
        instance, terminal = self._instance, self._terminal(costs)
        is_unbounded = any(isinstance(law.candidates, Poisson) for law in instance.any_laws)
        most = math.inf if is_unbounded else max(instance.batch_sizes)
        table: ThresholdTable[BoundedMargins] = [
            {None: BoundedMargins(terminal, terminal, 0, self._unit, Ending(costs, 0))}
        ]
        periods = (
            self._markov(instance.chain, terminal, len(costs))
            if instance.chain
            else self._independent(terminal, len(costs))
        )
        for count, period in enumerate(periods, 1):
            ending = Ending(costs, count * most)
            table.append(
                {key: BoundedMargins(*runs, self._unit, ending) for key, runs in period.items()}
            )
            advance()
        return table[::-1]

    def _terminal(self, costs: list[Fraction]) -> FloatMargins:
        ends = [(-float(cost / self._unit), len(list(run))) for cost, run in groupby(costs)]
        theta = np.array(
            [x for x, count in ends[:-1] for _ in range(count)] + [x for x, _ in ends[-1:]]
        )
        rounding = SAFETY * UNIT_ROUNDOFF
        error = rounding * min(float(np.abs(theta).max(initial=0)), -self._floor) + UNDERFLOW
        return FloatMargins(theta, error, self._floor, rounding)

    def _independent(self, terminal: FloatMargins, vacancies: int) -> Iterator[_PeriodMargins]:
        low, high, slack = terminal, terminal, 0.0
        for period in range(self._instance.periods, 0, -1):
            smaller, larger, lost = self._gains(min(period, len(self._instance.any_laws)) - 1)
            is_one_run = smaller is larger and low is high
            low = smaller.step(low, vacancies)
            high = low if is_one_run else larger.step(high, vacancies)
            slack += SAFETY * lost
            del smaller, larger
            yield {None: (low, high, slack)}

    def _gains(self, index: int) -> tuple[Gains, Gains, float]:
        """Return the gains of one law. Only the last are kept, since they may take much memory."""
        if not self._last_gains or self._last_gains[0] != index:
            self._last_gains, law = None, self._instance.any_laws[index]
            lower, upper, slack = law.enclosure(ranks_of(self._instance), self._unit, self.cells)
            sizes = size_chances(law.candidates)
            smaller = Gains(lower, sizes)
            self._last_gains = (
                index,
                smaller,
                smaller if upper is lower else Gains(upper, sizes),
                slack,
            )
        return self._last_gains[1:]

    def _markov(
        self, markov: Markov, terminal: FloatMargins, vacancies: int
    ) -> Iterator[_PeriodMargins]:
        instance, later = self._instance, dict[int | None, FloatMargins]({None: terminal})
        vectors = [floats(x / self._unit for x in s) for s in markov.vectors]
        for period in range(instance.periods, 0, -1):
            given = [later[instance.memory(period, s)] for s in markov.vectors]
            rows = np.array([floats(row) for row in markov.rows(period)])
            earlier = markov_step(given, vectors, rows, vacancies)
            later = dict(zip(instance.memories(period - 1), earlier, strict=True))
            yield {memory: (run, run, 0.0) for memory, run in later.items()}
