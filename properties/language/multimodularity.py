"""Anti-multimodularity of a table on a multimodular set: a quick test, and the definition.

With y = (0, x_1, x_1 + x_2, …), the paper's change of variables says that f is
anti-multimodular when it is supermodular in y, where y matters only up to a common shift.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from itertools import accumulate, combinations, pairwise

from ...model.instance import plus
from .arithmetic import Number
from .obligations import Obligation, Obligations, at_most
from .unused_obligations import predicate

GridPoint = tuple[int, ...]
GridFunction = Mapping[GridPoint, Number]
Quadruple = tuple[GridPoint, GridPoint, GridPoint, GridPoint]
"""Two points, then their meet and their join."""


@predicate
def anti_multimodular(f: GridFunction, name: str) -> Obligations:
    """Yield the obligations that a table from points to values is anti-multimodular.

    There is one for each smallest square of the lattice.

    >>> table = {(x, y): -((x + y) ** 2) for x in range(3) for y in range(3)}
    >>> all(anti_multimodular(table, "f"))
    True
    """
    return _supermodular(f, _squares(tuple(f)), name)


def anti_multimodular_by_definition(f: GridFunction, name: str) -> Obligations:
    """§3 as written: one inequality for each pair of points after the change of variables."""
    return _supermodular(f, _all_pairs(tuple(f)), name)


@predicate
def multimodular(f: GridFunction, name: str) -> Obligations:
    """Yield the obligations that a table from points to values is multimodular.

    >>> table = {(x, y): (x + y) ** 2 for x in range(3) for y in range(3)}
    >>> all(multimodular(table, "f"))
    True
    """
    return anti_multimodular({x: -value for x, value in f.items()}, f"(−{name})")


def square_at(x: GridPoint, first: range, second: range) -> Quadruple:
    """The smallest square at x in which two runs of the coordinates y each move up by 1."""
    y = _lifted(x)
    a, b, join = (
        _lowered(entry + (i in moved) for i, entry in enumerate(y))
        for moved in (first, second, [*first, *second])
    )
    return a, b, x, join


def supermodular_on(square: Quadruple, f: Callable[[GridPoint], Number], name: str) -> Obligation:
    a, b, meet, join = map(f, square)
    at = tuple(x[0] if isinstance(x, tuple) and len(x) == 1 else x for x in square)
    return at_most(a + b, meet + join, f"{name} + {name} ≤ {name} + {name}", at=at)


def _supermodular(f: GridFunction, quadruples: Iterable[Quadruple], name: str) -> Obligations:
    return (supermodular_on(square, f.__getitem__, name) for square in quadruples)


def _lifted(x: GridPoint) -> GridPoint:
    return tuple(accumulate(x, initial=0))


def _lowered(y: Iterable[int]) -> GridPoint:
    return tuple(after - before for before, after in pairwise(y))


@cache
def _squares(points: tuple[GridPoint, ...]) -> list[Quadruple]:
    lifted = [_lifted(x) for x in points]
    # Coordinates that keep their distance everywhere (a class with no vacancy) move as one.
    blocks: dict[GridPoint, set[int]] = {}
    for i in range(len(lifted[0])):
        blocks.setdefault(tuple(y[i] - lifted[0][i] for y in lifted), set()).add(i)
    moves = [_lowered(i in block for i in range(len(lifted[0]))) for block in blocks.values()]
    inside, found = set(points), []
    for x in points:
        neighbours = [(y, move) for move in moves if (y := plus(x, move)) in inside]
        for (a, _), (b, move) in combinations(neighbours, 2):
            if (join := plus(a, move)) in inside:
                found.append((a, b, x, join))
    return found


@cache
def _all_pairs(points: tuple[GridPoint, ...]) -> list[Quadruple]:
    found = []
    for a, b in combinations(points, 2):
        y, z = _lifted(a), _lifted(b)
        gaps = [one - other for one, other in zip(y, z, strict=True)]
        # Any other shift makes the two comparable, and the inequality trivial.
        for shift in range(min(gaps) + 1, max(gaps)):
            moved = [entry + shift for entry in z]
            found.append((a, b, _lowered(map(min, y, moved)), _lowered(map(max, y, moved))))
    return found
