"""Proving a claim size by size, together with everything that the proof assumes."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import z3

from ...model.instance import Counts
from ...properties.claim import Claim
from ...properties.domains.cases import BATCH_NAMES, FEWEST, Case
from ...properties.domains.instances import Instances
from ...properties.domains.numbers import Numbers, Size
from ...properties.language.arithmetic import CannotEncode, Scores
from ..evidence import Evidence
from ..witness.exact import refutes
from ..witness.shrink import shrink
from .periods import Step, UnknownPeriod
from .queries import Checker, Decision
from .realise import realise
from .sizes import ProofScope, sizes_of
from .terms import Theory

_SETTLED_BY_THE_SIZE: dict[str, Any] = {
    "scores": "independent",
    "batch_size": "fixed",
    "candidates": None,
    "vacancies": None,
    "positive_scores": False,
    "ties": "most",
}
"""What an ingredient need not assume. Every other option of the domain carries over."""


class Attempt(NamedTuple):
    outcome: Decision
    guess: Callable[[], Case | None]
    step: Step | None = None


class Unproved(Exception):
    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence


def prove(claim: Claim, scope: ProofScope, *, run: object = None, export: bool = False) -> Evidence:
    """An ingredient's proof is reused only between calls that give the same `run`."""
    sizes = sizes_of(claim, scope)
    proof = _Proof(claim, scope.seconds, run or object(), export)
    try:
        for size in sizes.sizes:
            proof.extend(size)
    except CannotEncode as error:
        return Evidence("abstained", reason=str(error))
    except Unproved as stop:
        return stop.evidence
    if not proof.premise_can_hold:
        return Evidence("vacuous", sizes.text, "no premise can hold at the sizes tried")
    general = "" if isinstance(claim.domain, Numbers) else "every law, cost and horizon; "
    return replace(proof.evidence, scope=general + sizes.text)


class _Proof:
    def __init__(self, claim: Claim, seconds: int, run: object, export: bool) -> None:
        self._claim, self._settings = claim, (seconds, run, export)
        self._checker = Checker(seconds, export=export)
        # A context of its own keeps z3's choices the same whatever the process did before.
        self._context = z3.Context()
        self._proved: set[object] = set()
        self.evidence = Evidence("proved")
        self.premise_can_hold = False

    def extend(self, size: Size) -> None:
        attempt = self._attempt(size, last=False)
        self._require(attempt, size)
        self._record(self._claim.id, attempt.outcome)
        if not (step := attempt.step):
            return
        # Otherwise the last period is covered: the terminal value is one such continuation.
        if step.asked_if_last:
            self._require(final := self._attempt(size, last=True), size)
            self._record(self._claim.id, final.outcome)
        for (_, vacancies), ingredient in step.required.items():
            for n in range(step.n + 1) if step.domain.batch_size == "random" else [step.n]:
                self._prove_ingredient(ingredient, step.domain, n, vacancies, size)

    def _attempt(self, size: Size, *, last: bool) -> Attempt:
        seek = not self.premise_can_hold
        attempt = _try(
            self._claim, size, self._context, self._checker, last=last, seek_premise=seek
        )
        self.premise_can_hold |= attempt.outcome.premise_can_hold
        return attempt

    def _prove_ingredient(
        self, ingredient: Claim, domain: Instances, n: int, vacancies: Counts, size: Size
    ) -> None:
        if (key := (ingredient.id, n, vacancies)) in self._proved:
            return
        self._proved.add(key)
        rival = domain.rival if ingredient.id.startswith("rival.") else "none"
        plain = replace(domain, **_SETTLED_BY_THE_SIZE, rival=rival)
        outcome = _ingredient(replace(ingredient, domain=plain), (n, *vacancies), *self._settings)
        self._require(Attempt(outcome, lambda: None), size, f"{ingredient.id}, on which it rests,")
        self._record(ingredient.id, outcome)
        self.evidence.rests_on = sorted({*self.evidence.rests_on, ingredient.id})

    def _record(self, id: str, outcome: Decision) -> None:
        self.evidence.queries += [(id, query) for query in outcome.queries]
        self.evidence.proved_obligations += outcome.obligations if id == self._claim.id else 0

    def _require(self, attempt: Attempt, size: Size, what: str = "it") -> None:
        status, is_plain = attempt.outcome.status, isinstance(self._claim.domain, Numbers)
        where = (
            f"size {size}"
            if is_plain
            else f"n = {size[0]}, d = {size[1:] if size[2:] else size[1]}"
        )
        if status == "unknown":
            raise Unproved(
                Evidence(
                    "inconclusive", reason=f"z3 did not decide whether {what} holds at {where}"
                )
            )
        if status == "contradictory":
            raise Unproved(
                Evidence(
                    "inconclusive", reason=f"the prover's assumptions are contradictory at {where}"
                )
            )
        if status == "valid":
            return
        witness = self._confirmed(attempt)
        if not witness and not is_plain:
            witness = self._confirmed(self._attempt(size, last=True))
        if witness:
            raise Unproved(
                Evidence("refuted", where, witness=shrink(witness, partial(refutes, self._claim)))
            )
        reason = (
            f"{what} fails for some abstract continuation at {where}, "
            "and no real instance was built from z3's model"
        )
        raise Unproved(Evidence("abstained", reason=reason))

    def _confirmed(self, attempt: Attempt) -> Case | None:
        guess = attempt.guess() if attempt.outcome.status == "model" else None
        return guess if guess and refutes(self._claim, guess) else None


@lru_cache(maxsize=4096)
def _ingredient(ingredient: Claim, size: Size, seconds: int, run: object, export: bool) -> Decision:
    """What an ingredient assumes is the induction hypothesis, so it owes nothing."""
    checker = Checker(seconds, export=export)
    outcome = _try(ingredient, size, z3.Context(), checker, last=False, seek_premise=False).outcome
    return replace(outcome, model=None)


def _try(
    claim: Claim, size: Size, context: Any, checker: Checker, *, last: bool, seek_premise: bool
) -> Attempt:
    theory, domain = Theory(context), claim.domain
    inputs: dict[str, Scores]
    if isinstance(domain, Numbers):
        kinds = domain.inputs(*size)
        inputs = {
            name: theory.unknowns(name, kind.count) for name, kind in kinds.items() if kind.count
        }
        for name, row in inputs.items():
            theory.assume(kinds[name].conditions(row))
        outcome = checker.decide(
            theory, claim.check(**domain.arguments(size, inputs)), seek_premise=seek_premise
        )
        read = partial(theory.value_in, outcome.model)
        return Attempt(
            outcome,
            lambda: Case({name: tuple(map(read, row)) for name, row in inputs.items()}, size=size),
        )
    step = Step(theory, domain, size[0], size[1:], last=last)
    period = UnknownPeriod(step, size[1:])
    inputs = {name: step.batch(name) for name in BATCH_NAMES[: claim.batches]}
    if domain.ties == "any":
        inputs[FEWEST] = theory.unknowns(FEWEST, len(period.states))
        period.fewest = dict(zip(period.states, inputs[FEWEST], strict=True))
    obligations = claim.check(period, *step.batches.values())
    outcome = checker.decide(theory, obligations, seek_premise=seek_premise)
    return Attempt(outcome, partial(realise, step, period, inputs, outcome.model), step)
