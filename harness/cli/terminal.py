"""Results go to standard output; progress and remarks go to standard error."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import cycle
from typing import Annotated, Any, NoReturn

import typer

from ...model.errors import printable
from ...model.files.stored import json_text

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
_QUIET_SECONDS = 0.5
_SECONDS_BEFORE_A_FIRST_STEP, _SECONDS_BETWEEN_LINES = 2, 5


def remark(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def print_json(document: object) -> None:
    print(json_text(document), end="")


def finish(passed: bool) -> NoReturn:
    raise typer.Exit(0 if passed else 1)


@contextmanager
def ending_at_ctrl_c() -> Iterator[None]:
    """End the program at once, in work that writes no file.

    z3's finalizers and ctypes can swallow a `KeyboardInterrupt`, or make another error of it.
    """

    def end(*_: object) -> None:
        for worker in multiprocessing.active_children():
            worker.kill()
        os._exit(130)

    is_ours = threading.current_thread() is threading.main_thread()
    interrupts = [
        x
        for x in signal.valid_signals()
        if is_ours and signal.getsignal(x) is signal.default_int_handler
    ]
    for number in interrupts:
        signal.signal(number, end)
    try:
        yield
    finally:
        for number in interrupts:
            signal.signal(number, signal.default_int_handler)


@contextmanager
def progress(title: str) -> Iterator[Callable[[float, float], None]]:
    """Give a function that takes the work done and the total, and shows the progress.

    A terminal gets a bar, and a log gets a line now and then.
    """
    due = time.monotonic() + _QUIET_SECONDS
    bar: Any = None

    def update(done: float, total: float) -> None:
        nonlocal due, bar
        if time.monotonic() < due:
            return
        if not sys.stderr.isatty():
            remark(f"{title}: {done:,.0f} of {total:,.0f}")
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            return
        if bar is None:
            from rich.console import Console
            from rich.progress import Progress

            console = Console(stderr=True)
            bar = stack.enter_context(
                Progress(console=console, transient=True, redirect_stdout=False)
            )
            bar.add_task(title)
        bar.update(bar.task_ids[0], completed=done, total=total)

    with ExitStack() as stack:
        yield update


@contextmanager
def steps(title: str, total: int) -> Iterator[Callable[[], None]]:
    """Give a function to call at each step, which shows the progress and restarts after the last.

    A slow first step shows too.
    """
    done, lock = cycle(range(1, total + 1)), threading.Lock()
    with progress(title) as update:

        def show(count: int) -> None:
            with lock:
                update(count, total)

        def advance() -> None:
            waiting.cancel()
            show(next(done))

        waiting = threading.Timer(_SECONDS_BEFORE_A_FIRST_STEP, show, [0])
        waiting.start()
        try:
            yield advance
        finally:
            waiting.cancel()
            waiting.join()
