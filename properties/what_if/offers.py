"""Offers that are limited, or that can be turned down."""

from collections.abc import Callable
from fractions import Fraction
from math import comb

from ...model.parameters import Parameter
from ...model.rules import Model, Value

offer_cap = Model(
    "offer-cap",
    "A period may have at most cap offers.",
    parameters=[Parameter("1 <= cap", default=2, whole=True)],
    classes="several",
    allowed=lambda d, q, m, cap: sum(m) <= cap,
    breaks=[
        "model.fills-all",
        "intro.batching",
        "lemma1.i.policy",
        "lemma1.markov",
        "beyond.random-batch",
        "beyond.threshold-recursion",
    ],
    lesson=(
        "A cap keeps concavity and Theorems 1 and 2; what fails are the statements that need "
        "every good candidate to get an offer."
    ),
)


def _half_are_taken(d: int, q: int, m: int, best: Value, EV: Callable[[int], Value]) -> Value:
    return best / 2 + sum(Fraction(comb(m, taken), 2**m) * EV(q + taken) for taken in range(m + 1))


declined_offers = Model(
    "declined-offers",
    "Each offer is taken with chance 1/2.",
    objective=_half_are_taken,
    breaks=[
        "intro.batching",
        "lemma1.i.policy",
        "lemma1.i.thresholds",
        "lemma1.ii",
        "lemma1.markov",
        "remark.more-vacancies",
        "remark.lower-thresholds",
        "lemma2.i",
        "lemma2.ii",
        "lemma2.markov",
        "theorem1.i.submodular",
        "theorem1.iii",
        "theorem1.iv",
        "theorem1.v.submodular-order",
        "theorem2",
        "theorem2.eq3",
        "beyond.theorem2.independent",
        "beyond.theorem2.markov",
        "beyond.random-batch",
        "beyond.threshold-recursion",
        "beyond.higher-cost",
        "beyond.better-thresholds",
        "beyond.extra-candidate",
        "beyond.concave-in-time",
        "beyond.break-even",
    ],
    lesson=(
        "One more hire can remove two offers, and concavity fails. Offers can fall as the end "
        "nears or as the cost rises, and better scores can lower a threshold; convexity in the "
        "scores survives."
    ),
)
