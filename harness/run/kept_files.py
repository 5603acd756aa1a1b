"""The files that `--reuse` finds. What a file says it is about only decides where it is tried."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...model.errors import InputError, file_errors, quoted
from ...model.files.fields import plain_key
from ...model.files.toml_and_json import read_document
from ...model.rules import PAPER
from ...properties.claim import Claim
from ..evidence import REPLAY, not_reused

_SUBFOLDERS = ("counterexamples", "proofs")
_KEYS_OF_A_PROOF = {"limits", "proofs", "terms"}
_OTHER_FILES = ("report.json", "regress.json", "baseline.json")


class KeptFile(NamedTuple):
    path: Path
    claim: str
    """The name of the claim, which includes any changed model."""
    engine: str
    """The task that tries it: `prove` for a proof, and `replay` for a counterexample."""


def is_a_proof(document: object) -> bool:
    return isinstance(document, dict) and bool(_KEYS_OF_A_PROOF & set(map(plain_key, document)))


def check_folders(folders: Sequence[Path], out: Path | None = None) -> None:
    """Refuse a folder that is missing, unless this run is the first to write it."""
    for folder in folders:
        if not folder.is_dir() and not (out and folder.resolve() == out.resolve()):
            raise InputError("there is no such folder", "--reuse", str(folder))


def kept_files(
    folders: Sequence[Path], claims: Sequence[Claim]
) -> tuple[tuple[KeptFile, ...], list[str]]:
    """List the files that are about these claims, and write a line on each that is broken."""
    names, found, broken = {claim.name for claim in claims}, [], []
    for path in dict.fromkeys(x for folder in folders for x in _json_files(folder)):
        try:
            document = read_document(path)
            name = _claim_name(document)
        except InputError as error:
            broken.append(not_reused(path, error))
            continue
        if name in names:
            found.append(KeptFile(path, name, "prove" if is_a_proof(document) else REPLAY))
        if path.stem in names - {name}:
            broken.append(not_reused(path, f"it is about {quoted(name)}"))
    return tuple(found), broken


def _json_files(folder: Path) -> Iterator[Path]:
    with file_errors(folder, "read"):
        for place in filter(Path.is_dir, [folder, *(folder / name for name in _SUBFOLDERS)]):
            files = (x for x in sorted(place.iterdir()) if x.suffix.lower() == ".json")
            yield from (path for path in files if path.name not in _OTHER_FILES)


def _claim_name(document: object) -> str:
    fields = {plain_key(k): x for k, x in document.items()} if isinstance(document, dict) else {}
    id, model = fields.get("claim"), fields.get("model", PAPER.name)
    if not isinstance(id, str):
        raise InputError("expected the id of a claim, as a proof or a counterexample has", "claim")
    return id if model == PAPER.name else f"{id}@{model}"
