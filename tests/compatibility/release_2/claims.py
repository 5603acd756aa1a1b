"""Claims in the forms that the second release added."""

from fractions import Fraction

from batch_secretary import (
    Instances,
    at_most,
    best_sum,
    claim,
    equal,
    for_every,
    maximum,
    size,
    with_score,
)

POSITIVE = Instances(positive_scores=True)


@claim("old.ranges", "The value is that of the best action.")
@for_every("q in states, m in actions(q)")
def ranges(p, s, q, m):
    yield at_most(best_sum(s, m) + p.EV(q + m, s), p.V(q, s))


@claim("old.raised", "A higher score never hurts.")
@for_every("0 <= q <= d, 0 <= i < n")
def raised(p, s, r, q, i):
    yield at_most(p.V(q, s), p.V(q, with_score(s, i, maximum(s[i], r[i]))))


@claim("old.induction", "A vacancy that can be filled helps.", by_induction=True, domain=POSITIVE)
@for_every("0 <= q < d")
def induction(p, s, q):
    yield at_most(p.V(q + 1, s), p.V(q, s), when=p.d - q <= size(s) * (p.periods_after + 1))


@claim("old.lemma", "Its threshold is not negative.", rests_on=["old.induction"], domain=POSITIVE)
@for_every("0 <= q < d")
def lemma(p, s, q):
    yield at_most(0, p.threshold(q, 1, s), when=p.d - q <= size(s) * p.periods_after)


@claim("old.rival", "A vacancy and a hire cancel.", domain=Instances(rival="extra-vacancy"))
@for_every("0 <= q <= d")
def rival(p, s, q):
    yield equal(p.V(q, s), p.rival.V(q + 1, s))


@claim("old.average", "EV is the mean of the next V.")
def average(p):
    if not p.is_last:
        yield p.next.on_average(lambda s: equal(p.EV(0, s), p.next.V(0, s)))


@claim("old.loop", "A batch never hurts.")
def loop(p, s):
    for q in range(p.d + 1):
        yield at_most(p.EV(q, s), p.V(q, s))


@claim("old.false", "At most half of a batch is hired.", expected="refuted")
def false(p, s):
    yield at_most(p.m(0, s), Fraction(1, 2) * size(s))
