"""Terms that choose between options: maxima, minima, and choices that a premise has settled."""

from collections.abc import Callable, Mapping

from .kernel.language import named
from .kernel.statements import Clause
from .kernel.terms import OPERATIONS, Sort, Term, equal, operation, subterms
from .steps_and_terms import all_parts


def options_of(term: Term, extreme: Callable[[Term, Term], Term]) -> list[Term]:
    """List the terms of which this one is the maximum, or the minimum."""
    if term.head != "if":
        return [term]
    _, *pair = term.arguments
    if term not in (extreme(*pair), extreme(*reversed(pair))):
        return [term]
    return [option for each in pair for option in options_of(each, extreme)]


def settled_choices(clause: Clause, is_known: Callable[[Term], bool]) -> dict[Term, Term]:
    """Find the choices of a count in the conclusion that are known to equal one option."""
    assumed, settled = set(subterms([clause.premise], set())), {}
    for choice in (x for x in all_parts(clause.conclusion) if x.head == "if" and x not in assumed):
        if choice.sort is Sort.WHOLE and choice.variables <= set(clause.variables):
            _, *options = choice.arguments
            for option in options:
                if is_known(equal(choice, option)):
                    settled[choice] = option
    return settled


def replaced(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replace these parts of the term, but not in a function or a product, which z3 keeps whole."""
    if term in values:
        return values[term]
    if not values or term.head in ("function", "*") or not term.arguments:
        return term
    arguments = [replaced(x, values) for x in term.arguments]
    if term.head in OPERATIONS:
        return operation(term.head, term.label, arguments)
    return named(term.head, *arguments, label=term.label)
