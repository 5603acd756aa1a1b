"""The lemmas about several classes, as clauses. `class_proofs` says how to prove each.

They speak of partial sums, in which Theorem A.2 is simple. So one statement serves a known number
of classes and an unknown one.
"""

from functools import lru_cache

from ..kernel.language import CLASSES, NOW, State, cost, size
from ..kernel.setting import Setting, Side, is_period
from ..kernel.statements import Clause
from ..kernel.states import (
    are_the_same,
    classes_of,
    headcount,
    in_every_class,
    is_not_negative,
    minus,
    one_hire,
    partial_sum,
    plus,
    precedes,
    shortfall_cost,
    with_partial_sums,
)
from ..kernel.terms import (
    ZERO,
    Term,
    all_of,
    between,
    choose,
    equal,
    implies,
    maximum,
    minimum,
    variable,
)
from .lemma_statements import A, B, C, Curve, S, about, points

FIRST_CLASS, LAST_CLASS = variable("i"), variable("j")
_remembered = lru_cache(maxsize=4096)


@_remembered
def filled(d: State, q: State, count: Term) -> State:
    """Return q ⊕ count: the state after so many hires in the highest classes that have room."""

    def upto(i: Term) -> Term:
        capped = minimum(partial_sum(q, i) + count, partial_sum(d, i))
        return choose(i >= classes_of(q), headcount(q) + count, capped)

    return with_partial_sums([q, (count,)], upto)


def _has_room(side: Side, q: State, count: Term) -> Term:
    return all_of(count >= 0, headcount(q) + count <= headcount(side.vacancies))


def _decision(setting: Setting, q: State) -> tuple[Term, Term, State]:
    """Return the condition that q is a state now, its number of offers, and where those lead."""
    side = setting.side(0)
    count = headcount(side.offers(NOW, S, q))
    return all_of(is_period(NOW), side.is_state(q)), count, filled(side.vacancies, q, count)


# Counts. Where the number of classes is known, z3 sees these for itself.


@_remembered
def sums_rise(setting: Setting) -> Clause:
    (q, *_), i, j = points(setting), FIRST_CLASS, LAST_CLASS
    premise = all_of(is_not_negative(q), between(0, i, j), j <= CLASSES)
    return Clause(premise, partial_sum(q, i) <= partial_sum(q, j))


@_remembered
def can_be_filled(setting: Setting) -> Clause:
    (q, *_), side = points(setting), setting.side(0)
    end = filled(side.vacancies, q, A)
    conclusion = all_of(*map(is_not_negative, (end, minus(end, q), minus(side.vacancies, end))))
    return Clause(all_of(side.is_state(q), _has_room(side, q, A)), conclusion)


@_remembered
def offers_fit(setting: Setting) -> Clause:
    """State that m̄ is feasible, and puts no more in the top classes than hiring by priority."""
    (q, *_), side = points(setting), setting.side(0)
    exists, count, end = _decision(setting, q)
    m = side.offers(NOW, S, q)
    in_range = all_of(equal(partial_sum(m, 0), 0), _has_room(side, q, count), count <= size(S))
    return Clause(exists, all_of(in_range, precedes(plus(q, m), end)))


# What unfilled vacancies cost, in the classes up to j. At a known k, that is a plain sum.


@_remembered
def costs_are_ordered(setting: Setting) -> Clause:
    """State that unfilled vacancies cost more when they lie in higher classes."""
    states, j = points(setting), LAST_CLASS
    low, high = plus(*states[:2]), plus(*states[2:])
    x, y, *others = (shortfall_cost(q, j) for q in states)
    start_at_0 = (equal(partial_sum(q, 0), 0) for q in states)
    premise = all_of(*start_at_0, precedes(low, high), between(1, j, CLASSES))
    return Clause(premise, x + y + cost(j) * partial_sum(minus(high, low), j) <= sum(others))


@_remembered
def cost_of_a_vacancy(setting: Setting) -> Clause:
    (q, *_), j = points(setting), LAST_CLASS
    rise = shortfall_cost(plus(q, one_hire(q, A)), j) - shortfall_cost(q, j)
    return Clause(all_of(A >= 1, between(0, j, CLASSES)), equal(rise, choose(j >= A, cost(A), 0)))


@_remembered
def cost_of_none(setting: Setting) -> Clause:
    return Clause(LAST_CLASS >= 0, equal(shortfall_cost(setting.side(0).no_offers, LAST_CLASS), 0))


# Values.


@_remembered
def ordered(setting: Setting, f: Curve) -> Clause:
    """State Theorem A.2(i) at any distance: as many hires are worth more in higher classes."""
    x, y, *_ = points(setting)
    premise = all_of(about(setting, [f], x, y), equal(headcount(x), headcount(y)), precedes(x, y))
    return Clause(premise, f.at(setting, x) <= f.at(setting, y))


