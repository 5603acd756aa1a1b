"""Instances of an ordinary size: a long horizon and many vacancies at once.

Far more good candidates come than there are vacancies, so that every threshold counts.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import cycle, islice
from random import Random
from typing import NamedTuple

from ....model.instance import Instance
from ....model.laws.iid import IID
from ....properties.domains.cases import Case
from ..fit_to_scope import fitted
from ..scope import SolverScope
from ..solver.session import Session
from .check import Check, Rung, Trial, instance_of
from .tables import compare_tables, within_reach


class _LargeSize(NamedTuple):
    periods: int
    candidates: int
    vacancies: int
    weights: tuple[int, ...]
    """The weights of the values, lowest first. A total of 2ⁿ keeps the numbers short."""
    laws: int = 1
    least_effort: float = 0


_SIZES = (
    _LargeSize(72, 1, 36, (3, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1)),
    _LargeSize(300, 1, 130, (2, 1, 1)),
    _LargeSize(200, 2, 100, (3, 1), laws=2),
    _LargeSize(56, 4, 70, (3, 1)),
    _LargeSize(400, 1, 270, (1, 1), least_effort=1),
    _LargeSize(110, 3, 130, (2, 1, 1), least_effort=1),
)
_SECONDS = 60
"""A solver that has used this much on them, times the effort if that is above 1, gets no more."""


def _drawn(random: Random, size: _LargeSize, scope: SolverScope) -> Case:
    n = max(scope.nearest("n", size.candidates), 1)
    periods = max(size.periods, 2 * size.vacancies // n)
    weights = None if "uniform" in scope else size.weights
    step = Fraction(1, 1 if "integers" in scope else random.choice([1, 2]))
    laws = [
        IID(n, sorted(step * x for x in fares), weights=weights)
        for fares in (random.sample(range(50, 2000), len(size.weights)) for _ in range(size.laws))
    ]
    scores = laws[0] if len(laws) == 1 or "one-law" in scope else islice(cycle(laws), periods)
    cost = 0 if "no-cost" in scope else random.randint(1, 400)
    return Case({}, Instance(periods, size.vacancies, scores, underage_cost=cost))


def _trials(session: Session, seed: str, effort: float) -> Iterator[Trial]:
    random, scope, start = Random(seed), session.scope, session.seconds
    for size in (size for size in _SIZES if effort >= size.least_effort):
        drawn = _drawn(random, size, scope)
        # Fitting would draw the weights anew, and longer.
        cases = [drawn] if scope.admits(instance_of(drawn)) else fitted([drawn], scope)
        for case in filter(within_reach, cases):
            if session.too_slow_for is None and session.seconds - start > _SECONDS * max(effort, 1):
                session.too_slow_for = instance_of(case)
            if session.too_slow_for:
                return
            yield Rung([case], height=None)


LARGE_CHECK = Check("literal.long-and-wide", _trials, compare_tables, within_reach)
