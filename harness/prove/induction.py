"""The lemmas that lift a proof about one Bellman step to every law and horizon.

Each is a claim like any other, and is linear in V, so an expectation keeps it. The kernel proves
it of the terminal value and of one step, for the model in hand, before it assumes it of any
continuation. docs/proofs.md gives the argument.
"""

from collections.abc import Callable

from ...model.instance import Counts, one_more
from ...properties.claim import claim
from ...properties.language.arithmetic import Number, Scores
from ...properties.language.indices import for_every
from ...properties.language.obligations import Obligations, at_most, equal
from ...properties.language.period import Period, State, as_counts
from ...properties.paper import lemma2, theorem1, theorem_a2
from ...properties.paper.theorem_a1 import has_room


def _steeper(
    p: Period,
    q: State,
    i: int,
    earlier: Callable[[Counts], Number],
    later: Callable[[Counts], Number],
) -> Obligations:
    if has_room(p, here := as_counts(q), i):
        after = one_more(here, i - 1)
        yield at_most(earlier(after) - earlier(here), later(after) - later(here))


@claim("invariant.zero", "With every vacancy filled, nothing more is earned.")
def _zero(p: Period, s: Scores) -> Obligations:
    yield equal(p.V(p.vacancies, s), 0)


@claim("invariant.floor", "V(·, s) is steeper than the terminal value.")
@for_every("q in states, 1 <= i <= k")
def _floor(p: Period, s: Scores, q: State, i: int) -> Obligations:
    yield from _steeper(p, q, i, lambda x: p.V(x, s), p.terminal)


@claim("slopes.drop", "V(·, s) is steeper than its own continuation.")
@for_every("q in states, 1 <= i <= k")
def slopes_drop(p: Period, s: Scores, q: State, i: int) -> Obligations:
    yield from _steeper(p, q, i, lambda x: p.V(x, s), lambda x: p.EV(x, s))


@claim("slopes.keep-order", "A steeper continuation gives a steeper V(·, s).")
@for_every("q in states, 1 <= i <= k")
def slopes_keep_order(p: Period, s: Scores, q: State, i: int) -> Obligations:
    if not p.is_last:
        yield from _steeper(p, q, i, lambda x: p.V(x, s), lambda x: p.next.V(x, s))


@claim("rival.keeps-order", "A larger continuation gives a larger V(·, s).")
@for_every("0 <= q <= d")
def _keeps_order(p: Period, s: Scores, q: int) -> Obligations:
    yield at_most(p.V(q, s), p.rival.V(q, s))


@claim("rival.shifts", "With one more vacancy and one more hire, V is the same.")
@for_every("0 <= q <= d")
def _shifts(p: Period, s: Scores, q: int) -> Obligations:
    yield equal(p.V(q, s), p.rival.V(q + 1, s))


@claim("rival.earns-less", "A higher cost gives a smaller V(·, s).")
@for_every("0 <= q <= d")
def _earns_less(p: Period, s: Scores, q: int) -> Obligations:
    yield at_most(p.rival.V(q, s), p.V(q, s))


@claim("rival.flatter", "A higher cost gives a less steep V(·, s).")
@for_every("0 <= q <= d")
def _flatter(p: Period, s: Scores, q: int) -> Obligations:
    yield from _steeper(p, q, 1, lambda x: p.V(x, s), lambda x: p.rival.V(x, s))


ZERO, FLOOR, CONCAVE = _zero.id, _floor.id, lemma2.value_is_concave.id
ORDERED, ANTI_MULTIMODULAR = theorem_a2.ordered_margins.id, theorem_a2.value_is_anti_multimodular.id
PRIORITY_FILL = theorem_a2.priority_fill.id
STEEPER = "slopes"
KEEPS_ORDER, SHIFTS, EARNS_LESS, FLATTER = _keeps_order.id, _shifts.id, _earns_less.id, _flatter.id

INVARIANT = {
    "one": (_zero, lemma2.value_is_concave),
    "several": (
        _zero,
        theorem_a2.ordered_margins,
        theorem_a2.value_is_anti_multimodular,
        theorem_a2.priority_fill,
    ),
}
"""Proved together, each from all. Priority fill is about m̄, so it has no terminal case."""

SELF_SUPPORTING = {each.id: each for each in (_floor, _keeps_order, _shifts, _earns_less, _flatter)}
"""Each is proved from itself and the invariant."""

SHAPE_FOR_ORDER = {
    "convex": theorem1.is_convex,
    "submodular": theorem1.is_submodular,
    "better-scores": theorem1.is_increasing,
}
"""What makes E V(S) ≤ E V(Ŝ), by the definition of each order."""
