"""The guarded version of a user's program, which it has while it is traced."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import CodeType, FrameType, FunctionType
from typing import Any

from ....properties.language.arithmetic import REFUSALS, CannotEncode
from ..ownership import is_ours, is_users_frame
from ..program import PROGRAM, Version
from ..recompile import guards_of, rewritten_code, written_code
from .calls import TracingGuards
from .syntax import GuardedRewrite
from .values import Outliving, TracedCall

_GUARDS = TracingGuards()


@contextmanager
def guarding(run: TracedCall, functions: Iterable[object]) -> Iterator[None]:
    """Guard the functions in the block. At its end, raise any refusal that they have caught."""
    _GUARDS.run, _GUARDS.outliving = run, Outliving(run)
    token = REFUSALS.set([])
    try:
        with PROGRAM.running(_GUARDED, functions):
            yield
    finally:
        refusals = REFUSALS.get()
        REFUSALS.reset(token)
        if refusals:
            raise refusals[0]


def checked_call(function: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a claim's or a rule's function, so that our call of it is checked as any other is."""
    if is_ours(function):
        return function
    return lambda *given, **named: _GUARDS.call(_GUARDS.outliving.admit(function), *given, **named)


def _guarded_code(function: FunctionType) -> CodeType:
    return rewritten_code(function, GuardedRewrite, _GUARDS) or written_code(function)


def _watch(frame: FrameType, event: str, _: object) -> None:
    """End the trace if any code of the user's starts with no guards, whoever has called it."""
    if event == "call" and is_users_frame(frame) and guards_of(frame.f_code) is not _GUARDS:
        raise CannotEncode(
            f"`{frame.f_code.co_name}` runs with no guards; most likely its source is missing, or "
            "is not what is running, so put it in a file and run that afresh"
        )


_GUARDED = Version(_guarded_code, _watch)
