"""All the checks of a solver, and running them."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from ...model.instance import Instance, Unsupported
from ...model.literal import literal_steps
from ...properties.domains.cases import Case
from .checks.check import ROUNDING, Check, Rung, Trial, instance_of
from .checks.large import LARGE_CHECK
from .checks.listings import LISTING_CHECKS
from .checks.relations import RELATION_CHECKS
from .checks.tables import TABLE_CHECKS
from .checks.theorems import CLAIM_CHECKS
from .learned_scope import learn
from .scope import OutsideTheScope
from .solver.protocol import Fault, Hang
from .solver.session import Probing, Session

CHECKS = {
    check.name: check
    for check in (*TABLE_CHECKS, *LISTING_CHECKS, LARGE_CHECK, *CLAIM_CHECKS, *RELATION_CHECKS)
}
ENOUGH_COMPARISONS = 20
"""On how many instances with something to decide a solver must meet the literal recursion."""


class CheckedTrial(NamedTuple):
    check: Check
    trial: Trial


@dataclass(frozen=True)
class Failure:
    steps: Sequence[CheckedTrial]
    """The trials that bring it about.

    The last one failed. The solver had been asked the others before it.
    """
    text: str
    gap: Fraction | None = None
    fault: Fault | None = None
    """The fault, if the solver gave no usable answer rather than a wrong one."""

    @property
    def may_be_rounding(self) -> bool:
        return self.gap is not None and self.gap < ROUNDING


@dataclass
class CheckResult:
    name: str
    instances: int = 0
    skipped: Counter[str] = field(default_factory=Counter)
    failure: Failure | None = None
    largest: Instance | None = None
    seconds: float = 0
    has_run: bool = False
    is_interrupted: bool = False

    @property
    def status(self) -> str:
        if self.failure:
            return "failed"
        if self.instances or self.skipped:
            return "passed" if self.instances else "skipped"
        return "outside the scope" if self.has_run else "not run"


def attempt(
    session: Session, step: CheckedTrial, earlier: Sequence[CheckedTrial] = ()
) -> Failure | None:
    """Run one trial, and return its failure, if any, with the `earlier` trials recorded in it.

    It raises `Unsupported` if the solver skips the instance.
    """
    try:
        mismatch = step.check.examine(session, step.trial)
    except Fault as fault:
        # What is left in its pipes would confuse the next request.
        session.close()
        return Failure([*earlier, step], str(fault), fault=fault)
    if mismatch is None:
        return None
    return Failure(
        [*earlier, CheckedTrial(step.check, [mismatch.case])], mismatch.text, mismatch.gap
    )


def reproduce(session: Session, steps: Sequence[CheckedTrial], name: str = "") -> CheckResult:
    """Run a stored failure. Its last step counts, and the others lead up to it in a new process."""
    if len(steps) > 1:
        session.close()
    for step in steps[:-1]:
        run_steps(session, "", [step], [])
    return run_steps(session, name, steps[-1:], list(steps[:-1]))


def run_check(
    session: Session, check: Check, seed: int, effort: float, history: list[CheckedTrial]
) -> CheckResult:
    trials = check.trials(session, f"{seed}:{check.name}", effort)
    return run_steps(session, check.name, (CheckedTrial(check, trial) for trial in trials), history)


def run_steps(
    session: Session, name: str, steps: Iterable[CheckedTrial], history: list[CheckedTrial]
) -> CheckResult:
    """Run the steps up to the first failure, and add each to `history`."""
    outcome, start = CheckResult(name, has_run=True), time.monotonic()
    for step in steps:
        asked = session.asked
        if not step.trial or not step.check.suits(session.model):
            continue
        try:
            outcome.failure = attempt(session, step, history)
        except OutsideTheScope:
            continue
        except Unsupported as reason:
            outcome.skipped[str(reason)] += 1
            continue
        if (
            isinstance(step.trial, Rung)
            and outcome.failure
            and isinstance(outcome.failure.fault, Hang)
        ):
            outcome.failure = None
            if step.trial.height is None:
                session.too_slow_for = instance_of(step.trial[0])
            else:
                session.slowest_rung = step.trial.height
                session.unclimbed.append(instance_of(step.trial[0]))
            break
        # A claim may have nothing to ask about an instance, which then shows nothing.
        if session.asked == asked:
            continue
        history.append(step)
        outcome.instances += 1
        if outcome.failure:
            break
        answered = instance_of(step.trial[0])
        outcome.largest = max(outcome.largest or answered, answered, key=literal_steps)
    outcome.seconds = time.monotonic() - start
    return outcome


def learn_scope(session: Session) -> Failure | None:
    """Narrow the session's scope to what the solver accepts. A fault in a probe fails."""
    if session.probing is not Probing.NOT_DONE:
        return None
    last: list[Case] = []

    def accepts(case: Case) -> bool:
        last[:], instance = [case], instance_of(case)
        query = instance.query(case.period, (0,) * len(instance.vacancies), *case.batches)
        try:
            session.ask(instance, [query])
        except OutsideTheScope:
            # It was not asked, so nothing speaks against it.
            return True
        except Unsupported:
            return False
        except Fault:
            session.close()
            raise
        return True

    try:
        learned = learn(accepts, session.declared)
    except Fault as fault:
        return Failure([CheckedTrial(TABLE_CHECKS[0], last)], str(fault), fault=fault)
    session.scope = learned or session.declared
    session.probing = Probing.DONE if learned else Probing.ALL_REFUSED
    return None


