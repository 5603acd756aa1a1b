"""A run of `regress` that goes only as far as it is asked to, for pytest."""

from collections.abc import Callable, Iterator
from pathlib import Path

from ...model.errors import InputError
from ..user_code.exact import exactly
from .advice import Rerun, advised
from .diagnosis import diagnose
from .failure_files import keep, kept_in, read_kept
from .solver.session import Session
from .suite import CHECKS, CheckResult, Failure, each_result
from .summary import Summary, explain


class LazyRun:
    """A run of the checks that goes only as far as it is asked to.

    The checks always run in one order, and once each.

    So a solver with a memory meets the same requests, and each check has the same result, whichever
    tests pytest selects, shuffles or repeats.
    """

    def __init__(
        self, open_session: Callable[[], Session], failures: Path, seed: int, effort: float
    ) -> None:
        self._open_session, self._failures = open_session, failures
        self._seed, self._effort = seed, effort
        self._kept = read_kept(kept_in(failures))
        self._start()
        self.names = [*self._kept, *(check.name for check in self._checks)]

    def _start(self) -> None:
        self.session = self._open_session()
        self._checks = [check for check in CHECKS.values() if check.suits(self.session.model)]
        self._results: dict[str, CheckResult] = {}
        self._explained = self._explanation = ""
        self._pending: Iterator[CheckResult] = each_result(
            self.session, self._kept, self._checks, self._seed, self._effort
        )

    def result(self, name: str) -> CheckResult:
        try:
            while name not in self._results:
                with exactly(self.session.model.functions):
                    result = next(self._pending)
                    self._results[result.name] = result
                    if result.failure and not self._explained:
                        explanation = self._explain(result.failure)
                        self._explained, self._explanation = result.name, explanation
        except BaseException:
            # After bad input or an interruption, half a run must not stand for the whole.
            self.close()
            self._start()
            raise
        return self._results[name]

    def complaint(self, name: str) -> str:
        """Say why the check did not pass, or return "". Only the first failure is told in full."""
        result = self.result(name)
        if name == self._explained:
            return self._explanation
        if result.failure:
            return f"{result.failure.text}\nThe first failure is explained by [{self._explained}]."
        if not result.has_run:
            return f"It was not run, since the solver gave no answer. See [{self._explained}]."
        return ""

    def summary(self) -> Summary:
        return Summary(self.session, self._seed, list(map(self.result, self.names)), None, None)

    def close(self) -> None:
        self.session.close()

    def _explain(self, failure: Failure) -> str:
        rerun = Rerun(self._kept, self._checks, self._seed, self._effort, self._results.values())
        diagnosis = advised(self.session, diagnose(self.session, failure), rerun)
        try:
            text = explain(self.session, diagnosis, keep(self._failures, diagnosis))
        except InputError as error:
            text = f"{explain(self.session, diagnosis, None)}\n\nThe failure was not kept: {error}"
        text += f"\nThat command is for the folder {self.session.folder}" * ("To reproduce" in text)
        return f"{text}\n\nsolver: {self.session.file}" if self.session.file else text
