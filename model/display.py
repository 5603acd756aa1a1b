"""Exact numbers as text, at any length.

Python refuses to convert integers of over 4,300 digits to text, so GMP does it here.
"""

import math
from collections.abc import Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache

from gmpy2 import mpz


def exact(value: Fraction | int) -> str:
    """Write a number with all its digits, such as `14/3`."""
    numerator = str(mpz(value.numerator))
    return numerator if value.denominator == 1 else f"{numerator}/{mpz(value.denominator)}"


def texts(numbers: Iterable[Fraction]) -> list[str]:
    return [exact(number) for number in numbers]


def decimal(value: Fraction | int, digits: int = 10) -> str:
    """Write a number for display, rounded to significant digits."""
    return decimal_of(value.numerator, value.denominator, digits)


def decimal_of(numerator: int, denominator: int, digits: int) -> str:
    """Write a ratio as `decimal` does, without reducing it, since that is the slow part."""
    if not numerator:
        return "0"
    size = math.log10(abs(int(numerator))) - math.log10(int(denominator))
    shift = digits - 1 - math.floor(size)
    top, bottom = numerator * mpz(10) ** max(shift, 0), denominator * mpz(10) ** max(-shift, 0)
    mantissa = int((2 * top + bottom) // (2 * bottom))
    text = str(mantissa).rstrip("0")
    number = Decimal(f"{text}e{len(str(mantissa)) - len(text) - shift}")
    return f"{number:f}" if -7 < size < digits else f"{number:e}"


def shown(value: Fraction | int, longest: int = 40, digits: int = 20) -> str:
    """Write a number exactly if that is short enough, and else as a decimal marked as rounded."""
    text = exact(value)
    return text if len(text) <= longest else f"≈{decimal(value, digits)}"


def shown_list(values: Iterable[Fraction | int]) -> str:
    return "(" + ", ".join(map(shown, values)) + ")"


def shown_by_class(values: Sequence[Fraction | int]) -> str:
    """Write a number for each class. With one class, that is the number alone."""
    return shown(values[0]) if len(values) == 1 else shown_list(values)


def outward(value: Fraction, direction: int, digits: int = 17) -> str:
    """A decimal at or below the value if `direction` is −1, and at or above it if 1."""
    context = _context(digits, ROUND_CEILING if direction > 0 else ROUND_FLOOR)
    number = context.divide(Decimal(value.numerator), Decimal(value.denominator)).normalize(context)
    return f"{number:f}" if -7 < number.adjusted() < digits else f"{number:e}"


@cache
def _context(digits: int, rounding: str) -> Context:
    return Context(digits, rounding, MIN_EMIN, MAX_EMAX)


def magnitude(value: Fraction) -> int:
    """The power of ten of a positive number's first digit. Rounding may put it one out."""
    return math.floor(math.log10(value.numerator) - math.log10(value.denominator))
