"""Breeding instances toward the largest ratio of a claim's left side to its right side.

A *lineage* is the best instances so far of one shape. Many shapes get one population each. Then the
better half of the lineages is bred, round by round, for twice as long, until one is left.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.laws.arrays import Floats
from ....properties.claim import Claim
from ....properties.domains.cases import Case
from ....properties.language.arithmetic import CannotEncode
from ...arrays.float_array import as_floats
from .comparisons import as_mask, each_obligation
from .hunt import STEPS_TO_FILL, drawn_shapes, random_from, why_refused
from .instance_shapes import ShapeOfCases
from .populations import SIZE, Population, bred, crossed, fresh
from .survey import at_numbers_in_source

_PARENTS = 128
_FIRST_LINEAGES = 32
_ROUNDS = 6
_LEAST_RIGHT_SIDE = 2.0**-20
"""A right side below this share of its usual size may be 0 but for rounding."""
UsualSizes = dict[int, float]
"""The mean size of each comparison's right side in a fresh population, by its position."""


class Lineage(NamedTuple):
    parents: Population
    """The best first."""
    ratios: Floats
    subjects: NDArray[np.intp]
    """For each instance, the position of the subject on which it has its ratio."""
    usual: UsualSizes

    @property
    def best(self) -> float:
        return float(self.ratios[0])


class Climb:
    """One search for the worst ratio. `work` is in the steps of the screening."""

    def __init__(self, claim: Claim, seed: str, work: int) -> None:
        self._claim, self._random = claim, random_from(seed)
        self.work, self.done, self.screened, self.refusal = work, 0, 0, ""

    def candidates(self) -> Iterator[Case | None]:
        """Yield after each population: a case if it seems to be the worst so far, and else None."""
        record = -np.inf
        for lineage in self._lineages():
            if is_new := lineage and not lineage.best <= record:
                # A ratio that is no number stands for a policy's error, which the replay shows.
                record = max(record, lineage.best)
            yield lineage.parents.case(0, lineage.subjects[0]) if lineage and is_new else None

    def _lineages(self) -> Iterator[Lineage | None]:
        share, lineages = self.work // (_ROUNDS + 1), list[Lineage]()
        named = at_numbers_in_source(self._claim, str(self._random.integers(2**62)), share // 2)
        for shape in chain(named, drawn_shapes(self._claim, self._random, at_once=64)):
            found = self._rated(fresh(shape, self._random), {})
            if found and isinstance(shape, ShapeOfCases) and shape.reads_each_period:
                worst_period = shape.period_of(found.subjects[0])
                found = self._rated(fresh(shape.from_period(worst_period), self._random), {})
            yield found
            lineages += [found] if found else []
            if self.done >= share:
                break
        for number in range(_ROUNDS if lineages else 0):
            lineages = sorted(lineages, key=lambda x: -x.best)[: _FIRST_LINEAGES >> number]
            while self.done < (number + 2) * share:
                for index, lineage in enumerate(lineages):
                    yield (children := self._next_generation(lineage))
                    lineages[index] = children or lineage

    def _next_generation(self, lineage: Lineage) -> Lineage | None:
        random, parents = self._random, lineage.parents
        if (larger := parents.shape.larger()) and not random.integers(6):
            moved = parents.columns([0]).fitted_to(larger[random.integers(len(larger))])
            found = self._rated(bred(moved, random), dict(lineage.usual))
            return found if found and found.best > lineage.best * 1.0001 else None
        children = bred(parents, random) if random.integers(3) == 0 else crossed(parents, random)
        children.numbers[:, : len(lineage.ratios)] = parents.numbers
        return self._rated(children, lineage.usual)

    def _rated(self, population: Population, usual: UsualSizes) -> Lineage | None:
        """Keep the instances with the largest ratios, or return None if none has a ratio."""
        shape, self.done = population.shape, self.done + STEPS_TO_FILL
        try:
            if shape.is_too_large:
                return None
            ratios, subjects, obligations = _ratios(population, usual)
        except (CannotEncode, Exception) as error:
            self.refusal = self.refusal or why_refused(error)
            return None
        self.done += shape.steps * bool(obligations) + 4 * obligations
        self.screened += int(np.count_nonzero(ratios != -np.inf))
        # Of instances with one ratio, only one is kept, or a plateau would crowd out the rest.
        _, first = np.unique(-np.nan_to_num(ratios, nan=np.inf, neginf=-np.inf), return_index=True)
        best = first[ratios[first] != -np.inf][:_PARENTS]
        kept = Lineage(population.columns(best), ratios[best], subjects[best], usual)
        return kept if len(best) else None


def _ratios(population: Population, usual: UsualSizes) -> tuple[Floats, NDArray[np.intp], int]:
    """Return each instance's largest ratio, the subject that has it, and the obligations read."""
    shape = population.shape
    subjects, is_in_the_domain = shape.subjects(population.as_arrays())
    largest, positions, count = np.full(SIZE, -np.inf), np.zeros(SIZE, dtype=np.intp), 0
    for position, each in each_obligation(shape.claim, subjects):
        count += 1
        if each.is_off_the_chain or each.when is False:
            continue
        lhs, rhs = (as_floats(side) + np.zeros(SIZE) for side in (each.lhs, each.rhs))
        if count not in usual:
            usual[count] = float(abs(rhs)[np.isfinite(rhs)].sum()) / SIZE
        is_nothing = rhs <= _LEAST_RIGHT_SIDE * usual[count]
        applies = as_mask(is_in_the_domain) & as_mask(each.when) & ~is_nothing
        ratios = np.where(applies, lhs / rhs, -np.inf)
        positions[~(ratios <= largest)] = position
        largest = np.maximum(largest, ratios)
    return largest, positions, count
