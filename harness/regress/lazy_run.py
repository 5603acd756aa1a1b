"""A run of `regress` that goes only as far as it is asked to, for pytest."""

from collections.abc import Callable, Sequence
from pathlib import Path

from ...model.errors import InputError
from ...model.instance import Instance
from ...model.run_caches import start_a_run
from ..user_code.exact import exactly
from .advice import Rerun, advised
from .checks.given import given_checks
from .diagnosis import diagnose
from .failure_files import keep, kept_in, read_kept
from .solver.session import Session
from .suite import CHECKS, CheckResult, Failure, each_result
from .summary import Summary, explain

_NOT_RUN = "It was not run, since the solver gave no answer."


class LazyRun:
    """A run of the checks that goes only as far as it is asked to.

    The checks always run in one order, and once each.

    So a solver with a memory meets the same requests, and each check has the same result, whichever
    tests pytest selects, shuffles or repeats.
    """

    def __init__(
        self,
        open_session: Callable[[], Session],
        failures: Path,
        seed: int,
        effort: float,
        instances: Sequence[Path | Instance],
    ) -> None:
        self._open_session, self._failures = open_session, failures
        self._seed, self._effort, self._instances = seed, effort, instances
        self._kept = read_kept(kept_in(failures))
        self._start()
        self.names = [*self._kept, *(check.name for check in self._checks)]

    def _start(self) -> None:
        start_a_run()
        self.session = self._open_session()
        self._checks = [check for check in CHECKS.values() if check.suits(self.session.model)]
        with exactly(self.session.model.functions):
            self._checks += given_checks(self._instances, self.session)
        self._results: dict[str, CheckResult] = {}
        self._explanation = self._told_by = ""
        self._go_on()

    def _go_on(self) -> None:
        kept = {name: steps for name, steps in self._kept.items() if name not in self._results}
        checks = [check for check in self._checks if check.name not in self._results]
        self._pending = each_result(self.session, kept, checks, self._seed, self._effort)

    def result(self, name: str) -> CheckResult:
        while name not in self._results:
            running = next(each for each in self.names if each not in self._results)
            try:
                with exactly(self.session.model.functions):
                    result = self._results[running] = next(self._pending)
                    if result.failure and not self._explanation:
                        # This stands in, if the explaining is interrupted.
                        self._explanation = result.failure.text
                        self._explanation = self._explain(result.failure)
            except InputError:
                # Each test then meets the bad input, and fails with its line.
                self.close()
                self._start()
                raise
            except BaseException:
                # A check that a test's time limit has stopped would stop every later test too.
                self.close()
                self._results.setdefault(running, CheckResult(running, is_interrupted=True))
                self._go_on()
                raise
        return self._results[name]

    def complaint(self, name: str) -> str:
        """Say why the check did not pass, or return "".

        The run's first failure is told in full by the first test that fails, whichever that is.
        """
        result = self.result(name)
        if result.is_interrupted:
            return "It was interrupted, as by a test's time limit, and is not run again."
        if result.has_run and not result.failure:
            return ""
        own = result.failure.text if result.failure else _NOT_RUN
        if not (explanation := self.untold(name)):
            return f"{own}\nThe first failure is explained by [{self._told_by}]."
        first = next(each.name for each in self._results.values() if each.failure)
        lead = "" if first == name else f"{own}\n\nThe first check to fail was {first}.\n"
        return lead + explanation.rstrip()

    def untold(self, name: str) -> str:
        """Return the explanation of the first failure, unless another test has given it."""
        self._told_by = self._told_by or (self._explanation and name)
        return f"{self._explanation}\n\n" if self._told_by == name else ""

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
