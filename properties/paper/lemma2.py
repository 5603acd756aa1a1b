"""Lemma 2: concavity in q."""

from ..claim import claim, combined
from ..domains.instances import Instances
from ..language.arithmetic import Scores, all_of
from ..language.indices import for_every
from ..language.multimodularity import square_at, supermodular_on
from ..language.obligations import Obligations
from ..language.period import Period
from ..language.structure import concave_at

_SQUARES = (
    (range(1), range(1, 2)),
    (range(1), range(2, 3)),
    (range(1, 2), range(2, 3)),
    (range(1), range(1, 3)),
)
"""The three smallest squares in (q, m), and concavity in q for an empty batch."""


@claim(
    "lemma2.i",
    "The value is discrete concave in the number of vacancies filled.",
    place="Lemma 2(i)",
    formula="V[t](q - 1, s) + V[t](q + 1, s) <= 2 * V[t](q, s)",
)
@for_every("0 < q < d")
def value_is_concave(p: Period, s: Scores, q: int) -> Obligations:
    yield concave_at(lambda x: p.V(x, s), q, "V(·, s)")


@claim(
    "lemma2.ii",
    "The objective J is anti-multimodular in (q, m).",
    place="Lemma 2(ii)",
    formula="antimultimodular[q, m](J[t](q, m, s))",
)
@for_every("0 <= q <= d, m in actions(q), 0 <= square <= 3")
def objective_is_anti_multimodular(
    p: Period, s: Scores, q: int, m: int, square: int
) -> Obligations:
    corners = square_at((q, m), *_SQUARES[square])
    if all_of(p.is_action(x, y, s) for x, y in corners):
        yield supermodular_on(corners, lambda x: p.J(x[0], x[1], s), "J(·, s)")


markov = combined(
    "lemma2.markov",
    "Lemma 2 also holds when the scores depend on those of the period before.",
    [value_is_concave, objective_is_anti_multimodular],
    place="§4",
    domain=Instances(scores="changing-markov"),
)
