"""`verify`, `claims` and `replay`."""

from collections.abc import Sequence
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...model.errors import InputError, printable
from .terminal import AsJson, finish, print_json, progress, remark

if TYPE_CHECKING:
    from ...properties.catalogue import Catalogue
    from ..run.verify import Run


class ProfileName(StrEnum):
    quick = "quick"
    ci = "ci"
    deep = "deep"


class Engine(StrEnum):
    search = "search"
    sweep = "sweep"
    prove = "prove"


Ids = Annotated[list[str] | None, Argument(metavar="ID", help="An id also selects all below it.")]
ClaimFiles = Annotated[
    list[Path] | None,
    Option("--claims", metavar="FILE", help="Add your own claims. May repeat."),
]
Seed = Annotated[int, Option(help="The same seed gives the same cases.")]
Effort = Annotated[ProfileName, Option("--profile", help="How hard to work.")]
_COLOURS = {"proved": "green", "held": "blue", "refuted": "magenta"}


def verify(
    ids: Ids = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Write the report here.")] = None,
    seed: Seed = 0,
    profile: Effort = ProfileName.ci,
    engine: Annotated[list[Engine] | None, Option(help="May repeat. The default is all.")] = None,
    claim_files: ClaimFiles = None,
    workers: Annotated[
        int | None, Option(min=1, metavar="N", help="Processes. The default is all cores.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    resume: Annotated[
        bool, Option("--resume", help="Go on with the unfinished run in --out.")
    ] = False,
    smt: Annotated[Path | None, Option(metavar="DIR", help="Export the proofs as SMT-LIB.")] = None,
    as_json: AsJson = False,
) -> None:
    """Check the paper's claims by search, exhaustive sweep and proof."""
    from ...properties.catalogue import select
    from ..files import check_replaceable
    from ..report import folder
    from ..run import verify as job
    from ..run.journal import Journal
    from ..run.tasks import Settings
    from ..run.workers import cores, on_cluster, on_cores
    from ..user_code import catalogue_with, read_user_files

    sources = read_user_files(claim_files or ())
    selected = select(catalogue_with(sources), ids or ())
    engines = [each.value for each in Engine if not engine or each in engine]
    settings = Settings(profile.value, seed, sources, export=smt is not None)
    if resume and out is None:
        raise InputError("needs the --out folder of the unfinished run", "--resume")
    if smt:
        check_replaceable(smt / f"{claim.id}.smt2" for claim in selected)
    if out:
        folder.check_destination(out, selected)
    journal = Journal(out, settings, resume=resume) if out else None
    if journal and resume:
        remark(f"resuming with {len(journal.earlier)} finished tasks")
    pool = partial(on_cluster, scheduler) if scheduler else partial(on_cores, workers or cores())
    with progress("verify, tasks done") as update:
        run = job.verify(
            selected, settings, engines, workers=pool, journal=journal, progress=update
        )
    if smt:
        folder.write_queries(smt, run)
    if out:
        folder.write_report(out, run)
    if as_json:
        print_json(folder.report_document(run))
    else:
        _print_run(run)
    if out and journal:
        (remark if as_json else print)(f"Report: {out / 'README.md'} and {out / 'index.html'}")
        if (
            any(e.verdict == "inconclusive" for r in run.results for e in r.evidence.values())
            or run.cut_short
        ):
            remark("To finish the run, repeat the command with --resume.")
        else:
            journal.discard()
    finish(run.as_expected)


def _print_run(run: "Run") -> None:
    from rich.console import Console
    from rich.text import Text

    from ..report.blocks import plain
    from ..report.findings import headline
    from ..report.worked import work_through

    console = Console(soft_wrap=True)
    width = max(len(result.claim.id) for result in run.results)
    for result in run.results:
        colour = _COLOURS[result.verdict] if result.as_expected else "bold red"
        flag = "" if result.as_expected else "NOT AS EXPECTED: "
        name, scope = f"{result.claim.id:{width}}  ", printable(f"  {flag}{result.scope}")
        console.print(Text.assemble(name, (f"{result.verdict:7}", colour), scope))
    refuted = [(result, result.witness) for result in run.results if result.witness]
    for result, witness in refuted:
        if len(refuted) == 1 or not result.as_expected or result.claim.file:
            claim = result.claim
            print(
                "\n"
                + plain([f"{claim.id}: {claim.statement}", *work_through(claim, witness).blocks])
            )
    print(f"\n{headline(run)}")


def _catalogue(claim_files: Sequence[Path] | None) -> "Catalogue":
    from ..user_code import catalogue_with, read_user_files

    return catalogue_with(read_user_files(claim_files or ()))


def claims(ids: Ids = None, claim_files: ClaimFiles = None, as_json: AsJson = False) -> None:
    """List the catalogue, or explain a claim."""
    from ...properties.catalogue import select

    selected = select(_catalogue(claim_files), ids or ())
    if as_json:
        print_json({"format": 1, "claims": [claim.to_document() for claim in selected]})
        return
    width = max(len(claim.id) for claim in selected)
    for claim in selected:
        if not ids:
            print(printable(f"{claim.id:{width}}  {claim.expected:7}  {claim.statement}"))
            continue
        for key, value in claim.to_document().items():
            if value:
                print(printable(value if key == "id" else f"  {key + ':':13}{value}"))


def replay(
    files: Annotated[list[Path], Argument(metavar="FILE", help="Counterexample files.")],
    claim_files: ClaimFiles = None,
    as_json: AsJson = False,
) -> None:
    """Check stored counterexamples again, with no search."""
    from ..report.blocks import plain
    from ..report.worked import work_through
    from ..witness import counterexamples

    catalogue = _catalogue(claim_files)
    replays = {str(path): counterexamples.replay(path, catalogue) for path in files}
    if as_json:
        entries = [
            {"file": file, "claim": claim.id, "refutes": objection is None, "reason": objection}
            for file, (claim, _, objection) in replays.items()
        ]
        print_json({"format": 1, "replays": entries})
    else:
        for file, (claim, case, objection) in replays.items():
            verdict = (
                f"does not refute {claim.id}: {objection}" if objection else f"refutes {claim.id}"
            )
            worked = work_through(claim, case).blocks if len(replays) == 1 and not objection else []
            print(plain([f"{file} {verdict}", *worked]))
    finish(not any(each.objection for each in replays.values()))
