"""A limit on the time that a user's code may take. All other work is counted, and never timed."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager

SECONDS_TO_START = 60
"""The time for a user's file to load, and for a claim to run on a few small instances."""
OVERRUN = 130
"""How long after its deadline a process is ended from outside. z3 may take two minutes to stop."""
_SECONDS_BETWEEN_TRIES = 0.05


class Overdue(BaseException):
    """The time is up. It is no `Exception`, so that a claim's own `except` lets it through."""


@contextmanager
def deadline(seconds: float | None) -> Iterator[None]:
    """Raise `Overdue` in the block once its time, if it has one, is up.

    A thread keeps the time, since a signal would reach only the main one.
    """
    thread, is_over, lock = (
        ctypes.c_ulong(threading.get_ident()),
        threading.Event(),
        threading.Lock(),
    )

    def interrupt() -> None:
        delay = seconds
        # Again and again, since a bare `except` can swallow it.
        while not is_over.wait(delay):
            delay = _SECONDS_BETWEEN_TRIES
            with lock:
                if not is_over.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(Overdue))

    threading.Thread(target=interrupt, daemon=True).start()
    try:
        yield
    finally:
        with lock:
            is_over.set()
