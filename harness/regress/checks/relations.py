"""The third way to check a solver: relations among its own answers, which need no oracle."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from math import ceil
from random import Random
from typing import NamedTuple

from ....model.display import shown_list
from ....model.instance import Counts, Instance, Query, plus
from ....model.laws import Batch, Joint, Law, Row
from ....model.laws.any_law import freeze
from ....model.numerals import rational
from ....properties.domains.cases import Case
from ....properties.domains.shapes import InstanceShape
from ..fit_to_scope import fitted
from ..scope import OutsideTheScope, SolverScope
from ..solver.protocol import query_text
from ..solver.session import Session
from .check import Check, Mismatch, Rung, Trial, batches, cells, instance_of, is_solvable
from .families import small_shape
from .samples import VARIED, sample

LADDER = (
    InstanceShape(12, 6, (30,), 5),
    InstanceShape(6, 3, (4, 4, 4), 3),
    InstanceShape(30, 10, (90,), 6),
    InstanceShape(10, 4, (8, 8, 6), 4),
    InstanceShape(52, 20, (300,), 9),
    InstanceShape(12, 5, (15, 15, 12), 5),
    InstanceShape(52, 50, (1000,), 8),
)
"""Ever larger shapes, each about four times the work of the last.

The top is beyond the literal recursion.
"""
_SLOW_SECONDS = 15
"""A solver that takes this long over one rung stops climbing. That is a caveat, not a failure."""
_FACTOR = Fraction(7, 3)


class Twin(NamedTuple):
    """Another instance, where each query has a counterpart with `factor` times the values."""

    instance: Instance
    query: Callable[[Query], Query]
    factor: Fraction = Fraction(1)


def _rescored(instance: Instance, change: Callable[[Row], Row]) -> Twin:
    changed = instance.with_distributions(lambda source: source.rescored(change))
    return Twin(changed, lambda query: query._replace(scores=Batch(change(query.scores))))


def _permuted(instance: Instance, scope: SolverScope) -> Twin:
    joint = [Joint(*zip(*law.outcomes, strict=True)) for law in instance.laws]
    twin = _rescored(instance.replace(scores=instance.chain or joint), _rotated)
    return twin._replace(instance=instance) if "iid" in scope else twin


def _scaled(instance: Instance, scope: SolverScope) -> Twin:
    factor = (
        Fraction(3) if "integers" in scope else 1 / _FACTOR if "at-most-1" in scope else _FACTOR
    )

    def times(row: Row) -> Row:
        return tuple(number * factor for number in row)

    costly = instance.replace(underage_cost=times(instance.underage_cost))
    return _rescored(costly, times)._replace(factor=factor)


def _rotated(row: Row) -> Row:
    return row[1:] + row[:1]


def _split_outcome(instance: Instance, scope: SolverScope) -> Twin:
    if "iid" in scope or "distinct-values" in scope:
        raise OutsideTheScope("outside the scope")

    def split(law: Law) -> Joint:
        (first, p), *others = law.outcomes
        parts = [(first, p / 2), *others, (first, p / 3), (Batch(_rotated(first)), p / 6)]
        # `Joint` would merge the equal vectors again.
        unmerged = object.__new__(Joint)
        freeze(
            unmerged, vectors=tuple(s for s, _ in parts), probabilities=tuple(p for _, p in parts)
        )
        return unmerged

    return Twin(instance.replace(scores=map(split, instance.laws)), lambda query: query)


def _split_class(instance: Instance, scope: SolverScope) -> Twin:
    """Make one vacancy of the largest class a class of its own, at the same cost."""
    d, u = instance.vacancies, instance.underage_cost
    i = d.index(max(d))

    def split(counts: Counts) -> Counts:
        return (*counts[:i], min(counts[i], 1), max(counts[i] - 1, 0), *counts[i + 1 :])

    twin = instance.replace(vacancies=split(d), underage_cost=(*u[: i + 1], *u[i:]))
    return Twin(twin, lambda query: query._replace(filled=split(query.filled)))


def _spots(case: Case, most: int, scope: SolverScope) -> list[Query]:
    spots = []
    for index, (t, q) in enumerate(cells(instance_of(case), most)):
        options = batches(case, t, scope)
        spots.append(Query(t, q, options[index % len(options)]))
    return spots


def _compare_twins(
    relate: Callable[[Instance, SolverScope], Twin], change: str, session: Session, trial: Trial
) -> Mismatch | None:
    instance, queries = instance_of(trial[0]), _spots(trial[0], 40, session.scope)
    twin = relate(instance, session.scope)
    session.scope.presented(twin.instance, ())
    before = session.ask(instance, queries)
    after = session.ask(twin.instance, list(map(twin.query, queries)))
    for query, old, new in zip(queries, before, after, strict=True):
        for field in ("continuation", "value"):
            found, expected = getattr(new, field), getattr(old, field) * twin.factor
            # Each of the two may be off by the tolerance.
            if (gap := session.gap(found, expected, twin.instance)) > 2 * session.tolerance:
                text = (
                    f"after {change}, the {field} at {query_text(query)} is "
                    f"{session.shown(found)}, not {session.shown(expected)}"
                )
                return Mismatch(trial[0], text, gap)
    return None


def _bellman(session: Session, trial: Trial) -> Mismatch | None:
    """Check at some spots that the solver's answer follows from its answers one step on."""
    instance, spots = instance_of(trial[0]), _spots(trial[0], 12, session.scope)
    d, last = instance.vacancies, instance.periods

    def acting(t: int, q: Counts, s: Batch) -> dict[Counts, Query]:
        allowed = session.model.in_period(last - t).actions(d, q, len(s))
        return {m: Query(t, plus(q, m), s) for m in allowed}

    def waiting(t: int, q: Counts, s: Batch) -> list[tuple[Query, Fraction]]:
        outcomes = instance.outcomes(t + 1, instance.memory(t, s)) if t < last else ()
        return [(Query(t + 1, q, batch), p) for batch, p in outcomes]

    needed = [
        q for spot in spots for q in (*(q for q, _ in waiting(*spot)), *acting(*spot).values())
    ]
    queries = list(dict.fromkeys(needed))
    answers = dict(zip(queries, session.ask(instance, queries), strict=True))
    for spot in spots:
        own, (t, q, s) = answers[spot], spot
        reached = {after.filled: answers[after].continuation for after in acting(*spot).values()}
        worth = session.model.in_period(last - t).choices(d, q, s, reached.__getitem__)
        mean = sum(p * answers[after].value for after, p in waiting(*spot))
        later = rational(mean if t < last else session.model.terminal(d, q, instance.underage_cost))
        for what, found, expected in (
            ("continuation", own.continuation, later),
            ("value", own.value, max(worth.values())),
            (
                f"worth of the offers {shown_list(own.offers)}",
                worth[own.offers],
                max(worth.values()),
            ),
        ):
            if (gap := session.gap(found, expected, instance)) > 2 * session.tolerance:
                text = (
                    f"the {what} at {query_text(spot)} is {session.shown(found)}, but the "
                    f"solver's other answers give {session.shown(expected)}"
                )
                return Mismatch(trial[0], text, gap)
    return None


