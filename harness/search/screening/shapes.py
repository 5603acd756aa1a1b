"""What any shape can do, and the shape of a claim about plain numbers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from math import prod
from random import Random

from ....properties.claim import Claim
from ....properties.domains.builder import SCORES, Tables, TableSizes
from ....properties.domains.cases import Case
from ....properties.domains.numbers import Numbers
from ....properties.language.arithmetic import (
    Condition,
    Number,
    Scores,
)
from ....properties.language.indices import Subject
from ..number_inputs import draw_inputs

_MOST_STEPS, _MOST_NUMBERS = 150_000, 4000
HAND = "hand"
"""The name of the table that has the batches in hand."""
STARS, LEVELS = "stars", "levels"
"""The tables of a law with two levels of score. A batch's *stars* have the first level."""


class Shape(ABC):
    claim: Claim

    @property
    @abstractmethod
    def layout(self) -> TableSizes: ...

    @property
    @abstractmethod
    def steps(self) -> int:
        """The estimated work, in *steps*: each is about one value of J for a whole population."""

    @property
    def is_too_large(self) -> bool:
        """Tell whether a population would take too long, or too much memory."""
        return self.steps > _MOST_STEPS or sum(map(prod, self.layout.values())) > _MOST_NUMBERS

    @abstractmethod
    def subjects(self, tables: Tables) -> tuple[list[Subject], Condition]:
        """Return what to evaluate the claim on, and which instances are in its domain."""

    @abstractmethod
    def case(self, tables: Tables, subject: int) -> Case:
        """Build the exact case that the subject at this position stands for."""

    def in_hand(self, tables: Tables) -> list[Scores]:
        """Return the batches in hand, where they are free of the laws."""
        return []

    def period_of(self, subject: int) -> int:
        """Return the period of the subject at this position."""
        return 1

    def from_period(self, t: int) -> "Shape":
        """Return the shape that starts at period t, and is evaluated there alone."""
        return self

    def larger(self) -> list["Shape"]:
        """List shapes with more room, which a near miss often needs."""
        return []

    def smaller(self) -> Iterator["Shape"]:
        """Yield the shapes that are one step easier to work by hand."""
        yield from ()


@dataclass(frozen=True)
class ShapeOfNumbers(Shape):
    claim: Claim
    domain: Numbers
    size: tuple[int, ...]
    seed: int
    """It settles the choices that are no scores, such as where a table is dented."""

    @cached_property
    def layout(self) -> TableSizes:
        self._inputs(used := count())
        return {SCORES: (next(used),)}

    @property
    def steps(self) -> int:
        return self.layout[SCORES][0]

    def subjects(self, tables: Tables) -> tuple[list[Subject], Condition]:
        return [self.domain.subject(self.size, self._inputs(tables[SCORES]))], True

    def case(self, tables: Tables, subject: int) -> Case:
        return Case(self._inputs(tables[SCORES]), size=self.size)

    def _inputs(self, scores: Iterable[Number]) -> dict[str, Scores]:
        return draw_inputs(self.domain, self.size, Random(self.seed).randint, iter(scores).__next__)
