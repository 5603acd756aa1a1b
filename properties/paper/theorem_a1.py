"""Theorem A.1: the policy with several classes. A difference that does not exist is skipped."""

from collections.abc import Callable
from dataclasses import replace

from ...model.instance import Counts
from ..claim import as_printed, claim, of_the_text
from ..domains.instances import Instances
from ..language.arithmetic import (
    Condition,
    Number,
    Scores,
    all_of,
    choose,
    indicator,
    minimum,
    pick,
    sort,
)
from ..language.counts import added, are_equal, headcount, one_more
from ..language.indices import for_every
from ..language.obligations import Obligation, Obligations, ascending, at_most, equal
from ..language.period import Period
from ..language.scores import best_sum, distinct, size, sum_upto

CLASSES = Instances(classes="several")
Change = tuple[str, Number]


def _change(q: Counts, j: int, name: str, f: Callable[[Counts], Number]) -> Change:
    """Δ_{q_j} of a function of the state, with its name. Classes count from 1."""
    before, after = f(q), f(one_more(q, j - 1))
    return f"Δ_{j} ({name}) at q = {q}", after - before


def _change_in_class(p: Period, s: Scores, q: Counts, j: int, i: int) -> Change:
    return _change(q, j, f"m̄_{i}", lambda x: p.offers(x, s)[i - 1])


def has_room(p: Period, q: Counts, *classes: int) -> Condition:
    return all_of(q[i - 1] < p.vacancies[i - 1] for i in classes)


def _chain(low: int, change: Callable[[int], Change], a: int, b: int, high: int) -> Obligations:
    """Yield the two bounds on Δ_a if a = b, and that Δ_a ≤ Δ_b if a < b."""
    ends = [(str(low), low), change(a), (str(high), high)]
    return ascending(ends if a == b else [change(a), change(b)])