@_remembered
def exchange(setting: Setting, f: Curve) -> Clause:
    """State Theorem A.2(ii) for any two states: f at their join and meet is at least f at them.

    Join and meet are the larger and the smaller of their partial sums, and states that are better
    still may stand for them. The partial sums of one state are first shifted by c, as
    anti-multimodularity allows.
    """
    x, y, high, low = states = points(setting)

    def are_as_good(i: Term) -> Term:
        one, other = partial_sum(x, i), partial_sum(y, i)
        join, meet = maximum(one, other - C), minimum(one + C, other)
        return all_of(join <= partial_sum(high, i), meet <= partial_sum(low, i))

    as_many = equal(headcount(plus(x, y)), headcount(plus(high, low)))
    premise = all_of(about(setting, [f], *states), C >= 0, as_many)
    gains = f.at(setting, x) + f.at(setting, y) <= f.at(setting, high) + f.at(setting, low)
    return Clause(all_of(premise, in_every_class(states, are_as_good)), gains)


@_remembered
def priority_attains(setting: Setting) -> Clause:
    (q, *_), side = points(setting), setting.side(0)
    exists, _, end = _decision(setting, q)
    return Clause(exists, side.V(NOW, S, q) <= side.J(NOW, S, q, minus(end, q)))


@_remembered
def fills_by_priority(setting: Setting) -> Clause:
    q, *_ = points(setting)
    exists, _, end = _decision(setting, q)
    return Clause(exists, are_the_same(plus(q, setting.side(0).offers(NOW, S, q)), end))


@_remembered
def next_hire_adds_less(setting: Setting) -> Clause:
    """State that the next hire by priority adds less to EV where more is filled."""
    (x, y, *_), side, W = points(setting), setting.side(0), Curve("EV")
    here, there = (
        [filled(side.vacancies, q, count + step) for step in (0, 1)]
        for q, count in ((x, A), (y, B))
    )
    gain_here, gain_there = (W.at(setting, z[1]) - W.at(setting, z[0]) for z in (here, there))
    in_range = all_of(about(setting, [W], x, y), A >= 0, B >= 0, _has_room(side, y, B + 1))
    return Clause(all_of(in_range, precedes(here[0], there[0])), gain_there <= gain_here)


@_remembered
def offers_follow(setting: Setting) -> Clause:
    """State when the state x makes at least as many offers as the state y.

    It does if x, after its own offers, is no fuller than y is before its last offer.
    """
    x, y, *_ = points(setting)
    (x_exists, x_count, x_end), (y_exists, y_count, _) = (_decision(setting, q) for q in (x, y))
    is_no_fuller = precedes(x_end, filled(setting.vacancies, y, y_count - 1))
    return Clause(all_of(x_exists, y_exists, is_no_fuller), y_count <= x_count)


@_remembered
def fuller_offers_less(setting: Setting) -> Clause:
    """State Theorem A.1(ii) for any two states: if x is at most c ahead, so are the offers of y."""
    x, y, *_ = points(setting)
    (x_exists, x_count, _), (y_exists, y_count, _) = (_decision(setting, q) for q in (x, y))
    is_near = in_every_class([x, y], lambda i: partial_sum(x, i) <= partial_sum(y, i) + C)
    return Clause(all_of(x_exists, y_exists, C >= 0, is_near), y_count <= x_count + C)


@_remembered
def offers_past_a_class(setting: Setting) -> Clause:
    """State that x offers as many as y, if y's offers pass class j and x is no fuller from j on.

    Which of the classes above j were filled earlier then makes no difference.
    """
    (x, y, *_), j = points(setting), LAST_CLASS
    (x_exists, x_count, _), (y_exists, y_count, _) = (_decision(setting, q) for q in (x, y))
    passes = partial_sum(minus(setting.vacancies, y), j) < y_count
    from_j_on = in_every_class(
        [x, y], lambda i: implies(j <= i, partial_sum(x, i) <= partial_sum(y, i))
    )
    premise = all_of(x_exists, y_exists, between(1, j, CLASSES), passes, from_j_on)
    return Clause(premise, y_count <= x_count)


@_remembered
def offers_of_neighbours(setting: Setting, how_many: int) -> Clause:
    """State what so many classes up to i get: what the higher ones leave, if they have room."""
    (q, *_), side, i = points(setting), setting.side(0), FIRST_CLASS
    (exists, count, _), room = _decision(setting, q), minus(side.vacancies, q)
    own, own_room = (
        partial_sum(x, i) - partial_sum(x, i - how_many) for x in (side.offers(NOW, S, q), room)
    )
    formula = minimum(own_room, maximum(count - partial_sum(room, i - how_many), ZERO))
    return Clause(all_of(exists, between(how_many, i, CLASSES)), equal(own, formula))
