"""Lemma 5: h(s) = max over m of f(s, m) + g(m)."""

from functools import partial

from ..claim import claim
from ..domains.numbers import Lengths, Numbers, Vector
from ..language.arithmetic import Number, Scores
from ..language.indices import ClaimPart, for_every
from ..language.obligations import Obligations
from ..language.scores import best_sums, largest_upto, size
from ..language.structure import convex, increasing_in, submodular_in

ANY_G = Numbers(
    "any g on 0, …, n", Lengths(), lambda n: {"s": Vector(n), "r": Vector(n), "g": Vector(n + 1)}
)
CONCAVE_G = Numbers(
    "g discrete concave on 0, …, n",
    Lengths(),
    lambda n: {"s": Vector(n), "r": Vector(n), "g": Vector(n + 1, "concave")},
)


def h(g: Scores, s: Scores) -> Number:
    return h_upto(size(s), g, s)


def h_upto(most: int, g: Scores, s: Scores) -> Number:
    """Return h(s), with its maximum over 0 ≤ m ≤ most."""
    sums = best_sums(s)
    return largest_upto(most, lambda m: sums[m] + g[m])


def _convex(s: Scores, r: Scores, g: Scores) -> Obligations:
    yield from convex(partial(h, g), s, r, "h·")


@for_every("0 <= i < n")
def _increasing(s: Scores, r: Scores, g: Scores, i: int) -> Obligations:
    yield increasing_in(i, partial(h, g), s, r, "h·")


convex_and_increasing = claim(
    "lemma5.i",
    "h(s), the maximum over m of g(m) plus the m largest scores, is convex and increasing.",
    place="Lemma 5(i)",
    formula="2 * h((s + r) / 2) <= h(s) + h(r) and implies(s <= r, h(s) <= h(r))",
    domain=ANY_G,
)((ClaimPart(_convex), _increasing))


@claim(
    "lemma5.ii",
    "If g is discrete concave, then h is submodular.",
    place="Lemma 5(ii)",
    formula="h(s & r) + h(s | r) <= h(s) + h(r) "
    "and h(s) == Max(Sum(s[[i]], i, 1, m) + g(m), 0 <= m <= n)",
    domain=CONCAVE_G,
)
@for_every("0 <= i < n, i < j < n")
def submodular_if_concave(s: Scores, r: Scores, g: Scores, i: int, j: int) -> Obligations:
    yield submodular_in(i, j, partial(h, g), s, r, "h·")


any_g = submodular_if_concave.without(
    "concavity",
    "h(s), the maximum over m of g(m) plus the m largest scores, is submodular for any g.",
    domain=ANY_G,
    allows="a g that is not concave, in (ii)",
)
