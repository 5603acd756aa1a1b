"""`proof`."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...model.errors import InputError, quoted
from .claim_commands import ClaimFiles, OneModel, ProfileName, ProfileOption, Set
from .terminal import AsJson, ending_at_ctrl_c, finish, print_json, remark

if TYPE_CHECKING:
    from ..evidence import Result


def proof(
    id: Annotated[str, Argument(metavar="ID", help="One claim.")],
    claim_files: ClaimFiles = None,
    model_option: OneModel = None,
    values: Set = None,
    profile: ProfileOption = ProfileName.ci,
    each_size: Annotated[
        bool, Option("--each-size", help="Where each size has its own proof, print them all.")
    ] = False,
    latex: Annotated[bool, Option("--latex", help="Print a fragment that needs amsmath.")] = False,
    as_json: AsJson = False,
) -> None:
    """Print a claim's proof, as sums that can be checked by hand."""
    from ...properties.catalogue import select
    from ..models import one_model
    from ..report import proof_pages
    from ..run.selection import check_breaks, selection
    from ..run.tasks import Settings
    from ..run.verify import verify
    from ..run.workers import cores, in_this_process, on_cores
    from ..user_code import catalogue_with, read_user_files

    if latex and as_json:
        raise InputError("cannot be combined with --json", "--latex")
    sources, model = read_user_files(claim_files or ()), one_model(model_option, values or ())
    catalogue = catalogue_with(sources)
    if id not in catalogue:
        below = ", ".join(claim.id for claim in select(catalogue, [id]))
        raise InputError(f"{quoted(id)} is not one claim; choose from {below}", "ID")
    check_breaks(model.model, catalogue, own_claims_unknown=not sources)
    claims, _ = selection([catalogue[id]], [model.model])
    settings = Settings(
        profile.value,
        sources=sources,
        models=(model,),
        writes="each size" if each_size else "one size",
        seeks_sums=True,
    )
    # The search and the sweep run too, so that they can object, or show why there is no proof.
    workers = partial(on_cores, cores()) if settings.has_users_files else in_this_process
    with ending_at_ctrl_c():
        run = verify(claims, settings, workers=workers)
    (result,) = run.results
    proofs = result.expositions
    reason = None if proofs else _why_not(result)
    if as_json:
        heading = {"claim": id, "model": model.model.name, "verdict": result.label}
        heading |= model.model.to_document()
        found = proof_pages.as_document(proofs) if proofs else {"steps": []}
        print_json({"format": 1, **heading, "scope": result.scope, "reason": reason, **found})
    elif reason:
        if model.model.is_changed:
            remark(model.model.summary)
        remark(f"{result.claim.name}: {reason}")
    else:
        print((proof_pages.as_latex if latex else proof_pages.as_text)(proofs), end="")
    finish(bool(proofs))


def _why_not(result: "Result") -> str:
    if result.verdict == "proved":
        return "it is proved, but its proof is too large to print; `verify --out` stores it"
    if result.verdict == "refuted":
        return "it is refuted, so it has no proof; `verify` shows the counterexample"
    return f"there is no proof. Its verdict is {result.label}: {result.scope}"
