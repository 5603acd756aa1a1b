"""The arguments of a model's rules: which ones a rule names, and what it may do with them."""

import numbers
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NoReturn

from .display import shown_list
from .errors import InputError
from .signatures import signature_of
from .whole import Operator, Whole, wholes


def _class_by_class(operation: Operator) -> Operator:
    def method(self: "ClassTuple", other: Any) -> "ClassTuple":
        if not isinstance(other, tuple) or len(other) != len(self):
            raise InputError("+, - and * take two tuples, each with a number for each class")
        return ClassTuple(wholes(map(operation, self, other)))

    return method


class ClassTuple(tuple[Any, ...]):
    """d, q, m or u, in a model with several classes. `+`, `-` and `*` work class by class.

    It refuses what a rule for one class would do to a number, and a plain tuple would misread:
    `if m` would always be true, and `m == 0` never.
    """

    __slots__ = ()
    __add__ = __radd__ = _class_by_class(operator.add)
    __mul__ = __rmul__ = _class_by_class(operator.mul)
    __sub__, __rsub__ = _class_by_class(operator.sub), _class_by_class(lambda a, b: b - a)
    __hash__ = tuple.__hash__

    def __neg__(self) -> "ClassTuple":
        return ClassTuple(map(operator.neg, self))

    def __eq__(self, other: object) -> bool:
        return tuple.__eq__(self, other) if isinstance(other, tuple) else self._refuse()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _refuse(self, *_: object) -> NoReturn:
        raise InputError("d, q, m and u are tuples here; test one class, or their sum or max")

    __bool__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse


def further_arguments(
    rule: Callable[..., Any], usual: Sequence[str], parameters: Sequence[str], others: Sequence[str]
) -> list[str]:
    """List the arguments that a rule names after the usual ones, but for those with defaults.

    Each must be one of the `parameters` or of the `others`.
    """
    known = list(dict.fromkeys([*parameters, *others]))
    form = f"({', '.join(usual)})" + (f", and then any of {', '.join(known)}" if known else "")
    try:
        signature = signature_of(rule)
        filled = signature.bind_partial(*usual).arguments
        further = [
            each.name
            for each in signature.parameters.values()
            if each.name not in filled
            and each.default is each.empty
            and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        ]
        signature.bind(*usual, **dict.fromkeys(further, 0))
    except (TypeError, ValueError):
        raise InputError(f"must be a function of {form}") from None
    # The usual arguments go by position, and one of them may well be called n.
    if misplaced := [name for name in filled if name in parameters]:
        raise InputError(f"{misplaced[0]} must stand after ({', '.join(usual)})")
    if unknown := [name for name in further if name not in known]:
        cause = f"it names {unknown[0]}, which is not an argument of this rule"
        if unknown[0] in ("t", "T") and "periods_after" in others:
            raise InputError(f"{cause}; time counts from the end, so name periods_after, T − t")
        raise InputError(f"{cause}; it takes {form}")
    return further


def checked_count(count: Any, vacancies: Any) -> Any:
    """Check one count of the state at which a rule reads EV. The prover checks an unknown."""
    if type(count) is Whole and type(vacancies) in (int, Whole) and 0 <= count <= vacancies:
        return int(count)
    if not isinstance(count, numbers.Number):
        return count
    if isinstance(count, numbers.Rational) and count.denominator == 1:
        filled = int(count.numerator)
        if filled >= 0 and not (isinstance(vacancies, int) and filled > vacancies):
            return filled
    raise InputError(f"EV({count}) is out of range; EV takes 0, 1, …, d")


def known_values(arguments: Mapping[str, Any]) -> str:
    """List those of a rule's arguments that are plain numbers, or tuples of them."""
    listed = []
    for name, value in arguments.items():
        entries = value if isinstance(value, tuple) else [value]
        if all(isinstance(x, int | Fraction) for x in entries):
            listed.append(f"{name} = {shown_list(value) if entries is value else value}")
    return ", ".join(listed)
