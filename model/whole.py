"""The integers that claims and models are handed. They divide exactly, so no float can arise."""

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

Operator = Callable[[Any, Any], Any]


def _exactly(operation: Operator) -> tuple[Operator, Operator]:
    """Make a method of `Whole` for the operator, such as `__add__`, and its `__radd__`."""

    def forward(self: "Whole", other: Any) -> Any:
        return kept_whole(operation(int(self), int(other) if type(other) is Whole else other))

    def reflected(self: "Whole", other: Any) -> Any:
        return kept_whole(operation(other, int(self)))

    return forward, reflected


def _closed(operation: Operator) -> tuple[Operator, Operator]:
    """Like `_exactly`, but quicker, for an operator that takes two integers to an integer."""
    forward, reflected = _exactly(operation)

    def method(of_int: Operator, general: Operator) -> Operator:
        return lambda self, other: (
            Whole(of_int(self, other)) if isinstance(other, int) else general(self, other)
        )

    of_int, reflected_of_int = (getattr(int, f"__{r}{operation.__name__}__") for r in ("", "r"))
    return method(of_int, forward), method(reflected_of_int, reflected)


def _quotient(a: Any, b: Any) -> Any:
    return Fraction(a, b) if isinstance(a, int) and isinstance(b, int) else a / b


def _power(base: Any, exponent: Any) -> Any:
    is_inverse = isinstance(base, int) and isinstance(exponent, int) and exponent < 0
    return Fraction(base) ** exponent if is_inverse else base**exponent


class Whole(int):
    """An integer that divides exactly: `q / d` is a `Fraction`, and so is `(q + 1) / d`."""

    __add__, __radd__ = _closed(operator.add)
    __sub__, __rsub__ = _closed(operator.sub)
    __mul__, __rmul__ = _exactly(operator.mul)
    __truediv__, __rtruediv__ = _exactly(_quotient)
    __floordiv__, __rfloordiv__ = _exactly(operator.floordiv)
    __mod__, __rmod__ = _exactly(operator.mod)
    _raised, __rpow__ = _exactly(_power)  # type: ignore[assignment]

    def __pow__(self, exponent: Any, modulus: Any = None) -> Any:
        if modulus is None:
            return self._raised(exponent)
        return Whole(pow(int(self), exponent, modulus))

    def __neg__(self) -> "Whole":
        return Whole(-int(self))

    def __pos__(self) -> "Whole":
        return self

    def __abs__(self) -> "Whole":
        return Whole(abs(int(self)))

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self


def kept_whole(number: Any) -> Any:
    """Turn a plain `int` into a `Whole`, and return anything else as it is."""
    return Whole(number) if type(number) is int else number


def wholes(counts: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(map(kept_whole, counts))
