"""Backward induction for a chunk of instances at once. Each column of an array is an instance."""

from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.instance import Counts, states
from ...model.laws import Batch
from ...model.numerals import exact_number
from ...model.whole import Whole
from ...properties.language.arithmetic import (
    UNDEFINED,
    CannotEncode,
    Number,
    Scores,
    choose,
)
from ...properties.language.obligations import Obligation
from ...properties.language.period import Averaged, BellmanPeriod, Period, weighted_average
from .rational_array import RationalArray
from .scopes import InstanceBlock

ByState = dict[Counts, Number]


def digits_of(radices: list[int], start: int, stop: int) -> list[NDArray[Any]]:
    return list(np.unravel_index(np.arange(start, stop), radices))


class SolvedChunk:
    """A range of instances, solved at once.

    `continuations[t][memory]` is E V_{t+1}. `side` 1 stands for the rival instances.
    """

    def __init__(self, block: InstanceBlock, start: int, stop: int, side: int = 0) -> None:
        self.block, self._range, self.side = block, (start, stop), side
        self.digits = digits_of(block.radices, start, stop)
        self.vacancies, self.model = block.vacancies, block.model
        self.costs = tuple(
            RationalArray.lookup(u, self.digits[0]) for u in zip(*block.costs, strict=True)
        )
        if side:
            # The rival of every instance of the block differs from it as that of the first does.
            first = block.case([0] * len(block.radices))
            ours, theirs = first.instances
            self.vacancies, self.model = theirs.vacancies, block.model.at(first.rival_parameters)
            self.costs = (self.costs[0] + (theirs.underage_cost[0] - ours.underage_cost[0]),)
        model = self.model
        memories = range(len(block.chain)) if block.domain.is_markov else [None]
        final = {q: model.terminal(self.vacancies, q, self.costs) for q in states(self.vacancies)}
        self.continuations: dict[int, dict[int | None, ByState]] = {
            block.periods: dict.fromkeys(memories, final)
        }
        for t in range(block.periods, 1, -1):
            period = ArrayPeriod(self, t)
            self.continuations[t - 1] = {
                x: _expected(period, self.outcomes(t, x)) for x in memories
            }

    @cached_property
    def rival(self) -> "SolvedChunk":
        return SolvedChunk(self.block, *self._range, side=1)

    def outcomes(self, period: int, memory: int | None) -> list[tuple[Scores, Number]]:
        digit = self.block.digit(period, memory)
        picks = np.zeros(1, dtype=np.intp) if digit is None else self.digits[digit]
        chances = _chances(self.block, self.side)
        return [
            (s, RationalArray(p.numerators[picks], p.denominator, p.bound))
            for s, p in chances.items()
        ]


solved_chunk = lru_cache(maxsize=64)(SolvedChunk)


@lru_cache(maxsize=64)
def _chances(block: InstanceBlock, side: int) -> dict[Batch, RationalArray]:
    """Return each batch's probability under every option of the block."""
    columns: dict[Batch, list[Fraction | int]] = {}
    for index, option in enumerate(block.options):
        for s, p in option[side].outcomes:
            columns.setdefault(s, [0] * len(block.options))[index] = p
    everything = np.arange(len(block.options))
    return {s: RationalArray.lookup(column, everything) for s, column in columns.items()}


def _expected(period: Period, outcomes: list[tuple[Scores, Number]]) -> ByState:
    table: ByState = {}
    for q in period.states:
        total = sum(p * period.V(q, s) for s, p in outcomes)
        table[q] = total.measured() if isinstance(total, RationalArray) else total
    return table


class ArrayPeriod(BellmanPeriod):
    def __init__(self, chunk: SolvedChunk, t: int, fewest: Scores = ()) -> None:
        """Take period t. `fewest` is positive at each state where m̄ makes the fewest offers."""
        super().__init__(chunk.model, chunk.vacancies)
        self._chunk, self._t, self._fewest = chunk, t, fewest
        chain = chunk.block.chain if chunk.block.domain.is_markov else []
        self._memory: dict[Any, int] = {s: index for index, s in enumerate(chain)}

    @property
    def periods_after(self) -> int:
        return Whole(self._chunk.block.periods - self._t)

    @property
    def costs(self) -> Scores:
        return self._chunk.costs

    @cached_property
    def _following(self) -> Period:
        return ArrayPeriod(self._chunk, self._t + 1)

    @cached_property
    def _second(self) -> Period | None:
        return (
            None
            if self._chunk.block.domain.rival_kind is None or self._chunk.side
            else ArrayPeriod(self._chunk.rival, self._t)
        )

    def _continuation(self, q: Counts, s: Scores) -> Number:
        return self._chunk.continuations[self._t][self._memory[s] if self._memory else None][q]

    def _offers(self, q: Counts, s: Scores) -> Scores:
        most = super()._offers(q, s)
        if not self._fewest:
            return most
        fewest, flag = (
            self._last_optimal(q, s, self._actions(q, s)[::-1]),
            self._fewest[self.states.index(q)],
        )
        return tuple(choose(flag > 0, *pair) for pair in zip(fewest, most, strict=True))

    def _batch(self, s: Scores) -> Scores:
        batch = s if isinstance(s, Batch) else tuple(map(exact_number, s))
        if not self._memory:
            return batch
        if any(isinstance(score, RationalArray) for score in batch):
            raise CannotEncode("it builds a Markov batch from values that differ by instance")
        return (
            batch
            if all(score is not UNDEFINED for score in batch) and batch in self._memory
            else UNDEFINED
        )

    def _average(self, statement: Averaged) -> Obligation:
        return weighted_average(
            statement, None if self._memory else self._chunk.outcomes(self._t, None)
        )
