"""Where tasks run: on this machine's cores, or on a Dask cluster."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any

from ...model.errors import InputError, printable, quoted
from ..evidence import Evidence
from .tasks import Settings, Task, perform

_MOST_PROCESSES = 61
"""All that Windows allows a pool."""
_PATIENCE = 20
"""Seconds that a cluster may be without a worker."""
Finished = Generator[tuple[Task, Evidence], None, None]
Workers = Callable[[Sequence[Task], Settings], Finished]


class WorkerLost(Exception):
    """Some tasks will never finish. All that did have been yielded. The text says why."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_this_process(tasks: Sequence[Task], settings: Settings) -> Finished:
    yield from ((task, perform(task, settings)) for task in tasks)


def on_cores(count: int, tasks: Sequence[Task], settings: Settings) -> Finished:
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(
        min(count, len(tasks), _MOST_PROCESSES), context, _follow, (lifeline,)
    )
    is_broken = False
    try:
        with _ignoring_ctrl_c(), _hiding_the_main_script():
            futures = {pool.submit(perform, task, settings): task for task in tasks}
        for future in as_completed(futures):
            if isinstance(future.exception(), BrokenProcessPool):
                is_broken = True
            else:
                yield futures[future], future.result()
    except BrokenProcessPool:
        is_broken = True
    finally:
        held.close()
        pool.shutdown()
        lifeline.close()
    if is_broken:
        raise WorkerLost


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """A process that starts meanwhile ignores it too, where the system passes that on."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


@contextmanager
def _hiding_the_main_script() -> Iterator[None]:
    """A new worker would else run the user's script again, which need not have a main guard."""
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _follow(lifeline: Connection) -> None:
    """End the worker, even in mid-task, once the parent lets go of the pipe or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The engines keep many objects in caches, which the collector would else keep walking over.
    gc.set_threshold(50_000)

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def on_cluster(address: str, tasks: Sequence[Task], settings: Settings) -> Finished:
    try:
        import distributed
    except ImportError:
        cause = 'needs Dask; install the extra with pip install "batch-secretary[cluster]"'
        raise InputError(cause, "--scheduler") from None
    try:
        # A client that is given a malformed address fails again when it is collected.
        distributed.comm.resolve_address(address)
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot reach {quoted(address)}: {error}", "--scheduler") from None
    with client:
        if not _has_workers(client):
            raise InputError(
                f"the cluster at {quoted(address)} has had no worker for {_PATIENCE} s",
                "--scheduler",
            )
        yield from _gathered(
            client, {client.submit(perform, task, settings, pure=False): task for task in tasks}
        )


def _has_workers(client: Any) -> bool:
    deadline = time.monotonic() + _PATIENCE
    while not client.nthreads() and time.monotonic() < deadline:
        time.sleep(0.2)
    return bool(client.nthreads())


def _gathered(client: Any, futures: dict[Any, Task]) -> Finished:
    cause = ""
    while futures:
        done = [future for future in futures if future.done() and future.status != "lost"]
        for future in done:
            task = futures.pop(future)
            error = future.exception() if future.status == "error" else None
            if future.status == "finished" or isinstance(error, InputError):
                yield task, future.result()
            else:
                cause = cause or _cause(error)
        if not done:
            time.sleep(0.1)
            if client.status != "running" or not _has_workers(client):
                raise WorkerLost(cause or "the cluster lost its scheduler, or all its workers")
    if cause:
        raise WorkerLost(cause)


def _cause(error: BaseException | None) -> str:
    if error is None:
        return "the cluster cancelled a task"
    while error.__cause__:
        error = error.__cause__
    text = printable(
        f"the cluster failed: {type(error).__name__}: {' '.join(str(error).split())[:300]}"
    )
    if isinstance(error, ImportError) or "deserializ" in text:
        text += "; install this version of batch-secretary on the scheduler and on every worker"
    return text
