"""The rules that use a lemma, and the induction that allows them.

A whole proof is one induction: backward over the periods, then along its list of steps, and then
upward over a step's own measure, if it has one. So a step about period t may use

    any step, itself included, in a period t′ with t < t′ ≤ T;
    an earlier step, in period t;
    itself in period t, at values that make its measure smaller but not negative.

Each use has that as a side condition. No sequence of uses can go on for ever, so none is a circle.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from .language import DRAWN, EMPTY, HORIZON, NOW, mean, named, score, size
from .setting import Setting, is_period
from .statements import Clause
from .terms import (
    COMPARISONS,
    FALSE,
    TRUE,
    Refused,
    Sort,
    Term,
    all_of,
    any_of,
    applied,
    between,
    compared,
    conjuncts,
    equal,
    implies,
    require_sort,
    substituted,
    variable,
)
from .views import as_law, difference_of


class Cited(NamedTuple):
    """A step of the proof, as the step that uses it sees it."""

    clause: Clause
    is_earlier: bool
    measure: Term | None = None
    """The measure of the step's own induction, which is given only where it uses itself."""

    def values(self, given: Sequence[Term]) -> dict[Term, Term]:
        variables = self.clause.variables
        if len(given) != len(variables):
            raise Refused(f"a lemma with {len(variables)} variables was given {len(given)} values")
        return dict(zip(variables, given, strict=True))

    def is_known_at(self, values: Mapping[Term, Term]) -> Term:
        """State that the lemma, at these values, comes earlier in the induction than its use."""
        period, is_known_now = values.get(NOW, NOW), TRUE if self.is_earlier else FALSE
        if self.measure is not None:
            require_sort(self.measure, Sort.WHOLE)
            is_known_now = between(0, substituted(self.measure, values), self.measure - 1)
        is_later = between(NOW + 1, period, HORIZON)
        return any_of(is_later, all_of(equal(period, NOW), is_known_now))


def instance(setting: Setting, lemma: Cited, *given: Term) -> Term:
    """State the lemma at these values of its variables.

    This is true because the lemma holds for all values, once the induction has reached them.
    """
    values = lemma.values(given)
    return implies(lemma.is_known_at(values), substituted(lemma.clause.formula, values))


def scaled(setting: Setting, lemma: Cited, factor: Term, *given: Term) -> Term:
    """Multiply the lemma's comparisons by a factor that is not negative.

    Each has the form x ≤ 0, x < 0 or x = 0, and in all three cases x · factor ≤ 0.
    """
    values = lemma.values(given)
    premise, conclusion = (substituted(part, values) for part in lemma.clause)
    known = (x.conclusion for x in Clause(premise, conclusion).parts)
    products = (difference_of(x) * factor <= 0 for x in known if x.head in COMPARISONS)
    return implies(all_of(lemma.is_known_at(values), premise, factor >= 0), all_of(*products))


def average(setting: Setting, lemma: Cited, law: Term, *given: Term) -> Term:
    """A comparison that holds at every batch that a period can bring holds on average.

    This is true because a mean is linear, with weights that are not negative and add up to 1.
    `DRAWN` stands for that batch among the values.
    """
    values, (side, t, _) = lemma.values(given), as_law(law)
    setting.side(side)
    sure = conjuncts(setting.can_bring(DRAWN))
    premises = [x for x in conjuncts(substituted(lemma.clause.premise, values)) if x not in sure]
    # Each batch might give a measure another value, so an average cannot rest on one.
    side_condition = all_of(
        is_period(t), lemma._replace(measure=None).is_known_at(values), *premises
    )
    if DRAWN in side_condition.variables:
        raise Refused("a lemma whose premise depends on the batch cannot be averaged")
    means = [
        compared(each.head, mean(law, DRAWN, difference_of(each)))
        for each in conjuncts(substituted(lemma.clause.conclusion, values))
        if each.head in COMPARISONS
    ]
    return implies(side_condition, all_of(*means))


def order(setting: Setting, lemma: Cited, f: Term, *given: Term) -> Term:
    """If the rival's change of a batch never lowers f, then its law gives f no smaller a mean.

    For convex, submodular and usual stochastic order, that is the order's definition. With one more
    candidate, the rival's batch is the instance's with a further score, so it holds batch by batch.
    """
    shape, (premise, conclusion) = shape_for_order(setting, f), lemma.clause
    further = all_of(*(x for x in conjuncts(premise) if x not in conjuncts(shape.premise)))
    if conclusion is not shape.conclusion or _OF_A_CHANGE & (further.variables | f.variables):
        raise Refused("the lemma does not say that of this function, for every such change")
    values = lemma.values(given)
    t, averaged = values.get(NOW, NOW), substituted(f, values)
    is_known = lemma._replace(measure=None).is_known_at(values)
    side_condition = all_of(is_period(t), is_known, substituted(further, values))
    if DRAWN in side_condition.variables | averaged.variables:
        raise Refused("the period and the function of a mean cannot depend on its batch")
    ours, theirs = (mean(x.law(t, EMPTY), DRAWN, applied(averaged, DRAWN)) for x in setting.sides)
    return implies(side_condition, ours <= theirs)


_S, _R, _I, _J = (*(variable(x, Sort.BATCH) for x in "sr"), variable("i"), variable("j"))
_X, _Y = variable("x", Sort.REAL), variable("y", Sort.REAL)
_OF_A_CHANGE = {_S, _R, _I, _J, _X, _Y}


def shape_for_order(setting: Setting, function: Term) -> Clause:
    """State that a function is convex, submodular or increasing, or gains by one more score."""
    n, f = setting.candidates, partial(applied, function)
    if n is None or setting.is_random or setting.is_markov:
        raise Refused("an order compares independent batches of one size")
    first, second, usual = named("with", _S, _I, _X), named("with", _S, _J, _Y), equal(size(_S), n)
    first_rose = all_of(usual, between(0, _I, n - 1), score(_S, _I) <= _X)
    match setting.change:
        case "spread":
            middle = named("midpoint", _S, _R)
            return Clause(all_of(usual, equal(size(_R), n)), 2 * f(middle) <= f(_S) + f(_R))
        case "transfer":
            both_rose = all_of(first_rose, between(_I + 1, _J, n - 1), score(_S, _J) <= _Y)
            return Clause(
                both_rose, f(_S) + f(named("with", first, _J, _Y)) <= f(first) + f(second)
            )
        case "raise":
            return Clause(first_rose, f(_S) <= f(first))
        case "append":
            return Clause(equal(size(_S), n + 1), f(named("without", _S, n)) <= f(_S))
    raise Refused("the claim does not compare two laws")


LEMMA_RULES: dict[str, Callable[..., Term]] = {
    "instance": instance,
    "scaled": scaled,
    "average": average,
    "order": order,
}
"""The rules that use a lemma, by the names that proof files use."""
