"""A user's claims as pytest tests."""

from collections.abc import Callable
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from ...model.errors import InputError, printable
from .arguments import Claims, Flags, options_from
from .suites import SuitePaths, failing_on_bad_input, placed_at_the_caller
from .verify import own_claims_only, performed

if TYPE_CHECKING:
    from ..evidence import Result
    from ..run.tasks import Settings

_KEPT = Path(".secretary")
_COUNTEREXAMPLES = _KEPT / "counterexamples"


def claim_suite(
    claims: Claims | None = None, *ids: Claims, **flags: Unpack[Flags]
) -> Callable[[str], None]:
    """Make a test for each of your claims. Assign the result to a name like `test_claims`.

    `claims` are files or claim objects. With `ids`, the tests are of the claims that those select,
    ours too. The other arguments are those of `verify`; under `out`, each test gets a folder.
    A test first tries the counterexample that it stored when it last failed.

    >>> test_claims = claim_suite("examples/true_conjecture.py", require="proved")
    """
    import pytest

    from ..job import Job

    paths, options = SuitePaths.of_the_caller(), options_from(ids, claims, flags)
    options = replace(
        options,
        claim_files=list(map(paths.settled, options.claim_files)),
        models=list(map(paths.settled_option, options.models)),
        instances=[paths.settled(x) if isinstance(x, Path) else x for x in options.instances],
        out=options.out and paths.settled(options.out),
        smt=options.smt and paths.settled(options.smt),
        reuse=list(map(paths.settled, options.reuse)),
    )
    listed = Job.of(options) if claims is None else own_claims_only(Job.of(options))
    names = [x.name for x in (*listed.claims, *(each.claim for each in listed.left_out))]

    @pytest.mark.parametrize("claim", names)
    def test_claims(claim: str) -> None:
        # A suite's own `out` has a folder for each test.
        folders = [paths.start / _KEPT, *(x / y for x in options.reuse for y in ("", claim))]
        own = replace(options, out=options.out and options.out / claim, reuse=folders)
        with chdir(paths.start), failing_on_bad_input():
            # Each test is a run of its own, so it loads the files again.
            job = Job.of(options)
            for reason in (why for each, why in job.left_out if each.name == claim):
                pytest.skip(f"it cannot be checked under this model: {reason}")
            if not (chosen := [each for each in job.claims if each.name == claim]):
                raise InputError("it has gone from its file since the tests were listed", claim)
            run = performed(replace(job, options=own, claims=chosen, left_out=[]))
        for line in run.stale:
            print(printable(line))
        if not run.as_expected:
            text = failure_message(run.results[0], job.settings, paths.start)
            pytest.fail(text, pytrace=False)

    return placed_at_the_caller(test_claims)


def failure_message(result: "Result", settings: "Settings", folder: Path) -> str:
    """Say what was not as expected. A counterexample is worked, and stored below `folder`."""
    from ...model.files.stored import json_text
    from ..files.writing import write_all
    from ..report.narrowings import how_to_narrow
    from ..report.worked import work_through
    from ..text.blocks import Block, plain
    from ..witness import counterexamples

    claim = result.claim
    expected = "hold" if claim.expected == "holds" else "be refuted"
    place = f" ({claim.file}, line {claim.line})" if claim.file else ""
    blocks: list[Block] = [
        f"{claim.name} is {result.label}: {result.scope}{result.why_bounded}.",
        f"It was expected to {expected}{place}: {claim.statement}",
    ]
    if result.witness:
        blocks += [*work_through(claim, result.witness).blocks, *how_to_narrow(result, settings)]
        path = _COUNTEREXAMPLES / f"{claim.name}.json"
        try:
            write_all(
                {folder / path: json_text(counterexamples.to_document(claim, result.witness))}
            )
        except InputError as error:
            blocks.append(f"The counterexample was not stored: {error}")
        else:
            option = settings.option_for(claim)
            command = counterexamples.replay_command(claim, str(path), option, folder)
            blocks += [f"The command below is for the folder {folder}", f"To replay: {command}"]
    return plain(blocks)
