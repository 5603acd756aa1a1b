"""Counterexample files, format 1. They hold data only; the claim's code stays where it is."""

import shlex
from pathlib import Path
from typing import NamedTuple

from ...model.errors import InputError, quoted, suggestion, within
from ...model.files.parsing import Document, check_format, read_document, table, text_field
from ...model.rationals import exact, rational
from ...properties.catalogue import Catalogue
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ..files import ORIGIN
from ..user_code import blaming
from .exact import examine


class Replay(NamedTuple):
    claim: Claim
    case: Case
    objection: str | None
    """Why the case does not refute the claim; None if it does."""


def to_document(claim: Claim, case: Case) -> Document:
    with blaming(claim.file, claim.id):
        failure = examine(claim, case).failure
    assert failure
    return {
        "format": 1,
        "origin": ORIGIN,
        "claim": claim.id,
        "statement": claim.statement,
        "case": case.to_document(),
        "failure": {
            "obligation": failure.text,
            "lhs": exact(rational(failure.lhs)),
            "relation": failure.relation,
            "rhs": exact(rational(failure.rhs)),
        },
    }


def replay(path: Path, catalogue: Catalogue) -> Replay:
    """Only the claim's id and the case are believed. The failure is computed afresh."""
    document = read_document(path)
    with within(file=path):
        if isinstance(document, dict):
            check_format(document)
            if "check" in document:
                raise InputError(
                    "this is a solver's failure; give it to secretary regress --replay"
                )
        fields = table(document, ["format", "claim", "case"], ["origin", "statement", "failure"])
        check_format(fields)
        if (id := text_field(fields, "claim")) not in catalogue:
            advice = f"{suggestion(id, catalogue)} For a claim of your own, add --claims FILE.py"
            raise InputError(f"unknown claim {quoted(id)}; {advice}", "claim")
        claim = catalogue[id]
        with within("case"):
            case = Case.from_document(fields["case"])
            if objection := claim.objection(case):
                return Replay(claim, case, f"it is outside the claim's assumptions: {objection}")
            with blaming(claim.file, claim.id):
                failure = examine(claim, case).failure
    return Replay(claim, case, None if failure else "the claim holds on this case")


def replay_command(claim: Claim, path: Path | str) -> str:
    return shlex.join(
        ["secretary", "replay", str(path), *(["--claims", claim.file] if claim.file else [])]
    )
