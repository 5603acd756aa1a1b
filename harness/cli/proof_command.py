"""`proof`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...model.errors import InputError, printable
from .claim_commands import ClaimFiles, OneModel, ProfileName, ProfileOption, Reuse, Set
from .terminal import AsJson, ending_at_ctrl_c, finish, print_json, remark

if TYPE_CHECKING:
    from ...model.files.fields import Document
    from ..evidence import Result


def proof(
    ids: Annotated[list[str], Argument(metavar="ID...", help="Claims, or prefixes of their ids.")],
    claim_files: ClaimFiles = None,
    model_option: OneModel = None,
    values: Set = None,
    profile: ProfileOption = ProfileName.ci,
    reuse: Reuse = None,
    each_size: Annotated[
        bool, Option("--each-size", help="Where each size has its own proof, print them all.")
    ] = False,
    latex: Annotated[bool, Option("--latex", help="Print a fragment that needs amsmath.")] = False,
    standalone: Annotated[
        bool, Option("--standalone", help="With --latex, print a whole document.")
    ] = False,
    markdown: Annotated[
        bool, Option("--markdown", help="Print Markdown, as GitHub typesets it.")
    ] = False,
    pages: Annotated[
        Path | None,
        Option(metavar="FILE.md", help="Write that Markdown as an index, and a page a result."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Print the proofs of claims as one text, which can be checked by hand."""
    from ...properties.catalogue import select
    from ..files.writing import check_replaceable, write_all
    from ..report import proof_markdown, proof_pages
    from ..run.kept_files import check_folders, kept_files
    from ..run.selection import check_breaks, selection
    from ..run.tasks import Settings
    from ..run.verify import verify
    from ..run.workers import cores, in_this_process, on_cores
    from ..user_code.loading import catalogue_with, read_user_files
    from ..user_code.models import one_model

    formats = {
        "--latex": latex,
        "--pages" if pages else "--markdown": pages or markdown,
        "--json": as_json,
    }
    if len(chosen := [name for name in formats if formats[name]]) > 1:
        raise InputError(f"cannot be combined with {chosen[1]}", chosen[0])
    if standalone and not latex:
        raise InputError("needs --latex", "--standalone")
    if pages and pages.suffix != ".md":
        raise InputError("must name a file that ends in .md", "--pages")
    check_replaceable([pages] if pages else [])
    sources, model = read_user_files(claim_files or ()), one_model(model_option, values or ())
    catalogue = catalogue_with(sources)
    # One whole id means that claim alone, even if it is a prefix too, as `theorem2` is.
    is_one_claim = len(ids) == 1 and ids[0] in catalogue
    wanted = [catalogue[ids[0]]] if is_one_claim else select(catalogue, ids)
    check_breaks(model.model, catalogue, own_claims_unknown=not sources)
    claims, left_out = selection(wanted, [model.model])
    check_folders(reuse or ())
    kept, broken = kept_files(reuse or (), claims)
    settings = Settings(
        profile.value,
        sources=sources,
        models=(model,),
        writes="each size" if each_size else "one size",
        seeks_sums=True,
        kept=kept,
    )
    # The search and the sweep run too, so that they can object, or show why there is no proof.
    workers = (
        partial(on_cores, cores()) if settings.has_users_files or claims[1:] else in_this_process
    )
    with ending_at_ctrl_c():
        run = verify(claims, settings, workers=workers)
    proofs = [each for result in run.results for each in result.expositions]
    unproved = [result for result in run.results if not result.expositions]
    for line in (*broken, *run.stale):
        remark(line)
    for claim, why in left_out:
        remark(f"{claim.name}: it is left out, since {why}")
    if as_json:
        documents = list(map(_document, run.results))
        print_json({"format": 1, **(documents[0] if is_one_claim else {"proofs": documents})})
        finish(not unproved)
    if unproved and model.model.is_changed:
        remark(model.model.summary)
    for result in unproved:
        remark(f"{result.claim.name}: {_why_not(result)}")
    if proofs and pages:
        write_all(proof_markdown.as_pages(proofs, pages))
        print(printable(f"Index: {pages}"))
    elif proofs and latex:
        print(proof_pages.as_latex(proofs, standalone=standalone), end="")
    elif proofs:
        print((proof_markdown.as_markdown if markdown else proof_pages.as_text)(proofs), end="")
    finish(not unproved)


def _document(result: "Result") -> "Document":
    from ..report.proof_pages import as_document

    claim, proofs = result.claim, result.expositions
    return {
        "claim": claim.id,
        "model": claim.model.name,
        "verdict": result.label,
        **claim.model.to_document(),
        "scope": result.scope,
        "reason": None if proofs else _why_not(result),
        **(as_document(proofs) if proofs else {"steps": []}),
    }


def _why_not(result: "Result") -> str:
    if result.verdict == "proved":
        return "it is proved, but its proof is too large to print; `verify --out` stores it"
    if result.verdict == "refuted":
        return "it is refuted, so it has no proof; `verify` shows the counterexample"
    return f"there is no proof. Its verdict is {result.label}: {result.scope}"
