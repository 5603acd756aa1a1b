"""The example of each correction, in two sentences: what the printed text gives, and what is so.

Every number comes from the witness. The `at` of each claim's obligation says where it failed.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

from ...model.display import shown, shown_list
from ...model.instance import Counts, plus
from ...model.laws import Batch
from ...model.literal import LiteralSolution
from ...properties.paper import lemma4, remarks, theorem_a1, theorem_a2
from ..witness.exact import literal
from .worked import Worked, counts


def example(id: str, worked: Worked) -> str:
    return f"{worked.setting} {TELLERS[id](worked)}"


def _single_threshold(worked: Worked) -> str:
    q, bar = worked.failure.at
    solution, t, s = _solved(worked)
    best = s.ranked[: solution.offers(t, (q,), s)[0]]
    return (
        f"At q = {q} the printed rule sets s̄ = {shown(bar)}, so it hires "
        f"{_scores([score for score in s.ranked if score > bar])} and earns "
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
        f"At q = {counts(fewer)} the lowest score that gets an offer is "
        f"{shown(worked.failure.rhs)}, so by the printed sentence a further hire cannot raise "
        f"that threshold. But at q = {counts(more)} it is {shown(worked.failure.lhs)}."
    )


def _ties(worked: Worked) -> str:
    cutoff, q = worked.failure.at
    solution, t, s = _solved(worked)
    hired = s.ranked[: sum(solution.offers(t, q, s))]
    return (
        f"At q = {counts(q)} it is best to hire {hired.count(cutoff)} of the {s.count(cutoff)} "
        f"candidates who score {shown(cutoff)}. A threshold hires either all of them or none."
    )


def _relaxed_set(worked: Worked) -> str:
    (q,) = worked.failure.at
    solution, _, s = _solved(worked)
    d, u = solution.instance.vacancies, solution.instance.underage_cost
    rewards = theorem_a2.rewards_over_T(d, u, q, s)
    m: Counts = max(rewards, key=rewards.__getitem__)
    return (
        f"At q = {counts(q)} the set T allows the offers m = {shown_list(m)}, which fill "
        f"{shown_list(plus(q, m))} of the vacancies {shown_list(d)} and earn "
        f"{shown(worked.failure.lhs)}. The best feasible action earns {shown(worked.failure.rhs)}."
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
    remarks.threshold_rule.id: _single_threshold,
    remarks.threshold_indicator.id: _single_threshold,
    lemma4.repeated_indices.id: _repeated_indices,
    theorem_a1.conclusion_direction.id: _direction,
    theorem_a1.with_ties.id: _ties,
    theorem_a2.relaxed_set.id: _relaxed_set,
}
