"""Answers at floating-point speed, between bounds that are sure to contain the true ones.

No verdict on the paper uses this. docs/approximation.md gives the error argument.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, groupby
from math import ceil
from typing import TYPE_CHECKING, Any

from .. import limits
from ..display import decimal, outward
from ..instance import Answer, Instance
from ..laws.chances import floats
from ..laws.continuous import Continuous
from ..numerals import Numerals
from .chains import Chain, ChainSolution, Filled

if TYPE_CHECKING:
    from .float_steps import FloatMargins

_FIRST_CELLS, _MOST_CELLS = 300, 120_000
_WIDTH, _CORRELATED_WIDTH = Fraction(4, 10**9), Fraction(3, 10**5)
"""The relative widths that continuous laws are refined toward."""
_MOST_ENTRIES = 12_000_000
"""Ranks times cells, over all the laws of an instance."""


class Bounded(Fraction):
    """The midpoint of two bounds, `lower` and `upper`, between which the true number lies."""

    lower: Fraction
    upper: Fraction

    @staticmethod
    def between(lower: Fraction, upper: Fraction) -> "Bounded":
        middle = Bounded((lower + upper) / 2)
        middle.lower, middle.upper = lower, upper
        return middle

    def __reduce__(self) -> tuple[Any, ...]:
        return Bounded.between, (self.lower, self.upper)

    def __repr__(self) -> str:
        return f"<between {outward(self.lower, -1)} and {outward(self.upper, 1)}>"


class ApproximateAnswer(Answer):
    too_close: tuple[int, ...] = ()
    """The ranks, from 1, whose scores lie between the bounds of their thresholds."""


class BoundedMargins:
    """One period's thresholds, from a run on smaller laws and one on larger. `unit` scales both."""

    characters = 48

    def __init__(
        self, low: "FloatMargins", high: "FloatMargins", slack: float, unit: Fraction
    ) -> None:
        self._low, self._high, self._slack, self._unit = low, high, Fraction(slack), unit

    def value(self, vacancies: int) -> Bounded:
        lower, upper = (
            self._sum(0, vacancies) - vacancies * Fraction(self._low.error),
            self._sum(1, vacancies) + vacancies * Fraction(self._high.error),
        )
        slack = self._slack if vacancies else 0
        return Bounded.between((lower - slack) * self._unit, (upper + slack) * self._unit)

    def threshold(self, vacancies: int) -> Bounded:
        if self._low is self._high:
            theta, error = (
                Fraction(self._low.theta[min(vacancies, len(self._low.theta)) - 1]),
                Fraction(self._low.error),
            )
            return Bounded.between((theta - error) * self._unit, (theta + error) * self._unit)
        # The convex order bounds values, not their differences.
        more, fewer = self.value(vacancies), self.value(vacancies - 1)
        return Bounded.between(more.lower - fewer.upper, more.upper - fewer.lower)

    def rounded(self, vacancies: int, digits: int) -> str:
        middle = self.threshold(vacancies)
        return "0" if middle.lower <= 0 <= middle.upper else decimal(middle, digits)

    def floats(self, count: int) -> list[float]:
        found: list[float] = (
            (self._low.first(count) + self._high.first(count)) * float(self._unit / 2)
        ).tolist()
        return found

    def _sum(self, side: int, count: int) -> Fraction:
        """Exact, so that summing adds no error."""
        sums, scale = self._prefixes[side]
        last = len(sums) - 1
        extra = (count - last) * (sums[-1] - sums[-2]) if count > last else 0
        return Fraction(sums[min(count, last)] + extra, scale)

    @cached_property
    def _prefixes(self) -> list[tuple[list[int], int]]:
        found = []
        for estimate in (self._low,) if self._low is self._high else (self._low, self._high):
            ratios = list(map(float.as_integer_ratio, estimate.theta.tolist()))
            scale = max((bottom for _, bottom in ratios), default=1)
            found.append(
                (
                    list(
                        accumulate((top * (scale // bottom) for top, bottom in ratios), initial=0)
                    ),
                    scale,
                )
            )
        return found * (2 // len(found))


def approximate(
    instance: Instance, *, advance: Callable[[], object] = lambda: None
) -> "Approximation":
    """Solve in floats. `advance` is called once a period, for a progress bar."""
    return Approximation(instance, advance)


class Approximation(ChainSolution[BoundedMargins]):
    """The expected value lies between `lower` and `upper`. So does each number in `thresholds`
    and `answer`, between its own.
    """

    def __init__(self, instance: Instance, advance: Callable[[], object]) -> None:
        extremes = [x for source in instance.sources for x in source.extremes]
        largest = max(map(abs, [*extremes, *instance.underage_cost])) or Fraction(1)
        # In this unit no number is near the ends of the floats' range.
        self._unit = Fraction(2) ** (
            largest.numerator.bit_length() - largest.denominator.bit_length()
        )
        self._ranks = min(max(instance.batch_sizes), sum(instance.vacancies))
        self._cells, self._is_refined = _FIRST_CELLS, False
        self._gains = lru_cache(maxsize=2)(self._gains_of)
        _check_work(instance, self._ranks)
        super().__init__(instance, advance)

    @property
    def lower(self) -> Fraction:
        return self._main_chain[0][None].value(sum(self.instance.vacancies)).lower

    @property
    def upper(self) -> Fraction:
        return self._main_chain[0][None].value(sum(self.instance.vacancies)).upper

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

    def _solve(self, costs: list[Fraction], advance: Callable[[], object]) -> Chain[BoundedMargins]:
        continuous = [law for law in self.instance.laws if isinstance(law, Continuous)]
        if continuous and not self._is_refined:
            self._refine(costs, continuous)
        return self._chain(costs, advance)

    def _refine(self, costs: list[Fraction], laws: list[Continuous]) -> None:
        """The width falls with the square of the cells: a coarse run tells how many to take."""
        value = self._chain(costs, lambda: None)[0][None].value(len(costs))
        spread = min(law.extremes[-1] - law.extremes[0] for law in laws) / 1000
        wanted = (_CORRELATED_WIDTH if any(law.correlation for law in laws) else _WIDTH) * max(
            abs(value), min(spread, self._unit)
        )
        cells = _FIRST_CELLS * math.sqrt((value.upper - value.lower) / wanted)
        most = min(_MOST_CELLS, _MOST_ENTRIES // max(self._ranks, 1)) // ceil(len(laws) / 4)
        self._cells, self._is_refined = max(min(ceil(cells), most), _FIRST_CELLS), True
        self._gains.cache_clear()

    def _gains_of(self, index: int) -> tuple[Any, Any, float]:
        from .float_steps import Gains

        lower, upper, slack = self.instance.laws[index].enclosure(
            self._ranks, self._unit, self._cells
        )
        gains = Gains(lower)
        return gains, gains if upper is lower else Gains(upper), slack

    def _chain(self, costs: list[Fraction], advance: Callable[[], object]) -> Chain[BoundedMargins]:
        import numpy as np

        from ..laws.float_tails import UNIT_ROUNDOFF
        from .float_steps import FloatMargins, markov_step

        instance, unit, vacancies = self.instance, self._unit, len(costs)
        ends = [(-float(cost / unit), len(list(run))) for cost, run in groupby(costs)]
        theta = np.array(
            [x for x, count in ends[:-1] for _ in range(count)] + [x for x, _ in ends[-1:]]
        )
        low = high = FloatMargins(
            theta, UNIT_ROUNDOFF * float(np.abs(theta).max(initial=0)) + 1e-300
        )
        slack = 0.0
        later: dict[int | None, FloatMargins] = {None: low}
        chain: Chain[BoundedMargins] = [{None: BoundedMargins(low, high, slack, unit)}]
        for period in range(instance.periods, 0, -1):
            if markov := instance.chain:
                vectors = [floats(x / unit for x in s) for s in markov.vectors]
                given = [later[instance.memory(period, s)] for s in markov.vectors]
                rows = np.array([floats(row) for row in markov.rows(period)])
                later = dict(
                    zip(
                        instance.memories(period - 1),
                        markov_step(given, vectors, rows, vacancies),
                        strict=True,
                    )
                )
                chain.append({memory: BoundedMargins(x, x, 0, unit) for memory, x in later.items()})
            else:
                smaller, larger, lost = self._gains(min(period, len(instance.laws)) - 1)
                is_one_run = smaller is larger and low is high
                low = smaller.step(low, vacancies)
                high, slack = (
                    low if is_one_run else larger.step(high, vacancies),
                    slack + 1.01 * lost,
                )
                chain.append({None: BoundedMargins(low, high, slack, unit)})
            advance()
        return chain[::-1]


def _check_work(instance: Instance, ranks: int) -> None:
    chains = len(instance.chain.vectors) if instance.chain else 1
    reach = sum(instance.vacancies[1:]) + instance.periods * ranks + 1
    entries = instance.periods * chains * min(sum(instance.vacancies), reach)
    field = "periods, vacancies and scores together"
    limits.FLOAT_MEMORY.check(entries * 8 // 10**6, field)
    limits.FLOAT_WORK.check(entries * (ranks + chains), field)
