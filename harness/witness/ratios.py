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
    """Find the largest left side over right side, among comparisons with a positive right side.

    `trace` gets what the claim read up to that comparison, and no further.
    """
    every = enumerate(islice(obligations_on(claim, case), MOST_OBLIGATIONS))
    compared = ((i, x) for i, x in every if not x.is_off_the_chain and x.when and x.rhs > 0)
    position, worst = max(compared, key=lambda each: ratio_of(each[1]), default=(0, None))
    if worst is None or trace is None:
        return worst
    return next(islice(obligations_on(claim, case, trace=trace), position, None))


def worst_ratio(claim: Claim, case: Case) -> Fraction | None:
    worst = worst_obligation(claim, case)
    return None if worst is None else ratio_of(worst)
