"""Claims outside the catalogue whose proofs should be short sums."""

from batch_secretary import (
    Instances,
    at_most,
    choose,
    claim,
    equal,
    for_every,
    maximum,
    sort,
    with_score,
)


@claim("short.any-more", "More hires lead to fewer offers, but to no fewer hires in all")
@for_every("0 <= q <= d, q <= more <= d")
def any_more(p, s, q, more):
    yield at_most(p.m(more, s), p.m(q, s))
    yield at_most(q + p.m(q, s), more + p.m(more, s))


@claim("short.concave", "Lemma 2(i), under other names.")
@for_every("0 < x < d")
def concave(p, s, x):
    yield at_most(p.V(x + 1, s) - p.V(x, s), p.V(x, s) - p.V(x - 1, s))


@claim("short.lowered", "A lower score leads to no more offers.")
@for_every("0 <= q <= d, 0 <= i < n")
def lowered(p, s, q, i):
    yield at_most(p.m(q, with_score(s, i, s[i] - 2)), p.m(q, s))


@claim("short.maximum", "V is at least what no offer and one offer earn.")
@for_every("0 <= q < d")
def larger(p, s, q):
    yield at_most(maximum(p.EV(q, s), sort(s)[0] + p.EV(q + 1, s)), p.V(q, s))


@claim("short.choose", "A best score that reaches its threshold gets an offer.")
@for_every("0 <= q < d")
def chosen(p, s, q):
    yield at_most(choose(sort(s)[0] >= p.threshold(q, 1, s), 1, 0), p.m(q, s))


@claim("short.equation", "One candidate is hired or not.", domain=Instances(candidates=1))
@for_every("0 <= q < d")
def equation(p, s, q):
    yield equal(p.V(q, s), maximum(p.EV(q, s), s[0] + p.EV(q + 1, s)))


@claim("short.range", "Offers fit the vacancies.")
@for_every("0 <= q <= d")
def fits(p, s, q):
    yield at_most(q + p.m(q, s), p.d)


@claim("short.rests-on", "Two hires remove at most two offers.", rests_on="lemma1.ii")
@for_every("0 <= q <= d - 2")
def twice(p, s, q):
    yield at_most(p.m(q, s), p.m(q + 2, s) + 2)


@claim("short.time", "The value is concave in time.", domain=Instances(scores="identical"))
@for_every("0 <= q <= d")
def in_time(p, s, q):
    if p.periods_after >= 2:
        yield at_most(p.EV(q, s) + p.next.next.EV(q, s), 2 * p.next.EV(q, s))


@claim(
    "open.future", "The first period to come adds the most.", domain=Instances(scores="identical")
)
@for_every("0 <= q <= d")
def future(p, s, q):
    """True, since the value is concave in time, but it takes an induction of its own."""
    if not p.is_last:
        gain = p.EV(q, s) - p.next.EV(q, s)
        yield at_most(gain, p.EV(q, s) - p.terminal(q) - (p.periods_after - 1) * gain)


@claim("open.branch", "It branches on a score.")
@for_every("0 <= q <= d")
def branch(p, s, q):
    if s[0] > 0:
        yield at_most(p.EV(q, s), p.V(q, s))


@claim("open.loop", "It loops over the states.")
def loop(p, s):
    for q in range(p.d + 1):
        yield at_most(p.EV(q, s), p.V(q, s))


@claim("open.squares", "True, but beyond linear arithmetic.")
def squares(p, s, r):
    yield at_most(2 * s[0] * r[0], s[0] ** 2 + r[0] ** 2)


@claim("short.equal-values", "Two values that are assumed equal are within 1.")
@for_every("0 <= q < d")
def equal_values(p, s, q):
    yield at_most(p.EV(q, s), p.EV(q + 1, s) + 1, when=p.EV(q, s) == p.EV(q + 1, s))


@claim("short.equal-states", "A state has one value.")
@for_every("0 <= q <= d, 0 <= y <= d")
def equal_states(p, s, q, y):
    yield at_most(p.EV(q, s), p.EV(y, s), when=q == y)
