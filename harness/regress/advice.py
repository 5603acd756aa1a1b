"""What may lie behind a failure, found by trying: the table turned round, or other flags."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, product, zip_longest
from typing import NamedTuple

from ...model.display import decimal, magnitude
from ...model.instance import Unsupported
from ...model.numerals import rational
from ..text.commands import command_line
from .checks.check import ROUNDING, Check, instance_of
from .checks.listings import LISTING_CHECKS
from .checks.tables import TABLE_CHECKS
from .diagnosis import Diagnosis
from .solver.protocol import Hang
from .solver.session import OutOfTime, Session
from .solver.table_replies import SolverTable
from .suite import CheckedTrial, CheckResult, Failure, attempt, doubt, run_check, run_suite

_MOST_REMEDIES, _EFFORT = 4, 0.25
SECONDS = 15
"""The time for trying the likely causes of a failure."""
_DEEP = 20
"""A recursion that overflows at a smaller size than this has no end."""


@dataclass(frozen=True)
class Rerun:
    """The user's run, to be made again with other flags."""

    kept: dict[str, Sequence[CheckedTrial]]
    checks: Sequence[Check]
    seed: int
    effort: float
    outcomes: Collection[CheckResult]
    """The results of the run as it was."""

    def __call__(self, session: Session, *, is_only_narrower: bool) -> list[CheckResult]:
        """Run the checks up to the first failure, but not those that passed in a wider scope."""
        passed = {each.name for each in self.outcomes if each.status == "passed"}
        # The first check stays, to show that the narrower scope still holds enough instances.
        checks = [
            *self.checks[:1],
            *(x for x in self.checks[1:] if not (is_only_narrower and x.name in passed)),
        ]
        return run_suite(
            session, self.kept, checks, seed=self.seed, effort=self.effort, fail_fast=True
        )


class _Remedy(NamedTuple):
    cause: str
    tolerance: str = ""
    limit: str = ""
    """A word or a bound to add to the scope."""
    is_certain: bool = False
    """Whether the failure alone shows the cause, whatever else may be wrong."""


def advised(session: Session, diagnosis: Diagnosis, rerun: Rerun) -> Diagnosis:
    failure = diagnosis.failure
    if not diagnosis.repeats or len(failure.steps) > 1 or isinstance(failure.fault, Hang):
        return diagnosis
    session = session.for_at_most(SECONDS)
    is_right_when_small = any(
        each.name == TABLE_CHECKS[0].name and each.status == "passed" for each in rerun.outcomes
    )
    with suppress(OutOfTime):
        advice = (
            _needed_listing(session, failure)
            or ("" if is_right_when_small else _right_arrangement(session))
            or _flags_that_help(session, failure, rerun)
        )
        return replace(diagnosis, advice=advice)
    return diagnosis


def _needed_listing(session: Session, failure: Failure) -> str:
    """Advise a scope for a solver that minds how a law is listed, or return "".

    No other check lists a law out of order or with repeats, so only those are run again.
    """
    if not (remedy := _listing_remedy(session, failure)):
        return ""
    remedies = [remedy]
    for check in LISTING_CHECKS:
        narrower = replace(session, scope=session.scope.needing(*(x.limit for x in remedies)))
        further = run_check(narrower, check, 0, _EFFORT, []).failure
        if further and (remedy := _listing_remedy(narrower, further)):
            remedies.append(remedy)
    return _suggestion(session, remedies)


def _listing_remedy(session: Session, failure: Failure) -> _Remedy | None:
    word = failure.steps[-1].check.avoided_by
    if not word or session.takes_instances or failure.may_be_rounding:
        return None
    return _Remedy(f"The solver seems to need {word.replace('-', ' ')}.", limit=word)


def _right_arrangement(session: Session) -> str:
    for words, rearrange in _arrangements() if session.gives_tables else ():
        # A table of the wrong shape leaves the process fit for the next request.
        turned = replace(session, rearrange=rearrange, tolerance=ROUNDING, close=lambda: None)
        outcomes = run_suite(turned, {}, TABLE_CHECKS[:1], effort=_EFFORT)
        if not outcomes[0].failure and not doubt(turned, outcomes):
            return (
                f"On {len(turned.compared)} small instances, the table is right once {words}. "
                "Rows must go from period 1 to the end, and columns from 0 to d vacancies filled."
            )
    return ""


