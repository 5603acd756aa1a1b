"""`narrow`."""

from typing import Annotated

from typer import Argument, Exit

from ...model.errors import printable
from .claim_commands import ClaimFiles, OneModel, ProfileName, ProfileOption, Reuse, Seed, Set
from .terminal import AsJson, finish, print_json, progress, remark


def narrow(
    id: Annotated[str, Argument(metavar="ID", help="One claim.")],
    claim_files: ClaimFiles = None,
    model_option: OneModel = None,
    values: Set = None,
    profile: ProfileOption = ProfileName.ci,
    seed: Seed = 0,
    reuse: Reuse = None,
    as_json: AsJson = False,
) -> None:
    """Seek a further assumption, or two, under which a refuted claim holds."""
    from ...model.files.stored import stored
    from ..job import Job, Options
    from ..report.narrowings import narrowing_documents, narrowing_lines
    from ..run.verify import INTERRUPTED
    from ..witness.counterexamples import model_field

    options = Options(
        ids=[id],
        claim_files=claim_files or (),
        models=[model_option or "paper"],
        values=values or (),
        profile=profile.value,
        seed=seed,
        reuse=reuse or (),
        narrow=2,
    )
    job = Job.of_one_claim(options)
    with progress("narrow, tasks done") as update:
        run = job.perform(update, remark).run
    (result,) = run.results
    for line in filter(None, [*run.stale, run.cut_short]):
        remark(line)
    if as_json:
        claim = {"claim": result.claim.id, **model_field(result.claim), "verdict": result.verdict}
        found = {"complete": not run.cut_short, "narrowings": narrowing_documents(run, result)}
        print_json(stored(claim | found))
    else:
        print("\n".join(map(printable, narrowing_lines(run, result))))
    if run.cut_short == INTERRUPTED:
        raise Exit(130)
    finish(any(each.stands for each in run.narrowings))
