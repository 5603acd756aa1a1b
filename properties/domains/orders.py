"""Three stochastic orders of finite laws, decided by exact linear programs.

SymPy finds a certificate, and plain `Fraction`s then check it, so SymPy is not trusted.
"""

import operator
from collections import defaultdict
from collections.abc import Hashable, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, pairwise, product
from math import prod

from ...model.laws import Joint, Row
from ...model.limits import Limit

ProgramColumn = Mapping[Hashable, Fraction | int]
Certificate = dict[tuple[Row, Row], Fraction]
_PROGRAM = Limit(400, "unknowns in the certificate of a stochastic order")


@lru_cache(maxsize=1024)
def convex_order(smaller: Joint, larger: Joint) -> Certificate | None:
    """A martingale coupling, as the mass sent from each x to each y; None if there is none.

    Given one, Jensen's inequality gives E f(smaller) ≤ E f(larger) for every convex f.
    """
    if len(smaller.sizes | larger.sizes) > 1:
        return None
    _PROGRAM.check(len(smaller.vectors) * len(larger.vectors))
    columns: dict[tuple[Row, Row], ProgramColumn] = {}
    for x, y in product(smaller.vectors, larger.vectors):
        drift: ProgramColumn = {
            ("mean", x, i): b - a for i, (a, b) in enumerate(zip(x, y, strict=True))
        }
        columns[x, y] = {("from", x): 1, ("to", y): 1, **drift}
    return _combination(columns, _marginals(smaller, larger))


@lru_cache(maxsize=1024)
def submodular_order(smaller: Joint, larger: Joint) -> Certificate | None:
    """Transfers of mass from x ∧ y and x ∨ y to x and y that turn one law into the other.

    None if there are none. Each transfer raises E f for every submodular f.
    """
    if len(smaller.sizes | larger.sizes) > 1:
        return None
    target: dict[Hashable, Fraction] = defaultdict(Fraction)
    for sign, law in ((-1, smaller), (1, larger)):
        for vector, p in law.outcomes:
            target[tuple(vector)] += sign * p
    # Transfers straight to two of the larger law's vectors often do, and make a small program.
    direct: dict[tuple[Row, Row], ProgramColumn] = {}
    for s, r in combinations(larger.vectors, 2):
        if (low := tuple(map(min, s, r))) in smaller.vectors and low not in (s, r):
            direct[s, r] = {s: 1, r: 1, low: -1, tuple(map(max, s, r)): -1}
    if len(direct) <= _PROGRAM.most and (found := _combination(direct, target)) is not None:
        return found
    axes = [sorted(set(axis)) for axis in zip(*smaller.vectors, *larger.vectors, strict=True)]
    _PROGRAM.check(prod(map(len, axes)))
    above = [dict(pairwise(axis)) for axis in axes]
    columns: dict[tuple[Row, Row], ProgramColumn] = {}
    for meet in product(*axes):
        for i, j in combinations([k for k, score in enumerate(meet) if score in above[k]], 2):
            x, y, join = (
                tuple(above[k][score] if k in moved else score for k, score in enumerate(meet))
                for moved in ({i}, {j}, {i, j})
            )
            columns[x, y] = {x: 1, y: 1, meet: -1, join: -1}
    return _combination(columns, target)


@lru_cache(maxsize=1024)
def usual_order(smaller: Joint, larger: Joint) -> Certificate | None:
    """A coupling that moves mass only upward, in every score; None if there is none."""
    if len(smaller.sizes | larger.sizes) > 1:
        return None
    _PROGRAM.check(len(smaller.vectors) * len(larger.vectors))
    pairs = product(smaller.vectors, larger.vectors)
    columns: dict[tuple[Row, Row], ProgramColumn] = {
        (x, y): {("from", x): 1, ("to", y): 1} for x, y in pairs if all(map(operator.le, x, y))
    }
    return _combination(columns, _marginals(smaller, larger))


def _marginals(smaller: Joint, larger: Joint) -> ProgramColumn:
    sides = (("from", smaller), ("to", larger))
    return {(side, x): p for side, law in sides for x, p in law.outcomes}


def _combination(
    columns: Mapping[tuple[Row, Row], ProgramColumn], target: ProgramColumn
) -> Certificate | None:
    """Find non-negative weights under which the columns add up to the target, or return None."""
    entries = [target, *columns.values()]
    rows = list(dict.fromkeys(row for entry in entries for row, value in entry.items() if value))
    matrix = [[column.get(row, 0) for column in columns.values()] for row in rows]
    goal = [target.get(row, 0) for row in rows]
    weights = _solve(matrix, goal) if columns and rows else [Fraction(0)] * len(columns)
    sums = [sum(w * entry for w, entry in zip(weights, row, strict=True)) for row in matrix]
    if sums != goal or any(weight < 0 for weight in weights):
        return None
    return {pair: weight for pair, weight in zip(columns, weights, strict=True) if weight}


def _solve(matrix: list[list[Fraction | int]], goal: list[Fraction | int]) -> list[Fraction]:
    """Maximise the sum of the rows under `rows ≤ goal`, with signs that make x = 0 feasible.

    The maximum meets every row exactly if anything does. Posed so, the simplex method needs no
    first phase, which in SymPy can cycle on redundant equations.
    """
    from sympy import Matrix
    from sympy.solvers.simplex import linprog

    signed = [
        row if bound >= 0 else [-entry for entry in row]
        for row, bound in zip(matrix, goal, strict=True)
    ]
    costs = [-sum(column) for column in zip(*signed, strict=True)]
    _, solution = linprog(Matrix([costs]), Matrix(signed), Matrix([abs(bound) for bound in goal]))
    return [Fraction(int(entry.numerator), int(entry.denominator)) for entry in solution]
