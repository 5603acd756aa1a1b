"""Examples of z3's in which the number of classes is unknown, made into real counts."""

from itertools import islice

from ...model.instance import Counts
from .kernel.language import CLASSES, State, cost
from .kernel.rules import largest
from .kernel.setting import Setting, Side
from .kernel.states import classes_of, in_class, is_for_every_k
from .kernel.terms import Term, equal, number
from .steps_and_terms import is_an_exception
from .z3_solver import Z3Solver

_MOST_CLASSES, _MOST_TRIES = 64, 3


def fixing_the_classes(setting: Setting, solver: Z3Solver, *conditions: Term) -> list[Term] | None:
    """Add to the conditions a small k, and what "in every class" then says of each class.

    Return None if z3 finds no example at the first few k that it cannot rule out at once.
    """
    if not is_for_every_k(setting.vacancies):
        return list(conditions)
    counts = range(2, _MOST_CLASSES + 1)
    possible = (k for k in counts if solver.is_possible(*conditions, equal(CLASSES, k)))
    for k in islice(possible, _MOST_TRIES):
        exceptions = filter(is_an_exception, solver.terms)
        facts = [largest(setting, x, number(i)) for x in exceptions for i in range(k + 1)]
        if solver.is_possible(*(fixed := [*conditions, equal(CLASSES, k), *facts])):
            return fixed
    return None


def counts_in(solver: Z3Solver, q: State) -> Counts:
    """Read a state from the solver's latest example."""
    return tuple(map(solver.count, each_count(solver, q)))


def each_count(solver: Z3Solver, q: State) -> list[Term]:
    """List the count of each class that the solver's latest example has."""
    return [in_class(q, i) for i in _classes(solver, q)]


def costs_in(solver: Z3Solver, side: Side) -> list[Term]:
    """List the cost of each class that the solver's latest example has."""
    return list(side.costs or map(cost, _classes(solver, side.vacancies)))


def _classes(solver: Z3Solver, q: State) -> list[Term]:
    return [number(i + 1) for i in range(solver.count(classes_of(q)))]
