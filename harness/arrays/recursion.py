"""Backward induction for many instances at once. Each column of an array is an instance."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property

from ...model.instance import Counts, states
from ...model.laws import Batch
from ...model.numerals import exact_number
from ...model.rules import Model
from ...properties.language.arithmetic import UNDEFINED, Number, Scores, choose, key_of
from ...properties.language.obligations import Obligation
from ...properties.language.period import Averaged, BellmanPeriod, Period, weighted_average
from .number_array import NumberArray

ByState = dict[Counts, Number]
ArrayOutcomes = list[tuple[Scores, Number]]
"""The batches that a period can bring, each with its probability."""
OfABatch = Callable[[Scores], Scores]


class InstanceArray(ABC):
    """Instances that share their model, T and d, and differ in their costs and laws.

    `chain` lists the vectors of a Markov chain, and is empty if periods are independent. A *memory*
    is the position in it of the last batch, or None.
    """

    def __init__(
        self, model: Model, periods: int, vacancies: Counts, costs: Scores, chain: Sequence[Scores]
    ) -> None:
        self.model, self.periods, self.vacancies, self.costs = model, periods, vacancies, costs
        self.chain, self.memories = chain, {key_of(s): index for index, s in enumerate(chain)}
        self._continuations: dict[int, dict[int | None, ByState]] = {}

    @property
    @abstractmethod
    def rival(self) -> "InstanceArray | None": ...

    @abstractmethod
    def outcomes(self, period: int, memory: int | None) -> ArrayOutcomes: ...

    def arrivals(self, period: int, f: OfABatch) -> ArrayOutcomes:
        """List the batches of an independent period for f, which may read their order."""
        return self.outcomes(period, None)

    @abstractmethod
    def on_the_chain(self, s: Scores) -> Scores:
        """Return the chain's own vector with these scores, or `UNDEFINED` if it has none."""

    def period(self, t: int) -> "ArrayPeriod":
        return ArrayPeriod(self, t)

    def continuations(self, t: int) -> dict[int | None, ByState]:
        """Return E V_{t+1} after each memory. Nothing is solved until a claim reads it."""
        # Filling the table backward keeps the recursion shallow at any horizon.
        while t not in self._continuations:
            self._solve(self.periods - len(self._continuations))
        return self._continuations[t]

    def _solve(self, t: int) -> None:
        memories: Sequence[int | None] = range(len(self.chain)) or [None]
        if t == self.periods:
            d = self.vacancies
            final = {q: self.model.terminal(d, q, self.costs) for q in states(d)}
            self._continuations[t] = dict.fromkeys(memories, final)
        else:
            later = self.period(t + 1)
            self._continuations[t] = {
                x: self.expected(later, self.outcomes(t + 1, x)) for x in memories
            }

    def expected(self, period: Period, outcomes: ArrayOutcomes) -> ByState:
        """Return the expectation of the period's V over the outcomes, at each state."""
        table: ByState = {}
        for q in period.states:
            first, *others = (p * period.V(q, s) for s, p in outcomes)
            total = sum(others, first)
            table[q] = total.compacted() if isinstance(total, NumberArray) else total
        return table


class ArrayPeriod(BellmanPeriod):
    def __init__(self, instances: InstanceArray, t: int, fewest: Scores = ()) -> None:
        """Take period t. `fewest` is positive at each state where m̄ makes the fewest offers."""
        super().__init__(instances.model, instances.vacancies, instances.periods - t)
        self._instances, self._t, self._fewest = instances, t, fewest
        self._has_decided = False
        self._latest: tuple[Hashable, ByState] = None, {}
        """A state and a batch, with J there for each action so far."""

    def others_that_decided(self) -> list["ArrayPeriod"]:
        """List the next period and the rival's, if m̄ has been read there."""
        others = () if self.is_last else (self._following,)
        return [each for each in (*others, self._second) if each and each._has_decided]

    @property
    def costs(self) -> Scores:
        return self._instances.costs

    @cached_property
    def _following(self) -> "ArrayPeriod":
        return self._instances.period(self._t + 1)

    @cached_property
    def _second(self) -> "ArrayPeriod | None":
        rival = self._instances.rival
        return rival.period(self._t) if rival else None

    def _continuation(self, q: Counts, s: Scores) -> Number:
        instances = self._instances
        memory = instances.memories[self._key_of(s)] if instances.chain else None
        return instances.continuations(self._t)[memory][q]

    def _objective(self, q: Counts, m: Counts, s: Scores) -> Number:
        # V and m̄ each read every J of a state. Those of all states would take too much room.
        if (key := (q, self._key_of(s))) != self._latest[0]:
            self._latest = key, {}
        if m not in (known := self._latest[1]):
            known[m] = super()._objective(q, m, s)
        return known[m]

    def _offers(self, q: Counts, s: Scores) -> Scores:
        most, self._has_decided = super()._offers(q, s), True
        if not self._fewest:
            return most
        fewest = self._last_optimal(q, s, self._actions(q, s)[::-1])
        flag = self._fewest[self.states.index(q)]
        return tuple(choose(flag > 0, *pair) for pair in zip(fewest, most, strict=True))

    def _batch(self, s: Scores) -> Scores:
        batch = s if isinstance(s, Batch) else tuple(map(exact_number, s))
        if any(score is UNDEFINED for score in batch):
            return UNDEFINED
        return self._instances.on_the_chain(batch) if self._instances.chain else batch

    def _average(self, statement: Averaged) -> Obligation:
        if self._instances.chain:
            return weighted_average(statement, None)
        batches = self._instances.arrivals(self._t, lambda s: ((x := statement(s)).lhs, x.rhs))
        return weighted_average(statement, batches)
