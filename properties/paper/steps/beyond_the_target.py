"""What the terminal formula gives for an action that is not feasible.

Several printed ranges admit such actions. They are tested in the last period, since only there does
the paper's J have a value for them.
"""

from collections.abc import Iterable

from ....model.instance import Counts, plus
from ....model.rules import PAPER
from ...language.arithmetic import Scores
from ...language.counts import AnyState, as_counts
from ...language.obligations import Obligations, at_most
from ...language.period import Period
from ...language.scores import best_sum


def none_earns_more(p: Period, s: Scores, q: AnyState, admitted: Iterable[Counts]) -> Obligations:
    for m in admitted if p.is_last else ():
        earned = best_sum(s, sum(m)) + PAPER.terminal(p.vacancies, plus(as_counts(q), m), p.costs)
        label = f"J(·, ·, s) ≤ V({q}, s), since the printed range has that action"
        yield at_most(earned, p.V(q, s), label, at=(q, m if m[1:] else m[0]))
