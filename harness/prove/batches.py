"""Batches of unknown size. Each is known by B(m), the sum of its m best scores.

A claim may single out a few positions of a batch. That batch, and each that differs from it
only there, is then one unknown rest with those few scores inserted.
"""

from collections.abc import Hashable
from functools import cached_property
from itertools import permutations, product

from ...properties.language.arithmetic import CannotEncode, Condition, Number, implies, require
from ...properties.language.scores import SymbolicScores, size
from . import facts
from .foundations import BEST_CONCAVE, BEST_CONVEX, BEST_OF_BOTH, BEST_RISING
from .functions import UnknownFunction, point_key
from .terms import Marks, Truth, is_drawn, marks_of, written
from .theory import Theory

_MOST_POSITIONS = 3


class UnknownScores(SymbolicScores):
    """`kin` lists every batch of the theory, in the order of their making."""

    def __init__(
        self,
        theory: Theory,
        kin: list["UnknownScores"],
        size: Number,
        marks: Marks = frozenset(),
        *,
        positive: bool = False,
    ) -> None:
        self.theory, self._kin, self.size, self.positive = theory, kin, size, positive
        self.sums = UnknownFunction(theory, "best", marks=marks)
        self.positions: list[Number] = []
        self.scores: list[Number] = []
        self.root, self.edits = self, dict[int, Number]()
        self.parents: tuple[str, UnknownScores, UnknownScores] | None = None
        self.is_distinct: Truth | None = None
        self._derived: dict[Hashable, UnknownScores] = {}
        kin.append(self)

    @cached_property
    def rest(self) -> UnknownFunction:
        """B of the scores at no position that was singled out."""
        return (
            UnknownFunction(self.theory, "rest", marks=self.sums.marks)
            if self.positions
            else self.sums
        )

    def best(self, count: Number) -> Number:
        return self.sums.of_count(count)

    def at(self, index: Number) -> Number:
        slot = self.root._slot(index)
        return self.edits.get(slot, self.root.scores[slot])

    def with_score(self, position: Number, score: Number) -> "UnknownScores":
        root, theory = self.root, self.theory
        edits = self.edits | {root._slot(position): theory.plain(score)}
        key = tuple(sorted((slot, written(x, whole=False)) for slot, x in edits.items()))
        if key not in root._derived:
            marks = root.sums.marks | marks_of(position, *edits.values())
            edited = root._derived[key] = UnknownScores(theory, self._kin, self.size, marks)
            edited.root, edited.edits = root, edits
        return root._derived[key]

    def midpoint(self, other: SymbolicScores) -> "UnknownScores":
        require(self.size == size(other), "the batches differ in size")
        return self._combined("midpoint", other, self.size)

    def joined(self, other: SymbolicScores) -> "UnknownScores":
        return self._combined("joined", other, self.size + size(other))

    def distinct(self) -> Condition:
        if self.is_distinct is None:
            self.is_distinct = self.theory.flag("distinct", self.sums.marks)
        return self.is_distinct

    def _combined(self, how: str, other: SymbolicScores, length: Number) -> "UnknownScores":
        if not isinstance(other, UnknownScores):
            self._refuse()
        if (key := (how, other.sums.name)) not in self._derived:
            both = UnknownScores(self.theory, self._kin, length, self.sums.marks | other.sums.marks)
            both.parents, self._derived[key] = (how, self, other), both
        return self._derived[key]

    def _slot(self, index: Number) -> int:
        """Positions that may be equal get a run for each case, so the slots are distinct."""
        theory, index = self.theory, self.theory.index(index)
        for slot, position in enumerate(self.positions):
            if index == position:
                return slot
        if (
            self.parents
            or theory.is_supposing
            or is_drawn(index)
            or len(self.positions) == _MOST_POSITIONS
        ):
            raise CannotEncode("it singles out too many scores")
        self.positions.append(index)
        self.scores.append(theory.unknown("score", marks=self.sums.marks))
        return len(self.positions) - 1

    def state_facts(self) -> None:
        """At the points read so far. It reads the batches that it is made from: they go later."""
        theory, root, B = self.theory, self.root, self.best
        theory.assume(facts.starts_at_zero(B))
        counts = [m for (m,) in self.sums.points]
        if self.is_distinct is not None:
            for a, b in permutations(self.sums.steps, 2):
                theory.assume(facts.strictly_concave(B, self.size, self.is_distinct, a, b))
        if root.positions:
            scores = [self.edits.get(slot, score) for slot, score in enumerate(root.scores)]
            for m in counts:
                theory.assume(facts.made_of(B, self.size, root.rest.of_count, scores, m))
        if self.parents:
            self._state_parent_facts(counts)
        if self is root:
            self._state_rest_facts()

    def _state_parent_facts(self, counts: list[Number]) -> None:
        assert self.parents
        how, one, other = self.parents
        if how == "midpoint":
            for m in counts:
                fact = facts.convex_in_scores(self.best, one.best, other.best, self.size, m)
                self.theory.assume(implies(one.size == other.size, fact), BEST_CONVEX)
            return
        known = set(map(point_key, self.sums.points))
        for (a,), (b,) in product(one.sums.points, other.sums.points):
            if point_key((a + b,)) in known:
                fact = facts.best_of_both(
                    self.best, one.best, other.best, (one.size, other.size), a, b
                )
                self.theory.assume(fact, BEST_OF_BOTH)

    def _state_rest_facts(self) -> None:
        theory, B, length = self.theory, self.rest.of_count, self.size - len(self.positions)
        theory.assume(facts.starts_at_zero(B))
        for a, b in permutations(self.rest.steps, 2):
            theory.assume(facts.concave_apart(B, length, a, b), BEST_CONCAVE)
        if self.positive:
            theory.assume(facts.positive(self.scores))
            for (a,), (b,) in permutations(self.rest.points, 2):
                theory.assume(facts.rising(B, length, a, b), BEST_RISING)
