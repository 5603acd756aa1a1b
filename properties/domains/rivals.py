"""The second instances that a claim can compare with the first. Each kind is one class.

A class says how its rival is built, how the sweep lists it, how a given one is
checked, and, in its `coupling`, what the prover may assume of it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, pairwise
from operator import add, sub
from typing import Literal, NamedTuple, Protocol

from ...model.errors import InputError, suggestion
from ...model.instance import Instance
from ...model.laws import IID, Batch, Joint
from ...model.rules import Model
from ..language.arithmetic import Number, Scores, maximum, minimum
from ..language.scores import midpoint
from .cases import Case
from .orders import convex_order, submodular_order, usual_order

Laws = tuple[Joint, Joint]
"""The law of the instance, and that of its rival."""
Changed = tuple[list[Scores], list[Scores]]
"""Some equally likely batches of the instance, and as many of its rival."""
ScoreFrom = Callable[[Number], Number]
_LARGER = "larger-"


class Draws(Protocol):
    """The search's source of small choices."""

    def between(self, low: int, high: int, /) -> int: ...
    def score(self) -> Fraction: ...


class Coupling(NamedTuple):
    """How the rival is tied to the instance. In all else the two are the same."""

    extra_vacancies: int = 0
    has_higher_cost: bool = False
    larger_parameter: str | None = None
    change: Literal["spread", "transfer", "raise", "append"] | None = None
    """What turns the instance's batches into the rival's, if their laws differ."""

    @property
    def extra_candidates(self) -> int:
        return int(self.change == "append")


class Rival(ABC):
    name: str
    words: str
    """The words that describe it, which follow "a second instance"."""
    coupling: Coupling

    @abstractmethod
    def added_to(self, case: Case, model: Model) -> Case:
        """Give the case its simplest rival, which the sweep takes if the laws are the same."""

    @abstractmethod
    def objections(self, case: Case, first: Instance, second: Instance) -> Iterator[str]:
        """Why the second is no such rival of the first."""

    def drawn(self, draws: Draws, case: Case, model: Model) -> Case:
        return self.added_to(case, model)


def _first(case: Case) -> Instance:
    assert case.instance
    return case.instance


class ExtraVacancy(Rival):
    name, words = "extra-vacancy", "with one more vacancy"
    coupling = Coupling(extra_vacancies=1)

    def added_to(self, case: Case, model: Model) -> Case:
        return replace(case, rival=_first(case).replace(vacancies=_first(case).vacancies[0] + 1))

    def objections(self, case: Case, first: Instance, second: Instance) -> Iterator[str]:
        if second != first.replace(vacancies=first.vacancies[0] + 1):
            yield "the second instance is not the first with one more vacancy"


class HigherCost(Rival):
    name, words = "higher-cost", "with a cost u at least as high"
    coupling = Coupling(has_higher_cost=True)

    def added_to(self, case: Case, model: Model, rise: Fraction = Fraction(1)) -> Case:
        first = _first(case)
        return replace(case, rival=first.replace(underage_cost=first.underage_cost[0] + rise))

    def drawn(self, draws: Draws, case: Case, model: Model) -> Case:
        return self.added_to(case, model, abs(draws.score()))

    def objections(self, case: Case, first: Instance, second: Instance) -> Iterator[str]:
        is_alike = second.replace(underage_cost=first.underage_cost[0]) == first
        if not is_alike or second.underage_cost < first.underage_cost:
            yield "the second instance is not the first with a cost at least as high"


@dataclass
class LargerParameter(Rival):
    parameter: str

    def __post_init__(self) -> None:
        self.name, self.words = _LARGER + self.parameter, f"with {self.parameter} at least as large"
        self.coupling = Coupling(larger_parameter=self.parameter)

    def added_to(self, case: Case, model: Model) -> Case:
        """Give the rival the next landmark up, if there is one."""
        own = case.parameters[self.parameter]
        above = (x for x in model.parameters[self.parameter].landmarks if x > own)
        return self._at(case, min(above, default=own))

    def drawn(self, draws: Draws, case: Case, model: Model) -> Case:
        own = case.parameters[self.parameter]
        other = model.parameters[self.parameter].drawn(draws.between)
        if other < own and self.parameter not in model.values:
            case = replace(case, parameters={**case.parameters, self.parameter: other})
        return self._at(case, max(own, other))

    def _at(self, case: Case, value: Fraction) -> Case:
        return replace(
            case, rival=case.instance, rival_parameters={self.parameter: Fraction(value)}
        )

    def objections(self, case: Case, first: Instance, second: Instance) -> Iterator[str]:
        own, its = (x.get(self.parameter) for x in (case.parameters, case.rival_parameters))
        if second != first or own is None or its is None or its < own:
            yield f"the second instance is not the first {self.words}"


