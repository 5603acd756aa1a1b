"""Two results beyond the paper. Those that extend Theorem 2 stand beside it."""

from functools import partial

from ..claim import claim, combined
from ..domains.instances import Instances
from ..language.arithmetic import Scores, maximum, sort
from ..language.obligations import Obligation, Obligations, equal
from ..language.period import Period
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
    effort=0.5,
)


@claim(
    "beyond.threshold-recursion",
    "Under independence, a period adds to the expected value what each order statistic is "
    "expected to earn over its threshold. So the thresholds do not depend on s, and the policy "
    "takes polynomial time.",
    place="§3, after Lemma 1",
    formula="EV[t](q) == EV[t + 1](q) + Sum(E(pos(S[[i]] - sbar[i, t])), i, 1, min(n, d - q))",
    domain=Instances(batch_size="random"),
)
def threshold_recursion(p: Period) -> Obligations:
    def split(q: int, s: Scores) -> Obligation:
        ranks = zip(sort(s), p.thresholds(q, s), strict=False)
        surplus = sum(maximum(score - threshold, 0) for score, threshold in ranks)
        label = f"EV_t({q}) = EV_{{t+1}}({q}) + Σ E[(S_[i] − s̄_i)^+]"
        return equal(p.V(q, s), p.EV(q, s) + surplus, label)

    for q in range(p.d + 1):
        yield p.on_average(partial(split, q))
