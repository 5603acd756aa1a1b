"""Where tasks run: on this machine's cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing.connection import Connection

from ...model.errors import InputError, quoted
from ..evidence import Evidence
from .tasks import Settings, Task, perform

Finished = Generator[tuple[Task, Evidence], None, None]
Workers = Callable[[Sequence[Task], Settings], Finished]


class WorkerLost(Exception):
    """Some tasks will never finish. All that did have been yielded."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_this_process(tasks: Sequence[Task], settings: Settings) -> Finished:
    yield from ((task, perform(task, settings)) for task in tasks)


def on_cores(count: int, tasks: Sequence[Task], settings: Settings) -> Finished:
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(min(count, len(tasks)), context, _follow, (lifeline,))
    finished = 0
    try:
        # Workers inherit the mask, so that Ctrl-C reaches this process alone.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            futures = {pool.submit(perform, task, settings): task for task in tasks}
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for future in as_completed(futures):
            if not isinstance(future.exception(), BrokenProcessPool):
                finished += 1
                yield futures[future], future.result()
    except BrokenProcessPool:
        pass
    finally:
        held.close()
        pool.shutdown()
        lifeline.close()
    if finished < len(tasks):
        raise WorkerLost


def _follow(lifeline: Connection) -> None:
    """End the worker, even in mid-task, once the parent lets go of the pipe or dies."""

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
    lost = False
    with client:
        futures = {client.submit(perform, task, settings, pure=False): task for task in tasks}
        for future in distributed.as_completed(futures, loop=client.loop):
            if future.status == "finished" or (
                future.status == "error" and isinstance(future.exception(), InputError)
            ):
                yield futures[future], future.result()
            else:
                lost = True
    if lost:
        raise WorkerLost
