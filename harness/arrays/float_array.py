"""Many numbers at once, in floats. They may point to a counterexample, and decide nothing."""

import operator
from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.numerals import exact_number
from ...model.whole import Operator
from ...properties.language.arithmetic import UNDEFINED, Number
from .number_array import NumberArray

TOLERANCE = 2.0**-40
"""Two floats are taken as equal if they differ by no more than this share of their magnitude."""
_COMPARISONS: dict[Operator, Operator] = {
    operator.le: lambda gap, slack: gap <= slack,
    operator.lt: lambda gap, slack: gap < -slack,
    operator.ge: lambda gap, slack: gap >= -slack,
    operator.gt: lambda gap, slack: gap > slack,
    operator.eq: lambda gap, slack: abs(gap) <= slack,
}
_ON_ARRAYS: dict[Operator, Operator] = {max: np.maximum, min: np.minimum}
_ON_MAGNITUDES: dict[Operator, Operator] = {
    operator.mul: operator.mul,
    operator.truediv: lambda a, b: a / (b or 1),
}


def _quickly(operation: Operator, on_magnitudes: Operator, usual: Operator) -> Operator:
    """Make the method for +, − or *. They are most of the work, so they skip the usual dispatch."""

    def method(self: "FloatArray", other: Number) -> Number:
        if self.is_stepwise:
            return usual(self, other)
        values: Any
        if type(other) is FloatArray:
            values, magnitude = other.values, other.magnitude
        elif type(other) is Fraction:
            magnitude = abs(values := other.numerator / other.denominator)
        else:
            return usual(self, other)
        return FloatArray(operation(self.values, values), on_magnitudes(self.magnitude, magnitude))

    return method


class FloatArray(NumberArray):
    """An array of floats. A condition is an array of booleans.

    Its `magnitude` is that of the numbers from which it was computed, and so sets the size of its
    rounding errors in any unit. It `is_stepwise` if it was rounded, or picked among constants: then
    it does not move with a small change of an instance.

    It uses only operations that IEEE 754 rounds in one way, so every processor gives the same bits.
    """

    def __init__(self, values: NDArray[Any], magnitude: float, is_stepwise: bool = False) -> None:
        self.values, self.magnitude, self.is_stepwise = values, magnitude, is_stepwise

    @staticmethod
    def of(values: NDArray[Any]) -> "FloatArray":
        """Take numbers that were drawn, and not computed."""
        return FloatArray(values, float(max(values.max(initial=0), -values.min(initial=0))))

    def apply(self, operation: Operator, left: Any, right: Any) -> "FloatArray":
        if operation is operator.and_ or operation is operator.or_:
            return _condition(operation(left.values, right.values))
        (a, a_size, a_steps), (b, b_size, b_steps) = _parts(left), _parts(right)
        if operation in _COMPARISONS:
            return _condition(_COMPARISONS[operation](a - b, TOLERANCE * max(a_size, b_size)))
        magnitude = _ON_MAGNITUDES.get(operation, max)(a_size, b_size)
        return FloatArray(
            _ON_ARRAYS.get(operation, operation)(a, b), magnitude, a_steps and b_steps
        )

    __add__ = __radd__ = _quickly(operator.add, max, NumberArray.__add__)
    __sub__ = _quickly(operator.sub, max, NumberArray.__sub__)
    __mul__ = __rmul__ = _quickly(operator.mul, operator.mul, NumberArray.__mul__)

    def __truediv__(self, other: Number) -> Number:
        if other is UNDEFINED:
            return UNDEFINED
        return self.apply(operator.truediv, self, exact_number(other))

    def __rtruediv__(self, other: Number) -> Number:
        return self.apply(operator.truediv, exact_number(other), self)

    def select(self, if_true: Number, if_false: Number) -> "FloatArray":
        (a, a_size, a_steps), (b, b_size, b_steps) = _parts(if_true), _parts(if_false)
        return FloatArray(np.where(self.values, a, b), max(a_size, b_size), a_steps and b_steps)

    @property
    def is_condition(self) -> bool:
        return self.values.dtype.kind == "b"

    def negated(self) -> "FloatArray":
        return _condition(np.logical_not(self.values))

    def __floor__(self) -> "FloatArray":
        rounded = np.floor(self.values + TOLERANCE * self.magnitude)
        return FloatArray(rounded, self.magnitude + 1, is_stepwise=True)

    def as_drawn(self) -> "FloatArray":
        return FloatArray.of(self.values)

    @cached_property
    def key(self) -> Hashable:
        # Hashing the values would cost more than the caches save.
        return object()


def _condition(values: NDArray[Any]) -> FloatArray:
    return FloatArray(values, 1, is_stepwise=True)


def _parts(number: Number) -> tuple[Any, float, bool]:
    """Return the floats of a number, their magnitude, and whether they are stepwise."""
    if type(number) is not FloatArray:
        return (value := float(number)), abs(value), True
    return number.values.astype(float, copy=False), number.magnitude, number.is_stepwise


def as_floats(number: Number) -> Any:
    """Return an array of floats, or one float if the number is the same for every instance."""
    return _parts(number)[0]
