"""What all the checks of a solver have in common."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod
from random import Random
from typing import NamedTuple

from ....model.instance import Counts, Instance, states
from ....model.laws import Batch
from ....model.rules import Model
from ....model.solvers.policy import spread
from ....properties.domains.cases import Case
from ..scope import SolverScope
from ..solver.session import Session

Trial = Sequence[Case]
"""Cases on one instance, which the solver is asked about together."""
MOST_LISTED = 100_000
"""The most batches of a law that are ever listed one by one."""
ROUNDING = Fraction(1, 10**4)
"""A relative error below this may come from floating point."""


class Mismatch(NamedTuple):
    case: Case
    text: str
    gap: Fraction | None = None
    """The largest relative error, where there are numbers to blame."""


@dataclass(frozen=True)
class Check:
    name: str
    trials: Callable[[Session, str, float], Iterable[Trial]]
    """Makes the trials, from the session, a seed and an effort."""
    examine: Callable[[Session, Trial], Mismatch | None]
    admits: Callable[[Case], bool]
    suits: Callable[[Model], bool] = lambda model: True
    """Whether a correct solver of that model must pass it."""
    avoided_by: str = ""
    """The word of a scope that a solver may lack if it fails here."""


class Rung(list[Case]):
    """A large trial, where running out of time is no failure.

    Its `height` is its place on the relations' ladder, if it is on that.
    """

    def __init__(self, cases: Trial, height: int | None) -> None:
        super().__init__(cases)
        self.height = height


def is_trivial(instance: Instance) -> bool:
    return instance.periods == 1 or not any(instance.vacancies) or instance.batch_sizes == {0}


def instance_of(case: Case) -> Instance:
    assert case.instance
    return case.instance


def is_solvable(case: Case) -> bool:
    return case.instance is not None and case.instance.has_ordered_costs


def cells(instance: Instance, most: int) -> list[tuple[int, Counts]]:
    """Every (t, q) if there are at most `most`; else a fixed sample. The last period is first."""
    last, d = instance.periods, instance.vacancies
    if last * prod(count + 1 for count in d) <= most:
        return list(product(range(last, 0, -1), states(d)))
    random = Random(f"{last} {d}")
    empty = (0,) * len(d)
    sample = {(1, empty), (last, empty), (max(last - 1, 1), empty)}
    while len(sample) < most:
        sample.add((random.randint(1, last), tuple(random.randint(0, count) for count in d)))
    return sorted(sample, key=lambda cell: (-cell[0], cell[1]))


def batches(case: Case, period: int, scope: SolverScope) -> list[Batch]:
    """The batches to ask about: the case's own, and some that the period can bring."""
    instance = instance_of(case)
    if instance.chain:
        return list(instance.chain.vectors)
    own = (s for s in map(_batch, case.batches) if scope.admits_batch(instance, period, s))
    if (law := instance.law(period)).outcome_count > MOST_LISTED:
        random, n = Random(period), max(law.sizes)
        return [*own, *(Batch(random.choices(law.values, k=n)) for _ in range(3))]
    return [*own, *(law.outcomes[k][0] for k in spread(len(law.outcomes), 3))]


def _batch(row: tuple[Fraction, ...]) -> Batch:
    return row if isinstance(row, Batch) else Batch(row)
