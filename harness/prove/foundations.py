"""Facts at any distance, and about batches of any size, each proved by an induction in z3.

Each function gives the goals of a base and a step. The step supposes the fact one unit nearer,
or for a batch with one score fewer. An empty batch has only B(0) = 0, so its base is the step's
case m = 0.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

from ...properties.language.arithmetic import Condition, Number, all_of, implies
from . import facts
from .functions import UnknownFunction
from .theory import Theory

CONCAVE_APART, CONCAVE_CHORD, STEEPER_APART = "apart.concave", "apart.chord", "apart.steeper"
BEST_CONCAVE, BEST_RISING = "best.concave", "best.rising"
BEST_CONVEX, BEST_OF_BOTH = "best.convex", "best.of-both"


class Unknowns:
    """Any three functions, any three integers, any two scores, and any size."""

    def __init__(self, theory: Theory) -> None:
        self.f, self.g, self.h = (UnknownFunction(theory, name).of_count for name in "fgh")
        self.a, self.b, self.c = (theory.unknown(name, whole=True) for name in "abc")
        self.x, self.y, self.n = theory.unknown("x"), theory.unknown("y"), theory.count("n", 0)
        self.are_sums = all_of(map(facts.starts_at_zero, (self.f, self.g, self.h)))


def _concave_apart(u: Unknowns) -> Iterator[Condition]:
    fact = partial(facts.concave_apart, u.f, u.n)
    yield fact(u.a, u.a)
    yield implies(all_of([fact(u.a, u.b), fact(u.b, u.b + 1)]), fact(u.a, u.b + 1))


def _concave_chord(u: Unknowns) -> Iterator[Condition]:
    def fact(moved: Number) -> Condition:
        return facts.concave_chord(u.f, u.n, u.a, u.b, u.a + moved, u.b - moved)

    # The fact is symmetric in its two ends, and in its two inner points.
    yield fact(0)
    nearer = [fact(u.c), facts.concave_apart(u.f, u.n, u.a + u.c, u.b - u.c - 1)]
    yield implies(all_of([*nearer, u.c >= 0, u.a + u.c < u.b - u.c]), fact(u.c + 1))


def _steeper_apart(u: Unknowns) -> Iterator[Condition]:
    def fact(a: Number, b: Number) -> Condition:
        return facts.steeper(lambda q: u.f(q[0]), lambda q: u.g(q[0]), (u.n,), (a,), (b,))

    yield fact(u.a, u.a)
    yield implies(all_of([fact(u.a, u.b), fact(u.b, u.b + 1)]), fact(u.a, u.b + 1))


def _best_concave(u: Unknowns) -> Iterator[Condition]:
    before = [facts.concave_apart(u.f, u.n, a, a + 1) for a in (u.a - 1, u.a)]
    longer = facts.with_inserted(u.f, u.n, u.x)
    yield implies(all_of([u.are_sums, *before]), facts.concave_apart(longer, u.n + 1, u.a, u.a + 1))


def _best_rising(u: Unknowns) -> Iterator[Condition]:
    before = [facts.rising(u.f, u.n, u.a - i, u.b - j) for i, j in product((0, 1), repeat=2)]
    longer = facts.with_inserted(u.f, u.n, u.x)
    yield implies(all_of([u.are_sums, u.x > 0, *before]), facts.rising(longer, u.n + 1, u.a, u.b))


def _best_convex(u: Unknowns) -> Iterator[Condition]:
    before = [facts.convex_in_scores(u.h, u.f, u.g, u.n, m) for m in (u.a - 1, u.a)]
    added = (u.h, (u.x + u.y) / 2), (u.f, u.x), (u.g, u.y)
    middle, one, other = (facts.with_inserted(B, u.n, score) for B, score in added)
    yield implies(
        all_of([u.are_sums, *before]), facts.convex_in_scores(middle, one, other, u.n + 1, u.a)
    )


def _best_of_both(u: Unknowns) -> Iterator[Condition]:
    yield implies(u.are_sums, facts.best_of_both(u.f, u.f, u.g, (u.c, 0), u.a, u.b))
    before = [facts.best_of_both(u.h, u.f, u.g, (u.c, u.n), u.a, b) for b in (u.b - 1, u.b)]
    both, other = facts.with_inserted(u.h, u.c + u.n, u.x), facts.with_inserted(u.g, u.n, u.x)
    yield implies(
        all_of([u.are_sums, *before]),
        facts.best_of_both(both, u.f, other, (u.c, u.n + 1), u.a, u.b),
    )


FOUNDATIONS: dict[str, tuple[Callable[[Unknowns], Iterator[Condition]], tuple[str, ...]]] = {
    CONCAVE_APART: (_concave_apart, ()),
    CONCAVE_CHORD: (_concave_chord, (CONCAVE_APART,)),
    STEEPER_APART: (_steeper_apart, ()),
    BEST_CONCAVE: (_best_concave, (CONCAVE_APART,)),
    BEST_RISING: (_best_rising, ()),
    BEST_CONVEX: (_best_convex, ()),
    BEST_OF_BOTH: (_best_of_both, ()),
}
"""Each with the others that it needs."""
