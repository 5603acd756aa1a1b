"""The remarks after Lemma 1: three special cases, more vacancies, and the single threshold."""

from ..claim import as_printed, claim
from ..domains.instances import Instances
from ..language.arithmetic import Number, Scores, all_of, choose, indicator, maximum, pick, sort
from ..language.indices import for_every
from ..language.obligations import Obligations, at_most, equal
from ..language.period import Period
from ..language.scores import distinct

PLACE = "§3, after Lemma 1"


@claim(
    "remark.one-candidate",
    "With one candidate a period, the candidate is hired exactly when the score "
    "reaches a threshold.",
    place=PLACE,
    formula="mbar[t](q, s) == I(s[1] >= EV[t + 1](q) - EV[t + 1](q + 1))",
    domain=Instances(candidates=1),
)
@for_every("0 <= q < d")
def one_candidate(p: Period, s: Scores, q: int) -> Obligations:
    reaches = s[0] >= p.EV(q, s) - p.EV(q + 1, s)
    yield equal(p.m(q, s), indicator(reaches), f"m̄({q}, s) = I(s_1 ≥ s̄_1)")


@claim(
    "remark.one-vacancy",
    "With one vacancy, the best candidate is hired exactly when the score reaches a threshold.",
    place=PLACE,
    formula="mbar[t](0, s) == I(s[[1]] >= EV[t + 1](0) - EV[t + 1](1))",
    domain=Instances(vacancies=1),
)
def one_vacancy(p: Period, s: Scores) -> Obligations:
    reaches = sort(s)[0] >= p.EV(0, s) - p.EV(1, s)
    yield equal(p.m(0, s), indicator(reaches), "m̄(0, s) = I(s_[1] ≥ s̄_1)")


@claim(
    "remark.classical",
    "With n = d = 1 and a duty to hire, take the first candidate who reaches the value of "
    "waiting, then stop; take the last candidate whatever the score.",
    place=PLACE,
    formula="implies(t < T, mbar[t](0, s) == I(s[1] >= EV[t + 1](0))) "
    "and implies(s[1] >= -u, mbar[T](0, s) == 1)",
    domain=Instances(candidates=1, vacancies=1),
    note="The model has no duty to hire. A cost u with s ≥ −u stands for it.",
)
def classical(p: Period, s: Scores) -> Obligations:
    if p.is_last:
        yield equal(p.m(0, s), 1, "m̄(0, s) = 1 in the last period", when=s[0] >= -p.costs[0])
    else:
        yield equal(p.m(0, s), indicator(s[0] >= p.EV(0, s)), "m̄(0, s) = I(s_1 ≥ EV(0))")
    yield equal(p.m(1, s), 0, "m̄(1, s) = 0")


@claim(
    "remark.more-vacancies",
    "A larger number of vacancies leads to no fewer offers.",
    place=PLACE,
    formula="mbar[t, d](q, s) <= mbar[t, d + 1](q, s)",
    domain=Instances(rival="extra-vacancy"),
)
@for_every("0 <= q <= d")
def more_vacancies(p: Period, s: Scores, q: int) -> Obligations:
    yield at_most(p.m(q, s), p.rival.m(q, s), f"m̄({q}, s) ≤ m̄({q}, s) with d + 1 vacancies")


@claim(
    "remark.lower-thresholds",
    "A larger number of vacancies leads to no higher thresholds.",
    place=PLACE,
    formula="sbar[i, t, d + 1](q) <= sbar[i, t, d](q)",
    domain=Instances(rival="extra-vacancy"),
)
@for_every("0 <= q < d, 1 <= i <= min(n, d - q)")
def lower_thresholds(p: Period, s: Scores, q: int, i: int) -> Obligations:
    label = f"s̄_{i}(q = {q}) with d + 1 vacancies ≤ s̄_{i}(q = {q})"
    yield at_most(p.rival.threshold(q, i, s), p.threshold(q, i, s), label)


@as_printed(
    "threshold-rule",
    "With distinct scores, offers go to exactly those above the single threshold s̄, the largest "
    "threshold that its rank reaches.",
    instead="remark.cutoff-rule",
    place=PLACE,
    formula="J[t](q, count(s[i] > sbar), s) == V[t](q, s) "
    "and sbar == Max(sbar[i, t] * I(s[[i]] >= sbar[i, t]), 1 <= i <= n)",
    note="A rejected candidate can lie above the threshold of the last accepted rank. The rule is "
    "tested only where all thresholds are positive and n ≤ d − q. The rank-by-rank rule of "
    "Lemma 1(i) is unaffected.",
)
def threshold_rule(p: Period, s: Scores) -> Obligations:
    for q in range(p.d - len(s) + 1):
        fair = all_of([distinct(s), *(threshold > 0 for threshold in p.thresholds(q, s))])
        bar = _single_threshold(p, q, s, otherwise=0)
        label = f"the reward at q = · of hiring all above s̄ (here ·) = V({q}, s)"
        yield equal(_reward_above(bar, p, q, s), p.V(q, s), label, when=fair, at=(q, bar))


@as_printed(
    "threshold-indicator",
    "The formula for s̄ multiplies each threshold by an indicator, so a rank that misses its "
    "threshold contributes 0 to the maximum.",
    instead="lemma1.i.policy",
    place=PLACE,
    formula="sbar == Max(sbar[i, t] * I(s[[i]] >= sbar[i, t]), 1 <= i <= n)",
    note="Where thresholds are negative, that 0 wins the maximum, and the rule rejects a candidate "
    "whom every optimum accepts. It is tested only where the maximum over the accepted ranks "
    "alone gives an optimal rule, so the indicator is the sole cause.",
)
def threshold_indicator(p: Period, s: Scores) -> Obligations:
    for q in range(p.d - len(s) + 1):
        mended = _single_threshold(p, q, s, otherwise=p.thresholds(q, s)[0])
        fair = all_of([distinct(s), _reward_above(mended, p, q, s) == p.V(q, s)])
        bar = _single_threshold(p, q, s, otherwise=0)
        label = f"the reward at q = · of hiring all above s̄ (here ·) = V({q}, s)"
        yield equal(_reward_above(bar, p, q, s), p.V(q, s), label, when=fair, at=(q, bar))


def _single_threshold(p: Period, q: int, s: Scores, otherwise: Number) -> Number:
    """s̄ as printed, where a rank that misses its threshold contributes `otherwise`."""
    ranks = list(zip(sort(s), p.thresholds(q, s), strict=True))
    largest = maximum(choose(score >= bar, bar, otherwise) for score, bar in ranks)
    best, first = ranks[0]
    # The paper takes +∞ when even the best misses. The first threshold hires nobody either.
    return choose(best < first, first, largest)


def _reward_above(bar: Number, p: Period, q: int, s: Scores) -> Number:
    hires = sum(indicator(score > bar) for score in sort(s))
    return pick(hires, [p.J(q, m, s) for m in range(len(s) + 1)])
