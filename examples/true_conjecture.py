from batch_secretary import at_most, claim


@claim("mine.batch-helps", "Seeing a batch is never worse than skipping the period.")
def batch_helps(p, s):
    for q in range(p.d + 1):
        yield at_most(p.EV(q, s), p.V(q, s), f"EV({q}) ≤ V({q}, s)")
