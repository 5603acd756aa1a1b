"""The shape of a claim that needs no instance, but only vectors and tables of plain numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from random import Random

from ....properties.claim import Claim
from ....properties.domains.cases import Case
from ....properties.domains.numbers import Numbers
from ....properties.language.arithmetic import Condition, Number, Scores
from ....properties.language.indices import Subject
from ..number_inputs import draw_inputs
from .shapes import Layout, Shape, Tables


@dataclass(frozen=True)
class NumberShape(Shape):
    claim: Claim
    domain: Numbers
    size: tuple[int, ...]
    seed: int
    """It settles the choices that are no scores, such as where a table is dented."""

    @cached_property
    def layout(self) -> Layout:
        self._inputs(used := count())
        return {"scores": (next(used),)}

    @property
    def steps(self) -> int:
        return self.layout["scores"][0]

    def subjects(self, tables: Tables) -> tuple[list[Subject], Condition]:
        return [self.domain.subject(self.size, self._inputs(tables["scores"]))], True

    def case(self, tables: Tables, subject: int) -> Case:
        return Case(self._inputs(tables["scores"]), size=self.size)

    def _inputs(self, scores: Iterable[Number]) -> dict[str, Scores]:
        return draw_inputs(self.domain, self.size, Random(self.seed).randint, iter(scores).__next__)
