"""The shape of a claim about the model, and how the numbers that fill it become instances.

The same code builds them from float arrays, to be screened, and from `Fraction`s, to be replayed.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations, combinations_with_replacement, product
from math import comb, factorial, prod
from typing import Any

from ....model.instance import Counts, Instance, states
from ....model.laws import IID, Joint, Markov
from ....model.laws.arrivals import FEW_ORDERS
from ....model.laws.batch import without_entry
from ....properties.claim import Claim
from ....properties.domains.cases import BATCH_NAMES, FEWEST, Case
from ....properties.domains.instances import Instances
from ....properties.domains.players import PROPHET
from ....properties.domains.rivals import OtherLaws
from ....properties.domains.shapes import LawKind
from ....properties.language.arithmetic import (
    Condition,
    Scores,
    all_of,
    any_of,
    sort,
)
from ....properties.language.indices import Subject
from ....properties.language.scores import midpoint
from ...arrays.players import PlayedInstances
from ...arrays.recursion import ArrayOutcomes, ArrayPeriod
from ...witness.edits import as_a_chain
from .float_instances import Draft, FloatInstances
from .shapes import HAND, WEIGHTS, Shape, Tables, TableSizes


@dataclass(frozen=True)
class ShapeOfInstances(Shape):
    """The shape of instances whose claim is evaluated in period 1.

    A claim cannot look back, so a later period is the first of a shorter instance.
    """

    claim: Claim
    domain: Instances
    """That of the claim. For Markov scores it may also be one law, a chain with no memory."""
    periods: int
    candidates: int
    vacancies: Counts
    kind: LawKind
    outcomes: int
    """The number of batches in a law or a chain, or of values in an i.i.d. law."""
    has_one_law: bool
    absent: tuple[int, ...]
    """How many candidates each batch lacks, in turn, where the size of a batch is random.

    The last entry also serves the batches in hand.
    """
    parameters: Mapping[str, Fraction]
    rival_parameters: Mapping[str, Fraction]

    @cached_property
    def layout(self) -> TableSizes:
        laws, n, count = 1 if self.has_one_law else self.periods, self.candidates, self.outcomes
        coupling, is_markov = self.domain.coupling, self.domain.is_markov
        return {
            "scores": (
                1 if is_markov else laws,
                2 if self.kind == "markov grid" else count,
                1 if self.kind == "iid" else n,
            ),
            "changes": (laws, count, n if coupling.change else 0),
            "costs": (len(self.vacancies),),
            "rise": (int(coupling.has_higher_cost),),
            HAND: (0 if is_markov else self.claim.batches, max(n - self.absent[-1], 0)),
            FEWEST: (len(states(self.vacancies)) * self.claim.has_free_ties,),
            WEIGHTS: (laws, count if is_markov else 1, count),
        }

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        n = self.candidates - self.absent[0]
        return self.periods, n, sum(self.vacancies), len(self.vacancies)

    @property
    def steps(self) -> int:
        n, count = self.candidates, self.outcomes
        batches = comb(count + n - 1, n) if self.kind == "iid" else count
        actions = min(prod(min(d, n) + 1 for d in self.vacancies), comb(n + len(self.vacancies), n))
        each = n * n // 4 + prod(d + 1 for d in self.vacancies) * actions
        if self.domain.player is not PROPHET:
            return self.periods * batches * each
        # On arrays the prophet takes each score as a level, and a replay lists every future.
        levels = batches * n * (1 if self.has_one_law else self.periods)
        futures: int = batches**self.periods
        return self.periods * batches * (each + levels * n // 4) + futures // 8

    def subjects(self, tables: Tables) -> tuple[list[Subject], Condition]:
        drafts, chain = self._drafts(tables), self._chain(tables)
        instances = FloatInstances(self.periods, drafts[0], chain)
        if player := self.domain.player:
            instances.rival = PlayedInstances(instances, player)
        elif drafts[1:]:
            instances.rival = FloatInstances(self.periods, drafts[1], chain)
        period = ArrayPeriod(instances, 1, tables[FEWEST])
        conditions = [
            any_of(x != y for x, y in zip(s, r, strict=True))
            for s, r in combinations(chain, 2)
            if len(s) == len(r)
        ]
        if self.domain.positive_scores:
            batches = (s for law in drafts[-1].laws for s, _ in law[0])
            conditions += [score > 0 for s in batches for score in s]
        return [Subject(period, x) for x in self._in_hand(tables, chain)], all_of(conditions)

    def case(self, tables: Tables, subject: int) -> Case:
        chain = self._chain(tables)
        instance, *rival = (
            Instance(
                self.periods,
                draft.vacancies,
                self._exact_scores(tables, draft, chain),
                underage_cost=draft.costs,
                any_cost_order=True,
            )
            for draft in self._drafts(tables)
        )
        inputs = dict(zip(BATCH_NAMES, self._in_hand(tables, chain)[subject], strict=False))
        if tables[FEWEST]:
            inputs[FEWEST] = tuple(Fraction(flag > 0) for flag in tables[FEWEST])
        second = rival[0] if rival else None
        case = Case(inputs, instance, 1, second, (), self.parameters, self.rival_parameters)
        return case if self.domain is self.claim.domain else as_a_chain(case)

    def smaller(self) -> Iterator["ShapeOfInstances"]:
        d, domain = self.vacancies, self.domain
        if self.periods > 1:
            yield replace(self, periods=self.periods - 1)
        if self.candidates > 1 and not domain.candidates:
            yield replace(self, candidates=self.candidates - 1)
        for i, count in enumerate(d if domain.vacancies is None else ()):
            if count:
                yield replace(self, vacancies=(*d[:i], count - 1, *d[i + 1 :]))
            elif len(d) > 2:
                yield replace(self, vacancies=without_entry(i, d))
        if self.outcomes > 1 and self.kind != "markov grid":
            yield replace(self, outcomes=self.outcomes - 1)
        if not self.has_one_law:
            yield replace(self, has_one_law=True)
        for each in () if self.rival_parameters else self.claim.model.free:
            if self.parameters[each.name] != (usual := each.landmarks[0]):
                yield replace(self, parameters={**self.parameters, each.name: usual})

    def _in_hand(self, tables: Tables, chain: list[Scores]) -> list[Sequence[Scores]]:
        if not chain:
            return [tables[HAND]]
        choices = product(chain, repeat=self.claim.batches)
        return [batches for batches in choices if len(set(map(len, batches))) <= 1]

    def _chain(self, tables: Tables) -> list[Scores]:
        if self.kind != "markov grid":
            return self._batches(tables, 0) if self.kind == "markov" else []
        # A claim that moves one score, or takes a midpoint, then finds the result on the chain.
        s, r = tables["scores"][0]
        if self.outcomes == 3:
            return [s, midpoint(s, r), r]
        return [(*moved, *s[2:]) for moved in product(*zip(s[:2], r, strict=False))]

    def _batches(self, tables: Tables, law: int) -> list[Scores]:
        return [
            s[: max(len(s) - self.absent[(law * self.outcomes + i) % len(self.absent)], 0)]
            for i, s in enumerate(tables["scores"][law])
        ]

    def _drafts(self, tables: Tables) -> list[Draft]:
        """Describe the instance, and then any rival."""
        costs = tuple(map(abs, tables["costs"]))
        costs = sort(costs) if self.domain.ordered_costs else costs
        model, chain = self.claim.model.at(self.parameters), self._chain(tables)
        laws = [
            [list(zip(chain or self._batches(tables, law), row, strict=True)) for row in rows]
            for law, rows in enumerate(tables[WEIGHTS])
        ]
        arrivals = None
        if self.kind == "iid":
            if self.outcomes**self.candidates <= FEW_ORDERS:
                arrivals = partial(_in_each_order, self.candidates, laws)
            laws = [[_independent(self.candidates, of_one)] for (of_one,) in laws]
        if not (rival := self.domain.rival_kind):
            return [Draft(model, self.vacancies, costs, laws, arrivals)]
        other_laws = laws
        if isinstance(rival, OtherLaws):
            pairs = [
                [(rival.changed(s, by), w) for (s, w), by in zip(law, changes, strict=True)]
                for (law,), changes in zip(laws, tables["changes"], strict=True)
            ]
            laws, other_laws = (
                [[[(s, w) for pair, w in law for s in pair[side]]] for law in pairs]
                for side in (0, 1)
            )
        return [
            Draft(model, self.vacancies, costs, laws, arrivals),
            Draft(
                model.at(self.rival_parameters),
                (self.vacancies[0] + rival.coupling.extra_vacancies,),
                (sum(map(abs, tables["rise"]), costs[0]),),
                other_laws,
                arrivals,
            ),
        ]

    def _exact_scores(self, tables: Tables, draft: Draft, chain: list[Scores]) -> Any:
        if chain:
            matrices = tables[WEIGHTS][: max(self.periods - 1, 1)]
            return Markov(chain, transition_weights=matrices)
        if self.kind == "iid":
            return [
                IID(self.candidates, [value for (value,) in values], weights=weights)
                for values, (weights,) in zip(tables["scores"], tables[WEIGHTS], strict=True)
            ]
        return [Joint([s for s, _ in law], weights=[w for _, w in law]) for (law,) in draft.laws]


def _independent(n: int, of_one: ArrayOutcomes) -> ArrayOutcomes:
    """List the batches of n independent scores as `IID` does: up to order, and rising."""
    outcomes = []
    for picks in combinations_with_replacement(range(len(of_one)), n):
        orders = factorial(n) // prod(map(factorial, Counter(picks).values()))
        scores = sort([of_one[i][0][0] for i in picks])[::-1]
        outcomes.append((scores, prod((of_one[i][1] for i in picks), start=orders)))
    return outcomes


def _in_each_order(n: int, laws_of_one: list[list[ArrayOutcomes]], law: int) -> ArrayOutcomes:
    """List the batches of n independent scores as they can arrive."""
    every = product(laws_of_one[law][0], repeat=n)
    return [(tuple(x for (x,), _ in picks), prod(w for _, w in picks)) for picks in every]
