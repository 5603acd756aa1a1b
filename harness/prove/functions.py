"""An unknown function of whole numbers, which remembers where it was read."""

from collections.abc import Hashable, Iterable, Sequence

from ...model.instance import one_more
from ...properties.language.arithmetic import AnyCounts, Number
from .terms import Marks, Term, written
from .theory import Theory

MOST_STEPS = 20
"""That a fact about two steps is stated for. Those read first matter most."""


def point_key(point: AnyCounts) -> Hashable:
    return tuple(written(x, whole=True) for x in point)


def distinct_points(points: Iterable[AnyCounts]) -> list[AnyCounts]:
    return list({point_key(point): point for point in points}.values())


def steps_among(points: Sequence[AnyCounts]) -> list[tuple[AnyCounts, int]]:
    """Each (x, i) for which both x and x + e_i are among the points."""
    known = set(map(point_key, points))
    return [(x, i) for x in points for i in range(len(x)) if point_key(one_more(x, i)) in known]


class UnknownFunction:
    def __init__(
        self, theory: Theory, stem: str, arity: int = 1, marks: Marks = frozenset()
    ) -> None:
        self._theory, self._stem, self.marks = theory, stem, marks
        self.name = theory.function(stem, arity) if theory.is_general else ""
        self._read: dict[Hashable, tuple[AnyCounts, Term]] = {}

    def __call__(self, point: AnyCounts) -> Term:
        theory = self._theory
        point = tuple(map(theory.index, point))
        if (key := point_key(point)) not in self._read:
            if self.name:
                value = theory.applied(self.name, point, self.marks)
            else:
                value = theory.unknown(self._stem, marks=self.marks)
            self._read[key] = point, value
        return self._read[key][1]

    def of_count(self, count: Number) -> Term:
        return self((count,))

    @property
    def reads(self) -> list[tuple[AnyCounts, Term]]:
        return list(self._read.values())

    @property
    def points(self) -> list[AnyCounts]:
        return [point for point, _ in self._read.values()]

    @property
    def steps(self) -> list[Number]:
        """In one dimension: each x at which both x and x + 1 were read."""
        return [x for (x,), _ in steps_among(self.points)][:MOST_STEPS]
