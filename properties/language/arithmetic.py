"""The few operations that claims are written against, so that one statement runs in any engine.

A number is a `Fraction` in the search, an array in the sweep and a z3 term in the prover. The
last two derive from `Symbolic`, which refuses whatever would need one concrete value.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from typing import Any, NoReturn, TypeAlias

Number: TypeAlias = "Fraction | int | Symbolic"
Condition: TypeAlias = "bool | Symbolic"
Scores: TypeAlias = "tuple[Number, ...]"
Operator = Callable[[Any, Any], Any]


class CannotEncode(Exception):
    """A claim does something that this engine's numbers cannot. The text says what."""


def require_exact(value: object) -> None:
    if not isinstance(value, Fraction | int | Symbolic):
        raise TypeError(f"{value!r} is not an exact number; write Fraction(1, 2) for 0.5")


def _forward(operation: Operator) -> Callable[["Symbolic", object], "Symbolic"]:
    def method(self: "Symbolic", other: object) -> "Symbolic":
        require_exact(other)
        return self.apply(operation, self, other)

    return method


def _reflected(operation: Operator) -> Callable[["Symbolic", object], "Symbolic"]:
    def method(self: "Symbolic", other: object) -> "Symbolic":
        require_exact(other)
        return self.apply(operation, other, self)

    return method


class Symbolic(ABC):
    """A number or a condition that stands for many values at once."""

    @abstractmethod
    def apply(self, operation: Operator, left: Any, right: Any) -> "Symbolic":
        """A binary operator, or `max` or `min`, of which `self` is an operand."""

    @abstractmethod
    def select(self, if_true: Number, if_false: Number) -> "Symbolic": ...

    @abstractmethod
    def negated(self) -> "Symbolic": ...

    @abstractmethod
    def rank(self, scores: Scores) -> Scores:
        """Sort `scores`, of which `self` is one, from the largest down."""

    @property
    @abstractmethod
    def key(self) -> Hashable:
        """Equal keys mean equal values. For caches, since `==` builds a condition."""

    __add__, __radd__ = _forward(operator.add), _reflected(operator.add)
    __sub__, __rsub__ = _forward(operator.sub), _reflected(operator.sub)
    __mul__, __rmul__ = _forward(operator.mul), _reflected(operator.mul)
    __lt__, __le__ = _forward(operator.lt), _forward(operator.le)
    __gt__, __ge__ = _forward(operator.gt), _forward(operator.ge)
    __and__, __rand__ = _forward(operator.and_), _reflected(operator.and_)
    __or__, __ror__ = _forward(operator.or_), _reflected(operator.or_)

    def __eq__(self, other: object) -> "Symbolic":  # type: ignore[override]
        return _forward(operator.eq)(self, other)

    def __ne__(self, other: object) -> "Symbolic":  # type: ignore[override]
        return (self == other).negated()

    def __neg__(self) -> "Symbolic":
        return 0 - self

    def __abs__(self) -> "Symbolic":
        return self.apply(max, self, -self)

    def __truediv__(self, other: Number) -> "Symbolic":
        require_exact(other)
        if isinstance(other, Symbolic):
            raise CannotEncode("it divides by a score or a value")
        return self * (1 / Fraction(other))

    def _refuse(self, *_: object) -> NoReturn:
        raise CannotEncode(
            "it uses Python's own `if`, `max`, `sorted` or the like on a score or a value; "
            "use `choose`, `maximum`, `sort` and `when=`"
        )

    __bool__ = __index__ = __float__ = __hash__ = __round__ = _refuse
    __rtruediv__ = __pow__ = __floordiv__ = __mod__ = _refuse


def _extreme(operation: Operator, given: tuple[Any, ...]) -> Number:
    def better(left: Number, right: Number) -> Number:
        for operand in (left, right):
            if isinstance(operand, Symbolic):
                return operand.apply(operation, left, right)
        found: Number = operation(left, right)
        return found

    numbers: Iterable[Number] = (
        given[0] if len(given) == 1 and isinstance(given[0], Iterable) else given
    )
    return reduce(better, numbers)


def maximum(*numbers: "Number | Iterable[Number]") -> Number:
    """The largest of several numbers, or of one iterable."""
    return _extreme(max, numbers)


def minimum(*numbers: "Number | Iterable[Number]") -> Number:
    """The smallest of several numbers, or of one iterable."""
    return _extreme(min, numbers)


def choose(condition: Condition, if_true: Number, if_false: Number) -> Number:
    """`if_true if condition else if_false`."""
    if isinstance(condition, Symbolic):
        return condition.select(if_true, if_false)
    return if_true if condition else if_false


def sort(scores: Iterable[Number]) -> Scores:
    """From the largest down: `sort(s)[i - 1]` is the paper's s_[i]."""
    entries: tuple[Any, ...] = tuple(scores)
    for entry in entries:
        if isinstance(entry, Symbolic):
            return entry.rank(entries)
    return tuple(sorted(entries, reverse=True))


def best_sums(scores: Iterable[Number]) -> Scores:
    """Entry m is the sum of the m largest scores."""
    return (Fraction(0), *accumulate(sort(scores)))


def all_of(conditions: Iterable[Condition]) -> Condition:
    return _connect(operator.and_, True, conditions)


def any_of(conditions: Iterable[Condition]) -> Condition:
    return _connect(operator.or_, False, conditions)


def _connect(operation: Operator, neutral: bool, conditions: Iterable[Condition]) -> Condition:
    open_ones = []
    for condition in conditions:
        if isinstance(condition, Symbolic):
            open_ones.append(condition)
        elif bool(condition) != neutral:
            return not neutral
    return reduce(operation, open_ones) if open_ones else neutral


def negation(condition: Condition) -> Condition:
    return condition.negated() if isinstance(condition, Symbolic) else not condition


def indicator(condition: Condition) -> Number:
    return choose(condition, 1, 0)


def pick(position: Number, options: Sequence[Number]) -> Number:
    """`options[position]`, for a position that the engine may not know."""
    picked = options[0]
    for index, option in enumerate(options[1:], 1):
        picked = choose(position == index, option, picked)
    return picked


def key_of(scores: Scores) -> Hashable:
    return tuple((entry.key,) if isinstance(entry, Symbolic) else entry for entry in scores)
