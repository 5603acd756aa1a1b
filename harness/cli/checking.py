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
Seed = Annotated[int, Option(help="The same seed gives the same cases.")]
Effort = Annotated[ProfileName, Option("--profile", help="How hard to work.")]


def verify(
    ids: Ids = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Write the report here.")] = None,
    seed: Seed = 0,
    profile: Effort = ProfileName.ci,
    engine: Annotated[list[Engine] | None, Option(help="May repeat. The default is all.")] = None,
    claim_files: ClaimFiles = None,
    model_options: Models = None,
    values: Set = None,
    model_profile: Annotated[
        ProfileName | None,
        Option(help="How hard to work on changed models. By default, --profile."),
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
    smt: Annotated[Path | None, Option(metavar="DIR", help="Export the proofs as SMT-LIB.")] = None,
    as_json: AsJson = False,
) -> None:
    """Check the paper's claims by search, exhaustive sweep and proof."""
    from ...properties.catalogue import select
    from ..files import check_replaceable
    from ..models import named_models
    from ..report import folder
    from ..report.terminal import print_run
    from ..run import verify as job
    from ..run.journal import Journal
    from ..run.selection import check_breaks, selection
    from ..run.tasks import Settings
    from ..run.workers import cores, on_cluster, on_cores
    from ..user_code import catalogue_with, read_user_files

    sources = read_user_files(claim_files or ())
    catalogue, names = (
        catalogue_with(sources),
        named_models(model_options or ["paper"], values or ()),
    )
    for each_model in names:
        check_breaks(each_model.model, catalogue)
    selected, left_out = selection(select(catalogue, ids or ()), [name.model for name in names])
    engines = [each.value for each in Engine if not engine or each in engine]
    settings = Settings(
        profile.value,
        seed,
        sources,
        names,
        smt is not None,
        model_profile and model_profile.value,
        writes="one size" if out else "nothing",
        seeks_sums=profile is ProfileName.deep,
    )
    if resume and out is None:
        raise InputError("needs the --out folder of the unfinished run", "--resume")
    if smt:
        check_replaceable(smt / f"{claim.name}.smt2" for claim in selected)
    if out:
        folder.check_destination(out, selected, settings)
    journal = Journal(out, settings, resume=resume) if out else None
    if journal and resume:
        remark(f"resuming with {len(journal.earlier)} finished tasks")
    pool = partial(on_cluster, scheduler) if scheduler else partial(on_cores, workers or cores())
    with progress("verify, tasks done") as update:
        run = job.verify(
            selected,
            settings,
            engines,
            left_out=left_out,
            workers=pool,
            journal=journal,
            progress=update,
        )
    if smt:
        folder.write_queries(smt, run)
    document = folder.write_report(out, run) if out else None
    if as_json:
        print_json(document or folder.report_document(run))
    else:
        print_run(run, each_claim=each_claim or bool(ids))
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
    files: Annotated[list[Path], Argument(metavar="FILE", help="Counterexamples or proofs.")],
    claim_files: ClaimFiles = None,
    model_options: Models = None,
    values: Set = None,
    as_json: AsJson = False,
) -> None:
    """Check stored counterexamples and proofs again, with no search."""
    from ..models import StoredModels
    from ..report.blocks import plain
    from .replays import replayed

    catalogue = _catalogue(claim_files)
    models = StoredModels(model_options or (), values or ())
    paths = list(dict.fromkeys(files))
    found = [replayed(path, catalogue, models, in_full=len(paths) == 1) for path in paths]
    if as_json:
        print_json({"format": 1, "replays": [each.entry for each in found]})
    else:
        for each in found:
            print(plain(each.blocks))
    finish(all(each.entry["reason"] is None for each in found))
