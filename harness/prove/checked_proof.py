"""The steps from a claim to `proved` that need no tactic: trace, audit, and ask the kernel."""

from collections.abc import Sequence
from typing import NamedTuple

from ...properties.claim import Claim
from ...properties.language.arithmetic import CannotEncode
from .kernel import proofs
from .kernel.proofs import Question, Step
from .kernel.terms import Refused
from .sizes import Stage
from .tracing.audit import audit
from .tracing.claims import Trace, trace
from .tracing.model_audit import audited_setting
from .z3_solver import Budget

NO_RULES_FOR_PLAYERS = "the kernel has no rules about a policy or the prophet"


class Checked(NamedTuple):
    """A claim at one stage, with a proof that the kernel has accepted."""

    trace: Trace
    steps: Sequence[Step]
    questions: list[Question]


def traced_at(claim: Claim, stage: Stage, budget: Budget) -> Trace:
    """Trace the claim and its model at one stage.

    It raises `CannotEncode` if that fails, or if the model is not defined at every size of the
    stage.
    """
    # The kernel would take the rival for an optimal solution.
    if claim.player:
        raise CannotEncode(NO_RULES_FOR_PLAYERS)
    setting = audited_setting(claim, stage)
    try:
        # The kernel will ask again. Asking now spares a search that cannot succeed.
        proofs.check_model(setting)
    except Refused as refusal:
        raise CannotEncode(str(refusal)) from None
    return trace(claim, stage, setting, budget)


def checked(traced: Trace, steps: Sequence[Step], budget: Budget) -> Checked:
    """Audit the statement and check the steps, or raise `AuditMismatch` or `Refused`."""
    audit(traced, budget)
    return Checked(traced, steps, proofs.check(traced.setting, traced.statement, steps))
