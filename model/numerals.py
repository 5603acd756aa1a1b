"""Reading the numbers and lists that a user gives, exactly as written."""

import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from gmpy2 import mpz

from . import limits
from .display import shown
from .errors import InputError, quoted, within
from .rationals import reduced

Numeral = Fraction | int | float | Decimal | str
_RATIO = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?\s*(%?)")
_PLAIN = re.compile(r"-?[0-9]+\.?[0-9]*")
Numerals = Iterable[Numeral]
_SHORT = 40
_from_integer: Callable[[int], Fraction] = lru_cache(maxsize=1024)(Fraction)


def rational(value: object) -> Fraction:
    """The number as written: `0.1` is 1/10, whether it comes as text or as a float."""
    if isinstance(value, str):
        return _parse(value)
    if type(value) is int:
        return _from_integer(value)
    # `Fraction(np.int64(199), 2)` keeps its NumPy numerator, which would overflow later.
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        return _parse(str(value))
    if getattr(value, "shape", None) == () and type(value).__name__ == "ndarray":
        return rational(value[()])  # type: ignore[index]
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


def whole(value: object, least: int = 0) -> int:
    number = rational(value)
    if number.denominator != 1 or number < least:
        raise InputError(f"expected a whole number of at least {least}, found {shown(number)}")
    return number.numerator


def positive(value: object) -> Fraction:
    if (number := rational(value)) <= 0:
        raise InputError(f"must be positive, not {shown(number)}")
    return number


def listed(value: Any) -> list[object]:
    if not is_list(value):
        raise InputError(f"expected a list, found {kind_of(value)}")
    # A loop over a pandas table would give the names of its columns, not its rows.
    return list(value.itertuples(index=False) if hasattr(value, "itertuples") else value)


def is_list(value: object) -> bool:
    is_scalar = isinstance(value, str | bytes | Mapping) or getattr(value, "shape", None) == ()
    return isinstance(value, Iterable) and not is_scalar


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


class Exact:
    """The base of whatever stands for exact numbers in an engine of its own."""


def exact_number(value: Any) -> Any:
    """The number in Python's own exact types, which cannot overflow. A float is refused."""
    kind = type(value)
    if kind is Fraction:
        return value if type(value.numerator) is type(value.denominator) is int else rational(value)
    if kind is int or isinstance(value, (Exact, int)):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        return rational(value)
    if kind.__module__ == "numpy" and kind.__name__ == "bool":
        return bool(value)
    raise TypeError(f"{value!r} is not an exact number; write Fraction(1, 2) for 0.5")
