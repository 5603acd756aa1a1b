"""Moving a batch to where a decision is tied, since that is where many claims fail.

A claim about m̄ fails only between two thresholds, and they may be very close together.
"""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from ....model.instance import Counts
from ....model.laws.arrays import Floats
from ....properties.domains.builder import CHANGES, SCORES
from ....properties.language.arithmetic import Scores
from ....properties.language.period import Period
from ...arrays.float_array import FloatArray, as_floats
from ...arrays.recursion import ArrayPeriod
from .populations import FINEST, LARGEST, SIZE, Population, each_of, tidied

_COLUMNS = np.arange(SIZE)


def aim(period: ArrayPeriod, scores: Floats, random: Generator) -> None:
    """Move the batch in hand, in place. Its scores have a row for each candidate."""
    _at_a_tie(period, scores, random)
    for other in period.others_that_decided() if len(period.vacancies) == 1 else ():
        _between_unusual_thresholds(period, other, scores, random)


def aim_a_changed_batch(population: Population, random: Generator) -> None:
    """Half the time, move a batch that the rival changes to a tie of its own period, in place.

    Away from its ties V is linear in the scores, and a change shows little.
    """
    tables = population.tables
    # With a law for each period, the ties of period 2 do not depend on its own batches.
    if {SCORES, CHANGES} <= tables.keys() and tables[CHANGES][1:].size and random.integers(2):
        (subject, *_), _ = population.shape.subjects(population.as_arrays())
        assert subject.period
        _at_a_tie(subject.period.next, tables[SCORES][1, 0], random)
        tidied(population)


def _at_a_tie(period: Period, scores: Floats, random: Generator) -> None:
    """Shift the whole batch of most instances to where m̄ changes at one state, or beside it."""
    q = period.states[random.integers(max(len(period.states) - 1, 1))]
    worth, worth_higher = np.stack(list(_worths(period, q, _and_higher(scores)).values()), axis=1)
    slopes, best = worth_higher - worth, (worth.argmax(axis=0), _COLUMNS)
    # At each of these shifts, another action earns as much as the best one.
    shifts = (worth[best] - worth) / (slopes - slopes[best])
    shifts[~(abs(shifts) < LARGEST)] = np.inf
    shift = shifts[abs(shifts).argmin(axis=0), _COLUMNS]
    unit = each_of(random, 1, 1, 1 / 4, 2.0**-10, FINEST)
    aimed = (np.rint((scores + shift) / unit) + each_of(random, -1, 0, 1)) * unit
    scores[:] = np.where(np.isfinite(shift) & each_of(random, True, True, False), aimed, scores)


def _between_unusual_thresholds(
    period: ArrayPeriod, other: ArrayPeriod, scores: Floats, random: Generator
) -> None:
    """Find where the thresholds of the two periods stand in the rarer order, and aim between them.

    A claim that compares their offers usually says that this order never occurs.
    """
    ours, theirs = (_thresholds(each, len(scores)) for each in (period, other))
    if not (shared := [key for key in ours if key in theirs]):
        return
    own, its = (np.array([each[key] for key in shared]) for each in (ours, theirs))
    is_unusual = min(own - its > FINEST, its - own > FINEST, key=np.count_nonzero)
    at = np.flatnonzero(is_unusual.any(axis=0))
    row = (is_unusual[:, at] * (1 + random.random((len(shared), len(at))))).argmax(axis=0)
    low, high = np.sort([own[row, at], its[row, at]], axis=0)
    # The roundest number between the two makes the simplest witness.
    unit = np.clip(np.ldexp(1.0, np.frexp(high - low)[1] - 1), FINEST, 1)
    score = np.rint((low + high) / 2 / unit) * unit
    # The ranks above must clearly get offers, and those below must clearly not.
    ranks = np.array([rank for _, rank in shared])[row]
    side = np.sign(ranks - np.arange(1, len(scores) + 1)[:, None])
    distance = np.ldexp(np.ceil(abs(scores[:, at]) + 1), random.integers(0, 8, len(at)))
    scores[:, at] = np.where(side, np.rint(score) + side * distance, score)


def _and_higher(scores: Floats) -> Scores:
    """Make two batches in one, as two rows: these scores, and each of them higher by 1."""
    return tuple(FloatArray.of(np.array([score, score + 1])) for score in scores)


def _worths(period: Period, q: Counts, s: Scores) -> dict[Counts, Floats]:
    """Map each action to its J, with a row for each of the two batches in s."""
    return {m: as_floats(period.J(q, m, s)) + np.zeros((2, SIZE)) for m in period.actions(q, s)}


def _thresholds(period: ArrayPeriod, n: int) -> dict[tuple[int, int], Floats]:
    """Map q and a rank to the score at which an offer to that rank earns as much as none."""
    found, s = {}, _and_higher(np.zeros((n, 1)))
    for q in period.states:
        worth = _worths(period, q, s)
        for fewer, more in pairwise(worth):
            at_zero, at_one = worth[more] - worth[fewer]
            found[q[0], sum(more)] = at_zero / (at_zero - at_one)
    return found
