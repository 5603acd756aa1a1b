"""Lemma 3: a maximum of four linear functions that is submodular."""

from ..claim import claim
from ..domains.numbers import NoSize, Numbers, Vector
from ..language.arithmetic import Number, Scores, maximum
from ..language.obligations import Obligations
from ..language.structure import submodular


def _domain(assumptions: str, constants: Vector) -> Numbers:
    return Numbers(
        assumptions, NoSize(), lambda: {"s": Vector(2), "r": Vector(2), "a_b": constants}
    )


@claim(
    "lemma3",
    "If a ≤ b, then f(s) = max{s_1 + b, s_2 + b, s_1 + s_2, a + b} is submodular.",
    place="Lemma 3",
    formula="submodular(max(s[1] + b, s[2] + b, s[1] + s[2], a + b))",
    domain=_domain("a ≤ b", Vector(2, "rising")),
)
def four_planes(s: Scores, r: Scores, a_b: Scores) -> Obligations:
    a, b = a_b

    def f(x: Scores) -> Number:
        return maximum(x[0] + b, x[1] + b, x[0] + x[1], a + b)

    yield from submodular(f, s, r, "f·")


any_constants = four_planes.without(
    "a-le-b",
    "f(s) = max{s_1 + b, s_2 + b, s_1 + s_2, a + b} is submodular for any a and b.",
    domain=_domain("any a and b", Vector(2)),
    allows="a > b",
)
