"""Claims whose truth is known. An id starts with its truth; `every` is true at every size."""

from fractions import Fraction

import numpy as np

from batch_secretary import (
    Instances,
    all_of,
    any_of,
    at_most,
    best_sum,
    choose,
    claim,
    concave,
    equal,
    for_every,
    less_than,
    maximum,
    minimum,
    negation,
    size,
    sort,
    with_score,
)

POSITIVE = Instances(positive_scores=True)
ONE_LAW = Instances(scores="identical")
ONE_POSITIVE_LAW = Instances(scores="identical", positive_scores=True)
ANY_OPTIMUM = Instances(ties="any")
MARKOV = Instances(scores="markov")


@claim("false.prophet", "", domain=Instances(vacancies=1, positive_scores=True))
def prophet(p):
    def against(s):
        return p.next.on_average(lambda r: at_most(2 * maximum(*s, *r), 3 * p.V(0, s)))

    if not p.is_last:
        yield p.on_average(against)


@claim("false.two-draws-agree", "")
def two_draws(p):
    yield p.on_average(lambda s: p.on_average(lambda r: equal(abs(s[0] - r[0]), 0)))


@claim("false.two-periods-agree", "")
def two_periods(p):
    if not p.is_last:
        now, then = (x.on_average(lambda s: at_most(s[0], 0)).lhs for x in (p, p.next))
        yield equal(now, then)


@claim("false.two-laws-agree", "", domain=Instances(rival="convex"))
def two_laws(p):
    mine, its = (x.on_average(lambda s: at_most(abs(s[0]), 0)).lhs for x in (p, p.rival))
    yield equal(mine, its)


@claim("false.jensen-is-tight", "")
def jensen(p):
    average = p.on_average(lambda s: equal(s[0], maximum(s[0], 0)))
    yield equal(maximum(average.lhs, 0), average.rhs)


@claim("false.no-spread", "")
def no_spread(p):
    mean = p.on_average(lambda s: at_most(s[0], 0)).lhs
    yield p.on_average(lambda s: at_most(abs(s[0] - mean), 0))


@claim("false.leaked-batch", "")
def leaked(p):
    seen = []
    average = p.on_average(lambda s: seen.append(s) or at_most(s[0], 0))
    yield equal(average.lhs, seen[-1][0])


@claim("false.ties-over-time", "", domain=Instances(scores="identical", ties="any"))
def ties_over_time(p, s):
    if not p.is_last:
        yield at_most(p.m(0, s), p.next.m(0, s))


@claim("false.ties-over-batches", "", domain=ANY_OPTIMUM)
def ties_over_batches(p, s, r):
    yield at_most(p.m(0, with_score(s, 0, r[0])) - 1, p.m(0, s), when=s[0] < r[0])


@claim("false.ties-over-rivals", "", domain=Instances(ties="any", rival="extra-vacancy"))
def ties_over_rivals(p, s):
    yield at_most(p.m(0, s), p.rival.m(0, s))


@claim("false.ties-are-extreme", "", domain=Instances(ties="any", candidates=2, vacancies=2))
def ties_are_extreme(p, s):
    yield equal(
        p.m(0, s) != 1,
        True,
        when=equal(p.J(0, 0, s), p.J(0, 2, s)) & equal(p.J(0, 0, s), p.V(0, s)),
    )


@claim("false.counts-are-conditions", "")
def counts(p, s):
    if p.d >= 2:
        yield equal(p.m(0, s), p.m(1, s), when=all_of([p.m(0, s), p.m(1, s)]))


@claim("false.after-a-batch-off-the-chain", "", domain=MARKOV)
def off_the_chain(p, s):
    yield at_most(p.V(0, s), p.V(0, tuple(x + Fraction(1, 7) for x in s)))
    yield at_most(p.V(0, s), p.EV(0, s))


@claim("false.obligation-as-premise", "")
def obligation_as_premise(p, s):
    yield equal(p.m(0, s), 0, when=negation(less_than(maximum(s), -p.costs[0])))


@claim("false.six-offers-by-loop", "")
def six_offers(p, s):
    for q in range(p.d + 1):
        yield at_most(p.m(q, s), 6)


@claim("false.forty-offers", "")
def forty_offers(p, s):
    yield at_most(p.m(0, s), 40)


@claim("false.rare-star", "", domain=ONE_POSITIVE_LAW)
def rare_star(p):
    if p.d:
        yield p.on_average(lambda s: at_most(p.thresholds(p.d - 1, s)[0], 2 * maximum(s)))


@claim("false.settles-in-eight", "", domain=ONE_POSITIVE_LAW)
def settles(p, s):
    if p.periods_after >= 8:
        yield equal(p.EV(0, s), p.next.EV(0, s))


