"""Answers at floating-point speed, between bounds that are sure to contain the true ones.

No verdict on the paper uses this. docs/explanations/bounds.md gives the error argument.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from ... import limits
from ...errors import within
from ...instance import Answer, Instance
from ...laws.arrays import usual_floats
from ...laws.continuous import Continuous
from ...numerals import Numeral, Numerals, positive
from ..thresholds import Filled, ThresholdSolution, ThresholdTable
from .bounded import Bounded
from .float_costs import float_estimate

if TYPE_CHECKING:
    from .bounded_margins import BoundedMargins

Advance = Callable[[], object]

_FIRST_CELLS, _MOST_CELLS, _MOST_CELLS_FOR_A_WIDTH = 300, 120_000, 1_000_000
_WIDTH, _CORRELATED_WIDTH = Fraction(4, 10**9), Fraction(3, 10**5)
"""The relative widths of the value that continuous laws are refined toward."""
_UNASKED_TERMS, _UNASKED_MEGABYTES = 3_000_000_000, 800
"""What refining may add, unless a width was asked for."""


class ApproximateAnswer(Answer):
    too_close: tuple[int, ...] = ()
    """The ranks, from 1, whose scores lie between the bounds of their thresholds."""


def approximate(
    instance: Instance, *, advance: Advance = lambda: None, width: Numeral | None = None
) -> "Approximation":
    """Solve an instance in floats, between bounds that are sure to contain the true value.

    `advance` is called once a period, for a progress bar.

    `width` is the most that the bounds on a threshold should differ by. A continuous law is cut
    finely enough for that, as far as the limits allow; the result's `widest` says how it went.

    >>> bounds = approximate(Instance(periods=3, vacancies=1, scores=IID(1, range(1, 7))))
    >>> bounds.lower <= Fraction(14, 3) <= bounds.upper
    True
    """
    solution = Approximation(instance, advance, width)
    solution.refine(lambda: None)
    return solution


class Approximation(ThresholdSolution["BoundedMargins"]):
    """The expected value lies between `lower` and `upper`. So does each number in `thresholds`
    and `answer`, between its own.
    """

    @usual_floats()
    def __init__(self, instance: Instance, advance: Advance, width: Numeral | None = None) -> None:
        from .float_runs import FloatRuns

        with within("width"):
            self._width = None if width is None else positive(width)
        megabytes, terms = float_estimate(instance, _FIRST_CELLS)
        limits.FLOAT_MEMORY.check(megabytes, "periods, vacancies and scores together")
        limits.FLOAT_WORK.check(terms, "periods, vacancies and scores together")
        self._runs = FloatRuns(instance, _FIRST_CELLS)
        super().__init__(instance, advance)

    @property
    def lower(self) -> Fraction:
        return self._main_table[0][None].value(sum(self.instance.vacancies)).lower

    @property
    def upper(self) -> Fraction:
        return self._main_table[0][None].value(sum(self.instance.vacancies)).upper

    @property
    def widest(self) -> Fraction:
        """The greatest width of the bounds on a threshold that play from q = 0 can meet."""
        return max(each.widest for period in self._main_table[1:] for each in period.values())

    def answer(self, period: int, filled: Filled, scores: Numerals) -> ApproximateAnswer:
        t, q, s = self.instance.query(period, filled, scores)
        margins, left = self.margins(t, q, self.instance.memory(t, s)), self._open(q)
        options = [(s.best[m], margins.value(left - m)) for m in range(min(len(s), left) + 1)]
        value = Bounded.between(
            max(x + EV.lower for x, EV in options), max(x + EV.upper for x, EV in options)
        )
        found = ApproximateAnswer(value, super().answer(t, q, s).offers, margins.value(left))
        bars = ((rank, margins.threshold(left - rank + 1)) for rank in range(1, len(options)))
        found.too_close = tuple(
            rank for rank, bar in bars if bar.lower <= s.ranked[rank - 1] < bar.upper
        )
        return found

    @usual_floats()
    def _solve(self, costs: list[Fraction], advance: Advance) -> "ThresholdTable[BoundedMargins]":
        return self._runs.table(costs, advance)

    @usual_floats()
    def refine(self, advance: Advance) -> None:
        """Solve again on finer cells, if the bounds are too wide. This is not public.

        A width falls with the square of the cells, so one run tells how many to take.
        """
        from .float_runs import FloatRuns

        for _ in range(3 if self._width else 1):
            if (cells := self._cells_wanted()) <= self._runs.cells:
                return
            # The coarse run makes room first.
            self._main_table, self._runs = [], FloatRuns(self.instance, cells)
            self._main_table = self._solve(
                self._costs((0,) * len(self.instance.vacancies)), advance
            )

    def _cells_wanted(self) -> int:
        laws = [law.distribution for law in self.instance.any_laws if isinstance(law, Continuous)]
        if not laws:
            return 0
        value = self._main_table[0][None].value(sum(self.instance.vacancies))
        relative = _CORRELATED_WIDTH if any(law.is_correlated for law in laws) else _WIDTH
        scale = max(abs(value), min(law.spread for law in laws) / 1000)
        excess = (value.upper - value.lower) / (relative * scale)
        wanted = self._within(excess, _MOST_CELLS, is_asked=False)
        if self._width and (widest := self.widest) > self._width:
            # Aiming a little beyond the width spares a further run.
            excess = widest / self._width * Fraction(5, 4)
            wanted = max(wanted, self._within(excess, _MOST_CELLS_FOR_A_WIDTH, is_asked=True))
        return wanted

    def _within(self, excess: Fraction, most: int, *, is_asked: bool) -> int:
        """Count the cells of the grid that would make the bounds `excess` times as narrow.

        The count is cut to what the limits on memory and work allow.
        """
        estimate = partial(float_estimate, self.instance)
        megabytes, terms = limits.FLOAT_MEMORY.most, limits.FLOAT_WORK.most
        if not is_asked:
            least_megabytes, least_terms = estimate(1)
            megabytes = min(megabytes, least_megabytes + _UNASKED_MEGABYTES)
            terms = min(terms, least_terms + _UNASKED_TERMS)

        def is_too_dear(cells: int) -> bool:
            needed = estimate(cells)
            return needed.megabytes > megabytes or needed.terms > terms

        wanted = min(math.ceil(self._runs.cells * math.sqrt(min(excess, Fraction(10**12)))), most)
        return bisect_left(range(1, wanted + 1), True, key=is_too_dear)
