"""Theorem A.2: the value with several classes."""

from ...model.instance import Counts
from ..claim import claim
from ..domains.instances import Instances
from ..language.arithmetic import Scores, all_of
from ..language.counts import are_empty, moved, one_more
from ..language.indices import for_every
from ..language.multimodularity import supermodular_on
from ..language.obligations import Obligations, ascending, equal
from ..language.period import Period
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


@claim(
    "remark.substitutes",
    "A hire in one class adds less to the value once another class has had one.",
    place="After Theorem A.2",
    formula="Delta[q[i]](V[t](q + e[j], s)) <= Delta[q[i]](V[t](q, s))",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i < k, i < j <= k")
def substitutes(p: Period, s: Scores, q: Counts, i: int, j: int) -> Obligations:
    if has_room(p, q, i, j):
        first, second = one_more(q, i - 1), one_more(q, j - 1)
        corners = q, one_more(first, j - 1), first, second
        yield supermodular_on(corners, lambda x: p.V(x, s), "V(·, s)")


any_costs = ordered_margins.without(
    "priority-order",
    "Theorem A.2(i), with underage costs in any order.",
    domain=Instances(classes="several", ordered_costs=False),
    allows="costs out of order",
)
