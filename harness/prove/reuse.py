"""Proving a claim from a kept proof file. It faces the audit and the kernel, as a new one does."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...model.errors import InputError, within
from ...model.files.toml_and_json import read_document
from ...properties.claim import Claim
from ..evidence import Evidence, not_reused
from .checked_proof import Checked
from .engine import prove, why_not_traced
from .kernel.proofs import Step
from .proof_evidence import FoundProof, proof_evidence, with_its_limit
from .replay import LACKS_A_SIZE, ProofFile, ProofRejected, rechecked
from .sizes import ProofScope, ProofSettings, Sizes, sizes_within
from .tactics.lemma_proofs import library
from .tactics.proof_search import Method

_NOT_SOUGHT = "a kept proof was reused, and a run without --reuse seeks a stronger one"


def reuse_or_prove(
    claim: Claim, settings: ProofSettings, paths: Sequence[Path], *, export: bool = False
) -> Evidence:
    """Take the strongest of the kept proofs that still checks. If none does, seek a proof."""
    files, stale = {}, []
    for path in paths:
        try:
            with within(file=path):
                files[path] = ProofFile.from_document(read_document(path))
        except InputError as error:
            stale.append(not_reused(path, error))
    for path in sorted(files, key=lambda path: _weakness(files[path])):
        try:
            sizes, proofs = _rechecked(claim, settings, files[path])
        except ProofRejected as objection:
            stale.append(not_reused(path, str(objection)))
        else:
            found = [FoundProof(_renamed(proof), Method()) for proof in proofs]
            evidence = proof_evidence(claim, sizes, found, settings, export=export)
            why = partial(_why_no_stronger, claim, sizes, settings)
            return replace(with_its_limit(evidence, sizes, why), reused_from=str(path), stale=stale)
    return replace(prove(claim, settings, export=export), stale=stale)


def _weakness(file: ProofFile) -> tuple[bool, int]:
    """Rank a bounded proof last, and one for a few numbers of classes after one for them all."""
    return isinstance(file.limits, ProofScope), len(file.proofs)


def _rechecked(
    claim: Claim, settings: ProofSettings, file: ProofFile
) -> tuple[Sizes, list[Checked]]:
    """Check the file's proofs at the sizes that the profile asks for, or raise `ProofRejected`."""
    if file.fields.get("values", values := claim.model.to_document()["values"]) != values:
        raise ProofRejected("it is about other values of the parameters")
    limits = settings.fallback if isinstance(file.limits, ProofScope) else settings.most_classes
    objection = ProofRejected(LACKS_A_SIZE)
    ways = zip(sizes_within(claim, file.limits), sizes_within(claim, limits), strict=True)
    for stored, wanted in ((stored, wanted) for stored, wanted in ways if file.fits(stored)):
        proofs = dict(zip(stored.stages, file.proofs, strict=True))
        try:
            if not proofs.keys() >= set(wanted.stages):
                raise ProofRejected(
                    f"it is for {stored.text}, and the profile asks for {wanted.text}"
                )
            return wanted, [rechecked(claim, stage, proofs[stage]) for stage in wanted.stages]
        except ProofRejected as error:
            objection = error
    raise objection


def _renamed(proof: Checked) -> Checked:
    """Replace each step's id that the prover could not have given it.

    The kernel ignores the ids, but a report reads them as the results on which the proof rests.
    """
    claim, lemmas = proof.trace.claim, library(proof.trace.setting)
    cited = set(_ids_within(claim))

    def id_of(step: Step) -> str:
        if step.id in cited:
            return step.id
        return lemmas[step.clause].id if step.clause in lemmas else claim.id

    return proof._replace(steps=[step._replace(id=id_of(step)) for step in proof.steps])


def _ids_within(claim: Claim | str) -> Iterator[str]:
    """Yield the id of the claim, and of each that it rests on, however indirectly."""
    assert isinstance(claim, Claim)
    yield claim.id
    for lemma in claim.rests_on:
        yield from _ids_within(lemma)


def _why_no_stronger(claim: Claim, sizes: Sizes, settings: ProofSettings) -> str:
    return why_not_traced(claim, sizes, settings) or _NOT_SOUGHT
