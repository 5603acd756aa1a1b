"""Proving a claim for every size if possible, and else size by size."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.language.arithmetic import CannotEncode
from ..evidence import Evidence
from ..witness.best_witness import smallest_witness
from .checked_proof import NO_RULES_FOR_PLAYERS, checked, traced_at
from .failure_reasons import why_not_proved
from .kernel.terms import Refused
from .proof_evidence import FoundProof, proof_evidence, with_its_limit
from .sizes import (
    ProofSettings,
    Sizes,
    Stage,
    bounded_sizes,
    every_k,
    every_size,
    wider_than_claimed,
)
from .tactics.goal_search import GoalNotProved
from .tactics.proof_search import Method, ProofSearch, UnprovedLemma
from .tactics.witness_search import witness_at_some_value, witness_for
from .tracing.claims import Trace
from .z3_solver import Budget, OutOfWork

_NO_FREE_SIZE = "its tables have no size that a proof can leave unknown"


class Unproved(Exception):
    """An attempt ended with no proof, and perhaps with a witness."""

    def __init__(self, reason: str | Callable[[], str], witness: Case | None = None) -> None:
        self._reason, self.witness = reason, witness

    @property
    def reason(self) -> str:
        """Why there is no proof. It is found late, since that takes work and few are shown."""
        return self._reason if isinstance(self._reason, str) else self._reason()


def prove(claim: Claim, settings: ProofSettings, *, export: bool = False) -> Evidence:
    if claim.player:
        return Evidence("abstained", reason=NO_RULES_FOR_PLAYERS)
    general = every_size(claim, settings.most_classes)
    for wider in wider_than_claimed(claim, settings.most_classes):
        # A failure at a size or in a period that the claim excludes refutes nothing.
        with suppress(Unproved):
            proof = prove_at(claim, wider.stages[0], settings.work, seeks_a_witness=False)
            return proof_evidence(claim, wider, [proof], settings, export=export)
    stops = [] if general else [Unproved(_NO_FREE_SIZE)]
    for sizes in filter(
        None,
        [every_k(claim, settings.most_classes), general, bounded_sizes(claim, settings.fallback)],
    ):
        try:
            found = [prove_at(claim, stage, settings.work) for stage in sizes.stages]
        except Unproved as stop:
            if stop.witness:
                return _refuted(claim, stop.witness, stop.reason)
            stops.append(stop)
        else:
            evidence = proof_evidence(claim, sizes, found, settings, export=export)
            return with_its_limit(evidence, sizes, lambda: stops[-1].reason)
    if witness := witness_at_some_value(claim, settings.work):
        return _refuted(claim, witness, "a sure future")
    return Evidence("abstained", reason=stops[-1].reason)


def prove_at(claim: Claim, stage: Stage, work: int, *, seeks_a_witness: bool = True) -> FoundProof:
    """Prove the claim at one stage, or raise `Unproved`, with a witness if one was found."""
    work = stage.scaled(work)
    budget = Budget(work * len(claim.parts))
    with _explaining(stage):
        traced = traced_at(claim, stage, budget)
        finder = ProofSearch(traced, budget, work)
        try:
            return FoundProof(checked(traced, finder.proof(), budget), finder.method)
        except GoalNotProved as not_proved:
            if seeks_a_witness and (witness := witness_for(traced, not_proved, work)):
                raise Unproved(str(stage), witness) from None
            if found := _by_induction(traced, work):
                return found
            raise Unproved(partial(why_not_proved, traced, not_proved, work)) from None


def why_not_traced(claim: Claim, sizes: Sizes, settings: ProofSettings) -> str:
    """Say what keeps the prover from even stating the claim beyond these sizes, if anything."""
    general = (every_k if sizes.classes else every_size)(claim, settings.most_classes)
    if general is None:
        return _NO_FREE_SIZE
    stage = general.stages[0]
    try:
        with _explaining(stage):
            traced_at(claim, stage, Budget(stage.scaled(settings.work) * len(claim.parts)))
    except Unproved as stop:
        return stop.reason
    return ""


def _by_induction(traced: Trace, work: int) -> FoundProof | None:
    """Try induction on the claim itself. One of ours has hints instead, unless it is narrowed."""
    if (traced.claim.file or traced.claim.narrowing) and traced.setting.sides:
        with suppress(GoalNotProved, OutOfWork, UnprovedLemma):
            budget = Budget(work * len(traced.claim.parts))
            finder = ProofSearch(traced, budget, work, Method(inducts=True))
            return FoundProof(checked(traced, finder.proof(), budget), finder.method)
    return None


@contextmanager
def _explaining(stage: Stage) -> Iterator[None]:
    where = f"at {stage}" if stage.is_unrolled else "for every size"
    try:
        yield
    except CannotEncode as error:
        raise Unproved(str(error)) from None
    except UnprovedLemma as lemma:
        advice = "verify that one under this claim's assumptions, or drop it from rests_on"
        raise Unproved(f"it rests on {lemma}, which was not proved {where}; {advice}") from None
    except OutOfWork:
        advice = "try --profile deep, or split it into smaller claims"
        raise Unproved(f"the prover ran out of work {where}; {advice}") from None
    except RecursionError:
        raise Unproved("its formulas are nested too deeply; split it into smaller claims") from None
    except Refused as refusal:
        raise Unproved(f"the kernel refused the proof {where}: {refusal}") from None


def _refuted(claim: Claim, witness: Case, scope: str) -> Evidence:
    return Evidence("refuted", scope, witness=smallest_witness(claim, witness))
