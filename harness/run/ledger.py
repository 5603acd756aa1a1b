"""The tasks that a run has planned, and the evidence of those that are done.

A claim's search ends with its first task that finds a witness or cannot go on. Later tasks count
for nothing, even if a worker has finished them, so the report is the same for any workers.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import inf

from ...properties.claim import Claim
from ..evidence import Evidence
from .tasks import Task


class Ledger:
    def __init__(self, earlier: Mapping[Task, Evidence]) -> None:
        self._planned: dict[Task, dict[Task, None]] = defaultdict(dict)
        """The tasks of each claim, model and engine, in order, under the first of them."""
        self._done: dict[Task, Evidence] = {}
        self._last_part: dict[Task, int] = {}
        """For each claim's search, the number of the first task that found a witness or gave up."""
        for task, evidence in earlier.items():
            self.record(task, evidence)

    def plan(self, tasks: Iterable[Task]) -> None:
        for task in tasks:
            self._planned[_first(task)][task] = None

    def record(self, task: Task, evidence: Evidence) -> None:
        self._done[task] = evidence
        # Only the first long task may end it for want of arrays, or the survey would have gaps.
        lacks_arrays = task.part == 1 and evidence.reason and not evidence.screened
        has_ended = evidence.witness or evidence.verdict == "inconclusive" or lacks_arrays
        if task.engine == "search" and has_ended and self._counts(task):
            self._last_part[_first(task)] = task.part

    def is_wanted(self, task: Task) -> bool:
        return task not in self._done and self._counts(task)

    def has_planned(self, claim: Claim, engine: str) -> bool:
        return bool(self._planned[Task.of(claim, engine)])

    def parts(self, claim: Claim, engine: str, missing: Evidence) -> list[Evidence]:
        """List one engine's evidence on the claim, with `missing` for each unfinished task."""
        tasks = self._planned[Task.of(claim, engine)]
        return [self._done.get(task, missing) for task in tasks if self._counts(task)]

    @property
    def progress(self) -> tuple[int, int]:
        """The tasks that are done or no longer wanted, and all the tasks."""
        wanted = [self.is_wanted(task) for tasks in self._planned.values() for task in tasks]
        return wanted.count(False), len(wanted)

    def _counts(self, task: Task) -> bool:
        return task.part <= self._last_part.get(_first(task), inf)


def _first(task: Task) -> Task:
    return task._replace(part=0)
