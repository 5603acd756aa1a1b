"""The checks of `regress` as pytest tests, for a user's own repository."""

import atexit
import os
import warnings
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path

from ...model.errors import InputError, suggestion
from ...model.numerals import Numeral
from . import TIMEOUT


def solver_suite(
    solver: str | Callable[..., object] | None = None,
    *,
    command: str | None = None,
    tolerance: Numeral = 0,
    timeout: float = TIMEOUT,
    seed: int = 0,
    profile: str = "ci",
    failures: str | os.PathLike[str] = ".secretary/failures",
    scope: str | None = None,
    model: str | None = None,
    values: Mapping[str, Numeral] | None = None,
) -> Callable[[str], None]:
    """A test with a case for each check. Assign it to a name that begins with `test_`.

    `solver` is "FILE.py:NAME", or the function itself, which then runs in pytest's own process
    with no time limit. `command` starts a solver in any language. `values` fixes parameters
    of the `model`, as `--set` does.
    """
    # The package's root imports this file, and `secretary solve` must start quickly.
    import pytest

    from ..run.profiles import PROFILES
    from .advice import Rerun, advised
    from .diagnosis import diagnose
    from .kept import keep, kept_in, read_kept
    from .solver.session import open_session
    from .suite import (
        CHECKS,
        CheckResult,
        Step,
        learn_scope,
        reproduce,
        run_check,
        too_little_evidence,
    )
    from .summary import caveats, explain

    if profile not in PROFILES:
        raise InputError(f"unknown profile; {suggestion(profile, PROFILES)}", "profile")
    effort = PROFILES[profile].regress_effort
    settings = [f"{name}={value}" for name, value in (values or {}).items()]
    session = open_session(solver, command, tolerance, timeout, scope, model, settings)
    atexit.register(session.close)
    kept = read_kept(kept_in(Path(failures)))
    history: list[Step] = []
    results: dict[str, CheckResult] = {}
    checks = {name: check for name, check in CHECKS.items() if check.suits(session.model)}
    rerun = Rerun(kept, list(checks.values()), seed, effort, results.values())

    def run(name: str) -> CheckResult:
        if name in kept:
            result = reproduce(session, kept[name])
        elif fault := learn_scope(session):
            result = CheckResult(name, failure=fault)
        else:
            result = run_check(session, checks[name], seed, effort, history)
        results[name] = result
        if result.failure:
            diagnosis = advised(session, diagnose(session, result.failure), rerun)
            pytest.fail(explain(session, diagnosis, keep(Path(failures), diagnosis)), pytrace=False)
        return result

    def require_enough_evidence() -> None:
        # Under `-k` or xdist, this process may not have run the other tests.
        for name in checks:
            if name.startswith("literal.") and too_little_evidence(session):
                run(name)
        if doubt := too_little_evidence(session):
            pytest.fail(f"INCONCLUSIVE. {doubt}", pytrace=False)

    @cache
    def warn_once(caveat: str) -> None:
        warnings.warn(f"solver_suite: {caveat}", stacklevel=2)

    @pytest.mark.parametrize("check", [*kept, *checks, "answers-something"])
    def test_solver(check: str) -> None:
        # One fault fails most checks, and is told once.
        if failed := [name for name, result in results.items() if result.failure]:
            pytest.skip(f"the solver has already failed {failed[0]}")
        refused = 0
        if check == "answers-something":
            require_enough_evidence()
            refused = sum(result.skipped.total() for result in results.values())
        elif not (result := run(check)).instances:
            why = next(iter(result.skipped), f"outside the scope {session.scope}")
            pytest.skip(f"unsupported: {why}")
        for caveat in caveats(session, refused):
            warn_once(caveat)

    return test_solver
