"""Where tasks run: on this machine's cores, or on a Dask cluster."""

import time
import warnings
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing
from queue import SimpleQueue
from typing import Any

from ...model.errors import InputError, printable, quoted
from ...properties.claim import Claim
from ..evidence import Evidence
from ..user_code.deadline import OVERRUN, SECONDS_TO_START, Overdue
from ..user_code.errors import still_running
from ..user_code.worker_process import WorkerLost, WorkerProcess
from .tasks import Settings, Task, claim_of, given_up, perform, prepare, time_limit

_PATIENCE = 20
"""Seconds that a cluster may be without a worker."""
Finished = Generator[tuple[Task, Evidence], None, None]
IsWanted = Callable[[Task], bool]
"""A function that tells whether a task is still worth starting. Any thread may ask it."""
Workers = Callable[[Sequence[Task], Settings, IsWanted], Finished]


def cores() -> int:
    """Count the cores that this process may use, also under a container's quota."""
    from loky import cpu_count

    # loky reads the quota with no encoding named.
    with warnings.catch_warnings(action="ignore", category=EncodingWarning):
        return int(cpu_count())


def in_this_process(tasks: Sequence[Task], settings: Settings, is_wanted: IsWanted) -> Finished:
    yield from ((task, perform(task, settings)) for task in tasks if is_wanted(task))


def on_cores(
    count: int, tasks: Sequence[Task], settings: Settings, is_wanted: IsWanted
) -> Finished:
    count = min(count, len(tasks))
    idle: SimpleQueue[WorkerProcess] = SimpleQueue()

    def on_an_idle_worker(task: Task, claim: Claim) -> Evidence | None:
        worker = idle.get()
        try:
            return _supervised(worker, task, claim, settings) if is_wanted(task) else None
        finally:
            idle.put(worker)

    # Each thread waits for one process. On the way out the processes end first, and free them.
    with ThreadPoolExecutor(count) as threads, ExitStack() as processes:
        for _ in range(count):
            idle.put(processes.enter_context(closing(WorkerProcess())))
        # The claims are looked up in this thread alone. That may run a user's file with standard
        # output redirected, and two threads at once could leave it so.
        futures = {threads.submit(on_an_idle_worker, x, claim_of(x, settings)): x for x in tasks}
        for future in as_completed(futures):
            if evidence := future.result():
                yield futures[future], evidence


def _supervised(worker: WorkerProcess, task: Task, claim: Claim, settings: Settings) -> Evidence:
    """Perform the task. These limits are for code that the worker's own deadlines cannot stop."""
    if not settings.has_users_files:
        return worker.call(perform, task, settings, seconds=None)
    prepare_in(worker, task, claim, settings)
    seconds = time_limit(claim, settings)
    try:
        return worker.call(perform, task, settings, seconds=seconds and seconds + OVERRUN)
    except Overdue:
        return given_up(task, seconds)


def prepare_in(worker: WorkerProcess, task: Task, claim: Claim, settings: Settings) -> None:
    """Have the worker load and vet the user's claim, and refuse one that it gets stuck in."""
    try:
        worker.call(prepare, task, settings, seconds=2 * SECONDS_TO_START)
    except Overdue:
        raise still_running(claim, claim.line, 2 * SECONDS_TO_START) from None


def on_cluster(
    address: str, tasks: Sequence[Task], settings: Settings, is_wanted: IsWanted
) -> Finished:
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
        futures = {client.submit(perform, task, settings, pure=False): task for task in tasks}
        yield from _gathered(client, futures, is_wanted)


def _has_workers(client: Any) -> bool:
    deadline = time.monotonic() + _PATIENCE
    while not client.nthreads() and time.monotonic() < deadline:
        time.sleep(0.2)
    return bool(client.nthreads())


def _gathered(client: Any, futures: dict[Any, Task], is_wanted: IsWanted) -> Finished:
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
        for future in [future for future, task in futures.items() if not is_wanted(task)]:
            future.cancel()
            del futures[future]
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
