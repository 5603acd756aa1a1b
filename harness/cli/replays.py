"""What `replay` says of one file, which may be a counterexample or a proof."""

from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...model.display import exact, shown
from ...model.errors import InputError, within
from ...model.files.fields import Document
from ...model.files.toml_and_json import read_document
from ...model.rules import Model
from ...properties.catalogue import Catalogue
from ...properties.claim import Claim
from ..evidence import not_exact
from ..report.findings import plural
from ..report.worked import work_through
from ..report.worst import ratio_blocks
from ..run.kept_files import is_a_proof
from ..text.blocks import Block
from ..user_code.deadline import OVERRUN, Overdue, deadline
from ..user_code.exact import exactly
from ..user_code.loading import UserFile, catalogue_with, read_user_files
from ..user_code.models import StoredModels
from ..user_code.plain_arithmetic import plain_arithmetic
from ..user_code.worker_process import WorkerLost, WorkerProcess
from ..witness import counterexamples

_SECONDS = 900


class Replayed(NamedTuple):
    entry: Document
    """What `--json` prints for this file."""
    blocks: list[Block]


def replay_all(
    files: Sequence[Path], claim_files: Sequence[Path], models: Sequence[str], values: Sequence[str]
) -> list[Replayed]:
    """Replay each file. With a user's code, that is done in a process that we can end."""
    paths, sources = list(dict.fromkeys(files)), read_user_files(claim_files)
    stored = StoredModels(models, values)
    replay = partial(_replayed, sources=sources, models=stored, in_full=len(paths) == 1)
    if not sources and not any(each.file for each in stored.names):
        return [replay(path, read_document(path)) for path in paths]
    with closing(WorkerProcess()) as worker:
        return [_replayed_by(worker, replay, path) for path in paths]


def _replayed_by(worker: WorkerProcess, replay: Callable[..., Replayed], path: Path) -> Replayed:
    try:
        return worker.call(replay, path, read_document(path), seconds=_SECONDS + OVERRUN)
    except Overdue:
        raise _endless(path) from None
    except WorkerLost:
        raise InputError("checking it ended the process", "claim", str(path)) from None


def _replayed(
    path: Path,
    document: object,
    *,
    sources: tuple[UserFile, ...],
    models: StoredModels,
    in_full: bool,
) -> Replayed:
    catalogue = catalogue_with(sources)
    try:
        with deadline(_SECONDS), within(file=path):
            if is_a_proof(document):
                return _proof(path, document, catalogue, models)
            return _counterexample(path, document, catalogue, models, in_full=in_full)
    except Overdue:
        raise _endless(path) from None


def _endless(path: Path) -> InputError:
    cause = f"checking it had not ended after {_SECONDS} s; does the claim's code end?"
    return InputError(cause, "claim", str(path))


def _counterexample(
    path: Path, document: object, catalogue: Catalogue, models: StoredModels, *, in_full: bool
) -> Replayed:
    claim, case, objection, ratio = counterexamples.replay(document, catalogue, models)
    entry: Document
    if ratio is not None:
        entry = {"file": str(path), "claim": claim.id, "ratio": exact(ratio), "reason": objection}
        if objection:
            return Replayed(entry, [f"{path} is not as stored for {claim.name}: {objection}"])
        worked = ratio_blocks(claim, case) if in_full else []
        said = f"{path} has the ratio {shown(ratio)} for {claim.name}"
        return _with_model(claim.model_in(case), entry, [said, *worked])
    entry = {"file": str(path), "claim": claim.id, "refutes": not objection, "reason": objection}
    if objection:
        return Replayed(entry, [f"{path} does not refute {claim.name}: {objection}"])
    worked = work_through(claim, case).blocks if in_full else []
    said = f"{path} refutes {claim.name}{_provisos(claim)}"
    return _with_model(claim.model_in(case), entry, [said, *worked])


def _proof(path: Path, document: object, catalogue: Catalogue, models: StoredModels) -> Replayed:
    from ..prove.replay import replay_proof

    claim, scope, steps, objection = replay_proof(document, catalogue, models)
    entry = {"file": str(path), "claim": claim.id, "proves": not objection, "reason": objection}
    if objection:
        return Replayed(entry, [f"{path} does not prove {claim.name}: {objection}"])
    checked = f"the kernel checked {plural(steps, 'step')}"
    blocks = [f"{path} proves {claim.name} ({scope}): {checked}{_provisos(claim)}"]
    return _with_model(claim.model, entry | {"scope": scope}, blocks)


def _provisos(claim: Claim) -> str:
    with exactly(claim.functions):
        return "".join(f"; {each}" for each in not_exact(plain_arithmetic()))


def _with_model(model: Model, entry: Document, blocks: Sequence[Block]) -> Replayed:
    if not model.is_changed:
        return Replayed(entry, list(blocks))
    first, *others = blocks
    return Replayed(
        entry | {"model": model.name, **model.to_document()}, [f"{first}. {model.summary}", *others]
    )
