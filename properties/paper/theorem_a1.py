"""Theorem A.1: the policy with several classes. A chain skips a difference that does not exist."""

from itertools import pairwise

from ...model.instance import Counts, plus
from ..claim import as_printed, claim
from ..domains.instances import Instances
from ..language.arithmetic import Condition, Number, Scores, all_of, choose, indicator, pick, sort
from ..language.obligations import Obligations, ascending, at_most, equal
from ..language.period import Period
from ..language.structure import distinct

CLASSES = Instances(classes="several")
Change = tuple[str, Number]


def _changes(p: Period, q: Counts, s: Scores, *classes: int) -> dict[int, Change]:
    """For each j: Δ_{q_j} of the offers to these classes, with its name."""
    name = "m̄" if len(classes) == len(q) else " + ".join(f"m̄_{i}" for i in classes)

    def offers(state: Counts) -> Number:
        return sum(p.offers(state, s)[i - 1] for i in classes)

    return {
        j: (f"Δ_{j} ({name}) at q = {q}", offers(after) - offers(q))
        for j, after in p.successors(q).items()
    }


def _between(low: int, changes: list[Change], high: int) -> Obligations:
    if changes:
        yield from ascending([(str(low), low), *changes, (str(high), high)])


@claim(
    "theoremA1.i.a2",
    "The offers to a class fall by at most 1 with a hire in that class, and by no more with a "
    "hire in each lower one.",
    place="Theorem A.1(i), (A.2)",
    formula="-1 <= Delta[q[i]](mbar[i, t]) <= Delta[q[i + 1]](mbar[i, t]) <= ... <= "
    "Delta[q[k]](mbar[i, t]) <= 0",
    domain=CLASSES,
)
def inequality_a2(p: Period, s: Scores) -> Obligations:
    for q in p.states:
        for i in range(1, len(q) + 1):
            yield from _between(-1, [c for j, c in _changes(p, q, s, i).items() if j >= i], 0)


@claim(
    "theoremA1.i.a3",
    "The offers to a class rise by at most 1 with a hire in a higher class, whichever it is.",
    place="Theorem A.1(i), (A.3)",
    formula="0 <= Delta[q[1]](mbar[i, t]) == ... == Delta[q[i - 1]](mbar[i, t]) <= 1",
    domain=CLASSES,
)
def inequality_a3(p: Period, s: Scores) -> Obligations:
    for q in p.states:
        for i in range(2, len(q) + 1):
            higher = [change for j, change in _changes(p, q, s, i).items() if j < i]
            yield from _between(0, higher, 1)
            for (left_name, left), (right_name, right) in pairwise(higher):
                yield equal(left, right, f"{left_name} = {right_name}")


@claim(
    "theoremA1.ii",
    "The total of offers falls by at most 1 with a hire, and more for a higher class.",
    place="Theorem A.1(ii)",
    formula="-1 <= Delta[q[1]](mbar[t]) <= ... <= Delta[q[k]](mbar[t]) <= 0",
    domain=CLASSES,
)
def total_sensitivity(p: Period, s: Scores) -> Obligations:
    for q in p.states:
        yield from _between(-1, list(_changes(p, q, s, *range(1, len(q) + 1)).values()), 0)


@claim(
    "theoremA1.ii.a4",
    "The offers to two neighbouring classes together fall more with a hire in the higher of them.",
    place="Theorem A.1(ii), (A.4)",
    formula="Delta[q[i]](mbar[i, t] + mbar[i + 1, t]) <= Delta[q[i + 1]](mbar[i, t] + "
    "mbar[i + 1, t])",
    domain=CLASSES,
)
def inequality_a4(p: Period, s: Scores) -> Obligations:
    for q in p.states:
        for i in range(1, len(q)):
            changes = _changes(p, q, s, i, i + 1)
            yield from ascending(changes[j] for j in (i, i + 1) if j in changes)


def _cutoff(p: Period, q: Counts, s: Scores) -> Number:
    """The m̄-th largest score. Where m̄ = 0 the cutoff is +∞, and this number is not used."""
    return pick(p.m(q, s) - 1, sort(s))


def _cutoff_separates(p: Period, s: Scores, premise: Condition) -> Obligations:
    for q in p.states:
        offers, cutoff = p.m(q, s), _cutoff(p, q, s)
        above = sum(indicator(score >= cutoff) for score in sort(s))
        label = f"the number of scores at or above the cutoff (here ·) = m̄({q}, s)"
        yield equal(above, offers, label, when=all_of([premise, offers > 0]), at=(cutoff,))


@claim(
    "theoremA1.iii.cutoff",
    "With distinct scores, offers go to exactly the candidates at or above the cutoff, which is "
    "the lowest score that gets an offer.",
    place="Theorem A.1(iii)",
    formula="count(s[i] >= s[[mbar]]) == mbar[t](q, s)",
    domain=CLASSES,
)
def cutoff_separates(p: Period, s: Scores) -> Obligations:
    yield from _cutoff_separates(p, s, apart := distinct(s))
    for q in p.states:
        for m in p.actions(q, s)[1:]:
            chosen = all_of([apart, *(x == y for x, y in zip(p.offers(q, s), m, strict=True))])
            hired = sum(choose(score >= sort(s)[sum(m) - 1], score, 0) for score in sort(s))
            label = f"the reward of hiring all at or above the cutoff = V({q}, s)"
            yield equal(hired + p.EV(plus(q, m), s), p.V(q, s), label, when=chosen)


@claim(
    "theoremA1.iii.order",
    "The cutoff rises with a hire, and more for a higher class.",
    place="Theorem A.1(iii)",
    formula="cutoff(q + e[1]) >= ... >= cutoff(q + e[k]) >= cutoff(q)",
    domain=CLASSES,
)
def cutoffs_are_ordered(p: Period, s: Scores) -> Obligations:
    for q in p.states:
        for high, low in pairwise([*p.successors(q).values(), q]):
            label = f"m̄({high}, s) = 0, since the cutoff at {low} is +∞"
            yield equal(p.m(high, s), 0, label, when=p.m(low, s) == 0)
            yield from _finite_cutoffs_rise(p, s, low, high)


def _finite_cutoffs_rise(p: Period, s: Scores, low: Counts, high: Counts) -> Obligations:
    finite = all_of([p.m(low, s) > 0, p.m(high, s) > 0])
    label = f"the cutoff at q = {low} ≤ the cutoff at q = {high}"
    yield at_most(_cutoff(p, low, s), _cutoff(p, high, s), label, when=finite)


@as_printed(
    "conclusion-direction",
    "The threshold falls as more candidates are accepted in any class.",
    instead="theoremA1.iii.order",
    place="§4",
    formula="cutoff(q + e[i]) <= cutoff(q)",
    domain=CLASSES,
    note="The threshold rises, as Theorem A.1(iii) says. It is the number of offers that falls.",
)
def conclusion_direction(p: Period, s: Scores) -> Obligations:
    for q in p.states:
        for after in p.successors(q).values():
            yield from _finite_cutoffs_rise(p, s, after, q)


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
def with_ties(p: Period, s: Scores) -> Obligations:
    yield from _cutoff_separates(p, s, True)
