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

TOLERANCE = 2.0**-27
"""Two floats that differ by no more than this are taken as equal."""
_ON_FLOATS: dict[Operator, Operator] = {
    max: np.maximum,
    min: np.minimum,
    operator.le: lambda a, b: a - b <= TOLERANCE,
    operator.lt: lambda a, b: b - a > TOLERANCE,
    operator.ge: lambda a, b: b - a <= TOLERANCE,
    operator.gt: lambda a, b: a - b > TOLERANCE,
    operator.eq: lambda a, b: abs(a - b) <= TOLERANCE,
}


def _commutative(operation: Operator) -> Operator:
    """Make the method for + or *. They are most of the work, so they skip the general dispatch."""

    def method(self: "FloatArray", other: Number) -> Number:
        if type(other) is FloatArray or type(other) is Fraction:
            return FloatArray(operation(as_floats(self), as_floats(other)))
        return getattr(NumberArray, f"__{operation.__name__}__")(self, other)

    return method


class FloatArray(NumberArray):
    """An array of floats. A condition is an array of booleans.

    It uses only operations that IEEE 754 rounds in one way, so every processor gives the same bits.
    """

    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values

    def apply(self, operation: Operator, left: Any, right: Any) -> "FloatArray":
        if operation is operator.and_ or operation is operator.or_:
            return FloatArray(operation(left.values, right.values))
        return FloatArray(_ON_FLOATS.get(operation, operation)(as_floats(left), as_floats(right)))

    __add__ = __radd__ = _commutative(operator.add)
    __mul__ = __rmul__ = _commutative(operator.mul)

    def __truediv__(self, other: Number) -> Number:
        if other is UNDEFINED:
            return UNDEFINED
        return self.apply(operator.truediv, self, exact_number(other))

    def __rtruediv__(self, other: Number) -> Number:
        return self.apply(operator.truediv, exact_number(other), self)

    def select(self, if_true: Number, if_false: Number) -> "FloatArray":
        return FloatArray(np.where(self.values, as_floats(if_true), as_floats(if_false)))

    @property
    def is_condition(self) -> bool:
        return self.values.dtype.kind == "b"

    def negated(self) -> "FloatArray":
        return FloatArray(np.logical_not(self.values))

    def __floor__(self) -> "FloatArray":
        return FloatArray(np.floor(self.values + TOLERANCE))

    @cached_property
    def key(self) -> Hashable:
        # Hashing the values would cost more than the caches save.
        return object()


def as_floats(number: Number) -> Any:
    """Return an array of floats, or one float if the number is the same for every instance."""
    if type(number) is not FloatArray:
        return float(number)
    return number.values.astype(float, copy=False)
