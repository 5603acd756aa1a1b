"""The law of each order statistic S_[i] of a batch, in integers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate
from math import comb
from operator import mul, sub

from gmpy2 import mpz

from ..laws import IID, Joint, Law
from ..rationals import common_denominator, scaled


@dataclass(frozen=True)
class OrderStatistics:
    """Row i speaks of S_[i+1], and column k of the event that it exists and is ≥ `values[k]`.

    `chance` is the event's probability and `mean` is E[S_[i+1]; the event], both times
    `denominator`. A last column of zeros stands for "above every value". So where
    `values[k]` is the least value above θ,  E[(S_[i+1] − θ)^+] = (mean − θ · chance) / denominator.
    """

    values: list[int]
    denominator: int
    chance: list[list[int]]
    mean: list[list[int]]

    @cached_property
    def exactly(self) -> Callable[[int], list[int]]:
        """For a column: the chance that exactly 0, 1, 2, … of the ranks reach its value."""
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
    denominator = law_denominator(law)
    tails = _iid_tails if isinstance(law, IID) else _joint_tails
    chance = tails(law, ranks, denominator)  # type: ignore[arg-type]
    mean = [_suffix_sums(list(map(mul, values, map(int.__sub__, row, row[1:])))) for row in chance]
    return OrderStatistics(values, denominator, chance, mean)


def law_denominator(law: Law) -> int:
    """A common denominator for the probabilities of all batches."""
    base = common_denominator(law.probabilities)
    if isinstance(law, Joint):
        return base
    return common_denominator(p for _, p in law.candidates) * int(mpz(base) ** max(law.sizes))


def _joint_tails(law: Joint, ranks: int, denominator: int) -> list[list[int]]:
    column = {value: k for k, value in enumerate(law.values)}
    mass = [[0] * len(column) for _ in range(ranks)]
    for vector, weight in zip(law.vectors, scaled(law.probabilities, denominator), strict=True):
        for row, score in zip(mass, vector.ranked, strict=False):
            row[column[score]] += weight
    return [_suffix_sums(row) for row in mass]


def _iid_tails(law: IID, ranks: int, denominator: int) -> list[list[int]]:
    """S_[i] ≥ v exactly when at least i of the scores are: a binomial tail."""
    base = common_denominator(law.probabilities)
    above = _suffix_sums(scaled(law.probabilities, base))
    tails = [[0] * len(above) for _ in range(ranks)]
    for size, probability in law.candidates:
        weight = probability.numerator * (denominator // base**size // probability.denominator)
        remaining = [base**size] * len(above)
        for row, exactly in zip(tails, _binomial_terms(size, above, base), strict=False):
            remaining = list(map(int.__sub__, remaining, exactly))
            row[:] = [total + weight * tail for total, tail in zip(row, remaining, strict=True)]
    return tails


def _binomial_terms(size: int, hits: Sequence[int], base: int) -> Iterator[list[int]]:
    """For j = 0, 1, …: the weight of exactly j successes, at each chance `hit / base`."""
    for j in range(size):
        ways = comb(size, j)
        yield [ways * hit**j * (base - hit) ** (size - j) for hit in hits]


def _suffix_sums(entries: Sequence[int]) -> list[int]:
    return list(accumulate(reversed(entries), initial=0))[::-1]
