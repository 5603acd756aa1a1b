"""The tuples that the rules of a model with several classes are handed: d, q, m and u."""

import operator
from typing import Any, NoReturn

from .errors import InputError
from .whole import Operator, wholes


def _class_by_class(operation: Operator) -> Operator:
    def method(self: "ClassTuple", other: Any) -> "ClassTuple":
        if not isinstance(other, tuple) or len(other) != len(self):
            raise InputError("+, - and * take two tuples, each with a number for each class")
        return ClassTuple(wholes(map(operation, self, other)))

    return method


class ClassTuple(tuple[Any, ...]):
    """A number for each class, highest priority first. `+`, `-` and `*` work class by class.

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
