"""The constants that a user's program reads, which must be the same in every process of a run.

A test may patch one in its own process. A worker imports the module as it is on disk, and would
then give a verdict on another claim or model than the test means.
"""

import sys
from collections.abc import Iterable
from fractions import Fraction
from types import FunctionType
from typing import NamedTuple

from ...model.display import exact
from ...model.errors import InputError
from .exact import exactly
from .program import PROGRAM
from .recompile import instructions, written_code


class Constant(NamedTuple):
    module: str
    name: str
    text: str


def constants_of(functions: Iterable[object]) -> tuple[Constant, ...]:
    """List the variables that the functions name and never assign, if we can describe them."""
    with exactly(functions):
        steps = instructions(*PROGRAM.functions.values())
        assigned = {x.argval for x in steps if x.opname in ("STORE_GLOBAL", "STORE_ATTR")}
        names = PROGRAM.names - assigned
        found = (
            Constant(namespace.get("__name__", ""), name, _described(namespace[name]))
            for namespace in [*(f.__globals__ for f in PROGRAM.functions), *PROGRAM.modules]
            for name in sorted(names & namespace.keys())
        )
        return tuple(dict.fromkeys(each for each in found if each.text))


def require_the_same(constants: Iterable[Constant]) -> None:
    for module, name, text in constants:
        loaded = sys.modules.get(module)
        if hasattr(loaded, name) and (here := _described(getattr(loaded, name))) != text:
            raise InputError(
                f"it is {text} in your process, but {here or 'another value'} in a new one; to "
                "check a patched value, pass the claim itself and not its file",
                name,
                getattr(loaded, "__file__", module),
            )


def _described(value: object) -> str:
    """Describe a value that cannot change by itself, or return "" for any other."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return exact(value)
    if type(value) is tuple:
        return f"({', '.join(map(_described, value))})"
    if type(value) is FunctionType:
        return f"the function {value.__qualname__} of line {written_code(value).co_firstlineno}"
    return repr(value) if value is None or isinstance(value, bool | str) else ""
