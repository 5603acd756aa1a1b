"""A claim's comparisons on a whole population."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ....model.laws.arrays import Floats
from ....properties.language.arithmetic import Condition
from ....properties.language.obligations import Obligation
from ...arrays.float_array import FloatArray, as_floats
from ...arrays.number_array import Mask
from ...arrays.recursion import ArrayPeriod
from .aiming import aim, aim_a_changed_batch
from .populations import SIZE, Population, tidied
from .shapes import HAND

MOST_OBLIGATIONS = 2000


@dataclass(frozen=True)
class Screened:
    population: Population
    is_compared: Mask
    """The instances in which some premise held."""
    failing_subject: NDArray[np.intp]
    """For each instance, the position of a subject on which it seems to fail, or else −1."""
    nearness: list[Floats]
    """For each inequality, how near each instance came to failing it, from −1 up to 0."""
    obligations: int

    @cached_property
    def nearest(self) -> float:
        return max((float(each.max()) for each in self.nearness), default=-1)


def screened(population: Population, random: Generator) -> Screened:
    """Aim the population's batches at ties, in place, and then evaluate the claim."""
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
        subjects = [
            subjects[0]._replace(batches=population.shape.in_hand(tidied(population).as_arrays()))
        ]
    is_compared, failing_subject = np.zeros(SIZE, dtype=bool), np.full(SIZE, -1)
    nearness, count, is_valid = [], 0, as_mask(is_in_the_domain)
    for position, subject in enumerate(subjects):
        for each in islice(claim.obligations(subject), MOST_OBLIGATIONS // len(subjects)):
            count += 1
            if each.is_off_the_chain or each.when is False:
                continue
            applies = is_valid & as_mask(each.when)
            is_compared |= applies
            failing_subject[applies & ~as_mask(each.conclusion)] = position
            if has_a_slope(each):
                # An exact tie is usually a degenerate instance, and leads nowhere.
                has_room = applies & as_mask(each.lhs < each.rhs)
                lhs, rhs = as_floats(each.lhs), as_floats(each.rhs)
                nearness.append(np.where(has_room, (lhs - rhs) / (abs(lhs) + abs(rhs)), -1))
    return Screened(population, is_compared, failing_subject, nearness, count)


def has_a_slope(obligation: Obligation) -> bool:
    """Tell whether its sides come nearer by degrees, so that breeding can follow them."""
    sides = obligation.lhs, obligation.rhs
    moves = any(isinstance(x, FloatArray) and not x.is_stepwise for x in sides)
    # Beside 0, every number is equally far away.
    has_a_zero = any(not isinstance(x, FloatArray) and x == 0 for x in sides)
    return obligation.relation != "=" and moves and not has_a_zero


def as_mask(condition: Condition) -> Mask:
    return condition.values if isinstance(condition, FloatArray) else np.full(SIZE, condition)
