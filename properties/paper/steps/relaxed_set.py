"""Steps in the proof of Theorem A.2, and its relaxed set of actions."""

from collections.abc import Iterator
from itertools import product

from ....model.instance import Counts
from ...claim import claim, of_the_text
from ...language.arithmetic import Condition, Number, Scores, all_of, indicator
from ...language.counts import added, has_no_more_below, headcount, one_more
from ...language.indices import for_every
from ...language.multimodularity import anti_multimodular
from ...language.obligations import Obligations, at_most, equal
from ...language.period import Period
from ...language.scores import best_sum, best_sums, size
from ..theorem_a1 import CLASSES, has_room
from .beyond_the_target import none_earns_more

MOST_STATES = 16
"""The most states for the claims that list J at every pair of states."""


def unfilled(p: Period, q: Counts) -> Counts:
    return tuple(d - x for d, x in zip(p.vacancies, q, strict=True))


def reaching(p: Period, s: Scores, best: Scores, q: Counts, y: Counts) -> Number:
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
    note="This reads V beyond d, to which the paper restricts it. The set leaves the bound "
    "q_i + m_i ≤ d_i unsaid, and the terminal formula rewards an overfilled class. It is tested "
    "only with m ≥ 0.",
)
@for_every("q in states")
def relaxed_set(p: Period, s: Scores, q: Counts) -> Obligations:
    actions = (m for m in _short_actions(p, s, 0) if has_no_more_below(m, unfilled(p, q)))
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
    note="The paper does not print this set. It has no m ≥ 0, so it can move a hire from a low "
    "class to a high one, or take one that was never made.",
)
@for_every("q in states")
def reversed_sums(p: Period, s: Scores, q: Counts) -> Obligations:
    def is_admitted(m: Counts) -> bool:
        return all(0 <= sum(m[:i]) <= sum(unfilled(p, q)[:i]) for i in range(1, len(m) + 1))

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
    if is_in_the_repaired_set(s, q, y):
        earned = best_sum(s, headcount(y) - headcount(q)) + p.EV(y, s)
        yield at_most(earned, p.V(q, s), f"J for going to {y} ≤ V({q}, s)")


def is_in_the_repaired_set(s: Scores, q: Counts, y: Counts) -> bool:
    return bool(all_of([has_no_more_below(q, y), 0 <= headcount(y) - headcount(q) <= size(s)]))


@for_every("q in states, y in states")
def _is_the_repaired_set(p: Period, s: Scores, q: Counts, y: Counts) -> Obligations:
    printed, repaired = _is_in_the_printed_set(p, s, q, y), is_in_the_repaired_set(s, q, y)
    yield equal(indicator(printed), indicator(repaired), f"both sets or neither lead to {y}")


@for_every("q in states, m in actions(q)")
def _has_each_action(p: Period, s: Scores, q: Counts, m: Counts) -> Obligations:
    is_in = all_of([has_no_more_below(q, added(q, m)), headcount(m) >= 0, headcount(m) <= size(s)])
    yield equal(indicator(is_in), 1, f"the repaired set has {m}")


def _is_in_the_printed_set(p: Period, s: Scores, q: Counts, y: Counts) -> Condition:
    """Tell whether the action y − q meets the three pairs of bounds of the paper's set T."""
    total = headcount(y) - headcount(q)
    below = has_no_more_below(q, y), has_no_more_below(y, p.vacancies)
    return all_of([total >= 0, total <= size(s), *below])


within_the_states = of_the_text(
    "step.theoremA2.ii.within-states",
    "Where q + m lies between 0 and d, the printed set is the repaired one, and it has every "
    "feasible action.",
    place="Proof of Theorem A.2(ii)",
    domain=CLASSES,
)((_is_the_repaired_set, _has_each_action))


@of_the_text(
    "step.theoremA2.ii.objective",
    "On the repaired set, J is anti-multimodular in (q_1, …, q_k, m̃_k, …, m̃_1), where m̃ is "
    f"−(q + m), if there are at most {MOST_STATES} states.",
    place="Proof of Theorem A.2(ii)",
    formula="antimultimodular[q, mtilde](Jtilde[t](q, mtilde, s))",
    domain=CLASSES,
)
def objective_in_new_variables(p: Period, s: Scores) -> Obligations:
    pairs = product(p.states, repeat=2) if len(p.states) <= MOST_STATES else ()
    sums = best_sums(s)
    table = {
        (*q, *(-count for count in reversed(y))): reaching(p, s, sums, q, y)
        for q, y in pairs
        if is_in_the_repaired_set(s, q, y)
    }
    yield from anti_multimodular(table, "J̃·") if table else ()
