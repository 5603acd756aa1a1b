"""A user's own instance, on which the solver is compared with ours."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ....model import limits
from ....model.errors import InputError, within
from ....model.instance import Instance
from ....properties.domains.cases import Case
from ...files.instance_files import load
from ..solver.session import Session
from .check import MOST_LISTED, Check, is_solvable
from .oracle import reference
from .tables import compare_tables

GIVEN_CHECK = Check("instance", lambda *_: [], compare_tables, is_solvable)
"""The form of every such check. Each of a run has a number after this name."""


def given_checks(instances: Sequence[Path | Instance], session: Session) -> list[Check]:
    """Make a check of each instance, or refuse one on which the solver cannot be compared."""
    return [_check(f"instance.{number}", x, session) for number, x in enumerate(instances, 1)]


def _check(name: str, given: Path | Instance, session: Session) -> Check:
    instance = given if isinstance(given, Instance) else load(given)
    with within(file=name if isinstance(given, Instance) else given):
        if not instance.is_finite:
            raise InputError("a solver is asked only about finite laws", "scores")
        if not session.declared.admits(instance):
            raise InputError(f"it is outside the solver's scope {session.declared}", "--scope")
        if session.expanded:
            outcomes = limits.Limit(MOST_LISTED, "batches to list for --solver-cmd")
            outcomes.check(max(law.outcome_count for law in instance.batch_distributions), "scores")
        instance.check_cost_order()
        reference(instance, session.model)
    return replace(GIVEN_CHECK, name=name, trials=lambda *_: [[Case({}, instance)]])
