"""The shape of a claim about the model: that of its instances, with the batches in hand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product

from ....model.instance import states
from ....model.laws.batch import without_entry
from ....model.literal_prophet import steps_to_list
from ....properties.claim import Claim
from ....properties.domains.builder import (
    SCORES,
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
from ....properties.language.arithmetic import Condition, Scores, all_of, any_of, choose
from ....properties.language.indices import Subject
from ...arrays.players import PlayedInstances
from ...arrays.recursion import ArrayPeriod
from ...witness.edits import as_a_chain
from .float_instances import FloatInstances
from .shapes import HAND, LEVELS, STARS, Shape


@dataclass(frozen=True)
class ShapeOfCases(Shape):
    """The shape of cases whose claim is evaluated in period 1, or else in each period.

    A claim cannot look back, so a later period is the first of a shorter instance.
    """

    claim: Claim
    domain: Instances
    """That of the claim. For Markov scores it may also be one law, a chain with no memory."""
    instance: InstanceShape
    values: Case
    """A case that has only the values of the model's parameters."""
    reads_each_period: bool = False
    has_levels: bool = False
    """Whether the laws have just two levels of score, which takes few numbers at any size."""

    @cached_property
    def layout(self) -> TableSizes:
        sizes, claim = table_sizes(self.domain, self.instance), self.claim
        if self.has_levels:
            sizes = {STARS: sizes.pop(SCORES)[:2], LEVELS: (2,)} | sizes
        in_hand = {
            HAND: (0 if self.domain.is_markov else claim.batches, self.instance.length(-1)),
            FEWEST: (len(states(self.instance.vacancies)) * claim.has_free_ties,),
        }
        # A population has its stars first, and its weights last.
        weights = sizes.pop(WEIGHTS)
        return sizes | in_hand | {WEIGHTS: weights}

    @cached_property
    def periods(self) -> list[int]:
        """The periods in which the claim is evaluated, the first first."""
        return (
            self.domain.periods_of(self.instance.periods)[::-1] if self.reads_each_period else [1]
        )

    @property
    def steps(self) -> int:
        """Count the solving and sorting, the reading of further periods, and any rival."""
        shape = self.instance
        T, n, d, batches = shape.periods, shape.candidates, sum(shape.vacancies), shape.batches
        a_batch = steps_to_solve(self.domain, shape) // (T * batches) + n * n // 4
        # A claim with two batches usually moves each score in turn.
        probes = n + 1 if self.claim.batches == 2 else 1
        probes *= shape.outcomes**self.claim.batches if self.domain.is_markov else 1
        steps = (T * batches + 2 * len(self.periods) * probes * self.reads_each_period) * a_batch
        if self.domain.rival_kind:
            steps *= 4 if self.domain.coupling.change in ("spread", "transfer") else 2
        if self.domain.player is not PROPHET:
            return steps
        # On arrays the prophet takes each score as a level, and a replay lists the futures.
        laws, width = self.layout[WEIGHTS][0], 1 if shape.kind == "iid" else n
        scores = 2 if self.has_levels else laws * shape.outcomes * width
        levels = laws * batches * n
        on_arrays = levels * (levels + T * (batches + d) * n + len(self.periods) * d * d) // 4
        return steps + on_arrays + steps_to_list(T, n, d, batches, scores) // 100

    def subjects(self, tables: Tables) -> tuple[list[Subject], Condition]:
        first, *second = drafts(self.domain, self.instance, self._with_scores(tables))
        periods, model = self.instance.periods, self.claim.model.at(self.values.parameters)
        instances = FloatInstances(model, periods, first)
        if player := self.domain.player:
            instances.rival = PlayedInstances(instances, player)
        elif second:
            its_model = model.at(self.values.rival_parameters)
            instances.rival = FloatInstances(its_model, periods, *second)
        are_distinct = (
            any_of(x != y for x, y in zip(s, r, strict=True))
            for s, r in combinations(first.chain, 2)
            if len(s) == len(r)
        )
        read = [ArrayPeriod(instances, t, tables[FEWEST]) for t in self.periods]
        probes = self._probes(tables, first.chain)
        return [Subject(period, x) for x in probes for period in read], all_of(are_distinct)

    def case(self, tables: Tables, subject: int) -> Case:
        tables = self._with_scores(tables)
        probes = self._probes(tables, drafts(self.domain, self.instance, tables)[0].chain)
        inputs = dict(zip(BATCH_NAMES, probes[subject // len(self.periods)], strict=False))
        if tables[FEWEST]:
            inputs[FEWEST] = tuple(Fraction(flag > 0) for flag in tables[FEWEST])
        case = replace(self.values, inputs=inputs, period=self.period_of(subject))
        case = case.of(*built(self.domain, self.instance, tables))
        return case if self.domain is self.claim.domain else as_a_chain(case)

    def period_of(self, subject: int) -> int:
        return self.periods[subject % len(self.periods)]

    def from_period(self, t: int) -> "ShapeOfCases":
        shorter = replace(self.instance, periods=self.instance.periods - t + 1)
        return replace(self, instance=shorter, reads_each_period=False)

    def larger(self) -> list[Shape]:
        shape = self.instance
        more = [replace(shape, periods=shape.periods + (shape.periods + 1) // 2)]
        more += [replace(shape, outcomes=shape.outcomes + 1)] * (shape.kind != "markov grid")
        return [replace(self, instance=x) for x in more if self.domain.has_sizes(x)]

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

    def _with_scores(self, tables: Tables) -> Tables:
        if not self.has_levels:
            return tables
        positions = range(self.instance.candidates)
        scores = [
            [[choose(stars > i, *tables[LEVELS]) for i in positions] for stars in of_a_law]
            for of_a_law in tables[STARS]
        ]
        return {**tables, SCORES: scores}

    def _probes(self, tables: Tables, chain: list[Scores]) -> list[Sequence[Scores]]:
        if not chain:
            return [self.in_hand(tables)]
        choices = product(chain, repeat=self.claim.batches)
        return [batches for batches in choices if len(set(map(len, batches))) <= 1]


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