def _trials(
    admits: Callable[[Case], bool], session: Session, seed: str, effort: float
) -> Iterator[Trial]:
    random = Random(seed)
    small = (sample(random, small_shape(random)) for _ in range(ceil(20 * effort)))
    yield from ([case] for each in small for case in fitted([each], session.scope) if admits(case))
    is_slow = False
    for height, shape in enumerate(LADDER[: _rungs(effort)][: session.slowest_rung]):
        trial = fitted([sample(random, shape, VARIED, ["by period", "joint"])], session.scope)
        if is_slow:
            session.unclimbed += map(instance_of, trial)
            return
        before = session.seconds
        yield Rung(trial, height)
        is_slow = session.seconds - before > _SLOW_SECONDS


def _rungs(effort: float) -> int:
    """Return how far the ladder goes, which depends on the profile and not on the clock."""
    return 2 if effort < 1 else 3 if effort == 1 else len(LADDER)


def _is_independent(case: Case) -> bool:
    return is_solvable(case) and not instance_of(case).chain


def _check(
    name: str,
    examine: Callable[[Session, Trial], Mismatch | None],
    admits: Callable[[Case], bool] = is_solvable,
    *,
    paper_only: bool = False,
) -> Check:
    return Check(
        f"relation.{name}",
        partial(_trials, admits),
        examine,
        admits,
        lambda model: not (paper_only and model.is_changed),
    )


RELATION_CHECKS = [
    _check(
        "scaling", partial(_compare_twins, _scaled, "scaling scores and costs"), paper_only=True
    ),
    _check(
        "permuting",
        partial(_compare_twins, _permuted, "permuting each batch"),
    ),
    _check(
        "split-outcome",
        partial(_compare_twins, _split_outcome, "splitting an outcome"),
        _is_independent,
    ),
    _check(
        "split-class",
        partial(_compare_twins, _split_class, "splitting a class at equal cost"),
        paper_only=True,
    ),
    _check("bellman", _bellman),
]
