"""Refuting a claim by a kept counterexample. It faces the literal recursion, as a new one does."""

from collections.abc import Sequence
from pathlib import Path

from ...model.errors import InputError, within
from ...model.files.toml_and_json import read_document
from ...model.limits import BeyondLimit
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ..evidence import Evidence, not_reused
from .best_witness import best_witness
from .counterexamples import HOLDS, counterexample_fields, why_outside
from .exact import refutes


def reuse_a_counterexample(claim: Claim, paths: Sequence[Path]) -> Evidence:
    """Take the smallest of the kept counterexamples that still refute the claim, or abstain."""
    witnesses, stale = {}, []
    for path in paths:
        found = _witness_or_objection(claim, path)
        if isinstance(found, Case):
            witnesses[path] = found
        else:
            stale.append(not_reused(path, found))
    if not (best := best_witness(claim, witnesses.values())):
        return Evidence("abstained", stale=stale)
    source = next(path for path, case in witnesses.items() if case is best)
    return Evidence("refuted", witness=best, reused_from=str(source), stale=stale)


def _witness_or_objection(claim: Claim, path: Path) -> Case | str | InputError:
    try:
        fields = counterexample_fields(read_document(path))
        with within("case"):
            case = Case.from_document(fields["case"])
            if objection := why_outside(claim, case):
                return objection
    except InputError as error:
        return error
    # Any other error is the claim's own, on a case of its domain, and must not be passed over.
    try:
        return case if refutes(claim, case) else HOLDS
    except BeyondLimit as error:
        return error
