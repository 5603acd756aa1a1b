"""Structural predicates. Each yields the obligations that make up its definition.

`name` shows a call of the function, with `·` for each argument: "V(0, ·)". The functions of a
batch are tested from the point s, moving scores to the values that a second batch r gives them.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from .arithmetic import Condition, Number, Scores, all_of, sort
from .obligations import Obligations, at_most

OfScores = Callable[[Scores], Number]
OfCountAndScores = Callable[[int, Scores], Number]


def concave(values: Sequence[Number], name: str) -> Obligations:
    """Discrete concavity of f(0), f(1), …"""
    label = f"{name} + {name} ≤ 2 {name}"
    for k in range(1, len(values) - 1):
        yield at_most(values[k - 1] + values[k + 1], 2 * values[k], label, at=(k - 1, k + 1, k))


def convex(f: OfScores, s: Scores, r: Scores, name: str) -> Obligations:
    """Midpoint convexity, which is convexity for a continuous function."""
    middle = tuple((a + b) * Fraction(1, 2) for a, b in zip(s, r, strict=True))
    yield at_most(2 * f(middle), f(s) + f(r), f"2 {name} ≤ {name} + {name}", at=(middle, s, r))


def increasing(f: OfScores, s: Scores, r: Scores, name: str) -> Obligations:
    """Weakly increasing in each score."""
    for higher, rose in raises(s, r):
        yield at_most(f(s), f(higher), f"{name} ≤ {name}", when=rose, at=(s, higher))


def submodular(f: OfScores, s: Scores, r: Scores, name: str) -> Obligations:
    """Decreasing differences in each pair of scores, which on ℝⁿ is submodularity."""
    label = f"{name} + {name} ≤ {name} + {name}"
    for i, j in combinations(range(len(s)), 2):
        first, second, both = _moved(s, r, i), _moved(s, r, j), _moved(s, r, i, j)
        rose = all_of([s[i] < r[i], s[j] < r[j]])
        yield at_most(
            f(s) + f(both), f(first) + f(second), label, when=rose, at=(s, both, first, second)
        )


def supermodular(f: OfScores, s: Scores, r: Scores, name: str) -> Obligations:
    yield from submodular(lambda x: -f(x), s, r, f"(−{name})")


def supermodular_with_count(
    f: OfCountAndScores, top: int, s: Scores, r: Scores, name: str
) -> Obligations:
    """Supermodular in (k, s_i) for 0 ≤ k ≤ top: a higher score makes each step in k worth more."""
    for higher, rose in raises(s, r):
        yield from _steps_grow(f, top, s, higher, rose, name)


def submodular_with_count(
    f: OfCountAndScores, top: int, s: Scores, r: Scores, name: str
) -> Obligations:
    """Submodular in (k, s_i) for 0 ≤ k ≤ top: a higher score makes each step in k worth less."""
    for higher, rose in raises(s, r):
        yield from _steps_grow(f, top, higher, s, rose, name)


def _steps_grow(
    f: OfCountAndScores, top: int, x: Scores, y: Scores, when: Condition, name: str
) -> Obligations:
    label = f"{name} − {name} ≤ {name} − {name}"
    for k in range(top):
        at = (k + 1, x, k, x, k + 1, y, k, y)
        yield at_most(f(k + 1, x) - f(k, x), f(k + 1, y) - f(k, y), label, when=when, at=at)


def raises(s: Scores, r: Scores) -> Iterator[tuple[Scores, Condition]]:
    """s with one score taken from r, and the condition that this raised it."""
    for i in range(len(s)):
        yield _moved(s, r, i), s[i] < r[i]


def distinct(s: Scores) -> Condition:
    return all_of(high > low for high, low in pairwise(sort(s)))


def _moved(s: Scores, r: Scores, *positions: int) -> Scores:
    return tuple(r[i] if i in positions else s[i] for i in range(len(s)))
