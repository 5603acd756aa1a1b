"""The search: a claim evaluated in `Fraction`s on cases from Hypothesis.

Small cases come first, with up to six classes. Then comes the corner of the wide bounds, and then
wide cases that Hypothesis steers toward whichever came nearest to failing.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from pathlib import Path

from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.domains.instances import Instances
from ...properties.language.obligations import Obligation, Tally
from ...properties.language.unused_obligations import watching
from ..evidence import Evidence, tested
from ..witness.best_witness import best_witness, fits_a_pencil, is_firm, smallest_witness
from ..witness.exact import examine, refutes, replay_steps
from ..witness.shrink import pencil_effort
from .case_strategies import cases
from .claim_slips import not_repeatable
from .explore import Enough, explore, steer_toward
from .strategies import CORNER, MANY_CLASSES, PENCIL, WIDE, Bounds

_SHRINKS = 5
_WORK_OF_A_DRAW = 400
_WORK_OF_A_SMALL_INSTANCE = 40_000
"""A backstop for a claim with endless obligations. No claim of the catalogue comes near it."""
_WIDE_SHARE = 24
"""How many times fewer wide examples the catalogue gets, since it has proofs for every size."""


@dataclass(frozen=True)
class SearchSettings:
    instances: int
    """How many distinct small instances to try, before the claim's `effort`."""
    wide_examples: int
    work: int
    """The limit on the wide examples, in units of about 10 µs. It is counted, never timed."""


def search(claim: Claim, settings: SearchSettings, seed: int) -> Evidence:
    """Look for a counterexample, and shrink it.

    The counts cover the examples up to the first failure; shrinking adds nothing to them.
    """
    hunt, instances = (
        _Hunt(claim, f"{seed}:{claim.id}"),
        max(round(settings.instances * claim.effort), 1),
    )
    # A few examples repeat an instance, so more are drawn than are needed.
    hunt.explore(
        Bounds(), 3 * instances // 2, instances * _WORK_OF_A_SMALL_INSTANCE, until=instances
    )
    if isinstance(claim.domain, Instances):
        share = 1 if claim.file else _WIDE_SHARE
        if claim.domain.classes == "several":
            hunt.explore(MANY_CLASSES, instances // 4, settings.work // min(share, 8))
        hunt.explore(CORNER, 2, settings.work // share // 4, at_least=1)
        hunt.explore(WIDE, settings.wide_examples // share, settings.work // share)
    evidence = hunt.evidence()
    if not hunt.failures:
        return evidence
    found = [smallest_witness(claim, min(hunt.failures, key=pencil_effort))]
    # Shrinking can stall where no single edit helps. A fresh search in a small box may do better.
    for is_enough, bounds, test in (
        (fits_a_pencil, PENCIL, refutes),
        (partial(is_firm, claim), replace(PENCIL, positive=True), is_firm),
    ):
        is_wanted = test is refutes or claim.file or claim.group == "printed"
        if found[0].instance and is_wanted and not any(map(is_enough, found)):
            again = _Hunt(claim, hunt.seed, test)
            again.explore(bounds, instances, settings.work // 4)
            found += [
                smallest_witness(claim, case, test)
                for case in sorted(again.failures, key=pencil_effort)[:1]
            ]
    return replace(evidence, verdict="refuted", witness=best_witness(claim, found))


class _Hunt:
    def __init__(
        self, claim: Claim, seed: str, test: Callable[[Claim, Case], bool] = refutes
    ) -> None:
        self._claim, self.seed, self._test = claim, seed, test
        self._tally, self._instances = Tally(), set[object]()
        self._reach, self._work, self._nearest = (0, 0, 0, 0), 0, -1.0
        self._is_met: dict[tuple[str, int], bool] = {}
        """Whether the premise has held, for each file and line with a comparison of the user's."""
        self.failures: list[Case] = []

    def explore(
        self, bounds: Bounds, examples: int, work: int, *, at_least: int = 0, until: float = inf
    ) -> None:
        """Try examples until one fails, the work is done, or `until` instances have been tried.

        However little work there is, `at_least` cases of an example are tried.
        """
        if self.failures:
            return
        self._work = work

        def fails(example: list[Case]) -> bool:
            self._nearest = -1.0
            if self._work <= 0 or len(self._instances) >= until:
                raise Enough
            self._work -= _WORK_OF_A_DRAW + sum(map(replay_steps, example[:1])) // 2
            for index, case in enumerate(example):
                if self._work <= 0 and index >= at_least:
                    raise Enough
                if self._fails(case, steer=bounds.is_wide):
                    return True
            if bounds.is_wide:
                steer_toward(self._nearest)
            return False

        explore(
            cases(self._claim, bounds), fails, examples=examples, seed=self.seed, shrinks=_SHRINKS
        )

    def _fails(self, case: Case, *, steer: bool) -> bool:
        if objection := self._claim.objection(case):
            raise AssertionError(f"a strategy left the domain of {self._claim.id}: {objection}")
        each = (3 + case.longest_batch) * (len(case.instance.vacancies) if case.instance else 1)
        most = max(self._work // each, 0) + 500
        with watching(is_on=bool(self._claim.file)) as notes:
            tally, failure = examine(
                self._claim, case, most=most, on_strict=self._measure if steer else None
            )
        for note in (note for note in notes if isinstance(note.built, Obligation)):
            line = note.code.co_filename, note.line
            self._is_met[line] = self._is_met.get(line, False) or note.built.when is True
        self._work -= each * (3 + tally.obligations + tally.premise_unmet + tally.off_the_chain)
        if not self.failures:
            self._instances.add(case.subject)
            self._tally.add(tally)
            if instance := case.instance:
                d = instance.vacancies
                sizes = instance.periods, case.longest_batch, sum(d), len(d)
                self._reach = tuple(map(max, self._reach, sizes))  # type: ignore[assignment]
        if failure is None:
            return False
        if self._test(self._claim, case):
            self.failures.append(case)
            return True
        if examine(self._claim, case).failure is None:
            raise not_repeatable(self._claim)
        return False

    def _measure(self, obligation: Obligation) -> None:
        """Note how near the two sides came, from −1 up to 0. It only steers, so a float will do."""
        with suppress(OverflowError, ZeroDivisionError):
            lhs, rhs = float(obligation.lhs), float(obligation.rhs)
            self._nearest = max(self._nearest, (lhs - rhs) / (abs(lhs) + abs(rhs)))

    def evidence(self) -> Evidence:
        if not self._instances:
            return Evidence("abstained", reason="its smallest instances are too large to search")
        periods, n, d, k = self._reach
        reach = f" up to T = {periods}, n = {n}, d = {d}" if periods else ""
        reach += f", k = {k}" if k > 1 else ""
        return Evidence(
            tested(self._tally),
            f"random cases{reach}",
            instances=len(self._instances),
            tally=self._tally,
            idle_lines=[
                f"line {line}" + f" of {Path(file).name}" * (file != self._claim.file)
                for (file, line), is_met in sorted(self._is_met.items())
                if not is_met
            ],
        )
