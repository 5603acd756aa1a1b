"""Theorem A.2: the value with several classes."""

from itertools import product

from ...model.instance import Counts, plus
from ...model.rules import PAPER
from ..claim import as_printed, claim
from ..domains.instances import Instances
from ..language.arithmetic import Number, Scores, all_of, maximum
from ..language.counts import are_empty, moved, one_more
from ..language.indices import for_every
from ..language.multimodularity import supermodular_on
from ..language.obligations import Obligations, ascending, at_most, equal
from ..language.period import Period
from ..language.scores import best_sums
from .theorem_a1 import has_room

CLASSES = Instances(classes="several")


@claim(
    "theoremA2.i",
    "A hire in a higher class adds at least as much value as one in a lower class.",
    place="Theorem A.2(i)",
    formula="Delta[q[1]](V[t](q, s)) >= ... >= Delta[q[k]](V[t](q, s))",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i < k, i < j <= k")
def ordered_margins(p: Period, s: Scores, q: Counts, i: int, j: int) -> Obligations:
    if has_room(p, q, i, j):
        steps = one_more(q, j - 1), one_more(q, i - 1)
        yield from ascending((f"V({x}, s) − V({q}, s)", p.V(x, s) - p.V(q, s)) for x in steps)


@claim(
    "theoremA2.ii",
    "The value is anti-multimodular in the vacancies filled.",
    place="Theorem A.2(ii)",
    formula="antimultimodular[q](V[t](q, s))",
    domain=CLASSES,
)
@for_every("0 <= a < k, a < b <= k, b <= c <= k, c < e <= k + 1, q in states")
def value_is_anti_multimodular(
    p: Period, s: Scores, a: int, b: int, c: int, e: int, q: Counts
) -> Obligations:
    # Partial sums move as one across a class with no vacancy, and otherwise one at a time.
    if all_of([are_empty(p.vacancies, a, b - 1), are_empty(p.vacancies, c, e - 1)]):
        first, second = moved(q, a, b), moved(q, c, e)
        corners = first, second, q, moved(first, c, e)
        if all_of(map(p.is_state, corners)):
            yield supermodular_on(corners, lambda x: p.V(x, s), "V(·, s)")


@claim(
    "theoremA2.priority-fill",
    "A class gets offers only once every higher class is full.",
    place="Proof of Theorem A.2(i)",
    formula="implies(i < j and mbar[j, t] > 0, q[i] + mbar[i, t] == d[i])",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i < k, i < j <= k")
def priority_fill(p: Period, s: Scores, q: Counts, i: int, j: int) -> Obligations:
    m = p.offers(q, s)
    label = f"q_{i} + m̄_{i} = d_{i} at q = {q}, since class {j} gets an offer"
    yield equal(q[i - 1] + m[i - 1], p.vacancies[i - 1], label, when=m[j - 1] > 0)


@as_printed(
    "theoremA2.relaxed-set",
    "Maximising over the set T, which bounds only sums of offers to the lowest classes, gives the "
    "same optimum as maximising over the feasible set O.",
    instead="theoremA2.ii",
    place="Proof of Theorem A.2(ii)",
    formula="Max(J[t](q, m, s), m in T) <= Max(J[t](q, m, s), m in O)",
    domain=CLASSES,
    note="T lets class 1 be overfilled, which the terminal formula rewards. It is tested in the "
    "last period, where J is defined on all of T, and with m ≥ 0. It hangs on one index, so we "
    "take it for a slip in our transcribed copy of the proof, not an error of the authors.",
)
def relaxed_set(p: Period, s: Scores) -> Obligations:
    if p.is_last:
        for q in p.states:
            relaxed = maximum(rewards_over_T(p.vacancies, p.costs, q, s).values())
            yield at_most(relaxed, p.V(q, s), f"the maximum over T at q = · ≤ V({q}, s)", at=(q,))


def rewards_over_T(d: Counts, u: Scores, q: Counts, s: Scores) -> dict[Counts, Number]:
    """What each action of the paper's set T earns in the last period."""
    n = len(s)
    return {
        m: best_sums(s)[sum(m)] + PAPER.terminal(d, plus(q, m), u)
        for m in product(range(n + 1), repeat=len(d))
        if sum(m) <= n and all(sum(m[i:]) <= sum(d[i:]) - sum(q[i:]) for i in range(len(d)))
    }


any_costs = ordered_margins.without(
    "priority-order",
    "Theorem A.2(i), with underage costs in any order.",
    domain=Instances(classes="several", ordered_costs=False),
    needed="costs in priority order",
)
