"""Lemma 1: the optimal policy is a threshold policy, with bounded sensitivity in q."""

from ..claim import claim, combined
from ..domains.instances import Instances
from ..language.arithmetic import Scores, sort
from ..language.indices import for_every
from ..language.obligations import Obligations, ascending, at_most
from ..language.period import Period
from ..language.scores import size


@claim(
    "lemma1.i.policy",
    "The number of offers is the last rank whose score reaches its threshold, or 0 if none does.",
    place="Lemma 1(i)",
    formula="mbar[t](q, s) == Max(i, s[[i]] >= sbar[i, t]) "
    "and sbar[i, t] == EV[t + 1](q + i - 1) - EV[t + 1](q + i)",
)
@for_every("0 <= q <= d, 1 <= i <= min(n, d - q)")
def policy(p: Period, s: Scores, q: int, i: int) -> Obligations:
    reaches, offers = sort(s)[i - 1] >= p.threshold(q, i, s), p.m(q, s)
    yield at_most(i, offers, f"rank {i}, which reaches its threshold, ≤ m̄({q}, s)", when=reaches)
    label = f"s̄_{i} ≤ s_[{i}], since m̄({q}, s) = {i}"
    yield at_most(p.threshold(q, i, s), sort(s)[i - 1], label, when=offers == i)


@claim(
    "lemma1.i.thresholds",
    "The thresholds rise with the rank i and with the number q of vacancies filled.",
    place="Lemma 1(i)",
    formula="sbar[i, t](q) <= sbar[i + 1, t](q) and sbar[i, t](q) <= sbar[i, t](q + 1)",
)
@for_every("0 <= q < d, 1 <= i <= min(n, d - q - 1)")
def thresholds(p: Period, s: Scores, q: int, i: int) -> Obligations:
    here, name = p.threshold(q, i, s), f"s̄_{i}(q = {q})"
    if i < size(s):
        yield at_most(here, p.threshold(q, i + 1, s), f"{name} ≤ s̄_{i + 1}(q = {q})")
    yield at_most(here, p.threshold(q + 1, i, s), f"{name} ≤ s̄_{i}(q = {q + 1})")


@claim(
    "lemma1.ii",
    "One more vacancy filled leads to the same number of offers, or to one fewer.",
    place="Lemma 1(ii)",
    formula="-1 <= mbar[t](q + 1, s) - mbar[t](q, s) <= 0",
)
@for_every("0 <= q < d")
def sensitivity(p: Period, s: Scores, q: int) -> Obligations:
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
    allows="any optimal action, in (ii)",
)
