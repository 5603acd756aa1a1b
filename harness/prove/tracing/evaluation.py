"""The value of a term, given numbers for its unknowns."""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import prod
from typing import Any, Protocol

from ....model.instance import Counts
from ....model.laws.batch import Batch
from ....properties.language.obligations import RELATIONS
from ..kernel.language import CLASSES
from ..kernel.states import is_for_every_k
from ..kernel.terms import Sort, Term
from ..kernel.views import as_value, class_of


class Situation(Protocol):
    """Whatever gives values to V, EV and m̄: a solved instance and its rival, or a table."""

    horizon: int
    candidates: int

    def vacancies(self, side: int) -> Counts: ...
    def costs(self, side: int) -> tuple[Fraction, ...]: ...
    def parameter(self, side: int, index: int) -> Fraction: ...
    def V(self, side: int, t: int, s: Batch, q: Counts) -> Fraction: ...
    def offers(self, side: int, t: int, s: Batch, q: Counts) -> Counts: ...
    def EV(self, side: int, t: int, s: Batch, q: Counts) -> Fraction: ...
    def outcomes(self, side: int, t: int, s: Batch) -> Iterable[tuple[Batch, Fraction]]: ...


class Evaluation:
    """The value of terms in one situation, given each variable. A read out of range gives 0.

    A state is given as its counts, or as the function that gives its partial sums.
    """

    def __init__(self, situation: Situation, values: Mapping[Term, Any]) -> None:
        self._situation, self._values, self._known = situation, values, dict(values)

    def __call__(self, term: Term) -> Any:
        if term not in self._known:
            self._known[term] = self._logic(term)
        return self._known[term]

    def _logic(self, term: Term) -> Any:
        match term.head, term.arguments:
            case "+", monomials:
                return sum(map(operator.mul, term.label, map(self, monomials)))
            case "*", factors:
                return prod(map(self, factors))
            case "if", (condition, if_true, if_false):
                return self(if_true if self(condition) else if_false)
            case "floor", (value,):
                return self(value) // 1
            case "≤" | "<" | "=", (difference,):
                return RELATIONS[term.head](self(difference), 0)
            case "and", conditions:
                return all(map(self, conditions))
            case "not", (condition,):
                return not self(condition)
            case "function", (bound, body):
                return lambda x: Evaluation(self._situation, {**self._values, bound: x})(body)
            case "row", (f,):
                return self(f)
            case "upto", (state, i):
                return _partial_sum(self(state), self(i))
            case "V" | "offers" | "EV", (t, s, *q):
                return self._at_a_state(term, self(t), self(s), self.counts(q))
        return self._named(term.head, term.label, list(map(self, term.arguments)))

    def counts(self, q: Sequence[Term]) -> Counts:
        """Evaluate a state, whether it is a list of counts or partial sums."""
        if not is_for_every_k(tuple(q)):
            return tuple(map(self, q))
        sums = [_partial_sum(self(*q), i) for i in range(self(CLASSES) + 1)]
        return tuple(high - low for low, high in pairwise(sums))

    def _at_a_state(self, term: Term, t: int, s: Batch, q: Counts) -> Any:
        value = getattr(self._situation, term.head)(as_value(term).side, t, s, q)
        return value[class_of(term)] if term.sort is Sort.WHOLE else value

    def _named(self, head: str, label: tuple[int, ...], arguments: list[Any]) -> Any:
        situation = self._situation
        match head, arguments:
            case "T", []:
                return situation.horizon
            case "n", []:
                return situation.candidates
            case "d", []:
                return situation.vacancies(0)[label[0]]
            case "u", []:
                return situation.costs(label[0])[label[1]]
            case "parameter" | "whole-parameter", []:
                return situation.parameter(*label)
            case "k", []:
                return len(situation.vacancies(0))
            case "vacancies", []:
                return situation.vacancies(0)
            case "cost", [i]:
                return dict(enumerate(situation.costs(0), 1)).get(i, 0)
            case "law", [t, s]:
                return situation.outcomes(label[0], t, s)
            case "mean", [outcomes, f]:
                return sum(chance * f(s) for s, chance in outcomes)
            case "argmax", [top, f]:
                return max(range(top + 1), key=f, default=0)
            case "total", [top, f]:
                return sum(map(f, range(1, top + 1)))
            case "power", [x, i]:
                return Fraction(x) ** i if x or i >= 0 else 0
        return _of_batches(head, arguments)


def _partial_sum(state: Counts | Callable[[int], int], i: int) -> int:
    return sum(state[: max(i, 0)]) if isinstance(state, tuple) else state(i)


def _of_batches(head: str, arguments: list[Any]) -> Any:
    match head, arguments:
        case "size", [s]:
            return len(s)
        case "score", [s, i]:
            return s[i] if 0 <= i < len(s) else 0
        case "best", [s, m]:
            return s.best[m] if 0 <= m <= len(s) else 0
        case "distinct", [s]:
            return len(set(s)) == len(s)
        case "concave", [g]:
            return all(a >= b for a, b in pairwise(high - low for low, high in pairwise(g)))
        case "listed", scores:
            return Batch(map(Fraction, scores))
        case "with", [s, position, x]:
            return Batch(Fraction(x) if i == position else old for i, old in enumerate(s))
        case "without", [s, *positions]:
            return Batch(x for i, x in enumerate(s) if i not in positions)
        case "midpoint", [s, r]:
            return Batch((a + b) / 2 for a, b in zip(s, r, strict=False))
        case "joined", [s, r]:
            return Batch((*s, *r))
    raise ValueError(f"{head} has no value")
