"""False statements whose counterexamples are rare. The screening was tuned on these."""

from dataclasses import replace
from fractions import Fraction
from math import comb

from batch_secretary import Instances, Model, Parameter, at_most, claim, maximum
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.what_if import SHIPPED


def with_a_yield(d, q, m, best, EV, y):
    """Each offer is taken with chance y."""
    chances = [comb(m, taken) * y**taken * (1 - y) ** (m - taken) for taken in range(m + 1)]
    return y * best + sum(chance * EV(q + taken) for taken, chance in enumerate(chances))


ANY_YIELD = Model(
    "any-yield", parameters=[Parameter("0 < y <= 1", default="7/10")], objective=with_a_yield
)
MOSTLY_TAKEN = Model(
    "mostly-taken",
    objective=lambda d, q, m, best, EV: with_a_yield(d, q, m, best, EV, Fraction(4, 5)),
)
PAIRS = Model("pairs", objective=lambda d, q, m, best, EV: best - 3 * ((m + 1) // 2) + EV(q + m))
NEVER_ALONE = Model("never-alone", allowed=lambda d, q, m: m != 1)
HALF_CAP = Model("half-cap", allowed=lambda d, q, m: 2 * m <= d - q + 1)


@claim(
    "mine.yield",
    "A higher yield brings no more offers.",
    domain=Instances(rival="larger-y", candidates=2, vacancies=2),
)
def higher_yield(p, s):
    yield at_most(p.rival.m(0, s), p.m(0, s))


@claim(
    "mine.prophet",
    "Two periods earn 51% of what hindsight does. The best constant is 1/2.",
    domain=Instances(positive_scores=True, candidates=1, vacancies=1),
)
def prophet(p, s):
    if p.periods_after == 1:
        yield p.next.on_average(lambda r: at_most(maximum(s[0], r[0]) * 51 / 100, p.V(0, s)))


def under(model, *ids):
    return [replace(CATALOGUE[id], model=model) for id in ids]


RARE = [
    *under(
        SHIPPED["declined-offers"],
        "theorem1.v.submodular-order",
        "beyond.theorem2.independent",
        "beyond.higher-cost",
        "beyond.better-thresholds",
        "beyond.extra-candidate",
    ),
    *under(SHIPPED["setup-cost"], "theorem2", "beyond.concave-in-time"),
    replace(higher_yield, model=ANY_YIELD, file=__file__),
    *under(MOSTLY_TAKEN, "beyond.better-thresholds"),
    *under(PAIRS, "beyond.theorem2.markov", "beyond.concave-in-time"),
    *under(
        NEVER_ALONE,
        "theorem2",
        "beyond.theorem2.markov",
        "beyond.better-thresholds",
        "beyond.concave-in-time",
    ),
    *under(HALF_CAP, "theorem1.v.submodular-order", "beyond.better-thresholds"),
    replace(prophet, file=__file__),
]
# The counterexamples that the search finds to these have six or seven candidates and vacancies.
RARE_AND_WIDE = under(
    SHIPPED["declined-offers"], "theorem2", "theorem2.eq3", "beyond.theorem2.markov"
)
