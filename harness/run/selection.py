"""Which claims a run checks under which models."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import product
from typing import NamedTuple

from ...model.errors import InputError, quoted, suggestion
from ...model.rules import Model
from ...properties.catalogue import Catalogue
from ...properties.claim import Claim
from ...properties.left_out import why_left_out
from ..user_code.exact import exactly


class LeftOut(NamedTuple):
    claim: Claim
    reason: str


def under(claim: Claim, model: Model) -> Claim:
    if not model.is_changed:
        return claim
    expected = "refuted" if claim.id in model.breaks else claim.expected
    return replace(claim, model=model, expected=expected)


def check_breaks(model: Model, catalogue: Catalogue, *, own_claims_unknown: bool = False) -> None:
    """Refuse an id in the model's `breaks` that names no claim.

    Without the user's claims, only an id that resembles one of ours can be called a slip.
    """
    for id in model.breaks:
        if id not in catalogue and (not own_claims_unknown or get_close_matches(id, catalogue)):
            advice = f"{suggestion(id, catalogue)} For a claim of your own, add --claims FILE.py"
            raise model.fault("breaks", f"unknown claim {quoted(id)}; {advice}")


def selection(
    claims: Sequence[Claim], models: Sequence[Model]
) -> tuple[list[Claim], list[LeftOut]]:
    checked, left_out = [], []
    for model, claim in product(models, claims):
        with exactly(model.functions):
            reason = why_left_out(claim, model)
        if reason:
            left_out.append(LeftOut(under(claim, model), reason))
        else:
            checked.append(under(claim, model))
    if not checked:
        raise InputError(
            f"{left_out[0].claim.id} cannot be checked: {left_out[0].reason}", "--model"
        )
    return checked, left_out
