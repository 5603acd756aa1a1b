"""Which of several witnesses to show."""

from collections.abc import Callable, Iterable

from ...model.limits import BeyondLimit
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from .exact import refutes, replay_steps
from .firm import firm_neighbour, is_firm
from .shrink import pencil_effort, shrink

_SHRINKING_WORK = 1_500_000


def fits_a_pencil(case: Case, size: int = 3, number: int = 9) -> bool:
    """Tell whether T, n and d are at most `size`, with whole scores and costs up to `number`."""
    sizes = [
        case.longest_batch,
        *(x for each in case.instances for x in (each.periods, *each.vacancies)),
    ]
    are_small = (x.denominator == 1 and abs(x) <= number for x in case.numbers())
    return max(sizes) <= size and all(are_small)


def is_unwieldy(case: Case) -> bool:
    """Tell whether a witness is so much work by hand that a further search is worth its time."""
    return not fits_a_pencil(case, size=5, number=60)


def best_witness(claim: Claim, cases: Iterable[Case]) -> Case | None:
    """Choose the witness to show: one for a pencil, then a firm one, then the smallest."""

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
        work -= replay_steps(claim, candidate) + 20 * candidate.longest_batch**2
        try:
            return work > 0 and fails(claim, candidate)
        except BeyondLimit:
            # An edit of two related laws can make the certificate of their order too large.
            return False

    return shrink(case, still_fails)


def made_firm(claim: Claim, case: Case) -> Case:
    """Trade a small witness for a firm one, if there is one nearby that a pencil can still take."""
    if not fits_a_pencil(case) or is_firm(claim, case):
        return case
    firm = firm_neighbour(claim, case)
    small = firm and smallest_witness(claim, firm, is_firm)
    return small if small and fits_a_pencil(small) else case
