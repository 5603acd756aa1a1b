"""The facts that a proof may use, apart from its own lemmas.

A rule takes objects, never a formula, and builds its own side condition. So it is true at any
arguments, in range or not, and a poor choice of them can only lose a proof. Each rule restates a
definition. The tests evaluate every one at random arguments, on real instances.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations

from .language import DRAWN, HORIZON, State, best, mean, named, ranked, score, size
from .setting import Setting, Side, is_period
from .states import are_the_same, headcount, is_for_every_k, precedes
from .terms import (
    FALSE,
    TRUE,
    ZERO,
    Refused,
    Term,
    all_of,
    any_of,
    applied,
    between,
    choose,
    equal,
    implies,
    maximum,
    negation,
)
from .views import as_argmax, as_best, as_edit, as_law, as_mean, as_score, as_total, as_value


def _read(setting: Setting, term: Term, head: str) -> tuple[Side, Term, Term, State]:
    """The side, period, batch and state of a V or an EV."""
    side, t, s, q = as_value(term, head)
    return setting.side(side), t, s, q


# The recursion: equations (1) and (A.1).


def feasible(setting: Setting, value: Term) -> Term:
    """m̄ is an allowed action.

    It is defined as one of the allowed actions that earn most. The premise says that one exists.
    """
    side, t, s, q = _read(setting, value, "V")
    exists = all_of(is_period(t), side.has_an_action(t, s, q))
    return implies(exists, side.is_action(t, s, q, side.offers(t, s, q)))


def attained(setting: Setting, value: Term, *m: Term) -> Term:
    """If m is m̄, then it earns V.

    V is the most that an allowed action earns, and m̄ is by definition an action that earns it.
    """
    side, t, s, q = _read(setting, value, "V")
    premise = all_of(is_period(t), side.is_action(t, s, q, m))
    is_chosen = are_the_same(m, side.offers(t, s, q))
    return implies(all_of(premise, is_chosen), equal(value, side.J(t, s, q, m)))


def optimal(setting: Setting, value: Term, *m: Term) -> Term:
    """No allowed action earns more than V, since V is defined as their maximum."""
    side, t, s, q = _read(setting, value, "V")
    return implies(all_of(is_period(t), side.is_action(t, s, q, m)), side.J(t, s, q, m) <= value)


def tie_rule(setting: Setting, value: Term, *m: Term) -> Term:
    """An action with more offers than m̄, or as many but more to higher classes, earns less.

    If it earned V too, the tie rule would have chosen it, or a still later action, in place of m̄.
    """
    if not setting.has_tie_rule:
        raise Refused("the claim allows any optimal action, so there is no tie rule")
    side, t, s, q = _read(setting, value, "V")
    premise, chosen = all_of(is_period(t), side.is_action(t, s, q, m)), side.offers(t, s, q)
    # The total and all classes but the last determine an action. With k unknown, one that is ahead
    # somewhere and behind nowhere has more in the first class where they differ.
    keys = [(headcount(m), headcount(chosen)), *zip(m[:-1], chosen[:-1], strict=True)]
    is_preferred = FALSE
    if is_for_every_k(m):
        is_preferred = all_of(precedes(chosen, m), negation(precedes(m, chosen)))
    for its, ours in reversed(keys):
        is_preferred = any_of(its > ours, all_of(equal(its, ours), is_preferred))
    return implies(all_of(premise, is_preferred), side.J(t, s, q, m) < value)


def terminal(setting: Setting, future: Term) -> Term:
    """In the last period, EV is the terminal value, which is the boundary of the recursion."""
    side, t, _, q = _read(setting, future, "EV")
    is_last = all_of(is_period(t), equal(t, HORIZON))
    return implies(all_of(is_last, side.is_state(q)), equal(future, side.terminal(q)))


def continuation(setting: Setting, future: Term) -> Term:
    """In any other period, EV is the mean of the next V, which is its definition."""
    side, t, s, q = _read(setting, future, "EV")
    expected = mean(side.law(t + 1, s), DRAWN, side.V(t + 1, DRAWN, q))
    if DRAWN in future.variables:
        raise Refused("the state of a continuation cannot depend on the batch to come")
    return implies(all_of(between(1, t, HORIZON - 1), side.is_state(q)), equal(future, expected))


def same_law(setting: Setting, average: Term, other: Term) -> Term:
    """Two periods that the claim assumes to have one law give one mean.

    A mean depends only on its function and its law. Two laws are the same if they follow the same
    batch, the rival does not change them, and they are of one period or the scores are stationary.
    """
    law, f = as_mean(average)
    (side, t, memory), (other_side, other_t, other_memory) = as_law(law), as_law(other)
    sides = {setting.side(side), setting.side(other_side)}
    if memory is not other_memory or (len(sides) > 1 and setting.change):
        raise Refused("the claim does not assume that these two laws are the same")
    # The first period of a Markov chain has a law of its own.
    first = 2 if setting.is_markov else 1
    exist = all_of(between(first, t, HORIZON), between(first, other_t, HORIZON))
    agree = TRUE if setting.is_stationary else equal(t, other_t)
    return implies(all_of(exist, agree), equal(average, named("mean", other, f)))


# Batches.


def _are_positions(s: Term, positions: Sequence[Term]) -> Term:
    inside = (between(0, i, size(s) - 1) for i in positions)
    return all_of(*inside, *(negation(equal(i, j)) for i, j in combinations(positions, 2)))


def length(setting: Setting, s: Term) -> Term:
    """State the size of a batch, which follows from how it was made.

    Changing a score keeps the size, leaving out k different positions takes k from it, and joining
    adds two sizes.
    """
    match s.head, s.arguments:
        case "listed", scores:
            return equal(size(s), len(scores))
        case "with", (original, _, _):
            return equal(size(s), size(original))
        case "without", (original, *positions):
            fewer = size(original) - len(positions)
            return implies(_are_positions(original, positions), equal(size(s), fewer))
        case "midpoint", (one, other):
            return implies(equal(size(one), size(other)), equal(size(s), size(one)))
        case "joined", (one, other):
            return equal(size(s), size(one) + size(other))
    return size(s) >= 0


def entry(setting: Setting, read: Term) -> Term:
    """State a score of a batch, by the definition of a listed batch, an edit or a midpoint."""
    s, i = as_score(read)
    match s.head, s.arguments:
        case "listed", scores:
            return all_of(*(implies(equal(i, j), equal(read, x)) for j, x in enumerate(scores)))
        case "with", (original, position, x):
            value = choose(equal(i, position), x, score(original, i))
        case "midpoint", (one, other):
            value = (score(one, i) + score(other, i)) * Fraction(1, 2)
        case _:
            raise Refused("nothing is known of the scores of this batch")
    return implies(_are_positions(s, [i]), equal(read, value))


def nobody(setting: Setting, s: Term) -> Term:
    """The sum of no scores is 0."""
    return equal(best(s, 0), 0)


def in_order(setting: Setting, s: Term, high: Term, low: Term) -> Term:
    """The ranks run from the best score down.

    `best` is defined as the sum of the largest scores, so its steps are the scores in falling
    order.
    """
    return implies(all_of(between(1, high, low), low <= size(s)), ranked(s, low) <= ranked(s, high))


def split(setting: Setting, chosen: Term, *positions: Term) -> Term:
    """The m best of a batch either include a given score, or they do not.

    The best sum is the largest sum of any m scores, so it is the larger of those two cases, where
    each is possible. Repeating that for each position leaves only best sums of the rest.
    """
    s, m = as_best(chosen)
    rest, is_the_rest = rest_of(s, positions)

    @cache
    def best_with(added: int, count: Term) -> Term:
        """Sum the best of the rest together with the scores at the first `added` positions."""
        if added == 0:
            return best(rest, count)
        taken = best_with(added - 1, count - 1) + score(s, positions[added - 1])
        must_take = count >= size(s) - len(positions) + added
        either = maximum(taken, best_with(added - 1, count))
        return choose(count <= 0, ZERO, choose(must_take, taken, either))

    premise = all_of(_are_positions(s, positions), is_the_rest, between(0, m, size(s)))
    return implies(premise, equal(chosen, best_with(len(positions), m)))


def rest_of(s: Term, positions: Sequence[Term]) -> tuple[Term, Term]:
    """Return s without these positions, as simply as it can be said, and the condition for that.

    An edit at one of the positions does not reach the rest, and a midpoint is taken score by score.
    """
    if s.head == "with":
        original, position, _ = as_edit(s)
        rest, condition = rest_of(original, positions)
        return rest, all_of(condition, any_of(*(equal(position, i) for i in positions)))
    if s.head == "midpoint":
        rests, conditions = zip(*(rest_of(x, positions) for x in s.arguments), strict=True)
        return named("midpoint", *rests), all_of(*conditions, equal(*map(size, s.arguments)))
    return named("without", s, *positions), TRUE


def both(setting: Setting, first: Term, second: Term) -> Term:
    """The a best of one batch and the b best of another are some a + b scores of the two.

    So their sum is at most that of the best a + b.
    """
    (s, a), (r, b) = as_best(first), as_best(second)
    exist = all_of(between(0, a, size(s)), between(0, b, size(r)))
    return implies(exist, first + second <= best(named("joined", s, r), a + b))


def distinct(setting: Setting, s: Term, rank: Term) -> Term:
    """Where no two scores are equal, each rank has a higher score than the next.

    The ranks are in falling order, and two of them are two different scores of the batch.
    """
    premise = all_of(named("distinct", s), between(1, rank, size(s) - 1))
    return implies(premise, ranked(s, rank + 1) < ranked(s, rank))


def concave(setting: Setting, g: Term, i: Term) -> Term:
    """A concave row has no entry below the mean of its neighbours, which is the definition."""
    premise = all_of(named("concave", g), between(1, i, size(g) - 2))
    return implies(premise, score(g, i - 1) + score(g, i + 1) <= 2 * score(g, i))


# Numbers.


def product(setting: Setting, a: Term, b: Term) -> Term:
    """Two numbers that are not negative have a product that is not, and is 0 only if one is.

    That holds of all real numbers. z3 must be told, since it takes a product for an unknown.
    """
    is_zero = any_of(equal(a, 0), equal(b, 0))
    return implies(all_of(a >= 0, b >= 0), all_of(a * b >= 0, any_of(is_zero, a * b > 0)))


def largest(setting: Setting, winner: Term, other: Term) -> Term:
    """`argmax` is in range, and no other count in range does better, by its definition.

    The premise puts one count in the range, so the range is not empty and a maximum exists.
    """
    top, f = as_argmax(winner)
    is_best = all_of(between(0, winner, top), applied(f, other) <= applied(f, winner))
    return implies(between(0, other, top), is_best)


def last_term(setting: Setting, whole: Term) -> Term:
    """A sum is empty, or else it is a shorter sum and its last term, by its definition."""
    top, f = as_total(whole)
    return equal(whole, choose(top <= 0, ZERO, named("total", top - 1, f) + applied(f, top)))


RULES: dict[str, Callable[..., Term]] = {
    "feasible": feasible,
    "attained": attained,
    "optimal": optimal,
    "tie-rule": tie_rule,
    "terminal": terminal,
    "continuation": continuation,
    "same-law": same_law,
    "length": length,
    "entry": entry,
    "nobody": nobody,
    "in-order": in_order,
    "split": split,
    "both": both,
    "distinct": distinct,
    "concave": concave,
    "product": product,
    "largest": largest,
    "last-term": last_term,
}
"""Every rule, by the name that proof files use. Users keep those files, so the names stay."""
