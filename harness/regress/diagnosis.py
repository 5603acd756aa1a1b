"""A failure in its smallest form, confirmed on a fresh process, with the theorems it breaks."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ...model.instance import Unsupported
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ..witness.shrink import shrink
from .checks.check import instance_of, is_trivial
from .checks.tables import TABLE_CHECKS
from .checks.theorems import broken_on
from .solver.protocol import Fault, Hang, WrongShape
from .solver.session import OutOfTime, Session
from .suite import CheckedTrial, CheckResult, Failure, attempt, reproduce

_SECONDS = 8
"""The time for each search below. A slow solver gets a larger example, not a longer wait."""


@dataclass(frozen=True)
class Diagnosis:
    failure: Failure
    requests: Sequence[str]
    """The last lines sent to the solver."""
    repeats: bool = True
    broken: Sequence[Claim] = ()
    advice: str = ""

    @property
    def case(self) -> Case:
        return self.failure.steps[-1].trial[0]


def most_telling(outcomes: Sequence[CheckResult]) -> CheckResult | None:
    """The first check that failed by more than rounding, or else the first that failed."""
    failed = [(outcome, outcome.failure) for outcome in outcomes if outcome.failure]
    gross = (outcome for outcome, f in failed if f.gap and not f.may_be_rounding)
    return next(gross, failed[0][0] if failed else None)


def diagnose(session: Session, failure: Failure) -> Diagnosis:
    if isinstance(failure.fault, Hang):
        return Diagnosis(replace(failure, steps=failure.steps[-1:]), list(session.requests)[-1:])
    # Shrinking reuses the process, so a solver with a memory can mislead it.
    confirmed = _afresh(session, _smallest(session, failure).steps[-1:])
    confirmed = confirmed or _afresh(session, failure.steps[-1:]) or _with_history(session, failure)
    if confirmed is None:
        return Diagnosis(replace(failure, steps=failure.steps[-1:]), [], repeats=False)
    diagnosis = Diagnosis(confirmed, list(session.requests))
    if confirmed.fault or len(confirmed.steps) > 1:
        return diagnosis
    with suppress(Fault, OutOfTime):
        broken = broken_on(session.for_at_most(_SECONDS), diagnosis.case)
        return replace(diagnosis, broken=list(broken))
    return diagnosis


def _smallest(session: Session, failure: Failure) -> Failure:
    check, trial = failure.steps[-1]
    smallest, session = failure, session.for_at_most(_SECONDS)

    def fails(case: Case) -> bool:
        nonlocal smallest
        # The literal recursion goes first where it can, since it names the first wrong entry.
        for each in dict.fromkeys([TABLE_CHECKS[0], check]):
            with suppress(Unsupported):
                found = attempt(session, CheckedTrial(each, [case])) if each.admits(case) else None
                if found and _is_as_telling(found, failure):
                    smallest = found
                    return True
        return False

    with suppress(OutOfTime):
        if start := next((case for case in trial if fails(case)), None):
            shrink(start, fails)
    return smallest


def _is_as_telling(found: Failure, original: Failure) -> bool:
    # With one period or no vacancy, a shape says little.
    if isinstance(found.fault, WrongShape) and is_trivial(instance_of(found.steps[-1].trial[0])):
        return False
    same_kind = type(found.fault) is type(original.fault)
    return same_kind and (original.may_be_rounding or not found.may_be_rounding)


def _afresh(session: Session, steps: Sequence[CheckedTrial]) -> Failure | None:
    session.close()
    session.requests.clear()
    return reproduce(session, steps).failure


def _with_history(session: Session, failure: Failure) -> Failure | None:
    """Find few earlier requests that bring the failure about: the last one, or else by halving."""
    found = _afresh(session, failure.steps[-2:]) or _afresh(session, failure.steps)
    deadline = time.monotonic() + _SECONDS
    while found and len(found.steps) > 2 and time.monotonic() < deadline:
        *earlier, last = found.steps
        half = len(earlier) // 2
        shorter = _afresh(session, [*earlier[half:], last]) or _afresh(
            session, [*earlier[:half], last]
        )
        if shorter is None:
            break
        found = shorter
    return found
