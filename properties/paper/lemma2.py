"""Lemma 2: concavity in q."""

from ..claim import claim, combined
from ..domains.instances import Instances
from ..language.arithmetic import Scores
from ..language.multimodularity import GridFunction, anti_multimodular
from ..language.obligations import Obligations
from ..language.period import Period
from ..language.structure import concave


@claim(
    "lemma2.i",
    "The value is discrete concave in the number of vacancies filled.",
    place="Lemma 2(i)",
    formula="V[t](q - 1, s) + V[t](q + 1, s) <= 2 * V[t](q, s)",
)
def value_is_concave(p: Period, s: Scores) -> Obligations:
    yield from concave([p.V(q, s) for q in range(p.d + 1)], "V(·, s)")


@claim(
    "lemma2.ii",
    "The objective J is anti-multimodular in (q, m).",
    place="Lemma 2(ii)",
    formula="antimultimodular[q, m](J[t](q, m, s))",
)
def objective_is_anti_multimodular(p: Period, s: Scores) -> Obligations:
    table: GridFunction = {(q, m): p.J(q, m, s) for q in range(p.d + 1) for (m,) in p.actions(q, s)}
    yield from anti_multimodular(table, "J(·, s)")


markov = combined(
    "lemma2.markov",
    "Lemma 2 also holds when the scores depend on those of the period before.",
    [value_is_concave, objective_is_anti_multimodular],
    place="§4",
    domain=Instances(scores="changing-markov"),
)
