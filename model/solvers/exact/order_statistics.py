"""The law of each order statistic S_[i] of a batch, in integers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from operator import mul, sub

from gmpy2 import mpz

from ...laws import Law
from ...rationals import scaled, suffix_sums


@dataclass(frozen=True)
class OrderStatistics:
    """The tail chances of each rank, as a table.

    Row i speaks of S_[i+1], and column k of the event that it exists and is ≥ `values[k]`.

    `chance` is the event's probability and `mean` is E[S_[i+1]; the event], both times
    `denominator`. A last column of zeros stands for "above every value". So where `values[k]` is
    the least value above θ, E[(S_[i+1] − θ)^+] = (mean − θ · chance) / denominator.
    """

    values: list[int]
    denominator: int
    chance: list[list[int]]
    mean: list[list[int]]

    @cached_property
    def exactly(self) -> Callable[[int], list[int]]:
        """A function from a column to the chance that exactly 0, 1, 2, … ranks reach its value."""
        denominator, chance = self.denominator, self.chance

        @cache
        def of_column(k: int) -> list[int]:
            tails = [denominator, *(row[k] for row in chance), 0]
            # Each multiplies many long numbers, so convert it to GMP's type once.
            return list(map(mpz, map(sub, tails, tails[1:])))

        return of_column


def order_statistics(law: Law, ranks: int, scale: int) -> OrderStatistics:
    """The best `ranks` order statistics, with scores multiplied by `scale` to make them whole."""
    values = scaled(law.values, scale)
    ranks = min(ranks, max(law.sizes))
    denominator, chance = law.rank_tails(ranks)
    mean = [suffix_sums(list(map(mul, values, map(int.__sub__, row, row[1:])))) for row in chance]
    return OrderStatistics(values, denominator, chance, mean)
