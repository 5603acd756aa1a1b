"""Lemma 1: the optimal policy is a threshold policy, with bounded sensitivity in q."""

from ..claim import claim, combined
from ..domains.instances import Instances
from ..language.arithmetic import Scores, choose, maximum, sort
from ..language.obligations import Obligations, ascending, at_most, equal
from ..language.period import Period


@claim(
    "lemma1.i.policy",
    "The number of offers is the last rank whose score reaches its threshold, or 0 if none does.",
    place="Lemma 1(i)",
    formula="mbar[t](q, s) == Max(i, s[[i]] >= sbar[i, t]) "
    "and sbar[i, t] == EV[t + 1](q + i - 1) - EV[t + 1](q + i)",
)
def policy(p: Period, s: Scores) -> Obligations:
    for q in range(p.d + 1):
        ranks = enumerate(zip(sort(s), p.thresholds(q, s), strict=False), 1)
        last = maximum(0, *(choose(score >= threshold, i, 0) for i, (score, threshold) in ranks))
        yield equal(p.m(q, s), last, f"m̄({q}, s) = the last rank that reaches its threshold")


@claim(
    "lemma1.i.thresholds",
    "The thresholds rise with the rank i and with the number q of vacancies filled.",
    place="Lemma 1(i)",
    formula="sbar[i, t](q) <= sbar[i + 1, t](q) and sbar[i, t](q) <= sbar[i, t](q + 1)",
)
def thresholds(p: Period, s: Scores) -> Obligations:
    for q in range(p.d):
        here, later = p.thresholds(q, s), p.thresholds(q + 1, s)
        yield from ascending((f"s̄_{i}(q = {q})", value) for i, value in enumerate(here, 1))
        for i, (low, high) in enumerate(zip(here, later, strict=False), 1):
            yield at_most(low, high, f"s̄_{i}(q = {q}) ≤ s̄_{i}(q = {q + 1})")


@claim(
    "lemma1.ii",
    "One more vacancy filled leads to the same number of offers, or to one fewer.",
    place="Lemma 1(ii)",
    formula="-1 <= mbar[t](q + 1, s) - mbar[t](q, s) <= 0",
)
def sensitivity(p: Period, s: Scores) -> Obligations:
    for q in range(p.d):
        change = p.m(q + 1, s) - p.m(q, s)
        yield from ascending([("−1", -1), (f"m̄({q + 1}, s) − m̄({q}, s)", change), ("0", 0)])


markov = combined(
    "lemma1.markov",
    "Lemma 1 also holds when the scores depend on those of the period before.",
    [policy, thresholds, sensitivity],
    place="§4",
    domain=Instances(scores="changing-markov"),
)

any_optimum = sensitivity.without(
    "tie-rule",
    "Lemma 1(ii), with any optimal action in place of the one with the most offers.",
    domain=Instances(ties="any"),
)
