"""Theorem 1: how the value and the policy respond to the scores."""

from functools import partial

from ..claim import Claim, claim
from ..domains.instances import Instances
from ..language.arithmetic import Scores
from ..language.indices import for_every
from ..language.obligations import Obligations, at_most
from ..language.period import Period
from ..language.scores import with_score
from ..language.structure import (
    convex,
    increasing_in,
    submodular_in,
    submodular_with_count,
    supermodular_with_count,
)


@for_every("0 <= q <= d")
def _V_is_convex(p: Period, s: Scores, r: Scores, q: int) -> Obligations:
    yield from convex(partial(p.V, q), s, r, f"V({q}, ·)")


@for_every("0 <= q <= d, m in actions(q)")
def _J_is_convex(p: Period, s: Scores, r: Scores, q: int, m: int) -> Obligations:
    yield from convex(partial(p.J, q, m), s, r, f"J({q}, {m}, ·)")


is_convex = claim(
    "theorem1.i.convex",
    "J and V are convex in the scores.",
    place="Theorem 1(i)",
    formula="2 * V[t](q, (s + r) / 2) <= V[t](q, s) + V[t](q, r) "
    "and 2 * J[t](q, m, (s + r) / 2) <= J[t](q, m, s) + J[t](q, m, r)",
)((_V_is_convex, _J_is_convex))


@for_every("0 <= q <= d, 0 <= i < n")
def _V_is_increasing(p: Period, s: Scores, r: Scores, q: int, i: int) -> Obligations:
    yield increasing_in(i, partial(p.V, q), s, r, f"V({q}, ·)")


@for_every("0 <= q <= d, m in actions(q), 0 <= i < n")
def _J_is_increasing(p: Period, s: Scores, r: Scores, q: int, m: int, i: int) -> Obligations:
    yield increasing_in(i, partial(p.J, q, m), s, r, f"J({q}, {m}, ·)")


is_increasing = claim(
    "theorem1.i.increasing",
    "J and V are increasing in the scores.",
    place="Theorem 1(i)",
    formula="implies(s <= r, V[t](q, s) <= V[t](q, r)) "
    "and implies(s <= r, J[t](q, m, s) <= J[t](q, m, r))",
)((_V_is_increasing, _J_is_increasing))


@for_every("0 <= q <= d, 0 <= i < n, i < j < n")
def _V_is_submodular(p: Period, s: Scores, r: Scores, q: int, i: int, j: int) -> Obligations:
    yield submodular_in(i, j, partial(p.V, q), s, r, f"V({q}, ·)")


@for_every("0 <= q <= d, m in actions(q), 0 <= i < n, i < j < n")
def _J_is_submodular(
    p: Period, s: Scores, r: Scores, q: int, m: int, i: int, j: int
) -> Obligations:
    yield submodular_in(i, j, partial(p.J, q, m), s, r, f"J({q}, {m}, ·)")


is_submodular = claim(
    "theorem1.i.submodular",
    "J and V are submodular in the scores.",
    place="Theorem 1(i)",
    formula="V[t](q, s & r) + V[t](q, s | r) <= V[t](q, s) + V[t](q, r) "
    "and J[t](q, m, s & r) + J[t](q, m, s | r) <= J[t](q, m, s) + J[t](q, m, r)",
)((_V_is_submodular, _J_is_submodular))


@claim(
    "theorem1.ii",
    "J is supermodular in the number of offers and any one score.",
    place="Theorem 1(ii)",
    formula="implies(delta > 0, Delta[m](J[t](q, m, s)) <= Delta[m](J[t](q, m, s + delta * e[i])))",
)
@for_every("0 <= q <= d, m in actions(q), 0 <= i < n")
def offers_complement_scores(
    p: Period, s: Scores, r: Scores, q: int, m: int, i: int
) -> Obligations:
    if p.is_action(q, m + 1, s):
        yield supermodular_with_count(partial(p.J, q), m, i, s, r, f"J({q}, ·, ·)")


@claim(
    "theorem1.iii",
    "V is submodular in the number of vacancies filled and any one score.",
    place="Theorem 1(iii)",
    formula="implies(delta > 0, Delta[q](V[t](q, s + delta * e[i])) <= Delta[q](V[t](q, s)))",
)
@for_every("0 <= q < d, 0 <= i < n")
def hires_substitute_scores(p: Period, s: Scores, r: Scores, q: int, i: int) -> Obligations:
    yield submodular_with_count(p.V, q, i, s, r, "V(·, ·)")


@claim(
    "theorem1.iv",
    "Raising one score, by any amount, leads to the same number of offers or to one more.",
    place="Theorem 1(iv)",
    formula="implies(delta > 0, 0 <= mbar[t](q, s + delta * e[i]) - mbar[t](q, s) <= 1)",
)
@for_every("0 <= q <= d, 0 <= i < n")
def one_score_moves_one_offer(p: Period, s: Scores, r: Scores, q: int, i: int) -> Obligations:
    higher, rose = with_score(s, i, r[i]), s[i] < r[i]
    change, name = p.m(q, higher) - p.m(q, s), f"m̄({q}, ·) − m̄({q}, ·)"
    yield at_most(0, change, f"0 ≤ {name}", when=rose, at=(higher, s))
    yield at_most(change, 1, f"{name} ≤ 1", when=rose, at=(higher, s))


@claim(
    "theorem1.v.convex-order",
    "Scores that are larger in convex order, in every period, give no smaller a value.",
    place="Theorem 1(v)",
    formula="V[t](q, s) <= Vhat[t](q, s)",
    domain=Instances(rival="convex"),
)
@for_every("0 <= q <= d")
def variability_pays(p: Period, s: Scores, q: int) -> Obligations:
    yield at_most(p.V(q, s), p.rival.V(q, s), f"V({q}, s) ≤ V̂({q}, s)")


diversity_pays = claim(
    "theorem1.v.submodular-order",
    "Scores that are larger in submodular order, in every period, give no smaller a value.",
    place="Theorem 1(v)",
    formula=variability_pays.formula,
    domain=Instances(rival="submodular"),
)(variability_pays.parts)


def _with_markov_scores(part: Claim) -> Claim:
    statement = f"{part.statement.removesuffix('.')}, even when the scores are Markov."
    return part.without(
        "independence", statement, domain=Instances(scores="markov"), allows="Markov scores"
    )


markov_convex = _with_markov_scores(is_convex)
markov_increasing = _with_markov_scores(is_increasing)
markov_submodular = _with_markov_scores(is_submodular)
markov_ii = _with_markov_scores(offers_complement_scores)
markov_iii = _with_markov_scores(hires_substitute_scores)
markov_iv = _with_markov_scores(one_score_moves_one_offer)
