"""The prophet's expected value, exactly and in polynomial time.

Leaving a vacancy open is like hiring a stand-in whose score is −u. The prophet takes the d best of
the candidates and the stand-ins. If N(x) of those reach x, that total grows at the rate
min(d, N(x)) as x runs through the scores. N(x) is a sum of independent counts, one for each period.
"""

from bisect import bisect_left
from fractions import Fraction
from functools import cache
from itertools import pairwise

from gmpy2 import mpz

from ... import limits
from ...errors import InputError
from ...instance import Instance
from ...laws import Law
from ...rationals import reduced

_OPERATIONS_A_TERM = 100


def prophet_value(instance: Instance) -> Fraction:
    if instance.chain:
        raise InputError("the prophet needs periods that are independent", "markov")
    d, costs = sum(instance.vacancies), instance.underage_cost
    laws = [instance.law(t) for t in range(1, instance.periods + 1)]
    lowest = -max(costs)
    levels = sorted({x for x in (*instance.possible_scores, *(-u for u in costs)) if x >= lowest})
    _check_the_work(instance, len(levels))
    # Hashing a law reads all its scores, which must not be done again at each level.
    tails_of = cache(lambda law: law.rank_tails(min(d, max(law.sizes))))
    tails = list(map(tails_of, instance.laws)) * (instance.periods // len(instance.laws))
    total = d * lowest
    for below, level in pairwise(levels):
        stand_ins = sum(n for n, u in zip(instance.vacancies, costs, strict=True) if -u >= level)
        # Only the chances of counts below d are kept, since any more make no difference.
        chances, denominator = [mpz(0)] * stand_ins + [mpz(1)], mpz(1)
        for law, its_tails in zip(laws, tails, strict=True):
            own_denominator, own = _chances_of_counts(law, level, *its_tails)
            chances, denominator = _convolved(chances, own, d), denominator * own_denominator
        missing = sum((d - count) * chance for count, chance in enumerate(chances[:d]))
        total += (level - below) * (d - reduced(missing, denominator))
    return total


def _chances_of_counts(
    law: Law, level: Fraction, denominator: int, tails: list[list[int]]
) -> tuple[int, list[int]]:
    """Return the chances that 0, 1, … scores of a batch reach the level, over a denominator."""
    column = bisect_left(law.values, level)
    at_least = [denominator, *(row[column] for row in tails), 0]
    return denominator, [more - fewer for more, fewer in pairwise(at_least)]


def _convolved(first: list[int], second: list[int], length: int) -> list[int]:
    found = [0] * min(len(first) + len(second) - 1, length)
    for i, chance in enumerate(first):
        for j, other in enumerate(second[: max(length - i, 0)]):
            found[i + j] += chance * other
    return found


def _check_the_work(instance: Instance, levels: int) -> None:
    d, periods = sum(instance.vacancies), instance.periods
    words = max(law.tail_cost[0] for law in instance.laws) // 64 + 1
    terms = levels * periods * d * min(d, max(instance.batch_sizes) + 1)
    limits.FAST_WORK.check(terms * (_OPERATIONS_A_TERM + periods * words**2), "--prophet")
