"""The first way to check a solver: its whole table against the literal recursion."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import accumulate, islice
from math import ceil
from random import Random
from typing import NamedTuple

from ....model import limits
from ....model.display import shown, shown_list
from ....model.instance import Counts, Query, fill_order, one_more
from ....model.laws import Batch
from ....model.laws.batch import Row
from ....model.literal import LiteralSolution, literal_steps
from ....properties.domains.cases import Case
from ...witness.exact import literal
from ..fitting import fitted
from ..solver.protocol import query_text
from ..solver.session import Session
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
from .families import FAMILIES, Family

_FIELDS = ("continuation", "value", "offers")
_FEW, _CHEAP_STEPS = 24, 40_000
_MOST_CELLS = 4000
_QUERIES = 120
"""Small tables are asked about several batches a cell, up to about this many queries."""
_NUDGES = (Fraction(0), Fraction(-1, 10**20), Fraction(0), Fraction(1, 10**20), Fraction(1, 1000))


class WrongEntry(NamedTuple):
    query: Query
    field: str
    found: Fraction
    expected: Fraction
    offers: Counts
    gap: Fraction

    @property
    def precedence(self) -> tuple[object, ...]:
        """Backward in time; in a period, gross errors first, then in the order of computing."""
        t, q, s = self.query
        return -t, self.gap < ROUNDING, _FIELDS.index(self.field), q, s


def compare_tables(session: Session, trial: Trial) -> Mismatch | None:
    """The first wrong entry, going backward in time."""
    case = trial[0]
    instance, queries = instance_of(case), table_queries(case, session)
    solution, wrong = literal(instance, session.model), []
    answers, start = session.reply(instance, queries)
    for query, answer in zip(queries, answers, strict=True):
        value, earned = solution.V(*query), solution.choices(*query)[answer.offers]
        pairs = (
            (answer.continuation, solution.continuation(*query)),
            (answer.value, value),
            (earned, value),
        )
        for field, (found, expected) in zip(_FIELDS, pairs, strict=True):
            if gap := session.gap(found, expected, instance):
                wrong.append(WrongEntry(query, field, found, expected, answer.offers, gap))
        session.other_ties += earned == value and answer.offers != solution.offers(*query)
    if not is_trivial(instance):
        session.compared.add(instance)
    if not wrong:
        return _wrong_start(session, case, start or ())
    first = min(wrong, key=lambda entry: entry.precedence)
    where, found_text, expected_text = (
        query_text(first.query),
        shown(first.found),
        shown(first.expected),
    )
    if first.field == "offers":
        given, best = shown_list(first.offers), shown_list(solution.offers(*first.query))
        text = f"the offers {given} at {where} earn {found_text}, but {best} earn {expected_text}"
    else:
        text = (
            f"the {first.field} at {where} is {found_text}, but the literal recursion gives "
            f"{expected_text}"
        )
    return Mismatch(case, text, first.gap)


def _wrong_start(session: Session, case: Case, start: Row) -> Mismatch | None:
    for q, found in enumerate(start):
        expected = literal(instance_of(case), session.model).EV(1, (q,), None)
        if gap := session.gap(found, expected, instance_of(case)):
            text = (
                f"the table's first row has {shown(found)} at q = {q}, but the literal "
                f"recursion gives {shown(expected)}"
            )
            return Mismatch(case, text, gap)
    return None


def table_queries(case: Case, session: Session) -> list[Query]:
    instance = instance_of(case)
    table = cells(instance, _MOST_CELLS)
    share = max(_QUERIES // len(table), 1)
    options = {t: batches(case, t, session.scope) for t in {t for t, _ in table}}
    queries = []
    for index, (t, q) in enumerate(table):
        close = _on_a_threshold(literal(instance, session.model), t, q, index)
        here = options[t] + [s for s in close if session.scope.admits_batch(instance, t, s)]
        start = (index + t) % len(here)
        chosen = (here[start:] + here[:start])[: share if any(q) else max(share, 2)]
        queries += [Query(t, q, s) for s in chosen]
    # Long horizons stay in backward order, which spares a recursive solver its stack.
    if instance.periods <= 8:
        Random(0).shuffle(queries)
    return queries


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
    # A clear miss goes with it, so that a gross fault need not be reported as a tiny one.
    nudges = (_NUDGES[index % len(_NUDGES)], *[Fraction(-1, 2), Fraction(1, 2)] * (index < 6))
    return [Batch([bar - 1] * (n - rank - 1) + [bar + x] + [bar + 1] * rank) for x in nudges]


def within_reach(case: Case) -> bool:
    return is_solvable(case) and literal_steps(instance_of(case)) <= limits.LITERAL_WORK.most // 20


def _trials(family: Family, session: Session, seed: str, effort: float) -> Iterator[Trial]:
    random, scope = Random(seed), session.scope
    for _ in range(ceil(effort)):
        drawn = list(family(random))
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
