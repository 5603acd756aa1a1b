"""What a claim can do with a batch without knowing its size."""

from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, Protocol

from ...model.laws.batch import Batch
from ...model.numerals import exact_number
from ...model.whole import Whole
from .arithmetic import (
    ComputedRow,
    Condition,
    Number,
    Scores,
    SymbolicRow,
    all_of,
    maximum,
    pick,
    require,
    sort,
)


class ListedScores(tuple[Any, ...]):
    """A batch of unknown scores but known length, which Python can loop over."""


class SymbolicScores(SymbolicRow):
    """A batch of unknown size, as the prover for every size supplies it."""

    def best(self, count: Number) -> Number:
        raise NotImplementedError

    def with_score(self, position: Number, score: Number) -> "SymbolicScores":
        raise NotImplementedError

    def midpoint(self, other: "SymbolicScores") -> "SymbolicScores":
        raise NotImplementedError

    def join(self, first: Scores, second: Scores) -> "SymbolicScores":
        """Join two batches, of which `self` is one."""
        raise NotImplementedError

    def distinct(self) -> Condition:
        raise NotImplementedError

    def sorted(self) -> SymbolicRow:
        return ComputedRow(self.size, lambda index: self.best(index + 1) - self.best(index))


def size(s: Scores) -> Number:
    """Return the number of candidates n. Unlike `len(s)`, it allows a proof for every size.

    >>> size((4, 1, 3))
    3
    """
    return s.size if isinstance(s, SymbolicRow) else Whole(len(s))


def best_sums(s: Scores) -> Scores:
    """Return a row whose entry m is the sum of the m largest scores."""
    if isinstance(s, SymbolicScores):
        return ComputedRow(s.size + 1, s.best)
    return s.best if isinstance(s, Batch) else (Fraction(0), *accumulate(sort(s)))


def best_sum(s: Scores, m: Number) -> Number:
    """Return the sum of the m largest scores.

    >>> print(best_sum((4, 1, 3), 2))
    7
    """
    require(all_of([m >= 0, m <= size(s)]), "best_sum(s, m) needs 0 ≤ m ≤ n")
    sums = best_sums(s)
    return sums[m] if isinstance(m, int) or isinstance(sums, SymbolicRow) else pick(m, sums)


def with_score(s: Scores, position: Number, score: Number) -> Scores:
    """Return the batch s with `score` in place of `s[position]`.

    >>> with_score((4, 1, 3), 1, 9)
    (4, 9, 3)
    """
    require(all_of([position >= 0, position < size(s)]), "with_score(s, i, x) needs 0 ≤ i < n")
    if isinstance(s, SymbolicScores):
        return s.with_score(position, exact_number(score))
    return (*s[:position], score, *s[position + 1 :])


def midpoint(s: Scores, r: Scores) -> Scores:
    if isinstance(s, SymbolicScores):
        return s.midpoint(r)
    return tuple((a + b) * Fraction(1, 2) for a, b in zip(s, r, strict=True))


def joined(s: Scores, r: Scores) -> Scores:
    """Return the scores of both batches as one batch, in a way that allows a proof for every size.

    >>> joined((4, 1), (3,))
    (4, 1, 3)
    """
    unknown = next((x for x in (s, r) if isinstance(x, SymbolicScores)), None)
    return (*s, *r) if unknown is None else unknown.join(s, r)


def distinct(s: Scores) -> Condition:
    if isinstance(s, SymbolicScores):
        return s.distinct()
    return all_of(high > low for high, low in pairwise(sort(s)))


class SymbolicCount(Protocol):
    """The unknown top of a range."""

    def largest(self, f: Callable[[Number], Number]) -> Number: ...

    def total(self, term: Callable[[Number], Number]) -> Number: ...


def largest_upto(top: "int | SymbolicCount", f: Callable[[Number], Number]) -> Number:
    """The largest of f(0), …, f(top)."""
    return maximum(map(f, range(top + 1))) if isinstance(top, int) else top.largest(f)


def sum_upto(top: "int | SymbolicCount", term: Callable[[Number], Number]) -> Number:
    """term(1) + … + term(top)."""
    if isinstance(top, int):
        return sum(map(term, range(1, top + 1)), Fraction(0))
    return top.total(term)
