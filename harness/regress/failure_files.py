"""Failure files, format 1: the steps that made a solver fail, kept to run first next time."""

from collections.abc import Iterable, Sequence
from hashlib import sha256
from pathlib import Path

from ...model.errors import InputError, file_errors, quoted, suggestion, within
from ...model.files.fields import fields_of, text_field
from ...model.files.stored import json_text, reading, stored
from ...model.numerals import listed
from ...properties.domains.cases import Case
from ..files.writing import write_all
from ..witness.counterexamples import FAILURE_KEYS
from .checks.given import GIVEN_CHECK
from .diagnosis import Diagnosis
from .suite import CHECKS, CheckedTrial


def keep(folder: Path, diagnosis: Diagnosis) -> Path:
    """Store a failure. The name follows from the steps, so that the same failure is kept once."""
    *earlier, last = (
        {"check": check.name, "cases": [case.to_document() for case in trial]}
        for check, trial in diagnosis.failure.steps
    )
    document = stored({**last, "earlier": earlier})
    path = folder / f"{last['check']}-{sha256(json_text(document).encode()).hexdigest()[:8]}.json"
    requests = [line for line in diagnosis.requests if len(line) < 1_000_000]
    write_all(
        {path: json_text(document | {"message": diagnosis.failure.text, "requests": requests})}
    )
    return path


def kept_in(folder: Path) -> list[Path]:
    with file_errors(folder, "read"):
        return sorted(p for p in folder.iterdir() if p.suffix == ".json") if folder.exists() else []


def read_kept(paths: Iterable[Path]) -> dict[str, Sequence[CheckedTrial]]:
    return {f"kept.{path.stem}": _steps(path) for path in paths}


def _steps(path: Path) -> list[CheckedTrial]:
    with reading(path, ["check", "cases"], FAILURE_KEYS) as fields:
        with within("earlier"):
            earlier = [
                _step(fields_of(entry, ["check", "cases"]))
                for entry in listed(fields.get("earlier", []))
            ]
        return [*earlier, _step(fields)]


def _step(fields: dict[str, object]) -> CheckedTrial:
    name = text_field(fields, "check")
    check = GIVEN_CHECK if name.partition(".")[0] == GIVEN_CHECK.name else CHECKS.get(name)
    if check is None:
        raise InputError(f"unknown check {quoted(name)}; {suggestion(name, CHECKS)}", "check")
    with within("cases"):
        trial = [Case.from_document(entry) for entry in listed(fields["cases"])]
        if not trial or not all(map(check.admits, trial)):
            raise InputError(f"expected cases that the check {name} applies to")
    return CheckedTrial(check, trial)
