"""Structural predicates. Each yields the obligations that make up its definition.

`name` shows a call of the function, with `·` for each argument: "V(0, ·)". The functions of a
batch are tested from the point s, moving scores to the values that a second batch r gives them.
Those that end in `_in` take the positions to move, and so serve a proof at every size.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

from .arithmetic import Condition, Number, Scores, all_of
from .obligations import Obligation, Obligations, at_most
from .scores import midpoint, with_score
from .unused_obligations import predicate

OfScores = Callable[[Scores], Number]
OfCountAndScores = Callable[[Number, Scores], Number]


@predicate
def concave(values: Sequence[Number], name: str) -> Obligations:
    """Yield the obligations that the values f(0), f(1), … are discrete concave.

    >>> all(concave([0, 3, 4], "f")), all(concave([0, 1, 4], "f"))
    (True, False)
    """
    if isinstance(values, Mapping):
        values = [values[k] for k in range(len(values))]
    for k in range(1, len(values) - 1):
        yield concave_at(values.__getitem__, k, name)


def concave_at(f: Callable[[Number], Number], k: Number, name: str) -> Obligation:
    return at_most(
        f(k - 1) + f(k + 1), 2 * f(k), f"{name} + {name} ≤ 2 {name}", at=(k - 1, k + 1, k)
    )


@predicate
def convex(f: OfScores, s: Scores, r: Scores, name: str) -> Obligations:
    """Yield the obligation that f is convex at the midpoint of the batches s and r.

    For a continuous function, that at every s and r is convexity.

    >>> all(convex(max, (0, 2), (2, 0), "max")), all(convex(min, (0, 2), (2, 0), "min"))
    (True, False)
    """
    middle = midpoint(s, r)
    yield at_most(2 * f(middle), f(s) + f(r), f"2 {name} ≤ {name} + {name}", at=(middle, s, r))


@predicate
def increasing(f: OfScores, s: Scores, r: Scores, name: str) -> Obligations:
    """Yield the obligations that f does not fall as any one score of s rises to that of r.

    >>> all(increasing(sum, (0, 0), (1, 2), "sum"))
    True
    """
    yield from (increasing_in(i, f, s, r, name) for i in range(len(s)))


def increasing_in(i: Number, f: OfScores, s: Scores, r: Scores, name: str) -> Obligation:
    higher = with_score(s, i, r[i])
    return at_most(f(s), f(higher), f"{name} ≤ {name}", when=s[i] < r[i], at=(s, higher))


@predicate
def submodular(f: OfScores, s: Scores, r: Scores, name: str) -> Obligations:
    """Yield the obligations that f has decreasing differences in each pair of scores.

    The scores move from s to r. On ℝⁿ, that at every s and r is submodularity.

    >>> all(submodular(max, (0, 0), (1, 1), "max")), all(submodular(min, (0, 0), (1, 1), "min"))
    (True, False)
    """
    yield from (submodular_in(i, j, f, s, r, name) for i, j in combinations(range(len(s)), 2))


def submodular_in(i: Number, j: Number, f: OfScores, s: Scores, r: Scores, name: str) -> Obligation:
    first, second = with_score(s, i, r[i]), with_score(s, j, r[j])
    both, rose = with_score(first, j, r[j]), all_of([s[i] < r[i], s[j] < r[j]])
    label = f"{name} + {name} ≤ {name} + {name}"
    return at_most(
        f(s) + f(both), f(first) + f(second), label, when=rose, at=(s, both, first, second)
    )


@predicate
def supermodular(f: OfScores, s: Scores, r: Scores, name: str) -> Obligations:
    """Yield the obligations that f has increasing differences in each pair of scores.

    >>> all(supermodular(min, (0, 0), (1, 1), "min"))
    True
    """
    yield from submodular(lambda x: -f(x), s, r, f"(−{name})")


def supermodular_with_count(
    f: OfCountAndScores, k: Number, i: Number, s: Scores, r: Scores, name: str
) -> Obligation:
    """Say that a higher score at position i makes the step from k to k + 1 worth more."""
    return _step_grows(f, k, s, with_score(s, i, r[i]), s[i] < r[i], name)


def submodular_with_count(
    f: OfCountAndScores, k: Number, i: Number, s: Scores, r: Scores, name: str
) -> Obligation:
    """Say that a higher score at position i makes the step from k to k + 1 worth less."""
    return _step_grows(f, k, with_score(s, i, r[i]), s, s[i] < r[i], name)


def _step_grows(
    f: OfCountAndScores, k: Number, x: Scores, y: Scores, when: Condition, name: str
) -> Obligation:
    label, at = f"{name} − {name} ≤ {name} − {name}", (k + 1, x, k, x, k + 1, y, k, y)
    return at_most(f(k + 1, x) - f(k, x), f(k + 1, y) - f(k, y), label, when=when, at=at)
