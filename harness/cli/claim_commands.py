"""`verify`, `claims` and `replay`."""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...model.errors import printable
from .terminal import AsJson, ending_at_ctrl_c, finish, print_json, progress, remark

if TYPE_CHECKING:
    from ...properties.catalogue import Catalogue


class ProfileName(StrEnum):
    quick = "quick"
    ci = "ci"
    deep = "deep"


class Engine(StrEnum):
    search = "search"
    sweep = "sweep"
    prove = "prove"


class Requirement(StrEnum):
    proved = "proved"


Ids = Annotated[list[str] | None, Argument(metavar="ID", help="An id also selects all below it.")]
ClaimFiles = Annotated[
    list[Path] | None,
    Option("--claims", metavar="FILE", help="Add your own claims. May repeat."),
]
_MODEL_HELP = "A changed model: NAME, FILE.py or FILE.py:NAME."
OneModel = Annotated[str | None, Option("--model", metavar="MODEL", help=_MODEL_HELP)]
Models = Annotated[
    list[str] | None,
    Option(
        "--model",
        metavar="MODEL",
        help=(
            f"{_MODEL_HELP} May repeat; 'all' names those that we ship, and 'paper' the "
            f"paper's own."
        ),
    ),
]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Fix a parameter of the model. May repeat."),
]
Reuse = Annotated[
    list[Path] | None,
    Option(
        "--reuse",
        metavar="DIR",
        help="First try the proofs and counterexamples of this report. May repeat.",
    ),
]
Seed = Annotated[int, Option(help="The same seed gives the same cases.")]
ProfileOption = Annotated[ProfileName, Option("--profile", help="How hard to work.")]


def verify(
    ids: Ids = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Write the report here.")] = None,
    seed: Seed = 0,
    profile: ProfileOption = ProfileName.ci,
    engine: Annotated[list[Engine] | None, Option(help="May repeat. The default is all.")] = None,
    claim_files: ClaimFiles = None,
    model_options: Models = None,
    values: Set = None,
    instances: Annotated[
        list[Path] | None,
        Option("--instance", metavar="FILE", help="Also try this instance of yours. May repeat."),
    ] = None,
    model_profile: Annotated[
        ProfileName | None,
        Option(help="How hard to work on changed models. By default, --profile."),
    ] = None,
    proof_profile: Annotated[
        ProfileName | None,
        Option(help="How hard the prover works. By default, --profile."),
    ] = None,
    require: Annotated[
        Requirement | None,
        Option(help="Fail if a claim that should hold is not proved for every size."),
    ] = None,
    each_claim: Annotated[
        bool, Option("--list", help="List every claim, not the summary.")
    ] = False,
    workers: Annotated[
        int | None, Option(min=1, metavar="N", help="Processes. The default is all cores.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    resume: Annotated[
        bool, Option("--resume", help="Go on with the unfinished run in --out.")
    ] = False,
    reuse: Reuse = None,
    narrow: Annotated[
        bool, Option("--narrow", help="Seek the single assumptions that repair a refuted result.")
    ] = False,
    smt: Annotated[Path | None, Option(metavar="DIR", help="Export the proofs as SMT-LIB.")] = None,
    as_json: AsJson = False,
) -> None:
    """Check the paper's claims by search, exhaustive sweep and proof."""
    from ..job import Job, Options
    from ..report.folder import report_document
    from ..report.terminal import print_run

    options = Options(
        ids=ids or (),
        claim_files=claim_files or (),
        models=model_options or (),
        values=values or (),
        instances=instances or (),
        profile=profile.value,
        model_profile=model_profile and model_profile.value,
        proof_profile=proof_profile and proof_profile.value,
        engines=engine or (),
        seed=seed,
        require=require,
        out=out,
        smt=smt,
        workers=workers,
        scheduler=scheduler,
        resume=resume,
        reuse=reuse or (),
        narrow=narrow,
    )
    job = Job.of(options)
    with progress("verify, tasks done") as update:
        run, document, can_resume = job.perform(update, remark)
    for line in run.stale:
        remark(line)
    if as_json:
        print_json(document or report_document(run))
    else:
        print_run(run, each_claim=each_claim or bool(ids))
    if out:
        (remark if as_json else print)(f"Report: {out / 'README.md'} and {out / 'index.html'}")
    if can_resume:
        remark("To finish the run, repeat the command with --resume.")
    finish(run.as_expected)


def _catalogue(claim_files: Sequence[Path] | None) -> "Catalogue":
    from ..user_code.loading import catalogue_with, read_user_files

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
    files: Annotated[list[Path], Argument(metavar="FILE", help="Counterexamples or proofs.")],
    claim_files: ClaimFiles = None,
    model_options: Models = None,
    values: Set = None,
    as_json: AsJson = False,
) -> None:
    """Check stored counterexamples and proofs again, with no search."""
    from ..text.blocks import plain
    from .replays import replay_all

    with ending_at_ctrl_c():
        found = replay_all(files, claim_files or (), model_options or (), values or ())
    if as_json:
        print_json({"format": 1, "replays": [each.entry for each in found]})
    else:
        for each in found:
            print(plain(each.blocks))
    finish(all(each.entry["reason"] is None for each in found))
