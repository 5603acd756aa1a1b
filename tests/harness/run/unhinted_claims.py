"""Conjectures with no `rests_on` and no `by_induction`."""

from fractions import Fraction

from batch_secretary import Instances, at_most, claim, equal, for_every, size, with_score

EVERY, OPEN = for_every("0 <= q <= d"), for_every("0 <= q < d")
COSTLIER = Instances(rival="higher-cost")


@claim("true.of-EV", "A threshold falls by no more than u rises.", domain=COSTLIER)
@OPEN
def of_the_future(p, s, q):
    rise = p.rival.costs[0] - p.costs[0]
    yield at_most(p.threshold(q, 1, s) - p.rival.threshold(q, 1, s), rise)


@claim("true.of-V", "The value falls by at most the rise, for each vacancy.", domain=COSTLIER)
@EVERY
def of_the_value(p, s, q):
    yield at_most(p.V(q, s) - p.rival.V(q, s), (p.rival.costs[0] - p.costs[0]) * (p.d - q))


@claim("true.spare", "A vacancy that cannot be filled is worth −u.")
@OPEN
def spare(p, s, q):
    yield equal(p.threshold(q, 1, s), -p.costs[0], when=p.d - q > size(s) * p.periods_after)


@claim("true.midpoint", "V is concave between distant states.")
@for_every("0 <= a <= d, 0 <= h <= d")
def midpoint(p, s, a, h):
    if a + 2 * h <= p.d:
        yield at_most(Fraction(1, 2) * (p.V(a, s) + p.V(a + 2 * h, s)), p.V(a + h, s))


@claim("true.subadditive", "Two firms that each see every batch earn more than one.")
@for_every("0 <= a <= d, 0 <= b <= d - a")
def subadditive(p, s, a, b):
    yield at_most(p.EV(p.d - a - b, s), p.EV(p.d - a, s) + p.EV(p.d - b, s))


@claim(
    "true.fixed", "A higher score removes no offer.", domain=Instances(candidates=8, vacancies=7)
)
@for_every("0 <= q <= d, 0 <= i < n")
def fixed(p, s, q, i):
    yield at_most(p.m(q, s), p.m(q, with_score(s, i, s[i] + 1)))


@claim("true.choosier", "More candidates, fewer offers.", domain=Instances(rival="extra-candidate"))
@EVERY
def choosier(p, s, q):
    yield at_most(p.rival.m(q, s), p.m(q, s))


@claim("false.patience", "Patience pays.", domain=Instances(rival="larger-beta"))
@EVERY
def patience(p, s, q):
    yield at_most(p.V(q, s), p.rival.V(q, s))


@claim(
    "false.no-use", "A further candidate is of no use.", domain=Instances(rival="extra-candidate")
)
@EVERY
def no_use(p, s, q):
    yield at_most(p.rival.EV(q, s), p.EV(q, s))


@claim("false.at-the-end", "It fails only where beta is 1.")
def at_the_end(p, s):
    if p.parameters["beta"] == 1:
        yield at_most(1, 0)


@claim("larger", "A higher waiting cost, no fewer offers.", domain=Instances(rival="larger-cost"))
@EVERY
def larger(p, s, q):
    yield at_most(p.m(q, s), p.rival.m(q, s))
