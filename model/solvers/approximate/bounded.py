"""A number that is known to lie between two bounds, and how much of it may be printed."""

from fractions import Fraction
from typing import Any, Self

from ...display import decimal, magnitude, outward

_DIGITS_SPARED = 2
"""A number that has lost more than these of the digits asked for is printed as an interval."""


class Bounded(Fraction):
    """The midpoint of two bounds, `lower` and `upper`, between which the true number lies."""

    lower: Fraction
    upper: Fraction

    @staticmethod
    def between(lower: Fraction, upper: Fraction) -> "Bounded":
        middle = Bounded((lower + upper) / 2)
        middle.lower, middle.upper = lower, upper
        return middle

    def __reduce__(self) -> tuple[Any, ...]:
        return Bounded.between, (self.lower, self.upper)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        return f"<between {outward(self.lower, -1)} and {outward(self.upper, 1)}>"

    def printed(self, digits: int) -> str:
        """Round as the true number would be, if the bounds settle that, or give the interval."""
        for count in range(digits, digits - _DIGITS_SPARED - 1, -1):
            if (text := decimal(self.lower, count)) == decimal(self.upper, count):
                return text
        return self.interval

    @property
    def interval(self) -> str:
        digits = self._digits_to_the_width + 1 if self.lower < self.upper else 17
        return f"[{outward(self.lower, -1, digits)},{outward(self.upper, 1, digits)}]"

    def estimate(self, digits: int) -> str:
        """Write it for a field that must hold one number. At most its last digit is in doubt."""
        if self.lower == self.upper:
            return decimal(self, digits)
        if self.lower <= 0 <= self.upper:
            return "0"
        count = self._digits_to_the_width
        if 1 < count <= digits + 1:
            shorter = decimal(self, count - 1)
            if self.lower <= Fraction(shorter) <= self.upper:
                return shorter
        return decimal(self, min(digits, count))

    @property
    def _digits_to_the_width(self) -> int:
        largest = self.upper if self > 0 else -self.lower
        return max(magnitude(largest) - magnitude(self.upper - self.lower), 0) + 1
