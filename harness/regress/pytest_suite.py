"""The checks of `regress` as pytest tests, for a user's own repository."""

import atexit
import os
from collections.abc import Callable, Mapping
from functools import cache, partial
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
    from .diagnosis import diagnose
    from .kept import keep, kept_in, read_kept
    from .solver.session import open_session
    from .suite import CHECKS, CheckResult, Step, learn_scope, reproduce, run_check
    from .summary import explain, too_little_evidence

    if profile not in PROFILES:
        raise InputError(f"unknown profile; {suggestion(profile, PROFILES)}", "profile")
    effort = PROFILES[profile].regress_effort
    settings = [f"{name}={value}" for name, value in (values or {}).items()]
    session = open_session(solver, command, tolerance, timeout, scope, model, settings)
    atexit.register(session.close)
    kept = read_kept(kept_in(Path(failures)))
    history: list[Step] = []
    faults: list[str] = []

    names = [name for name, check in CHECKS.items() if check.suits(session.model)]
    probed = cache(partial(learn_scope, session))

    def require_enough_evidence() -> None:
        # Under `-k` or xdist, this process may not have run the other tests.
        for name in names:
            if name.startswith("literal.") and too_little_evidence(session):
                test(name, may_skip=False)
        if doubt := too_little_evidence(session):
            pytest.fail(f"INCONCLUSIVE. Scope: {session.scope}. {doubt}", pytrace=False)

    def test(check: str, *, may_skip: bool = True) -> None:
        if faults:
            pytest.skip(f"the solver gave no usable answer in {faults[0]}")
        if check in kept:
            outcome = reproduce(session, kept[check])
        elif fault := probed():
            outcome = CheckResult(check, failure=fault)
        else:
            outcome = run_check(session, CHECKS[check], seed, effort, history)
        if outcome.failure:
            faults.extend([check] if outcome.failure.fault else [])
            diagnosis = diagnose(session, outcome.failure)
            pytest.fail(explain(session, diagnosis, keep(Path(failures), diagnosis)), pytrace=False)
        if may_skip and not outcome.instances:
            pytest.skip(
                f"unsupported: {next(iter(outcome.skipped), f'outside the scope {session.scope}')}"
            )

    @pytest.mark.parametrize("check", [*kept, *names, "answers-something"])
    def test_solver(check: str) -> None:
        require_enough_evidence() if check == "answers-something" else test(check)

    return test_solver
