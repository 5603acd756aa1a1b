"""The parameters of a model in a proof: an unknown for each one that `--set` has not fixed."""

from fractions import Fraction
from random import Random
from typing import NamedTuple

from ....model.rules import Model
from ....properties.domains.instances import Instances
from ....properties.domains.numbers import Numbers
from ...user_code.guards.version import checked_call
from ..kernel.language import named
from ..kernel.terms import Term, all_of, number
from ..z3_solver import Z3Solver
from .runs import TracingRun

BySide = tuple[dict[str, Fraction], dict[str, Fraction]]
"""A value for each parameter: of the instance, and of its rival."""


class ModelFamily(NamedTuple):
    """A model at every value of its free parameters, on the instances of a domain."""

    model: Model
    domain: Instances

    @staticmethod
    def of(domain: Instances | Numbers, model: Model) -> "ModelFamily":
        return ModelFamily(model, Instances() if isinstance(domain, Numbers) else domain)

    @property
    def larger(self) -> str | None:
        """The parameter in which the rival differs."""
        return self.domain.coupling.larger_parameter

    def terms(self, side: int) -> dict[str, Term]:
        found = {}
        for index, (name, each) in enumerate(self.model.parameters.items()):
            owner = side if name == self.larger else 0
            head = "whole-parameter" if each.is_whole else "parameter"
            if name in self.model.values and not owner:
                found[name] = number(Fraction(self.model.values[name]))
            else:
                found[name] = named(head, label=(owner, index))
        return found

    @property
    def assumptions(self) -> Term:
        ours, theirs = self.terms(0), self.terms(1)
        ranges = (
            bound
            for name, each in self.model.parameters.items()
            for x in (ours[name], theirs[name])
            for bound in each.bounds(x)
        )
        return all_of(*ranges, *(ours[name] <= theirs[name] for name in ours))

    def traced(self, run: TracingRun, side: int) -> Model:
        """Return the model with unknowns for its parameters, for as long as this run lasts."""
        values = {name: run.given(term) for name, term in self.terms(side).items()}
        for name, each in self.model.parameters.items():
            if isinstance(values[name], int):
                values[name] = each.as_argument(Fraction(values[name]))
        return (
            self.model.with_values(values).called_through(checked_call)
            if self.model.is_changed
            else self.model
        )

    def drawn(self, random: Random) -> BySide:
        ours = {name: Fraction(value) for name, value in self.model.values.items()}
        ours |= {each.name: each.drawn(random.randint) for each in self.model.free}
        if self.larger is None:
            return ours, ours
        other = self.model.parameters[self.larger].drawn(random.randint)
        return ours, ours | {self.larger: max(other, ours[self.larger])}

    def read_from(self, solver: Z3Solver) -> BySide:
        """Read the parameters' values from the solver's latest example."""
        ours, theirs = (
            {k: solver.value(x) for k, x in self.terms(side).items()} for side in (0, 1)
        )
        return ours, theirs
