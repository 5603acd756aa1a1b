"""From an example of z3's to real instances. Each is only a guess until it has been replayed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product
from typing import Any, NamedTuple

from ....model.errors import InputError
from ....model.instance import Counts, Instance
from ....model.laws.batch import Row
from ....model.laws.law import Joint
from ....model.laws.markov import Markov
from ....model.rules import Model
from ....properties.domains.cases import BATCH_NAMES, CHOICES, Case
from ....properties.domains.instances import Instances
from ....properties.domains.numbers import Numbers
from ..class_examples import costs_in, each_count, fixing_the_classes
from ..kernel.language import DRAWN, EMPTY, HORIZON, NOW, best, named, ranked, score, size
from ..kernel.terms import Sort, Term, equal, number
from ..kernel.views import as_best
from ..tracing.claims import LENGTH, Trace, batch_variable, input_variables
from ..tracing.model_family import BySide, ModelFamily
from ..z3_solver import Budget, Z3Solver
from .batches import root_of
from .context import ProofContext

_SIZES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 512, 1024)
_WORK, _WORK_WITH_PRODUCTS = 5_000_000, 1_000_000


class _Z3Example(NamedTuple):
    """What z3's example says of an instance."""

    inputs: dict[str, Row]
    drawn: list[Row]
    """The batches at which an average fails."""
    margins: list[Fraction]
    """What each further hire takes from EV."""
    n: int
    d: Counts
    periods_after: int
    costs: list[Row]
    sure: list[Row]
    """The batch of each later period, where the goal assumed that they are sure."""
    values: BySide


def guesses(traced: Trace, context: ProofContext, sure: list[Term]) -> Iterator[Case]:
    """Yield cases that may fail the goal, from an example of z3's.

    Unknown sizes are made small and then fixed, so that every score can be read off.
    """
    domain, setting = traced.claim.domain, context.setting
    solver = _solver(traced, context)
    if isinstance(domain, Numbers) and (known := traced.stage.numbers) is not None:
        if solver.is_possible():
            kinds = ((name, x.count) for name, x in domain.inputs(*known).items() if x.count)
            tables = {name: input_variables(name, count) for name, count in kinds}
            yield Case(
                {name: tuple(map(solver.value, x)) for name, x in tables.items()}, size=known
            )
        return
    names = domain.inputs(1) if isinstance(domain, Numbers) else BATCH_NAMES[: traced.claim.batches]
    given = list(map(batch_variable, names))
    others = [x for x in context.goal.clause.variables if x.sort is Sort.BATCH and x is not DRAWN]
    batches = list(dict.fromkeys([*given, *others]))
    n = LENGTH if isinstance(domain, Numbers) else setting.candidates
    if (classes := fixing_the_classes(setting, solver)) is None:
        return
    solver.add(classes)
    vacancies = each_count(solver, setting.vacancies)
    counts = [*([] if n is None else [n]), *vacancies, HORIZON - NOW, *map(size, batches)]
    limits = ([x <= most for x in counts] for most in _SIZES)
    if not any(solver.is_possible(*each, *(size(s) >= 0 for s in batches)) for each in limits):
        return
    positions = [i for s in batches for i in context.positions.get(s, ())]
    fixed = [equal(x, solver.count(x)) for x in (*counts, *positions)]
    rows = {s: _scores(context, solver, s, fixed) for s in batches}
    if not isinstance(domain, Numbers):
        scores = (x for row in rows.values() for x in row)
        fixed += [each for x in scores for each in domain.range_of("score").conditions(x)]
    later = _continuation(traced, solver, fixed) if not sure else []
    if not solver.is_possible(*fixed):
        return
    read = {s: tuple(map(solver.value, row)) for s, row in rows.items()}
    inputs = {name: read[s] for name, s in zip(names, given, strict=True)}
    if isinstance(domain, Numbers):
        yield Case(inputs, size=(solver.count(LENGTH),))
        return
    example = _Z3Example(
        inputs,
        drawn=[read[s] for s in batches if s not in given and s not in sure],
        margins=[high - low for high, low in pairwise(map(solver.value, later))],
        n=max(map(len, read.values()), default=1) if n is None else solver.count(n),
        d=tuple(map(solver.count, vacancies)),
        periods_after=solver.count(HORIZON - NOW),
        costs=[tuple(map(solver.value, costs_in(solver, side))) for side in setting.sides],
        sure=[read[s] for s in sure],
        values=ModelFamily.of(domain, traced.claim.model).read_from(solver),
    )
    yield from _cases(domain, traced.claim.model, example)


