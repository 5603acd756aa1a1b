"""§1 and §2: batches, and the model."""

from ..claim import claim
from ..domains.instances import Instances
from ..language.arithmetic import Scores
from ..language.indices import for_every
from ..language.obligations import Obligations, at_most, less_than
from ..language.period import Period
from ..language.scores import joined, size


@claim(
    "model.fills-all.spare",
    "A vacancy that can no longer be filled is worth nothing.",
    by_induction=True,
)
@for_every("0 <= q < d")
def _spare_vacancy(p: Period, s: Scores, q: int) -> Obligations:
    yield at_most(p.V(q, s), p.V(q + 1, s), when=p.d - q > size(s) * (p.periods_after + 1))


@claim(
    "model.fills-all",
    "With nT ≥ d and positive scores, every optimal policy ends with d hires: while all the "
    "vacancies can still be filled, an action that gives this up is never optimal.",
    place="§2",
    formula="implies(d - q <= n * (T - t + 1) "
    "and d - q - m > n * (T - t), J[t](q, m, s) < V[t](q, s))",
    domain=Instances(positive_scores=True),
    rests_on=_spare_vacancy,
)
@for_every("0 <= q <= d, m in actions(q)")
def fills_all(p: Period, s: Scores, q: int, m: int) -> Obligations:
    still_to_come = size(s) * p.periods_after
    if p.d - q - m > still_to_come >= p.d - q - size(s):
        yield less_than(p.J(q, m, s), p.V(q, s), f"J({q}, {m}, s) < V({q}, s)")


@claim(
    "intro.batching",
    "Seeing two periods' candidates as one batch gives no smaller a value.",
    place="§1",
    formula="J[t](q, m, s) <= E(V[t + 1](q, join(s, S[t + 1])))",
    note=(
        "The two periods are t and t + 1. Earlier values follow, since a larger continuation "
        "gives a larger V."
    ),
)
@for_every("0 <= q <= d, m in actions(q)")
def batching(p: Period, s: Scores, q: int, m: int) -> Obligations:
    if not p.is_last:
        label = f"J({q}, {m}, s) ≤ the expected V({q}, ·) of s and the next batch together"
        apart = p.J(q, m, s)
        yield p.next.on_average(lambda r: at_most(apart, p.next.V(q, joined(s, r)), label))
