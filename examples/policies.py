"""Three rules of thumb and the prophet, each beside the optimum.

secretary verify policies --claims examples/policies.py
secretary worst policies.printed.half --claims examples/policies.py
"""

from batch_secretary import (
    Instances,
    Policy,
    at_most,
    choose,
    claim,
    equal,
    for_every,
    maximum,
    minimum,
    sort,
)


def offers_to(reaching, p, q):
    """Make an offer for each condition that holds, as far as there is room."""
    return minimum(sum(choose(reaches, 1, 0) for reaches in reaching), p.d - q)


def above_the_single_threshold(p, s, q):
    """The rule printed after Lemma 1 of Li and Yu (2021), over the ranks that have a vacancy."""
    ranks = list(zip(sort(s), p.thresholds(q, s), strict=False))
    bar = maximum(choose(score >= threshold, threshold, 0) for score, threshold in ranks)
    best, first = ranks[0]
    return choose(best < first, 0, offers_to((score > bar for score in s), p, q))


def above_the_first_threshold(p, s, q):
    """Price every vacancy at what the first one is worth."""
    return offers_to((score >= p.threshold(q, 1, s) for score in s), p, q)


def above_four(p, s, q):
    """Take any score of 4 or more, and whoever comes in the last period."""
    return offers_to((p.is_last or score >= 4 for score in s), p, q)


printed = Policy("printed", above_the_single_threshold)
bid_price = Policy("bid-price", above_the_first_threshold)
fixed = Policy("fixed", above_four)


def gain(p, period, q, s):
    """What a way of playing adds to hiring nobody."""
    return period.V(q, s) - p.terminal(q)


@for_every("0 <= q < d")
def is_no_better(p, s, q):
    yield at_most(p.rival.V(q, s), p.V(q, s), "the policy's V ≤ the optimal V")


@for_every("0 <= q < d")
def is_optimal(p, s, q):
    yield equal(p.rival.V(q, s), p.V(q, s), "the policy's V = the optimal V")


@for_every("0 <= q < d")
def earns_half(p, s, q):
    label = "the optimal gain ≤ twice the policy's"
    yield at_most(gain(p, p, q, s), 2 * gain(p, p.rival, q, s), label)


def about(policy, **assumptions):
    return Instances(rival=policy, positive_scores=True, **assumptions)


claim(
    "policies.printed.one-candidate",
    "With one candidate a period, the printed rule is optimal.",
    domain=about(printed, candidates=1),
)(is_optimal)
claim(
    "policies.printed.half",
    "The printed rule gains half of what the optimum does.",
    domain=about(printed),
    expected="refuted",
)(earns_half)
claim(
    "policies.bid-price.one-vacancy",
    "With one vacancy, the bid-price rule is optimal.",
    domain=about(bid_price, vacancies=1),
)(is_optimal)
claim(
    "policies.bid-price.half",
    "The bid-price rule gains half of what the optimum does.",
    domain=about(bid_price),
    expected="refuted",
)(earns_half)
claim(
    "policies.fixed.no-better",
    "A fixed threshold does not beat the optimum.",
    domain=about(fixed),
)(is_no_better)
claim(
    "policies.fixed.half",
    "A fixed threshold gains half of what the optimum does.",
    domain=about(fixed),
    expected="refuted",
)(earns_half)


def hindsight(name, periods, **assumptions):
    """Claim that the prophet earns no more than the optimum. `worst` says how false that is."""

    @claim(
        f"policies.prophet.{name}",
        f"Over {periods} periods, hindsight is worth nothing.",
        domain=about("prophet", periods_after=periods - 1, **assumptions),
        expected="refuted",
    )
    def is_worth_nothing(p):
        prophet, optimum = p.mean(lambda s: p.rival.V(0, s)), p.mean(lambda s: p.V(0, s))
        yield at_most(prophet, optimum, "the prophet's mean ≤ the optimal mean")

    return is_worth_nothing


hindsight("independent", 2, candidates=1, vacancies=1)
for horizon in (2, 3, 4, 5, 10):
    hindsight(f"identical-{horizon}", horizon, scores="identical", candidates=1, vacancies=1)
