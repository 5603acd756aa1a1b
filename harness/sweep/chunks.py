"""A chunk of the sweep, which is a range of one block's instances, as exact arrays."""

from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.laws import Batch
from ...model.run_caches import run_cache
from ...properties.language.arithmetic import UNDEFINED, CannotEncode, Scores
from ..arrays.players import PlayedInstances
from ..arrays.rational_array import RationalArray
from ..arrays.recursion import ArrayOutcomes, InstanceArray
from .scopes import InstanceBlock


def digits_of(radices: list[int], start: int, stop: int) -> list[NDArray[Any]]:
    return list(np.unravel_index(np.arange(start, stop), radices))


class SolvedChunk(InstanceArray):
    """The instances of a block from `start` to `stop`. `side` 1 stands for their rivals."""

    def __init__(self, block: InstanceBlock, start: int, stop: int, side: int = 0) -> None:
        self.block, self._range, self.side = block, (start, stop), side
        self.digits = digits_of(block.radices, start, stop)
        vacancies, model = block.vacancies, block.model
        costs = tuple(
            RationalArray.lookup(u, self.digits[0]) for u in zip(*block.costs, strict=True)
        )
        if side:
            # The rival of every instance of the block differs from it as that of the first does.
            first = block.case([0] * len(block.radices))
            ours, theirs = first.instances
            vacancies, model = theirs.vacancies, block.model.at(first.rival_parameters)
            costs = (costs[0] + (theirs.underage_cost[0] - ours.underage_cost[0]),)
        chain = block.chain if block.domain.is_markov else []
        super().__init__(model, block.periods, vacancies, costs, chain)

    @cached_property
    def rival(self) -> InstanceArray | None:
        if player := self.block.domain.player:
            return PlayedInstances(self, player)
        has_one = self.block.domain.rival_kind and not self.side
        return SolvedChunk(self.block, *self._range, side=1) if has_one else None

    def outcomes(self, period: int, memory: int | None) -> ArrayOutcomes:
        digit = self.block.digit(period, memory)
        picks = np.zeros(1, dtype=np.intp) if digit is None else self.digits[digit]
        chances = _chances(self.block, self.side)
        return [
            (s, RationalArray(p.numerators[picks], p.denominator, p.bound))
            for s, p in chances.items()
        ]

    def on_the_chain(self, s: Scores) -> Scores:
        if any(isinstance(score, RationalArray) for score in s):
            raise CannotEncode("it builds a Markov batch from values that differ by instance")
        return s if s in self.memories else UNDEFINED


solved_chunk = run_cache(8)(SolvedChunk)


@lru_cache(maxsize=64)
def _chances(block: InstanceBlock, side: int) -> dict[Batch, RationalArray]:
    """Return each batch's probability under every option of the block."""
    columns: dict[Batch, list[Fraction | int]] = {}
    for index, option in enumerate(block.options):
        for s, p in option[side].arrivals:
            columns.setdefault(s, [0] * len(block.options))[index] = p
    everything = np.arange(len(block.options))
    return {s: RationalArray.lookup(column, everything) for s, column in columns.items()}
