"""The first half of the search: a claim evaluated in `Fraction`s on cases from Hypothesis.

Any instances of the user's come first. Then come small cases, with up to six classes, the corner of
the wide bounds, and wide cases that Hypothesis steers toward whichever came nearest to failing.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

from ...model.laws.arrivals import TooManyOrders
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.domains.instances import Instances
from ...properties.language.obligations import Obligation, Tally
from ...properties.language.unused_obligations import watching
from ..evidence import Evidence, tested
from ..user_code.ownership import is_ours
from ..witness.best_witness import best_witness, fits_a_pencil, smallest_witness
from ..witness.exact import MOST_OBLIGATIONS, Solve, examine, literal, refutes, replay_steps
from ..witness.shrink import pencil_effort
from .case_strategies import cases
from .claim_slips import not_repeatable
from .explore import Enough, explore, steer_toward
from .premises import note_premises
from .settings import SCOPE, SearchSettings, Suspect
from .shared_examples import explore_shared
from .strategies import CORNER, MANY_CLASSES, PENCIL, WIDE, Bounds
from .suspects import suspect_cases, why_passed_over

_SHRINKS = 5
_WORK_OF_A_DRAW = 400
_WORK_OF_A_SMALL_INSTANCE = 40_000
"""A backstop for a claim with endless obligations. No claim of the catalogue comes near it."""
_WIDE_SHARE = 24
"""A claim of the catalogue is usually proved, so at first it gets fewer wide examples."""


def check_exactly(
    claim: Claim, settings: SearchSettings, seed: int, suspects: Sequence[Suspect]
) -> Evidence:
    """Look for a counterexample, and shrink it."""
    checks, instances = _ExactChecks(claim, seed), max(round(settings.instances * claim.effort), 1)
    for suspect in suspects:
        checks.try_suspect(suspect)
    # Some examples repeat an instance or compare nothing, so more are drawn than are needed.
    checks.explore(Bounds(), 5 * instances, instances * _WORK_OF_A_SMALL_INSTANCE, until=instances)
    if isinstance(claim.domain, Instances):
        share = 1 if claim.file else _WIDE_SHARE
        if claim.domain.classes == "several":
            checks.explore(MANY_CLASSES, instances // 4, settings.work // min(share, 8))
        checks.explore(CORNER, 2, settings.work // share // 4, at_least=1)
        checks.explore(WIDE, settings.wide_examples // share, settings.work // share)
    return _with_any_witness(claim, checks, settings, seed)


def owes_wide_examples(claim: Claim) -> bool:
    """Tell whether it is ours, but under a model or a narrowing for which we ship no proof."""
    is_new = claim.narrowing or not all(map(is_ours, claim.model.functions))
    return bool(is_new) and not claim.file


def check_widely(claim: Claim, settings: SearchSettings, seed: int) -> Evidence:
    checks = _ExactChecks(claim, seed + 1)
    checks.explore(WIDE, settings.wide_examples, settings.work)
    return _with_any_witness(claim, checks, settings, seed)


def _with_any_witness(
    claim: Claim, checks: "_ExactChecks", settings: SearchSettings, seed: int
) -> Evidence:
    evidence = checks.evidence()
    if not checks.failures:
        return evidence
    found = [smallest_witness(claim, min(checks.failures, key=pencil_effort))]
    # Shrinking can stall where no single edit helps. A fresh search in a small box may do better.
    if found[0].instance and not fits_a_pencil(found[0]):
        again = _ExactChecks(claim, seed)
        again.explore(PENCIL, max(round(settings.instances * claim.effort), 1), settings.work // 4)
        found += [smallest_witness(claim, x) for x in sorted(again.failures, key=pencil_effort)[:1]]
    return replace(evidence, verdict="refuted", witness=best_witness(claim, found))


class _ExactChecks:
    def __init__(self, claim: Claim, seed: int) -> None:
        self._claim, self._shared_seed, self._seed = claim, str(seed), f"{seed}:{claim.id}"
        self._found = Evidence("vacuous", SCOPE)
        self._tried, self._compared = set[object](), set[object]()
        """The instances that were tried, and those of them in which something was compared."""
        self._work, self._nearest = 0, -1.0
        self.failures: list[Case] = []
        self._too_many_orders: TooManyOrders | None = None

    def try_suspect(self, suspect: Suspect) -> None:
        if why := why_passed_over(self._claim, suspect.instance):
            outcome = f"was passed over, since {why}"
        else:
            outcome = "was tried, but meets no premise"
            for case in suspect_cases(self._claim, suspect.instance, self._seed):
                tally = self._check(case, MOST_OBLIGATIONS)
                outcome = "was tried" if tally.obligations else outcome
                if tally.failed:
                    outcome = "refutes the claim"
                    break
        self._found.suspects.append(f"{suspect.name} {outcome}")

    def explore(
        self, bounds: Bounds, examples: int, work: int, *, at_least: int = 0, until: float = inf
    ) -> None:
        """Try examples until one fails, the work is done, or `until` instances were compared.

        However little work there is, `at_least` cases of an example are tried.
        """
        if self.failures:
            return
        self._work = work

        def fails(example: list[Case], solve: Solve = literal) -> bool:
            self._nearest = -1.0
            if self._work <= 0 or len(self._compared) >= until:
                raise Enough
            solving = sum(replay_steps(self._claim, case) for case in example[:1])
            self._work -= _WORK_OF_A_DRAW + solving // 2
            for index, case in enumerate(example):
                if self._work <= 0 and index >= at_least:
                    raise Enough
                classes = len(case.instance.vacancies) if case.instance else 1
                each, known = (3 + case.longest_batch) * classes, len(self.failures)
                most = max(self._work // each, 0) + 500
                tally = self._check(case, most, solve, steer=bounds.is_wide)
                met, unmet = tally.obligations, tally.premise_unmet + tally.off_the_chain
                self._work -= each * (3 + met + unmet)
                if len(self.failures) > known:
                    return True
            if bounds.is_wide:
                steer_toward(self._nearest)
            return False

        def fails_if_listed(example: list[Case], solve: Solve = literal) -> bool:
            try:
                return fails(example, solve)
            except TooManyOrders as error:
                # A smaller i.i.d. law may yet be checked.
                self._too_many_orders = error
                return False

        # Wide examples are steered by the claim, so no other can share them.
        if bounds.is_wide:
            strategy = cases(self._claim, bounds)
            explore(strategy, fails_if_listed, examples=examples, seed=self._seed, shrinks=_SHRINKS)
        else:
            explore_shared(
                self._claim, bounds, fails_if_listed, examples=examples, seed=self._shared_seed
            )

    def _check(
        self, case: Case, most: int, solve: Solve = literal, *, steer: bool = False
    ) -> Tally:
        """Evaluate at most so many obligations, count them, and keep the case if it fails."""
        claim = self._claim
        if objection := claim.objection(case):
            raise AssertionError(f"a strategy left the domain of {claim.id}: {objection}")
        with watching(is_on=bool(claim.file)) as notes:
            tally, failure = examine(
                claim, case, solve=solve, most=most, on_strict=self._measure if steer else None
            )
        note_premises(self._found, claim, notes)
        if not self.failures:
            self._count(case, tally)
        if failure is not None:
            if refutes(claim, case):
                self.failures.append(case)
            elif examine(claim, case).failure is None:
                raise not_repeatable(claim)
        return tally

    def _count(self, case: Case, tally: Tally) -> None:
        self._tried.add(case.subject)
        self._found.tally.add(tally)
        if tally.obligations:
            self._compared.add(case.subject)

    def _measure(self, obligation: Obligation) -> None:
        """Note how near the two sides came, from −1 up to 0. It only steers, so a float will do."""
        with suppress(OverflowError, ZeroDivisionError):
            lhs, rhs = float(obligation.lhs), float(obligation.rhs)
            self._nearest = max(self._nearest, (lhs - rhs) / (abs(lhs) + abs(rhs)))

    def evidence(self) -> Evidence:
        if self._too_many_orders and not self._compared:
            raise self._too_many_orders
        if not self._tried:
            reason = "its smallest instances are too large to search"
            return Evidence("abstained", reason=reason, suspects=self._found.suspects)
        return replace(
            self._found,
            verdict=tested(self._found.tally),
            instances=len(self._compared),
            idle_instances=len(self._tried - self._compared),
        )
