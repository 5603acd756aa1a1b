"""How badly a claim fails on a case, or how tight it is there, in exact arithmetic."""

from fractions import Fraction
from itertools import islice

from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.language.obligations import Obligation
from .exact import MOST_OBLIGATIONS, ReadLog, obligations_on


def ratio_of(obligation: Obligation) -> Fraction:
    return Fraction(obligation.lhs) / Fraction(obligation.rhs)


def worst_obligation(claim: Claim, case: Case, trace: ReadLog | None = None) -> Obligation | None:
    """Find the largest left side over right side, among comparisons with a positive right side."""
    every = islice(obligations_on(claim, case, trace=trace), MOST_OBLIGATIONS)
    compared = (x for x in every if not x.is_off_the_chain and x.when and x.rhs > 0)
    return max(compared, key=ratio_of, default=None)


def worst_ratio(claim: Claim, case: Case) -> Fraction | None:
    worst = worst_obligation(claim, case)
    return None if worst is None else ratio_of(worst)