def _solver(traced: Trace, context: ProofContext) -> Z3Solver:
    """Make a solver for the ways in which the goal fails, with any parameter as an unknown."""
    if not (traced.stage.is_unrolled and traced.claim.model.free) or traced.setting.is_markov:
        return Z3Solver(Budget(_WORK), [*context.failure, *context.facts.values()])
    facts = (fact for use, fact in context.facts.items() if use.rule not in ("product", "scaled"))
    return Z3Solver(Budget(_WORK_WITH_PRODUCTS), [*context.failure, *facts], multiplies=True)


def _scores(context: ProofContext, solver: Z3Solver, s: Term, conditions: list[Term]) -> list[Term]:
    """Return a term for each score. One that the goal does not name is B(m) − B(m − 1)."""
    length = solver.count(size(s))
    if not any(root_of(as_best(term).batch) is s for term in context.terms("best")):
        scores = [score(s, i) for i in range(length)]
        if named("concave", s) in context.terms("concave"):
            steps = (high - low for low, high in pairwise(scores))
            conditions += [second <= first for first, second in pairwise(steps)]
    else:
        placed = {solver.count(i): i for i in reversed(context.positions.get(s, ()))}
        positions = [i for i in context.positions.get(s, ()) if i in placed.values()]
        rest = named("without", s, *positions) if positions else s
        scores = [ranked(rest, number(rank)) for rank in range(1, length - len(positions) + 1)]
        conditions += [equal(best(rest, 0), 0), *(low <= high for high, low in pairwise(scores))]
        for index, i in sorted(placed.items()):
            scores.insert(index, score(s, i))
    return scores


def _continuation(traced: Trace, solver: Z3Solver, conditions: list[Term]) -> list[Term]:
    """Return the terms for the claim's own EV at every state, where it has one class."""
    setting = traced.setting
    if setting.has_several_classes or setting.is_markov or not solver.count(HORIZON - NOW):
        return []
    states = range(solver.count(setting.vacancies[0]) + 1)
    values = [setting.side(0).EV(NOW, EMPTY, (number(q),)) for q in states]
    if not traced.claim.model.is_changed:
        steps = (after - before for before, after in pairwise(values))
        conditions += [second <= first for first, second in pairwise(steps)]
    return values


def _cases(domain: Instances, model: Model, example: _Z3Example) -> Iterator[Case]:
    choices = list(product(map(Fraction, (0, -1)), repeat=3)) if domain.ties == "any" else [()]
    for periods, scores, u in _plans(domain, example):
        with suppress(InputError):
            instance = Instance(periods, example.d, scores, underage_cost=u, any_cost_order=True)
            case = Case(example.inputs, instance, parameters=example.values[0])
            if domain.rival_kind:
                case = _with_its_rival(domain.rival_kind.added_to(case, model), domain, example)
            for each in choices:
                yield replace(case, inputs=example.inputs | ({CHOICES: each} if each else {}))


def _with_its_rival(case: Case, domain: Instances, example: _Z3Example) -> Case:
    """Give the rival the cost or the parameter that it has in the example."""
    assert case.instance
    if domain.coupling.has_higher_cost:
        cost = max(example.costs[1], case.instance.underage_cost)
        return replace(case, rival=case.instance.replace(underage_cost=cost))
    return replace(case, rival_parameters={x: example.values[1][x] for x in case.rival_parameters})


def _plans(domain: Instances, example: _Z3Example) -> Iterator[tuple[int, Any, Row]]:
    """Yield a horizon, laws and costs under which EV may have the values in z3's example."""
    n, margins, periods, u = example.n, example.margins, example.periods_after + 1, example.costs[0]
    given = [*example.drawn, *example.inputs.values()] or [(Fraction(1),) * n]
    if example.sure:
        yield periods, [Joint([s]) for s in (example.sure[0], *example.sure)], u
    if margins and n:
        # If the future candidates are sure, their scores in order are the margins of EV.
        padded = margins + [min(margins)] * (-len(margins) % n)
        future = [Joint([padded[i : i + n]]) for i in range(0, len(padded), n)]
        now = future[0] if domain.is_stationary else Joint(given[:1])
        yield 1 + len(future), [now, *future], (max(-min(margins), Fraction(0)),)
    if domain.is_markov:
        vectors = list(dict.fromkeys(given))
        yield periods, Markov(vectors, transition_weights=[[1] * len(vectors)] * len(vectors)), u
    else:
        yield from ((periods, law, u) for law in (Joint(given[:1]), Joint(given)))
