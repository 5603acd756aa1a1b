"""Everything that a proof assumes. Half of the kernel; `kernel.py` says when each may be used.

Each function gives one instance of a fact, and is true at any arguments, in range or not. So a
poor choice of points can lose a proof, but cannot make a wrong one. They work in any arithmetic,
and the tests evaluate them on real instances, through the literal recursion.

`W` is a continuation, on states that are tuples. `B(m)` is the sum of the m best scores of a batch.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import accumulate, combinations, product

from ...model.instance import one_more, states
from ...properties.language.arithmetic import (
    AnyCounts,
    Condition,
    Number,
    Scores,
    all_of,
    any_of,
    choose,
    implies,
    maximum,
    minimum,
)
from ...properties.language.multimodularity import anti_multimodular

OfState = Callable[[AnyCounts], Number]
OfCount = Callable[[Number], Number]


def between(low: Number, x: Number, high: Number) -> Condition:
    return all_of([low <= x, x <= high])


def are_states(d: AnyCounts, *points: AnyCounts) -> Condition:
    return all_of(between(0, x, most) for q in points for x, most in zip(q, d, strict=True))


def _below(low: Sequence[Number], high: Sequence[Number]) -> Condition:
    return all_of(a <= b for a, b in zip(low, high, strict=True))


def product_signs(a: Number, b: Number, ab: Number) -> Condition:
    signs = (
        implies(all_of([x * a >= 0, y * b >= 0]), x * y * ab >= 0)
        for x, y in product((1, -1), repeat=2)
    )
    return all_of([*signs, implies(a == 1, ab == b), implies(b == 1, ab == a)])


# The domain.


def costs(u: Scores, *, ordered: bool) -> Condition:
    return all_of([*(cost >= 0 for cost in u), not ordered or _below(u[1:], u[:-1])])


def higher_costs(u: Scores, rival: Scores) -> Condition:
    return _below(u, rival)


def positive(scores: Iterable[Number]) -> Condition:
    return all_of(score > 0 for score in scores)


def coupled(first: Scores, second: Scores) -> Condition:
    """Two expectations over one law may share their batch, unless one lies inside the other."""
    return all_of(a == b for a, b in zip(first, second, strict=True))


# The recursion.


def terminal_at(
    W: OfState, terminal: OfState, d: AnyCounts, q: AnyCounts, is_final: Condition
) -> Condition:
    return implies(all_of([is_final, are_states(d, q)]), W(q) == terminal(q))


def deviation(value: Number, continuation: Number, is_final: Condition) -> Number:
    """V_{t+1}(q, S) − EV_{t+1}(q) has mean 0, so any multiple can be added to an average."""
    return choose(is_final, 0, value - continuation)


def optimal(
    chosen: AnyCounts,
    other: AnyCounts,
    allows: Callable[[AnyCounts], Condition],
    worth: OfState,
    *,
    tie_rule: bool,
) -> Condition:
    """No allowed action earns more. Under the tie rule, one that comes before it earns less."""
    is_preferred: Condition = False
    for mine, its in reversed(
        list(zip((sum(chosen), *chosen), (sum(other), *other), strict=True))[:-1]
    ):
        is_preferred = any_of([its > mine, all_of([its == mine, is_preferred])])
    lead = worth(chosen) - worth(other)
    return implies(
        allows(other), all_of([lead >= 0, not tie_rule or implies(is_preferred, lead > 0)])
    )


def lemma_instance(applies: Condition, premise: Condition, conclusion: Condition) -> Condition:
    return implies(all_of([applies, premise]), conclusion)


# Parts of the invariant, and relations between two continuations. All are linear in W.


def zero(W: OfState, d: AnyCounts) -> Condition:
    return W(d) == 0


def concave_apart(f: OfCount, top: Number, a: Number, b: Number) -> Condition:
    """A later step is no larger than an earlier one."""
    return implies(all_of([a >= 0, a <= b, b < top]), f(b + 1) - f(b) <= f(a + 1) - f(a))


def concave_chord(f: OfCount, top: Number, a: Number, b: Number, c: Number, e: Number) -> Condition:
    """Two points that move toward each other gain."""
    ends = [between(0, x, top) for x in (a, b)]
    inside = any_of([between(a, c, b), between(b, c, a)])
    return implies(all_of([*ends, inside, a + b == c + e]), f(a) + f(b) <= f(c) + f(e))


def locally_anti_multimodular(W: OfState, d: AnyCounts) -> Condition:
    return all_of(anti_multimodular({q: W(q) for q in states(d)}, ""))


def open_from(d: AnyCounts, q: AnyCounts) -> list[Number]:
    """The open vacancies of each class and all lower ones. In these, Theorem A.2 is simple."""
    return [sum(d[i:]) - sum(q[i:]) for i in range(len(d))]


def ordered(W: OfState, d: AnyCounts, x: AnyCounts, y: AnyCounts) -> Condition:
    """Theorem A.2(i) at any distance: y has as many hires as x, in classes at least as high."""
    as_high = all_of([sum(x) == sum(y), _below(open_from(d, x)[1:], open_from(d, y)[1:])])
    return implies(all_of([are_states(d, x, y), as_high]), W(x) <= W(y))


def substitutes(W: OfState, d: AnyCounts, x: AnyCounts, y: AnyCounts, i: int) -> Condition:
    """Theorem A.2(ii) at any distance: a hire in class i adds less where more are hired."""
    x_more, y_more = one_more(x, i), one_more(y, i)
    return implies(
        all_of([are_states(d, x, y_more), _below(x, y)]), W(y_more) - W(y) <= W(x_more) - W(x)
    )


def join_and_meet(
    d: AnyCounts, x: AnyCounts, y: AnyCounts, shift: int
) -> tuple[list[Number], list[Number]]:
    """In the coordinates of `open_from`, with y moved by `shift` and the results moved back."""
    pairs = list(zip(open_from(d, x), open_from(d, y), strict=True))
    join = [maximum(a, b + shift) - max(shift, 0) for a, b in pairs]
    return join, [minimum(a, b + shift) - min(shift, 0) for a, b in pairs]


def exchange(
    W: OfState,
    d: AnyCounts,
    x: AnyCounts,
    y: AnyCounts,
    shift: int,
    high: AnyCounts,
    low: AnyCounts,
) -> Condition:
    """Both parts at once: the join and the meet gain, and so do states that are ordered above."""
    above = [
        all_of([open_from(d, z)[0] == corner[0], _below(corner[1:], open_from(d, z)[1:])])
        for z, corner in zip((high, low), join_and_meet(d, x, y, shift), strict=True)
    ]
    return implies(
        all_of([are_states(d, x, y, high, low), *above]), W(x) + W(y) <= W(high) + W(low)
    )


def fills_by_priority(d: AnyCounts, q: AnyCounts, m: AnyCounts) -> Condition:
    pairs = combinations(range(len(d)), 2)
    return implies(
        are_states(d, q), all_of(implies(m[j] > 0, q[i] + m[i] == d[i]) for i, j in pairs)
    )


def steeper(W: OfState, other: OfState, d: AnyCounts, x: AnyCounts, y: AnyCounts) -> Condition:
    """The hires from x to y add less to W than to the other."""
    return implies(all_of([are_states(d, x, y), _below(x, y)]), W(y) - W(x) <= other(y) - other(x))


def smaller(W: OfState, other: OfState, d: AnyCounts, q: AnyCounts) -> Condition:
    return implies(are_states(d, q), W(q) <= other(q))


def shifted(W: OfState, other: OfState, d: AnyCounts, q: AnyCounts) -> Condition:
    """The other has one more vacancy."""
    return implies(are_states(d, q), W(q) == other(one_more(q, 0)))


# The m best scores, in a batch of any size.


def starts_at_zero(B: OfCount) -> Condition:
    return B(0) == 0


def with_inserted(B: OfCount, size: Number, score: Number) -> OfCount:
    """The definition of the m best, by one more score: either it is among them, or it is not."""

    def best(m: Number) -> Number:
        taken = B(m - 1) + score
        return choose(m <= 0, 0, choose(m > size, taken, maximum(B(m), taken)))

    return best


def made_of(B: OfCount, size: Number, rest: OfCount, scores: Scores, m: Number) -> Condition:
    """A batch is its other scores, with these inserted."""
    for missing, score in zip(range(len(scores), 0, -1), scores, strict=True):
        rest = with_inserted(rest, size - missing, score)
    return implies(all_of([size >= len(scores), between(0, m, size)]), B(m) == rest(m))


def rising(B: OfCount, size: Number, a: Number, b: Number) -> Condition:
    """For positive scores."""
    return implies(all_of([a >= 0, a < b, b <= size]), B(a) < B(b))


def strictly_concave(
    B: OfCount, size: Number, is_distinct: Condition, a: Number, b: Number
) -> Condition:
    return implies(
        all_of([is_distinct, a >= 0, a < b, b < size]), B(b + 1) - B(b) < B(a + 1) - B(a)
    )


def convex_in_scores(
    middle: OfCount, one: OfCount, other: OfCount, size: Number, m: Number
) -> Condition:
    return implies(between(0, m, size), 2 * middle(m) <= one(m) + other(m))


def best_of_both(
    both: OfCount, one: OfCount, other: OfCount, sizes: AnyCounts, a: Number, b: Number
) -> Condition:
    return implies(are_states(sizes, (a, b)), one(a) + other(b) <= both(a + b))


# Order statistics, in a batch of known size.


def descending(ranks: Scores) -> Condition:
    return _below(ranks[1:], ranks[:-1])


def inserted(ranked: Scores, score: Number) -> list[Number]:
    capped = [score, *(minimum(above, score) for above in ranked)]
    return [*(maximum(old, new) for old, new in zip(ranked, capped, strict=False)), capped[-1]]


def ranked_with(ranks: Scores, shared: Scores, own: Scores) -> Condition:
    """A batch is the scores that it shares with others, in order, with its own few inserted."""
    return all_of([descending(shared), coupled(ranks, reduce(inserted, own, list(shared)))])


def ranks_of(ranks: Scores, scores: Scores) -> Iterator[Condition]:
    """The m best sum to the largest sum of m scores. Only this pins the ranks down."""
    yield descending(ranks)
    for m, best in enumerate(accumulate(ranks), 1):
        sums = [sum(subset) for subset in combinations(scores, m)]
        yield from (best >= total for total in sums)
        yield any_of(best <= total for total in sums)
