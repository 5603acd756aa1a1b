"""Numbers as polynomials in unknowns, and conditions as formulas, both written in SMT-LIB.

A polynomial has one normal form, so `q + m + 1 − 1` and `m + q` are the same point of a function.

Each term has marks. A `Draw` marks what depends on the batch of an `on_average` that is still
running. `Mean` marks an expectation over such a batch, which stands as its value at one unknown
batch. That is sound while expectations are only added and scaled, since what holds at every
batch then holds on average. Any other use first replaces the expectation by a new unknown.
"""

import operator
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import product
from typing import TYPE_CHECKING, Any

from ...model.display import exact
from ...properties.language.arithmetic import (
    CannotEncode,
    Condition,
    Number,
    Operator,
    Scores,
    Symbolic,
    Whole,
    all_of,
    as_condition,
    choose,
    require,
)

if TYPE_CHECKING:
    from .theory import Theory

Marks = frozenset[Hashable]
Polynomial = dict[tuple[str, ...], Fraction | int]
"""The coefficient of each product of unknowns. The empty product is the constant."""

_COMPARISONS = {
    operator.le: "<=",
    operator.lt: "<",
    operator.ge: ">=",
    operator.gt: ">",
    operator.eq: "=",
}
_NO_MARKS: Marks = frozenset()
_MOST_PRODUCTS = 2000


@dataclass(eq=False)
class Draw:
    """The unknown batch of one `on_average`."""

    law: Hashable
    depth: int
    batches: Any = None
    size: Number = None


@dataclass(frozen=True)
class Mean:
    draw: Draw | None


def marks_of(*values: object) -> Marks:
    marks = _NO_MARKS
    for value in values:
        if isinstance(value, Unknown) and value.marks:
            marks |= value.marks
    return marks


def is_drawn(value: object) -> bool:
    return any(isinstance(mark, Draw) for mark in marks_of(value))


def is_mean(value: object) -> bool:
    marks = value.marks if isinstance(value, Unknown) else _NO_MARKS
    return bool(marks) and any(isinstance(mark, Mean) for mark in marks)


def settled(value: Number) -> Number:
    """The value, fit for any use: an expectation becomes an unknown of its own."""
    return value.opaque if is_mean(value) else value


class Unknown(Symbolic):
    theory: "Theory"
    marks: Marks

    def apply(self, operation: Operator, left: Any, right: Any) -> Number:
        theory = self.theory
        if operation in (operator.and_, operator.or_):
            word = "and" if operation is operator.and_ else "or"
            whole = left.is_about_counts and right.is_about_counts
            return Truth(theory, f"({word} {left.text} {right.text})", marks_of(left, right), whole)
        a, b = theory.number(left), theory.number(right)
        if operation in (operator.add, operator.sub):
            return _term(theory, _sum(a, b, 1 if operation is operator.add else -1), marks_of(a, b))
        if operation is operator.mul:
            a, b = (settled(x) if is_drawn(y) or is_mean(y) else x for x, y in ((a, b), (b, a)))
            result = _term(theory, _product(a, b), marks_of(a, b))
            if isinstance(a, Term) and isinstance(b, Term):
                theory.products[a.text, b.text] = a, b, result
            return result
        a, b = settled(a), settled(b)
        if operation in (max, min):
            return choose(a >= b if operation is max else a <= b, a, b)
        return compared(theory, operation, _term(theory, _sum(a, b, -1), marks_of(a, b)))

    def rank(self, scores: Scores) -> Scores:
        return self.theory.ranked(tuple(map(self.theory.plain, scores)))

    def __bool__(self) -> bool:
        condition = as_condition(self)
        return condition if isinstance(condition, bool) else self.theory.decide(condition)


class Term(Unknown):
    is_condition = False

    def __init__(self, theory: "Theory", polynomial: Polynomial, marks: Marks) -> None:
        self.theory, self.polynomial, self.marks = theory, polynomial, marks
        self._texts: dict[bool, str] = {}

    @property
    def is_whole(self) -> bool:
        whole = self.theory.whole
        return all(whole.issuperset(p) and c.denominator == 1 for p, c in self.polynomial.items())

    @property
    def text(self) -> str:
        return self.written(whole=self.is_whole)

    @property
    def key(self) -> Hashable:
        return str(settled(self).text)

    @cached_property
    def opaque(self) -> "Term":
        return self.theory.opaque(frozenset(mark for mark in self.marks if isinstance(mark, Draw)))

    def written(self, *, whole: bool) -> str:
        if whole not in self._texts:
            self._texts[whole] = self._spelt_out(whole=whole)
        return self._texts[whole]

    def _spelt_out(self, *, whole: bool) -> str:
        parts = []
        for unknowns, coefficient in sorted(self.polynomial.items()):
            names = self.theory.factors(unknowns) if unknowns[1:] else unknowns
            factors = [
                x if whole or x not in self.theory.whole else f"(to_real {x})" for x in names
            ]
            if coefficient != 1 or not factors:
                factors.insert(0, numeral(coefficient, whole=whole))
            parts.append(_applied("*", factors))
        return _applied("+", parts) if parts else numeral(0, whole=whole)

    def marked(self, marks: Marks) -> "Term":
        return Term(self.theory, self.polynomial, marks)

    def largest(self, f: Callable[[Number], Number]) -> Number:
        return self.theory.largest(self, f)

    def total(
        self, term: Callable[[Number], Number], partial_sum: Callable[[Number], Number]
    ) -> Number:
        """The hint is right if it starts at 0 and grows by each term."""
        theory = self.theory
        i = theory.unknown("i", whole=True, marks=self.marks)
        require(all_of([self >= 0, partial_sum(0) == 0]), "the sum does not start at 0")
        with theory.supposing(all_of([i >= 1, i <= self])):
            require(partial_sum(i) == partial_sum(i - 1) + term(i), "the hint is wrong")
        return partial_sum(self)

    def __repr__(self) -> str:
        return "·"

    def __format__(self, specification: str) -> str:
        return "·"


