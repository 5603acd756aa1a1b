"""§2: the model."""

from ..claim import claim
from ..domains.instances import Instances
from ..language.arithmetic import Scores
from ..language.obligations import Obligations, less_than
from ..language.period import Period


@claim(
    "model.fills-all",
    "With nT ≥ d and positive scores, every optimal policy ends with d hires: while all the "
    "vacancies can still be filled, an action that gives this up is never optimal.",
    place="§2",
    formula="implies(d - q <= n * (T - t + 1) "
    "and d - q - m > n * (T - t), J[t](q, m, s) < V[t](q, s))",
    domain=Instances(positive_scores=True),
)
def fills_all(p: Period, s: Scores) -> Obligations:
    still_to_come = len(s) * p.periods_after
    for q in range(max(p.d - still_to_come - len(s), 0), p.d + 1):
        for (m,) in p.actions(q, s):
            if p.d - q - m > still_to_come:
                yield less_than(p.J(q, m, s), p.V(q, s), f"J({q}, {m}, s) < V({q}, s)")
