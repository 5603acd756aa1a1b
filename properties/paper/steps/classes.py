"""Steps in the proofs of Theorems A.1 and A.2."""

from collections.abc import Iterator
from itertools import product

from ....model.instance import Counts, plus
from ...claim import claim, of_the_text
from ...language.arithmetic import Number, Scores, all_of, maximum, minimum
from ...language.counts import are_equal, has_no_more_below, headcount, one_more, sum_above
from ...language.indices import for_every
from ...language.multimodularity import anti_multimodular
from ...language.obligations import Obligations, at_most, equal
from ...language.period import Period
from ...language.scores import best_sum, best_sums, size
from ..theorem_a1 import CLASSES, has_room
from .beyond_the_target import none_earns_more

_MOST_STATES = 16
"""The most states for the claims that list J at every pair of states."""


def _room(p: Period, q: Counts) -> Counts:
    return tuple(d - x for d, x in zip(p.vacancies, q, strict=True))


def _reaching(p: Period, s: Scores, best: Scores, q: Counts, y: Counts) -> Number:
    """Return J for the action y − q, of which an entry may be negative. `best` is best_sums(s)."""
    return best[headcount(y) - headcount(q)] + p.EV(y, s)


@claim(
    "step.theoremA2.i",
    "An offer in a higher class adds at least as much to J as one in a lower class.",
    place="Proof of Theorem A.2(i)",
    formula="Delta[m[i]](J[t](q, m, s)) >= Delta[m[i + 1]](J[t](q, m, s))",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i < k")
def ordered_offers(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    # The two actions take the same scores, so only EV differs. Here q stands for q + m.
    if has_room(p, q, i, i + 1):
        low, high = one_more(q, i), one_more(q, i - 1)
        yield at_most(p.EV(low, s), p.EV(high, s), "EV· ≤ EV·", at=(low, high))


@of_the_text(
    "printed.theoremA2.relaxed-set",
    "The optimum stays the same over the set that bounds only the sums of the offers to the lowest "
    "classes.",
    expected="refuted",
    compare="repaired.theoremA2.relaxed-set",
    place="Proof of Theorem A.2(ii)",
    formula="0 <= Sum(m[j], j, i, k) <= Sum(d[j] - q[j], j, i, k)",
    domain=CLASSES,
    note="The set lacks the cap q_i + m_i ≤ d_i, so a higher class can be overfilled, which the "
    "terminal formula rewards. It is tested only with m ≥ 0.",
)
@for_every("q in states")
def relaxed_set(p: Period, s: Scores, q: Counts) -> Obligations:
    actions = (m for m in _short_actions(p, s, 0) if has_no_more_below(m, _room(p, q)))
    yield from none_earns_more(p, s, q, actions)


def _short_actions(p: Period, s: Scores, least: int) -> Iterator[Counts]:
    """Yield the actions of at most n offers in all, with `least` to 2 in each class."""
    every = product(range(least, 3), repeat=len(p.vacancies))
    return (m for m in every if 0 <= sum(m) <= len(s))


@of_the_text(
    "step.theoremA2.ii.reversed-sums",
    "The optimum stays the same if that set bounds the sums over the highest classes instead.",
    place="Proof of Theorem A.2(ii)",
    formula="0 <= Sum(m[j], j, 1, i) <= Sum(d[j] - q[j], j, 1, i)",
    domain=CLASSES,
    expected="refuted",
    compare="repaired.theoremA2.relaxed-set",
    note="The set has no m ≥ 0, so it can move a hire from a low class to a high one, or take one "
    "that was never made.",
)
@for_every("q in states")
def reversed_sums(p: Period, s: Scores, q: Counts) -> Obligations:
    def is_admitted(m: Counts) -> bool:
        return all(0 <= sum(m[:i]) <= sum(_room(p, q)[:i]) for i in range(1, len(m) + 1))

    yield from none_earns_more(p, s, q, filter(is_admitted, _short_actions(p, s, -1)))


@of_the_text(
    "repaired.theoremA2.relaxed-set",
    "The optimum stays the same over the actions with at most n offers in all, no negative sum "
    "over the lowest classes, and q + m between 0 and d. An entry of m may be negative.",
    place="Proof of Theorem A.2(ii)",
    formula="Sum(m[j], j, 1, k) <= n and 0 <= Sum(m[j], j, i, k) and 0 <= q[i] + m[i] <= d[i]",
    domain=CLASSES,
    note="The set contains every feasible action, so it is enough that none of its actions earns "
    "more than V.",
)
@for_every("q in states, y in states")
def repaired_set(p: Period, s: Scores, q: Counts, y: Counts) -> Obligations:
    if _is_in_the_repaired_set(s, q, y):
        earned = best_sum(s, headcount(y) - headcount(q)) + p.EV(y, s)
        yield at_most(earned, p.V(q, s), f"J for going to {y} ≤ V({q}, s)")


def _is_in_the_repaired_set(s: Scores, q: Counts, y: Counts) -> bool:
    return bool(all_of([has_no_more_below(q, y), 0 <= headcount(y) - headcount(q) <= size(s)]))


@of_the_text(
    "step.theoremA2.ii.objective",
    "On the repaired set, J is anti-multimodular in (q_1, …, q_k, m̃_k, …, m̃_1), where m̃ is "
    f"−(q + m), if there are at most {_MOST_STATES} states.",
    place="Proof of Theorem A.2(ii)",
    formula="antimultimodular[q, mtilde](Jtilde[t](q, mtilde, s))",
    domain=CLASSES,
)
def objective_in_new_variables(p: Period, s: Scores) -> Obligations:
    pairs = product(p.states, repeat=2) if len(p.states) <= _MOST_STATES else ()
    sums = best_sums(s)
    table = {
        (*q, *(-count for count in reversed(y))): _reaching(p, s, sums, q, y)
        for q, y in pairs
        if _is_in_the_repaired_set(s, q, y)
    }
    yield from anti_multimodular(table, "J̃·") if table else ()


@claim(
    "repaired.theoremA1.offers",
    "Each class gets the offers that the higher classes leave over, as far as it has room.",
    place="Proof of Theorem A.1(i)",
    formula="mbar[i, t] == min(d[i] - q[i], pos(mbar[t] - Sum(d[j] - q[j], j, 1, i - 1)))",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i <= k")
def offers_by_class(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    left_over = maximum(p.m(q, s) - sum_above(p.vacancies, i) + sum_above(q, i), 0)
    formula = minimum(p.vacancies[i - 1] - q[i - 1], left_over)
    yield equal(p.offers(q, s)[i - 1], formula, f"m̄_{i}({q}, s) = the formula")


def _around(p: Period, q: Counts, i: int, own: Counts) -> Counts:
    """Make the action that fills the classes above i, and gives `own` to those from i on."""
    return (*_room(p, q)[: i - 1], *own, *(0 for _ in q[i - 1 + len(own) :]))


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
    note="M lacks the cap q_i + m_i ≤ d_i too. It is tested only with m ≥ 0.",
)
@for_every("q in states, 1 <= i < k")
def pair_set(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    pairs, room = product(range(len(s) + 1), repeat=2), _room(p, q)[i - 1 : i + 1]
    actions = (_around(p, q, i, pair) for pair in pairs if has_no_more_below(pair, room))
    yield from none_earns_more(p, s, q, (m for m in actions if sum(m) <= len(s)))


@of_the_text(
    "step.theoremA1.neighbours",
    "If n offers can fill the classes above i, then the offers to class i, or to i and i + 1, are "
    "the best that the repaired set allows with those above full and no offer below, if there "
    f"are at most {_MOST_STATES} states.",
    place="Proof of Theorem A.1(i) and (ii)",
    formula="f(mbar[i], mbar[i + 1]) == Max(f(m[i], m[i + 1]), "
    "0 <= m[i + 1] and 0 <= m[i] + m[i + 1] <= n - qtilde[i] and 0 <= q + m <= d)",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i <= k, i <= j <= min(i + 1, k)")
def neighbours(p: Period, s: Scores, q: Counts, i: int, j: int) -> Obligations:
    if len(p.states) > _MOST_STATES:
        return
    classes, worth, sums = slice(i - 1, j), {}, best_sums(s)
    ranges = [range(-x, d - x + 1) for x, d in zip(q, p.vacancies, strict=True)]
    for own in product(*ranges[classes]):
        y = plus(q, _around(p, q, i, own))
        if sum(own) >= 0 and _is_in_the_repaired_set(s, q, y):
            worth[own] = _reaching(p, s, sums, q, y)
    best = maximum(worth.values()) if worth else None
    for own, value in worth.items():
        is_taken = are_equal(p.offers(q, s)[classes], own)
        yield at_most(best, value, f"the maximum ≤ f{own}", when=is_taken)
