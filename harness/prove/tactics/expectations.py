"""Goals about expectations. Each is reduced to a lemma about one batch, which is then averaged."""

import operator
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from itertools import count, product
from math import lcm
from typing import NamedTuple

from ....properties.language.obligations import RELATIONS
from ..kernel.language import DRAWN, EMPTY, HORIZON, NOW, mean
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.terms import (
    COMPARISONS,
    FALSE,
    Rational,
    Sort,
    Term,
    all_of,
    applied,
    compared,
    conjuncts,
    constant_of,
    equal,
    factors,
    negation,
    number,
    summands,
    total_of,
    variable,
)
from ..kernel.views import as_law, as_mean, as_value, difference_of
from ..z3_solver import Z3Solver
from .context import ProofContext
from .continuations import as_means
from .instantiate import instantiate

_ROUNDS = 16
_LARGEST_MULTIPLE = 4
_MOST_CONTINUATIONS = 6


class Reduction(NamedTuple):
    """A lemma about one batch, with a function that adds its average to the goal's facts."""

    lemma: Clause
    use: Callable[[ProofContext], None]


def _comparisons(clause: Clause) -> list[Term]:
    return [each for each in conjuncts(clause.conclusion) if each.head in COMPARISONS]


def _outermost(difference: Term, head: str) -> list[Term]:
    found = (x for _, monomial in summands(difference) for x in factors(monomial))
    return list(dict.fromkeys(x for x in found if x.head == head))


def _family(setting: Setting, law: Term) -> Hashable:
    """Return a key that is equal for two laws which are assumed to be the same."""
    side, period, _ = as_law(law)
    return side if setting.change else 0, None if setting.is_stationary else period


def _new_batches(clause: Clause) -> Iterator[Term]:
    names = (variable(f"S{index}", Sort.BATCH) for index in count(1))
    return (x for x in names if x not in clause.variables)


def _opened(difference: Term, batch_for: Callable[[Term], Term | None]) -> Term:
    """Replace each mean by its function's value at one batch. In a product, only the first."""
    parts = []
    for coefficient, monomial in summands(difference):
        value, is_open = number(coefficient), False
        for factor in factors(monomial):
            batch = batch_for(as_mean(factor).law) if factor.head == "mean" else None
            if batch is None or is_open:
                value *= factor
            else:
                value, is_open = value * applied(as_mean(factor).function, batch), True
        parts.append(value)
    return total_of(parts)


def at_one_batch(setting: Setting, clause: Clause) -> list[Reduction]:
    """Reduce each comparison of means to the same at every batch of the first mean's law."""
    return [
        _pointwise(setting, clause, comparison, means)
        for comparison in _comparisons(clause)
        if (means := _outermost(difference_of(comparison), "mean"))
    ]


def _pointwise(setting: Setting, clause: Clause, comparison: Term, means: list[Term]) -> Reduction:
    law, batch = as_mean(means[0]).law, next(_new_batches(clause))
    alike = [x for x in means if _family(setting, as_mean(x).law) == _family(setting, law)]
    laws = [as_mean(x).law for x in alike]
    difference = _opened(difference_of(comparison), lambda x: batch if x in laws else None)
    premise = all_of(clause.premise, setting.can_bring(batch))
    lemma = Clause(premise, compared(comparison.head, difference))

    def use(context: ProofContext) -> None:
        context.average(lemma, law, {batch: DRAWN})
        for each in alike:
            context.use("same-law", each, law)

    return Reduction(lemma, use)


def with_next_values(
    new_context: Callable[[Clause], ProofContext], goal: ProofContext
) -> list[Reduction] | None:
    """Turn each comparison of EV into one about the next V, which holds at every batch.

    Only some occurrences of EV are replaced: in 2·EV(q), it may be just one of the two. Return None
    if no such choice is found.
    """
    clause, reductions = goal.goal.clause, []
    for comparison in _comparisons(clause):
        difference = difference_of(comparison)
        futures = [x for _, x in summands(difference) if x.head == "EV"][:_MOST_CONTINUATIONS]
        if not futures:
            continue
        furthest = max(int(constant_of(as_value(x).period - NOW) or 0) for x in futures)
        is_last = equal(NOW + furthest, HORIZON)
        relation, signs = ("≤", (1, -1)) if comparison.head == "=" else (comparison.head, (1,))
        for case, sign in product((negation(is_last), is_last), signs):
            if goal.is_sure(negation(case)):
                continue
            later = [
                x
                for x in futures
                if case is not is_last or as_value(x).period is not NOW + furthest
            ]
            context = new_context(Clause(all_of(clause.premise, case), FALSE))
            found = _written_out(context, relation, sign * difference, later)
            if found is None:
                return None
            reductions.append(_as_a_lemma(Clause(context.goal.clause.premise, found)))
    return [each for each in reductions if each.lemma != clause]


def _as_a_lemma(lemma: Clause) -> Reduction:
    def use(context: ProofContext) -> None:
        context.cite(lemma, {})
        as_means(context)

    return Reduction(lemma, use)


def _written_out(
    context: ProofContext, relation: str, difference: Term, futures: list[Term]
) -> Term | None:
    """Guess how much of each EV to replace, until the comparison holds at every batch.

    Where a guess fails, z3 gives an example. Later guesses must be true on it.
    """
    setting, names, batches = (
        context.setting,
        _new_batches(context.goal.clause),
        dict[Hashable, Term](),
    )

    def batch_for(law: Term) -> Term:
        if (family := _family(setting, law)) not in batches:
            batches[family] = next(names)
        return batches[family]

    terms = [difference]
    for future in futures:
        owner, t, _, q = as_value(future)
        side = setting.side(owner)
        terms.append(mean(side.law(t + 1, EMPTY), DRAWN, side.V(t + 1, DRAWN, q)) - future)
    opened = [_opened(term, batch_for) for term in terms]
    known = [
        setting.assumptions,
        context.goal.clause.premise,
        *map(setting.can_bring, batches.values()),
    ]
    context.read(*opened, *known[2:])
    instantiate(context, thorough=True)
    solver, examples = (
        Z3Solver(context.budget, [*known, *context.facts.values()]),
        list[list[Fraction]](),
    )
    for multiples in _guesses(difference, len(futures)):
        if all(RELATIONS[relation](sum(map(operator.mul, multiples, x)), 0) for x in examples):
            at_a_batch = total_of(map(operator.mul, multiples, opened))
            if not solver.is_possible(negation(compared(relation, at_a_batch))):
                return compared(relation, total_of(map(operator.mul, multiples, terms)))
            examples.append(list(map(solver.value, opened)))
            if len(examples) == _ROUNDS:
                break
    return None


def _guesses(difference: Term, count: int) -> Iterator[list[Rational]]:
    """Yield the multiples of each EV to try, the simplest first."""
    unit = Fraction(1, lcm(*(c.denominator for c, _ in summands(difference))))
    largest = _LARGEST_MULTIPLE if count <= 3 else 1
    every = product(range(-largest, largest + 1), repeat=count)
    for guess in sorted(every, key=lambda guess: sum(map(abs, guess))):
        yield [1, *(unit * step for step in guess)]
