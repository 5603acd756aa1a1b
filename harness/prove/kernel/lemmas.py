"""The three rules that use a lemma, and the induction that allows them.

A whole proof is one induction: backward over the periods, then along its list of steps, and then
upward over a step's own measure, if it has one. So a step about period t may use

    any step, itself included, in a period t′ with t < t′ ≤ T;
    an earlier step, in period t;
    itself in period t, at values that make its measure smaller but not negative.

Each use has that condition in its guard. No chain of uses can go on for ever, so none is a circle.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from .language import DRAWN, EMPTY, HORIZON, NOW, mean, named, score
from .rules import arguments_of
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
    between,
    compared,
    conjuncts,
    equal,
    implies,
    require_sort,
    substituted,
    variable,
)


class Cited(NamedTuple):
    """A step of the proof, as the step that uses it sees it."""

    clause: Clause
    is_earlier: bool
    measure: Term | None = None
    """Only where a step uses itself."""

    def values(self, given: Sequence[Term]) -> dict[Term, Term]:
        variables = self.clause.variables
        if len(given) != len(variables):
            raise Refused(f"a lemma with {len(variables)} variables was given {len(given)} values")
        return dict(zip(variables, given, strict=True))

    def is_known_at(self, values: Mapping[Term, Term]) -> Term:
        """Whether the induction has reached the lemma at these values."""
        period, is_known_now = values.get(NOW, NOW), TRUE if self.is_earlier else FALSE
        if self.measure is not None:
            require_sort(self.measure, Sort.WHOLE)
            is_known_now = between(0, substituted(self.measure, values), self.measure - 1)
        is_later = between(NOW + 1, period, HORIZON)
        return any_of(is_later, all_of(equal(period, NOW), is_known_now))


def instance(setting: Setting, lemma: Cited, *given: Term) -> Term:
    """The lemma, at these values of its variables."""
    values = lemma.values(given)
    return implies(lemma.is_known_at(values), substituted(lemma.clause.formula, values))


def average(setting: Setting, lemma: Cited, law: Term, *given: Term) -> Term:
    """A comparison that holds at every batch that a period can bring holds on average.

    `DRAWN` stands for that batch among the values.
    """
    values, (t, _) = lemma.values(given), arguments_of(law, "law")
    setting.side(law.label[0])
    sure = conjuncts(setting.can_bring(DRAWN))
    premises = [x for x in conjuncts(substituted(lemma.clause.premise, values)) if x not in sure]
    # Each batch might give a measure another value, so an average cannot rest on one.
    guard = all_of(is_period(t), lemma._replace(measure=None).is_known_at(values), *premises)
    if DRAWN in guard.variables:
        raise Refused("a lemma whose premise depends on the batch cannot be averaged")
    means = [
        compared(each.head, mean(law, DRAWN, each.arguments[0]))
        for each in conjuncts(substituted(lemma.clause.conclusion, values))
        if each.head in COMPARISONS
    ]
    return implies(guard, all_of(*means))


def order(setting: Setting, lemma: Cited, t: Term, q: Term) -> Term:
    """What each stochastic order means: a V of the right shape has a larger mean for the rival."""
    if lemma.clause != shape_for_order(setting):
        raise Refused("this order says nothing of a function with that shape")
    side, rival = setting.sides
    is_known = lemma._replace(measure=None).is_known_at({NOW: t})
    guard = all_of(is_period(t), side.is_state((q,)), is_known)
    if DRAWN in t.variables | q.variables:
        raise Refused("the period and the state of a mean cannot depend on its batch")
    ours, theirs = (mean(x.law(t, EMPTY), DRAWN, side.V(t, DRAWN, (q,))) for x in (side, rival))
    return implies(guard, ours <= theirs)


def shape_for_order(setting: Setting) -> Clause:
    """That V is convex, increasing or submodular in the scores, as the rival's order asks."""
    side, n = setting.side(0), setting.candidates
    if n is None or setting.is_random or setting.is_markov:
        raise Refused("an order compares independent batches of one size")
    s, r = (variable(name, Sort.BATCH) for name in "sr")
    i, j, x, y = variable("i"), variable("j"), variable("x", Sort.REAL), variable("y", Sort.REAL)
    given = all_of(is_period(NOW), side.is_state(side.q), setting.has_usual_size(s))
    first, second = named("with", s, i, x), named("with", s, j, y)
    first_rose = all_of(between(0, i, n - 1), score(s, i) <= x)
    second_rose = all_of(between(i + 1, j, n - 1), score(s, j) <= y)

    def V(batch: Term) -> Term:
        return side.V(NOW, batch, side.q)

    match setting.rival:
        case "convex":
            middle = named("midpoint", s, r)
            return Clause(all_of(given, setting.has_usual_size(r)), 2 * V(middle) <= V(s) + V(r))
        case "better-scores":
            return Clause(all_of(given, first_rose), V(s) <= V(first))
        case "submodular":
            both = named("with", first, j, y)
            premise = all_of(given, first_rose, second_rose)
            return Clause(premise, V(s) + V(both) <= V(first) + V(second))
    raise Refused("the claim does not compare two laws")


LEMMA_RULES: dict[str, Callable[..., Term]] = {
    "instance": instance,
    "average": average,
    "order": order,
}
"""By the names that proof files use."""
