"""Lemma 4: f(s, m), the sum of the m largest scores."""

from functools import partial
from itertools import combinations_with_replacement

from ..claim import as_printed, claim
from ..domains.numbers import Lengths, Numbers, Vector
from ..language.arithmetic import Number, Scores, best_sums, maximum
from ..language.obligations import Obligations, equal
from ..language.structure import concave, convex, increasing, submodular, supermodular_with_count

ONE_POINT = Numbers("any real scores", Lengths(), lambda n: {"s": Vector(n)})
TWO_POINTS = Numbers("any real scores", Lengths(), lambda n: {"s": Vector(n), "r": Vector(n)})


def f(m: int, s: Scores) -> Number:
    return best_sums(s)[m]


@claim(
    "lemma4.i",
    "f(s, m), the sum of the m largest scores, is discrete concave in m.",
    place="Lemma 4(i)",
    formula="f(s, m - 1) + f(s, m + 1) <= 2 * f(s, m) and f(s, m) == Sum(s[[i]], i, 1, m)",
    domain=ONE_POINT,
)
def concave_in_count(s: Scores) -> Obligations:
    yield from concave(best_sums(s), "f(s, ·)")


@claim(
    "lemma4.ii",
    "The sum of the m largest scores is supermodular in m and any one score.",
    place="Lemma 4(ii)",
    formula="implies(delta > 0, Delta[m](f(s, m)) <= Delta[m](f(s + delta * e[i], m)))",
    domain=TWO_POINTS,
)
def count_complements_scores(s: Scores, r: Scores) -> Obligations:
    yield from supermodular_with_count(f, len(s), s, r, "f(m = ·, ·)")


@claim(
    "lemma4.iii",
    "The sum of the m largest scores is submodular in the scores.",
    place="Lemma 4(iii)",
    formula="f(s & r, m) + f(s | r, m) <= f(s, m) + f(r, m)",
    domain=TWO_POINTS,
)
def submodular_in_scores(s: Scores, r: Scores) -> Obligations:
    for m in range(1, len(s) + 1):
        yield from submodular(partial(f, m), s, r, f"f(·, {m})")


@claim(
    "lemma4.iv",
    "The sum of the m largest scores is convex and increasing in the scores.",
    place="Lemma 4(iv)",
    formula="2 * f((s + r) / 2, m) <= f(s, m) + f(r, m) and implies(s <= r, f(s, m) <= f(r, m))",
    domain=TWO_POINTS,
)
def convex_and_increasing(s: Scores, r: Scores) -> Obligations:
    for m in range(1, len(s) + 1):
        yield from convex(partial(f, m), s, r, f"f(·, {m})")
        yield from increasing(partial(f, m), s, r, f"f(·, {m})")


@as_printed(
    "lemma4.repeated-indices",
    "The sum of the m largest scores is the largest sum of scores at indices i_1 ≤ … ≤ i_m.",
    instead="lemma4.iv",
    place="Proof of Lemma 4",
    formula="f(s, m) == Max(s[i[1]] + ... + s[i[m]], i[1] <= ... <= i[m])",
    domain=ONE_POINT,
    note="With ≤ between the indices, one score can count twice; with < the formula is right. It "
    "hangs on one sign, so we take it for a slip in our transcribed copy of the proof, not an "
    "error of the authors.",
)
def repeated_indices(s: Scores) -> Obligations:
    for m in range(1, len(s) + 1):
        printed = maximum(sum(scores) for scores in combinations_with_replacement(s, m))
        yield equal(printed, f(m, s), f"the printed maximum for m = {m} = f(s, {m})")
