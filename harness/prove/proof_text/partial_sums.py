"""Recognising a state, such as q ⊕ m, in the kernel's formula for its partial sums."""

from typing import NamedTuple

from ..kernel.language import named
from ..kernel.states import one_hire, partial_sum
from ..kernel.terms import (
    Term,
    applied,
    function,
    partial_sums,
    substituted,
    subterms,
    summands,
    total_of,
    variable,
)
from ..kernel.views import as_argmax, difference_of
from ..steps_and_terms import is_an_exception
from ..tactics.class_statements import filled

ANY_CLASS = variable("any class")
"""The class at which a state, or a condition on every class, is read in order to write it."""
_VACANCIES = (named("vacancies"),)


class AfterHires(NamedTuple):
    """The state q ⊕ hires."""

    q: Term
    hires: Term


def as_filled(entry: Term) -> AfterHires | None:
    """Recognise the entry of q ⊕ hires at `ANY_CLASS`."""
    choices = [x for x in subterms([entry], set()) if x.head == "if"]
    for _, uncapped, _ in (x.arguments for x in reversed(choices)):
        own = total_of(c * x for c, x in summands(uncapped) if ANY_CLASS in x.variables)
        found = AfterHires(partial_sums(function(ANY_CLASS, own)), uncapped - own)
        if partial_sum(filled(_VACANCIES, (found.q,), found.hires), ANY_CLASS) is entry:
            return found
    return None


def class_of_one_hire(entry: Term) -> Term | None:
    """Recognise the entry of e_a at `ANY_CLASS`, and return a."""
    comparisons = (x for x in subterms([entry], set()) if x.head == "≤")
    guesses = (difference_of(x) + ANY_CLASS for x in comparisons)
    return next(
        (a for a in guesses if partial_sum(one_hire(_VACANCIES, a), ANY_CLASS) is entry), None
    )


def before_differencing(difference: Term) -> Term | None:
    """Find the f for which this is f(i) − f(i − 1) at `ANY_CLASS`, and so a count in one class."""
    parts, earlier = list(summands(difference)), {ANY_CLASS: ANY_CLASS - 1}
    f = total_of(c * x for c, x in parts if (-c, substituted(x, earlier)) in parts)
    return f if f - substituted(f, earlier) is difference else None


def condition_on_each_class(condition: Term) -> Term | None:
    """If this says that a condition holds in every class, return that one at `ANY_CLASS`."""
    if condition.head != "≤" or not is_an_exception(difference_of(condition)):
        return None
    *_, score = applied(as_argmax(difference_of(condition)).function, ANY_CLASS).arguments
    holds, *_ = score.arguments
    return holds
