"""The kinds of value that traced code may hold, and which of them outlive its call.

A value *outlives* the call if it was there before, as a global is. An operator treats an unknown
as it treats a number on all of these values, so only calls, attributes and stores need a check.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum, EnumType
from fractions import Fraction
from functools import partial
from types import (
    BuiltinFunctionType,
    CellType,
    FunctionType,
    GetSetDescriptorType,
    MemberDescriptorType,
    MethodDescriptorType,
    MethodType,
    ModuleType,
    NoneType,
    UnionType,
    WrapperDescriptorType,
)
from typing import Any, Generic, NamedTuple, Protocol

from ....model.rule_arguments import ClassTuple
from ....model.whole import Whole
from ....properties.language.arithmetic import CannotEncode, Label, Symbolic, SymbolicRow
from ....properties.language.obligations import Obligation
from ....properties.language.period import Parameters, Period
from ....properties.language.scores import ListedScores
from ..exact import is_numpys_integer
from ..ownership import (
    CACHED_FUNCTION,
    is_generated_method,
    is_ours,
    is_users_class,
    is_users_function,
)


class _Record(NamedTuple):
    field: None


NUMBERS = (bool, int, Whole, Fraction)
FIELDS = (MemberDescriptorType, type(_Record.field))
"""How a class with slots, and a named tuple, give their fields."""
_CONSTANTS = (*NUMBERS, NoneType, str, range, object)
_COLLECTIONS = (tuple, list, set, frozenset)
_VOCABULARY = (Symbolic, SymbolicRow, Period, Obligation, Label)
_WITH_NO_OPERATORS = (ModuleType, MethodDescriptorType, CACHED_FUNCTION, UnionType)
_OWN_METHODS = ("__init__", "__post_init__", "__call__", "__repr__", "__str__")
"""The special methods that a user's class may define. None of them is an operator."""
_PYTHONS_OWN_MEMBERS = (
    BuiltinFunctionType,
    GetSetDescriptorType,
    MethodDescriptorType,
    WrapperDescriptorType,
)


class TracedCall(Protocol):
    """What the guards and the tracer tell each other about one call of the user's function."""

    has_simplified: bool
    has_numpy_integers: bool


def is_plain(value: Any) -> bool:
    """Tell whether the value is data that holds no unknown."""
    if _is_a_collection(value):
        return all(map(is_plain, value))
    if type(value) is dict:
        return all(map(is_plain, value.items()))
    return type(value) in _CONSTANTS or isinstance(value, Enum) or is_numpys_integer(value)


def _is_a_collection(value: Any) -> bool:
    return type(value) in _COLLECTIONS or isinstance(value, ListedScores | ClassTuple)


class Outliving:
    """The objects that were there before the traced call, and that it may therefore not change."""

    def __init__(self, run: TracedCall) -> None:
        self._run = run
        self._objects: dict[int, object] = {}

    def __contains__(self, value: object) -> bool:
        return id(value) in self._objects

    def admit(self, value: Any, *, afresh: bool = False) -> Any:
        """Add the value and all that it holds, or refuse a kind that is not listed.

        `afresh` looks again into what is known, whose variables may have been assigned since.
        """
        waiting, seen = [value], {} if afresh else self._objects
        while waiting:
            if type(each := waiting.pop()) not in _CONSTANTS and id(each) not in seen:
                seen[id(each)] = self._objects[id(each)] = each
                self._run.has_numpy_integers |= is_numpys_integer(each)
                waiting += _contents(each)
        return value


def _contents(value: Any) -> Iterable[Any]:
    kind = type(value)
    if _is_a_collection(value):
        return list(value)
    if kind in (dict, Parameters):
        return [*value, *value.values()]
    if is_users_function(value):
        return [*(value.__closure__ or ()), value.__defaults__, value.__kwdefaults__]
    if kind is CellType:
        with suppress(ValueError):
            return [value.cell_contents]
        return []
    if kind is MethodType and is_ours(value.__func__):
        return []
    if kind in (MethodType, BuiltinFunctionType):
        return [value.__self__, getattr(value, "__func__", None)]
    if kind in (staticmethod, classmethod):
        return [value.__func__]
    if kind is partial:
        return [value.func, value.args, value.keywords]
    if isinstance(value, type):
        if is_users_class(value):
            check_class(value)
        return []
    if is_users_class(kind):
        slots = (
            name for base in kind.__mro__ for name, x in vars(base).items() if type(x) in FIELDS
        )
        held = [getattr(value, name, None) for name in slots]
        return [
            kind,
            *held,
            *getattr(value, "__dict__", {}).values(),
            *(value if isinstance(value, tuple) else ()),
        ]
    is_numpys = kind.__module__ == "numpy" and (callable(value) or is_numpys_integer(value))
    is_infinite = kind is float and abs(value) == float("inf")
    if (
        is_numpys
        or is_infinite
        or isinstance(value, (*_VOCABULARY, *_WITH_NO_OPERATORS, FunctionType))
    ):
        return []
    advice = "keep constants as exact numbers and text, in tuples, lists, dicts or dataclasses"
    raise CannotEncode(f"it uses a `{kind.__name__}` that was made outside the call; {advice}")


def check_class(cls: type) -> None:
    """Refuse a class whose instances could treat an unknown otherwise than a number."""
    name = cls.__name__
    may_inherit = issubclass(cls, Enum | BaseException)
    if type(cls) not in (type, EnumType):
        raise CannotEncode(f"it uses the class `{name}`, which has a metaclass; use a dataclass")
    for base in cls.__mro__:
        if not is_users_class(base):
            if base not in (object, tuple, Generic) and not may_inherit:
                raise CannotEncode(f"it uses a subclass of `{base.__name__}`; use a dataclass")
            continue
        for key, member in vars(base).items():
            if _is_called_implicitly(key, member):
                raise CannotEncode(f"it uses `{name}`, which defines `{key}`; write a plain method")
    factories = {x.default_factory for x in fields(cls)} if is_dataclass(cls) else set()
    if factories - {MISSING, list, dict, set, tuple}:
        raise CannotEncode(f"it uses `{name}`, which has a `default_factory`; pass the value in")


def _is_called_implicitly(name: str, member: Any) -> bool:
    """Tell whether Python itself would call this member, for an operator or for a store."""
    kind, function = type(member), getattr(member, "__func__", member)
    if name in ("__annotate_func__", "__doc__"):
        # Newer versions of Python compute these on demand, and traced code may read neither.
        return False
    if not name.startswith("__"):
        if isinstance(member, property):
            return bool(member.fset or member.fdel)
        return hasattr(kind, "__set__") and is_users_class(kind)
    if is_users_function(function):
        return name not in _OWN_METHODS
    if type(function) is FunctionType:
        return not is_generated_method(function)
    is_data = not callable(member) and not hasattr(kind, "__get__")
    return not (is_data or isinstance(function, _PYTHONS_OWN_MEMBERS))
