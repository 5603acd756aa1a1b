"""The fast exact solver behind `solve` and `decide`, and the default solver under test."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import islice

from .. import limits
from ..instance import Answer, Counts, Instance, fill_order
from ..numerals import Numerals
from ..rationals import common_denominator
from .chain import Margins, MarginsByPeriod, solve_chain
from .order_statistics import OrderStatistics, order_statistics

Filled = int | Iterable[int]


def solve(instance: Instance, *, advance: Callable[[], object] = lambda: None) -> "Solution":
    """Solve exactly. `advance` is called once a period, for a progress bar."""
    return Solution(instance, advance)


class Solution:
    """The optimal values and policy of an instance. `solve` makes one.

    Hires fill classes in priority order (Theorem A.2), so the states that follow q lie on one
    chain, which is a problem with a single class. The chain through q = 0 is solved at once,
    and any other when a state on it is first asked for.
    """

    def __init__(self, instance: Instance, advance: Callable[[], object]) -> None:
        instance.check_cost_order()
        self.instance = instance
        scores = (value for source in instance.sources for value in source.values)
        self._scale = common_denominator([*scores, *instance.underage_cost])
        _check_work(instance, self._scale)
        self._statistics = lru_cache(maxsize=1)(self._order_statistics)
        self._side_chain = lru_cache(maxsize=32)(self._chain)
        self._main_chain = self._chain((0,) * len(instance.vacancies), advance)

    @property
    def expected_value(self) -> Fraction:
        """E V_1(0, S): the expected reward of the optimal policy."""
        return self._main_chain[0][None].value(sum(self.instance.vacancies))

    def thresholds(
        self, period: int, filled: Filled, scores: Numerals | None = None
    ) -> tuple[Fraction, ...]:
        """s̄_1 ≤ s̄_2 ≤ …, one for each offer that could be made.

        `scores`, the batch in hand, is needed only when it tells about the next (Markov scores).
        """
        t, q, s = self.instance.query(period, filled, () if scores is None else scores)
        margins, left = self.margins(t, q, self.instance.memory(t, s)), self._open(q)
        ranks = max(self.instance.batch_sizes) if scores is None else len(s)
        return tuple(margins.threshold(left - i) for i in range(min(ranks, left)))

    def answer(self, period: int, filled: Filled, scores: Numerals) -> Answer:
        """The value, the offers by class, and the continuation. A tie makes the offer."""
        t, q, s = self.instance.query(period, filled, scores)
        margins, left = self.margins(t, q, self.instance.memory(t, s)), self._open(q)
        hires = 0
        while hires < min(len(s), left) and s.ranked[hires] >= margins.threshold(left - hires):
            hires += 1
        classes = list(islice(fill_order(self.instance.vacancies, q), hires))
        offers = tuple(map(classes.count, range(len(q))))
        return Answer(s.best[hires] + margins.value(left - hires), offers, margins.value(left))

    def margins(self, period: int, filled: Counts, memory: int | None) -> Margins:
        """Internal: the unreduced thresholds of the chain through `filled`."""
        # A chain starts with no hire in its first open class, nor in any class above it.
        first_open = next(fill_order(self.instance.vacancies, filled), len(filled))
        start = tuple(0 if index <= first_open else q for index, q in enumerate(filled))
        return (self._side_chain(start) if any(start) else self._main_chain)[period][memory]

    def _open(self, filled: Counts) -> int:
        return sum(self.instance.vacancies) - sum(filled)

    def _chain(
        self, start: Counts, advance: Callable[[], object] = lambda: None
    ) -> MarginsByPeriod:
        instance = self.instance
        costs = [instance.underage_cost[index] for index in fill_order(instance.vacancies, start)]
        shared = len(instance.sources) == 1
        return solve_chain(
            instance,
            costs[::-1],
            self._scale,
            lambda t: self._statistics(1 if shared else t),
            advance,
        )

    def _order_statistics(self, period: int) -> OrderStatistics:
        return order_statistics(
            self.instance.law(period), sum(self.instance.vacancies), self._scale
        )


def _check_work(instance: Instance, scale: int) -> None:
    """Estimate from the length of the numbers, which grows by a law's denominator each period."""
    vacancies, size = sum(instance.vacancies), max(instance.batch_sizes)
    ranks = min(size, vacancies) + 1
    extremes = [v for source in instance.sources for v in source.values[:1] + source.values[-1:]]
    largest = max(map(abs, [*extremes, *instance.underage_cost]))
    base = scale.bit_length() + int(largest).bit_length()
    work = stored = growth = 0
    chains = 1
    if chain := instance.chain:
        chains = len(chain.vectors)
        for matrix in ((chain.initial,), *chain.transitions):
            growth = max(growth, common_denominator(p for row in matrix for p in row).bit_length())
        work += instance.periods * chains * ranks * min(ranks, len(chain.values)) * _OVERHEAD
    for source in instance.laws:
        bits, passes = source.tail_cost
        growth = max(growth, bits)
        entries = ranks * len(source.values)
        work += entries * passes * (_words(bits) * _words(bits + base) + 10 * _OVERHEAD)
        stored = max(stored, 2 * entries * (_words(bits + base) + 4))
    reach = vacancies - instance.vacancies[0] + instance.periods * size + 1
    entries = instance.periods * chains * (min(vacancies, reach) + 1)
    length = _words(base + growth * instance.periods // 2)
    work += entries * (ranks + chains) * (length * _words(growth) + _OVERHEAD)
    field = "periods, vacancies and scores together"
    limits.MEMORY.check((stored + entries * (length + 8)) * 8 // 1_000_000, field)
    limits.FAST_WORK.check(work, field)


_OVERHEAD = 100
"""What one operation costs in the interpreter, counted in word operations."""


def _words(bits: int) -> int:
    return bits // 64 + 1
