"""The order in which terms are written. The kernel's own is by digest, and means nothing."""

from collections.abc import Sequence
from typing import Any

from ..kernel.terms import ONE, Rational, Sort, Term, subterms, summands
from ..kernel.views import as_value, name_of
from ..steps_and_terms import size_of

Summands = Sequence[tuple[Rational, Term]]

_ORDER_OF_HEADS = ("V", "best", "EV", "mean", "score", "T", "d", "n", "size", "variable", "offers")


def _offset(count: Term) -> Rational:
    if count.sort is Sort.PARTIAL_SUMS:
        return size_of(count)
    return sum(c for c, x in summands(count) if x is ONE)


def place_in_a_sum(monomial: Term) -> tuple[object, ...]:
    """Order values before counts, a value by its period and state, and `q` before other letters."""
    # A symbol for a state, or for a part of one, has its text for a name.
    is_d = monomial.head == "variable" and name_of(monomial)[0] == "d"
    head = "d" if is_d else monomial.head
    rank = _ORDER_OF_HEADS.index(head) if head in _ORDER_OF_HEADS else len(_ORDER_OF_HEADS)
    is_a_state = head == "variable" and name_of(monomial)[0] in "tq"
    counts = (x for x in monomial.arguments if x.sort is Sort.WHOLE)
    return rank, not is_a_state, [_offset(x) for x in counts]


def as_a_subject(parts: Summands, sign: int) -> tuple[int, int, int]:
    """Rank one side of an equation. The least familiar comes first: `|s| = n`, `t = T`."""
    side = [x for c, x in parts if c * sign > 0]
    familiar = ("*", "T", "n", "d", "variable")
    ranks = (familiar.index(x.head) if x.head in familiar else len(familiar) for x in side)
    is_a_rest = any(y.head == "without" for y in subterms(side, set()))
    return max(ranks, default=-1), -is_a_rest, -len(side)


def place_of_a_decision(value: Term) -> list[Any]:
    """Order a V or an m̄ by its side, period, batch and state."""
    side, t, s, q = as_value(value)
    return [side, _offset(t), size_of(s), *map(_offset, q), value.label, value.digest]
