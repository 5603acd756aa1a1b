"""Which line of a user's code built each obligation, and which were built but never used."""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from types import CodeType, FrameType
from typing import Any, NamedTuple, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
Built = TypeVar("Built")


class Note(NamedTuple):
    """An obligation, or a generator of them, with the state of the user's code that built it."""

    built: Any
    code: CodeType
    line: int
    instruction: int
    variables: dict[str, Any]


_PACKAGE = __name__.partition(".")[0] + "."
_CALLER_OF_CLAIMS = f"{__package__}.indices"
_NOTES: ContextVar[list[Note] | None] = ContextVar("notes", default=None)


def noted(built: Built) -> Built:
    """While watching, remember which line of a user's claim asked for it."""
    if (notes := _NOTES.get()) is not None and (frame := _users_frame()):
        notes.append(Note(built, frame.f_code, frame.f_lineno, frame.f_lasti, dict(frame.f_locals)))
    return built


def _users_frame() -> FrameType | None:
    """Return the innermost frame outside this package, or None if the claim is all our own code."""
    frame: FrameType | None = sys._getframe()
    while frame and (module := frame.f_globals.get("__name__", "")).startswith(_PACKAGE):
        frame = None if module == _CALLER_OF_CLAIMS else frame.f_back
    return frame


def predicate(function: Function) -> Function:
    """Marks a generator of obligations, which builds none unless somebody loops over it."""

    @wraps(function)
    def watched(*arguments: Any, **options: Any) -> Any:
        return noted(function(*arguments, **options))

    return watched  # type: ignore[return-value]


@contextmanager
def watching(*, is_on: bool = True) -> Iterator[list[Note]]:
    """Collect a note of each obligation that is built in the block."""
    notes: list[Note] = []
    token = _NOTES.set(notes if is_on else None)
    try:
        yield notes
    finally:
        _NOTES.reset(token)


def unused_lines(notes: list[Note]) -> set[tuple[str, int]]:
    """Return each file and line none of whose obligations was used, which weakens its claim."""
    used = {(note.code.co_filename, note.line) for note in notes if _is_used(note.built)}
    return {(note.code.co_filename, note.line) for note in notes} - used


def _is_used(built: Any) -> bool:
    if inspect.isgenerator(built):
        return inspect.getgeneratorstate(built) != inspect.GEN_CREATED
    return bool(built.is_used)
