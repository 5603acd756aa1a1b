"""`Parameter`: a number of a model that is known only to lie in a range."""

import keyword
import math
import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from .display import exact
from .errors import InputError, quoted, within
from .numerals import Numeral, is_list, kind_of, listed, rational
from .whole import Whole

_SIGNS = re.compile(r"(<=|>=|≤|≥|<|>)")
_TAKEN = ("d", "q", "m", "best", "EV", "u", "n")
"""The usual arguments of a rule."""
_FORM = 'write it like "0 < beta <= 1" or "0 <= cost"'
_NEAR = Fraction(1, 1000)
"""How far inside an open end its value lies, as a share of the range."""


class End(NamedTuple):
    value: Fraction
    is_open: bool


class Parameter:
    """A number of a changed model that lies in a range, which has one end or both.

    A claim is checked over the whole range. `solve`, `decide` and `regress` take the `default`.

    >>> print(Parameter("0 < beta <= 1", default=Fraction(1, 2)))
    0 < beta ≤ 1
    """

    def __init__(self, range: str, default: Numeral | None = None, *, whole: bool = False) -> None:
        if not isinstance(range, str):
            raise InputError(f"expected its range, found {kind_of(range)}; {_FORM}", "Parameter")
        with within(f"Parameter({quoted(range)})"):
            if whole not in (True, False):
                raise InputError(f"expected True or False, found {whole!r}", "whole")
            self.is_whole = bool(whole)
            self.name, self.low, self.high = _parsed(range)
            if self.is_whole:
                self.low, self.high = _closed(self.low, 1), _closed(self.high, -1)
            if self.low and self.high and not all(self.bounds(self._middle)):
                raise InputError("no number lies in this range")
            with within("default"):
                self.default = None if default is None else self.checked(default)

    def __repr__(self) -> str:
        return f"Parameter({str(self)!r})"

    def __str__(self) -> str:
        low = f"{exact(self.low.value)} {'<' if self.low.is_open else '≤'} " if self.low else ""
        high = f" {'<' if self.high.is_open else '≤'} {exact(self.high.value)}" if self.high else ""
        return f"{low}{self.name}{high}" + (", whole" if self.is_whole else "")

    def bounds(self, x: Any) -> Iterator[Any]:
        """The conditions that put x in the range, for any kind of number."""
        if self.low:
            yield x > self.low.value if self.low.is_open else x >= self.low.value
        if self.high:
            yield x < self.high.value if self.high.is_open else x <= self.high.value

    def admits(self, x: Fraction) -> bool:
        return all(self.bounds(x)) and (x.denominator == 1 or not self.is_whole)

    def checked(self, given: object) -> Fraction:
        value = rational(given)
        if not self.admits(value):
            raise InputError(f"{exact(value)} is outside the range {self}")
        return value

    def as_argument(self, value: Fraction) -> Fraction | int:
        return Whole(value) if self.is_whole else value

    @property
    def landmarks(self) -> list[Fraction]:
        """A usual value, and then each end: or just inside it if it is open, or far out if none."""
        low, high = self._span
        return list(dict.fromkeys([self._usual, self._inside(low, 1), self._inside(high, -1)]))

    def drawn(self, between: Callable[[int, int], int]) -> Fraction:
        """Draw a landmark half the time, and else a simple fraction of the range, or rarely any."""
        landmarks, (low, high) = self.landmarks, self._span
        if (pick := between(0, 2 * len(landmarks) - 1)) < len(landmarks):
            return landmarks[pick]
        parts = (4, 10, 1000)[between(0, 2)]
        value = low.value + (high.value - low.value) * Fraction(between(1, parts - 1), parts)
        return Fraction(round(value)) if self.is_whole else value

    @property
    def _span(self) -> tuple[End, End]:
        """The two ends of the range, with a stand-in for one that is missing."""
        if self.low and self.high:
            return self.low, self.high
        known = self.low or self.high
        assert known
        reach = 4 + (0 if self.default is None else 2 * abs(self.default - known.value))
        low = self.low or End(known.value - reach, is_open=False)
        return low, self.high or End(known.value + reach, is_open=False)

    @property
    def _middle(self) -> Fraction:
        low, high = self._span
        return (low.value + high.value) / 2

    @property
    def _usual(self) -> Fraction:
        if self.default is not None:
            return self.default
        return Fraction(math.floor(self._middle)) if self.is_whole else self._middle

    def _inside(self, end: End, direction: int) -> Fraction:
        low, high = self._span
        inset = _NEAR * (high.value - low.value) if end.is_open else 0
        return end.value + direction * inset


def by_name(given: Parameter | Iterable[Parameter]) -> dict[str, Parameter]:
    found: dict[str, Parameter] = {}
    for each in listed(given) if is_list(given) else [given]:
        if not isinstance(each, Parameter):
            raise InputError('expected a list such as [Parameter("0 < beta <= 1")]', "parameters")
        if each.name in found:
            raise InputError(f"two have the name {each.name}", "parameters")
        found[each.name] = each
    return found


def _parsed(text: str) -> tuple[str, End | None, End | None]:
    pieces = [piece.strip() for piece in _SIGNS.split(text)]
    sides, signs = pieces[::2], pieces[1::2]
    rises = {sign in ("<", "<=", "≤") for sign in signs}
    names = [index for index, side in enumerate(sides) if side.isidentifier()]
    if len(rises) != 1 or len(names) != 1 or len(sides) > 3 or (len(sides) == 3 and names != [1]):
        raise InputError(f"expected one name, with a number on one side or on both; {_FORM}")
    (index,) = names
    if sides[index] in _TAKEN or keyword.iskeyword(sides[index]):
        raise InputError(f"the name {sides[index]} is taken; choose another")
    before, after = (
        End(rational(sides[other]), signs[min(index, other)] in "<>")
        if 0 <= other < len(sides)
        else None
        for other in (index - 1, index + 1)
    )
    return (sides[index], before, after) if True in rises else (sides[index], after, before)


def _closed(end: End | None, direction: int) -> End | None:
    """Move one end of a range inward to the nearest whole number that the range admits."""
    if end is None:
        return None
    outer = math.floor(direction * end.value)
    is_inside = outer == direction * end.value and not end.is_open
    return End(Fraction(direction * (outer if is_inside else outer + 1)), is_open=False)
