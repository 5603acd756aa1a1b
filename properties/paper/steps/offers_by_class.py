"""Steps in the proof of Theorem A.1, which finds the offers to one class, and then to two."""

from itertools import product

from ....model.instance import Counts, plus
from ...claim import claim, of_the_text
from ...domains.instances import Instances
from ...language.arithmetic import (
    Condition,
    Number,
    Scores,
    all_of,
    any_of,
    indicator,
    maximum,
    minimum,
)
from ...language.counts import are_equal, has_no_more_below, one_more, sum_above
from ...language.indices import for_every
from ...language.obligations import Obligations, at_most, equal
from ...language.period import Period
from ...language.scores import best_sums, size
from ..theorem_a1 import CLASSES, has_room
from .beyond_the_target import none_earns_more
from .relaxed_set import MOST_STATES, is_in_the_repaired_set, reaching, unfilled


def _room_above(p: Period, q: Counts, i: int) -> Number:
    """Return the paper's q̃_i, the vacancies that are open in the classes above i."""
    return sum_above(p.vacancies, i) - sum_above(q, i)


@claim(
    "repaired.theoremA1.offers",
    "Each class gets the offers that the higher classes leave over, as far as it has room.",
    place="Proof of Theorem A.1(i)",
    formula="mbar[i, t] == min(d[i] - q[i], pos(mbar[t] - Sum(d[j] - q[j], j, 1, i - 1)))",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i <= k")
def offers_by_class(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    left_over = maximum(p.m(q, s) - _room_above(p, q, i), 0)
    formula = minimum(p.vacancies[i - 1] - q[i - 1], left_over)
    yield equal(p.offers(q, s)[i - 1], formula, f"m̄_{i}({q}, s) = the formula")


@of_the_text(
    "repaired.theoremA1.no-offers",
    "A class gets no offer while the higher classes have room for the whole batch.",
    place="Proof of Theorem A.1(i)",
    formula="implies(qtilde[i] >= n, mbar[i, t] == 0)",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i <= k")
def no_offers(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    label = f"m̄_{i}({q}, s) = 0"
    yield equal(p.offers(q, s)[i - 1], 0, label, when=_room_above(p, q, i) >= size(s))


@of_the_text(
    "step.theoremA1.i.any-split",
    "A hire in a lower class brings a class no more offers, as (A.2) says, if m̄ is any optimal "
    "action with the most offers in all.",
    expected="refuted",
    compare="theoremA1.i.a2",
    place="Theorem A.1(i)",
    formula="implies(i < j, Delta[q[j]](mbar[i, t]) <= 0)",
    domain=Instances(classes="several", ties="any"),
    note="Where two classes have one cost, the higher must still be filled first.",
)
@for_every("q in states, 1 <= i < k, i < j <= k")
def any_split(p: Period, s: Scores, q: Counts, i: int, j: int) -> Obligations:
    def makes_the_most(x: Counts) -> Condition:
        longer = ([sum(m) <= p.m(x, s), p.J(x, m, s) < p.V(x, s)] for m in p.actions(x, s))
        return all_of(map(any_of, longer))

    if has_room(p, q, j):
        y = one_more(q, j - 1)
        before, after = p.offers(q, s), p.offers(y, s)
        label = f"m̄_{i} at q = ·, of the action ·, ≤ m̄_{i} at q = ·, of the action ·"
        when = all_of(map(makes_the_most, (q, y)))
        yield at_most(after[i - 1], before[i - 1], label, when=when, at=(y, after, q, before))


def _around(p: Period, q: Counts, i: int, own: Counts) -> Counts:
    """Make the action that fills the classes above i, and gives `own` to those from i on."""
    return (*unfilled(p, q)[: i - 1], *own, *(0 for _ in q[i - 1 + len(own) :]))


@of_the_text(
    "printed.theoremA1.ii.pair-set",
    "The offers to classes i and i + 1 are the best in the set M, which bounds their sum and the "
    "offers to the lower class.",
    expected="refuted",
    compare="step.theoremA1.neighbours",
    place="Proof of Theorem A.1(ii)",
    formula="0 <= m[i] + m[i + 1] <= d[i] - q[i] + d[i + 1] - q[i + 1] "
    "and m[i + 1] <= d[i + 1] - q[i + 1]",
    domain=CLASSES,
    note="This reads V beyond d, to which the paper restricts it. M leaves the bound "
    "q_i + m_i ≤ d_i unsaid. It is tested only with m ≥ 0.",
)
@for_every("q in states, 1 <= i < k")
def pair_set(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    pairs, room = product(range(len(s) + 1), repeat=2), unfilled(p, q)[i - 1 : i + 1]
    actions = (_around(p, q, i, pair) for pair in pairs if has_no_more_below(pair, room))
    yield from none_earns_more(p, s, q, (m for m in actions if sum(m) <= len(s)))


def _is_in_m(p: Period, s: Scores, q: Counts, i: int, pair: Counts) -> Condition:
    """Tell whether the offers to classes i and i + 1 are in the set M, as it is printed."""
    room = [p.vacancies[j] - q[j] for j in (i - 1, i)]
    most = minimum(size(s) - _room_above(p, q, i), sum(room))
    return all_of([sum(pair) >= 0, sum(pair) <= most, pair[1] <= room[1]])


@of_the_text(
    "printed.theoremA1.ii.negative-offers",
    "No action of the set M earns more than V, if it leads to a state between 0 and d.",
    expected="refuted",
    compare="step.theoremA1.neighbours",
    place="Proof of Theorem A.1(ii)",
    formula=pair_set.formula,
    domain=CLASSES,
    note="M lacks m_{i+1} ≥ 0, so it can move an earlier hire up from class i + 1 to class i.",
)
@for_every("q in states, 1 <= i < k")
def negative_offers(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    sums = best_sums(s)
    for pair in product(*(range(-q[j], p.vacancies[j] - q[j] + 1) for j in (i - 1, i))):
        if _is_in_m(p, s, q, i, pair):
            m = _around(p, q, i, pair)
            earned = reaching(p, s, sums, q, plus(q, m))
            label = f"J(·, ·, s) ≤ V({q}, s), since M has that action"
            yield at_most(earned, p.V(q, s), label, at=(q, m))


@of_the_text(
    "repaired.theoremA1.ii.new-variables",
    "In the variables m′ = −(q + m), the set M with m_{i+1} ≥ 0 is the set M′ with the lower "
    "bounds q_i + q_{i+1} ≤ −m′_i − m′_{i+1} and q_{i+1} ≤ −m′_{i+1}.",
    place="Proof of Theorem A.1(ii)",
    domain=CLASSES,
)
@for_every("q in states, y in states, 1 <= i < k")
def new_variables(p: Period, s: Scores, q: Counts, y: Counts, i: int) -> Obligations:
    # The state y is q + m, and so is −m′.
    pair, d = (y[i - 1] - q[i - 1], y[i] - q[i]), p.vacancies
    filled, reached = q[i - 1] + q[i], y[i - 1] + y[i]
    most = minimum(size(s) - _room_above(p, q, i) + filled, d[i - 1] + d[i])
    old = all_of([_is_in_m(p, s, q, i, pair), pair[1] >= 0])
    new = all_of([filled <= reached, reached <= most, q[i] <= y[i], y[i] <= d[i]])
    yield equal(indicator(old), indicator(new), f"both sets or neither lead to {y}")


@of_the_text(
    "step.theoremA1.neighbours",
    "If n offers can fill the classes above i, then the offers to class i, or to i and i + 1, are "
    "the best that the repaired set allows with those above full and no offer below, if there "
    f"are at most {MOST_STATES} states.",
    place="Proof of Theorem A.1(i) and (ii)",
    formula="f(mbar[i], mbar[i + 1]) == Max(f(m[i], m[i + 1]), "
    "0 <= m[i + 1] and 0 <= m[i] + m[i + 1] <= n - qtilde[i] and 0 <= q + m <= d)",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i <= k, i <= j <= min(i + 1, k)")
def neighbours(p: Period, s: Scores, q: Counts, i: int, j: int) -> Obligations:
    if len(p.states) > MOST_STATES:
        return
    classes, worth, sums = slice(i - 1, j), {}, best_sums(s)
    ranges = [range(-x, d - x + 1) for x, d in zip(q, p.vacancies, strict=True)]
    for own in product(*ranges[classes]):
        y = plus(q, _around(p, q, i, own))
        if sum(own) >= 0 and is_in_the_repaired_set(s, q, y):
            worth[own] = reaching(p, s, sums, q, y)
    best = maximum(worth.values()) if worth else None
    for own, value in worth.items():
        is_taken = are_equal(p.offers(q, s)[classes], own)
        yield at_most(best, value, f"the maximum ≤ f{own}", when=is_taken)
