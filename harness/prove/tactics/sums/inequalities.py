"""The inequalities that can be added at a point, each with the conditions that it needs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from ...choices import options_of, replaced
from ...kernel.language import named, size
from ...kernel.proofs import Use
from ...kernel.terms import (
    COMPARISONS,
    OPERATIONS,
    TRUE,
    ZERO,
    Sort,
    Term,
    all_of,
    between,
    conjuncts,
    equal,
    maximum,
    minimum,
    negation,
    operation,
    subterms,
    summands,
)
from ...kernel.views import as_best, as_edit, as_score, difference_of
from ...steps_and_terms import as_implication, compares, is_an_exception
from .points import FailurePoint

_MOST_WEAKENED = 6
"""The most maxima and minima of one comparison that are replaced by one of their options."""


class Inequality(NamedTuple):
    """A candidate for a sum, which says that `difference` is ≤ 0, < 0 or = 0."""

    difference: Term
    relation: str
    use: Use | None
    """The use of a rule that gives it, or None if the conditions themselves say so."""
    side_conditions: tuple[Term, ...]
    """What its rule asks for, and which way each `choose` in it went. A case must imply them."""
    helps: tuple[Term, ...] = ()
    """Conditions that a case may do without, if the inequality follows all the same."""

    @property
    def is_a_condition(self) -> bool:
        """Tell whether an inequality that no rule gives is a condition of the case.

        If not, it is an equation that follows from those conditions.
        """
        return self.relation != "=" or equal(self.difference, 0) in self.side_conditions


def inequalities_at(
    point: FailurePoint, facts: Mapping[Use, Term], known: Sequence[Term], denial: Term
) -> list[Inequality]:
    """List the inequalities that hold at the point, and `denial`, the goal's negation."""
    supposed = [] if denial is TRUE else list(_forms(point, denial, None, ()))
    from_facts = [
        each
        for use, fact in facts.items()
        for side_conditions, comparison in _conclusions(fact)
        if all(map(point.holds, side_conditions))
        for each in _forms(point, comparison, use, side_conditions)
    ]
    stated = [*supposed, *from_facts]
    conditions = [*known, *(condition for each in stated for condition in each.side_conditions)]
    # That a condition holds in every class is a comparison only by the way it is encoded.
    every = [*stated, *_from_conditions(point, conditions)]
    found = [x for x in every if not any(is_an_exception(y) for _, y in summands(x.difference))]
    return [*found, *_at_the_same_point(point, found)]


@lru_cache(maxsize=1 << 14)
def _conclusions(fact: Term) -> list[tuple[tuple[Term, ...], Term]]:
    """List each comparison that the fact implies, after its side conditions."""
    if fact.head in COMPARISONS:
        return [((), fact)]
    if fact.head == "and":
        return [each for part in fact.arguments for each in _conclusions(part)]
    if (implication := as_implication(fact)) is None:
        return []
    premises, conclusion = implication
    return [((*premises, *side_conditions), x) for side_conditions, x in _conclusions(conclusion)]


def names_a_maximum(condition: Term) -> bool:
    """Tell whether the condition says which of its entries a maximum equals."""
    parts = summands(difference_of(condition)) if condition.head == "=" else ()
    return any(options_of(x, maximum)[2:] for _, x in parts)


def _from_conditions(point: FailurePoint, conditions: Iterable[Term]) -> Iterator[Inequality]:
    """Yield each comparison in the conditions, the way round in which it holds."""
    waiting, seen = list(dict.fromkeys(conditions)), set[Term]()
    while waiting:
        if (condition := waiting.pop(0)) in seen:
            continue
        seen.add(condition)
        if condition.head in ("and", "not"):
            waiting += condition.arguments
        elif condition.head in COMPARISONS and not names_a_maximum(condition):
            difference = difference_of(condition)
            ways = [difference < 0, difference > 0] if condition.head == "=" else []
            true = next(filter(point.holds, [condition, *ways, negation(condition)]))
            for each in _forms(point, true, None, (true,)):
                waiting += each.side_conditions
                yield each


def _forms(
    point: FailurePoint, comparison: Term, use: Use | None, side_conditions: tuple[Term, ...]
) -> Iterator[Inequality]:
    """Yield the comparison with each `choose` and maximum decided as at the point.

    Its weaker forms follow it.
    """
    difference, relation = replaced(difference_of(comparison), point.settled), comparison.head
    side_conditions = tuple(replaced(x, point.settled) for x in side_conditions)
    for signed in (difference, -difference) if relation == "=" else (difference,):
        forms: list[tuple[Term, str, tuple[Term, ...]]] = [(signed, relation, ())]
        if _has_a_choice(signed):
            weak = "<" if relation == "<" else "≤"
            forms += [(x, weak, made) for x, made in _weakened(signed, point, _MOST_WEAKENED)]
        for each, its_relation, made in forms:
            choices = list(made)
            plain = _chosen(each, point, choices)
            own = tuple(_chosen(condition, point, choices) for condition in side_conditions)
            if use is not None and use.rule == "split":
                yield _as_a_case(plain, use, own, choices)
            else:
                yield Inequality(plain, its_relation, use, (*own, *choices))


