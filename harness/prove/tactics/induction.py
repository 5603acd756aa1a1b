"""Induction on a claim that nobody has given a hint for.

A comparison of values of EV follows from the same comparison of the next period's V, by averaging.
That one may follow from the first, at the states where the decisions end. So each is the other's
induction hypothesis, whichever of the two the claim has stated.
"""

from collections.abc import Iterator, Sequence

from ..kernel.language import NOW
from ..kernel.setting import Setting, is_period
from ..kernel.statements import Clause
from ..kernel.terms import (
    COMPARISONS,
    ONE,
    Sort,
    Term,
    all_of,
    compared,
    conjuncts,
    factors,
    substituted,
    subterms,
    summands,
    total_of,
    variable,
)
from ..kernel.views import as_value, difference_of
from .averaging import by_averaging, lemma_for_order
from .context import AvailableLemma, Goal
from .lemma_statements import S

_MOST_COMPARISONS = 12
_NOT_SURE = ("V", "offers", "EV", "mean", "best", "score", "size")
_RENAMED = {variable(name): variable(f"{name}′") for name in "ij"}
"""The rule `order` has positions of these names."""


def hypotheses(setting: Setting, id: str, clauses: Sequence[Clause]) -> list[Goal]:
    """Make the goals of the induction, in the order of a proof: about EV, and then about V."""
    parts = dict.fromkeys(part for clause in clauses for part in clause.parts)
    pairs = [pair for part in parts for pair in _twins(setting, part)][:_MOST_COMPARISONS]
    lemmas = tuple(AvailableLemma(future, is_everywhere=True) for future, _ in pairs)
    goals = [by_averaging(id, future, [value]) for future, value in pairs]
    goals += [Goal(id, value, lemmas) for _, value in pairs]
    shapes = (lemma_for_order(setting, future) for future, _ in pairs)
    return goals + [Goal(id, lemma) for _, lemma in filter(None, shapes)]


def _twins(setting: Setting, clause: Clause) -> Iterator[tuple[Clause, Clause]]:
    """Yield a comparison of V both as it is and with EV in place of V, or the other way round."""
    if setting.change:
        clause = Clause(*(substituted(part, _RENAMED) for part in clause))
    if clause.conclusion.head not in COMPARISONS:
        return
    difference = difference_of(clause.conclusion)
    reads = [x for x in subterms([difference], set()) if x.head in _NOT_SURE]
    if any(x.head not in ("V", "EV") for x in reads):
        return
    kinds = {(x.head, as_value(x).period, as_value(x).batch) for x in reads}
    outermost = {x for _, monomial in summands(difference) for x in factors(monomial)}
    if len(kinds) != 1 or not outermost.issuperset(reads):
        return
    (head, t, _), sure = kinds.pop(), [x for x in conjuncts(clause.premise) if _is_sure(x)]
    if t is not NOW:
        return
    sure = [x for x in sure if x not in conjuncts(is_period(NOW))]

    def twin(other: str) -> Clause:
        # EV in period t is a mean of V in period t + 1.
        shift = {NOW: NOW + (other == "EV") - (head == "EV")}
        moved = total_of(
            c * _as(setting, other, monomial, shift) for c, monomial in summands(difference)
        )
        batch = [setting.can_bring(S)] if other == "V" else []
        premise = all_of(is_period(NOW), *batch, *(substituted(x, shift) for x in sure))
        return Clause(premise, compared(clause.conclusion.head, moved))

    yield twin("EV"), twin("V")


def _is_sure(condition: Term) -> bool:
    has_a_batch = any(x.sort is Sort.BATCH for x in condition.variables)
    return not has_a_batch and all(x.head not in _NOT_SURE for x in subterms([condition], set()))


def _as(setting: Setting, head: str, monomial: Term, shift: dict[Term, Term]) -> Term:
    """Put V or EV, as `head` says, in the place of each value that the monomial reads."""
    found = ONE
    for factor in factors(monomial):
        if factor.head in _NOT_SURE:
            side, q = setting.side(as_value(factor).side), as_value(factor).state
            state = tuple(substituted(count, shift) for count in q)
            found *= (side.V if head == "V" else side.EV)(NOW, S, state)
        else:
            found *= substituted(factor, shift)
    return found
