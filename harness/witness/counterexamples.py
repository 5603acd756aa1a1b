"""Counterexample files, format 1. They hold data only; the claim's code stays where it is."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from ...model.display import exact
from ...model.errors import InputError, within
from ...model.files.fields import Document, fields_of, text_field
from ...model.files.stored import stored, stored_fields
from ...model.numerals import rational
from ...model.rules import PAPER, Model
from ...properties.catalogue import Catalogue, claim_named
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ..text.commands import command_line, path_from
from ..user_code.errors import user_errors
from ..user_code.exact import exactly
from ..user_code.models import StoredModels
from .exact import examine
from .failed_obligation import failed_obligation
from .ratios import worst_ratio

_OF_A_WORST_CASE = ("ratio", "complete", "checked", "screened")
_KEYS = ("claim", "model", "case", "statement", "failure", "reused", *_OF_A_WORST_CASE)
HOLDS = "the claim holds on this case"
FAILURE_KEYS = ("check", "cases", "earlier", "message", "requests")
"""The keys of a solver's failure file, which is easily mistaken for a counterexample."""


class Replay(NamedTuple):
    claim: Claim
    case: Case
    objection: str | None
    """Why the case does not refute the claim, or lacks its ratio; None if all is as stored."""
    ratio: Fraction | None = None
    """The ratio that the file gives, if it is a worst case."""


def to_document(claim: Claim, case: Case) -> Document:
    failure = failed_obligation(claim, case)
    return stored(
        {
            "claim": claim.id,
            **model_field(claim),
            "statement": claim.statement,
            "case": case.to_document(),
            "failure": {
                "obligation": failure.text,
                "indices": failure.shown_indices,
                "lhs": exact(Fraction(failure.lhs)),
                "relation": failure.relation,
                "rhs": exact(Fraction(failure.rhs)),
            },
        }
    )


def ratio_document(claim: Claim, found: tuple[Fraction, Case] | None) -> Document:
    """Write a worst case, which is a counterexample file with a ratio in place of a failure."""
    worst = {"ratio": found and exact(found[0]), "case": found and found[1].to_document()}
    return stored({"claim": claim.id, **model_field(claim), "statement": claim.statement, **worst})


def model_field(claim: Claim) -> Document:
    return {"model": claim.model.name} if claim.model.is_changed else {}


def replay(document: object, catalogue: Catalogue, models: StoredModels) -> Replay:
    """Evaluate a stored counterexample afresh. Only its claim, model and case are believed."""
    fields = counterexample_fields(document)
    claim = claim_named(catalogue, text_field(fields, "claim"))
    claim = replace(claim, model=_model(fields, models))
    with within("ratio"):
        ratio = rational(fields["ratio"]) if "ratio" in fields else None
    with within("case"):
        case = Case.from_document(fields["case"])
        if objection := why_outside(claim, case):
            return Replay(claim, case, objection, ratio)
        with exactly(claim.functions), user_errors(claim.file, claim.id):
            if ratio is not None:
                is_right = worst_ratio(claim, case) == ratio
                return Replay(claim, case, None if is_right else "its ratio is another", ratio)
            failure = examine(claim, case).failure
    return Replay(claim, case, HOLDS if failure is None else None)


def counterexample_fields(document: object) -> Document:
    found = stored_fields(document, [], [*_KEYS, *FAILURE_KEYS])
    if "check" in found:
        raise InputError("this is a solver's failure; give it to secretary regress --replay")
    return fields_of(found, ["claim", "case"], ["format", "origin", *_KEYS])


def why_outside(claim: Claim, case: Case) -> str | None:
    """Say why the claim does not speak of a stored case, if it does not."""
    for instance in case.instances:
        claim.model.check_classes(instance)
    objection = claim.objection(case)
    return objection and f"it is outside the claim's assumptions: {objection}"


def _model(fields: Document, models: StoredModels) -> Model:
    """Return the model that the file names, or the given one if it names none."""
    if "model" in fields:
        return models.named(text_field(fields, "model"))
    return models.given[0] if len(models.given) == 1 else PAPER


def replay_command(claim: Claim, stored_at: str, model_option: str | None, folder: Path) -> str:
    """Write the command to run in `folder`. `stored_at` is the file's path from there."""
    words = ["secretary", "replay", stored_at]
    if claim.file:
        words += ["--claims", path_from(folder, claim.file)]
    if model_option:
        file, _, name = model_option.rpartition(":")
        words += ["--model", f"{path_from(folder, file)}:{name}"]
    return command_line(words)
