"""Claims that the fourth release proved, one of them for every k, and one that it refuted."""

from batch_secretary import Instances, at_most, claim, for_every, one_more


@claim("old.fewer", "A hire brings no more offers.", domain=Instances(classes="several"))
@for_every("q in states, 0 <= i < k")
def fewer(p, s, q, i):
    if q[i] < p.vacancies[i]:
        yield at_most(p.m(one_more(q, i), s), p.m(q, s))


def half(x):
    return x / 2


@claim("old.half", "A batch is worth the mean of taking and skipping it.", effort=2)
@for_every("0 <= q <= d")
def mean(p, s, q):
    yield at_most(half(p.EV(q, s) + p.V(q, s)), p.V(q, s))


@claim("old.false", "A hire never helps.", expected="refuted")
@for_every("0 <= q < d")
def false(p, s, q):
    yield at_most(p.V(q + 1, s), p.V(q, s))
