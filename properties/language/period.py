"""What a claim sees of a solver: one period t, with V_t, J_t, m̄_t and E V_{t+1}."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cached_property

from ...model.instance import Counts, actions, one_more, plus, states
from ...model.rules import objective
from .arithmetic import Number, Scores, best_sums, choose, key_of, maximum
from .obligations import Obligation, equal

State = int | Counts
"""q or m: a plain integer with one class, and a tuple with several."""


class Period(ABC):
    """The first argument of a claim. Each engine supplies its own kind."""

    def __init__(self, vacancies: Counts) -> None:
        self.vacancies = vacancies
        self.d = sum(vacancies)
        self.states = states(vacancies)
        self.fewest: Mapping[Counts, Number] = {}
        """Where the tie rule is dropped: positive at each q where m̄ makes the fewest offers."""
        self._named: dict[State, Counts] = {q: q for q in self.states}
        if len(vacancies) == 1:
            self._named.update((q[0], q) for q in self.states)

    def V(self, q: State, s: Scores) -> Number:
        """V_t(q, s)."""
        return self._value(self._state(q), s)

    def J(self, q: State, m: State, s: Scores) -> Number:
        """J_t(q, m, s)."""
        filled, offers = self._state(q), self._state(m)
        if sum(offers) > len(s) or plus(filled, offers) not in self._named:
            raise ValueError(f"m = {m} is not feasible at q = {q} with {len(s)} candidates")
        return self._objective(filled, offers, s)

    def EV(self, q: State, s: Scores) -> Number:
        """E V_{t+1}(q, ·). It depends on the batch s in hand only if scores are Markov."""
        return self._continuation(self._state(q), s)

    def offers(self, q: State, s: Scores) -> Scores:
        """m̄_t(q, s), by class."""
        filled = self._state(q)
        most = self._offers(filled, s)
        if not self.fewest:
            return most
        fewest = self._last_optimal(filled, s, self.actions(filled, s)[::-1])
        return tuple(
            choose(self.fewest[filled] > 0, *pair) for pair in zip(fewest, most, strict=True)
        )

    def m(self, q: State, s: Scores) -> Number:
        """The total number of offers in m̄_t(q, s)."""
        first, *others = self.offers(q, s)
        return sum(others, first)

    def thresholds(self, q: int, s: Scores) -> Scores:
        """s̄_1, s̄_2, … of equation (2), for one class: min(n, d − q) of them."""
        ranks = range(1, min(len(s), self.d - q) + 1)
        return tuple(self.EV(q + i - 1, s) - self.EV(q + i, s) for i in ranks)

    def actions(self, q: State, s: Scores) -> tuple[Counts, ...]:
        """Every feasible m."""
        return actions(self.vacancies, self._state(q), len(s))

    def successors(self, q: Counts) -> dict[int, Counts]:
        """q + e_i for each class i that has room, counting classes from 1."""
        steps = {i + 1: one_more(q, i) for i in range(len(q))}
        return {i: after for i, after in steps.items() if after in self._named}

    def on_average(self, statement: Callable[[Scores], Obligation]) -> Obligation:
        """Compare the expectations of the two sides, over this period's batch."""
        lhs: Number = Fraction(0)
        rhs: Number = Fraction(0)
        if (outcomes := self._outcomes()) is None:
            raise ValueError("on_average needs scores that are independent across periods")
        for s, probability in outcomes:
            each = statement(s)
            if each.when is not True:
                raise ValueError("on_average takes an obligation without a premise")
            lhs, rhs = lhs + probability * each.lhs, rhs + probability * each.rhs
        return equal(lhs, rhs, each.label, at=each.at)._replace(relation=each.relation)

    @property
    def is_last(self) -> bool:
        return self.periods_after == 0

    @property
    @abstractmethod
    def periods_after(self) -> int:
        """T − t."""

    @property
    @abstractmethod
    def costs(self) -> Scores:
        """u, by class."""

    @cached_property
    def next(self) -> "Period":
        """Period t + 1, unless `is_last`."""
        if self.is_last:
            raise ValueError("the last period has no next; ask p.is_last first")
        return self._following()

    @cached_property
    def rival(self) -> "Period":
        """The same period of the second instance, where the domain compares two."""
        if (rival := self._second()) is None:
            raise ValueError("the claim's domain has no rival")
        return rival

    @abstractmethod
    def _following(self) -> "Period": ...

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
    def _outcomes(self) -> Iterable[tuple[Scores, Number]] | None:
        """This period's batches with their probabilities; None if they depend on the past."""

    def _state(self, q: State) -> Counts:
        if q not in self._named:
            raise ValueError(f"{q} is not between 0 and the vacancies {self.vacancies}")
        return self._named[q]

    def _last_optimal(self, q: Counts, s: Scores, order: tuple[Counts, ...]) -> Scores:
        best = self._value(q, s)
        chosen: Scores = order[0]
        for m in order[1:]:
            optimal = self._objective(q, m, s) == best
            chosen = tuple(choose(optimal, new, old) for new, old in zip(m, chosen, strict=True))
        return chosen


class BellmanPeriod(Period):
    """One step of (A.1) in any arithmetic, from a continuation that the engine supplies."""

    def __init__(self, vacancies: Counts) -> None:
        super().__init__(vacancies)
        self._known: dict[Hashable, Scores] = {}

    def _value(self, q: Counts, s: Scores) -> Number:
        def best() -> Scores:
            return (maximum(self._objective(q, m, s) for m in self.actions(q, s)),)

        return self._remember(("V", q), s, best)[0]

    def _objective(self, q: Counts, m: Counts, s: Scores) -> Number:
        reward = self._remember("best", s, lambda: best_sums(s))[sum(m)]
        return objective(q, m, reward, lambda x: self._continuation(x, s))

    def _offers(self, q: Counts, s: Scores) -> Scores:
        return self._remember(("m", q), s, lambda: self._last_optimal(q, s, self.actions(q, s)))

    def _remember(self, what: Hashable, s: Scores, compute: Callable[[], Scores]) -> Scores:
        key = (what, key_of(s))
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]
