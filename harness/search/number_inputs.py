"""The inputs of a claim about plain numbers, drawn so that they meet its assumptions.

The scores may be `Fraction`s or arrays, so nothing here branches on one.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate, combinations

from ...properties.domains.numbers import Grid, Input, Numbers, Size, Vector
from ...properties.domains.ranges import Between
from ...properties.language.arithmetic import Number, Scores, indicator, maximum, minimum, sort

DrawScore = Callable[[], Number]


def draw_inputs(
    domain: Numbers, size: Size, between: Between, score: DrawScore
) -> dict[str, Scores]:
    kinds = domain.inputs(*size).items()
    inputs = {name: _numbers(kind, between, score) for name, kind in kinds if kind.count}
    if "r" in inputs and between(0, 2):
        inputs["s"], inputs["r"] = rising_pair(inputs["s"], inputs["r"])
    return inputs


def rising_pair(one: Scores, other: Scores) -> tuple[Scores, Scores]:
    """Make two rows of these scores, with the second strictly higher in every position."""
    higher = (maximum(x, y) + indicator(x == y) for x, y in zip(one, other, strict=True))
    return tuple(map(minimum, one, other)), tuple(higher)


def _numbers(kind: Input, between: Between, score: DrawScore) -> Scores:
    if isinstance(kind, Grid):
        values = _anti_multimodular(kind, score)
        # A few dents give functions that only just fail, beside those that pass.
        for _ in range(between(0, 2) if kind.shape == "any" else 0):
            values[between(0, kind.count - 1)] += score()
        return tuple(values)
    assert isinstance(kind, Vector)
    if kind.shape == "chance":
        return tuple(sorted(Fraction(between(0, 6), 6) for _ in range(kind.count)))
    if kind.shape == "concave":
        return _concave(kind.count, score)
    entries = tuple(score() for _ in range(kind.count))
    return sort(entries)[::-1] if kind.shape == "rising" else entries


def _concave(count: int, score: DrawScore) -> Scores:
    start = score()
    return tuple(accumulate(sort([score() for _ in range(count - 1)]), initial=start))


def _anti_multimodular(grid: Grid, score: DrawScore) -> list[Number]:
    """A sum of concave functions, each of the sum of a run of neighbouring coordinates."""
    values = [Fraction(0)] * grid.count
    for first, last in combinations(range(len(grid.points[0]) + 1), 2):
        sums = [sum(x[first:last]) for x in grid.points]
        g = _concave(max(sums) + 1, score)
        values = [value + g[total] for value, total in zip(values, sums, strict=True)]
    return values
