"""States and actions, for a known number of classes or for every number of them.

With k known, a state is a count for each class. With k unknown, it is one term, its *partial sums*,
which gives for each i the total of classes 1, …, i. The functions here take either form.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import count, pairwise

from .language import CLASSES, State, cost, named
from .terms import (
    ONE,
    TRUE,
    ZERO,
    Operand,
    Refused,
    Sort,
    Term,
    all_of,
    between,
    choose,
    constant_of,
    equal,
    function,
    number,
    partial_sums,
    total_of,
    upto,
    variable,
)

OfAClass = Callable[[Term], Term]
_remembered = lru_cache(maxsize=1 << 12)


def is_for_every_k(q: State) -> bool:
    return len(q) == 1 and all(x.sort is Sort.PARTIAL_SUMS for x in q)


def classes_of(q: State) -> Term:
    """Return the number of classes k."""
    return CLASSES if is_for_every_k(q) else number(len(q))


def partial_sum(q: State, i: Operand) -> Term:
    """Return the sum of the counts of classes 1, …, i."""
    if is_for_every_k(q):
        (sums,) = q
        return upto(sums, number(i))
    if (known := constant_of(number(i))) is None or known not in range(len(q) + 1):
        raise Refused("a list of counts is read at a known class")
    return total_of(q[: int(known)])


def in_class(q: State, i: Term) -> Term:
    return partial_sum(q, i) - partial_sum(q, i - 1)


def headcount(q: State) -> Term:
    return partial_sum(q, classes_of(q))


def with_partial_sums(states: Sequence[State], f: OfAClass) -> State:
    """Make a state whose sum up to class i is f(i). `states` hold all the terms that f reads."""
    if is_for_every_k(states[0]):
        i = _new_class(states)
        return (partial_sums(function(i, f(i))),)
    sums = [ZERO, *(f(number(i + 1)) for i in range(len(states[0])))]
    return tuple(high - low for low, high in pairwise(sums))


@_remembered
def plus(q: State, m: State) -> State:
    return with_partial_sums([q, m], lambda i: partial_sum(q, i) + partial_sum(m, i))


@_remembered
def minus(q: State, m: State) -> State:
    return with_partial_sums([q, m], lambda i: partial_sum(q, i) - partial_sum(m, i))


def one_hire(like: State, a: Term) -> State:
    """Return e_a, which is zero unless a is one of the classes."""
    return with_partial_sums([like, (a,)], lambda i: choose(between(1, a, i), 1, 0))


def in_every_class(states: Sequence[State], condition: OfAClass) -> Term:
    """State that the condition holds of each class 1, …, k. `states` hold all that it reads.

    With k unknown this needs no quantifier. Of 0, …, k, a class where the condition fails scores 2,
    any other scores 0, and 0 itself scores 1. So 0 is the `argmax` just if there is no such class.
    """
    if not is_for_every_k(states[0]):
        return all_of(*(condition(number(i + 1)) for i in range(len(states[0]))))
    i = _new_class(states)
    if (holds := condition(i)) is TRUE:
        return TRUE
    return named("argmax", CLASSES, function(i, choose(i <= 0, ONE, choose(holds, 0, 2)))) <= 0


@_remembered
def is_not_negative(m: State) -> Term:
    return in_every_class([m], lambda i: in_class(m, i) >= 0)


def are_the_same(q: State, y: State) -> Term:
    return in_every_class([q, y], lambda i: equal(partial_sum(q, i), partial_sum(y, i)))


def precedes(q: State, y: State) -> Term:
    """State that, for each i, q has no more than y in the classes up to i together."""
    return in_every_class([q, y], lambda i: partial_sum(q, i) <= partial_sum(y, i))


def shortfall_cost(unfilled: State, top: Term) -> Term:
    """Return what these unfilled vacancies cost, in the classes up to `top`."""
    i = _new_class([unfilled])
    return named("total", top, function(i, cost(i) * in_class(unfilled, i)))


def _new_class(states: Sequence[State]) -> Term:
    taken = {x for q in states for each in q for x in each.variables}
    return next(x for x in (variable(f"class{n}") for n in count()) if x not in taken)
