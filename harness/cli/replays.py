"""What `replay` says of one file, which may be a counterexample or a proof."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...model.errors import InputError, within
from ...model.files.fields import Document, plain_key
from ...model.files.parsing import read_document
from ...model.rules import Model
from ...properties.catalogue import Catalogue
from ..deadline import Overdue, deadline
from ..models import StoredModels
from ..report.blocks import Block
from ..report.findings import plural
from ..report.worked import work_through
from ..witness import counterexamples

_KEYS_OF_A_PROOF = {"limits", "proofs", "terms"}
_SECONDS = 900


class Replayed(NamedTuple):
    entry: Document
    """For `--json`."""
    blocks: list[Block]


def replayed(path: Path, catalogue: Catalogue, models: StoredModels, *, in_full: bool) -> Replayed:
    document = read_document(path)
    try:
        with deadline(_SECONDS), within(file=path):
            if isinstance(document, dict) and _KEYS_OF_A_PROOF & set(map(plain_key, document)):
                return _proof(path, document, catalogue, models)
            return _counterexample(path, document, catalogue, models, in_full=in_full)
    except Overdue:
        cause = f"checking it had not ended after {_SECONDS} s; does the claim's code end?"
        raise InputError(cause, "claim", str(path)) from None


def _counterexample(
    path: Path, document: object, catalogue: Catalogue, models: StoredModels, *, in_full: bool
) -> Replayed:
    claim, case, objection = counterexamples.replay(document, catalogue, models)
    entry = {"file": str(path), "claim": claim.id, "refutes": not objection, "reason": objection}
    if objection:
        return Replayed(entry, [f"{path} does not refute {claim.name}: {objection}"])
    worked = work_through(claim, case).blocks if in_full else []
    return _with_model(claim.model_in(case), entry, [f"{path} refutes {claim.name}", *worked])


def _proof(path: Path, document: object, catalogue: Catalogue, models: StoredModels) -> Replayed:
    from ..prove.replaying import replay_proof

    claim, scope, steps, objection = replay_proof(document, catalogue, models)
    entry = {"file": str(path), "claim": claim.id, "proves": not objection, "reason": objection}
    if objection:
        return Replayed(entry, [f"{path} does not prove {claim.name}: {objection}"])
    checked = f"the kernel checked {plural(steps, 'step')}"
    blocks = [f"{path} proves {claim.name} ({scope}): {checked}"]
    return _with_model(claim.model, entry | {"scope": scope}, blocks)


def _with_model(model: Model, entry: Document, blocks: Sequence[Block]) -> Replayed:
    if not model.is_changed:
        return Replayed(entry, list(blocks))
    first, *others = blocks
    return Replayed(
        entry | {"model": model.name, **model.to_document()}, [f"{first}. {model.summary}", *others]
    )
