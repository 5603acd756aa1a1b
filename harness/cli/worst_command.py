"""`worst`."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit

from ...model.errors import InputError
from .claim_commands import ClaimFiles, OneModel, ProfileName, ProfileOption, Seed, Set
from .terminal import AsJson, finish, print_json, progress, remark

if TYPE_CHECKING:
    from ...properties.claim import Claim
    from ..search.worst import WorstSearch


def worst(
    id: Annotated[str, Argument(metavar="ID", help="One claim.")],
    claim_files: ClaimFiles = None,
    model_option: OneModel = None,
    values: Set = None,
    profile: ProfileOption = ProfileName.ci,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Seek a claim's largest left side over right side: how badly it fails, or how tight it is."""
    from ..job import Job, Options
    from ..run.tasks import Task, prepare, time_limit
    from ..search.worst import WorstSearch
    from ..user_code.deadline import Overdue, deadline
    from ..user_code.errors import user_errors
    from ..user_code.exact import exactly

    options = Options(
        ids=[id],
        claim_files=claim_files or (),
        models=[model_option or "paper"],
        values=values or (),
        profile=profile.value,
    )
    job = Job.of(options)
    claim, *others = [x for x in job.claims if x.id == id] or job.claims
    if others:
        names = ", ".join(each.name for each in (claim, *others))
        raise InputError(f"this command takes one claim under one model; choose from {names}", "ID")
    prepare(Task(claim.id, "search", model=claim.model.name), job.settings)
    search, status = WorstSearch(claim, job.settings.profile_for(claim).search, seed), None
    seconds = time_limit(claim, job.settings)
    with exactly(claim.functions), user_errors(claim.file, claim.id):
        try:
            with deadline(seconds), progress("worst, steps done") as update:
                search.run(update)
        except (KeyboardInterrupt, Overdue) as error:
            status = 1 if isinstance(error, Overdue) else 130
            remark(f"cut short {'by Ctrl-C' if status == 130 else f'after {seconds} s'}")
    _print(claim, search, is_complete=status is None, as_json=as_json)
    if status:
        raise Exit(status)
    finish(search.found is not None)


def _print(claim: "Claim", search: "WorstSearch", *, is_complete: bool, as_json: bool) -> None:
    from ..report.worst import ratio_blocks
    from ..text.blocks import plain
    from ..witness.counterexamples import ratio_document

    climb = search.climb
    if as_json:
        counts = {"complete": is_complete, "checked": search.checked, "screened": climb.screened}
        print_json(ratio_document(claim, search.found) | counts)
        return
    effort = f"{search.checked:,} exact checks and {climb.screened:,} screened instances"
    if not climb.screened and climb.refusal:
        effort += f". Nothing was screened, since {climb.refusal}"
    if not search.found:
        print(plain([f"{claim.name}: no comparison had a positive right side, in {effort}."]))
        return
    closing = f"That is only the worst that was found, in {effort}."
    blocks = ratio_blocks(claim, search.found[1])
    print(plain([f"{claim.name}: {claim.statement}", *blocks, closing]))
