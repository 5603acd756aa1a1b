"""Exact numbers: reading them as written, and writing them at any length.

Python refuses to convert integers of over 4,300 digits to or from text, so GMP does both here.
"""

import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from gmpy2 import mpq, mpz

from . import limits
from .errors import InputError, quoted, within

Numeral = Fraction | int | float | Decimal | str

_RATIO = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?\s*(%?)")
_PLAIN = re.compile(r"-?[0-9]+\.?[0-9]*")
_SHORT = 40
_from_integer: Callable[[int], Fraction] = lru_cache(maxsize=1024)(Fraction)


def rational(value: object) -> Fraction:
    """The number as written: `0.1` is 1/10, whether it comes as text or as a float."""
    if isinstance(value, str):
        return _parse(value)
    if type(value) is int:
        return _from_integer(value)
    if isinstance(value, Fraction):
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        return _parse(str(value))
    raise InputError(f"expected a number, found {kind_of(value)}")


def _parse(written: str) -> Fraction:
    # Nearly every cell of a score file takes this short cut.
    if len(written) < _SHORT and _PLAIN.fullmatch(written):
        head, _, tail = written.partition(".")
        return Fraction(int(head + tail), 10 ** len(tail))
    limits.DIGITS.check(len(written))
    text = written.strip().replace("−", "-")
    if ratio := _RATIO.fullmatch(text):
        if not mpz(ratio[2]):
            raise InputError(f"{quoted(text)} divides by zero")
        return reduced(mpz(ratio[1]), mpz(ratio[2]))
    match = _DECIMAL.fullmatch(text)
    if not match or not (match[2] or match[3]):
        if text.lower().lstrip("+-") in ("nan", "inf", "infinity"):
            raise InputError(f"{quoted(text)} is not a finite number")
        raise InputError(f"{quoted(text)} is not a number; write it like 3, -0.25, 1/3 or 25%")
    sign, whole, tail, exponent, percent = match.groups("")
    power = int(mpz(exponent)) if exponent else 0
    limits.EXPONENT.check(abs(power))
    power -= len(tail) + 2 * len(percent)
    digits = int(mpz(sign + whole + tail))
    return Fraction(digits * 10**power) if power >= 0 else reduced(digits, 10**-power)


def reduced(numerator: int, denominator: int) -> Fraction:
    """A `Fraction` of plain integers. GMP cancels long numbers far faster than Python does."""
    if denominator.bit_length() < 512:
        return Fraction(int(numerator), int(denominator))
    ratio = mpq(numerator, denominator)
    return Fraction(_LowestTerms(int(ratio.numerator), int(ratio.denominator)))  # type: ignore[call-overload,no-any-return]


@numbers.Rational.register
class _LowestTerms:
    """`Fraction` takes any `numbers.Rational` as it is, without a second gcd."""

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


def whole(value: object, least: int = 0) -> int:
    number = rational(value)
    if number.denominator != 1 or number < least:
        raise InputError(f"expected a whole number of at least {least}, found {shown(number)}")
    return number.numerator


def listed(value: object) -> list[object]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"expected a list, found {kind_of(value)}")
    return list(value)


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def rationals(values: object, field: str = "") -> tuple[Fraction, ...]:
    """A list of numbers. An error names its entry, counting from 1."""
    found: list[Fraction] = []
    with within(field):
        entries = listed(values)
        try:
            for entry in entries:
                found.append(rational(entry))
        except InputError as error:
            raise InputError(error.cause, f"[{len(found) + 1}]") from None
    return tuple(found)


def kind_of(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, numbers.Number):
        return "a single number"
    return "null" if value is None else f"a {type(value).__name__}"


def common_denominator(values: Iterable[Fraction]) -> int:
    common = mpz(1)
    for denominator in {value.denominator for value in values}:
        common *= mpq(common, denominator).denominator
        limits.DIGITS.check(common.bit_length() * 3 // 10)
    return int(common)


def scaled(values: Iterable[Fraction], denominator: int) -> list[int]:
    """The numerators over a common denominator."""
    return [value.numerator * (denominator // value.denominator) for value in values]


def exact(value: Fraction | int) -> str:
    """All the digits, such as `14/3`."""
    numerator = str(mpz(value.numerator))
    return numerator if value.denominator == 1 else f"{numerator}/{mpz(value.denominator)}"


def decimal(value: Fraction | int, digits: int = 10) -> str:
    """Rounded to significant digits, for display. Unlike a float, it cannot overflow."""
    return decimal_of(value.numerator, value.denominator, digits)


def decimal_of(numerator: int, denominator: int, digits: int) -> str:
    """The same for a ratio that is not reduced, since reducing is the slow part."""
    if not numerator:
        return "0"
    size = math.log10(abs(int(numerator))) - math.log10(int(denominator))
    shift = digits - 1 - math.floor(size)
    top, bottom = numerator * mpz(10) ** max(shift, 0), denominator * mpz(10) ** max(-shift, 0)
    mantissa = int((2 * top + bottom) // (2 * bottom))
    text = str(mantissa).rstrip("0")
    number = Decimal(f"{text}e{len(str(mantissa)) - len(text) - shift}")
    return f"{number:f}" if -7 < size < digits else f"{number:e}"


def shown(value: Fraction | int) -> str:
    """Exact when that fits on a line; otherwise a decimal marked as rounded."""
    text = exact(value)
    return text if len(text) <= _SHORT else f"≈{decimal(value, 20)}"


def shown_list(values: Iterable[Fraction | int]) -> str:
    return "(" + ", ".join(map(shown, values)) + ")"