@claim(
    "theoremA1.i.a2",
    "The offers to a class fall by at most 1 with a hire in that class, and by no more with a "
    "hire in each lower one.",
    place="Theorem A.1(i), (A.2)",
    formula="-1 <= Delta[q[i]](mbar[i, t]) <= Delta[q[i + 1]](mbar[i, t]) <= ... <= "
    "Delta[q[k]](mbar[i, t]) <= 0",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i <= k, i <= a <= k, a <= b <= k")
def inequality_a2(p: Period, s: Scores, q: Counts, i: int, a: int, b: int) -> Obligations:
    if has_room(p, q, a, b):
        yield from _chain(-1, lambda j: _change_in_class(p, s, q, j, i), a, b, 0)


@claim(
    "theoremA1.i.a3",
    "The offers to a class rise by at most 1 with a hire in a higher class, whichever it is.",
    place="Theorem A.1(i), (A.3)",
    formula="0 <= Delta[q[1]](mbar[i, t]) == ... == Delta[q[i - 1]](mbar[i, t]) <= 1",
    domain=CLASSES,
)
@for_every("q in states, 2 <= i <= k, 1 <= a < i, a <= b < i")
def inequality_a3(p: Period, s: Scores, q: Counts, i: int, a: int, b: int) -> Obligations:
    if has_room(p, q, a, b):
        (left_name, left), (right_name, right) = (_change_in_class(p, s, q, j, i) for j in (a, b))
        if a == b:
            yield from ascending([("0", 0), (left_name, left), ("1", 1)])
        else:
            yield equal(left, right, f"{left_name} = {right_name}")


@claim(
    "theoremA1.ii",
    "The total of offers falls by at most 1 with a hire, and more for a higher class.",
    place="Theorem A.1(ii)",
    formula="-1 <= Delta[q[1]](mbar[t]) <= ... <= Delta[q[k]](mbar[t]) <= 0",
    domain=CLASSES,
)
@for_every("q in states, 1 <= a <= k, a <= b <= k")
def total_sensitivity(p: Period, s: Scores, q: Counts, a: int, b: int) -> Obligations:
    if has_room(p, q, a, b):
        yield from _chain(-1, lambda j: _change(q, j, "m̄", lambda x: p.m(x, s)), a, b, 0)


@claim(
    "theoremA1.ii.a4",
    "The offers to two neighbouring classes together fall more with a hire in the higher of them.",
    place="Theorem A.1(ii), (A.4)",
    formula="Delta[q[i]](mbar[i, t] + mbar[i + 1, t]) <= Delta[q[i + 1]](mbar[i, t] + "
    "mbar[i + 1, t])",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i < k")
def inequality_a4(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    def to_both(x: Counts) -> Number:
        return p.offers(x, s)[i - 1] + p.offers(x, s)[i]

    if has_room(p, q, i, i + 1):
        yield from ascending(_change(q, j, f"m̄_{i} + m̄_{i + 1}", to_both) for j in (i, i + 1))


def _cutoff(p: Period, q: Counts, s: Scores) -> Number:
    """The m̄-th largest score. Where m̄ = 0 the cutoff is +∞, and this number is not used."""
    return pick(p.m(q, s) - 1, sort(s))


def _offered_above_the_cutoff(
    p: Period, s: Scores, q: Counts, i: int, premise: Condition
) -> Obligation:
    offers, cutoff = p.m(q, s), _cutoff(p, q, s)
    above, offered = indicator(sort(s)[i - 1] >= cutoff), indicator(i <= offers)
    label = f"I(s_[{i}] is at or above the cutoff, here ·) = I(rank {i} gets an offer at q = ·)"
    return equal(above, offered, label, when=all_of([premise, offers > 0]), at=(cutoff, q))


@claim(
    "theoremA1.iii.cutoff",
    "With distinct scores, offers go to exactly the candidates at or above the cutoff, which is "
    "the lowest score that gets an offer.",
    place="Theorem A.1(iii)",
    formula="count(s[i] >= s[[mbar]]) == mbar[t](q, s)",
    domain=CLASSES,
    note="Where no offer is made, the cutoff is +∞, so nobody reaches it.",
)
@for_every("q in states, 1 <= i <= n")
def cutoff_separates(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    yield _offered_above_the_cutoff(p, s, q, i, distinct(s))


def _sum_from_the_cutoff(p: Period, s: Scores, q: Counts, ranks: int) -> Number:
    """Sum the scores at or above the cutoff, among the first ranks."""
    ranked, cutoff = sort(s), _cutoff(p, q, s)
    return sum_upto(ranks, lambda i: choose(ranked[i - 1] >= cutoff, ranked[i - 1], 0))


@claim(
    "remark.cutoff-rule.first-ranks",
    "Among the first i ranks, the scores at or above the cutoff add up to those that get an offer.",
    domain=CLASSES,
)
@for_every("q in states, 0 <= i <= n")
def _first_ranks(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    offered = best_sum(s, minimum(i, p.m(q, s)))
    yield equal(
        _sum_from_the_cutoff(p, s, q, i), offered, when=all_of([distinct(s), p.m(q, s) > 0])
    )


@of_the_text(
    "remark.cutoff-rule",
    "With distinct scores, it is optimal to hire all who are at or above the cutoff.",
    place="After Theorem A.1",
    formula="J[t](q, count(s[i] >= s[[mbar]]), s) == V[t](q, s)",
    domain=CLASSES,
    rests_on=_first_ranks,
)
@for_every("q in states, m in actions(q)")
def hiring_them_is_optimal(p: Period, s: Scores, q: Counts, m: Counts) -> Obligations:
    is_taken = are_equal(p.offers(q, s), m)
    reward = _sum_from_the_cutoff(p, s, q, size(s)) + p.EV(added(q, m), s)
    label = f"the reward of hiring all at or above the cutoff = V({q}, s)"
    yield equal(reward, p.V(q, s), label, when=all_of([distinct(s), is_taken, headcount(m) > 0]))


@claim(
    "theoremA1.iii.order",
    "The cutoff rises with a hire, and more for a higher class.",
    place="Theorem A.1(iii)",
    formula="cutoff(q + e[1]) >= ... >= cutoff(q + e[k]) >= cutoff(q)",
    domain=CLASSES,
    note="Where no offer is made, the cutoff is +∞. So cutoffs are compared, and never subtracted.",
)
@for_every("q in states, 1 <= a <= k, a <= b <= k")
def cutoffs_are_ordered(p: Period, s: Scores, q: Counts, a: int, b: int) -> Obligations:
    if has_room(p, q, a, b):
        high, low = one_more(q, a - 1), q if a == b else one_more(q, b - 1)
        label = f"m̄({high}, s) = 0, since the cutoff at {low} is +∞"
        yield equal(p.m(high, s), 0, label, when=p.m(low, s) == 0)
        yield from _finite_cutoffs_rise(p, s, low, high)


def _finite_cutoffs_rise(p: Period, s: Scores, low: Counts, high: Counts) -> Obligations:
    finite = all_of([p.m(low, s) > 0, p.m(high, s) > 0])
    label = "the cutoff at q = · ≤ the cutoff at q = ·"
    yield at_most(_cutoff(p, low, s), _cutoff(p, high, s), label, when=finite, at=(low, high))


@as_printed(
    "conclusion-direction",
    "The threshold falls as more candidates are accepted in any class.",
    instead="theoremA1.iii.order",
    place="§4",
    formula="cutoff(q + e[i]) <= cutoff(q)",
    domain=CLASSES,
    note="The threshold rises, as Theorem A.1(iii) says. It is the number of offers that falls.",
)
@for_every("q in states, 1 <= i <= k")
def conclusion_direction(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    if has_room(p, q, i):
        yield from _finite_cutoffs_rise(p, s, one_more(q, i - 1), q)


@as_printed(
    "theoremA1.iii.ties",
    "Some threshold separates the accepted candidates from the rest, even when scores are tied.",
    instead="theoremA1.iii.cutoff",
    place="Theorem A.1(iii)",
    formula=cutoff_separates.formula,
    domain=CLASSES,
    note="One of two equal scores can get the last offer. The text after Lemma 1 makes this "
    "proviso for one class; part (iii) does not repeat it.",
)
@for_every("q in states, 1 <= i <= n")
def _with_ties(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    yield _offered_above_the_cutoff(p, s, q, i, True)


@as_printed(
    "theoremA1.iii.above",
    "Offers go to those above the threshold, which the proof takes to be the m̄-th best score.",
    instead="theoremA1.iii.cutoff",
    place="Theorem A.1(iii)",
    formula="count(s[i] > s[[mbar]]) == mbar[t](q, s)",
    domain=CLASSES,
    note="The last candidate to get an offer is at that threshold, and not above it.",
)
@for_every("q in states")
def strictly_above(p: Period, s: Scores, q: Counts) -> Obligations:
    offers, cutoff = p.m(q, s), _cutoff(p, q, s)
    above, label = sum(indicator(x > cutoff) for x in s), "the number of scores above · = m̄(·, s)"
    yield equal(above, offers, label, when=all_of([distinct(s), offers > 0]), at=(cutoff, q))


with_ties = replace(_with_ties, fails_with="tied scores, in (iii)")
