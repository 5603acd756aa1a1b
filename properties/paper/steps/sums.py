"""Steps in the proofs of Lemmas 3, 4 and 5, which are about plain numbers."""

from functools import partial
from itertools import combinations, combinations_with_replacement

from ...claim import as_printed, claim
from ...domains.numbers import Lengths, NoSize, Numbers, Vector
from ...language.arithmetic import Number, Scores, maximum, minimum
from ...language.indices import for_every
from ...language.obligations import Obligations, equal
from ...language.scores import best_sum
from ...language.structure import concave, convex, increasing_in, submodular_in
from ..lemma4 import ONE_POINT
from ..lemma5 import CONCAVE_G, h, h_upto

SHORT = Lengths(longest=6)
SCORES = Numbers("any real scores", SHORT, lambda n: {"s": Vector(n)})


@claim(
    "step.lemma3",
    "If a ≤ b, the function f of Lemma 3 is the minimum of m_1 + m_2 + b − z, where each m_i is at "
    "least s_i and a, and z is at most m_1, m_2 and b.",
    place="Proof of Lemma 3",
    formula="f(s) == m[1] + m[2] + b - min(m[1], m[2], b) and m[i] == max(s[i], a)",
    domain=Numbers("a ≤ b", NoSize(), lambda: {"s": Vector(2), "a_b": Vector(2, "rising")}),
)
def two_minima(s: Scores, a_b: Scores) -> Obligations:
    a, b = a_b
    first, second = (maximum(score, a) for score in s)
    printed = first + second + b - minimum(first, second, b)
    yield equal(printed, maximum(s[0] + b, s[1] + b, s[0] + s[1], a + b), "the minimum = f(s)")


def _with_the_first_two(s: Scores, others: dict[int, Number]) -> Number:
    """Take none, one or both of s_1 and s_2. `others` is what the rest adds, by how many are."""
    taken = [(0, 0), (1, s[0]), (1, s[1]), (2, s[0] + s[1])]
    return maximum(total + others[count] for count, total in taken if count in others)


@claim(
    "step.lemma4.iii",
    "The m best scores include none, one or both of the first two, and c(k), the k best of the "
    "rest. A term is left out if its k is not between 0 and n − 2.",
    place="Proof of Lemma 4(iii)",
    formula="f(s, m) == max(s[1] + c(m - 1), s[2] + c(m - 1), s[1] + s[2] + c(m - 2), c(m))",
    domain=SCORES,
)
def split_of_f(s: Scores) -> Obligations:
    for m in range(2, len(s) + 1):
        counts = (taken for taken in range(3) if m - taken <= len(s) - 2)
        others = {taken: best_sum(s[2:], m - taken) for taken in counts}
        yield equal(_with_the_first_two(s, others), best_sum(s, m), f"the maximum = f(s, {m})")


@claim(
    "step.lemma5.ii",
    "With c̃(m) the largest c(k) + g(k + m) over k ≤ n − 2, c̃ is concave, and h splits as f does.",
    place="Proof of Lemma 5(ii)",
    formula="h(s) == max(s[1] + ctilde(1), s[2] + ctilde(1), s[1] + s[2] + ctilde(2), ctilde(0)) "
    "and ctilde(0) + ctilde(2) <= 2 * ctilde(1)",
    domain=Numbers(
        "g discrete concave on 0, …, n",
        SHORT,
        lambda n: {"s": Vector(n), "g": Vector(n + 1, "concave")},
    ),
)
def split_of_h(s: Scores, g: Scores) -> Obligations:
    if len(s) >= 2:
        others = {taken: h(g[taken:], s[2:]) for taken in range(3)}
        yield from concave([*others.values()], "c̃(·)")
        yield equal(_with_the_first_two(s, others), h(g, s), "the maximum = h(s)")


@for_every("0 <= c <= n")
def _convex_upto(s: Scores, r: Scores, g: Scores, c: int) -> Obligations:
    yield from convex(partial(h_upto, c, g), s, r, "h·")


@for_every("0 <= c <= n, 0 <= i < n, i <= j < n")
def _in_each_score_upto(s: Scores, r: Scores, g: Scores, c: int, i: int, j: int) -> Obligations:
    f = partial(h_upto, c, g)
    yield increasing_in(i, f, s, r, "h·") if i == j else submodular_in(i, j, f, s, r, "h·")


shorter_range = claim(
    "repaired.lemma5.range",
    "If g is discrete concave, h is still convex, increasing and submodular when its maximum is "
    "over 0 ≤ m ≤ c, for any c ≤ n.",
    place="Proof of Theorem 1(i)",
    domain=CONCAVE_G,
)((_convex_upto, _in_each_score_upto))


@as_printed(
    "lemma4.repeated-indices",
    "The sum of the m largest scores is the largest sum of scores at indices i_1 ≤ … ≤ i_m.",
    instead="repaired.lemma4.indices",
    place="Proof of Lemma 4",
    formula="f(s, m) == Max(s[i[1]] + ... + s[i[m]], i[1] <= ... <= i[m])",
    domain=ONE_POINT,
    note="With ≤ between the indices, one score can count twice.",
)
def repeated_indices(s: Scores) -> Obligations:
    for m in range(1, len(s) + 1):
        printed = maximum(sum(scores) for scores in combinations_with_replacement(s, m))
        yield equal(printed, best_sum(s, m), f"the printed maximum for m = · = f(s, {m})", at=(m,))


@claim(
    "repaired.lemma4.indices",
    "The sum of the m largest scores is the largest sum of scores at indices i_1 < … < i_m.",
    place="Proof of Lemma 4",
    formula="f(s, m) == Max(s[i[1]] + ... + s[i[m]], i[1] < ... < i[m])",
    domain=SCORES,
)
def distinct_indices(s: Scores) -> Obligations:
    for m in range(1, len(s) + 1):
        largest = maximum(sum(scores) for scores in combinations(s, m))
        yield equal(largest, best_sum(s, m), f"the maximum = f(s, {m})")
