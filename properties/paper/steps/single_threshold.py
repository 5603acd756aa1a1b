"""A single threshold of which the paper's sentences are true as they stand."""

from dataclasses import replace

from ....model.instance import Counts
from ...claim import of_the_text
from ...domains.instances import Instances
from ...language.arithmetic import Number, Scores, choose, indicator, minimum, pick, sort
from ...language.counts import one_more
from ...language.indices import for_every
from ...language.obligations import Obligations, at_most, equal
from ...language.period import Period
from ...language.scores import distinct, size
from ..theorem_a1 import CLASSES, has_room


def _best_rejected(p: Period, q: Counts, s: Scores) -> Number:
    """Return s_[m̄+1], the best score that gets no offer. If all get one, return s_[n] − 1."""
    offers, n = p.m(q, s), size(s)
    return pick(minimum(offers, n - 1), sort(s)) - choose(offers == n, 1, 0)


@of_the_text(
    "repaired.theoremA1.iii.above",
    "With distinct scores, offers go to exactly those above s_[m̄+1], where s_[n+1] is s_[n] − 1.",
    place="Theorem A.1(iii)",
    formula="iff(s[[i]] > s[[mbar + 1]], i <= mbar[t](q, s))",
    domain=CLASSES,
)
@for_every("q in states, 1 <= i <= n")
def separates(p: Period, s: Scores, q: Counts, i: int) -> Obligations:
    above, offered = sort(s)[i - 1] > _best_rejected(p, q, s), i <= p.m(q, s)
    label = f"I(s_[{i}] > s_[m̄+1]) = I(rank {i} gets an offer at q = {q})"
    yield equal(indicator(above), indicator(offered), label, when=distinct(s))


with_one_class = replace(
    separates, id="repaired.threshold-rule", place="§3, after Lemma 1", domain=Instances()
)


@of_the_text(
    "repaired.theoremA1.iii.order",
    "The threshold s_[m̄+1] rises with a hire, and more for a higher class.",
    place="Theorem A.1(iii)",
    formula="Delta[q[1]](s[[mbar + 1]]) >= ... >= Delta[q[k]](s[[mbar + 1]]) >= 0",
    domain=CLASSES,
)
@for_every("q in states, 1 <= a <= k, a <= b <= k")
def rises(p: Period, s: Scores, q: Counts, a: int, b: int) -> Obligations:
    if has_room(p, q, a, b):
        high, low = one_more(q, a - 1), q if a == b else one_more(q, b - 1)
        label = f"s_[m̄+1] at q = {low} ≤ s_[m̄+1] at q = {high}"
        yield at_most(_best_rejected(p, low, s), _best_rejected(p, high, s), label)
