"""Noticing a function that carries something over from one call to the next."""

import dis
import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from types import CodeType
from typing import Any

from ...model.display import exact
from .terms import Unknown

_CONTAINERS = (list, dict, set, bytearray)


def keeps_state(function: Callable[..., Any], call: Callable[[], object]) -> bool:
    """Whether it assigns an outer variable, or a call changes a container that it can see.

    The prover calls such a function once, for every value of its argument.
    """
    while isinstance(function, partial):
        function = function.func
    if not inspect.isfunction(function):
        return True
    if _assigns_outside(function.__code__, set(function.__code__.co_freevars)):
        return True
    before = _contents(function, set())
    call()
    return before != _contents(function, set())


def _assigns_outside(code: CodeType, outer: set[str]) -> bool:
    for step in dis.get_instructions(code):
        if step.opname in ("STORE_GLOBAL", "STORE_ATTR") or (
            step.opname == "STORE_DEREF" and step.argval in outer
        ):
            return True
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return any(_assigns_outside(each, outer & set(each.co_freevars)) for each in inner)


def _contents(value: Any, seen: set[int]) -> object:
    """A snapshot of all that a user's function can reach. It keeps its entries alive."""
    if id(value) in seen:
        return None
    if isinstance(value, _CONTAINERS):
        seen.add(id(value))
        entries = [*value, *value.values()] if isinstance(value, dict) else value
        return [_contents(entry, seen) for entry in entries]
    if isinstance(value, Iterator):
        # Its position cannot be seen, so it must count as changed.
        return object()
    if inspect.isfunction(value) and not (value.__module__ or "").startswith("batch_secretary"):
        seen.add(id(value))
        names = {*value.__code__.co_names}
        for constant in value.__code__.co_consts:
            names.update(getattr(constant, "co_names", ()))
        reached = [value.__globals__[name] for name in sorted(names) if name in value.__globals__]
        for cell in value.__closure__ or ():
            with suppress(ValueError):
                reached.append(cell.cell_contents)
        return [_contents(each, seen) for each in (*reached, *(value.__defaults__ or ()))]
    if isinstance(value, int | Fraction | str):
        return str(value) if not isinstance(value, int | Fraction) else exact(value)
    return id(value), getattr(value, "text", None) if isinstance(value, Unknown) else None
