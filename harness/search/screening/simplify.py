"""Making a hit small, by breeding from whichever failing instances are easiest to work by hand.

A rare failure seldom survives one edit alone, such as a period less. Among thousands of copies
whose numbers have moved as well, some still fail.
"""

from contextlib import suppress

import numpy as np
from numpy.random import Generator

from ....properties.domains.cases import Case
from ....properties.domains.instances import Instances
from ....properties.language.arithmetic import CannotEncode
from ...witness.best_witness import smallest_witness
from .comparisons import screened
from .hits import Hit, awkwardness, simplest_hit
from .populations import SIZE, Population, bred, each_of, tidied
from .shapes import Shape

_MOST_POPULATIONS, _MOST_STEPS = 150, 300_000
_PATIENCE = 3
"""How many rounds in a row may find nothing simpler."""


def simplified(hit: Hit, random: Generator) -> Case:
    stalls = populations = steps = 0
    while stalls < _PATIENCE and populations < _MOST_POPULATIONS and steps < _MOST_STEPS:
        stalls, shape = stalls + 1, hit.alone.shape
        for other in (*shape.smaller(), shape, shape):
            populations, steps = populations + 1, steps + other.steps
            if simpler := _simpler(hit, other, random):
                hit, stalls = simpler, 0
                if other is not shape:
                    break
    claim = hit.alone.shape.claim
    # An exact edit of two related laws would need a certificate of their order, which is costly.
    has_two_laws = isinstance(claim.domain, Instances) and claim.domain.coupling.change
    return hit.case if has_two_laws else smallest_witness(claim, hit.case)


def _simpler(hit: Hit, shape: Shape, random: Generator) -> Hit | None:
    """Seek a hit like this one in a smaller shape, or a less awkward one in its own."""
    below = awkwardness(hit.alone)[0] if shape is hit.alone.shape else np.inf
    # The claim may be unable to run on arrays of another shape.
    with suppress(CannotEncode, Exception):
        found = screened(_rounder(hit.alone.fitted_to(shape), random), random)
        return simplest_hit(found, below)
    return None


def _rounder(parents: Population, random: Generator) -> Population:
    """Breed copies, in which all the scores, all the weights or a few numbers are lowered."""
    children = bred(parents, random, share=1 / 2)
    numbers, first_weight = children.numbers, children.first_weight
    for rows in (numbers[children.first_score : first_weight], numbers[first_weight:]):
        factor = np.ldexp(1 + random.random(SIZE), each_of(random, -6, -4, -3, -2, -1, -1, 0, 2, 9))
        unit = each_of(random, 1, 1, 1, 1 / 4)
        rescaled = np.rint(rows * factor / unit) * unit
        rows[:] = np.where(each_of(random, True, False, False), rescaled, rows)
    is_lowered = random.random(numbers.shape) * len(numbers) < each_of(random, 0, 1, 2, 6)
    lowered = np.rint(numbers * random.integers(-2, 9, numbers.shape).clip(0) / 8)
    numbers[:] = np.where(is_lowered, lowered, numbers)
    # A failure often needs equal scores to stay equal, so some copies have a whole level lowered.
    scores = numbers[children.first_score : first_weight]
    level = scores[random.integers(len(scores), size=SIZE), np.arange(SIZE)]
    is_moved = (scores == level) & each_of(random, True, False, False)
    scores[:] = np.where(is_moved, np.rint(level * random.integers(8, size=SIZE) / 8), scores)
    return tidied(children)
