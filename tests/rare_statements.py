"""False statements whose counterexamples are rare. The screening was tuned on these."""

from dataclasses import replace
from fractions import Fraction
from math import comb

from batch_secretary import (
    Instances,
    Model,
    Parameter,
    any_of,
    at_most,
    choose,
    claim,
    equal,
    maximum,
)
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


NEARLY_ALL_TAKEN = Model(
    "nearly-all-taken",
    objective=lambda d, q, m, best, EV: with_a_yield(d, q, m, best, EV, Fraction(9, 10)),
)
ONE = {"positive_scores": True, "candidates": 1, "vacancies": 1}
ONE_LAW = Instances(rival="prophet", scores="identical", **ONE)


def prophet_and_optimum(p):
    return p.mean(lambda s: p.rival.V(0, s)), p.mean(lambda s: p.V(0, s))


@claim("far.ten", "With ten periods, hindsight is worth nothing.", domain=ONE_LAW)
def ten_periods(p):
    if p.periods_after == 9:
        yield at_most(*prophet_and_optimum(p))


@claim(
    "far.fifteen", "Nor is it with more.", domain=Instances(rival="prophet", positive_scores=True)
)
def fifteen_periods(p, s):
    if p.periods_after >= 14:
        yield at_most(p.rival.V(0, s), p.V(0, s))


@claim("far.ratio", "Hindsight adds 28% at most. It can add 30% at T = 10.", domain=ONE_LAW)
def tight_ratio(p):
    hindsight, optimum = prophet_and_optimum(p)
    yield at_most(100 * hindsight, 128 * optimum)


@claim("far.tiny", "It adds 90% at most, in tiny units.", domain=Instances(rival="prophet", **ONE))
def tiny_units(p):
    hindsight, optimum = prophet_and_optimum(p)
    yield at_most(hindsight / 10**15, 19 * optimum / 10**16)


@claim("far.hired", "With 25 periods to come, everyone is hired.", domain=Instances(**ONE))
def far_horizon(p, s):
    yield equal(p.m(0, s), 1, when=any_of([p.is_last, p.periods_after == 25]))


@claim(
    "far.die", "Two draws tie with chance 1/5 or more.", domain=Instances(scores="identical", **ONE)
)
def fair_die(p):
    yield at_most(1 / 5, p.mean(lambda a: p.mean(lambda b: choose(a[0] == b[0], 1, 0))))


# These need a long horizon, many outcomes, a tight bound, or large batches with two levels.
FAR = [ten_periods, fifteen_periods, tight_ratio, tiny_units, far_horizon, fair_die]
FAR = [*(replace(x, file=__file__) for x in FAR), *under(NEARLY_ALL_TAKEN, "theorem2.eq3")]
