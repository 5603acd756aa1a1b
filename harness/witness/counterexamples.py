"""Counterexample files, format 1. They hold data only; the claim's code stays where it is."""

import shlex
from pathlib import Path
from typing import NamedTuple

from ...model.display import exact
from ...model.errors import InputError, quoted, suggestion, within
from ...model.files.fields import Document, fields_of, text_field
from ...model.files.stored import reading, stored
from ...model.numerals import rational
from ...properties.catalogue import Catalogue
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ..user_code import user_errors
from .exact import examine

_KEYS = ("claim", "case", "statement", "failure")
FAILURE_KEYS = ("check", "cases", "earlier", "message", "requests")
"""The keys of a solver's failure file, which is easily mistaken for a counterexample."""


class Replay(NamedTuple):
    claim: Claim
    case: Case
    objection: str | None
    """Why the case does not refute the claim; None if it does."""


def to_document(claim: Claim, case: Case) -> Document:
    with user_errors(claim.file, claim.id):
        failure = examine(claim, case).failure
    assert failure
    return stored(
        {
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
    )


def replay(path: Path, catalogue: Catalogue) -> Replay:
    """Only the claim's id and the case are believed. The failure is computed afresh."""
    with reading(path, [], [*_KEYS, *FAILURE_KEYS]) as found:
        if "check" in found:
            raise InputError("this is a solver's failure; give it to secretary regress --replay")
        fields = fields_of(found, ["claim", "case"], ["format", "origin", *_KEYS])
        if (id := text_field(fields, "claim")) not in catalogue:
            advice = f"{suggestion(id, catalogue)} For a claim of your own, add --claims FILE.py"
            raise InputError(f"unknown claim {quoted(id)}; {advice}", "claim")
        claim = catalogue[id]
        with within("case"):
            case = Case.from_document(fields["case"])
            if objection := claim.objection(case):
                return Replay(claim, case, f"it is outside the claim's assumptions: {objection}")
            with user_errors(claim.file, claim.id):
                failure = examine(claim, case).failure
    return Replay(claim, case, None if failure else "the claim holds on this case")


def replay_command(claim: Claim, path: Path | str) -> str:
    return shlex.join(
        ["secretary", "replay", str(path), *(["--claims", claim.file] if claim.file else [])]
    )
