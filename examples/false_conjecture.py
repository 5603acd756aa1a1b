from batch_secretary import at_most, claim, for_every


@claim("mine.room-helps", "An open vacancy never lowers the value.")
@for_every("0 <= q < d")
def room_helps(p, s, q):
    yield at_most(p.V(q + 1, s), p.V(q, s), f"V({q + 1}, s) ≤ V({q}, s)")
