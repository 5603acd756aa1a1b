"""Claims that the third release proved with no hint, and one that it refuted."""

from batch_secretary import Instances, at_most, claim, for_every


@claim("old.batch-helps", "Seeing a batch is never worse than skipping the period.")
@for_every("0 <= q <= d")
def batch_helps(p, s, q):
    yield at_most(p.EV(q, s), p.V(q, s))


@claim("old.concave", "Each hire costs more than the one before.")
@for_every("0 < q < d")
def concave(p, s, q):
    yield at_most(p.V(q - 1, s) + p.V(q + 1, s), 2 * p.V(q, s))


@claim("old.classes", "A batch helps in any state.", domain=Instances(classes="several"))
@for_every("q in states")
def classes(p, s, q):
    yield at_most(p.EV(q, s), p.V(q, s))


@claim("old.false", "A hire never helps.", expected="refuted")
@for_every("0 <= q < d")
def false(p, s, q):
    yield at_most(p.V(q + 1, s), p.V(q, s))
