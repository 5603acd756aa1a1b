"""`regress` and `baseline`."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...model.errors import InputError, printable
from ...model.files.stored import json_text
from ..files.writing import check_replaceable, write_all
from ..regress import TIMEOUT
from .claim_commands import OneModel, ProfileName, ProfileOption, Seed, Set
from .terminal import AsJson, finish, print_json, progress, remark

if TYPE_CHECKING:
    from ..regress.baseline import Difference

_WIDEST_DIFF_LINE, _MOST_DIFF_LINES = 240, 12


def regress(
    solver: Annotated[
        str | None, Option(metavar="FILE.py:NAME", help="A Python solver; or MODULE:NAME.")
    ] = None,
    solver_cmd: Annotated[
        str | None, Option(metavar="CMD", help="A solver in any language.")
    ] = None,
    import_path: Annotated[
        list[Path] | None,
        Option(metavar="DIR", help="Look here first for a Python solver's imports. May repeat."),
    ] = None,
    scope: Annotated[
        str | None,
        Option(
            metavar="TEXT",
            help=(
                "What the solver handles, such as 'n=1, one-law, no-cost'. Further limits "
                "are learned."
            ),
        ),
    ] = None,
    instances: Annotated[
        list[Path] | None,
        Option("--instance", metavar="FILE", help="Also compare on this instance. May repeat."),
    ] = None,
    model: OneModel = None,
    values: Set = None,
    tolerance: Annotated[str, Option(metavar="X", help="The relative error to allow.")] = "0",
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write junit.xml, regress.json and failures/ here.")
    ] = None,
    failures: Annotated[
        Path | None, Option(metavar="DIR", help="Keep failures here, and run them first.")
    ] = None,
    replay: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Run only this kept failure. May repeat.")
    ] = None,
    timeout: Annotated[
        float, Option(help="Seconds for an answer; three times that for the first.")
    ] = TIMEOUT,
    fail_fast: Annotated[
        bool, Option("--fail-fast", help="Stop at the first failed check.")
    ] = False,
    seed: Seed = 0,
    profile: ProfileOption = ProfileName.ci,
    as_json: AsJson = False,
) -> None:
    """Check a solver: by default, our fast one."""
    from ..regress.advice import Rerun, advised
    from ..regress.checks.given import given_checks
    from ..regress.diagnosis import diagnose, most_telling
    from ..regress.failure_files import keep, kept_in, read_kept
    from ..regress.junit import junit
    from ..regress.solver.session import open_session
    from ..regress.suite import CHECKS, run_suite
    from ..regress.summary import Summary
    from ..run.profiles import PROFILES
    from ..user_code.exact import exactly

    folder = failures or (out or Path(".secretary")) / "failures"
    if out:
        check_replaceable([out / "junit.xml", out / "regress.json"])
    kept = read_kept(replay or kept_in(folder))
    checks, effort = [] if replay else list(CHECKS.values()), PROFILES[profile].regress_effort
    session = open_session(
        solver,
        solver_cmd,
        tolerance,
        timeout,
        scope,
        model,
        values or (),
        extra_path=import_path or (),
    )
    with closing(session), exactly(session.model.functions):
        checks += given_checks(instances or (), session)
        with progress("regress, checks done") as update:
            outcomes = run_suite(
                session,
                kept,
                checks,
                seed=seed,
                effort=effort,
                fail_fast=fail_fast,
                progress=update,
            )
        diagnosis = file = None
        if (worst := most_telling(outcomes)) and worst.failure:
            remark("regress: a check failed; looking for the smallest instance, and the cause")
            diagnosis = diagnose(session, worst.failure)
            diagnosis = advised(session, diagnosis, Rerun(kept, checks, seed, effort, outcomes))
            try:
                file = None if replay else keep(folder, diagnosis)
            except InputError as error:
                remark(f"the failure was not kept: {error}")
    summary = Summary(session, seed, outcomes, diagnosis, file)
    if out:
        write_all(
            {
                out / "regress.json": json_text(summary.document()),
                out / "junit.xml": junit(summary),
            }
        )
    if as_json:
        print_json(summary.document())
    else:
        print(summary.text())
    finish(summary.passed)


def baseline(
    file: Annotated[Path, Argument(metavar="FILE", help="The pinned answers.")],
    renew: Annotated[bool, Option("--renew", help="Write today's answers to the file.")] = False,
    as_json: AsJson = False,
) -> None:
    """Compare the fast solver's exact values and policies with a pinned file."""
    from ..regress.baseline import baseline_text, differences, pinned_instances

    if renew:
        check_replaceable([file])
        write_all({file: baseline_text(pinned_instances())})
    found, count = ([], 0) if renew else differences(file)
    if as_json:
        lines = [line for each in found for line in each.diff]
        print_json({"format": 1, "renewed": renew, "differences": lines})
        finish(not found)
    if found:
        print(f"The answers differ on {len(found)} of {count} instances.")
    for line in [*(f"  {each.summary}" for each in found), *_abridged(found)]:
        print(printable(line if len(line) <= _WIDEST_DIFF_LINE else f"{line[:_WIDEST_DIFF_LINE]}…"))
    changed = "the answers differ. If that is intended, add --renew"
    print(printable(f"{file}: {'renewed' if renew else changed if found else 'no change'}."))
    finish(not found)


def _abridged(found: "list[Difference]") -> Iterator[str]:
    for each in found:
        yield from ["", *each.diff[:_MOST_DIFF_LINES]]
        if rest := each.diff[_MOST_DIFF_LINES:]:
            yield f"… and {len(rest):,} more lines, which --json gives"
