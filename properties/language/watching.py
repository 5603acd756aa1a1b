"""Noticing an obligation that is built and never used, which would silently weaken its claim."""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from types import FrameType
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
Built = TypeVar("Built")
Site = tuple[str, int]
"""A file and a line."""

_PACKAGE = __name__.partition(".")[0] + "."
_NOTES: ContextVar[list[tuple[Site, Any]] | None] = ContextVar("notes", default=None)


def noted(built: Built) -> Built:
    """While watching, remember which line outside this package asked for it."""
    if (notes := _NOTES.get()) is not None:
        frame: FrameType | None = sys._getframe()
        while frame and frame.f_globals.get("__name__", "").startswith(_PACKAGE):
            frame = frame.f_back
        if frame:
            notes.append(((frame.f_code.co_filename, frame.f_lineno), built))
    return built


def predicate(function: Function) -> Function:
    """Marks a generator of obligations, which builds none unless somebody loops over it."""

    @wraps(function)
    def watched(*arguments: Any, **options: Any) -> Any:
        return noted(function(*arguments, **options))

    return watched  # type: ignore[return-value]


@contextmanager
def watching() -> Iterator[set[Site]]:
    """After the block, the set holds each line none of whose obligations was ever used."""
    notes: list[tuple[Site, Any]] = []
    unused: set[Site] = set()
    token = _NOTES.set(notes)
    try:
        yield unused
    finally:
        _NOTES.reset(token)
    unused |= {site for site, _ in notes} - {site for site, built in notes if _is_used(built)}


def _is_used(built: Any) -> bool:
    if inspect.isgenerator(built):
        return inspect.getgeneratorstate(built) != inspect.GEN_CREATED
    return bool(built.is_used)
