"""The numbers between two ends, as an assumption gives them."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...model.display import exact
from ...model.errors import InputError
from ...model.numerals import Numeral
from ..language.arithmetic import Condition, Number, Symbolic, all_of, choose, minimum

Ends = Numeral | tuple[Numeral | None, Numeral | None] | None
"""A range as a user writes it: one number, or a pair in which None is an open end."""
Between = Callable[[int, int], int]
"""A function that draws a whole number from its first argument to its second."""
_FURTHER = 8
"""How far past its least a drawn size may jump, in a range that has no most."""


@dataclass(frozen=True)
class Range:
    least: Number = None
    most: Number = None
    excludes_least: bool = False

    @staticmethod
    def of(given: object, read: Callable[[Any], Fraction | int]) -> "Range":
        """Take a user's number or pair. `read` refuses an end that is not of the right kind."""
        ends = given if isinstance(given, tuple | list) else (given, given)
        if len(ends) != 2:
            raise InputError(f"expected a number or (least, most), found {len(ends)} entries")
        least, most = (None if end is None else _plain(read(end)) for end in ends)
        return Range(least) & Range(most=most)

    @property
    def as_given(self) -> Ends:
        """The plainest way to write it as a field of a domain."""
        return self.least if self.least == self.most else (self.least, self.most)

    @property
    def only(self) -> Number:
        """Its one number, or None if it has more."""
        return self.least if self.least == self.most else None

    def __bool__(self) -> bool:
        return self.least is not None or self.most is not None

    def __and__(self, other: "Range") -> "Range":
        """Return the numbers that lie in both, or refuse if there are none."""
        lows = [(x.least, x.excludes_least) for x in (self, other) if x.least is not None]
        least, is_excluded = max(lows) if lows else (self.least, False)
        most = min((x.most for x in (self, other) if x.most is not None), default=None)
        if most is not None and most not in Range(least, None, is_excluded):
            start = "above" if is_excluded else "at least"
            raise InputError(f"no number is {start} {exact(least)} and at most {exact(most)}")
        return Range(least, most, is_excluded)

    def conditions(self, x: Number) -> list[Condition]:
        """List the conditions that put x in the range, in any arithmetic."""
        found = [] if self.most is None else [x <= self.most]
        if self.least is None:
            return found
        return [x > self.least if self.excludes_least else x >= self.least, *found]

    def __contains__(self, x: Number) -> bool:
        return all(self.conditions(x))

    def words(self, name: str) -> str:
        if self.only is not None:
            return f"{name} = {exact(self.only)}"
        low, high = "><" if self.excludes_least else "≥≤"
        if self.most is None:
            return f"{name} {low} {exact(self.least)}"
        start = "" if self.least is None else f"{exact(self.least)} {high} "
        return f"{start}{name} ≤ {exact(self.most)}"

    def number_from(self, drawn: Number) -> Number:
        """Keep a drawn number that is in the range, and fold any other into it, in any arithmetic.

        Whole numbers fall on both ends, and on three points between.
        """
        least, most = self.least, self.most
        if least is None:
            folded = most - abs(drawn)
        elif most is None:
            folded = least + abs(drawn)
        else:
            folded = least + Fraction(most - least, 4) * minimum(drawn % 5, 4)
        if self.excludes_least:
            folded = choose(folded > least, folded, least + 1 if most is None else most)
        inside = choose(all_of(self.conditions(drawn)), drawn, folded)
        return inside.as_drawn() if isinstance(inside, Symbolic) else Fraction(inside)

    def size_from(self, drawn: int, draw: Between | None = None) -> int:
        """Return the nearest size in the range. With `draw`, now and then go to any, or the most.

        That takes a search past its usual sizes, to wherever the range ends.
        """
        least = 0 if self.least is None else self.least
        most = max(least + _FURTHER, drawn) if self.most is None else self.most
        odds = 5 if drawn in self else 2
        if draw and least < most and (self.most or drawn < least) and draw(0, odds) == odds:
            drawn = draw(least, 2 * most - least)
        return int(min(max(drawn, least), most))


POSITIVE = Range(0, excludes_least=True)


def _plain(number: Fraction | int) -> Fraction | int:
    return number.numerator if number.denominator == 1 else number
