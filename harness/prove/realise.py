"""From a z3 model to real instances. Each is only a guess until it has been replayed."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise, product
from typing import Any

from ...model.errors import InputError
from ...model.instance import Counts, Instance
from ...model.laws.batch import Row
from ...model.laws.joint import Joint
from ...model.laws.markov import Markov
from ...properties.claim import Claim
from ...properties.domains.cases import CHOICES, Case
from ...properties.domains.instances import Instances, plain_rival
from ...properties.language.arithmetic import Condition, Number, Scores, all_of
from ...properties.language.scores import size
from ...properties.language.structure import concave
from . import facts
from .batches import UnknownScores
from .encoding import Encoding, UnknownRow
from .sizes import Stage
from .smt import Solver
from .terms import Term, formula
from .world import World

_SIZES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 512, 1024)
_WORK = 5_000_000


def guesses(claim: Claim, stage: Stage, encoding: Encoding, formulas: list[str]) -> Iterator[Case]:
    """Unknown sizes are made small and then fixed, so that every score can be read off."""
    theory, world, solver = encoding.theory, encoding.world, Solver(_WORK)
    counts = [world.n, *world.vacancies] if world else [encoding.length or 0]
    counts += [world.periods_after, *(draw.size for draw in world.draws)] if world else []
    costs = world.costs if world else []
    solver.start(theory)
    with solver.asserting(
        [
            *formulas,
            *map(formula, theory.ranges),
            *(fact.text for fact in theory.facts if not fact.needs),
        ]
    ):
        for most in _SIZES:
            with solver.asserting(
                formula(count <= most) for count in counts if isinstance(count, Term)
            ):
                if solver.check() == "sat":
                    fixed = [count == solver.value(count) for count in counts]
                    sizes = {id(row): int(solver.value(size(row))) for row in _rows(encoding)}
                    d = tuple(int(solver.value(x)) for x in world.vacancies) if world else ()
                    break
        else:
            return
        rows = {id(row): _entries(row, sizes[id(row)], fixed) for row in _rows(encoding)}
        later = _continuation(world, d, fixed) if world else []
        with solver.asserting(map(formula, fixed)):
            if solver.check() != "sat":
                return
            read = {id(row): _placed(row, rows[id(row)], solver) for row in _rows(encoding)}
            inputs = {name: read[id(row)] for name, row in encoding.inputs.items()}
            if not world:
                yield Case(
                    inputs,
                    size=(sizes[id(next(iter(encoding.inputs.values())))],)
                    if stage.numbers is None
                    else stage.numbers,
                )
                return
            drawn = [read[id(draw.batches)][: int(solver.value(draw.size))] for draw in world.draws]
            margins = [high - low for high, low in pairwise(map(solver.value, later))]
            n, left = int(solver.value(world.n)), int(solver.value(world.periods_after))
            u = [tuple(map(solver.value, side)) for side in costs]
            sure = [Joint([map(solver.value, batch)]) for batch in world.sure]
    yield from _cases(world.domain, inputs, drawn, margins, n, d, left, u, sure)


def _rows(encoding: Encoding) -> list[Scores]:
    return [
        *encoding.inputs.values(),
        *(draw.batches for draw in (encoding.world.draws if encoding.world else ())),
    ]


def _entries(row: Scores, length: int, conditions: list[Condition]) -> list[Number]:
    """A term for each entry that has no position of its own."""
    if isinstance(row, UnknownScores):
        sums = map(row.rest.of_count, range(length - len(row.positions) + 1))
        scores = [after - before for before, after in pairwise(sums)]
        conditions += [facts.descending(scores), not row.positive or facts.positive(scores)]
        return scores
    return list(map(row.at, range(length)) if isinstance(row, UnknownRow) else row)


def _placed(row: Scores, entries: list[Number], solver: Solver) -> Row:
    values = list(map(solver.value, entries))
    if isinstance(row, UnknownScores):
        for position, score in sorted(
            zip(map(solver.value, row.positions), map(solver.value, row.scores), strict=True)
        ):
            values.insert(int(position), score)
    return tuple(values)


def _continuation(world: World, d: Counts, conditions: list[Condition]) -> list[Number]:
    """The claim's own, where it is unknown and has one class."""
    if world.horizon is not None or len(d) > 1 or (0, 0, None) not in world.continuations:
        return []
    values = [world.continuations[0, 0, None]((q,)) for q in range(d[0] + 1)]
    conditions.append(world.model.is_changed or all_of(concave(values, "")))
    return values


def _cases(
    domain: Instances,
    inputs: dict[str, Row],
    drawn: list[Row],
    margins: list[Fraction],
    n: int,
    d: Counts,
    left: int,
    costs: list[Row],
    sure: list[Joint],
) -> Iterator[Case]:
    given = [*drawn, *inputs.values()] or [(Fraction(1),) * n]
    plans: list[tuple[int, Any, Row]] = []
    if domain.is_markov:
        vectors = list(dict.fromkeys(given))
        plans.append(
            (
                left + 1,
                Markov(vectors, transition_weights=[[1] * len(vectors)] * len(vectors)),
                costs[0],
            )
        )
    else:
        rare = Joint([[1] * n, [100] * n], weights=[19, 1])
        plans += [(left + 1, law, costs[0]) for law in (Joint(given[:1]), Joint(given), rare)]
    if margins and n:
        # If the future candidates are sure, their scores in order are the margins of EV.
        padded = margins + [min(margins)] * (-len(margins) % n)
        future = [Joint([padded[i : i + n]]) for i in range(0, len(padded), n)]
        now = future[0] if domain.is_stationary else Joint(given[:1])
        plans.insert(0, (1 + len(future), [now, *future], (max(-min(margins), Fraction(0)),)))
    if sure:
        plans.insert(0, (left + 1, [sure[0], *sure], costs[0]))
    for periods, scores, u in plans:
        with suppress(InputError):
            instance = Instance(periods, d, scores, underage_cost=u, any_cost_order=True)
            rival = (
                instance.replace(underage_cost=max(costs[1], u))
                if domain.rival == "higher-cost"
                else plain_rival(domain, instance)
            )
            for choices in (
                product(map(Fraction, (0, -1)), repeat=3) if domain.ties == "any" else [()]
            ):
                yield Case(inputs | ({CHOICES: choices} if choices else {}), instance, 1, rival)
