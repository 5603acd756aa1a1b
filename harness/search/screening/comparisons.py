"""A claim's comparisons on a whole population."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ....model.laws.arrays import Floats
from ....properties.claim import Claim
from ....properties.language.arithmetic import Condition
from ....properties.language.indices import Subject
from ....properties.language.obligations import Obligation
from ...arrays.float_array import FloatArray, as_floats
from ...arrays.number_array import Mask
from ...arrays.recursion import ArrayPeriod
from .aiming import aim, aim_a_changed_batch
from .populations import SIZE, Population, tidied
from .shapes import HAND

_MOST_OBLIGATIONS = 2000


@dataclass
class Screened:
    population: Population
    failing_subject: NDArray[np.intp]
    """For each instance, the position of a subject on which it seems to fail, or else −1."""
    compared: dict[int, Mask] = field(default_factory=dict)
    """For each period in which the claim says anything, the instances that met some premise."""
    nearness: dict[int, list[Floats]] = field(default_factory=dict)
    """For each period and inequality, how near each instance came to failing, from −1 up to 0."""
    obligations: int = 0
    lacks_a_slope: bool = False
    """Whether some comparison gave breeding nothing to follow."""

    @cached_property
    def _nearest_by_period(self) -> dict[int, float]:
        return {t: max(float(x.max()) for x in each) for t, each in self.nearness.items()}

    @property
    def nearest(self) -> float:
        return max(self._nearest_by_period.values(), default=-1)

    @property
    def nearest_period(self) -> int:
        return max(self._nearest_by_period, key=self._nearest_by_period.__getitem__)

    def add(self, each: Obligation, subject: int, is_valid: Mask) -> None:
        t, applies = self.population.shape.period_of(subject), is_valid & as_mask(each.when)
        self.compared[t] = applies | self.compared.get(t, False)
        self.failing_subject[applies & ~as_mask(each.conclusion)] = subject
        if not _has_a_slope(each):
            self.lacks_a_slope |= isinstance(each.conclusion, FloatArray)
            return
        # An exact tie is usually a degenerate instance, and leads nowhere.
        has_room = applies & as_mask(each.lhs < each.rhs)
        lhs, rhs = as_floats(each.lhs), as_floats(each.rhs)
        nearness = np.where(has_room, (lhs - rhs) / (abs(lhs) + abs(rhs)), -1)
        self.nearness.setdefault(t, []).append(nearness)


def screened(population: Population, random: Generator) -> Screened:
    """Aim the population's batches at the first period's ties, in place, and evaluate the claim."""
    claim = population.shape.claim
    aim_a_changed_batch(population, random)
    subjects, is_in_the_domain = population.shape.subjects(population.as_arrays())
    period, hand = subjects[0].period, population.tables.get(HAND, np.empty(0))
    # A first look shows which periods the claim reads, and whether it says anything in this shape.
    if (
        isinstance(period, ArrayPeriod)
        and hand.size
        and list(islice(claim.obligations(subjects[0]), 2))
    ):
        aim(period, hand[0], random)
        aimed = population.shape.in_hand(tidied(population).as_arrays())
        subjects = [subject._replace(batches=aimed) for subject in subjects]
    found, is_valid = Screened(population, np.full(SIZE, -1)), as_mask(is_in_the_domain)
    for position, each in each_obligation(claim, subjects):
        found.obligations += 1
        if not each.is_off_the_chain and each.when is not False:
            found.add(each, position, is_valid)
    return found


def each_obligation(claim: Claim, subjects: list[Subject]) -> Iterator[tuple[int, Obligation]]:
    """Yield the first obligations of each period, each with the position of its subject."""
    most = _MOST_OBLIGATIONS * len({id(x.period) for x in subjects}) // len(subjects)
    for position, subject in enumerate(subjects):
        yield from ((position, each) for each in islice(claim.obligations(subject), most))


def _has_a_slope(obligation: Obligation) -> bool:
    """Tell whether its sides come nearer by degrees, so that breeding can follow them."""
    sides = obligation.lhs, obligation.rhs
    moves = any(isinstance(x, FloatArray) and not x.is_stepwise for x in sides)
    # Beside 0, every number is equally far away.
    has_a_zero = any(not isinstance(x, FloatArray) and x == 0 for x in sides)
    return obligation.relation != "=" and moves and not has_a_zero


def as_mask(condition: Condition) -> Mask:
    return condition.values if isinstance(condition, FloatArray) else np.full(SIZE, condition)