def run_suite(
    session: Session,
    kept: dict[str, Sequence[CheckedTrial]],
    checks: Sequence[Check],
    *,
    seed: int = 0,
    effort: float = 1,
    fail_fast: bool = False,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> list[CheckResult]:
    """Run the checks that suit the session's model, and return a result for each."""
    checks = [check for check in checks if check.suits(session.model)]
    outcomes: list[CheckResult] = []
    for outcome in each_result(session, kept, checks, seed, effort, fail_fast=fail_fast):
        outcomes.append(outcome)
        progress(len(outcomes), len(kept) + len(checks))
    return outcomes


def each_result(
    session: Session,
    kept: dict[str, Sequence[CheckedTrial]],
    checks: Sequence[Check],
    seed: int,
    effort: float,
    *,
    fail_fast: bool = False,
) -> Iterator[CheckResult]:
    """Yield the result of each kept failure, and then of each check.

    A fault ends the run, since each further check would meet it too.
    """
    names = [*kept, *(check.name for check in checks)]
    history: list[CheckedTrial] = []
    for index, name in enumerate(names):
        if name in kept:
            result = reproduce(session, kept[name], name)
            history += kept[name]
        elif index == len(kept) and (fault := learn_scope(session)):
            result = CheckResult(name, 1, failure=fault, has_run=True)
        else:
            result = run_check(session, checks[index - len(kept)], seed, effort, history)
        yield result
        if result.failure and (fail_fast or result.failure.fault):
            yield from map(CheckResult, names[index + 1 :])
            return


def doubt(session: Session, outcomes: Sequence[CheckResult]) -> str:
    """Say why a run with no failure is inconclusive, or return "" if it passed."""
    if interrupted := [outcome.name for outcome in outcomes if outcome.is_interrupted]:
        return f"These checks were interrupted: {', '.join(interrupted)}."
    for outcome in outcomes:
        if outcome.name.startswith("instance.") and not outcome.instances:
            why = next(iter(outcome.skipped), f"it is outside the scope {session.scope}")
            return f"The solver was not compared on your {outcome.name}: {why}."
    if not all(outcome.name.startswith("kept.") for outcome in outcomes):
        return too_little_evidence(session)
    if any(outcome.instances for outcome in outcomes):
        return ""
    return "The solver answered no instance, so nothing was checked."


def too_little_evidence(session: Session) -> str:
    if len(session.compared) >= ENOUGH_COMPARISONS:
        return ""
    return (
        f"The solver was compared with the literal recursion on {len(session.compared)} "
        f"instances with T > 1 and d > 0, and a pass needs {ENOUGH_COMPARISONS}. "
        "Declare what it handles with --scope."
    )
