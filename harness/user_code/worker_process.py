"""A process that calls functions for us, and that can be ended whatever they are doing."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any, TypeVar

from .deadline import Overdue

Result = TypeVar("Result")
_STARTING = threading.Lock()
_SAFE_PATH = "PYTHONSAFEPATH"


class WorkerLost(Exception):
    """A worker has died, so some tasks will never finish. All that did have been yielded."""


class WorkerProcess:
    """A process of its own, which can be ended from outside.

    Code that is stuck inside one built-in call lets no other thread of its process run.
    """

    def __init__(self) -> None:
        self._is_closed = False
        self._start()

    def call(
        self,
        function: Callable[..., Result],
        *arguments: Any,
        seconds: float | None,
        listen: Callable[[Any], object] | None = None,
    ) -> Result:
        """Return what the function does, or raise its error.

        After the `seconds`, raise `Overdue`; a new process then takes the place of this one. With
        `listen`, the function gets a last argument, whose calls are passed on to `listen`.
        """
        is_late, process = threading.Event(), self._process

        def give_up() -> None:
            is_late.set()
            process.kill()

        # A timer reads no clock that a user's test could have frozen.
        timer = threading.Timer(seconds or 0, give_up)
        try:
            self._requests.send((function, arguments, listen is not None))
            if seconds is not None:
                timer.start()
            while (reply := self._replies.recv())[0] == "note" and listen:
                listen(reply[1])
        except (EOFError, OSError):
            if not is_late.is_set():
                raise WorkerLost from None
        finally:
            timer.cancel()
        if is_late.is_set():
            self._end()
            self._start()
            raise Overdue
        kind, value = reply
        if kind == "error":
            raise value
        return value  # type: ignore[no-any-return]

    def close(self) -> None:
        with _STARTING:
            self._is_closed = True
        self._end()

    def _end(self) -> None:
        self._process.kill()
        self._process.join()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        with ExitStack() as on_failure:
            with (
                _STARTING,
                _safe_path(),
                _holding_back_ctrl_c(),
                _hiding_the_main_script(),
                _no_daemon(),
            ):
                if self._is_closed:
                    raise WorkerLost
                # A pipe that goes both ways is a socket, which a user's tests may have blocked.
                requests, self._requests = context.Pipe(duplex=False)
                self._replies, replies = context.Pipe(duplex=False)
                lifeline, self._lifeline = context.Pipe(duplex=False)
                # After a Ctrl-C nobody owns the worker, and Python would wait for it at exit.
                on_failure.callback(self._lifeline.close)
                self._process = context.Process(target=_serve, args=(requests, replies, lifeline))
                self._process.start()
            on_failure.pop_all()
        for their_end in (requests, replies, lifeline):
            their_end.close()


def _serve(requests: Connection, replies: Connection, lifeline: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.environ.get(_SAFE_PATH) == __name__:
        del os.environ[_SAFE_PATH]
    # The engines keep many objects in caches, which the collector would else keep walking over.
    gc.set_threshold(50_000)
    threading.Thread(target=_end_with_the_parent, args=(lifeline,), daemon=True).start()

    def tell(note: object) -> None:
        replies.send(("note", note))

    with suppress(EOFError, OSError):
        while True:
            function, arguments, is_heard = requests.recv()
            try:
                result = function(*arguments, *[tell] * is_heard)
            except Exception as error:
                replies.send(("error", error))
            else:
                replies.send(("result", result))


def _end_with_the_parent(lifeline: Connection) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(0)


@contextmanager
def _holding_back_ctrl_c() -> Iterator[None]:
    """Let a Ctrl-C wait until the block ends. A process that starts meanwhile holds it back too."""
    if sys.platform == "win32":
        yield
        return
    # This helper would else start along with the first worker, and let the signal through again.
    resource_tracker.ensure_running()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


@contextmanager
def _hiding_the_main_script() -> Iterator[None]:
    """Hide the main module while a worker starts.

    A new worker would else run the user's script again, which need not have a main guard.
    """
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


@contextmanager
def _no_daemon() -> Iterator[None]:
    """Let a worker of the user's own pool start a process.

    Python forbids that, since it could leave orphans. Ours end with their parent.
    """
    process = multiprocessing.current_process()
    was_a_daemon, process.daemon = process.daemon, False
    try:
        yield
    finally:
        process.daemon = was_a_daemon


@contextmanager
def _safe_path() -> Iterator[None]:
    """Keep a user's `select.py` in the current folder from what Python imports as it starts."""
    os.environ.setdefault(_SAFE_PATH, __name__)
    try:
        yield
    finally:
        if os.environ[_SAFE_PATH] == __name__:
            del os.environ[_SAFE_PATH]