class Truth(Unknown):
    is_condition = True

    def __init__(self, theory: "Theory", text: str, marks: Marks, is_about_counts: bool) -> None:
        self.theory, self.text, self.marks = theory, text, marks
        self.is_about_counts = is_about_counts

    @property
    def key(self) -> Hashable:
        return self.text

    def negated(self) -> "Truth":
        return Truth(self.theory, f"(not {self.text})", self.marks, self.is_about_counts)

    def select(self, if_true: Number, if_false: Number) -> Number:
        theory = self.theory
        a, b = (
            theory.plain(x) if is_drawn(self) else theory.number(x) for x in (if_true, if_false)
        )
        # At a fixed size z3 is faster with no integers, so counts of offers stay real there.
        may_be_whole = theory.is_general or isinstance(a, Term) or isinstance(b, Term)
        whole = may_be_whole and is_whole(a) and is_whole(b)
        text = f"(ite {self.text} {written(a, whole=whole)} {written(b, whole=whole)})"
        return theory.defined(text, whole=whole, marks=marks_of(self, a, b))

    def demand(self) -> None:
        self.theory.demand(self)


def compared(theory: "Theory", operation: Operator, difference: Number) -> Condition:
    """`difference` against 0, as it stands, even if it is an expectation."""
    if not isinstance(difference, Term):
        return operation(difference, 0)
    if not any(difference.polynomial):
        return operation(difference.polynomial.get((), 0), 0)
    whole = difference.is_whole
    text = (
        f"({_COMPARISONS[operation]} {difference.written(whole=whole)} {numeral(0, whole=whole)})"
    )
    return Truth(theory, text, difference.marks, whole)


def is_whole(number: Number) -> bool:
    return number.is_whole if isinstance(number, Term) else bool(number.denominator == 1)


def written(number: Number, *, whole: bool) -> str:
    return number.written(whole=whole) if isinstance(number, Term) else numeral(number, whole=whole)


def formula(condition: Condition) -> str:
    return condition.text if isinstance(condition, Truth) else "true" if condition else "false"


@lru_cache(maxsize=1024)
def numeral(number: Fraction | int, *, whole: bool) -> str:
    text = exact(abs(number.numerator)) + ("" if whole else ".0")
    text = text if number.denominator == 1 else f"(/ {text} {exact(number.denominator)}.0)"
    return f"(- {text})" if number < 0 else text


def polynomial_of(number: Number) -> Polynomial:
    return number.polynomial if isinstance(number, Term) else {(): number} if number else {}


def _applied(symbol: str, operands: list[str]) -> str:
    return f"({symbol} {' '.join(operands)})" if operands[1:] else operands[0]


def _sum(a: Number, b: Number, sign: int) -> Polynomial:
    total = dict(polynomial_of(a))
    for unknowns, coefficient in polynomial_of(b).items():
        if new := total.pop(unknowns, 0) + sign * coefficient:
            total[unknowns] = new
    return total


def _product(a: Number, b: Number) -> Polynomial:
    left, right = polynomial_of(a), polynomial_of(b)
    if len(left) * len(right) > _MOST_PRODUCTS:
        raise CannotEncode("it multiplies too many unknowns")
    total: Polynomial = defaultdict(int)
    for (x, c), (y, e) in product(left.items(), right.items()):
        total[tuple(sorted(x + y))] += c * e
    return {unknowns: c for unknowns, c in total.items() if c}


def _term(theory: "Theory", polynomial: Polynomial, marks: Marks) -> Number:
    if any(polynomial) or any(isinstance(mark, Draw | Mean) for mark in marks):
        return Term(theory, polynomial, marks)
    constant = polynomial.get((), 0)
    return Whole(constant) if constant.denominator == 1 else constant
