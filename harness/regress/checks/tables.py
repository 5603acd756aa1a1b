"""The first way to check a solver: its whole table against the literal recursion."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import accumulate, islice
from math import ceil
from random import Random
from typing import NamedTuple

from ....model.display import shown, shown_list
from ....model.instance import Answer, Counts, Instance, Query, fill_order, one_more
from ....model.laws import Batch
from ....model.literal import LiteralSolution, literal_steps
from ....properties.domains.cases import Case
from ..fit_to_scope import fitted
from ..solver.protocol import query_text
from ..solver.session import Session
from ..solver.table_replies import SolverTable
from .check import (
    ROUNDING,
    Check,
    Mismatch,
    Trial,
    batches,
    cells,
    instance_of,
    is_solvable,
    is_trivial,
)
from .families import FAMILIES, InstanceFamily
from .oracle import MOST_LITERAL_STEPS, FromOurSolver, reference

_NOISE = Fraction(1, 10**11)
_FEW, _CHEAP_STEPS = 24, 40_000
_MOST_CELLS, _SAMPLED_CELLS, _WIDEST_STRIDE = 4000, 1000, 40
_QUERIES = 120
"""Small tables are asked about several batches a cell, up to about this many queries."""
_NUDGES = (Fraction(0), Fraction(-1, 10**20), Fraction(0), Fraction(1, 10**20), Fraction(1, 1000))


class WrongEntry(NamedTuple):
    period: int
    order: tuple[object, ...]
    """Its place in the order of computing, within the period."""
    gap: Fraction
    told: Callable[[], str]

    @property
    def precedence(self) -> tuple[object, ...]:
        """The order of reporting: backward in time, gross errors first, and float noise last."""
        return self.gap < _NOISE, -self.period, self.gap < ROUNDING, self.order


def compare_tables(session: Session, trial: Trial, sent: Instance | None = None) -> Mismatch | None:
    """Find the solver's first wrong entry, going backward in time.

    If `sent` is given, the solver gets that in place of the instance, which it must equal.
    """
    case = trial[0]
    instance = instance_of(case)
    session.scope.presented(sent or instance, ())
    queries = [] if session.gives_tables else table_queries(case, session)
    reply = session.reply(sent or instance, queries)
    solution = reference(instance, session.model)
    if reply.table is not None:
        wrong = list(_wrong_cells(session, solution, reply.table))
    else:
        if not queries:
            queries = table_queries(case, session)
            reply = session.reply(sent or instance, queries)
        wrong = list(_wrong_answers(session, solution, queries, reply.answers))
    if not is_trivial(instance) and not isinstance(solution, FromOurSolver):
        session.compared.add(instance)
    if not wrong:
        return None
    first = min(wrong, key=lambda entry: entry.precedence)
    worst = max(wrong, key=lambda entry: entry.gap)
    if first.gap < ROUNDING <= worst.gap:
        return Mismatch(case, f"{first.told()}. The error grows: {worst.told()}", worst.gap)
    return Mismatch(case, first.told(), worst.gap)


def _wrong_cells(
    session: Session, solution: LiteralSolution, table: SolverTable
) -> Iterator[WrongEntry]:
    for t, row in enumerate(table, 1):
        for q, found in enumerate(row):
            expected = solution.EV(t, (q,), None)
            if gap := session.gap(found, expected, solution.instance):
                what = f"EV_{t}({q}), which is table[{t - 1}][{q}] counting from 0,"
                yield WrongEntry(
                    t, (q,), gap, partial(_differs, session, solution, what, found, expected)
                )


def _wrong_answers(
    session: Session, solution: LiteralSolution, queries: list[Query], answers: list[Answer]
) -> Iterator[WrongEntry]:
    instance = solution.instance
    for query, answer in zip(queries, answers, strict=True):
        (t, q, s), best = query, solution.offers(*query)
        value, earned = solution.V(*query), solution.choices(*query)[answer.offers]
        numbers = (
            ("continuation", answer.continuation, solution.continuation(*query)),
            ("value", answer.value, value),
        )
        for place, (field, found, expected) in enumerate(numbers):
            if gap := session.gap(found, expected, instance):
                what = f"the {field} at {query_text(query)}"
                told = partial(_differs, session, solution, what, found, expected)
                yield WrongEntry(t, (place, q, s), gap, told)
        if gap := session.gap(earned, value, instance):
            told = partial(_earns_less, query, answer.offers, earned, best, value)
            yield WrongEntry(t, (len(numbers), q, s), gap, told)
        session.other_ties += earned == value and answer.offers != best


def _differs(
    session: Session, solution: LiteralSolution, what: str, found: Fraction, expected: Fraction
) -> str:
    found_text, expected_text = session.shown(found), session.shown(expected)
    # A float may print like the right number, and yet not be it.
    if found_text == expected_text:
        expected_text = shown(expected)
    source = "our solver" if isinstance(solution, FromOurSolver) else "the literal recursion"
    return f"{what} is {found_text}, but {source} gives {expected_text}"


def _earns_less(query: Query, given: Counts, earned: Fraction, best: Counts, most: Fraction) -> str:
    return (
        f"the offers {shown_list(given)} at {query_text(query)} earn {shown(earned)}, but "
        f"{shown_list(best)} earn {shown(most)}"
    )


def table_queries(case: Case, session: Session) -> list[Query]:
    instance = instance_of(case)
    solution, table = reference(instance, session.model), _cells_to_ask(instance)
    share = max(_QUERIES // len(table), 1)
    options = {t: batches(case, t, session.scope) for t in {t for t, _ in table}}
    queries = []
    for index, (t, q) in enumerate(table):
        close = _on_a_threshold(solution, t, q, index)
        here = options[t] + [s for s in close if session.scope.admits_batch(instance, t, s)]
        start = (index + t) % len(here)
        chosen = (here[start:] + here[:start])[: share if any(q) else max(share, 2)]
        queries += [Query(t, q, s) for s in chosen]
    # Long horizons stay in backward order, which spares a recursive solver its stack.
    if instance.periods <= 8:
        Random(0).shuffle(queries)
    return queries


def _cells_to_ask(instance: Instance) -> list[tuple[int, Counts]]:
    (d, *other_classes), last = instance.vacancies, instance.periods
    if other_classes or last * (d + 1) <= _MOST_CELLS:
        return cells(instance, _MOST_CELLS)
    # Evenly spaced, so that a recursive solver never has far to go to a cell that it knows.
    stride = min(last * (d + 1) // _SAMPLED_CELLS, _WIDEST_STRIDE)
    return [
        (t, (q,))
        for t in range(last, 0, -1)
        for q in sorted({0, *range(t % stride, d + 1, stride)})
    ]


def _on_a_threshold(solution: LiteralSolution, t: int, q: Counts, index: int) -> list[Batch]:
    """Batches in which one rank is tied with its threshold, or misses it by a hair."""
    instance = solution.instance
    n = max(instance.batch_sizes)
    if instance.chain or n > 12:
        return []
    path = list(accumulate(islice(fill_order(instance.vacancies, q), n), one_more, initial=q))
    if len(path) == 1:
        return []
    rank = index // 2 % (len(path) - 1)
    before, after = path[rank : rank + 2]
    bar = solution.EV(t + 1, before, None) - solution.EV(t + 1, after, None)
    # A floating-point solver could not even read a longer numeral.
    if bar.denominator > 10**18:
        return []
    nudges = [_NUDGES[index % len(_NUDGES)]]
    if index < 6:
        # A clear miss goes with it, so that a gross fault need not be reported as a tiny one.
        nudges += [Fraction(-1, 2), Fraction(1, 2)]
    return [Batch([bar - 1] * (n - rank - 1) + [bar + x] + [bar + 1] * rank) for x in nudges]


def within_reach(case: Case) -> bool:
    return is_solvable(case) and literal_steps(instance_of(case)) <= MOST_LITERAL_STEPS


def _trials(family: InstanceFamily, session: Session, seed: str, effort: float) -> Iterator[Trial]:
    random, scope = Random(seed), session.scope
    for drawn in (kind for _ in range(ceil(effort)) for kind in family(random)):
        wanted = ceil(len(drawn) * min(effort, 1))
        # A narrow scope makes most sizes cheap, so a short run can still reach the far ones.
        reaches_far = scope.is_narrow and len(drawn) <= _FEW
        start = len(session.compared)
        for index, each in enumerate(drawn):
            is_extra = index >= wanted
            if is_extra and not (
                reaches_far or (scope.is_narrow and len(session.compared) - start < wanted)
            ):
                break
            for case in fitted([each], scope):
                is_cheap = literal_steps(instance_of(case)) <= _CHEAP_STEPS
                if not scope.is_narrow or (within_reach(case) and (is_cheap or not is_extra)):
                    yield [case]


TABLE_CHECKS = [
    Check(f"literal.{name}", partial(_trials, family), compare_tables, within_reach)
    for name, family in FAMILIES.items()
]
