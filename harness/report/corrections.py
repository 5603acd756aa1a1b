"""The example of each correction, in two sentences: what the printed text gives, and what is so.

Every number comes from the witness. The `at` of each claim's obligation says where it failed.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

from ...model.display import shown, shown_by_class, shown_list
from ...model.instance import plus
from ...model.laws import Batch
from ...model.literal import LiteralSolution
from ..witness.exact import literal
from .worked import Worked


def example(id: str, worked: Worked) -> str:
    return f"{worked.setting} {TELLERS[id](worked)}"


def _single_threshold(worked: Worked) -> str:
    q, bar = worked.failure.at
    solution, t, s = _solved(worked)
    best = s.ranked[: solution.offers(t, (q,), s)[0]]
    later = [solution.continuation(t, (q + i,), s) for i in range(len(s) + 1)]
    bars = [before - after for before, after in pairwise(later)]
    return (
        f"At q = {q} the thresholds are {shown_list(bars)}. The printed rule sets "
        f"s̄ = {shown(bar)}, so it hires {_scores([x for x in s.ranked if x > bar])} and earns "
        f"{shown(worked.failure.lhs)} in all. It is best to hire {_scores(best)}, which earns "
        f"{shown(worked.failure.rhs)}."
    )


def _direction(worked: Worked) -> str:
    more, fewer = worked.failure.at
    return (
        f"At q = {shown_by_class(fewer)} the lowest score that gets an offer is "
        f"{shown(worked.failure.rhs)}, so by the printed sentence a further hire cannot raise "
        f"that threshold. But at q = {shown_by_class(more)} it is {shown(worked.failure.lhs)}."
    )


def _infeasible_action(worked: Worked) -> str:
    (q, m), failure = worked.failure.at, worked.failure
    return (
        f"At q = {shown_by_class(q)} it admits m = {shown_by_class(m)}, "
        f"so that q + m = {shown_by_class(plus(q, m))}. That "
        f"earns {shown(failure.lhs)}, and the best feasible action earns {shown(failure.rhs)}."
    )


def _other_split(worked: Worked) -> str:
    fuller, its_action, q, action = map(shown_by_class, worked.failure.at)
    return (
        f"The action {action} is optimal at q = {q}, and {its_action} at q = {fuller}. So a hire "
        f"in class {worked.failure.indices['j']} brings class {worked.failure.indices['i']} more "
        "offers."
    )


def _strictly_above(worked: Worked) -> str:
    (cutoff, q), failure = worked.failure.at, worked.failure
    return (
        f"At q = {shown_by_class(q)} we have m̄ = {shown(failure.rhs)} and the threshold "
        f"{shown(cutoff)}, but the number of scores above it is {shown(failure.lhs)}."
    )


def _solved(worked: Worked) -> tuple[LiteralSolution, int, Batch]:
    """The instance, the period and the batch in hand."""
    case = worked.case
    assert case.instance
    return literal(case.instance), case.period, Batch(case.inputs["s"])


def _scores(scores: Sequence[Fraction]) -> str:
    if not scores:
        return "nobody"
    *others, last = map(shown, scores)
    return f"the scores {', '.join(others)} and {last}" if others else f"the score {last}"


TELLERS: dict[str, Callable[[Worked], str]] = {
    "printed.threshold-rule": _single_threshold,
    "printed.threshold-indicator": _single_threshold,
    "printed.conclusion-direction": _direction,
    "printed.theoremA1.ii.negative-offers": _infeasible_action,
    "printed.theoremA1.iii.above": _strictly_above,
    "step.theoremA1.i.any-split": _other_split,
}
