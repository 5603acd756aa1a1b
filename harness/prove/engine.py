"""Proving a claim for every size if possible, and else size by size."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain, islice, starmap
from typing import NamedTuple

from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.domains.numbers import Numbers
from ...properties.language.arithmetic import CannotEncode
from ..evidence import Evidence
from ..text.exposition import Exposition
from ..witness.best_witness import smallest_witness
from .checked_proof import NO_RULES_FOR_PLAYERS, Checked, checked, traced_at
from .cvc5_check import cvc5_says_unsat
from .failure_reasons import why_not_proved
from .kernel.terms import Refused
from .proof_files import to_document
from .proof_text.proofs import written
from .short_proofs import shortened
from .sizes import ProofSettings, Sizes, Stage, bounded_sizes, every_k, every_size, free_of_its_size
from .tactics.context import ProofContext
from .tactics.goal_search import GoalNotProved
from .tactics.proof_search import Method, ProofSearch, UnprovedLemma
from .tactics.witness_search import meets_a_premise, witness_at_some_value, witness_for
from .tracing.claims import Trace
from .tracing.model_family import ModelFamily
from .z3_solver import Budget, OutOfWork

_MOST_PREMISES = 4
"""The most premises of which the prover tries to build a real instance."""


class FoundProof(NamedTuple):
    """A proof at one stage, and how it was found. It keeps no z3 context, which takes 17 MB."""

    proof: Checked
    method: Method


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
    free = free_of_its_size(claim, settings.most_classes)
    if free and (proof := _at_first_sight(claim, free.stages[0], settings.work)):
        return _evidence(claim, free, [proof], settings, export=export)
    stops = [] if general else [Unproved("its tables have no size that a proof can leave unknown")]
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
            evidence = _evidence(claim, sizes, found, settings, export=export)
            if evidence.verdict == "proved" and (sizes.classes or not sizes.is_everything):
                lacking = "every number of classes" if sizes.classes else "every size"
                evidence.reason = f"not for {lacking}: {stops[-1].reason}"
            if evidence.verdict == "vacuous" and not sizes.is_everything:
                evidence.reason += f"; at larger sizes it is not proved: {stops[-1].reason}"
            return evidence
    if witness := witness_at_some_value(claim, settings.work):
        return _refuted(claim, witness, "a sure future")
    return Evidence("abstained", reason=stops[-1].reason)


def prove_at(claim: Claim, stage: Stage, work: int, *, seeks_a_witness: bool = True) -> FoundProof:
    """Prove the claim at one stage, or raise `Unproved`, with a witness if one was found."""
    work = _work_at(stage, work)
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


def _by_induction(traced: Trace, work: int) -> FoundProof | None:
    """Try induction on the claim itself. Ours come with hints, so this is for a user's alone."""
    if traced.claim.file and traced.setting.sides:
        with suppress(GoalNotProved, OutOfWork, UnprovedLemma):
            budget = Budget(work * len(traced.claim.parts))
            finder = ProofSearch(traced, budget, work, Method(inducts=True))
            return FoundProof(checked(traced, finder.proof(), budget), finder.method)
    return None


def _at_first_sight(claim: Claim, stage: Stage, work: int) -> FoundProof | None:
    """Try a stage with sizes that the claim excludes, at which a failure would refute nothing."""
    with suppress(Unproved):
        return prove_at(claim, stage, work, seeks_a_witness=False)
    return None


def _work_at(stage: Stage, work: int) -> int:
    return work * (3 if stage.is_for_every_k else max(len(stage.d), 2)) ** 2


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


def _evidence(
    claim: Claim,
    sizes: Sizes,
    found: list[FoundProof],
    settings: ProofSettings,
    *,
    export: bool,
) -> Evidence:
    try:
        premises = _open_premises(found, settings.work)
        if (first := next(premises, None)) is None:
            return Evidence("vacuous", sizes.text, "no premise can hold at the sizes tried")
        # The search meets the premises of the catalogue, so no instance is built for those.
        tried = islice(chain([first], premises), _MOST_PREMISES if claim.file else 0)
        is_met = any(starmap(meets_a_premise, tried))
    except OutOfWork:
        return Evidence("abstained", reason="z3 did not decide whether a premise can hold")
    proofs, expositions = _for_a_reader(found, sizes, settings)
    questions = list(dict.fromkeys(each for proof in proofs for each in proof.questions))
    parts = (part for proof in proofs for part in proof.trace.statement.parts)
    evidence = Evidence(
        "proved",
        _scope(claim, sizes),
        proved_obligations=sum(len(x.obligations) for part in parts for x in part.branches),
        every_size=sizes.is_everything,
        every_k=sizes.stages[0].is_for_every_k,
        classes=sizes.classes,
        meets_a_premise=is_met,
        rests_on=sorted({step.id for proof in proofs for step in proof.steps} - {claim.id}),
        proof=to_document(claim, sizes, proofs),
        expositions=expositions,
        queries=list(questions) if export else [],
    )
    if settings.confirm and claim.numbered_result and not claim.model.is_changed:
        evidence.confirmed_by_cvc5 = all(cvc5_says_unsat(each.script) for each in questions)
    return evidence


def _scope(claim: Claim, sizes: Sizes) -> str:
    general = "" if isinstance(claim.domain, Numbers) else "every law, cost and horizon; "
    values = claim.model.scope
    if (larger := ModelFamily.of(claim.domain, claim.model).larger) in claim.model.values:
        values += f", and any {larger} from there up in the rival"
    return "; ".join(filter(None, [general + sizes.text, values]))


def _for_a_reader(
    found: list[FoundProof], sizes: Sizes, settings: ProofSettings
) -> tuple[list[Checked], list[Exposition]]:
    """Shorten and write the proofs that are to be shown, and return them with their texts.

    What is written is the proof that is kept, so a shorter one takes the place of the first.
    """
    shown = {"nothing": [], "one size": [sizes.typical], "each size": sizes.stages}[settings.writes]
    kept, expositions = [], []
    for proof, method in found:
        claim, stage = proof.trace.claim, proof.trace.stage
        if stage in shown:
            if settings.seeks_sums:
                proof = shortened(proof, _work_at(stage, settings.work), method)
            with suppress(OutOfWork, RecursionError):
                scope, is_alone = _scope(claim, sizes), len(found) == 1
                expositions.append(
                    written(proof, scope, is_alone=is_alone, sought_sums=settings.seeks_sums)
                )
        kept.append(proof)
    return kept, expositions if len(expositions) == len(shown) else []


def _open_premises(found: list[FoundProof], work: int) -> Iterator[tuple[Trace, ProofContext]]:
    """Yield the premises that may hold, from the largest size down."""
    for traced in (each.proof.trace for each in reversed(found)):
        allowed = _work_at(traced.stage, work)
        finder = ProofSearch(traced, Budget(allowed * len(traced.claim.parts)), allowed)
        for context in finder.open_premises():
            yield traced, context