def _as_a_case(
    difference: Term, split: Use, side_conditions: tuple[Term, ...], choices: Sequence[Term]
) -> Inequality:
    """Make "the m best include this score" the condition of a case, in place of its reasons."""
    # The rest of the batch must have as many scores as the line takes from it.
    taken = (as_best(x) for _, x in summands(difference) if x.head == "best")
    side_conditions += conjuncts(all_of(*(between(0, m, size(s)) for s, m in taken)))
    if (-1, split.subject) in summands(difference):
        return Inequality(difference, "≤", split, side_conditions, tuple(choices))
    helps = (*(x for x in choices if compares(x, Sort.WHOLE)), equal(difference, 0))
    return Inequality(difference, "=", split, side_conditions, helps)


def _weakened(
    difference: Term, point: FailurePoint, most: int
) -> Iterator[tuple[Term, tuple[Term, ...]]]:
    """Yield weaker forms of a difference, each with the choices that were made on the way.

    If max(a, b) is small, then so is each of a and b; and likewise if a minimum is large.
    """
    choices = [(c, x) for c, x in summands(difference) if x.head == "if"]
    if not choices or not most:
        yield difference, ()
        return
    coefficient, choice = choices[0]
    _, first, second = choice.arguments
    rest = difference - coefficient * choice
    if choice is (maximum if coefficient > 0 else minimum)(first, second):
        for option in (first, second):
            yield from _weakened(rest + coefficient * option, point, most - 1)
        return
    made: list[Term] = []
    option = _option(choice, point, made)
    for form, others in _weakened(rest + coefficient * option, point, most):
        yield form, (*made, *others)


def _option(choice: Term, point: FailurePoint, choices: list[Term]) -> Term:
    """Return the branch of a `choose` that the point takes, and add its condition to `choices`."""
    if (options := options_of(choice, maximum))[2:]:
        # Which of many entries is the largest is plainer than how they compare.
        option = next(x for x in options if point.holds(equal(choice, x)))
        choices.append(equal(choice, option))
        return option
    condition, first, second = choice.arguments
    is_true = point.holds(condition)
    choices += conjuncts(_chosen(condition if is_true else negation(condition), point, choices))
    return first if is_true else second


def _is_the_new_score(term: Term) -> bool:
    if term.head != "score":
        return False
    s, position = as_score(term)
    return s.head == "with" and as_edit(s).position is position


@lru_cache(maxsize=1 << 14)
def _has_a_choice(term: Term) -> bool:
    return any(part.head == "if" or _is_the_new_score(part) for part in subterms([term], set()))


def _reads_a_partial_sum_at_0(term: Term) -> bool:
    """Whether it only says that a state's partial sums start at 0, which no case depends on."""
    parts = subterms([term], set()) if term.head == "=" else ()
    return any(x.head == "upto" and ZERO in x.arguments for x in parts)


def _chosen(term: Term, point: FailurePoint, choices: list[Term]) -> Term:
    """Decide each `choose` in the term as at the point, except inside a product."""
    if term.head in ("*", "function") or not _has_a_choice(term) or _reads_a_partial_sum_at_0(term):
        return term
    if term.head == "if":
        return _chosen(_option(term, point, choices), point, choices)
    if _is_the_new_score(term):
        return _chosen(as_edit(as_score(term).batch).new_score, point, choices)
    arguments = [_chosen(x, point, choices) for x in term.arguments]
    if term.head in OPERATIONS:
        return operation(term.head, term.label, arguments)
    return named(term.head, *arguments, label=term.label)


def _at_the_same_point(point: FailurePoint, found: Sequence[Inequality]) -> list[Inequality]:
    """List the equations W(x) = W(y), where x and y are written differently but are equal."""
    groups: dict[object, list[Term]] = defaultdict(list)
    for read in dict.fromkeys(x for each in found for _, x in summands(each.difference)):
        if read.head in ("V", "offers", "EV", "best", "score"):
            values = (point.value(x) if x.sort is Sort.WHOLE else x for x in read.arguments)
            groups[read.head, read.label, *values].append(read)
    equalities = []
    for one, other in (pair for group in groups.values() for pair in combinations(group, 2)):
        pairs = zip(one.arguments, other.arguments, strict=True)
        side_conditions = conjuncts(all_of(*(equal(x, y) for x, y in pairs if x is not y)))
        equalities += [
            Inequality(x, "=", None, side_conditions) for x in (one - other, other - one)
        ]
    return equalities
