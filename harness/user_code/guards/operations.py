"""The checks on all that traced code does but for calls: reads, stores, text and errors."""

import inspect
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from functools import cached_property
from types import FunctionType, ModuleType
from typing import Any, NoReturn

from ....model.errors import InputError
from ....properties.language.arithmetic import CannotEncode, Label, Symbolic, SymbolicRow
from ....properties.language.obligations import Obligation
from ....properties.language.period import Period
from ..exact import ExactGuards
from ..ownership import is_users_class, is_users_function
from ..program import PROGRAM
from .values import FIELDS, NUMBERS, Outliving, TracedCall, is_plain

CONTAINERS = (tuple, list, dict, set, frozenset, range)
_CATCHABLE = (
    ArithmeticError,
    AssertionError,
    LookupError,
    StopIteration,
    ValueError,
)
"""The errors that arise on unknowns only where they would on numbers."""
SAME_FOR_ALL = "write one expression that suits every number"
_KEEP_NOTHING = "outlives the call; keep nothing from one call to the next"


class OperationGuards(ExactGuards):
    """The checks on all but calls. `GuardedRewrite` shows where each of them is called."""

    run: TracedCall
    outliving: Outliving

    def refuse(self, reason: str) -> NoReturn:
        raise CannotEncode(reason)

    def value(self, value: Any) -> Any:
        """Check each value that was there before the call, however the code has come by it."""
        value = super().value(value)
        is_global = any(each is value for each in sys._getframe(1).f_globals.values())
        return self.outliving.admit(value) if is_global or value in PROGRAM else value

    def imported(self, value: Any) -> None:
        self.outliving.admit(value)

    def operate(self, name: str, left: Any, right: Any) -> Any:
        if name.endswith("mod__") and isinstance(left, str | bytes | Label):
            return left % right if type(left) is type(right) is str else Label()
        if name.startswith("__i") and isinstance(left, list | dict | set):
            self.changeable(left)
        if name.endswith("pow__") and isinstance(right, Symbolic):
            # Before Python 3.13, a `Fraction` would first turn itself into a float.
            return right.__rpow__(left)
        return super().operate(name, left, right)

    def attribute(self, owner: Any, name: str) -> Any:
        if isinstance(owner, Obligation) and name == "label":
            return Label()
        if _has_a_listed_attribute(owner, name) or _is_an_inherited_method(owner, name):
            return getattr(owner, name)
        if name.startswith("__") or not (
            isinstance(owner, ModuleType | type) or is_users_class(type(owner))
        ):
            raise CannotEncode(f"it reads `.{name}` of {_described(owner)}; {SAME_FOR_ALL}")
        if isinstance(owner, ModuleType | type | Enum):
            super().value(value := getattr(owner, name))
            return self.outliving.admit(value)
        shared = inspect.getattr_static(type(owner), name, None)
        if isinstance(shared, property):
            return self.callee(shared.fget)(owner)
        if isinstance(shared, cached_property) and name not in vars(owner):
            value = self.callee(shared.func)(owner)
            # Nothing that is computed while tracing may stay behind in an object of the user's.
            if owner in self.outliving:
                return self.outliving.admit(value)
            vars(owner)[name] = value
        elif not isinstance(shared, (cached_property, *FIELDS)):
            self.outliving.admit(shared)
        return getattr(owner, name)

    def indexed(self, owner: Any) -> Any:
        if not isinstance(owner, tuple | list | dict | str | range | SymbolicRow | Label):
            raise CannotEncode(f"it indexes {_described(owner)}; index a tuple, a list or a dict")
        return owner

    def changeable(self, owner: Any) -> Any:
        is_container = type(owner) in (list, dict, defaultdict, set) or is_users_class(type(owner))
        if not is_container or owner in self.outliving:
            raise CannotEncode(f"it changes something that {_KEEP_NOTHING}")
        return owner

    def rebindable(self, reader: FunctionType) -> None:
        if any(cell in self.outliving for cell in reader.__closure__ or ()):
            raise CannotEncode(f"it uses `nonlocal` on a variable that {_KEEP_NOTHING}")

    def identified(self, value: Any) -> Any:
        if not (value is None or type(value) in (bool, object) or isinstance(value, Enum | type)):
            raise CannotEncode(f"it uses `is` on {_described(value)}; write `==`")
        return value

    def matched(self, subject: Any) -> Any:
        if not is_plain(subject):
            raise CannotEncode("it uses `match` on an unknown; write `if`, or `choose`")
        return subject

    def context(self, manager: Any) -> Any:
        if type(manager) is not suppress:
            raise CannotEncode("it uses `with`, for more than `suppress`; take the `with` out")
        return manager

    @contextmanager
    def watching_errors(self) -> Iterator[None]:
        """Refuse an error that numbers need not raise, before the user's code can catch it."""
        try:
            yield
        except Exception as error:
            is_listed = isinstance(error, _CATCHABLE) and not isinstance(error, InputError)
            if not is_listed and not is_users_class(type(error)):
                cause = f"it could catch a {type(error).__name__} that numbers need not raise"
                refusal = CannotEncode(f"{cause}; test with `if`, in place of `try`")
                raise refusal.with_traceback(error.__traceback__) from None
            raise

    def formatted(self, value: Any, specification: Any = "", conversion: str = "") -> str | Label:
        """Format a field of an f-string.

        Whole numbers and fractions print alike, but `repr` would tell them apart.
        """
        is_sure = type(value) is str or (type(value) in NUMBERS and conversion in ("", "s"))
        if not is_sure or type(specification) is not str:
            return Label()
        convert = {"": lambda x: x, "s": str, "r": repr, "a": ascii}[conversion]
        return self.format(convert(value), specification)

    def joined(self, *parts: Any) -> str | Label:
        return "".join(parts) if all(type(part) is str for part in parts) else Label()


def _has_a_listed_attribute(owner: Any, name: str) -> bool:
    if name.startswith("_"):
        return False
    if isinstance(owner, Label):
        return hasattr(Label, name)
    if isinstance(owner, Obligation):
        return name in ("lhs", "relation", "rhs", "when")
    if type(owner) in NUMBERS:
        return name in ("numerator", "denominator")
    is_built_in = any(isinstance(owner, x) and hasattr(x, name) for x in (*CONTAINERS, str))
    return isinstance(owner, Period) or (is_built_in and not is_users_class(type(owner)))


def _is_an_inherited_method(owner: Any, name: str) -> bool:
    """Tell whether this is `super().name`, and no class has a property of that name to run."""
    if type(owner) is not super:
        return False
    bases = owner.__self_class__.__mro__  # type: ignore[attr-defined]
    members = [vars(base)[name] for base in bases if is_users_class(base) and name in vars(base)]
    return bool(members) and all(map(is_users_function, members))


def _described(value: Any) -> str:
    if isinstance(value, Symbolic | SymbolicRow | Label):
        return "an unknown"
    return "a period" if isinstance(value, Period) else f"a `{type(value).__name__}`"
