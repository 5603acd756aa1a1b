"""Named views of terms, so that no other code reads a term's parts by position.

`as_best(term).taken` is the m of `best(s, m)`. Each function refuses a term of another kind, which
is how a rule checks its arguments.
"""

from typing import NamedTuple

from .language import VALUES, State
from .terms import COMPARISONS, Refused, Term


def _arguments(term: Term, *heads: str) -> tuple[Term, ...]:
    if term.head not in heads:
        raise Refused(f"a rule that is about {' or '.join(heads)} was given {term.head}")
    return term.arguments


def name_of(variable: Term) -> str:
    _arguments(variable, "variable")
    (name,) = variable.label
    return str(name)


def difference_of(comparison: Term) -> Term:
    """Return the number that a comparison sets against 0."""
    (difference,) = _arguments(comparison, *COMPARISONS)
    return difference


class ValueView(NamedTuple):
    """The place at which V, m̄ or EV is read."""

    side: int
    period: Term
    batch: Term
    state: State


def as_value(term: Term, head: str | None = None) -> ValueView:
    """View a V, an m̄ or an EV; with `head`, accept only that one of them."""
    period, batch, *state = _arguments(term, *([head] if head else VALUES))
    side, *_ = term.label
    return ValueView(side, period, batch, tuple(state))


class ConstantView(NamedTuple):
    """Which instance a cost or a parameter belongs to, and its number among them, from 0."""

    side: int
    number: int


CONSTANTS = ("u", "parameter", "whole-parameter")


def as_constant(term: Term) -> ConstantView:
    _arguments(term, *CONSTANTS)
    return ConstantView(*term.label)


def class_of(term: Term) -> int:
    """Return the class, from 0, that a d, a u or a count of m̄ is about."""
    _arguments(term, "d", "u", "offers")
    *_, number = term.label
    return int(number)


class LawView(NamedTuple):
    side: int
    period: Term
    memory: Term
    """The batch of the period before if scores are Markov, and else the empty batch."""


def as_law(term: Term) -> LawView:
    (period, memory), (side,) = _arguments(term, "law"), term.label
    return LawView(side, period, memory)


class MeanView(NamedTuple):
    law: Term
    function: Term


def as_mean(term: Term) -> MeanView:
    return MeanView(*_arguments(term, "mean"))


class BestView(NamedTuple):
    batch: Term
    taken: Term
    """How many of the best scores are summed."""


def as_best(term: Term) -> BestView:
    return BestView(*_arguments(term, "best"))


class ScoreView(NamedTuple):
    batch: Term
    position: Term


def as_score(term: Term) -> ScoreView:
    return ScoreView(*_arguments(term, "score"))


class EditView(NamedTuple):
    """A batch that has a new score at one position."""

    original: Term
    position: Term
    new_score: Term


def as_edit(term: Term) -> EditView:
    return EditView(*_arguments(term, "with"))


class RangeView(NamedTuple):
    """A sum, or the place of a maximum, of a function over the counts up to `top`."""

    top: Term
    function: Term


def as_total(term: Term) -> RangeView:
    return RangeView(*_arguments(term, "total"))


def as_argmax(term: Term) -> RangeView:
    return RangeView(*_arguments(term, "argmax"))
