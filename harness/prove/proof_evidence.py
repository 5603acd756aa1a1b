"""From checked proofs to evidence: whether they are vacuous, their file, and their text."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice, starmap
from typing import NamedTuple

from ...properties.claim import Claim
from ...properties.domains.assumptions import Bound
from ...properties.domains.instances import Instances
from ...properties.domains.numbers import Numbers
from ..evidence import Evidence
from ..text.exposition import Exposition
from .checked_proof import Checked
from .cvc5_check import cvc5_says_unsat
from .proof_files import to_document
from .proof_text.proofs import written
from .short_proofs import shortened
from .sizes import ProofSettings, Sizes
from .steps_and_terms import is_by_sums
from .tactics.context import ProofContext
from .tactics.proof_search import Method, ProofSearch
from .tactics.witness_search import meets_a_premise
from .tracing.claims import Trace
from .tracing.model_family import ModelFamily
from .z3_solver import Budget, OutOfWork

_MOST_PREMISES = 4
"""The most premises of which the prover tries to build a real instance."""


class FoundProof(NamedTuple):
    """A proof at one stage, and how it was found. It keeps no z3 context, which takes 17 MB."""

    proof: Checked
    method: Method


def proof_evidence(
    claim: Claim,
    sizes: Sizes,
    found: list[FoundProof],
    settings: ProofSettings,
    *,
    export: bool,
) -> Evidence:
    """Say what the proofs show, one for each stage of `sizes`. The kernel has checked them all."""
    try:
        premises = _open_premises(found, settings.work)
        if (first := next(premises, None)) is None:
            reason = "no premise can hold at the sizes tried"
            every_size = sizes.is_everything
            return Evidence(
                "vacuous", sizes.text, reason, every_size=every_size, classes=sizes.classes
            )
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


def with_its_limit(evidence: Evidence, sizes: Sizes, why: Callable[[], str]) -> Evidence:
    """Add why there is no proof beyond these sizes, if any lie beyond them."""
    if evidence.verdict == "proved" and (sizes.classes or not sizes.is_everything):
        lacking = "every number of classes" if sizes.classes else "every size"
        evidence.reason = f"not for {lacking}: {why()}"
    if evidence.verdict == "vacuous" and not sizes.is_everything:
        evidence.reason += f"; at larger sizes it is not proved: {why()}"
    return evidence


def _scope(claim: Claim, sizes: Sizes) -> str:
    general = "" if isinstance(claim.domain, Numbers) else _laws_costs_and_horizons(claim.domain)
    values = claim.model.scope
    if (larger := ModelFamily.of(claim.domain, claim.model).larger) in claim.model.values:
        values += f", and any {larger} from there up in the rival"
    return "; ".join(filter(None, [general + sizes.text, values]))


def _laws_costs_and_horizons(domain: Instances) -> str:
    bounds = (x for x in domain.each_assumption if isinstance(x, Bound))
    limits = ["i.i.d. candidates"] * domain.iid
    limits += [x.words for x in bounds if x.symbol not in ("n", "d")]
    return f"every law, cost and horizon{' with ' * bool(limits)}{' and '.join(limits)}; "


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
            has_sums = any(map(is_by_sums, proof.steps))
            if settings.seeks_sums and not has_sums:
                proof = shortened(proof, stage.scaled(settings.work), method)
            with suppress(OutOfWork, RecursionError):
                scope, is_alone = _scope(claim, sizes), len(found) == 1
                sought = settings.seeks_sums or has_sums
                expositions.append(written(proof, scope, is_alone=is_alone, sought_sums=sought))
        kept.append(proof)
    return kept, expositions if len(expositions) == len(shown) else []


def _open_premises(found: list[FoundProof], work: int) -> Iterator[tuple[Trace, ProofContext]]:
    """Yield the premises that may hold, from the largest size down."""
    for traced in (each.proof.trace for each in reversed(found)):
        allowed = traced.stage.scaled(work)
        finder = ProofSearch(traced, Budget(allowed * len(traced.claim.parts)), allowed)
        for context in finder.open_premises():
            yield traced, context
