"""A worst case, worked through."""

from ...model.display import decimal, exact
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ..text.blocks import Block
from ..user_code.errors import user_errors
from ..user_code.exact import exactly
from ..witness.exact import ReadLog
from ..witness.ratios import ratio_of, worst_obligation
from .worked import comparison_text, worked_for


def ratio_blocks(claim: Claim, case: Case) -> list[Block]:
    with exactly(claim.functions), user_errors(claim.file, claim.id):
        worst = worst_obligation(claim, case, trace := ReadLog())
        assert worst is not None
        worked = worked_for(worst, claim, case, trace)
    sides = (
        f"the left side is {worked.show(worst.lhs)}, and the right side is {worked.show(worst.rhs)}"
    )
    ratio, verdict = ratio_of(worst), "holds" if worst.conclusion else "fails"
    return [
        *worked.on_a_screen,
        f"{comparison_text(worst)} It {verdict}: {sides}.",
        f"The ratio is {decimal(ratio, 6)}, or exactly {exact(ratio)}.",
    ]
