"""The second instances that a claim can compare with the first. Each kind is one class.

A class says how the search draws and screens its rival, how the sweep lists it, how a given one is
checked, and, in its `coupling`, what the prover may assume of it.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, pairwise
from operator import add, sub
from typing import ClassVar, Literal, NamedTuple, Protocol, TypeVar

from ...model.errors import InputError, suggestion
from ...model.instance import Instance
from ...model.laws import Batch, Joint, Row
from ...model.rules import Model
from ..language.arithmetic import Scores, maximum, minimum
from .cases import Case
from .orders import convex_order, submodular_order, usual_order

Item = TypeVar("Item")
Laws = tuple[Joint, Joint]
"""The law of the instance, and that of its rival."""
Changed = tuple[list[Scores], list[Scores]]
"""Some equally likely batches of the instance, and as many of its rival."""
_LARGER = "larger-"


class Draws(Protocol):
    """The search's source of small choices."""

    def between(self, low: int, high: int, /) -> int: ...
    def one_of(self, options: Sequence[Item]) -> Item: ...
    def score(self) -> Fraction: ...
    def vector(self, length: int) -> Batch: ...
    def weights(self, count: int) -> list[int]: ...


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
        """The case with its simplest rival. The sweep takes this one, if the laws are the same."""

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
    """A rival that differs in its laws alone. Each period's are drawn and listed in pairs."""

    batch_sizes: ClassVar[tuple[int, ...]] = (2, 3)
    """The values of n in the search's small cases."""

    @abstractmethod
    def drawn_laws(self, draws: Draws, n: int) -> Laws:
        """Draw two laws that are related by construction. `are_related` certifies that afresh."""

    @abstractmethod
    def changed(self, s: Scores, by: Scores) -> Changed:
        """Make related batches of any two rows of numbers, in any arithmetic, for the screening."""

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
            if not (isinstance(ours, Joint) and isinstance(theirs, Joint)):
                yield "the laws to compare must be given as vectors"
            elif not self.are_related(ours, theirs):
                yield f"no certificate shows the {self.name} order in period {t}"


class Convex(OtherLaws):
    name, words = "convex", "whose laws are larger in convex order"
    coupling = Coupling(change="spread")
    batch_sizes = (2, 1, 3)

    def drawn_laws(self, draws: Draws, n: int) -> Laws:
        """Draw laws in which each vector of the smaller is the mean of two of the larger."""
        means, ends, weights = [], [], []
        for _ in range(draws.between(1, 2)):
            x, y, (a, b) = draws.vector(n), draws.vector(n), draws.weights(2)
            means += [
                [(a * one + b * other) / (a + b) for one, other in zip(x, y, strict=True)]
            ] * 2
            ends += [x, y]
            weights += [a, b]
        return Joint(means, weights=weights), Joint(ends, weights=weights)

    def changed(self, s: Scores, by: Scores) -> Changed:
        return [s, s], [tuple(map(add, s, by)), tuple(map(sub, s, by))]

    def swept_laws(self, grid: Sequence[Batch]) -> Iterator[Laws]:
        for x, y in combinations(grid, 2):
            if (middle := Batch((a + b) / 2 for a, b in zip(x, y, strict=True))) in grid:
                yield Joint([middle]), Joint([x, y])

    def are_related(self, ours: Joint, theirs: Joint) -> bool:
        return convex_order(ours, theirs) is not None


class Submodular(OtherLaws):
    name, words = "submodular", "whose laws are larger in submodular order"
    coupling = Coupling(change="transfer")

    def drawn_laws(self, draws: Draws, n: int) -> Laws:
        """Lower the dependence: move mass from x ∧ y and x ∨ y to x and y."""
        # Only three scores move, which keeps the certificate small.
        axes = [draws.vector(3 if n <= 2 else 2) for _ in range(min(n, 3))]
        axes += [Batch([draws.score()] * 2) for _ in range(n - 3)]
        together: list[Row] = []
        apart: list[Row] = []
        weights = []
        for _ in range(draws.between(1, 2)):
            spans = [sorted((axis[0], draws.one_of(axis[1:]))) for axis in axes]
            high_in_x = draws.between(1, max(2 ** min(n, 3) - 2, 1))
            x, y = (
                tuple(span[(high_in_x >> i & 1) ^ flip] for i, span in enumerate(spans))
                for flip in (0, 1)
            )
            extremes = [tuple(map(min, x, y)), tuple(map(max, x, y))]
            together += extremes * 2
            apart += [x, y, *extremes]
            weights += [draws.between(1, 2)] * 2 + [draws.between(0, 2), draws.between(0, 2)]
        return Joint(together, weights=weights), Joint(apart, weights=weights)

    def changed(self, s: Scores, by: Scores) -> Changed:
        # Scores that all move the same way would transfer nothing.
        r = tuple(x + (-1) ** i * abs(step) for i, (x, step) in enumerate(zip(s, by, strict=True)))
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

    def drawn_laws(self, draws: Draws, n: int) -> Laws:
        """Draw laws in which each vector of the larger lies above one of the smaller."""
        low = [draws.vector(n) for _ in range(draws.between(1, 2))]
        high = [tuple(map(max, x, draws.vector(n))) for x in low]
        weights = draws.weights(len(low))
        return Joint(low, weights=weights), Joint(high, weights=weights)

    def changed(self, s: Scores, by: Scores) -> Changed:
        return [s], [tuple(map(add, s, map(abs, by)))]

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
    batch_sizes = (1, 2, 3)

    def drawn_laws(self, draws: Draws, n: int) -> Laws:
        """Draw a law, and add a score that may depend on the others and on chance."""
        vectors = [draws.vector(n) for _ in range(draws.between(1, 2))]
        vectors += vectors[: draws.between(0, 1)]
        longer, weights = [(*x, draws.score()) for x in vectors], draws.weights(len(vectors))
        return Joint(vectors, weights=weights), Joint(longer, weights=weights)

    def changed(self, s: Scores, by: Scores) -> Changed:
        return [s], [(*s, s[-1] + by[-1])]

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
