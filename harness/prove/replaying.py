"""Checking a proof file again. The claim is traced afresh; only the audit and the kernel run."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...model.errors import InputError, quoted, within
from ...model.files.fields import text_field
from ...model.files.stored import reading
from ...model.rules import PAPER, Model
from ...properties.catalogue import Catalogue, claim_named
from ...properties.claim import Claim
from ...properties.domains.instances import Instances
from ...properties.language.arithmetic import CannotEncode
from ...properties.what_if import SHIPPED
from ..user_code import user_errors
from .checking import checked, traced_at
from .documents import KEYS, StoredProof, fingerprint, limits_from, proofs_from
from .kernel.smt import WORK
from .kernel.terms import Refused
from .sizes import Stage, sizes_within
from .solver import Budget, OutOfWork


class ProofReplay(NamedTuple):
    claim: Claim
    scope: str
    steps: int
    objection: str | None
    """Why the file does not prove the claim; None if it does."""


def replay_proof(path: Path, catalogue: Catalogue, models: Sequence[Model] = ()) -> ProofReplay:
    with reading(path, KEYS) as fields:
        claim = claim_named(catalogue, text_field(fields, "claim"))
        name, scope = text_field(fields, "model"), text_field(fields, "scope")
        with within("limits"):
            limits = limits_from(fields["limits"])
        proofs = proofs_from(fields)
        known = {model.name: model for model in models or (PAPER, *SHIPPED.values())}
        if name not in known and not models:
            raise InputError(
                f"it is about the model {quoted(name)}; give that with --model", "model"
            )
    claim = replace(claim, model=known.get(name) or models[0])
    steps, sizes = sum(len(proof.steps) for proof in proofs), sizes_within(claim, limits)
    is_about_one_class = isinstance(claim.domain, Instances) and claim.domain.classes == "one"
    objection: str | None
    if name not in known:
        objection = f"it is about the model {quoted(name)}"
    elif claim.model.is_changed and not is_about_one_class:
        objection = "a changed model applies only to claims about one class"
    elif sizes is None or sizes.text != scope or len(sizes.stages) != len(proofs):
        objection = "it does not have one proof for each size of its scope"
    else:
        with user_errors(claim.file, claim.id):
            found = (_objection(claim, *pair) for pair in zip(sizes.stages, proofs, strict=True))
            objection = next(filter(None, found), None)
    return ProofReplay(claim, scope, steps, objection)


def _objection(claim: Claim, stage: Stage, proof: StoredProof) -> str | None:
    budget = Budget(WORK)
    try:
        traced = traced_at(claim, stage, budget)
        if fingerprint(traced) != proof.fingerprint:
            return "the claim or its model has changed since the file was written"
        checked(traced, proof.steps, budget)
    except (CannotEncode, Refused) as reason:
        return f"at {stage}, {reason}"
    except (OutOfWork, RecursionError):
        return f"at {stage}, it is too large to check"
    return None