def _arrangements() -> Iterator[tuple[str, Callable[[SolverTable], SolverTable]]]:
    changes: dict[str, Callable[[SolverTable], SolverTable]] = {
        "it is transposed": lambda rows: list(zip_longest(*rows, fillvalue=Fraction(0))),
        "the order of its rows is reversed": lambda rows: rows[::-1],
        "each row is reversed": lambda rows: [row[::-1] for row in rows],
    }
    for flags in sorted(product((False, True), repeat=len(changes)), key=sum)[1:]:
        chosen = [words for words, is_chosen in zip(changes, flags, strict=True) if is_chosen]

        def rearrange(rows: SolverTable, chosen: Sequence[str] = chosen) -> SolverTable:
            for words in chosen:
                rows = changes[words](rows)
            return rows

        yield ", and then ".join(chosen), rearrange


def _flags_that_help(session: Session, failure: Failure, rerun: Rerun) -> str:
    """Gather flags until the run passes, since one remedy may uncover the need for the next."""
    remedies: list[_Remedy] = []
    remedy = _remedy(session, failure, remedies)
    while remedy and len(remedies) < _MOST_REMEDIES:
        remedies.append(remedy)
        flags = _flags(session, remedies)
        with closing(session.reopened(flags)) as other:
            try:
                outcomes = rerun(other, is_only_narrower="--tolerance" not in flags)
            except OutOfTime:
                doubted = f"A run with that was stopped after {SECONDS} s, so it may yet fail."
                return f"{_suggestion(session, remedies)} {doubted}"
            if not (failures := [each.failure for each in outcomes if each.failure]):
                if doubt(other, outcomes):
                    break
                return f"{_suggestion(session, remedies)} The run then passes."
            failure = failures[0]
            remedy = _remedy(other, failure, remedies)
    if remedies and remedies[0].is_certain:
        return _suggestion(session, remedies[:1])
    if remedies and remedies[0].tolerance and not failure.may_be_rounding:
        name = failure.steps[-1].check.name
        return f"This error is small, but allowing it does not help. In {name}: {failure.text}."
    return ""


def _remedy(session: Session, failure: Failure, tried: Sequence[_Remedy]) -> _Remedy | None:
    if failure.gap and failure.may_be_rounding:
        power_above = -magnitude(1 / failure.gap)
        tolerance = f"1e{min(max(power_above + 2, -9), -3)}"
        cause = f"The relative error is only {decimal(failure.gap, 2)}, as from floating point."
        return _Remedy(cause, tolerance) if rational(tolerance) > session.tolerance else None
    if listing := _listing_remedy(session, failure):
        return listing
    if failure.fault and "RecursionError" in failure.text:
        instance = instance_of(failure.steps[-1].trial[0])
        depth, name = max((instance.periods, "T"), (sum(instance.vacancies), "d"))
        cause = f"The solver runs out of stack at a large {name}."
        limit = f"{name}<={depth * 3 // 4}"
        return _Remedy(cause, limit=limit, is_certain=True) if depth > _DEEP else None
    if _avoids(session, failure, "non-negative"):
        return _Remedy("The solver fails on negative scores.", limit="non-negative")
    # A small example often has a zero by chance, so zeros are suspected only after negatives.
    if any(x.limit == "non-negative" for x in tried) and _avoids(session, failure, "positive"):
        return _Remedy("It fails on a score of 0 too.", limit="positive")
    return None


def _avoids(session: Session, failure: Failure, word: str) -> bool:
    if word in session.scope:
        return False
    with suppress(Unsupported):
        return not attempt(replace(session, scope=session.scope.needing(word)), failure.steps[-1])
    return True


def _flags(session: Session, remedies: Sequence[_Remedy]) -> dict[str, str]:
    flags = {}
    if tolerances := [each.tolerance for each in remedies if each.tolerance]:
        flags["--tolerance"] = tolerances[-1]
    if limits := [each.limit for each in remedies if each.limit]:
        flags["--scope"] = ", ".join(filter(None, [session.flags.get("--scope"), *limits]))
    return flags


def _suggestion(session: Session, remedies: Sequence[_Remedy]) -> str:
    causes = {each.limit.partition("<=")[0]: each.cause for each in remedies}
    words = list(chain(*_flags(session, remedies).items()))
    return f"{' '.join(causes.values())} If that is as meant, pass {command_line(words)}."
