"""A claim's comparisons on a whole population."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ....model.laws.arrays import Floats
from ....properties.language.arithmetic import Condition
from ....properties.language.period import Period
from ...arrays.float_array import TOLERANCE, FloatArray, as_floats
from ...arrays.number_array import Mask
from .populations import FINEST, SIZE, Population, each_of, tidied
from .shapes import HAND

_MOST_OBLIGATIONS = 2000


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
    """Aim the population's batches in hand, in place, and then evaluate the claim."""
    claim = population.shape.claim
    subjects, is_in_the_domain = population.shape.subjects(population.as_arrays())
    period, hand = subjects[0].period, population.tables.get(HAND, np.empty(0))
    # Aiming solves the instances, which is wasted if the claim says nothing in this shape.
    if period and hand.size and next(claim.obligations(subjects[0]), None) is not None:
        _aim_at_ties(period, hand[0], random)
        subjects = [subjects[0]._replace(batches=tidied(population).as_arrays()[HAND])]
    is_compared, failing_subject = np.zeros(SIZE, dtype=bool), np.full(SIZE, -1)
    nearness, count, is_valid = [], 0, _mask(is_in_the_domain)
    for position, subject in enumerate(subjects):
        for each in islice(claim.obligations(subject), _MOST_OBLIGATIONS // len(subjects)):
            count += 1
            if each.is_off_the_chain or each.when is False:
                continue
            applies = is_valid & _mask(each.when)
            is_compared |= applies
            failing_subject[applies & ~_mask(each.conclusion)] = position
            if each.relation != "=":
                lhs, rhs = as_floats(each.lhs), as_floats(each.rhs)
                # An exact tie is usually a degenerate instance, and leads nowhere.
                has_room = applies & (rhs - lhs > TOLERANCE)
                scale = abs(lhs) + abs(rhs) + TOLERANCE
                nearness.append(np.where(has_room, (lhs - rhs) / scale, -1))
    return Screened(population, is_compared, failing_subject, nearness, count)


def _mask(condition: Condition) -> Mask:
    return condition.values if isinstance(condition, FloatArray) else np.full(SIZE, condition)


def _aim_at_ties(period: Period, scores: Floats, random: Generator) -> None:
    """Shift the batch in hand of most instances to where m̄ changes, or just beside it.

    A claim about m̄ fails between two thresholds, and they may be very close together.
    """
    s, higher = (tuple(map(FloatArray, scores + shift)) for shift in (0, 1))
    q = period.states[random.integers(max(len(period.states) - 1, 1))]
    worth, worth_higher = (
        np.array([as_floats(period.J(q, m, x)) + np.zeros(SIZE) for m in period.actions(q, s)])
        for x in (s, higher)
    )
    slopes, columns = worth_higher - worth, np.arange(SIZE)
    best = worth.argmax(axis=0), columns
    # At each of these shifts, another action earns as much as the best one.
    shifts = (worth[best] - worth) / (slopes - slopes[best])
    shifts[~(abs(shifts) < 2**16)] = np.inf
    shift = shifts[abs(shifts).argmin(axis=0), columns]
    unit = each_of(random, 1, 1, 1 / 4, FINEST, FINEST)
    aimed = (np.rint((scores + shift) / unit) + each_of(random, -1, 0, 1)) * unit
    scores[:] = np.where(np.isfinite(shift) & each_of(random, True, True, False), aimed, scores)
