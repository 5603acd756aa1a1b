"""Finding a proved claim's proof again, with each step by sums if it can be."""

from contextlib import suppress

from .checked_proof import Checked
from .kernel.proofs import check
from .kernel.terms import Refused
from .tactics.goal_search import GoalNotProved
from .tactics.proof_search import Method, ProofSearch, UnprovedLemma
from .z3_solver import Budget, OutOfWork

_WORK_FOR_SUMS = 8_000_000
"""The work for one attempt at one step. It is the same in every profile, and so is the proof."""
_MOST_PARTS = 40


def shortened(proof: Checked, work: int, method: Method) -> Checked:
    """Find a proof by sums of the same audited statement, or else return the first proof."""
    traced = proof.trace
    for splits in (True, False) if len(traced.obligations) <= _MOST_PARTS else (False,):
        budget = Budget(work * len(traced.claim.parts))
        short = method._replace(work_for_sums=_WORK_FOR_SUMS, splits=splits)
        with suppress(GoalNotProved, OutOfWork, UnprovedLemma, RecursionError, Refused):
            steps = ProofSearch(traced, budget, work, short).proof()
            return Checked(traced, steps, check(traced.setting, traced.statement, steps))
    return proof
