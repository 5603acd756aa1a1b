"""Arithmetic on long fractions, through GMP."""

import numbers
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate

from gmpy2 import mpq, mpz

from . import limits


def reduced(numerator: int, denominator: int) -> Fraction:
    """A `Fraction` of plain integers. GMP cancels long numbers far faster than Python does."""
    if denominator.bit_length() < 512:
        return Fraction(int(numerator), int(denominator))
    ratio = mpq(numerator, denominator)
    return Fraction(_LowestTerms(int(ratio.numerator), int(ratio.denominator)))  # type: ignore[call-overload,no-any-return]


@numbers.Rational.register
class _LowestTerms:
    """A ratio that is known to be reduced, which `Fraction` takes without a second gcd."""

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


def common_denominator(values: Iterable[Fraction]) -> int:
    common = mpz(1)
    for denominator in {value.denominator for value in values}:
        common *= mpq(common, denominator).denominator
        limits.DIGITS.check(common.bit_length() * 3 // 10)
    return int(common)


def scaled(values: Iterable[Fraction], denominator: int) -> list[int]:
    """The numerators over a common denominator."""
    return [value.numerator * (denominator // value.denominator) for value in values]


def suffix_sums(entries: Sequence[int]) -> list[int]:
    return list(accumulate(reversed(entries), initial=0))[::-1]


def as_fraction(number: Fraction | int) -> Fraction:
    return number if isinstance(number, Fraction) else Fraction(int(number))


def rounded_off(number: Fraction) -> list[int]:
    """List the whole numbers on either side of it that have one to four significant digits."""
    digits = len(str(mpz(abs(number) // 1)))
    units = (10 ** (digits - kept) for kept in range(1, min(digits, 5)))
    return [(number // unit + step) * unit for unit in units for step in (0, 1)]
