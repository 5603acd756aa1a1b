"""The few operations that claims are written against, so that one statement runs in any engine.

A number is a `Fraction` in exact checks, an array in the sweep and the screening, and a term in the
prover. The last two derive from `Symbolic`, which refuses whatever needs one concrete value.
"""

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextvars import ContextVar
from fractions import Fraction
from functools import partial, reduce
from math import floor, inf, isinf, prod
from types import GeneratorType
from typing import Any, NoReturn, TypeAlias

from ...model.laws.batch import Batch
from ...model.numerals import Exact, exact_number
from ...model.whole import Operator, kept_whole

Number: TypeAlias = Any
"""A `Fraction`, an `int` or a `Symbolic`."""
Condition: TypeAlias = Any
"""A `bool` or a `Symbolic`. A number stands for "is not 0", and an obligation for "holds"."""
Scores: TypeAlias = Any
"""A tuple of numbers, or a `SymbolicRow`."""
AnyCounts: TypeAlias = tuple[Any, ...]
"""`Counts` whose entries may be `Symbolic`."""


class CannotEncode(BaseException):
    """A claim does something that this engine's numbers cannot. The text says what.

    It is no `Exception`, so that a claim's own `except Exception` cannot swallow it and carry on.
    """

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        # A bare `except` or a built-in can still swallow it, so tracing keeps a record.
        REFUSALS.get([]).append(self)


REFUSALS: ContextVar[list[CannotEncode]] = ContextVar("refusals")


class OffTheChain(BaseException):
    """A claim branched on `UNDEFINED`, so the rest of it cannot be evaluated."""


def _binary(operation: Operator, *, reflected: bool = False) -> Operator:
    def method(self: "Symbolic", other: object) -> Number:
        other = as_condition(other) if isinstance(other, ConditionLike) else exact_number(other)
        return _apply(operation, other, self) if reflected else _apply(operation, self, other)

    return method


def _comparison(operation: Operator) -> Operator:
    finite = _binary(operation)
    # Every number stands to infinity as 0 does.
    return lambda self, other: operation(0, other) if _is_infinite(other) else finite(self, other)


def _is_infinite(value: object) -> bool:
    return isinstance(value, float) and isinf(value)


def _refusal(reason: str) -> Callable[..., Any]:
    return lambda self, *_: self._refuse(reason)


def _apply(operation: Operator, left: Number, right: Number) -> Number:
    if left is UNDEFINED or right is UNDEFINED:
        return UNDEFINED
    for operand in (left, right):
        if isinstance(operand, Symbolic):
            return operand.apply(operation, left, right)
    return operation(left, right)


class Label:
    """Text with an unknown in it. It can label an obligation, but nothing can be learnt from it."""

    def _edited(self, *_: object, **options: object) -> "Label":
        return self

    def __str__(self) -> str:
        return "…"

    def _refuse(self, *_: object) -> NoReturn:
        raise CannotEncode(
            "it looks into the text of an unknown, which is fit only for a label; "
            "compare the numbers themselves"
        )

    __add__ = __radd__ = format = replace = strip = lower = upper = ljust = rjust = _edited
    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __hash__ = __bool__ = _refuse
    __contains__ = __getitem__ = __iter__ = __len__ = _refuse


class ConditionLike:
    """What can stand as a condition, though it is not one: an obligation."""

    __slots__ = ()

    def holds(self) -> Condition:
        raise NotImplementedError


