"""The checks of `regress` as pytest tests, for a user's own repository."""

import atexit
import os
from collections.abc import Callable
from pathlib import Path

from ...model.errors import InputError, suggestion
from ...model.instance import Answers, Instance
from ...model.numerals import Numeral
from . import TIMEOUT


def solver_suite(
    solver: str | Callable[[Instance], Answers] | None = None,
    *,
    command: str | None = None,
    tolerance: Numeral = 0,
    timeout: float = TIMEOUT,
    seed: int = 0,
    profile: str = "ci",
    failures: str | os.PathLike[str] = ".secretary/failures",
) -> Callable[[str], None]:
    """A test with a case for each check. Assign it to a name that begins with `test_`.

    `solver` is "FILE.py:NAME", or the function itself, which then runs in pytest's own process
    with no time limit. `command` starts a solver in any language.
    """
    # The package's root imports this file, and `secretary solve` must start quickly.
    import pytest

    from ..run.profiles import PROFILES
    from .diagnosis import diagnose
    from .kept import keep, kept_in, read_kept
    from .solver.session import open_session
    from .suite import CHECKS, Step, reproduce, run_check, run_steps
    from .summary import NOTHING_CHECKED, explain

    if profile not in PROFILES:
        raise InputError(f"unknown profile; {suggestion(profile, PROFILES)}", "profile")
    effort = PROFILES[profile].regress_effort
    session = open_session(solver, command, tolerance, timeout)
    atexit.register(session.close)
    kept = read_kept(kept_in(Path(failures)))
    history: list[Step] = []
    faults: list[str] = []

    def answers_something() -> bool:
        steps = (
            Step(c, trial)
            for c in CHECKS.values()
            for trial in c.trials(session, str(seed), effort)
        )
        return bool(history) or any(run_steps(session, "", [step], []).instances for step in steps)

    @pytest.mark.parametrize("check", [*kept, *CHECKS, "answers-something"])
    def test(check: str) -> None:
        if faults:
            pytest.skip(f"the solver gave no usable answer in {faults[0]}")
        if check == "answers-something":
            if not answers_something():
                pytest.fail(NOTHING_CHECKED, pytrace=False)
            return
        if check in kept:
            outcome = reproduce(session, kept[check])
        else:
            outcome = run_check(session, CHECKS[check], seed, effort, history)
        if outcome.failure:
            faults.extend([check] if outcome.failure.fault else [])
            diagnosis = diagnose(session, outcome.failure)
            pytest.fail(explain(session, diagnosis, keep(Path(failures), diagnosis)), pytrace=False)
        if not outcome.instances:
            pytest.skip(f"unsupported: {next(iter(outcome.skipped))}")

    return test
