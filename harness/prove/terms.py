"""Numbers as terms of linear real arithmetic, with exact numerals only."""

import operator
from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any

import z3

from ...model.display import exact
from ...model.numerals import rational
from ...properties.language.arithmetic import (
    CannotEncode,
    Condition,
    Number,
    Operator,
    Scores,
    Symbolic,
)
from ...properties.language.obligations import Obligation, all_hold
from .rankings import Formula, Ranking


class Theory:
    """The unknowns of one query family, what is assumed of them, and the batches it has ranked."""

    def __init__(self, context: Any) -> None:
        self.context = context
        self.assumptions: list[Formula] = []
        self.rankings: list[Ranking] = []
        self.alive: list[Formula] = []
        self._ranked: dict[Hashable, Scores] = {}
        self._numerals: dict[Fraction | int, Formula] = {}

    def unknown(self, name: str) -> "Term":
        return Term(self, z3.Real(name, self.context))

    def unknowns(self, name: str, count: int) -> Scores:
        return tuple(self.unknown(f"{name}_{index}") for index in range(1, count + 1))

    def assume(self, obligations: Iterable[Obligation]) -> None:
        self.assumptions += [self.truth(all_hold([each])) for each in obligations]

    def number(self, value: Number) -> Formula:
        if not isinstance(value, Symbolic):
            if value not in self._numerals:
                self._numerals[value] = z3.RealVal(exact(value), self.context)
            return self._numerals[value]
        assert isinstance(value, Term)
        formula = value.formula
        return (
            z3.If(formula, self.number(1), self.number(0))
            if isinstance(formula, z3.BoolRef)
            else formula
        )

    def truth(self, condition: Condition) -> Formula:
        if not isinstance(condition, Term):
            return z3.BoolVal(bool(condition), self.context)
        formula = condition.formula
        return formula if isinstance(formula, z3.BoolRef) else formula != self.number(0)

    def ranked(self, scores: Scores) -> Scores:
        """Fresh unknowns for s_[1], s_[2], …; a `Ranking` holds the facts that define them."""
        formulas = [self.number(score) for score in scores]
        key = tuple(sorted(formula.get_id() for formula in formulas))
        if key not in self._ranked:
            index = len(self.rankings)
            ranks = [z3.Real(f"rank{index}_{i + 1}", self.context) for i in range(len(scores))]
            self.rankings.append(Ranking(formulas, ranks))
            self._ranked[key] = tuple(Term(self, rank, needs(*scores) | {index}) for rank in ranks)
        return self._ranked[key]

    def value_in(self, model: Any, number: Number) -> Fraction:
        return rational(model.eval(self.number(number), model_completion=True).as_string())


class Term(Symbolic):
    def __init__(
        self, theory: Theory, formula: Formula, rankings: frozenset[int] = frozenset()
    ) -> None:
        self.theory, self.formula, self.rankings = theory, formula, rankings

    def apply(self, operation: Operator, left: Any, right: Any) -> "Term":
        theory = self.theory
        if operation in (operator.and_, operator.or_):
            connective = z3.And if operation is operator.and_ else z3.Or
            return Term(
                theory, connective(theory.truth(left), theory.truth(right)), needs(left, right)
            )
        if operation is operator.mul and isinstance(left, Term) and isinstance(right, Term):
            raise CannotEncode("it multiplies two unknowns, which linear arithmetic cannot express")
        a, b = theory.number(left), theory.number(right)
        if operation in (max, min):
            formula = z3.If(a >= b, a, b) if operation is max else z3.If(a <= b, a, b)
        else:
            formula = operation(a, b)
        return Term(theory, formula, needs(left, right))

    def select(self, if_true: Number, if_false: Number) -> "Term":
        theory = self.theory
        formula = z3.If(theory.truth(self), theory.number(if_true), theory.number(if_false))
        return Term(theory, formula, needs(self, if_true, if_false))

    def negated(self) -> "Term":
        return Term(self.theory, z3.Not(self.theory.truth(self)), self.rankings)

    def rank(self, scores: Scores) -> Scores:
        return self.theory.ranked(scores) if scores[1:] else scores

    @cached_property
    def key(self) -> Hashable:
        # The theory's caches outlive a term, and z3 reuses the id of one that is freed.
        self.theory.alive.append(self.formula)
        return int(self.formula.get_id())


def needs(*values: object) -> frozenset[int]:
    """The rankings whose facts a formula over these values depends on."""
    return frozenset().union(*(value.rankings for value in values if isinstance(value, Term)))