class Symbolic(Exact):
    """A number or a condition that stands for many values at once."""

    __array_ufunc__ = None
    """This makes NumPy's numbers hand an operation over to us."""

    def apply(self, operation: Operator, left: Any, right: Any) -> Number:
        """A binary operator, or `max` or `min`, of which `self` is an operand."""
        raise NotImplementedError

    def select(self, if_true: Number, if_false: Number) -> Number:
        raise NotImplementedError

    def negated(self) -> Condition:
        raise NotImplementedError

    def __floor__(self) -> Number:
        raise NotImplementedError

    def rank(self, scores: Scores) -> Scores:
        """Sort `scores`, of which `self` is one, from the largest down."""
        raise NotImplementedError

    def as_drawn(self) -> Number:
        """Return the same numbers, as if they had been drawn and had no error of rounding."""
        return self

    def demand(self) -> None:
        """Record that the claim is in error unless this condition holds."""
        raise CannotEncode("it reads at an index that depends on the scores")

    @property
    def is_condition(self) -> bool:
        raise NotImplementedError

    @property
    def key(self) -> Hashable:
        """A key for caches, since `==` builds a condition. Equal keys mean equal values."""
        raise NotImplementedError

    __add__, __radd__ = _binary(operator.add), _binary(operator.add, reflected=True)
    __sub__, __rsub__ = _binary(operator.sub), _binary(operator.sub, reflected=True)
    __mul__, __rmul__ = _binary(operator.mul), _binary(operator.mul, reflected=True)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __eq__(self, other: object) -> Any:
        return False if _is_infinite(other) else _apply(operator.eq, self, exact_number(other))

    def __ne__(self, other: object) -> Any:
        return negation(self == other)

    def __and__(self, other: Condition) -> Condition:
        return all_of(_conditions_only(self, other))

    def __or__(self, other: Condition) -> Condition:
        return any_of(_conditions_only(self, other))

    __rand__, __ror__ = __and__, __or__

    def __neg__(self) -> Number:
        return 0 - self

    def __pos__(self) -> Number:
        return 0 + self

    def __abs__(self) -> Number:
        return maximum(self, -self)

    def __truediv__(self, other: Number) -> Number:
        if isinstance(other := exact_number(other), Symbolic):
            return self * other.__rtruediv__(1)
        return self * (1 / Fraction(other))

    def __floordiv__(self, other: Number) -> Number:
        if isinstance(other, Symbolic):
            other.__rfloordiv__(self)
        return floor(self / other)

    def __ceil__(self) -> Number:
        return -(-self // 1)

    def __mod__(self, other: Number) -> Number:
        return self - other * (self // other)

    def __divmod__(self, other: Number) -> tuple[Number, Number]:
        return self // other, self % other

    def __pow__(self, exponent: Number) -> Number:
        if not isinstance(exponent, int) or not 0 <= exponent <= 4:
            return self._power(self, exponent)
        return prod([self] * exponent)

    def __rpow__(self, base: Number) -> Number:
        return self._power(base, self)

    def __rtruediv__(self, other: Number) -> Number:
        return other * self._power(self, -1)

    def _power(self, base: Number, exponent: Number) -> Number:
        """Raise `base` to a power that is no small whole number. One of the two is `self`."""
        if isinstance(exponent, int) and exponent == -1:
            self._refuse("it divides by an unknown; multiply both sides by it")
        self._refuse("it uses `**` with an exponent other than 0 to 4; write out the product")

    def __bool__(self) -> bool:
        self._refuse(
            "it branches on a score or a value, as Python's `if`, `and`, `or`, `not`, `max`, `min` "
            "and `sorted` do; use `when=`, `choose`, `all_of`, `any_of`, `negation`, `maximum`, "
            "`minimum` or `sort`"
        )

    def _refuse(self, reason: str) -> NoReturn:
        raise CannotEncode(reason)

    __rfloordiv__ = __rmod__ = __rdivmod__ = _refusal(
        "it uses `//` or `%` by an unknown; only a constant will do"
    )
    __index__ = _refusal(
        "it needs the value of an unknown, as `range`, `int`, `p.states` and the index of a list "
        "do; in a claim, give the index its range in `for_every`, and pick with `choose`"
    )
    __hash__ = _refusal("it uses an unknown as a key of a dict or a set; pick with `choose`")
    __float__ = _refusal("it makes a float of an unknown; keep to exact arithmetic")
    __round__ = _refusal("it uses `round` on an unknown; `x // 1` rounds down")
    __invert__ = _refusal("it uses `~` on an unknown; write `negation(c)`")
    __xor__ = __rxor__ = _refusal("it uses `^` on an unknown; write `!=`")


def _conditions_only(*operands: Any) -> Iterator[Condition]:
    """Refuse a number as an operand of `&` or `|`, which Python would take bit by bit."""
    for each in operands:
        if not (
            each.is_condition
            if isinstance(each, Symbolic)
            else isinstance(each, bool | ConditionLike)
        ):
            raise CannotEncode("it uses `&` or `|` on a number; use `all_of` and `any_of`")
        yield each


class _Undefined(Symbolic):
    """A value at a batch that is no state of the Markov chain. It spreads to all that needs it."""

    is_condition = True
    key = "undefined"

    def select(self, if_true: Number, if_false: Number) -> Number:
        return self

    def negated(self) -> Condition:
        return self

    def __floor__(self) -> Number:
        return self

    def rank(self, scores: Scores) -> Scores:
        return (self,) * len(scores)

    def _refuse(self, *_: object) -> NoReturn:
        raise OffTheChain

    demand = _refuse


UNDEFINED = _Undefined()


class SymbolicRow:
    """A row of numbers whose length is unknown. It can be indexed, but not looped over."""

    size: Number
    cannot_loop = "it loops over the batch, or takes `len`; use `for_every` and `size`"

    def at(self, index: Number) -> Number:
        """The entry, counting from 0. It means nothing out of range."""
        raise NotImplementedError

    def sorted(self) -> "SymbolicRow":
        raise CannotEncode("it sorts a row of unknown length")

    def __getitem__(self, index: Number) -> Number:
        if isinstance(index, slice):
            self._refuse()
        index = self.size + index if isinstance(index, int) and index < 0 else index
        require(all_of([index >= 0, index < self.size]), "an index is out of range")
        return self.at(index)

    def __bool__(self) -> bool:
        return bool(self.size > 0)

    def _refuse(self, *_: object) -> NoReturn:
        raise CannotEncode(self.cannot_loop)

    __iter__ = __len__ = __eq__ = __ne__ = __hash__ = __add__ = __radd__ = __mul__ = _refuse


class ComputedRow(SymbolicRow):
    def __init__(self, size: Number, entry: Callable[[Number], Number]) -> None:
        self.size, self._entry = size, entry

    def at(self, index: Number) -> Number:
        return self._entry(index)


def as_condition(given: Any) -> Condition:
    """A `bool` or a symbolic condition. What Python would call true by accident is refused."""
    if given is True or given is False:
        return given
    if isinstance(given, ConditionLike):
        return given.holds()
    if isinstance(given, Symbolic):
        return given if given.is_condition else given != 0
    if isinstance(given, GeneratorType):
        entries = list(given)
        if all(isinstance(entry, ConditionLike) for entry in entries):
            return all_of(entries)
    if type(given) is int and given in (-1, -2):
        raise TypeError(f"{given} is no condition, but `~` on a bool gives it; write negation(c)")
    try:
        return bool(exact_number(given))
    except TypeError:
        advice = "write a comparison, all_of([…]) or any_of([…])"
        raise TypeError(f"a {type(given).__name__} is no condition; {advice}") from None


def require(condition: Condition, complaint: str) -> None:
    """Make it an error, in every engine, for the condition to fail, as a read out of range is."""
    if isinstance(condition, Symbolic):
        condition.demand()
    elif not condition:
        raise ValueError(complaint)


def _extreme(operation: Operator, given: tuple[Any, ...]) -> Number:
    if len(given) == 1 and isinstance(given[0], SymbolicRow):
        return given[0].sorted()[0 if operation is max else -1]
    numbers = given[0] if len(given) == 1 and isinstance(given[0], Iterable) else given
    # In the sweep each entry is a large array, so they are taken one at a time.
    never = -inf if operation is max else inf
    entries = (exact_number(x) for x in numbers if type(x) is not float or x != never)
    if (first := next(entries, None)) is None:
        raise ValueError("there is no number to take the largest or the smallest of")
    return kept_whole(reduce(partial(_apply, operation), entries, first))


def maximum(*numbers: Number) -> Number:
    """Return the largest of several numbers, or of one iterable, without branching on them.

    >>> maximum(1, 3, 2), maximum([4, 5])
    (3, 5)
    """
    return _extreme(max, numbers)


def minimum(*numbers: Number) -> Number:
    """Return the smallest of several numbers, or of one iterable, without branching on them.

    >>> minimum(1, 3, 2), minimum([4, 5])
    (1, 4)
    """
    return _extreme(min, numbers)


def choose(condition: Condition, if_true: Number, if_false: Number) -> Number:
    """Return `if_true if condition else if_false`, without branching on the condition.

    >>> choose(2 < 1, 10, 20)
    20
    """
    if not isinstance(condition := as_condition(condition), Symbolic):
        return kept_whole(if_true if condition else if_false)
    if if_true is UNDEFINED or if_false is UNDEFINED:
        return UNDEFINED
    return condition.select(exact_number(if_true), exact_number(if_false))


def sort(scores: Scores) -> Scores:
    """Sort scores from the largest down, so that `sort(s)[i - 1]` is the paper's s_[i].

    >>> sort((1, 3, 2))
    (3, 2, 1)
    """
    if isinstance(scores, Batch):
        return scores.ranked
    if isinstance(scores, SymbolicRow):
        return scores.sorted()
    entries = tuple(map(exact_number, scores))
    unknown = [entry for entry in entries if isinstance(entry, Symbolic)]
    if any(entry is UNDEFINED for entry in unknown):
        return UNDEFINED.rank(entries)
    return unknown[0].rank(entries) if unknown else tuple(sorted(entries, reverse=True))


def all_of(conditions: Iterable[Condition]) -> Condition:
    """Join conditions by `and`, in a way that every engine can follow.

    >>> all_of([1 < 2, 2 < 1])
    False
    """
    return _connect(operator.and_, True, conditions)


def any_of(conditions: Iterable[Condition]) -> Condition:
    """Join conditions by `or`, in a way that every engine can follow.

    >>> any_of([1 < 2, 2 < 1])
    True
    """
    return _connect(operator.or_, False, conditions)


def _connect(operation: Operator, neutral: bool, conditions: Iterable[Condition]) -> Condition:
    # Every entry is read, so that a slip in a later one cannot hide behind an earlier one.
    open_ones = [as_condition(condition) for condition in conditions if condition is not neutral]
    result, decisive = neutral, not neutral
    for entry in open_ones:
        if entry is decisive:
            return decisive
    for entry in open_ones:
        if entry is not neutral:
            result = entry if result is neutral else _apply(operation, result, entry)
    return result


def negation(condition: Condition) -> Condition:
    """Return `not condition`, in a way that every engine can follow.

    >>> negation(2 < 1)
    True
    """
    condition = as_condition(condition)
    return condition.negated() if isinstance(condition, Symbolic) else not condition


def implies(premise: Condition, conclusion: Condition) -> Condition:
    return any_of([negation(premise), conclusion])


def indicator(condition: Condition) -> Number:
    return choose(condition, 1, 0)


def pick(position: Number, options: Scores) -> Number:
    """Return `options[position]`, or the first option if the position is out of range.

    The engine need not know the position.
    """
    picked = options[0]
    if isinstance(position, int) and not isinstance(options, SymbolicRow):
        return options[position] if 0 <= position < len(options) else picked
    if isinstance(options, SymbolicRow):
        return options.at(choose(all_of([position > 0, position < options.size]), position, 0))
    for index, option in enumerate(options[1:], 1):
        picked = choose(position == index, option, picked)
    return picked


def key_of(numbers: Iterable[Number]) -> Hashable:
    return tuple((entry.key,) if isinstance(entry, Symbolic) else entry for entry in numbers)
