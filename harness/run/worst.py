"""The search of `worst`, in a process that can be ended whatever a user's code is doing."""

import sys
from collections.abc import Callable
from contextlib import closing, redirect_stdout

from ...properties.claim import Claim
from ..search.worst import WorstSearch, WorstSoFar
from ..user_code.errors import user_errors
from ..user_code.exact import exactly
from ..user_code.worker_process import WorkerProcess
from .tasks import Settings, Task, claim_of, time_limit
from .workers import prepare_in

Listener = Callable[[WorstSoFar], object]


def seek_the_worst(claim: Claim, settings: Settings, listen: Listener) -> None:
    """Tell `listen` of each step of the search. Raise `Overdue` if a user's code takes too long."""
    task = Task.of(claim, "search")
    with closing(WorkerProcess()) as worker:
        prepare_in(worker, task, claim, settings)
        worker.call(_search, task, settings, seconds=time_limit(claim, settings), listen=listen)


def _search(task: Task, settings: Settings, tell: Listener) -> None:
    claim = claim_of(task, settings)
    with exactly(claim.functions), user_errors(claim.file, claim.id), redirect_stdout(sys.stderr):
        WorstSearch(claim, settings.profile_for(claim).search, settings.seed, tell).run()