class OtherLaws(Rival):
    """A rival that differs in its laws alone. Each period's are built and listed in pairs."""

    @abstractmethod
    def changed(self, s: Scores, by: Scores, score_from: ScoreFrom) -> Changed:
        """Make related batches from s and any row of numbers, in any arithmetic.

        Each new score goes through `score_from`, which keeps it in the domain.
        """

    @abstractmethod
    def swept_laws(self, grid: Sequence[Batch]) -> Iterator[Laws]:
        """Yield a pair of laws for each single change of a batch on the grid."""

    @abstractmethod
    def are_related(self, ours: Joint, theirs: Joint) -> bool: ...

    def added_to(self, case: Case, model: Model) -> Case:
        return replace(case, rival=case.instance)

    def objections(self, case: Case, first: Instance, second: Instance) -> Iterator[str]:
        if second.periods != first.periods or second.replace(scores=first.scores) != first:
            yield "the two instances differ in more than their laws"
        for t in range(1, first.periods + 1):
            ours, theirs = first.law(t), second.law(t)
            if isinstance(ours, Joint) and isinstance(theirs, Joint):
                are_related = self.are_related(ours, theirs)
            elif isinstance(ours, IID) and isinstance(theirs, IID):
                are_related = self._are_related_by_score(ours, theirs)
            else:
                yield "the laws to compare must both be given as vectors, or both as i.i.d. scores"
                return
            if not are_related:
                yield f"no certificate shows the {self.name} order in period {t}"

    def _are_related_by_score(self, ours: IID, theirs: IID) -> bool:
        """Compare the laws of one score, since independent scores inherit each of the orders."""
        extra = self.coupling.extra_candidates
        if theirs.sizes != {n + extra for n in ours.sizes}:
            return False
        one, other = (Joint(zip(law.values), law.probabilities) for law in (ours, theirs))
        return one == other if extra else self.are_related(one, other)


class Convex(OtherLaws):
    name, words = "convex", "whose laws are larger in convex order"
    coupling = Coupling(change="spread")

    def changed(self, s: Scores, by: Scores, score_from: ScoreFrom) -> Changed:
        x, y = (tuple(map(score_from, map(move, s, by))) for move in (add, sub))
        return [midpoint(x, y)] * 2, [x, y]

    def swept_laws(self, grid: Sequence[Batch]) -> Iterator[Laws]:
        for x, y in combinations(grid, 2):
            if (middle := Batch((a + b) / 2 for a, b in zip(x, y, strict=True))) in grid:
                yield Joint([middle]), Joint([x, y])

    def are_related(self, ours: Joint, theirs: Joint) -> bool:
        return convex_order(ours, theirs) is not None


class Submodular(OtherLaws):
    name, words = "submodular", "whose laws are larger in submodular order"
    coupling = Coupling(change="transfer")

    def changed(self, s: Scores, by: Scores, score_from: ScoreFrom) -> Changed:
        # Scores that all move the same way would transfer nothing.
        r = tuple(score_from(s[i] + (-1) ** i * abs(step)) for i, step in enumerate(by))
        return [tuple(map(minimum, s, r)), tuple(map(maximum, s, r))], [s, r]

    def swept_laws(self, grid: Sequence[Batch]) -> Iterator[Laws]:
        for x, y in combinations(grid, 2):
            meet, join = Batch(map(min, x, y)), Batch(map(max, x, y))
            if meet not in (x, y):
                yield Joint([meet, join]), Joint([x, y])

    def are_related(self, ours: Joint, theirs: Joint) -> bool:
        return submodular_order(ours, theirs) is not None


class BetterScores(OtherLaws):
    name, words = "better-scores", "whose laws are larger in the usual stochastic order"
    coupling = Coupling(change="raise")

    def changed(self, s: Scores, by: Scores, score_from: ScoreFrom) -> Changed:
        return [s], [tuple(map(maximum, s, map(score_from, map(add, s, map(abs, by)))))]

    def swept_laws(self, grid: Sequence[Batch]) -> Iterator[Laws]:
        for x, y in combinations(grid, 2):
            meet, join = Batch(map(min, x, y)), Batch(map(max, x, y))
            if meet in (x, y):
                yield Joint([meet, join]), Joint([join])

    def are_related(self, ours: Joint, theirs: Joint) -> bool:
        return usual_order(ours, theirs) is not None


class ExtraCandidate(OtherLaws):
    name, words = "extra-candidate", "whose batches are the first's, with one more score at the end"
    coupling = Coupling(change="append")

    def changed(self, s: Scores, by: Scores, score_from: ScoreFrom) -> Changed:
        return [s], [(*s, score_from(s[-1] + by[-1]))]

    def swept_laws(self, grid: Sequence[Batch]) -> Iterator[Laws]:
        scores = dict.fromkeys(score for x in grid for score in x)
        for x in grid:
            if all(high >= low for high, low in pairwise(x)):
                yield from ((Joint([x]), Joint([(*x, score)])) for score in scores)

    def are_related(self, ours: Joint, theirs: Joint) -> bool:
        if 0 in theirs.sizes:
            return False
        shorter = Joint([s[:-1] for s, _ in theirs.outcomes], [p for _, p in theirs.outcomes])
        return dict(shorter.outcomes) == dict(ours.outcomes)

    def added_to(self, case: Case, model: Model) -> Case:
        first = _first(case)
        laws = (first.outcomes(t) for t in range(1, len(first.laws) + 1))
        longer = [Joint([(*s, s[-1]) for s, _ in law], [p for _, p in law]) for law in laws]
        return replace(case, rival=first.replace(scores=longer))


_KINDS = (Convex, Submodular, BetterScores, ExtraCandidate, HigherCost, ExtraVacancy)
_RIVALS = {kind.name: kind() for kind in _KINDS}


def rival_named(name: object) -> Rival | None:
    if name == "none":
        return None
    if isinstance(name, str) and name in _RIVALS:
        return _RIVALS[name]
    if isinstance(name, str) and name.startswith(_LARGER) and name[len(_LARGER) :].isidentifier():
        return LargerParameter(name.removeprefix(_LARGER))
    if callable(name):
        raise InputError('this is a bare function; write Policy("its-name", function)', "rival")
    advice = suggestion(str(name), ["none", *_RIVALS, f"{_LARGER}NAME", "prophet"])
    raise InputError(f"unknown choice {name!r}; {advice}", "rival")
