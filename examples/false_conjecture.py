from batch_secretary import at_most, claim


@claim("mine.room-helps", "An open vacancy never lowers the value.")
def room_helps(p, s):
    for q in range(p.d):
        yield at_most(p.V(q + 1, s), p.V(q, s), f"V({q + 1}, s) ≤ V({q}, s)")
