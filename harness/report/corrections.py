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
from ...properties.language.counts import as_counts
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


def _repeated_indices(worked: Worked) -> str:
    (m,) = worked.failure.at
    ranked = Batch(worked.case.inputs["s"]).ranked
    return (
        f"For m = {m} the printed formula may take the score {shown(ranked[0])} every time, and "
        f"gives {shown(worked.failure.lhs)}. The {m} largest are {_scores(ranked[:m])}, which add "
        f"up to {shown(worked.failure.rhs)}."
    )


def _direction(worked: Worked) -> str:
    more, fewer = worked.failure.at
    return (
        f"At q = {shown_by_class(fewer)} the lowest score that gets an offer is "
        f"{shown(worked.failure.rhs)}, so by the printed sentence a further hire cannot raise "
        f"that threshold. But at q = {shown_by_class(more)} it is {shown(worked.failure.lhs)}."
    )


def _ties(worked: Worked) -> str:
    cutoff, q = worked.failure.at
    solution, t, s = _solved(worked)
    hired = s.ranked[: sum(solution.offers(t, q, s))]
    return (
        f"At q = {shown_by_class(q)} it is best to hire {hired.count(cutoff)} of the "
        f"{s.count(cutoff)} candidates who score {shown(cutoff)}. "
        "A threshold hires either all of them or none."
    )


def _infeasible_action(worked: Worked) -> str:
    (q, m), failure = map(as_counts, worked.failure.at), worked.failure
    return (
        f"At q = {shown_by_class(q)} it admits m = {shown_by_class(m)}, "
        f"so that q + m = {shown_by_class(plus(q, m))}. That "
        f"earns {shown(failure.lhs)}, and the best feasible action earns {shown(failure.rhs)}."
    )


def _rank_range(worked: Worked) -> str:
    q, (d,) = worked.failure.indices["q"], worked.case.instances[0].vacancies
    return (
        f"At q = {q} every threshold is −u, so the formula makes {shown(worked.failure.lhs)} "
        f"offers, though d − q = {d - q}."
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
    "printed.lemma4.repeated-indices": _repeated_indices,
    "printed.conclusion-direction": _direction,
    "printed.lemma1.rank-range": _rank_range,
    "printed.theoremA1.iii.ties": _ties,
    "printed.theoremA1.iii.above": _strictly_above,
    "printed.theorem1.iii.range": _infeasible_action,
    "printed.theoremA1.ii.pair-set": _infeasible_action,
    "printed.theoremA2.relaxed-set": _infeasible_action,
    "step.theoremA2.ii.reversed-sums": _infeasible_action,
}
