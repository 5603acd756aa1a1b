"""What a claim can do with a state or an action without knowing the number of classes."""

import operator
from itertools import accumulate
from typing import Any

from ...model.instance import plus
from .arithmetic import ComputedRow, Condition, Number, all_of, require
from .scores import size

AnyState = Any
"""q or m: a plain integer with one class, and with several a tuple or `SymbolicCounts`."""


class ByClass(ComputedRow):
    """A number for each class, where the number of classes is unknown."""

    cannot_loop = "it loops over the classes; index them by a range such as `0 <= i < k`"


class SymbolicCounts(ByClass):
    """A count for each class, as the prover for every number of classes supplies it."""

    def upto(self, classes: Number) -> Number:
        """Return the sum of the counts of so many of the highest classes."""
        raise NotImplementedError

    def added(self, other: AnyState) -> "SymbolicCounts":
        raise NotImplementedError

    def moved(self, into: Number, out_of: Number) -> "SymbolicCounts":
        raise NotImplementedError

    def equals(self, other: AnyState) -> Condition:
        raise NotImplementedError

    def has_no_more_below(self, other: AnyState) -> Condition:
        raise NotImplementedError


def as_counts(state: AnyState) -> Any:
    return state if isinstance(state, tuple | SymbolicCounts) else (state,)


def one_more(q: AnyState, i: Number) -> AnyState:
    """Return the state q with one more hire at `q[i]`, counting classes from 0.

    >>> one_more((0, 2, 1), 0)
    (1, 2, 1)
    """
    require(all_of([i >= 0, i < size(as_counts(q))]), "one_more(q, i) needs 0 ≤ i < k")
    return moved(q, i + 1, 0) if q is as_counts(q) else q + 1


def moved(q: AnyState, into: Number, out_of: Number) -> AnyState:
    """Return q + e_into − e_out_of. Classes count from 1, and e_0 and e_{k+1} are zero."""
    if isinstance(q, SymbolicCounts):
        return q.moved(into, out_of)
    return tuple(x + (int(i == into) - int(i == out_of)) for i, x in enumerate(q, 1))


def added(q: AnyState, m: AnyState) -> AnyState:
    """Return q + m, class by class."""
    return q.added(m) if isinstance(q, SymbolicCounts) else plus(q, m)


def headcount(q: AnyState) -> Number:
    """Return the sum of the counts of all classes."""
    if isinstance(q, SymbolicCounts):
        return q.upto(q.size)
    first, *others = q
    return sum(others, first)


def sum_above(q: AnyState, i: Number) -> Number:
    """Return the sum of the counts of the classes above class i. Classes count from 1."""
    return q.upto(i - 1) if isinstance(q, SymbolicCounts) else sum(q[: i - 1])


def has_no_more_below(q: AnyState, y: AnyState) -> Condition:
    """Tell whether q_i + … + q_k ≤ y_i + … + y_k for each class i."""
    if isinstance(q, SymbolicCounts):
        return q.has_no_more_below(y)
    return all_of(map(operator.le, *(accumulate(reversed(x)) for x in (q, y))))


def are_equal(q: AnyState, y: AnyState) -> Condition:
    if isinstance(q, SymbolicCounts):
        return q.equals(y)
    return all_of(one == other for one, other in zip(q, y, strict=True))


def are_empty(d: AnyState, start: Number, stop: Number) -> Condition:
    """Tell whether each count of `d[start:stop]` is 0. None of them may be negative."""
    if isinstance(d, SymbolicCounts):
        return d.upto(stop) == d.upto(start)
    return all_of(count == 0 for count in d[start:stop])
