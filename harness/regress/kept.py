"""Failure files, format 1: the steps that made a solver fail, kept to run first next time."""

from collections.abc import Iterable, Sequence
from hashlib import sha256
from pathlib import Path

from ...model.errors import InputError, quoted, suggestion, touching, within
from ...model.files.parsing import check_format, json_text, read_document, table, text_field
from ...model.rationals import listed
from ...properties.domains.cases import Case
from ..files import ORIGIN, write_all
from .diagnosis import Diagnosis
from .suite import CHECKS, Step


def keep(folder: Path, diagnosis: Diagnosis) -> Path:
    """The name follows from the steps, so that the same failure is kept once."""
    *earlier, last = (
        {"check": check.name, "cases": [case.to_document() for case in trial]}
        for check, trial in diagnosis.failure.steps
    )
    document = {"format": 1, "origin": ORIGIN, **last, "earlier": earlier}
    path = folder / f"{last['check']}-{sha256(json_text(document).encode()).hexdigest()[:8]}.json"
    requests = [line for line in diagnosis.requests if len(line) < 1_000_000]
    write_all(
        {path: json_text(document | {"message": diagnosis.failure.text, "requests": requests})}
    )
    return path


def kept_in(folder: Path) -> list[Path]:
    with touching(folder, "read"):
        return sorted(p for p in folder.iterdir() if p.suffix == ".json") if folder.exists() else []


def read_kept(paths: Iterable[Path]) -> dict[str, Sequence[Step]]:
    return {f"kept.{path.stem}": _steps(path) for path in paths}


def _steps(path: Path) -> list[Step]:
    document = read_document(path)
    with within(file=path):
        if isinstance(document, dict):
            check_format(document)
        fields = table(
            document, ["format", "check", "cases"], ["origin", "earlier", "message", "requests"]
        )
        with within("earlier"):
            earlier = [
                _step(table(entry, ["check", "cases"]))
                for entry in listed(fields.get("earlier", []))
            ]
        return [*earlier, _step(fields)]


def _step(fields: dict[str, object]) -> Step:
    if (name := text_field(fields, "check")) not in CHECKS:
        raise InputError(f"unknown check {quoted(name)}; {suggestion(name, CHECKS)}", "check")
    with within("cases"):
        trial = [Case.from_document(entry) for entry in listed(fields["cases"])]
        if not trial or not all(map(CHECKS[name].admits, trial)):
            raise InputError(f"expected cases that the check {name} applies to")
    return Step(CHECKS[name], trial)
