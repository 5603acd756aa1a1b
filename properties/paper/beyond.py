"""Results beyond the paper. Those that extend Theorem 2 stand beside it."""

from ..claim import claim, combined
from ..domains.instances import Instances
from ..language.arithmetic import Number, Scores, maximum, minimum, sort
from ..language.indices import for_every
from ..language.obligations import Obligation, Obligations, at_most, equal
from ..language.period import Period
from ..language.scores import size, sum_upto
from . import lemma1, lemma2, theorem1, theorem2

random_batch = combined(
    "beyond.random-batch",
    "Lemmas 1 and 2 and Theorems 1(i)–(iv) "
    "and 2 hold when the batch size varies by period or is random.",
    [
        lemma1.policy,
        lemma1.thresholds,
        lemma1.sensitivity,
        lemma2.value_is_concave,
        lemma2.objective_is_anti_multimodular,
        theorem1.is_convex,
        theorem1.is_increasing,
        theorem1.is_submodular,
        theorem1.offers_complement_scores,
        theorem1.hires_substitute_scores,
        theorem1.one_score_moves_one_offer,
        theorem2.offers_rise,
    ],
    place="§2",
    domain=Instances(batch_size="random"),
)


def _surplus(p: Period, s: Scores, q: int, ranks: int) -> Number:
    """What the first ranks earn over their thresholds."""
    return sum_upto(ranks, lambda i: maximum(sort(s)[i - 1] - p.threshold(q, i, s), 0))


@claim(
    "beyond.threshold-recursion.first-ranks",
    "The first i ranks earn over their thresholds what the offers to them add to the value.",
)
@for_every("0 <= q <= d, 0 <= i <= min(n, d - q)")
def _first_ranks(p: Period, s: Scores, q: int, i: int) -> Obligations:
    yield equal(_surplus(p, s, q, i), p.J(q, minimum(i, p.m(q, s)), s) - p.EV(q, s))


@claim(
    "beyond.threshold-recursion",
    "Under independence, a period adds to the expected value what each order statistic is "
    "expected to earn over its threshold. So the thresholds do not depend on s, and the policy "
    "takes polynomial time.",
    place="§3, after Lemma 1",
    formula="EV[t](q) == EV[t + 1](q) + Sum(E(pos(S[[i]] - sbar[i, t])), i, 1, min(n, d - q))",
    domain=Instances(batch_size="random"),
    rests_on=_first_ranks,
)
@for_every("0 <= q <= d")
def threshold_recursion(p: Period, q: int) -> Obligations:
    def split(s: Scores) -> Obligation:
        surplus = _surplus(p, s, q, minimum(size(s), p.d - q))
        label = f"EV_t({q}) = EV_{{t+1}}({q}) + Σ E[(S_[i] − s̄_i)^+]"
        return equal(p.V(q, s), p.EV(q, s) + surplus, label)

    yield p.on_average(split)


@claim(
    "beyond.higher-cost",
    "A higher underage cost leads to no fewer offers, and to no larger a value.",
    place="§2",
    formula=(
        "implies(u <= uhat, mbar[t](q, s) <= mbar[t, uhat](q, s)) and implies(u <= uhat, "
        "V[t, uhat](q, s) <= V[t](q, s))"
    ),
    domain=Instances(rival="higher-cost"),
)
@for_every("0 <= q <= d")
def higher_cost(p: Period, s: Scores, q: int) -> Obligations:
    yield at_most(p.m(q, s), p.rival.m(q, s), f"m̄({q}, s) ≤ m̄({q}, s) at the higher cost")
    yield at_most(p.rival.V(q, s), p.V(q, s), f"V({q}, s) at the higher cost ≤ V({q}, s)")


better_scores = theorem1.variability_pays.extended(
    "beyond.better-scores",
    "Scores that are larger in the usual stochastic order give no smaller a value.",
    domain=Instances(rival="better-scores"),
)


@claim(
    "beyond.better-thresholds",
    "Scores that are larger in the usual stochastic order raise every threshold.",
    place="Theorem 1(v)",
    formula="sbar[i, t](q) <= sbar[i, t, Shat](q)",
    domain=Instances(rival="better-scores"),
)
@for_every("0 <= q < d, 1 <= i <= min(n, d - q)")
def better_thresholds(p: Period, s: Scores, q: int, i: int) -> Obligations:
    label = f"s̄_{i}(q = {q}) ≤ s̄_{i}(q = {q}) in the second instance"
    yield at_most(p.threshold(q, i, s), p.rival.threshold(q, i, s), label)


extra_candidate = combined(
    "beyond.extra-candidate",
    "One more candidate a period raises the value and every threshold.",
    [better_scores, better_thresholds],
    place="§2",
    domain=Instances(rival="extra-candidate"),
)


@claim(
    "beyond.concave-in-time",
    "With identical laws, each further period adds no more to the expected value than the one "
    "before.",
    place="Theorem 2",
    formula="EV[t + 1](q) - EV[t + 2](q) <= EV[t + 2](q) - EV[t + 3](q)",
    domain=Instances(scores="identical"),
)
@for_every("0 <= q <= d")
def concave_in_time(p: Period, s: Scores, q: int) -> Obligations:
    if p.periods_after >= 2:
        first, second, third = (x.EV(q, s) for x in (p, p.next, p.next.next))
        label = f"EV_{{t+1}}({q}) − EV_{{t+2}}({q}) ≤ EV_{{t+2}}({q}) − EV_{{t+3}}({q})"
        yield at_most(first - second, second - third, label)


def _gain(p: Period, s: Scores, q: int, i: int) -> Number:
    """What an offer to rank i adds to J. It breaks even where this is 0."""
    return p.J(q, i, s) - p.J(q, i - 1, s)


@claim(
    "beyond.break-even",
    "A threshold rule is optimal: offers go to the ranks whose score reaches the model's own "
    "break-even score, which does not depend on the batch.",
    place="Lemma 1(i)",
    formula="iff(i <= mbar[t](q, s), J[t](q, i - 1, s) <= J[t](q, i, s))",
    compare="lemma1.i.policy",
    note="In the paper's model, the break-even score is the threshold of equation (2).",
)
@for_every("0 <= q < d, 1 <= i <= min(n, d - q)")
def break_even(p: Period, s: Scores, r: Scores, q: int, i: int) -> Obligations:
    if p.is_action(q, i, s) and p.is_action(q, i - 1, s):
        gain, offers = _gain(p, s, q, i), p.m(q, s)
        name, is_no_lower = f"what rank {i} adds at q = {q}", sort(s)[i - 1] <= sort(r)[i - 1]
        # The gain rises with the rank's own score, and depends on no other.
        yield at_most(gain, _gain(p, r, q, i), f"{name}, with s ≤ with r", when=is_no_lower)
        yield at_most(i, offers, f"rank {i}, which breaks even, ≤ m̄({q}, s)", when=gain >= 0)
        yield at_most(0, gain, f"0 ≤ {name}, since it gets an offer", when=offers >= i)
