"""The unknowns of one way through a claim, and what is known about them."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, NamedTuple, TypeVar

from ...model.numerals import exact_number
from ...properties.language.arithmetic import (
    AnyCounts,
    CannotEncode,
    Condition,
    Number,
    Scores,
    all_of,
    choose,
    implies,
    negation,
)
from . import facts
from .branches import Branches, every_way
from .terms import (
    Marks,
    Term,
    Truth,
    Unknown,
    formula,
    is_drawn,
    is_whole,
    marks_of,
    settled,
    written,
)

Result = TypeVar("Result")
_MOST_DEFINITIONS = 60_000
_MOST_FACTS = 5000
_LONGEST_RANKING = 12


class Fact(NamedTuple):
    text: str
    needs: tuple[str, ...]
    """The lemmas that make it true."""


class Ranking(NamedTuple):
    """Unknowns for s_[1], s_[2], … of a batch of known size."""

    scores: Scores
    ranks: Scores


@dataclass(eq=False)
class Optimum:
    """An unknown best action. `allows` and `worth` take any action."""

    offers: AnyCounts
    allows: Callable[[AnyCounts], Condition]
    worth: Callable[[AnyCounts], Number]
    exists: Condition = True
    follows_the_tie_rule: bool = False
    state: AnyCounts = (0,)
    batch: Any = None
    continuation: Any = None


@dataclass
class _Frame:
    """Conditions that are supposed for a while. `way` picks each branch, if any may be taken."""

    way: Branches | None
    conditions: list[Condition] = field(default_factory=list)
    decided: dict[str, bool] = field(default_factory=dict)


class Theory:
    """`is_general` says that a size is unknown. `can_hold` may say yes when it does not know."""

    def __init__(
        self,
        way: Branches,
        can_hold: Callable[["Theory", list[Condition]], bool],
        *,
        is_general: bool,
    ) -> None:
        self.is_general, self.allows_opaque = is_general, True
        self.products: dict[tuple[str, str], tuple[Term, Term, Number]] = {}
        self.declarations: dict[str, str] = {}
        self.whole: set[str] = set()
        self.facts: dict[Fact, None] = {}
        self.ranges: list[Condition] = []
        self.demands: list[Condition] = []
        self.rankings: list[Ranking] = []
        self.optima: list[Optimum] = []
        self._names: dict[str, str] = {}
        self._ranked: dict[Hashable, Scores] = {}
        self._frames, self._can_hold = [_Frame(way)], can_hold

    @property
    def path(self) -> list[Condition]:
        """The branches taken, and the ranges of the indices."""
        return self._frames[0].conditions

    @property
    def is_supposing(self) -> bool:
        return len(self._frames) > 1

    def unknown(self, stem: str, *, whole: bool = False, marks: Marks = frozenset()) -> Term:
        name = self._declare(stem, "declare-fun", f"() {_sort(whole)}")
        return self._atom(name, whole, marks)

    def count(self, stem: str, least: int) -> Term:
        count = self.unknown(stem, whole=True)
        self.ranges.append(count >= least)
        return count

    def flag(self, stem: str, marks: Marks) -> Truth:
        return Truth(self, self._declare(stem, "declare-fun", "() Bool"), marks, False)

    def function(self, stem: str, arity: int) -> str:
        return self._declare(stem, "declare-fun", f"({' '.join(['Int'] * arity)}) Real")

    def applied(self, function: str, point: AnyCounts, marks: Marks) -> Term:
        arguments = " ".join(written(x, whole=True) for x in point)
        return self.defined(
            f"({function} {arguments})", whole=False, marks=marks | marks_of(*point)
        )

    def defined(self, text: str, *, whole: bool, marks: Marks) -> Term:
        if text not in self._names:
            self._names[text] = self._declare("t", "define-fun", f"() {_sort(whole)} {text}")
        return self._atom(self._names[text], whole, marks)

    def factors(self, unknowns: tuple[str, ...]) -> tuple[str, ...]:
        """At an unknown size a product is an unknown of its own, which keeps each query linear."""
        if len(unknowns) < 2 or not self.is_general:
            return unknowns
        if (key := "*".join(unknowns)) not in self._names:
            self._names[key] = self.unknown("product", whole=self.whole.issuperset(unknowns)).text
        return (self._names[key],)

    def opaque(self, marks: Marks) -> Term:
        if not self.allows_opaque:
            raise CannotEncode("it is not linear in V")
        return self.unknown("mean", marks=marks)

    def number(self, value: Number) -> Number:
        if not isinstance(value, Unknown):
            return int(value) if isinstance(value, int) else exact_number(value)
        if value.theory is not self:
            raise CannotEncode("it keeps a value from one call to the next")
        return value.select(1, 0) if value.is_condition else value

    def plain(self, value: Number) -> Number:
        return settled(self.number(value))

    def index(self, value: Number) -> Number:
        """A state, an action or a position."""
        if not is_whole(value := self.plain(value)):
            raise CannotEncode("it reads at an index that may not be whole")
        return value if isinstance(value, Term) else int(value)

    def ranked(self, scores: Scores) -> Scores:
        """New unknowns, which `facts` ties to the batch. A sorting network has n! branches."""
        if len(scores) > (4 if self.is_general else _LONGEST_RANKING):
            raise CannotEncode(f"it sorts {len(scores)} unknown scores")
        if self.is_general or len(scores) == 1:
            return tuple(reduce(facts.inserted, scores, []))
        key = tuple(sorted(written(score, whole=False) for score in scores))
        if key not in self._ranked:
            marks = marks_of(*scores) | {len(self.rankings)}
            self._ranked[key] = tuple(self.unknown("rank", marks=marks) for _ in scores)
            self.rankings.append(Ranking(scores, self._ranked[key]))
        return self._ranked[key]

    def take_as_sorted(self, scores: Scores) -> None:
        """Only where their order cannot matter."""
        self.assume(facts.descending(scores))
        self._ranked[tuple(sorted(written(score, whole=False) for score in scores))] = scores

    def largest(self, top: Number, f: Callable[[Number], Number]) -> Number:
        best = self.unknown("m", whole=True, marks=marks_of(top))
        self.optima.append(
            Optimum((best,), lambda m: facts.between(0, m[0], top), lambda m: f(m[0]), top >= 0)
        )
        return self.plain(f(best))

    def assume(self, fact: Condition, *needs: str) -> None:
        if len(self.facts) > _MOST_FACTS:
            raise CannotEncode("its formulas grow too large")
        if fact is not True:
            self.facts[Fact(formula(fact), needs)] = None

    def demand(self, condition: Condition) -> None:
        """It must be proved as well, since the claim would raise an error without it."""
        supposed = [each for frame in self._frames[1:] for each in frame.conditions]
        self.demands.append(implies(all_of(supposed), condition))

    def decide(self, condition: Truth) -> bool:
        """Python asks whether a condition holds. Each answer that can be right gets a run."""
        for frame in self._frames:
            if condition.text in frame.decided:
                return frame.decided[condition.text]
        frame, answers = self._frames[-1], [True, False]
        if frame.way is None:
            condition._refuse()
        if not self.is_supposing:
            # A run for each side of a drawn batch would mix the terms of one expectation.
            if not condition.is_about_counts or is_drawn(condition):
                condition._refuse()
            sides = {True: condition, False: negation(condition)}
            answers = [
                x for x in answers if self._can_hold(self, [*self.path, sides[x]])
            ] or answers[:1]
        answer = frame.decided[condition.text] = self.one_of(answers)
        frame.conditions.append(condition if answer else negation(condition))
        return answer

    def one_of(self, options: Sequence[Result]) -> Result:
        """Each option gets a run."""
        way = self._frames[-1].way
        assert way
        return options[way.take(len(options))]

    def restrict(self, condition: Condition) -> None:
        """The rest of this run is about the case in which the condition holds."""
        self._frames[-1].conditions.append(condition)

    @contextmanager
    def supposing(
        self, *conditions: Condition, way: Branches | None = None
    ) -> Iterator[list[Condition]]:
        self._frames.append(_Frame(way, list(conditions)))
        try:
            yield self._frames[-1].conditions
        finally:
            self._frames.pop()

    def cases(self, run: Callable[[], Result], most: int) -> Iterator[tuple[Condition, Result]]:
        """What a function gives on each of its branches, with the condition of that branch."""

        def once(way: Branches) -> tuple[Condition, Result]:
            with self.supposing(way=way) as conditions:
                result = run()
                return all_of(conditions), result

        return every_way(once, most)

    def merged(self, run: Callable[[], Number]) -> Number:
        """The value of a function that may use Python's own `if` and `max`, as one term."""
        *others, (_, value) = self.cases(run, 32)
        for condition, other in others:
            # What the branches share stays outside the choice, in plain sight.
            value = value + choose(condition, other - value, 0)
        return value

    def _declare(self, stem: str, command: str, rest: str) -> str:
        if len(self.declarations) > _MOST_DEFINITIONS:
            raise CannotEncode("its formulas grow too large")
        name = f"{stem if stem.isascii() else 'x'}.{len(self.declarations)}"
        self.declarations[name] = f"({command} {name} {rest})"
        return name

    def _atom(self, name: str, whole: bool, marks: Marks) -> Term:
        if whole:
            self.whole.add(name)
        return Term(self, {(name,): 1}, marks)


def _sort(whole: bool) -> str:
    return "Int" if whole else "Real"
