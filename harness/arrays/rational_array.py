"""Many exact rationals at once: an integer array over one denominator.

Each value carries a bound on its numerators. Every operation works out the bound of its result
first and picks an integer type that holds it, ending with Python's own, so nothing overflows.
"""

import operator
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.rationals import common_denominator, scaled
from ...model.whole import Operator
from ...properties.language.arithmetic import Number
from .number_array import NumberArray

_ON_ARRAYS: dict[Operator, Operator] = {max: np.maximum, min: np.minimum}
_Parts = tuple[Any, int, int]
"""Numerators (an array or one integer), their denominator, and a bound of at least 1."""


class RationalArray(NumberArray):
    """An array of exact rationals over one denominator. A condition is an array of booleans."""

    def __init__(self, numerators: NDArray[Any], denominator: int = 1, bound: int = 1) -> None:
        self.numerators, self.denominator, self.bound = numerators, denominator, bound

    @staticmethod
    def lookup(options: Sequence[Fraction | int], picks: NDArray[Any]) -> "RationalArray":
        """Build the array `options[picks]`."""
        numbers = [Fraction(option) for option in options]
        denominator = common_denominator(numbers)
        numerators = scaled(numbers, denominator)
        bound = max(1, *map(abs, numerators))
        return RationalArray(np.array(numerators, dtype=_holding(bound))[picks], denominator, bound)

    def compacted(self) -> "RationalArray":
        """Return a copy with the true bound, which keeps later arithmetic in a narrow type."""
        bound = max(1, int(np.abs(self.numerators).max()))
        return RationalArray(_widened(self.numerators, bound), self.denominator, bound)

    def apply(self, operation: Operator, left: Any, right: Any) -> "RationalArray":
        if operation in (operator.and_, operator.or_):
            return RationalArray(operation(left.numerators, right.numerators))
        if operation is operator.mul:
            (a, a_below, a_bound), (b, b_below, b_bound) = _parts(left), _parts(right)
            bound = a_bound * b_bound
            return RationalArray(_widened(a, bound) * _widened(b, bound), a_below * b_below, bound)
        grows = operation in (operator.add, operator.sub)
        a, b, denominator, bound = aligned(left, right, room_for_sum=grows)
        result = _ON_ARRAYS.get(operation, operation)(a, b)
        return (
            RationalArray(result, denominator, bound)
            if grows or operation in _ON_ARRAYS
            else RationalArray(result)
        )

    def select(self, if_true: Number, if_false: Number) -> "RationalArray":
        a, b, denominator, bound = aligned(if_true, if_false, room_for_sum=True)
        # Arithmetic is several times faster than `np.where`.
        chosen = b + _widened(self.numerators.astype(bool, copy=False), bound) * (a - b)
        reach = max(
            top * (denominator // below) for _, below, top in map(_parts, (if_true, if_false))
        )
        return RationalArray(chosen, denominator, reach)

    @property
    def is_condition(self) -> bool:
        return bool(self.numerators.dtype == bool)

    def negated(self) -> "RationalArray":
        return RationalArray(np.logical_not(self.numerators))

    def __floor__(self) -> "RationalArray":
        numerators = _widened(self.numerators, max(self.bound, self.denominator))
        return RationalArray(numerators // self.denominator, 1, self.bound)

    @cached_property
    def key(self) -> Hashable:
        array = self.numerators
        content = tuple(array.flat) if array.dtype == object else array.tobytes()
        return array.shape, array.dtype.str, content, self.denominator


def aligned(
    left: Number, right: Number, *, room_for_sum: bool = False
) -> tuple[Any, Any, int, int]:
    """Put two numbers over a common denominator.

    Return the two numerators, that denominator, and a bound on the numerators or on their sum.
    """
    (a, a_below, a_bound), (b, b_below, b_bound) = _parts(left), _parts(right)
    denominator = lcm(a_below, b_below)
    a_factor, b_factor = denominator // a_below, denominator // b_below
    bounds = a_bound * a_factor, b_bound * b_factor
    bound = sum(bounds) if room_for_sum else max(bounds)
    a, b = _widened(a, bound), _widened(b, bound)
    return (
        a if a_factor == 1 else a * a_factor,
        b if b_factor == 1 else b * b_factor,
        denominator,
        bound,
    )


def _parts(number: Any) -> _Parts:
    if isinstance(number, RationalArray):
        return number.numerators, number.denominator, number.bound
    return int(number.numerator), number.denominator, max(abs(number.numerator), 1)


def _holding(bound: int) -> type[Any]:
    if bound < 2**31:
        return np.int16 if bound < 2**15 else np.int32
    return np.int64 if bound < 2**63 else object


def _widened(numerators: Any, bound: int) -> Any:
    return (
        numerators
        if isinstance(numerators, int)
        else numerators.astype(_holding(bound), copy=False)
    )
