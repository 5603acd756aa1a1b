"""Which of several witnesses to show."""

from collections.abc import Callable, Iterable

from ...model.limits import BeyondLimit
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from .exact import ReadLog, examine, refutes, replay_steps
from .shrink import pencil_effort, shrink

_SHRINKING_WORK = 1_500_000


def is_firm(claim: Claim, case: Case) -> bool:
    """Whether it refutes the claim under every optimal action, and with positive scores.

    That matters only to a claim that reads m̄, and that does not free the tie rule itself.
    """
    if claim.objection(case) or examine(claim, case, trace=(trace := ReadLog())).failure is None:
        return False
    if not trace.decisions or claim.has_free_ties:
        return True
    rows = [
        *case.batches,
        *(each.possible_scores for each in case.instances),
    ]
    return not trace.ties and all(score > 0 for row in rows for score in row)


def fits_a_pencil(case: Case) -> bool:
    sizes = [
        case.longest_batch,
        *(x for each in case.instances for x in (each.periods, *each.vacancies)),
    ]
    return max(sizes) <= 3 and all(x.denominator == 1 and abs(x) <= 9 for x in case.numbers())


def best_witness(claim: Claim, cases: Iterable[Case]) -> Case | None:
    """Choose the witness to show: one for a pencil, then one with no tie, then the smallest."""

    def preference(case: Case) -> tuple[object, ...]:
        fits = fits_a_pencil(case)
        return not fits, not (fits and is_firm(claim, case)), pencil_effort(case)

    return min(cases, key=preference, default=None)


def smallest_witness(
    claim: Claim, case: Case, fails: Callable[[Claim, Case], bool] = refutes
) -> Case:
    """Shrink a witness.

    Shrinking is bounded by a count of work, not by the clock, so that it is repeatable.
    """
    work = _SHRINKING_WORK

    def still_fails(candidate: Case) -> bool:
        nonlocal work
        work -= replay_steps(candidate) + 20 * candidate.longest_batch**2
        try:
            return work > 0 and fails(claim, candidate)
        except BeyondLimit:
            # An edit of two related laws can make the certificate of their order too large.
            return False

    return shrink(case, still_fails)
