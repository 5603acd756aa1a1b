"""The one builder of a domain's instances. An engine supplies only a shape and tables of numbers.

Any numbers will do, since the domain moves each to where it must lie. `drafts` takes them in any
arithmetic, so the screening solves in floats the very instances that `built` makes in fractions.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from ...model.instance import Counts, Instance
from ...model.laws import IID, Joint, Law, Markov
from ..language.arithmetic import Number, Scores
from ..language.scores import midpoint
from .instances import Instances
from .rivals import OtherLaws
from .shapes import InstanceShape

TableSizes = dict[str, tuple[int, ...]]
"""The dimensions of each table of numbers that an instance needs."""
Tables = Mapping[str, Any]
"""Those tables as nested sequences, of float arrays or of `Fraction`s."""
SCORES, CHANGES, COSTS, RISE, WEIGHTS = "scores", "changes", "costs", "rise", "weights"
"""The names of the tables. A rival's laws differ by the changes, and its cost by the rise."""
INITIAL = "initial"
"""An optional row, with the weights of a Markov chain's first period."""
WeightedBatches = list[tuple[Scores, Number]]


class Draft(NamedTuple):
    """An instance in any arithmetic."""

    vacancies: Counts
    costs: Scores
    laws: list[list[WeightedBatches]]
    """The batches of each law. A Markov chain has a list of them after each of its vectors."""
    chain: list[Scores]
    iid_lengths: tuple[int, ...]
    """If there are any, each law is that of one score, and a batch has so many independent ones."""


def table_sizes(domain: Instances, shape: InstanceShape) -> TableSizes:
    laws, count = 1 if shape.has_one_law else shape.periods, shape.outcomes
    rows = 2 if shape.kind == "markov grid" else count
    width = 1 if shape.kind == "iid" else shape.candidates
    return {
        SCORES: (1 if domain.is_markov else laws, rows, width),
        CHANGES: (laws, count, width if domain.coupling.change else 0),
        COSTS: (len(shape.vacancies),),
        RISE: (int(domain.coupling.has_higher_cost),),
        WEIGHTS: (laws, count if domain.is_markov else 1, count),
    }


def steps_to_solve(domain: Instances, shape: InstanceShape) -> int:
    """Estimate the work for the instance or its rival. A spread makes two scores of each."""
    is_spread = shape.kind == "iid" and domain.coupling.change == "spread"
    return replace(shape, outcomes=shape.outcomes * (1 + is_spread)).steps


def drafts(domain: Instances, shape: InstanceShape, tables: Tables) -> list[Draft]:
    """Describe the instance, and then any rival."""
    batches = [_batches(domain, shape, law, rows) for law, rows in enumerate(tables[SCORES])]
    chain = batches[0] if domain.is_markov else []
    laws = [
        [list(zip(chain or batches[law], weights, strict=True)) for weights in rows]
        for law, rows in enumerate(tables[WEIGHTS])
    ]
    first = Draft(shape.vacancies, domain.costs_from(tables[COSTS]), laws, chain, shape.iid_lengths)
    if not (rival := domain.rival_kind):
        return [first]
    second = first._replace(
        vacancies=(shape.vacancies[0] + rival.coupling.extra_vacancies,),
        costs=(sum(map(abs, tables[RISE]), first.costs[0]),),
    )
    if not isinstance(rival, OtherLaws):
        return [first, second]
    if shape.kind == "iid" and rival.coupling.extra_candidates:
        return [first, second._replace(iid_lengths=(shape.candidates + 1,))]
    changed = partial(rival.changed, score_from=domain.score_from)
    pairs = [
        [(changed(s, by), weight) for (s, weight), by in zip(law, changes, strict=True)]
        for (law,), changes in zip(laws, tables[CHANGES], strict=True)
    ]
    return [
        draft._replace(laws=[[[(s, w) for pair, w in law for s in pair[side]]] for law in pairs])
        for side, draft in enumerate((first, second))
    ]


def _batches(domain: Instances, shape: InstanceShape, law: int, rows: Any) -> list[Scores]:
    """Make the batches of one law, or of the chain, from its rows of drawn numbers."""
    batches = [tuple(map(domain.score_from, row)) for row in rows]
    if shape.kind == "markov grid":
        return _grid(shape.outcomes, *batches)
    if shape.kind == "iid":
        return batches
    return [s[: shape.length(position)] for position, s in enumerate(batches, law * len(rows))]


def _grid(count: int, s: Scores, r: Scores) -> list[Scores]:
    """Make a chain on which a claim finds a midpoint, or a batch with one score moved."""
    if count == 3:
        return [s, midpoint(s, r), r]
    return [(*moved, *s[2:]) for moved in product(*zip(s[:2], r, strict=False))]


def built(domain: Instances, shape: InstanceShape, tables: Tables) -> list[Instance]:
    """Build the instance, and then any rival, from exact numbers."""

    def scores(draft: Draft) -> Markov | list[Law]:
        if draft.chain:
            return _chain(draft.chain, tables, shape.periods)
        return [exact_law(law, draft.iid_lengths) for (law,) in draft.laws]

    return [
        Instance(shape.periods, x.vacancies, scores(x), underage_cost=x.costs, any_cost_order=True)
        for x in drafts(domain, shape, tables)
    ]


def exact_law(law: Sequence[tuple[Scores, Number]], iid_lengths: Sequence[int]) -> Law:
    batches, weights = zip(*law, strict=True)
    if not iid_lengths:
        return Joint(batches, weights=weights)
    sizes = {n: f"{count}/{len(iid_lengths)}" for n, count in Counter(iid_lengths).items()}
    return IID(sizes, [score for (score,) in batches], weights=weights)


def _chain(vectors: list[Scores], tables: Tables, periods: int) -> Markov:
    """Build a Markov chain, in which the first of several equal vectors stands for them all."""
    distinct = list(dict.fromkeys(vectors))

    def merged(row: Scores) -> Scores:
        return [sum(w for s, w in zip(vectors, row, strict=True) if s == x) for x in distinct]

    matrices = [
        [merged(rows[vectors.index(s)]) for s in distinct]
        for rows in tables[WEIGHTS][: max(periods - 1, 1)]
    ]
    initial = merged(tables.get(INITIAL, [1] * len(vectors)))
    return Markov(distinct, initial_weights=initial, transition_weights=matrices)
