"""The shape of a claim about the model: that of its instances, with the batches in hand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product

from ....model.instance import states
from ....model.laws.batch import without_entry
from ....properties.claim import Claim
from ....properties.domains.builder import (
    WEIGHTS,
    Tables,
    TableSizes,
    built,
    drafts,
    steps_to_solve,
    table_sizes,
)
from ....properties.domains.cases import BATCH_NAMES, FEWEST, Case
from ....properties.domains.instances import Instances
from ....properties.domains.players import PROPHET
from ....properties.domains.shapes import InstanceShape
from ....properties.language.arithmetic import Condition, Scores, all_of, any_of
from ....properties.language.indices import Subject
from ...arrays.players import PlayedInstances
from ...arrays.recursion import ArrayPeriod
from ...witness.edits import as_a_chain
from .float_instances import FloatInstances
from .shapes import HAND, Shape


@dataclass(frozen=True)
class ShapeOfCases(Shape):
    """The shape of cases whose claim is evaluated in period 1.

    A claim cannot look back, so a later period is the first of a shorter instance.
    """

    claim: Claim
    domain: Instances
    """That of the claim. For Markov scores it may also be one law, a chain with no memory."""
    instance: InstanceShape
    values: Case
    """A case that has only the values of the model's parameters."""

    @cached_property
    def layout(self) -> TableSizes:
        sizes, claim = table_sizes(self.domain, self.instance), self.claim
        in_hand = {
            HAND: (0 if self.domain.is_markov else claim.batches, self.instance.length(-1)),
            FEWEST: (len(states(self.instance.vacancies)) * claim.has_free_ties,),
        }
        # A population has its weights last.
        weights = sizes.pop(WEIGHTS)
        return sizes | in_hand | {WEIGHTS: weights}

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        d = self.instance.vacancies
        return self.instance.periods, self.instance.length(0), sum(d), len(d)

    @property
    def steps(self) -> int:
        return steps_to_solve(self.domain, self.instance) + steps_on_arrays(
            self.domain, self.instance
        )

    def subjects(self, tables: Tables) -> tuple[list[Subject], Condition]:
        first, *second = drafts(self.domain, self.instance, tables)
        periods, model = self.instance.periods, self.claim.model.at(self.values.parameters)
        instances = FloatInstances(model, periods, first)
        if player := self.domain.player:
            instances.rival = PlayedInstances(instances, player)
        elif second:
            instances.rival = FloatInstances(
                model.at(self.values.rival_parameters), periods, *second
            )
        period = ArrayPeriod(instances, 1, tables[FEWEST])
        are_distinct = (
            any_of(x != y for x, y in zip(s, r, strict=True))
            for s, r in combinations(first.chain, 2)
            if len(s) == len(r)
        )
        subjects = [Subject(period, x) for x in self._probes(tables, first.chain)]
        return subjects, all_of(are_distinct)

    def case(self, tables: Tables, subject: int) -> Case:
        chain = drafts(self.domain, self.instance, tables)[0].chain
        inputs = dict(zip(BATCH_NAMES, self._probes(tables, chain)[subject], strict=False))
        if tables[FEWEST]:
            inputs[FEWEST] = tuple(Fraction(flag > 0) for flag in tables[FEWEST])
        case = replace(self.values, inputs=inputs).of(*built(self.domain, self.instance, tables))
        return case if self.domain is self.claim.domain else as_a_chain(case)

    def smaller(self) -> Iterator["ShapeOfCases"]:
        for shape in _smaller(self.instance):
            if self.domain.shaped(shape) == shape:
                yield replace(self, instance=shape)
        values = self.values.parameters
        for each in () if self.values.rival_parameters else self.claim.model.free:
            if values[each.name] != (usual := each.landmarks[0]):
                yield replace(self, values=Case({}, parameters={**values, each.name: usual}))

    def in_hand(self, tables: Tables) -> list[Scores]:
        return [tuple(map(self.domain.score_from, s)) for s in tables[HAND]]

    def _probes(self, tables: Tables, chain: list[Scores]) -> list[Sequence[Scores]]:
        if not chain:
            return [self.in_hand(tables)]
        choices = product(chain, repeat=self.claim.batches)
        return [batches for batches in choices if len(set(map(len, batches))) <= 1]


def steps_on_arrays(domain: Instances, shape: InstanceShape) -> int:
    """Estimate the work that the screening has beyond solving: sorting, and any prophet."""
    n, batches = shape.candidates, shape.batches
    sorting = shape.periods * batches * (n * n // 4)
    if domain.player is not PROPHET:
        return sorting
    # On arrays the prophet takes each score as a level, and a replay lists every future.
    levels = batches * n * (1 if shape.has_one_law else shape.periods)
    futures: int = batches**shape.periods
    return sorting + shape.periods * batches * (levels * n // 4) + futures // 8


def _smaller(shape: InstanceShape) -> Iterator[InstanceShape]:
    if shape.periods > 1:
        yield replace(shape, periods=shape.periods - 1)
    if shape.candidates > 1 + (shape.kind == "markov grid" and shape.outcomes > 3):
        yield replace(shape, candidates=shape.candidates - 1)
    for i, count in enumerate(d := shape.vacancies):
        if count:
            yield replace(shape, vacancies=(*d[:i], count - 1, *d[i + 1 :]))
        elif len(d) > 2:
            yield replace(shape, vacancies=without_entry(i, d))
    if shape.outcomes > 1 and shape.kind != "markov grid":
        yield replace(shape, outcomes=shape.outcomes - 1)
    if not shape.has_one_law:
        yield replace(shape, has_one_law=True)
