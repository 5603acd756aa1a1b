"""The assumptions of a claim about the model: which instances it speaks of."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Literal, get_args, get_origin

from ...model import limits
from ...model.errors import InputError, suggestion, within
from ...model.instance import Instance, states
from ...model.laws import Batch
from ...model.laws.any_law import freeze
from ...model.numerals import whole
from .cases import BATCH_NAMES, CHOICES, FEWEST, Case
from .players import PROPHET, Policy, RivalPlayer
from .rivals import Coupling, Rival, rival_named

_SCORES = {
    "identical": "scores i.i.d. across periods",
    "independent": "scores independent across periods",
    "markov": "Markov scores with one transition matrix",
    "changing-markov": "Markov scores whose transitions may change with t",
}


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
    candidates: int | None = None
    vacancies: int | None = None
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
        for name, least, limit in (
            ("candidates", 1, limits.CANDIDATES),
            ("vacancies", 0, limits.VACANCIES),
        ):
            if getattr(self, name) is not None:
                with within(name):
                    freeze(self, **{name: whole(getattr(self, name), least)})
                    limit.check(getattr(self, name))
        if self.vacancies is not None and self.classes != "one":
            raise InputError("can be fixed only with one class", "vacancies")
        if self.candidates is not None and self.batch_size != "fixed":
            raise InputError("can be fixed only with a fixed batch size", "candidates")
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

    @property
    def assumptions(self) -> str:
        several = "several classes" + ("" if self.ordered_costs else " with costs in any order")
        parts = [
            "one class" if self.classes == "one" else several,
            _SCORES[self.scores],
            self.batch_size == "random" and "a batch size that may vary or be random",
            self.candidates is not None and f"n = {self.candidates}",
            self.vacancies is not None and f"d = {self.vacancies}",
            self.positive_scores and "positive scores",
            self.ties == "any" and "any optimal action in place of the tie rule",
            self.rival_kind and f"a second instance {self.rival_kind.words}",
        ]
        return "; ".join(part for part in parts if part)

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
        given = [Batch(case.inputs[name]) for name in BATCH_NAMES[:batches]]
        yield from self.instance_objections(instance, given, self.candidates)
        if (case.rival is None) != (self.rival_kind is None):
            yield "it has the wrong number of instances"
        if case.rival_parameters.keys() - {self.coupling.larger_parameter}:
            yield "its second instance has parameters of its own"
        if case.rival and self.rival_kind:
            yield from self.rival_kind.objections(case, instance, case.rival)
            if self.coupling.change:
                longer = self.candidates and self.candidates + self.coupling.extra_candidates
                yield from self.instance_objections(case.rival, [], longer)

    def instance_objections(
        self, instance: Instance, given: list[Batch], n: int | None
    ) -> Iterator[str]:
        """Why one instance, with the batches in hand, is outside the domain or lacks this n."""
        sizes = instance.batch_sizes | {len(batch) for batch in given}
        if (len(instance.vacancies) == 1) != (self.classes == "one"):
            yield "it has the wrong number of classes"
        if bool(instance.chain) != self.is_markov:
            yield "its scores are not Markov" if self.is_markov else "its scores are Markov"
        if self.is_stationary and not instance.is_stationary:
            yield "its law changes with the period"
        if self.batch_size == "fixed" and (len(sizes) > 1 or 0 in sizes):
            yield "its batch size is not one positive number"
        if n is not None and sizes != {n}:
            yield f"n is not {n}"
        if self.vacancies is not None and instance.vacancies != (self.vacancies,):
            yield f"d is not {self.vacancies}"
        if self.ordered_costs and not instance.has_ordered_costs:
            yield "its costs are out of priority order"
        rows = [*given, *(law.values for law in instance.batch_distributions)]
        if self.positive_scores and any(score <= 0 for row in rows for score in row):
            yield "it has a score that is not positive"
