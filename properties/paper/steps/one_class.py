"""The ranges of Lemma 1, and steps in the proofs of Theorems 1 and 2."""

from ...claim import of_the_text
from ...language.arithmetic import Scores, all_of, indicator, pick, sort
from ...language.indices import for_every
from ...language.obligations import Obligations, ascending, equal
from ...language.period import Period
from ...language.scores import with_score
from .beyond_the_target import none_earns_more


@of_the_text(
    "printed.lemma1.rank-range",
    "The number of offers is the last rank, of all n, whose score reaches its threshold.",
    expected="refuted",
    compare="lemma1.i.policy",
    place="Lemma 1(i)",
    formula="mbar[t] == Max(1 <= i <= n, s[[i]] >= sbar[i, t])",
    note="This reads V beyond d, to which the paper restricts it. In the last period the terminal "
    "formula still gives a rank past d − q the threshold −u; in the others it has none.",
)
@for_every("0 <= q < d")
def rank_range(p: Period, s: Scores, q: int) -> Obligations:
    if p.is_last:
        printed = sum(indicator(score >= -p.costs[0]) for score in s)
        yield equal(printed, p.m(q, s), f"the last rank that reaches −u = m̄({q}, s)")


@of_the_text(
    "printed.theorem1.iii.range",
    "V is the maximum of J over 0 ≤ m ≤ n.",
    expected="refuted",
    compare="theorem1.iii",
    place="Proof of Theorem 1(iii)",
    formula="V[t](q, s) == Max(J[t](q, m, s), 0 <= m <= n)",
    note="This reads V beyond d, to which the paper restricts it. The range leaves m ≤ d − q "
    "unsaid, and the terminal formula rewards a hire beyond the target.",
)
@for_every("0 <= q < d")
def offers_range(p: Period, s: Scores, q: int) -> Obligations:
    yield from none_earns_more(p, s, q, ((m,) for m in range(len(s) + 1)))


@of_the_text(
    "step.theorem1.iv",
    "Raising the score of a candidate who gets an offer leaves the number of offers as it is.",
    place="Proof of Theorem 1(iv)",
    formula="implies(delta > 0 and s[i] >= s[[mbar]], "
    "mbar[t](q, s + delta * e[i]) == mbar[t](q, s))",
)
@for_every("0 <= q <= d, 0 <= i < n")
def already_offered(p: Period, s: Scores, r: Scores, q: int, i: int) -> Obligations:
    higher, offers = with_score(s, i, r[i]), p.m(q, s)
    rose = all_of([offers > 0, pick(offers - 1, sort(s)) <= s[i], s[i] < r[i]])
    yield equal(p.m(q, higher), offers, f"m̄({q}, ·) = m̄({q}, ·)", when=rose, at=(higher, s))


@of_the_text(
    "step.theorem2",
    "At each batch, the last hire so far costs V at least what it costs EV after the m̄ offers, and "
    "that is at least what it costs EV before them.",
    place="Proof of Theorem 2",
    formula="V[t](q, s) - V[t](q - 1, s) <= EV[t + 1](q + mbar) - EV[t + 1](q + mbar - 1) "
    "<= EV[t + 1](q) - EV[t + 1](q - 1)",
)
@for_every("1 <= q <= d, m in actions(q)")
def at_each_batch(p: Period, s: Scores, q: int, m: int) -> Obligations:
    terms = [(f"V({q}, s) − V({q - 1}, s)", p.V(q, s) - p.V(q - 1, s))]
    terms += [(f"EV({x}) − EV({x - 1})", p.EV(x, s) - p.EV(x - 1, s)) for x in (q + m, q)]
    yield from ascending(terms, when=p.m(q, s) == m)
