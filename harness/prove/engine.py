"""Proving a claim for every size if possible, and else size by size."""

from dataclasses import replace

from ...model.rules import ModelError
from ...properties.claim import Claim
from ...properties.domains.numbers import Numbers
from ...properties.language.arithmetic import CannotEncode
from ..evidence import Evidence
from ..witness.choosing import smallest_witness
from .kernel import Kernel, Proof
from .queries import Doubt
from .refuting import witness_ahead, witness_for
from .sizes import ProofSettings, Sizes, bounded_sizes, every_size
from .smt import OutOfWork, cvc5_says_unsat


class Unproved(Exception):
    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence


def prove(
    claim: Claim, settings: ProofSettings, *, run: object = None, export: bool = False
) -> Evidence:
    """A lemma's proof is reused only between calls that give the same `run`."""
    confirm = settings.confirm and bool(claim.numbered_result) and not claim.model.is_changed
    kernel = Kernel(settings.work, export or settings.confirm, settings.confirm, run or object())
    plain = replace(kernel, export=export, trims=False)
    sizes, proofs, why_bounded = every_size(claim, settings), list[Proof](), ""
    try:
        if sizes:
            # The bounded prover shares no fact about unknown sizes, and finds small faults first.
            _unless_refuted(plain, claim, bounded_sizes(claim, settings.cross_check))
            proofs, why_bounded = _unless_refuted(kernel, claim, sizes)
        if not sizes or not proofs:
            sizes = bounded_sizes(claim, settings.fallback)
            proofs = _at(kernel if confirm else plain, claim, sizes)
    except Unproved as stop:
        if not stop.evidence.witness and (witness := witness_ahead(plain, claim)):
            return Evidence("refuted", "a sure future", witness=smallest_witness(claim, witness))
        return stop.evidence
    premises = {proof.own.premise for proof in proofs}
    if "unknown" in premises and "sat" not in premises:
        return Evidence("abstained", reason="z3 did not decide whether a premise can hold")
    if "sat" not in premises:
        return Evidence("vacuous", sizes.text, "no premise can hold at the sizes tried")
    evidence = _evidence(claim, sizes, proofs)
    evidence.reason = (
        "" if sizes.is_everything or not why_bounded else f"not for every size: {why_bounded}"
    )
    if confirm:
        evidence.confirmed_by_cvc5 = all(cvc5_says_unsat(query) for _, query in evidence.queries)
    return evidence if export else replace(evidence, queries=[])


def _evidence(claim: Claim, sizes: Sizes, proofs: list[Proof]) -> Evidence:
    lemmas = {id(r): r for proof in proofs for records in proof.lemmas.values() for r in records}
    records = [*(proof.own for proof in proofs), *lemmas.values()]
    general = "" if isinstance(claim.domain, Numbers) else "every law, cost and horizon; "
    return Evidence(
        "proved",
        general + sizes.text,
        proved_obligations=sum(proof.own.obligations for proof in proofs),
        every_size=sizes.is_everything,
        rests_on=sorted({record.id for record in lemmas.values()} - {claim.id}),
        queries=list(dict.fromkeys((r.id, query) for r in records for query in r.queries)),
    )


def _at(kernel: Kernel, claim: Claim, sizes: Sizes) -> list[Proof]:
    proofs = []
    for stage in sizes.stages:
        try:
            proofs.append(kernel.prove(claim, stage))
        except CannotEncode as error:
            raise Unproved(Evidence("abstained", reason=str(error))) from None
        except ModelError as error:
            raise Unproved(
                Evidence("abstained", reason=f"the model raised {error.cause}")
            ) from None
        except OutOfWork:
            raise Unproved(
                Evidence("abstained", reason=f"z3 did not decide it at {stage}")
            ) from None
        except Doubt as doubt:
            if witness := witness_for(kernel, claim, stage, doubt):
                raise Unproved(
                    Evidence("refuted", str(stage), witness=smallest_witness(claim, witness))
                ) from None
            unbuilt = ", and no real instance was built from z3's model" * bool(doubt.model)
            raise Unproved(
                Evidence("abstained", reason=f"{doubt.reason} at {stage}{unbuilt}")
            ) from None
    return proofs


def _unless_refuted(kernel: Kernel, claim: Claim, sizes: Sizes) -> tuple[list[Proof], str]:
    """The proofs, or else why there are none."""
    try:
        return _at(kernel, claim, sizes), ""
    except Unproved as stop:
        if stop.evidence.witness:
            raise
        return [], stop.evidence.reason
