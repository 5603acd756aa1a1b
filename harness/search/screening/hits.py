"""Replaying the instances that seem to fail, the easiest to work by hand first."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ....model.laws.arrays import Floats
from ....model.limits import BeyondLimit
from ....properties.domains.cases import Case
from ...witness.edits import from_its_period
from ...witness.exact import examine
from .comparisons import Screened
from .populations import Population

_MOST_REPLAYS = 3
"""The most hits of one population to replay. Rounding can make many that are false."""


class Hit(NamedTuple):
    """An instance on which the literal recursion confirms that the claim fails."""

    alone: Population
    case: Case


def awkwardness(population: Population) -> Floats:
    """Measure how hard each instance is to work by hand, from the digits of its numbers."""
    sizes = abs(population.numbers)
    digits = 2 * np.frexp(sizes)[1].clip(0) + np.minimum(np.ceil(sizes), 12) + 8 * (sizes > 9)
    fractions = 16 * (sizes % 1 > 0) + 16 * (8 * sizes % 1 > 0)
    each = digits + fractions + (population.numbers < 0)
    # A reader would rather have larger numbers than any fraction at all.
    total: Floats = each.sum(axis=0) + 10 * fractions.max(axis=0)
    return total


def simplest_hit(found: Screened, below: float = np.inf) -> Hit | None:
    """Replay the least awkward instances that seem to fail, of those that are `below` a limit.

    The case is in the domain by construction. That is not checked here, since it can be costly.
    """
    columns = np.flatnonzero(found.failing_subject >= 0)
    costs = awkwardness(found.population.columns(columns))
    for index in np.argsort(costs, kind="stable")[:_MOST_REPLAYS]:
        if costs[index] < below:
            column, subject = columns[index], found.failing_subject[columns[index]]
            case = found.population.case(column, subject)
            with suppress(BeyondLimit):
                if examine(found.population.shape.claim, case).failure is not None:
                    alone = found.population.columns([column]).from_period(case.period)
                    return Hit(alone, from_its_period(case))
    return None
