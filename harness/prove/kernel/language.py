"""The things that a statement speaks of, and what each of them means.

A *side* is 0 for the instance and 1 for its rival. A state q has a count for each class, or is
one term for its partial sums if the number of classes is unknown; see `states`.

    T, n, d[i], u[side, i]     the horizon, the batch size, and the vacancies and cost of class i
    k, vacancies, cost(i)      the same where the number of classes k is unknown
    parameter[side, i]         the i-th parameter of the model; or whole-parameter
    V[side](t, s, q)           V_t(q, s)
    offers[side, i](t, s, q)   the offers that m̄_t(q, s) makes to class i; with k unknown, all of m̄
    EV[side](t, s, q)          E V_{t+1}(q, ·), after the batch s in period t
    law[side](t, s)            the law of the batch of period t, after the batch s
    mean(law, f)               E f(S), for S of that law
    size(s), score(s, i)       the length of a batch, and its score at position i, from 0
    best(s, m)                 the sum of the m largest scores
    distinct(s), concave(s)    no two scores are equal; in their own order, they are concave
    listed(x, …)               the batch of these scores
    with(s, i, x)              s with x at position i
    without(s, i, …)           s with these positions left out
    midpoint(s, r)             score by score
    joined(s, r)               s, and then r
    argmax(top, f)             one of 0, …, top at which f is largest
    total(top, f)              f(1) + … + f(top)
    power(x, i)                x to the power i. No rule speaks of it, so it is as any function

Outside its range each has some value, of which no rule says anything. With Markov scores, a batch
that is not one of the chain's vectors is taken to lead where the first of them does.
"""

from typing import NamedTuple

from .terms import (
    ONE,
    Operand,
    Refused,
    Sort,
    Term,
    any_of,
    equal,
    factors,
    function,
    made,
    number,
    require_sort,
    summands,
    total_of,
    variable,
)

State = tuple[Term, ...]
"""A count for each class, or one term for their partial sums: q, m or d."""


class Signature(NamedTuple):
    """The sort of a named thing, with the number of its labels and the sorts of its arguments."""

    sort: Sort
    labels: int = 0
    arguments: tuple[Sort, ...] = ()
    others: Sort | None = None
    """The sort of any further arguments."""


_WHOLE, _REAL, _BATCH = Sort.WHOLE, Sort.REAL, Sort.BATCH
SIGNATURES = {
    "T": Signature(_WHOLE),
    "n": Signature(_WHOLE),
    "d": Signature(_WHOLE, 1),
    "u": Signature(_REAL, 2),
    "parameter": Signature(_REAL, 2),
    "whole-parameter": Signature(_WHOLE, 2),
    "V": Signature(_REAL, 1, (_WHOLE, _BATCH), _WHOLE),
    "offers": Signature(_WHOLE, 2, (_WHOLE, _BATCH), _WHOLE),
    "EV": Signature(_REAL, 1, (_WHOLE, _BATCH), _WHOLE),
    "law": Signature(Sort.LAW, 1, (_WHOLE, _BATCH)),
    "mean": Signature(_REAL, 0, (Sort.LAW, Sort.FUNCTION)),
    "size": Signature(_WHOLE, 0, (_BATCH,)),
    "score": Signature(_REAL, 0, (_BATCH, _WHOLE)),
    "best": Signature(_REAL, 0, (_BATCH, _WHOLE)),
    "distinct": Signature(Sort.TRUTH, 0, (_BATCH,)),
    "concave": Signature(Sort.TRUTH, 0, (_BATCH,)),
    "listed": Signature(_BATCH, 0, (), _REAL),
    "with": Signature(_BATCH, 0, (_BATCH, _WHOLE, _REAL)),
    "without": Signature(_BATCH, 0, (_BATCH,), _WHOLE),
    "midpoint": Signature(_BATCH, 0, (_BATCH, _BATCH)),
    "joined": Signature(_BATCH, 0, (_BATCH, _BATCH)),
    "argmax": Signature(_WHOLE, 0, (_WHOLE, Sort.FUNCTION)),
    "total": Signature(_REAL, 0, (_WHOLE, Sort.FUNCTION)),
    "power": Signature(_REAL, 0, (_REAL, _WHOLE)),
    "k": Signature(_WHOLE),
    "vacancies": Signature(Sort.PARTIAL_SUMS),
    "cost": Signature(_REAL, 0, (_WHOLE,)),
}
VALUES = ("V", "offers", "EV")
"""The things that are read at a state."""


def named(head: str, *arguments: Operand, label: tuple[int, ...] = ()) -> Term:
    """Make the term for a named thing, such as V or `best`, after checking its arguments."""
    if head not in SIGNATURES:
        raise Refused(f"there is no such thing as {head}")
    signature, terms = SIGNATURES[head], tuple(map(number, arguments))
    sorts = list(signature.arguments)
    is_for_every_k = head in VALUES and [x.sort for x in terms[len(sorts) :]] == [Sort.PARTIAL_SUMS]
    if is_for_every_k:
        sorts.append(Sort.PARTIAL_SUMS)
    elif signature.others:
        sorts += [signature.others] * (len(terms) - len(sorts))
    if len(label) != signature.labels or len(terms) != len(sorts):
        raise Refused(f"{head} has the wrong number of arguments")
    for term, sort in zip(terms, sorts, strict=True):
        require_sort(term, sort)
    return made(
        head,
        label,
        terms,
        Sort.PARTIAL_SUMS if is_for_every_k and head == "offers" else signature.sort,
    )


HORIZON, CLASSES = named("T"), named("k")
EMPTY = named("listed")
NOW = variable("t")
"""The period that a statement speaks of."""
DRAWN = variable("S", Sort.BATCH)
"""The batch that a rule averages over."""


def cost(i: Term) -> Term:
    return named("cost", i)


def size(s: Term) -> Term:
    return named("size", s)


def score(s: Term, position: Operand) -> Term:
    return named("score", s, position)


def best(s: Term, count: Operand) -> Term:
    return named("best", s, count)


def ranked(s: Term, rank: Term) -> Term:
    """Return the score s_[rank], counting ranks from 1."""
    return best(s, rank) - best(s, rank - 1)


def is_positive(s: Term) -> Term:
    return any_of(equal(size(s), 0), ranked(s, size(s)) > 0)


def has_no_score_below(s: Term, least: Operand) -> Term:
    return any_of(equal(size(s), 0), ranked(s, size(s)) >= least)


def has_no_score_above(s: Term, most: Operand) -> Term:
    return any_of(equal(size(s), 0), ranked(s, ONE) <= most)


def mean(law: Term, drawn: Term, body: Term) -> Term:
    """The expectation of `body` over the batch `drawn`. Sums and sure factors stay outside it."""
    parts = []
    for coefficient, monomial in summands(body):
        sure, random = number(coefficient), ONE
        for factor in factors(monomial):
            if drawn in factor.variables:
                random *= factor
            else:
                sure *= factor
        parts.append(sure if random is ONE else sure * named("mean", law, function(drawn, random)))
    return total_of(parts)


def state_variables(name: str, like: State) -> State:
    """Make the variables of a state with as many classes as this one."""
    if len(like) == 1:
        return tuple(variable(name, x.sort) for x in like)
    return tuple(variable(f"{name}[{i}]") for i in range(1, len(like) + 1))
