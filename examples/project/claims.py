"""Our conjectures about the model of Li and Yu (2021)."""

from batch_secretary import at_most, claim, for_every


@claim("mine.batch-helps", "Seeing a batch is never worse than skipping the period.")
@for_every("0 <= q <= d")
def batch_helps(p, s, q):
    yield at_most(p.EV(q, s), p.V(q, s))


@claim("mine.fewer-offers", "With one more vacancy filled, no more offers are made.")
@for_every("0 <= q < d")
def fewer_offers(p, s, q):
    yield at_most(p.m(q + 1, s), p.m(q, s))


@claim("mine.room-helps", "An open vacancy never lowers the value.", expected="refuted")
@for_every("0 <= q < d")
def room_helps(p, s, q):
    yield at_most(p.V(q + 1, s), p.V(q, s))
