"""`secretary verify` as a function."""

from dataclasses import replace
from typing import TYPE_CHECKING, Unpack

from ...model.errors import InputError
from .arguments import Claims, Flags, options_from
from .results import ClaimResult, Counterexample, Report

if TYPE_CHECKING:
    from ..evidence import Result
    from ..job import Job
    from ..run.verify import VerifyRun


def verify(*ids: Claims, claims: Claims | None = None, **flags: Unpack[Flags]) -> Report:
    """Check claims by search, sweep and proof, as `secretary verify` does, but print nothing.

    `ids` select claims, and `claims` adds your own: files, or claim objects. With no id, every
    claim is checked; but with objects, only your own. Objects run in this process, with no time
    limit, so that a breakpoint works. The other arguments are the command's flags, with `values`
    for `--set`. Bad input raises `InputError`.

    >>> report = verify("lemma3", profile="quick")
    >>> report.as_expected, report.results[0].verdict
    (True, 'proved')
    """
    from ..job import Job

    job = Job.of(options := options_from(ids, claims, flags))
    run = performed(own_claims_only(job) if options.claim_objects else job)
    return Report(run.as_expected, list(map(public_result, run.results)), run.stale)


def own_claims_only(job: "Job") -> "Job":
    """Leave out the catalogue, unless the job has ids."""
    if job.options.ids:
        return job
    left_out = [each for each in job.left_out if each.claim.file]
    if not (claims := [claim for claim in job.claims if claim.file]):
        raise InputError(f"{left_out[0].claim.id} cannot be checked: {left_out[0].reason}", "model")
    return replace(job, claims=claims, left_out=left_out)


def performed(job: "Job") -> "VerifyRun":
    from ..run.verify import INTERRUPTED

    run = job.perform().run
    if run.cut_short == INTERRUPTED:
        raise KeyboardInterrupt
    return run


def public_result(result: "Result") -> ClaimResult:
    from ..report.worked import work_through
    from ..text.blocks import plain

    claim, counterexample = result.claim, None
    if case := result.witness:
        worked = plain(work_through(claim, case).blocks)
        counterexample = Counterexample(
            case.instance, case.period, case.inputs, case.parameters, worked
        )
    return ClaimResult(
        claim.id,
        claim.model.name,
        result.verdict,
        result.every_size,
        result.as_expected,
        result.scope + result.why_bounded,
        counterexample,
        result.is_reused,
    )
