"""The checks of `regress` as pytest tests, for a user's own repository."""

import atexit
import os
import sys
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from ...model.numerals import Numeral
from ..regress import TIMEOUT
from .arguments import GivenInstances, instances_from, set_options
from .suites import SuitePaths, failing_on_bad_input, placed_at_the_caller

_VERDICT = "answers-something"
"""The id of the last test, which passes only if the run as a whole does."""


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
    instance: GivenInstances = None,
) -> Callable[[str], None]:
    """Make a test for each check. Assign the result to a name that begins with `test_`.

    `solver` is "FILE.py:NAME" or "MODULE:NAME"; or the function itself, which then runs in pytest's
    own process with no time limit. `command` starts a solver in any language. `values` fixes
    parameters of the `model`, as `--set` does. `instance` is a file or an `Instance` of your own,
    or a list of them, on which the solver is also compared with ours.

    >>> test_solver = solver_suite("examples/table_solver.py:table")
    """
    import pytest

    from ..regress.lazy_run import LazyRun
    from ..regress.solver.session import open_session, split_command
    from ..run.profiles import profile_named

    paths = SuitePaths.of_the_caller()
    session = partial(
        open_session,
        paths.settled_option(solver) if isinstance(solver, str) else solver,
        command,
        tolerance,
        timeout,
        scope,
        model and paths.settled_option(model),
        set_options(values),
        folder=paths.folder_with(*split_command(command)) if command else paths.start,
        import_path=[*sys.path, *map(str, paths)],
        extra_path=() if command else paths.known_only_to_pytest(solver),
    )
    instances = [paths.settled(x) if isinstance(x, Path) else x for x in instances_from(instance)]
    effort = profile_named(profile).regress_effort
    run = LazyRun(session, paths.settled(failures), seed, effort, instances)
    atexit.register(run.close)

    def test_the_whole_run() -> None:
        summary = run.summary()
        if not summary.passed:
            pytest.fail(f"{run.untold(_VERDICT)}{summary.text()}", pytrace=False)
        print(summary.text())
        for each in run.session.warnings.values():
            each.raise_again()
        if summary.caveats:
            warnings.warn(f"solver_suite: {'; '.join(summary.caveats)}", stacklevel=2)

    @pytest.mark.parametrize("check", [*run.names, _VERDICT])
    @failing_on_bad_input()
    def test_solver(check: str) -> None:
        if check == _VERDICT:
            test_the_whole_run()
        elif complaint := run.complaint(check):
            pytest.fail(complaint, pytrace=False)
        elif not (result := run.result(check)).instances:
            why = next(iter(result.skipped), f"outside the scope {run.session.scope}")
            pytest.skip(f"unsupported: {why}")

    return placed_at_the_caller(test_solver)
