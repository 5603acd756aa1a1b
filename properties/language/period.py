"""What a claim sees of a solver: one period t, with V_t, J_t, m̄_t and E V_{t+1}."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property, partial, wraps
from itertools import pairwise
from typing import Any, NoReturn

from ...model.errors import InputError
from ...model.instance import Counts, one_more, states
from ...model.rules import Model
from ...model.whole import kept_whole, wholes
from .arithmetic import (
    UNDEFINED,
    ComputedRow,
    Condition,
    Number,
    Scores,
    Symbolic,
    all_of,
    choose,
    key_of,
    maximum,
    minimum,
    require,
    sort,
)
from .counts import AnyState, SymbolicCounts, added, as_counts, headcount
from .obligations import Obligation
from .scores import best_sums, size
from .unused_obligations import noted

Averaged = Callable[[Scores], Obligation]


class Parameters(dict[str, Number]):
    def __missing__(self, name: str) -> NoReturn:
        known = f"it has {', '.join(self)}" if self else "give a --model that has it"
        raise InputError(f"the model has no parameter {name!r}; {known}")


class Period(ABC):
    """One period t of a solved instance, which is the first argument of a claim.

    Each engine supplies its own kind, so a claim never makes one.

    >>> @claim("mine.full", "With every vacancy filled, no offer is made.")
    ... def full(p: Period, s):
    ...     yield equal(p.m(p.d, s), 0)
    >>> verify(full, profile="quick").results[0].verdict
    'proved'
    """

    def __init__(self, model: Model, vacancies: AnyState, periods_after: Number) -> None:
        self._model, self.d = model.in_period(periods_after), kept_whole(headcount(vacancies))
        self.periods_after: Number = kept_whole(periods_after)
        """The number of periods after this one, T − t."""
        self.vacancies: Any = (
            vacancies if isinstance(vacancies, SymbolicCounts) else wholes(vacancies)
        )

    def V(self, q: AnyState, s: Scores) -> Number:
        """Return V_t(q, s), the optimal value with q vacancies filled and the batch s in hand."""
        filled, batch = self._state(q), self._batch(s)
        return UNDEFINED if batch is UNDEFINED else self._value(filled, batch)

    def J(self, q: AnyState, m: AnyState, s: Scores) -> Number:
        """Return J_t(q, m, s), the value of making m offers now and acting optimally afterwards."""
        filled, offers, batch = self._state(q), self._state(m), self._batch(s)
        if batch is UNDEFINED:
            return UNDEFINED
        self._state(added(filled, offers))
        require(headcount(offers) <= size(batch), "J(q, m, s) needs m ≤ n")
        return self._objective(filled, offers, batch)

    def EV(self, q: AnyState, s: Scores) -> Number:
        """E V_{t+1}(q, ·). It depends on the batch s in hand only if scores are Markov."""
        filled, batch = self._state(q), self._batch(s)
        return UNDEFINED if batch is UNDEFINED else self._continuation(filled, batch)

    def offers(self, q: AnyState, s: Scores) -> Scores:
        """m̄_t(q, s), by class."""
        filled, batch = self._state(q), self._batch(s)
        return (UNDEFINED,) * len(filled) if batch is UNDEFINED else self._offers(filled, batch)

    def m(self, q: AnyState, s: Scores) -> Number:
        """The total number of offers in m̄_t(q, s)."""
        return headcount(self.offers(q, s))

    def threshold(self, q: AnyState, i: Number, s: Scores) -> Number:
        """s̄_i of equation (2), for one class."""
        require(all_of([i >= 1, i <= size(s)]), "threshold(q, i, s) needs 1 ≤ i ≤ n")
        (filled,) = self._state(q)
        return self.EV(filled + i - 1, s) - self.EV(filled + i, s)

    def thresholds(self, q: AnyState, s: Scores) -> Scores:
        """s̄_1, s̄_2, …: min(n, d − q) of them."""
        (filled,) = self._state(q)
        count = minimum(size(s), self.d - filled)
        if isinstance(count, Symbolic):
            return ComputedRow(count, lambda index: self.threshold(q, index + 1, s))
        later = [self.EV(filled + i, s) for i in range(count + 1)] if count else []
        return tuple(before - after for before, after in pairwise(later))

    @property
    def states(self) -> tuple[Counts, ...]:
        """Every state q, as a tuple with a count for each class."""
        return _whole_states(self.vacancies)

    def actions(self, q: AnyState, s: Scores) -> tuple[Counts, ...]:
        """List every action m that the model allows at q, as tuples."""
        return tuple(map(wholes, self._actions(self._state(q), s)))

    def is_state(self, q: AnyState) -> Condition:
        pairs = zip(as_counts(q), self.vacancies, strict=True)
        return all_of(bound for x, d in pairs for bound in (x >= 0, x <= d))

    def is_action(self, q: AnyState, m: AnyState, s: Scores) -> Condition:
        """Whether q is a state, and m is allowed there."""
        filled, offers = as_counts(q), as_counts(m)
        return filled in self._named and offers in self._actions(self._state(filled), s)

    def successors(self, q: AnyState) -> dict[int, Counts]:
        """q + e_i for each class i that has room, counting classes from 1."""
        filled = wholes(self._state(q))
        with_room = (i for i, d in enumerate(self.vacancies) if filled[i] < d)
        return {kept_whole(i + 1): one_more(filled, i) for i in with_room}

    def terminal(self, q: AnyState) -> Number:
        """Return V_{T+1}(q), the value of ending with q vacancies filled."""
        return self._model.terminal(self.vacancies, self._state(q), self.costs)

    def on_average(self, statement: Averaged) -> Obligation:
        """Compare the expectations of the two sides, over this period's batch."""

        @wraps(statement)
        def checked(s: Scores) -> Obligation:
            each = statement(s)
            if not isinstance(each, Obligation) or each.when is not True:
                raise TypeError(
                    "on_average takes a function that returns one obligation, without when="
                )
            return each

        return noted(self._average(checked))

    def mean(self, f: Callable[[Scores], Number]) -> Number:
        """Return the expectation of the number f(s) over this period's batch."""
        return self._average(lambda s: Obligation(f(s), "≤", 0, "", True, ())).lhs

    @property
    def parameters(self) -> Mapping[str, Number]:
        """The model's parameters, by name."""
        return Parameters(self._model.values)

    @property
    def is_last(self) -> bool:
        return bool(self.periods_after == 0)

    @property
    @abstractmethod
    def costs(self) -> Scores:
        """The cost u of an unfilled vacancy, by class."""

    @property
    def next(self) -> "Period":
        """The period t + 1. It is an error to ask for it if `is_last`."""
        if self.is_last:
            raise ValueError("the last period has no next; ask p.is_last first")
        return self._following

    @property
    def rival(self) -> "Period":
        """The same period of the second instance, where the domain compares two."""
        if self._second is None:
            raise ValueError("the claim's domain has no rival")
        return self._second

    @property
    @abstractmethod
    def _following(self) -> "Period": ...

    @property
    @abstractmethod
    def _second(self) -> "Period | None": ...

    @abstractmethod
    def _value(self, q: Counts, s: Scores) -> Number: ...

    @abstractmethod
    def _objective(self, q: Counts, m: Counts, s: Scores) -> Number: ...

    @abstractmethod
    def _continuation(self, q: Counts, s: Scores) -> Number: ...

    @abstractmethod
    def _offers(self, q: Counts, s: Scores) -> Scores: ...

    @abstractmethod
    def _average(self, statement: Averaged) -> Obligation: ...

    @abstractmethod
    def _batch(self, s: Scores) -> Scores:
        """The batch in the engine's own form; `UNDEFINED` if it is off the Markov chain."""

    def _actions(self, q: Counts, s: Scores) -> tuple[Counts, ...]:
        return self._model.actions(self.vacancies, q, len(s))

    @cached_property
    def _named(self) -> dict[AnyState, Counts]:
        return _states_by_name(self.vacancies)

    def _state(self, q: AnyState) -> Counts:
        if (found := self._named.get(q)) is None:
            raise ValueError(f"{q} is not between 0 and the vacancies {self.vacancies}")
        return found


