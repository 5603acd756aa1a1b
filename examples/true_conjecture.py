from batch_secretary import at_most, claim, for_every


@claim("mine.batch-helps", "Seeing a batch is never worse than skipping the period.")
@for_every("0 <= q <= d")
def batch_helps(p, s, q):
    yield at_most(p.EV(q, s), p.V(q, s), f"EV({q}) ≤ V({q}, s)")
