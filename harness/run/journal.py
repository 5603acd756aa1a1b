"""Finished tasks, one JSON line each, from which a run that was cut short resumes."""

import json
from contextlib import suppress
from pathlib import Path

from ...model.errors import InputError, file_errors
from ...model.files.stored import ORIGIN
from ..evidence import REPLAY, Evidence
from ..files.writing import write_all
from ..user_code.imports import digest_of
from .tasks import Settings, Task

NAME = "unfinished-run.jsonl"


class Journal:
    def __init__(self, folder: Path, settings: Settings, *, resume: bool) -> None:
        self.path = folder / NAME
        self._run = settings.fingerprint
        header = json.dumps({"origin": ORIGIN, "run": self._run})
        self.earlier = self._read(header) if resume and self.path.exists() else {}
        lines = [header, *(self._line(*entry) for entry in self.earlier.items())]
        write_all({self.path: "\n".join(lines) + "\n"})

    def record(self, task: Task, evidence: Evidence) -> None:
        # A replay is always done again, since the kept files may have changed.
        if evidence.verdict != "inconclusive" and task.engine != REPLAY:
            with file_errors(self.path, "write"), self.path.open("a", encoding="utf-8") as file:
                file.write(self._line(task, evidence) + "\n")

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)

    def _read(self, header: str) -> dict[Task, Evidence]:
        with file_errors(self.path, "read"):
            first, *lines = self.path.read_text("utf-8", errors="replace").split("\n")
        if first != header:
            cause = "this run had another seed, profile, claims file or version of the code"
            raise InputError(
                f"{cause}; repeat its options, or start afresh", "--resume", str(self.path)
            )
        found = {}
        for line in lines:
            # A kill can tear the last line. Its task simply runs again.
            with suppress(ValueError, TypeError, KeyError):
                run, task, evidence = json.loads(line)
                if run == self._run:
                    found[Task(*task)] = Evidence.from_document(evidence)
        helpers = {pair for evidence in found.values() for pair in evidence.helpers.items()}
        stale = {path: now for path, digest in helpers if (now := digest_of(path)) != digest}
        if edited := [path for path, now in stale.items() if now]:
            cause = f"{min(edited)} has been edited since this run; undo that, or start afresh"
            raise InputError(cause, "--resume", str(self.path))
        # A helper that is not here, as a remote worker's may not be, has its tasks run again.
        return {task: each for task, each in found.items() if stale.keys().isdisjoint(each.helpers)}

    def _line(self, task: Task, evidence: Evidence) -> str:
        """Write an entry. It names its run, in case two share a folder that cannot be locked."""
        return json.dumps([self._run, task, evidence.to_document()])
