"""Checking a proof file again. The claim is traced afresh; only the audit and the kernel run."""

from dataclasses import replace
from typing import NamedTuple

from ...model.errors import InputError, quoted, within
from ...model.files.fields import Document, text_field
from ...model.files.stored import stored_fields
from ...model.rules import Model
from ...properties.catalogue import Catalogue, claim_named
from ...properties.claim import Claim
from ...properties.domains.cases import values_field
from ...properties.language.arithmetic import CannotEncode
from ...properties.left_out import why_left_out
from ..user_code.errors import user_errors
from ..user_code.exact import exactly
from ..user_code.models import StoredModels
from .checked_proof import Checked, checked, traced_at
from .kernel.smt import WORK
from .kernel.terms import Refused
from .proof_files import KEYS, StoredProof, fingerprint, limits_from, proofs_from
from .sizes import ProofScope, Sizes, Stage, sizes_within
from .z3_solver import Budget, OutOfWork

_CHANGED = "the claim or its model has changed since the file was written"
LACKS_A_SIZE = "it does not have one proof for each size of its scope"


class ProofRejected(Exception):
    """A proof file does not prove the claim. The text says why."""


class ProofFile(NamedTuple):
    """What a proof file says. None of it has been checked."""

    fields: Document
    scope: str
    limits: int | ProofScope
    proofs: list[StoredProof]

    @staticmethod
    def from_document(document: object) -> "ProofFile":
        fields = stored_fields(document, KEYS, ["values"])
        with within("limits"):
            limits = limits_from(fields["limits"])
        return ProofFile(fields, text_field(fields, "scope"), limits, proofs_from(fields))

    def fits(self, sizes: Sizes) -> bool:
        """Tell whether it has these sizes as its scope, and a proof for each."""
        return sizes.text == self.scope and len(sizes.stages) == len(self.proofs)


class ProofReplay(NamedTuple):
    claim: Claim
    scope: str
    steps: int
    objection: str | None
    """Why the file does not prove the claim; None if it does."""


def replay_proof(document: object, catalogue: Catalogue, models: StoredModels) -> ProofReplay:
    fields, scope, limits, proofs = file = ProofFile.from_document(document)
    claim, name = claim_named(catalogue, text_field(fields, "claim")), text_field(fields, "model")
    is_another = bool(models.given) and all(each.name != name for each in models.given)
    given = models.given[0] if is_another else models.named(name)
    claim = replace(claim, model=given if is_another else _as_stored(given, fields))
    steps = sum(len(proof.steps) for proof in proofs)
    ways = list(filter(file.fits, sizes_within(claim, limits)))
    objection: str | None
    if is_another:
        objection = f"it is about the model {quoted(name)}"
    elif any(given.values.get(key, x) != x for key, x in claim.model.values.items()):
        objection = f"it is about {claim.model.scope}"
    elif reason := _why_left_out(claim):
        objection = reason
    elif not ways:
        objection = LACKS_A_SIZE
    else:
        with exactly(claim.functions), user_errors(claim.file, claim.id):
            found = [_first_objection(claim, sizes, proofs) for sizes in ways]
        objection = None if None in found else min(found, key=lambda x: x == _CHANGED)
    return ProofReplay(claim, scope, steps, objection)


def _why_left_out(claim: Claim) -> str:
    with exactly(claim.model.functions):
        return why_left_out(claim, claim.model)


def _as_stored(given: Model, fields: Document) -> Model:
    """Fix the model's parameters as the file does. A file with no `values` has the defaults."""
    family = given.with_values({})
    with within("values"):
        if "values" not in fields:
            return family.at_defaults()
        values = values_field(fields, "values")
        if unknown := values.keys() - family.parameters.keys():
            raise InputError(f"the model has no parameter {quoted(min(unknown))}")
        return family.at(values)


def _first_objection(claim: Claim, sizes: Sizes, proofs: list[StoredProof]) -> str | None:
    try:
        for stage, proof in zip(sizes.stages, proofs, strict=True):
            rechecked(claim, stage, proof)
    except ProofRejected as objection:
        return str(objection)
    return None


def rechecked(claim: Claim, stage: Stage, proof: StoredProof) -> Checked:
    """Check a stored proof against the claim as it is today, or raise `ProofRejected`.

    A claim of the catalogue may have lost a part since, so for those the kernel alone decides.
    """
    budget, has_changed = Budget(WORK), False
    try:
        traced = traced_at(claim, stage, budget)
        has_changed = fingerprint(traced) != proof.fingerprint
        if has_changed and (claim.file or claim.model.is_changed):
            raise ProofRejected(_CHANGED)
        return checked(traced, proof.steps, budget)
    except (CannotEncode, Refused) as reason:
        raise ProofRejected(_CHANGED if has_changed else f"at {stage}, {reason}") from None
    except (OutOfWork, RecursionError):
        raise ProofRejected(f"at {stage}, it is too large to check") from None
