"""Theorem 1: how the value and the policy respond to the scores."""

from collections.abc import Iterator
from functools import partial

from ..claim import Claim, claim
from ..domains.instances import Instances
from ..language.arithmetic import Scores
from ..language.obligations import Obligations, at_most
from ..language.period import Period
from ..language.structure import (
    OfScores,
    convex,
    increasing,
    raises,
    submodular,
    submodular_with_count,
    supermodular_with_count,
)


def _each_J_and_V(p: Period, s: Scores) -> Iterator[tuple[OfScores, str]]:
    for q in range(p.d + 1):
        yield partial(p.V, q), f"V({q}, ·)"
        for (m,) in p.actions(q, s):
            yield partial(p.J, q, m), f"J({q}, {m}, ·)"


@claim(
    "theorem1.i.convex",
    "J and V are convex in the scores.",
    place="Theorem 1(i)",
    formula="2 * V[t](q, (s + r) / 2) <= V[t](q, s) + V[t](q, r)",
)
def is_convex(p: Period, s: Scores, r: Scores) -> Obligations:
    for f, name in _each_J_and_V(p, s):
        yield from convex(f, s, r, name)


@claim(
    "theorem1.i.increasing",
    "J and V are increasing in the scores.",
    place="Theorem 1(i)",
    formula="implies(s <= r, V[t](q, s) <= V[t](q, r))",
)
def is_increasing(p: Period, s: Scores, r: Scores) -> Obligations:
    for f, name in _each_J_and_V(p, s):
        yield from increasing(f, s, r, name)


@claim(
    "theorem1.i.submodular",
    "J and V are submodular in the scores.",
    place="Theorem 1(i)",
    formula="V[t](q, s & r) + V[t](q, s | r) <= V[t](q, s) + V[t](q, r)",
)
def is_submodular(p: Period, s: Scores, r: Scores) -> Obligations:
    for f, name in _each_J_and_V(p, s):
        yield from submodular(f, s, r, name)


@claim(
    "theorem1.ii",
    "J is supermodular in the number of offers and any one score.",
    place="Theorem 1(ii)",
    formula="implies(delta > 0, Delta[m](J[t](q, m, s)) <= Delta[m](J[t](q, m, s + delta * e[i])))",
)
def offers_complement_scores(p: Period, s: Scores, r: Scores) -> Obligations:
    for q in range(p.d + 1):
        most = min(len(s), p.d - q)
        yield from supermodular_with_count(partial(p.J, q), most, s, r, f"J({q}, ·, ·)")


@claim(
    "theorem1.iii",
    "V is submodular in the number of vacancies filled and any one score.",
    place="Theorem 1(iii)",
    formula="implies(delta > 0, Delta[q](V[t](q, s + delta * e[i])) <= Delta[q](V[t](q, s)))",
)
def hires_substitute_scores(p: Period, s: Scores, r: Scores) -> Obligations:
    yield from submodular_with_count(p.V, p.d, s, r, "V(·, ·)")


@claim(
    "theorem1.iv",
    "Raising one score, by any amount, leads to the same number of offers or to one more.",
    place="Theorem 1(iv)",
    formula="implies(delta > 0, 0 <= mbar[t](q, s + delta * e[i]) - mbar[t](q, s) <= 1)",
)
def one_score_moves_one_offer(p: Period, s: Scores, r: Scores) -> Obligations:
    for higher, rose in raises(s, r):
        for q in range(p.d + 1):
            change, name = p.m(q, higher) - p.m(q, s), f"m̄({q}, ·) − m̄({q}, ·)"
            yield at_most(0, change, f"0 ≤ {name}", when=rose, at=(higher, s))
            yield at_most(change, 1, f"{name} ≤ 1", when=rose, at=(higher, s))


@claim(
    "theorem1.v.convex-order",
    "Scores that are larger in convex order, in every period, give no smaller a value.",
    place="Theorem 1(v)",
    formula="V[t](q, s) <= Vhat[t](q, s)",
    domain=Instances(rival="convex"),
    effort=0.5,
)
def variability_pays(p: Period, s: Scores) -> Obligations:
    for q in range(p.d + 1):
        yield at_most(p.V(q, s), p.rival.V(q, s), f"V({q}, s) ≤ V̂({q}, s)")


diversity_pays = claim(
    "theorem1.v.submodular-order",
    "Scores that are larger in submodular order, in every period, give no smaller a value.",
    place="Theorem 1(v)",
    formula=variability_pays.formula,
    domain=Instances(rival="submodular"),
    effort=0.5,
)(variability_pays.check)


def _with_markov_scores(part: Claim) -> Claim:
    statement = f"{part.statement.removesuffix('.')}, even when the scores are Markov."
    return part.without("independence", statement, domain=Instances(scores="markov"))


markov_convex = _with_markov_scores(is_convex)
markov_increasing = _with_markov_scores(is_increasing)
markov_submodular = _with_markov_scores(is_submodular)
markov_iii = _with_markov_scores(hires_substitute_scores)
markov_iv = _with_markov_scores(one_score_moves_one_offer)
