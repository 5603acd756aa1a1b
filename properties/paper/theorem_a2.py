"""Theorem A.2: the value with several classes."""

from itertools import combinations, product

from ...model.instance import Counts, plus
from ...model.rules import terminal_value
from ..claim import as_printed, claim
from ..domains.instances import Instances
from ..language.arithmetic import Scores, best_sums, maximum
from ..language.multimodularity import anti_multimodular
from ..language.obligations import Obligations, ascending, at_most, equal
from ..language.period import Period

CLASSES = Instances(classes="several")


@claim(
    "theoremA2.i",
    "A hire in a higher class adds at least as much value as one in a lower class.",
    place="Theorem A.2(i)",
    formula="Delta[q[1]](V[t](q, s)) >= ... >= Delta[q[k]](V[t](q, s))",
    domain=CLASSES,
)
def ordered_margins(p: Period, s: Scores) -> Obligations:
    for q in p.states:
        yield from ascending(
            (f"V({after}, s) − V({q}, s)", p.V(after, s) - p.V(q, s))
            for after in reversed(p.successors(q).values())
        )


@claim(
    "theoremA2.ii",
    "The value is anti-multimodular in the vacancies filled.",
    place="Theorem A.2(ii)",
    formula="antimultimodular[q](V[t](q, s))",
    domain=CLASSES,
)
def value_is_anti_multimodular(p: Period, s: Scores) -> Obligations:
    yield from anti_multimodular({q: p.V(q, s) for q in p.states}, "V(·, s)")


@claim(
    "theoremA2.priority-fill",
    "A class gets offers only once every higher class is full.",
    place="Proof of Theorem A.2(i)",
    formula="implies(i < j and mbar[j, t] > 0, q[i] + mbar[i, t] == d[i])",
    domain=CLASSES,
)
def priority_fill(p: Period, s: Scores) -> Obligations:
    for q in p.states:
        m = p.offers(q, s)
        for i, j in combinations(range(len(q)), 2):
            label = (
                f"q_{i + 1} + m̄_{i + 1} = d_{i + 1} at q = {q}, since class {j + 1} gets an offer"
            )
            yield equal(q[i] + m[i], p.vacancies[i], label, when=m[j] > 0)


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
            relaxed = maximum(
                best_sums(s)[sum(m)] + terminal_value(p.costs, p.vacancies, plus(q, m))
                for m in _set_T(p.vacancies, q, len(s))
            )
            yield at_most(relaxed, p.V(q, s), f"the maximum over T at q = {q} ≤ V({q}, s)")


def _set_T(d: Counts, q: Counts, n: int) -> list[Counts]:
    return [
        m
        for m in product(range(n + 1), repeat=len(d))
        if sum(m) <= n and all(sum(m[i:]) <= sum(d[i:]) - sum(q[i:]) for i in range(len(d)))
    ]


any_costs = ordered_margins.without(
    "priority-order",
    "Theorem A.2(i), with underage costs in any order.",
    domain=Instances(classes="several", ordered_costs=False),
)
