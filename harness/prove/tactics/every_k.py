"""Choose the facts about classes that a goal needs, where their number k is unknown.

The kernel states "in every class" through an *exception*: a class in which the condition fails, or
0 if there is none. A known condition is used at each class that the goal names. To show a
condition, each known one is also used at its exception.
"""

from collections.abc import Container, Iterator, Sequence
from itertools import permutations, product

from ..kernel.language import CLASSES, State, cost
from ..kernel.statements import Clause
from ..kernel.states import headcount, is_for_every_k, is_not_negative, minus, one_hire, plus
from ..kernel.terms import ZERO, Sort, Term, all_of, conjuncts, subterms, summands
from ..kernel.views import as_value, difference_of
from ..steps_and_terms import as_implication, is_an_exception
from . import class_statements
from .class_statements import FIRST_CLASS, LAST_CLASS
from .classes import SHIFTS, cite
from .context import ProofContext
from .lemma_statements import A, C
from .optima import optima_of


def named_classes(context: ProofContext) -> list[Term]:
    read = (i for term in context.terms("upto", "cost") for *_, i in [term.arguments])
    return [i for i in dict.fromkeys([CLASSES, *read]) if i is not ZERO]


def class_by_class(context: ProofContext, *, thorough: bool) -> None:
    """Use each condition "in every class" that has been read, at the classes that matter."""
    if not is_for_every_k(context.setting.vacancies):
        return
    classes, given = named_classes(context), _given(context)
    context.read(context.setting.assumptions)
    exceptions = list(filter(is_an_exception, context.terms("argmax")))
    known = [x for x in exceptions if given.get(x <= 0)]
    to_show = [x for x in exceptions if (x <= 0) not in given]
    of_the_goal = filter(is_an_exception, subterms([context.goal.clause.conclusion], set()))
    for uses in (product(to_show, [ZERO, *of_the_goal]), product(known, [*classes, *to_show])):
        for exception, i in uses:
            context.use("largest", exception, i)
    reached = [*classes, *to_show] if thorough or context.goal.is_routine else classes
    to_the_ends = [span for i in reached for span in ((ZERO, i), (i, CLASSES))]
    pairs = (
        product(classes, reached) if thorough and reads_offers_by_class(context.goal.clause) else ()
    )
    between_classes = [span for i, j in pairs for span in ((i, j), (j, i))]
    d = context.setting.vacancies
    for q in _states(context):
        _rising(context, q, to_the_ends, given)
        _rising(context, minus(d, q), to_the_ends + between_classes, given)


def by_the_totals(context: ProofContext, *, thorough: bool) -> None:
    """Write each class's offers in terms of their total, and compare any two totals."""
    setting, optima = context.setting, optima_of(context)
    read = [x.arguments for x in context.terms("upto")]
    for x in optima:
        own = [i for m, i in read if (m,) == x.offers]
        for i, how_many in ((i, j) for i, j in product(own, (1, 2)) if i - j in own):
            lemma = class_statements.offers_of_neighbours(setting, how_many)
            cite(context, lemma, x.state, values=x.period_and_batch | {FIRST_CLASS: i})
    for (x, y), shift in product(permutations(optima, 2), SHIFTS):
        lemma = class_statements.fuller_offers_less(setting)
        cite(context, lemma, x.state, y.state, values=x.period_and_batch | {C: shift})
    classes = named_classes(context) if thorough else ()
    for (x, y), j in product(permutations(optima, 2), classes):
        lemma = class_statements.offers_past_a_class(setting)
        cite(context, lemma, x.state, y.state, values=x.period_and_batch | {LAST_CLASS: j})
    class_by_class(context, thorough=thorough)


def reads_offers_by_class(clause: Clause) -> bool:
    """Whether the clause asks in which class the offers end, and so compares any two classes."""
    sums = (x.arguments for x in subterms(clause, set()) if x.head == "upto")
    return any(state.head == "offers" and i is not CLASSES for state, i in sums)


def _given(context: ProofContext) -> dict[Term, bool]:
    """Find the known conditions, each with whether it is worth using class by class."""
    setting, found = context.setting, dict[Term, bool]()
    for use, fact in context.facts.items():
        premises, conclusion = as_implication(fact) or ((), fact)
        # That a formula gives a state says nothing that the formula does not.
        says_more = use.lemma != class_statements.can_be_filled(setting)
        found |= {x: says_more for x in conjuncts(conclusion) if x not in premises}
    assumed = all_of(setting.assumptions, context.goal.clause.premise)
    return found | dict.fromkeys(conjuncts(assumed), True)


def _states(context: ProofContext) -> list[State]:
    """List the goal's variables for states, each m̄, and the state to which it leads."""
    found = [(x,) for x in context.terms("variable", "offers") if x.sort is Sort.PARTIAL_SUMS]
    return [*found, *(plus(as_value(x).state, (x,)) for x in context.terms("offers"))]


def _rising(
    context: ProofContext, q: State, spans: Sequence[tuple[Term, Term]], given: Container[Term]
) -> None:
    for i, j in spans if is_not_negative(q) in given else ():
        if i is not j:
            lemma = class_statements.sums_rise(context.setting)
            cite(context, lemma, q, values={FIRST_CLASS: i, LAST_CLASS: j})


def terminal_values(context: ProofContext) -> None:
    """Compare the terminal values that the goal reads, each of which is a sum over the classes."""
    setting, whole = context.setting, {LAST_CLASS: CLASSES}
    if not is_for_every_k(setting.vacancies):
        return
    read = (x for x in subterms(context.goal.clause, set()) if x.head in ("V", "EV"))
    unfilled = list(dict.fromkeys(minus(setting.vacancies, as_value(x).state) for x in read))
    context.cite(class_statements.cost_of_none(setting), whole)
    for q, a in product(unfilled, named_classes(context)):
        if plus(q, one_hire(q, a)) in unfilled:
            cite(context, class_statements.cost_of_a_vacancy(setting), q, values=whole | {A: a})
    for states in _unfilled_on_each_side(context):
        cite(context, class_statements.costs_are_ordered(setting), *states, values=whole)
        gap = headcount(minus(plus(*states[2:]), plus(*states[:2])))
        context.use("product", cost(CLASSES), gap)


def _unfilled_on_each_side(context: ProofContext) -> Iterator[list[State]]:
    """Yield the unfilled vacancies of each comparison of one or two EV with as many.

    There are four entries: two for the larger side, and then two for the smaller. Zero fills any
    gap.
    """
    side = context.setting.side(0)
    for each in conjuncts(context.goal.clause.conclusion):
        parts = summands(difference_of(each)) if each.head == "≤" else ()
        reads = [(c, minus(side.vacancies, as_value(x).state)) for c, x in parts if x.head == "EV"]
        larger, smaller = ([q for c, q in reads if sign * c > 0] for sign in (-1, 1))
        if 1 <= len(larger) == len(smaller) <= 2:
            yield [x for states in (larger, smaller) for x in [*states, side.no_offers][:2]]
