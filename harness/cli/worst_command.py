"""`worst`."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit

from .claim_commands import ClaimFiles, OneModel, ProfileName, ProfileOption, Seed, Set
from .terminal import AsJson, finish, print_json, progress, remark

if TYPE_CHECKING:
    from ...properties.claim import Claim
    from ..search.worst import WorstSoFar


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
    from ..run.tasks import time_limit
    from ..run.worst import seek_the_worst
    from ..search.worst import WorstSoFar
    from ..user_code.deadline import Overdue
    from ..user_code.worker_process import WorkerLost

    job = Job.of_one_claim(
        Options(
            ids=[id],
            claim_files=claim_files or (),
            models=[model_option or "paper"],
            values=values or (),
            profile=profile.value,
            seed=seed,
        )
    )
    (claim,) = job.claims
    search, status = WorstSoFar(), None

    def listen(latest: WorstSoFar) -> None:
        nonlocal search
        search = latest
        if latest.share_done:
            update(100 * latest.share_done, 100)

    try:
        with progress("worst, steps done") as update:
            seek_the_worst(claim, job.settings, listen)
    except KeyboardInterrupt:
        status = 130
        remark("cut short by Ctrl-C")
    except (Overdue, WorkerLost) as error:
        status, seconds = 1, time_limit(claim, job.settings)
        remark(f"cut short after {seconds} s" if isinstance(error, Overdue) else "its process died")
    _print(claim, search, is_complete=status is None, as_json=as_json)
    if status:
        raise Exit(status)
    finish(search.found is not None)


def _print(claim: "Claim", search: "WorstSoFar", *, is_complete: bool, as_json: bool) -> None:
    from ..report.worst import ratio_blocks
    from ..text.blocks import plain
    from ..witness.counterexamples import ratio_document

    if as_json:
        counts = {"complete": is_complete, "checked": search.checked, "screened": search.screened}
        print_json(ratio_document(claim, search.found) | counts)
        return
    effort = f"{search.checked:,} exact checks and {search.screened:,} screened instances"
    if not search.screened and search.refusal:
        effort += f". Nothing was screened, since {search.refusal}"
    if not search.found:
        print(plain([f"{claim.name}: no comparison had a positive right side, in {effort}."]))
        return
    closing = f"That is only the worst that was found, in {effort}."
    blocks = ratio_blocks(claim, search.found[1])
    print(plain([f"{claim.name}: {claim.statement}", *blocks, closing]))
