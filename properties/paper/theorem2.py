"""Theorem 2: offers rise as the end nears."""

from ..claim import claim
from ..domains.instances import Instances
from ..language.arithmetic import Scores
from ..language.counts import AnyState
from ..language.indices import for_every
from ..language.obligations import Obligations, at_most
from ..language.period import Period


@claim(
    "theorem2",
    "In the same state, with the same scores, a later period makes no fewer offers.",
    place="Theorem 2",
    formula="mbar[t](q, s) <= mbar[t + 1](q, s)",
    domain=Instances(scores="identical"),
)
@for_every("q in states")
def offers_rise(p: Period, s: Scores, q: AnyState) -> Obligations:
    if not p.is_last:
        yield at_most(p.m(q, s), p.next.m(q, s), f"m̄_t({q}, s) ≤ m̄_{{t+1}}({q}, s)")


@claim(
    "theorem2.eq3",
    "A hire costs more of the expected value in an earlier period.",
    place="Theorem 2, inequality (3)",
    formula="EV[t](q) - EV[t](q - 1) <= EV[t + 1](q) - EV[t + 1](q - 1)",
    domain=Instances(scores="identical"),
)
@for_every("1 <= q <= d")
def inequality_3(p: Period, q: int) -> Obligations:
    label = f"EV_t({q}) − EV_t({q - 1}) ≤ EV_{{t+1}}({q}) − EV_{{t+1}}({q - 1})"
    yield p.on_average(
        lambda s: at_most(p.V(q, s) - p.V(q - 1, s), p.EV(q, s) - p.EV(q - 1, s), label)
    )


changing_transitions = offers_rise.without(
    "stationarity",
    "Theorem 2, for Markov scores whose transitions change with the period.",
    domain=Instances(scores="changing-markov"),
    allows="Markov transitions that change",
)

independent = offers_rise.extended(
    "beyond.theorem2.independent",
    "Theorem 2 needs independence only: the law may differ from period to period.",
    domain=Instances(scores="independent"),
)

markov = offers_rise.extended(
    "beyond.theorem2.markov",
    "Theorem 2 also holds for Markov scores with one transition matrix.",
    domain=Instances(scores="markov"),
)

classes = offers_rise.extended(
    "beyond.theorem2.classes",
    "Theorem 2 also holds for the total number of offers with several classes.",
    domain=Instances(classes="several"),
)