_BEFORE = {}


@claim("false.carried-over", "")
@for_every("0 <= q <= d")
def carried_over(p, s, q):
    if q == 0:
        _BEFORE.clear()
    yield equal(_BEFORE.setdefault("V", p.V(q, s)), p.V(q, s))


@claim("false.own-hypothesis", "", by_induction=True)
@for_every("0 <= q < d")
def own_hypothesis(p, s, q):
    yield at_most(p.V(q + 1, s), p.V(q, s))


@claim("false.on-a-false-lemma", "", rests_on="false.own-hypothesis")
@for_every("0 <= q < d")
def on_a_false_lemma(p, s, q):
    yield at_most(p.EV(q + 1, s), p.EV(q, s))


@claim("true.half", "")
def half(p, s):
    yield at_most(p.m(0, s) / 2, Fraction(len(s), 2))
    yield at_most(choose(s[0] > 0, 1, 0) / 2, maximum(s[0], 1) / 2)


@claim("true.numpy", "")
def with_numpy(p, s):
    large = Fraction(np.int64(2**62), np.int64(3))
    yield at_most(p.EV(np.int64(0), s), p.V(0, (large, large, large)))
    yield at_most(np.int64(0), p.m(0, s), when=np.True_)


@claim("true.floor", "")
def floor(p, s):
    for q in range(p.d + 1):
        yield from (at_most(-p.costs[0], bar) for bar in p.thresholds(q, s))


@claim("true.fewer-candidates", "", domain=Instances(batch_size="random"))
def fewer_candidates(p, s):
    yield at_most(p.V(0, s[1:]), p.V(0, s))


@claim("true.one-more-candidate", "")
def one_more_candidate(p, s):
    yield at_most(p.V(0, s), p.V(0, (*s, 0)))


@claim("true.means-are-ordered", "")
def means_are_ordered(p):
    low, high = (p.on_average(lambda s, f=f: at_most(f(s), 0)).lhs for f in (minimum, maximum))
    yield at_most(low, high)


@claim("true.predicate-as-premise", "")
def predicate_as_premise(p, s):
    yield at_most(1, 0, when=negation(concave([p.V(q, s) for q in range(p.d + 1)], "V")) | False)
    yield at_most(0, 1)


@claim("true.next-mean-by-loop", "", domain=Instances(batch_size="random"))
def next_mean_by_loop(p):
    for q in range(p.d + 1) if not p.is_last else ():
        yield p.next.on_average(lambda s, q=q: equal(p.next.V(q, s), p.EV(q, s)))


@claim("every.next-mean", "")
def next_mean(p):
    if not p.is_last:
        yield p.next.on_average(lambda s: equal(p.EV(0, s), p.next.V(0, s)))


@claim("every.gains-shrink", "", domain=ONE_LAW)
def gains_shrink(p, s):
    if p.periods_after >= 2:
        a, b, c = (x.EV(0, s) for x in (p, p.next, p.next.next))
        yield at_most(a - b, b - c)


@claim("every.time-helps", "")
@for_every("0 <= q <= d")
def time_helps(p, s, q):
    if not p.is_last:
        yield at_most(p.next.V(q, s), p.V(q, s))


@claim("every.worst-case", "")
@for_every("0 <= q <= d")
def worst_case(p, s, q):
    yield at_most(-p.costs[0] * (p.d - q), p.V(q, s))


@claim("every.last-period", "", domain=POSITIVE)
def last_period(p, s):
    if p.is_last:
        yield equal(p.m(0, s), minimum(size(s), p.d))


@claim("every.offers-fit", "", domain=ANY_OPTIMUM)
@for_every("0 <= q <= d")
def offers_fit(p, s, q):
    yield at_most(p.m(q, s), minimum(size(s), p.d - q))
    yield equal(p.V(q, s), best_sum(s, p.m(q, s)) + p.EV(q + p.m(q, s), s))


@claim("every.bad-batch", "")
def bad_batch(p, s):
    yield equal(p.m(0, s), 0, when=any_of([sort(s)[0] < -p.costs[0], p.d == 0]))


@claim("every.no-loss-at-no-cost", "", by_induction=True, domain=POSITIVE)
@for_every("0 <= q < d")
def no_loss(p, s, q):
    yield at_most(p.V(q + 1, s), p.V(q, s), when=p.d - q <= size(s) * (p.periods_after + 1))


@claim("every.on-a-lemma", "", rests_on=["every.no-loss-at-no-cost", "lemma2.i"], domain=POSITIVE)
@for_every("0 <= q < d")
def on_a_lemma(p, s, q):
    yield at_most(0, p.threshold(q, 1, s), when=p.d - q <= size(s) * p.periods_after)
