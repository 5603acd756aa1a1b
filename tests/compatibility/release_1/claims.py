"""Claims as the first release took them: Python loops, predicates and every kind of domain."""

from functools import partial

from batch_secretary import Instances, at_most, claim, concave, equal, increasing, sort


@claim("old.batch-helps", "Seeing a batch is never worse than skipping the period.")
def batch_helps(p, s):
    for q in range(p.d + 1):
        yield at_most(p.EV(q, s), p.V(q, s), f"EV({q}) ≤ V({q}, s)")


@claim("old.shape", "V is concave in q, and increasing in s.", effort=0.5)
def shape(p, s, r):
    yield from concave([p.V(q, s) for q in range(p.d + 1)], "V(·, s)")
    yield from increasing(partial(p.V, 0), s, r, "V(0, ·)")


@claim("old.classes", "Offers fit the vacancies.", domain=Instances(classes="several"))
def classes(p, s):
    for q in p.states:
        for filled, offers, most in zip(q, p.offers(q, s), p.vacancies, strict=True):
            yield at_most(filled + offers, most)


@claim("old.average", "So it is on average.", domain=Instances(scores="identical"))
def average(p):
    obligation = p.on_average(lambda s: at_most(p.EV(0, s), p.V(0, s)))
    if p.d:
        yield obligation


@claim("old.best-only", "Only the best score counts.", expected="refuted")
def best_only(p, s):
    yield equal(p.V(0, s), p.V(0, (sort(s)[0],) * len(s)))
