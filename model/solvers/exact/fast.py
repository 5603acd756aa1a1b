"""The fast exact solver behind `solve` and `decide`, and the default solver under test."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from ... import limits
from ...errors import InputError
from ...instance import Instance
from ...rationals import common_denominator
from ..thresholds import ThresholdSolution, ThresholdTable
from .order_statistics import OrderStatistics, order_statistics
from .steps import Margins, solve_path


def solve(instance: Instance, *, advance: Callable[[], object] = lambda: None) -> "Solution":
    """Solve an instance exactly. `advance` is called once a period, for a progress bar."""
    return Solution(instance, advance)


class Solution(ThresholdSolution[Margins]):
    """The exact optimal values and policy of an instance. `solve` makes one.

    >>> solve(Instance(2, 1, IID(1, [0, 4]))).thresholds(period=1, filled=0)
    (Fraction(2, 1),)
    """

    def __init__(self, instance: Instance, advance: Callable[[], object]) -> None:
        self._scale = checked_scale(instance, advice="; try --approx")
        self._statistics = lru_cache(maxsize=1)(self._order_statistics)
        super().__init__(instance, advance)

    def _solve(
        self, costs: list[Fraction], advance: Callable[[], object]
    ) -> ThresholdTable[Margins]:
        shared = len(self.instance.batch_distributions) == 1
        return solve_path(
            self.instance,
            costs,
            self._scale,
            lambda t: self._statistics(1 if shared else t),
            advance,
        )

    def _order_statistics(self, period: int) -> OrderStatistics:
        return order_statistics(
            self.instance.law(period), sum(self.instance.vacancies), self._scale
        )


def checked_scale(instance: Instance, advice: str) -> int:
    """Check the limits, and return the factor that makes every score and cost whole."""
    scale = _scale(instance)
    megabytes, work = _estimate(instance, scale)
    try:
        limits.MEMORY.check(megabytes)
        limits.FAST_WORK.check(work)
    except InputError as error:
        raise InputError(error.cause + advice, "periods, vacancies and scores together") from None
    return scale


def will_be_slow(instance: Instance) -> bool:
    """Tell whether solving will take more than a few seconds, though within the limits."""
    megabytes, work = _estimate(instance, _scale(instance))
    return _SLOW < work <= limits.FAST_WORK.most and megabytes <= limits.MEMORY.most


def _scale(instance: Instance) -> int:
    return common_denominator(
        [*(law.unit for law in instance.batch_distributions), *instance.underage_cost]
    )


def _estimate(instance: Instance, scale: int) -> tuple[int, int]:
    """Megabytes and word operations, from the length of the numbers, which grows by a law's
    denominator each period.
    """
    vacancies, size = sum(instance.vacancies), max(instance.batch_sizes)
    ranks = min(size, vacancies) + 1
    largest = max(map(abs, [*instance.extremes, *instance.underage_cost]))
    base = scale.bit_length() + int(largest).bit_length()
    work = stored = growth = 0
    memories = 1
    if chain := instance.chain:
        memories = len(chain.vectors)
        for matrix in ((chain.initial,), *chain.transitions):
            growth = max(growth, common_denominator(p for row in matrix for p in row).bit_length())
        work += instance.periods * memories * ranks * min(ranks, len(chain.values)) * _OVERHEAD
    for source in instance.laws:
        bits, passes = source.tail_cost
        growth = max(growth, bits)
        entries = ranks * source.value_count
        work += entries * passes * (_words(bits) * _words(bits + base) + 10 * _OVERHEAD)
        stored = max(stored, 2 * entries * (_words(bits + base) + 4))
    reach = vacancies - instance.vacancies[0] + instance.periods * size + 1
    entries = instance.periods * memories * (min(vacancies, reach) + 1)
    length = _words(base + growth * instance.periods // 2)
    work += entries * (ranks + memories) * (length * _words(growth) + _OVERHEAD)
    return (stored + entries * (length + 8)) * 8 // 1_000_000, work


_SLOW = 3_000_000_000
_OVERHEAD = 100
"""What one operation costs in the interpreter, counted in word operations."""


def _words(bits: int) -> int:
    return bits // 64 + 1
