"""The assumptions of a claim about the model: which instances it speaks of."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Literal, get_args, get_origin

from ...model import limits
from ...model.display import shown
from ...model.errors import InputError, suggestion, within
from ...model.instance import states
from ...model.laws.any_law import freeze
from ...model.numerals import rational, whole
from ..language.arithmetic import Number, Scores
from .assumptions import (
    AcrossPeriods,
    Assumption,
    BatchSize,
    Bound,
    Candidates,
    Classes,
    Cost,
    IndependentCandidates,
    PeriodsAfter,
    ScoreRange,
    Vacancies,
)
from .cases import BATCH_NAMES, CHOICES, FEWEST, Case
from .players import PROPHET, Policy, RivalPlayer
from .ranges import POSITIVE, Between, Ends, Range
from .rivals import Coupling, Rival, rival_named
from .shapes import InstanceShape


def _size(least: int, limit: limits.Limit, given: object) -> int:
    limit.check(size := whole(given, least))
    return size


def _cost(given: object) -> Fraction:
    if (cost := rational(given)) < 0:
        raise InputError(f"{shown(cost)} is negative, and no cost is")
    return cost


_RANGES: dict[str, tuple[type[Bound], Callable[[object], Fraction | int]]] = {
    "candidates": (Candidates, partial(_size, 1, limits.CANDIDATES)),
    "vacancies": (Vacancies, partial(_size, 0, limits.VACANCIES)),
    "periods_after": (PeriodsAfter, partial(_size, 0, limits.PERIODS)),
    "cost": (Cost, _cost),
    "score_range": (ScoreRange, rational),
}
"""The fields that take a range, each with its assumption and the function that reads an end."""


@dataclass(frozen=True, kw_only=True)
class Instances:
    """The domain of a claim: the instances that it speaks of.

    The defaults are §2 of the paper: one class, n fixed, and scores independent across periods.

    >>> Instances(scores="identical", vacancies=1).assumptions
    'one class; scores i.i.d. across periods; d = 1'
    """

    scores: Literal["identical", "independent", "markov", "changing-markov"] = "independent"
    classes: Literal["one", "several"] = "one"
    batch_size: Literal["fixed", "random"] = "fixed"
    iid: bool = False
    candidates: Ends = None
    vacancies: Ends = None
    periods_after: Ends = None
    cost: Ends = None
    score_range: Ends = None
    positive_scores: bool = False
    ordered_costs: bool = True
    ties: Literal["most", "any"] = "most"
    rival: str | Policy = "none"
    """The name of a class in `rivals`, "prophet", or a policy."""

    def __post_init__(self) -> None:
        for option in fields(self):
            value, name = getattr(self, option.name), option.name
            if get_origin(option.type) is Literal and value not in (known := get_args(option.type)):
                raise InputError(f"unknown choice {value!r}; {suggestion(str(value), known)}", name)
            if option.type is bool and value not in (True, False):
                raise InputError(f"expected True or False, found {value!r}", name)
        for name in _RANGES:
            with within(name):
                freeze(self, **{name: self.range_in(name).as_given})
        with within("score_range"):
            self._scores()
        if self.vacancies is not None and self.classes != "one":
            raise InputError("can be given only with one class", "vacancies")
        if self.candidates is not None and self.batch_size != "fixed":
            raise InputError("can be given only with a fixed batch size", "candidates")
        if self.iid and self.is_markov:
            raise InputError("needs scores that are independent across periods", "iid")
        if self.iid and self.coupling.change == "transfer":
            cause = "the submodular order compares dependence, and i.i.d. candidates have none"
            raise InputError(cause, "iid")
        if self.rival_kind and (
            self.classes != "one" or self.is_markov or self.batch_size != "fixed"
        ):
            raise InputError("needs one class, a fixed batch size and independent periods", "rival")

    @property
    def is_markov(self) -> bool:
        return self.scores.endswith("markov")

    @property
    def is_stationary(self) -> bool:
        return self.scores in ("identical", "markov")

    @cached_property
    def rival_kind(self) -> Rival | None:
        return self.player or rival_named(self.rival)

    @property
    def player(self) -> RivalPlayer | None:
        """The rival, if it is the same instance played in another way."""
        if isinstance(self.rival, Policy):
            return self.rival
        return PROPHET if self.rival == PROPHET.name else None

    @property
    def coupling(self) -> Coupling:
        """How the rival is tied to the instance. With no rival, it ties nothing."""
        return self.rival_kind.coupling if self.rival_kind else Coupling()

    @cached_property
    def each_assumption(self) -> list[Assumption]:
        ranges = {kind: self.range_in(name) for name, (kind, _) in _RANGES.items()}
        ranges[ScoreRange] = self._scores()
        found = [
            Classes(self.classes == "several", self.ordered_costs),
            AcrossPeriods(self.is_markov, self.is_stationary),
            BatchSize(self.batch_size == "fixed"),
            self.iid and IndependentCandidates(),
            *(kind(each) for kind, each in ranges.items() if each),
        ]
        return [each for each in found if isinstance(each, Assumption)]

    def _scores(self) -> Range:
        return self.range_in("score_range") & (POSITIVE if self.positive_scores else Range())

    def range_in(self, field: str) -> Range:
        """Return the range that one field gives. It may have no end."""
        return Range.of(getattr(self, field), _RANGES[field][1])

    def range_of(self, symbol: str) -> Range:
        """Return the range of the numbers with this symbol, such as "n". It may have no end."""
        bounds = (each for each in self.each_assumption if isinstance(each, Bound))
        return next((each.range for each in bounds if each.symbol == symbol), Range())

    def periods_of(self, horizon: int) -> list[int]:
        """List the periods of an instance that a claim speaks of, the last first."""
        spoken_of = self.range_of("T − t")
        return [t for t in range(horizon, 0, -1) if horizon - t in spoken_of]

    @property
    def assumptions(self) -> str:
        parts = [
            *(each.words for each in self.each_assumption),
            self.ties == "any" and "any optimal action in place of the tie rule",
            self.rival_kind and f"a second instance {self.rival_kind.words}",
        ]
        return "; ".join(part for part in parts if part)

    def shaped(self, shape: InstanceShape, draw: Between | None = None) -> InstanceShape:
        """Move a drawn shape into the domain. Without `draw`, one that is in it stays as it is."""
        for each in self.each_assumption:
            shape = each.shaped(shape, draw)
        return shape

    def has_sizes(self, shape: InstanceShape) -> bool:
        """Tell whether the domain has instances with the shape's T, n and d."""
        return self.shaped(shape).sizes == shape.sizes

    def score_from(self, drawn: Number) -> Number:
        """Move a drawn number to a score of the domain, in any arithmetic."""
        for each in self.each_assumption:
            drawn = each.score_from(drawn)
        return drawn

    def costs_from(self, drawn: Scores) -> Scores:
        """Move a drawn number for each class to costs of the domain, in any arithmetic."""
        drawn = tuple(map(abs, drawn))
        # The costs are put in order last.
        for each in reversed(self.each_assumption):
            drawn = each.costs_from(drawn)
        return drawn

    def objections(self, case: Case, batches: int) -> Iterator[str]:
        """Why the case lies outside the domain. Only the first objection is meant to be read."""
        instance = case.instance
        if instance is None:
            yield "it has no instance"
            return
        lengths = {name: len(row) for name, row in case.inputs.items()}
        if self.ties == "any":
            lengths.pop(CHOICES, None)
            if lengths.pop(FEWEST, None) not in (None, len(states(instance.vacancies))):
                yield f"the input {FEWEST} needs one entry for each state"
        if set(lengths) != set(BATCH_NAMES[:batches]) or len(set(lengths.values())) > 1:
            yield f"it needs {batches} batches of one length as inputs"
        yield from self.instance_objections(case)
        if (case.rival is None) != (self.rival_kind is None):
            yield "it has the wrong number of instances"
        if case.rival_parameters.keys() - {self.coupling.larger_parameter}:
            yield "its second instance has parameters of its own"
        if case.rival and self.rival_kind:
            yield from self.rival_kind.objections(case, instance, case.rival)
            if self.coupling.change:
                alone = replace(case, inputs={})
                for each in self.each_assumption:
                    yield from each.objections(alone, case.rival)

    def instance_objections(self, case: Case) -> Iterator[str]:
        """Why the case's first instance, in its period and with its batches, is outside."""
        for each in self.each_assumption:
            yield from each.objections(case, case.instances[0])
