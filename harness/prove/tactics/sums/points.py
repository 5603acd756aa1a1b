"""One way in which a goal might fail: a value for every unknown, which decides each condition."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from .....properties.language.obligations import RELATIONS
from ...kernel.terms import COMPARISONS, ONE, Sort, Term, choose, negation, summands
from ...kernel.views import difference_of
from ...steps_and_terms import is_an_exception
from ...z3_solver import Z3Solver

_ROOM = 3


class FailurePoint:
    """The values in the solver's latest example. They are valid until it is asked again."""

    def __init__(self, solver: Z3Solver, settled: Mapping[Term, Term]) -> None:
        self._solver, self.settled = solver, settled
        self._values: dict[Term, Fraction] = {ONE: Fraction(1)}
        self._answers: dict[Term, bool] = {}

    def value(self, number: Term) -> Fraction:
        if number.head == "+":
            return sum((c * self.value(x) for c, x in summands(number)), Fraction(0))
        if number not in self._values:
            self._values[number] = self._solver.value(number)
        return self._values[number]

    def holds(self, condition: Term) -> bool:
        if condition not in self._answers:
            self._answers[condition] = self._decide(condition)
        return self._answers[condition]

    def _decide(self, condition: Term) -> bool:
        if condition.head in COMPARISONS:
            return bool(RELATIONS[condition.head](self.value(difference_of(condition)), 0))
        if condition.head == "and":
            return all(map(self.holds, condition.arguments))
        if condition.head == "not":
            return not self.holds(negation(condition))
        return self.value(choose(condition, 1, 0)) == 1


def roomy_point(
    solver: Z3Solver, bounds: Sequence[Term], settled: Mapping[Term, Term]
) -> FailurePoint | None:
    """Find a point far from as many bounds as possible, since its sum then covers most points.

    Where it can, it makes a condition "in every class" false. z3 may make one true by accident, and
    the sum would then rely on it.
    """
    if not solver.is_possible():
        return None
    wishes: list[Term] = []
    for bound in bounds:
        if bound.head == "≤" and difference_of(bound).sort is Sort.WHOLE:
            is_on_classes = is_an_exception(difference_of(bound))
            wish = negation(bound) if is_on_classes else difference_of(bound) <= -_ROOM
            if solver.is_possible(*wishes, wish):
                wishes.append(wish)
    solver.is_possible(*wishes)
    return FailurePoint(solver, settled)
