"""Which instructions of a user's code have been run.

An instruction that runs on numbers, but never ran on unknowns, is one that tracing did not see:
the other side of an `isinstance`, say, or the rest of a `try`. It shows on small inputs, even if
it changes the result only at one large size.
"""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType, FrameType
from typing import Any, NamedTuple

_PACKAGE = __name__.partition(".")[0] + "."


class Footprint(NamedTuple):
    code: CodeType
    instruction: int
    line: int


def is_foreign(module: str | None) -> bool:
    """Whether the module is neither ours nor Python's."""
    name = module or ""
    return not name.startswith(_PACKAGE) and name.partition(".")[0] not in sys.stdlib_module_names


@contextmanager
def recording(footprints: set[Footprint] | None) -> Iterator[None]:
    """Add to the set what the block runs. With None, run it at full speed."""
    if footprints is None:
        yield
        return

    def on_instruction(frame: FrameType, event: str, _: object) -> Callable[..., Any]:
        if event == "opcode":
            footprints.add(Footprint(frame.f_code, frame.f_lasti, frame.f_lineno))
        return on_instruction

    def on_call(frame: FrameType, event: str, _: object) -> Callable[..., Any] | None:
        if not is_foreign(frame.f_globals.get("__name__")) or _is_installed(frame.f_code):
            return None
        frame.f_trace, frame.f_trace_opcodes = on_instruction, True
        return on_instruction

    before, was_collecting = sys.gettrace(), gc.isenabled()
    # A collection runs finalizers and callbacks, which would pass for part of the block.
    gc.disable()
    # Python 3.12 reports instructions only if some frame has asked before tracing starts.
    sys._getframe().f_trace_opcodes = True
    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(before)
        if was_collecting:
            gc.enable()


def _is_installed(code: CodeType) -> bool:
    """A library caches and dispatches by type as it likes; its results are compared instead."""
    return "site-packages" in code.co_filename
