"""Lemma 4: f(s, m), the sum of the m largest scores."""

from functools import partial

from ..claim import claim
from ..domains.numbers import Lengths, Numbers, Vector
from ..language.arithmetic import Number, Scores
from ..language.indices import for_every
from ..language.obligations import Obligations
from ..language.scores import best_sum
from ..language.structure import (
    concave_at,
    convex,
    increasing_in,
    submodular_in,
    supermodular_with_count,
)

ONE_POINT = Numbers("any real scores", Lengths(), lambda n: {"s": Vector(n)})
TWO_POINTS = Numbers("any real scores", Lengths(), lambda n: {"s": Vector(n), "r": Vector(n)})


def f(m: int, s: Scores) -> Number:
    return best_sum(s, m)


@claim(
    "lemma4.i",
    "f(s, m), the sum of the m largest scores, is discrete concave in m.",
    place="Lemma 4(i)",
    formula="f(s, m - 1) + f(s, m + 1) <= 2 * f(s, m) and f(s, m) == Sum(s[[i]], i, 1, m)",
    domain=ONE_POINT,
)
@for_every("0 < m < n")
def concave_in_count(s: Scores, m: int) -> Obligations:
    yield concave_at(lambda count: f(count, s), m, "f(s, ·)")


@claim(
    "lemma4.ii",
    "The sum of the m largest scores is supermodular in m and any one score.",
    place="Lemma 4(ii)",
    formula="implies(delta > 0, Delta[m](f(s, m)) <= Delta[m](f(s + delta * e[i], m)))",
    domain=TWO_POINTS,
)
@for_every("0 <= m < n, 0 <= i < n")
def count_complements_scores(s: Scores, r: Scores, m: int, i: int) -> Obligations:
    yield supermodular_with_count(f, m, i, s, r, "f(m = ·, ·)")


@claim(
    "lemma4.iii",
    "The sum of the m largest scores is submodular in the scores.",
    place="Lemma 4(iii)",
    formula="f(s & r, m) + f(s | r, m) <= f(s, m) + f(r, m)",
    domain=TWO_POINTS,
)
@for_every("1 <= m <= n, 0 <= i < n, i < j < n")
def submodular_in_scores(s: Scores, r: Scores, m: int, i: int, j: int) -> Obligations:
    yield submodular_in(i, j, partial(f, m), s, r, f"f(·, {m})")


@for_every("1 <= m <= n")
def _convex(s: Scores, r: Scores, m: int) -> Obligations:
    yield from convex(partial(f, m), s, r, f"f(·, {m})")


@for_every("1 <= m <= n, 0 <= i < n")
def _increasing(s: Scores, r: Scores, m: int, i: int) -> Obligations:
    yield increasing_in(i, partial(f, m), s, r, f"f(·, {m})")


convex_and_increasing = claim(
    "lemma4.iv",
    "The sum of the m largest scores is convex and increasing in the scores.",
    place="Lemma 4(iv)",
    formula="2 * f((s + r) / 2, m) <= f(s, m) + f(r, m) and implies(s <= r, f(s, m) <= f(r, m))",
    domain=TWO_POINTS,
)((_convex, _increasing))
