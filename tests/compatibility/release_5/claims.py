"""Claims that the fifth release proved, for every size and at bounded ones, or refuted."""

from batch_secretary import Instances, Policy, at_most, choose, claim, for_every

eager = Policy("eager", lambda p, s, q: choose(s[0] >= 1, 1, 0))


@claim("old.helps", "A batch in hand never hurts.")
@for_every("0 <= q <= d")
def helps(p, s, q):
    yield at_most(p.EV(q, s), p.V(q, s))


@claim("old.loop", "The same, in a loop that needs a known d.")
def loop(p, s):
    for q in range(p.d + 1):
        yield at_most(p.EV(q, s), p.V(q, s))


@claim(
    "old.eager",
    "Taking the first score of 1 or more is optimal.",
    domain=Instances(rival=eager, candidates=1, positive_scores=True),
    expected="refuted",
)
@for_every("0 <= q < d")
def is_optimal(p, s, q):
    yield at_most(p.V(q, s), p.rival.V(q, s))


@claim(
    "old.prophet",
    "Hindsight is worth nothing.",
    domain=Instances(rival="prophet", candidates=1, vacancies=1, positive_scores=True),
    expected="refuted",
)
def prophet(p, s):
    yield at_most(p.rival.V(0, s), p.V(0, s))