@cache
def _whole_states(vacancies: Counts) -> tuple[Counts, ...]:
    return tuple(map(wholes, states(vacancies)))


@cache
def _states_by_name(vacancies: Counts) -> dict[AnyState, Counts]:
    named: dict[AnyState, Counts] = {q: q for q in states(vacancies)}
    return named | {q[0]: q for q in named if len(q) == 1}


def weighted_average(
    statement: Averaged, outcomes: Iterable[tuple[Scores, Number]] | None
) -> Obligation:
    """Compare the expectations of an obligation's two sides over the outcomes.

    `outcomes` is None where a period's law depends on the past, and that is an error.
    """
    if outcomes is None:
        raise ValueError("a mean or an average needs scores that are independent across periods")
    sides = [(statement(s), chance) for s, chance in outcomes]
    if len({each.relation for each, _ in sides}) > 1:
        raise ValueError("on_average needs the same kind of comparison for every batch")
    lhs = sum(chance * each.lhs for each, chance in sides)
    rhs = sum(chance * each.rhs for each, chance in sides)
    return sides[-1][0]._replace(lhs=lhs, rhs=rhs)


class BellmanPeriod(Period):
    """One step of (A.1) at a known size, in any arithmetic, from the engine's continuation."""

    def __init__(self, model: Model, vacancies: Counts, periods_after: int) -> None:
        super().__init__(model, vacancies, periods_after)
        self._known: dict[Hashable, Any] = {}
        self._keyed: tuple[Scores, Hashable] = (), ()

    def _value(self, q: Counts, s: Scores) -> Number:
        options = (self._objective(q, m, s) for m in self._actions(q, s))
        return self._remember(("V", q), s, lambda: maximum(options))

    def _objective(self, q: Counts, m: Counts, s: Scores) -> Number:
        best = self._remember("best", s, lambda: best_sums(s))[sum(m)]
        EV = partial(self._continuation, s=s)
        reads_ranks = self._model.reads("ranked")
        ranked = self._remember("ranked", s, lambda: sort(s)) if reads_ranks else None
        return self._model.objective(self.vacancies, q, m, best, EV, len(s), ranked)

    def _offers(self, q: Counts, s: Scores) -> Scores:
        return self._remember(("m", q), s, lambda: self._last_optimal(q, s, self._actions(q, s)))

    def _last_optimal(self, q: Counts, s: Scores, order: Sequence[Counts]) -> Scores:
        best = self._value(q, s)
        chosen: Scores = tuple(map(Fraction, order[0]))
        for m in order[1:]:
            optimal = self._objective(q, m, s) == best
            chosen = tuple(
                choose(optimal, Fraction(new), old) for new, old in zip(m, chosen, strict=True)
            )
        return chosen

    def _key_of(self, s: Scores) -> Hashable:
        # One batch is read many times in a row. It is an engine's own, and does not change.
        if s is not self._keyed[0]:
            self._keyed = s, key_of(s)
        return self._keyed[1]

    def _remember(self, what: Hashable, s: Scores, compute: Callable[[], Any]) -> Any:
        key = (what, self._key_of(s))
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]
