"""Numbers and conditions, as data.

A term is made once, so two equal terms are one object. A number is a polynomial in normal form:
`q + m + 1 − 1` and `m + q` are the same term. Each constructor refuses arguments of a wrong sort.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import StrEnum
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from hashlib import blake2b
from itertools import count, product
from operator import attrgetter, mul
from typing import Any, NoReturn
from weakref import WeakValueDictionary

Rational = int | Fraction
MOST_SUMMANDS, MOST_FACTORS, MOST_BITS = 10_000, 64, 2**17
"""Limits on a product, a monomial and a number. A short file could else ask for a vast term."""


class Refused(Exception):
    """The kernel does not accept this. The text says why."""


class Sort(StrEnum):
    WHOLE = "whole"
    REAL = "real"
    TRUTH = "truth"
    BATCH = "batch"
    LAW = "law"
    FUNCTION = "function"
    PARTIAL_SUMS = "row"


class Term:
    """A number, a condition, a batch, a law, a function or partial sums: a head with arguments.

    `label` holds what is no term: a variable's name, the coefficients of a sum, or a side. The
    module `views` names these parts.

    `+`, `-`, `*`, `<=` and `<` build terms. `==` is identity, and `equal` builds the condition.
    """

    def __init__(
        self, head: str, label: tuple[Any, ...], arguments: tuple["Term", ...], sort: Sort
    ) -> None:
        self.head, self.label, self.arguments, self.sort = head, label, arguments, sort
        self.variables: frozenset[Term] = frozenset().union(*map(_VARIABLES, arguments))
        if head == "variable":
            self.variables = frozenset([self])
        if head == "function":
            self.variables -= {arguments[0]}

    @cached_property
    def depth(self) -> int:
        """How deeply functions are nested in it."""
        return max([0, *(x.depth for x in self.arguments)]) + (self.head == "function")

    @cached_property
    def digest(self) -> str:
        """A hash that is the same in every process, so that it can order the parts of a sum."""
        # In base 16, since Python refuses to write a long integer in base 10.
        words = (
            x if isinstance(x, str) else f"{x.numerator:x}/{x.denominator:x}" for x in self.label
        )
        text = " ".join([self.head, self.sort, *words, *(x.digest for x in self.arguments)])
        return blake2b(text.encode(), digest_size=12).hexdigest()

    def __add__(self, other: "Operand") -> "Term":
        return combination((1, 1), (self, number(other)))

    def __sub__(self, other: "Operand") -> "Term":
        return combination((1, -1), (self, number(other)))

    def __rsub__(self, other: "Operand") -> "Term":
        return number(other) - self

    def __neg__(self) -> "Term":
        return combination((-1,), (self,))

    def __mul__(self, other: "Operand") -> "Term":
        return _product(self, number(other))

    __radd__, __rmul__ = __add__, __mul__

    def __le__(self, other: "Operand") -> "Term":
        return compared("≤", self - other)

    def __lt__(self, other: "Operand") -> "Term":
        return compared("<", self - other)

    def __ge__(self, other: "Operand") -> "Term":
        return number(other) <= self

    def __gt__(self, other: "Operand") -> "Term":
        return number(other) < self

    def __bool__(self) -> NoReturn:
        raise TypeError("a term has no truth value of its own")


Operand = Term | Rational
COMPARISONS = ("≤", "<", "=")
"""The heads of the terms that compare their one argument with 0."""

_MADE: WeakValueDictionary[object, Term] = WeakValueDictionary()
_BY_DIGEST, _VARIABLES = attrgetter("digest"), attrgetter("variables")
_remembered = lru_cache(maxsize=1 << 16)


def made(head: str, label: tuple[Any, ...], arguments: tuple[Term, ...], sort: Sort) -> Term:
    """Return the one term with these parts. Only constructors, which check sorts, may call it."""
    key = head, label, arguments, sort
    if (term := _MADE.get(key)) is None:
        term = _MADE[key] = Term(head, label, arguments, sort)
    return term


def require_sort(term: Term, sort: Sort) -> None:
    """Refuse a term of another sort. A whole number may stand for a real one."""
    if term.sort is not sort and not (term.sort is Sort.WHOLE and sort is Sort.REAL):
        raise Refused(f"a term of the sort {term.sort} stands where {sort} is needed")


def variable(name: str, sort: Sort = Sort.WHOLE) -> Term:
    return made("variable", (name,), (), sort)


# Numbers. A sum has a coefficient for each of its monomials; a monomial is a product of factors.

ZERO = made("+", (), (), Sort.WHOLE)
ONE = made("*", (), (), Sort.WHOLE)


def number(value: Operand) -> Term:
    return value if isinstance(value, Term) else combination((value,), (ONE,))


def summands(term: Term) -> Iterable[tuple[Rational, Term]]:
    """List each coefficient with its monomial. The monomial of the constant is `ONE`."""
    require_sort(term, Sort.REAL)
    return zip(term.label, term.arguments, strict=True) if term.head == "+" else [(1, term)]


def factors(monomial: Term) -> tuple[Term, ...]:
    return monomial.arguments if monomial.head == "*" else (monomial,)


def constant_of(term: Term) -> Rational | None:
    """Return the term's value if it has no unknown in it, and else None."""
    if term is ZERO or term is ONE:
        return int(term is ONE)
    if term.head != "+" or term.arguments != (ONE,):
        return None
    ((coefficient, _),) = summands(term)
    return coefficient


@_remembered
def combination(weights: tuple[Rational, ...], terms: tuple[Term, ...]) -> Term:
    """The sum of the terms, each times its weight."""
    found: dict[Term, Rational] = {}
    for weight, term in zip(weights, terms, strict=True):
        for coefficient, monomial in summands(term):
            found[monomial] = found.get(monomial, 0) + weight * coefficient
    monomials = sorted((x for x in found if found[x]), key=_BY_DIGEST)
    label = tuple(int(c) if c.denominator == 1 else c for c in map(found.__getitem__, monomials))
    if any(c.numerator.bit_length() + c.denominator.bit_length() > MOST_BITS for c in label):
        raise Refused(f"a number has more than {MOST_BITS:,} bits")
    if label == (1,):
        return monomials[0]
    is_whole = all(x.sort is Sort.WHOLE and found[x].denominator == 1 for x in monomials)
    return made("+", label, tuple(monomials), Sort.WHOLE if is_whole else Sort.REAL)


def total_of(terms: Iterable[Term]) -> Term:
    entries = tuple(terms)
    return combination((1,) * len(entries), entries)


def _product(left: Term, right: Term) -> Term:
    weights, monomials = list[Rational](), list[Term]()
    for (a, x), (b, y) in product(summands(left), summands(right)):
        both = tuple(sorted(factors(x) + factors(y), key=_BY_DIGEST))
        if len(both) > MOST_FACTORS or len(monomials) >= MOST_SUMMANDS:
            raise Refused(f"a product has over {MOST_FACTORS} factors or {MOST_SUMMANDS:,} terms")
        sort = Sort.WHOLE if x.sort is y.sort is Sort.WHOLE else Sort.REAL
        weights.append(a * b)
        monomials.append(both[0] if len(both) == 1 else made("*", (), both, sort))
    return combination(tuple(weights), tuple(monomials))


def choose(condition: Term, if_true: Operand, if_false: Operand) -> Term:
    first, second = number(if_true), number(if_false)
    require_sort(condition, Sort.TRUTH)
    require_sort(first, Sort.REAL)
    require_sort(second, Sort.REAL)
    if condition is TRUE or first is second:
        return first
    if condition is FALSE:
        return second
    sort = Sort.WHOLE if first.sort is second.sort is Sort.WHOLE else Sort.REAL
    return made("if", (), (condition, first, second), sort)


def floor(value: Term) -> Term:
    """The largest whole number that is not above the value."""
    require_sort(value, Sort.REAL)
    if (known := constant_of(value)) is not None:
        return number(known // 1)
    return value if value.sort is Sort.WHOLE else made("floor", (), (value,), Sort.WHOLE)


def maximum(a: Term, b: Term) -> Term:
    return choose(a >= b, a, b)


def minimum(a: Term, b: Term) -> Term:
    return choose(a <= b, a, b)


# Conditions.

TRUE = made("and", (), (), Sort.TRUTH)
FALSE = made("not", (), (TRUE,), Sort.TRUTH)


@_remembered
def compared(relation: str, difference: Term) -> Term:
    """Make the condition that `difference` is ≤ 0, < 0 or = 0."""
    require_sort(difference, Sort.REAL)
    if (value := constant_of(difference)) is not None:
        return TRUE if {"≤": value <= 0, "<": value < 0, "=": value == 0}[relation] else FALSE
    if relation == "<" and difference.sort is Sort.WHOLE:
        return compared("≤", difference + 1)
    leading_coefficient, _ = next(iter(summands(difference)))
    if relation == "=" and leading_coefficient < 0:
        difference = -difference
    return made(relation, (), (difference,), Sort.TRUTH)


def equal(a: Operand, b: Operand) -> Term:
    return compared("=", number(a) - b)


def between(low: Operand, x: Term, high: Operand) -> Term:
    return all_of(x >= low, x <= high)


def conjuncts(condition: Term) -> tuple[Term, ...]:
    require_sort(condition, Sort.TRUTH)
    return condition.arguments if condition.head == "and" else (condition,)


@_remembered
def all_of(*conditions: Term) -> Term:
    parts = tuple(dict.fromkeys(part for each in conditions for part in conjuncts(each)))
    if FALSE in parts:
        return FALSE
    return parts[0] if len(parts) == 1 else made("and", (), parts, Sort.TRUTH)


@_remembered
def negation(condition: Term) -> Term:
    require_sort(condition, Sort.TRUTH)
    match condition.head, condition.arguments:
        case "not", (denied,):
            return denied
        case "≤" | "<", (difference,):
            return compared("<" if condition.head == "≤" else "≤", -difference)
    return made("not", (), (condition,), Sort.TRUTH)


def any_of(*conditions: Term) -> Term:
    return negation(all_of(*map(negation, conditions)))


def implies(premise: Term, conclusion: Term) -> Term:
    return negation(all_of(premise, negation(conclusion)))


# Functions of one variable, such as the one that is averaged, and substitution.


def function(argument: Term, body: Term) -> Term:
    """Make the function that maps the variable `argument` to `body`.

    The variable gets a name that depends on the body alone, so equal functions are one term.
    """
    if argument.head != "variable":
        raise Refused("a function must be of a variable")
    require_sort(body, Sort.REAL)
    names = (variable(f"#{level}", argument.sort) for level in count(body.depth + 1))
    bound = next(x for x in names if x is argument or x not in body.variables)
    return made("function", (), (bound, substituted(body, {argument: bound})), Sort.FUNCTION)


@_remembered
def applied(f: Term, value: Term) -> Term:
    if f.head != "function":
        raise Refused("only a function can be applied")
    bound, body = f.arguments
    return substituted(body, {bound: value})


def partial_sums(f: Term) -> Term:
    """Make the partial sums that have f(i) at i. Proof files call this head a "row"."""
    if f.head != "function" or any(x.sort is not Sort.WHOLE for x in f.arguments):
        raise Refused("partial sums must be a function from whole numbers to whole numbers")
    bound, body = f.arguments
    match body.head, body.arguments:
        case "upto", (read, i) if i is bound and bound not in read.variables:
            return read
    return made("row", (), (f,), Sort.PARTIAL_SUMS)


def upto(read: Term, i: Term) -> Term:
    """Return the i-th of these partial sums."""
    require_sort(read, Sort.PARTIAL_SUMS)
    require_sort(i, Sort.WHOLE)
    if read.head == "row":
        (f,) = read.arguments
        return applied(f, i)
    return made("upto", (), (read, i), Sort.WHOLE)


def substituted(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replace all these variables in the term at once."""
    for replaced, value in values.items():
        require_sort(value, replaced.sort)
    changed = frozenset(x for x, value in values.items() if value is not x)
    done = dict(values)

    def visit(part: Term) -> Term:
        if part.variables.isdisjoint(changed):
            return part
        if part not in done:
            done[part] = visit_parts(part)
        return done[part]

    def visit_parts(part: Term) -> Term:
        if part.head == "function":
            # Its variable is renamed first, so that it captures none of those that come in.
            bound, body = part.arguments
            taken = body.variables.union(*(value.variables for value in values.values()))
            names = (variable(f"?{index}", bound.sort) for index in count())
            fresh = next(x for x in names if x not in taken)
            return function(fresh, substituted(body, {**values, bound: fresh}))
        if part.head == "if":
            condition, if_true, if_false = part.arguments
            if visit(condition) in (TRUE, FALSE):
                return visit(if_true if visit(condition) is TRUE else if_false)
        arguments = tuple(map(visit, part.arguments))
        if part.head in OPERATIONS:
            return operation(part.head, part.label, arguments)
        return made(part.head, part.label, arguments, part.sort)

    return visit(term)


OPERATIONS = ("+", "*", "if", "floor", *COMPARISONS, "and", "not", "function", "row", "upto")


def operation(head: str, label: tuple[Rational, ...], arguments: Sequence[Term]) -> Term:
    """The term with one of the heads `OPERATIONS`, by its own constructor."""
    match head, arguments:
        case "+", _ if len(label) == len(arguments):
            return combination(label, tuple(arguments))
        case "*", _:
            return reduce(mul, arguments, ONE)
        case "if", [condition, if_true, if_false]:
            return choose(condition, if_true, if_false)
        case "floor", [value]:
            return floor(value)
        case "≤" | "<" | "=", [difference]:
            return compared(head, difference)
        case "and", _:
            return all_of(*arguments)
        case "not", [condition]:
            return negation(condition)
        case "function", [argument, body]:
            return function(argument, body)
        case "row", [f]:
            return partial_sums(f)
        case "upto", [read, i]:
            return upto(read, i)
    raise Refused(f"{head} does not take {len(arguments)} arguments")


def subterms(terms: Iterable[Term], seen: set[Term]) -> Iterator[Term]:
    """Yield the subterms not yet `seen`, each after its parts, without looking into functions."""
    stack = [(term, False) for term in reversed(list(terms))]
    while stack:
        term, is_ready = stack.pop()
        if is_ready:
            yield term
        elif term not in seen:
            seen.add(term)
            stack.append((term, True))
            if term.head != "function":
                stack += [(x, False) for x in reversed(term.arguments) if x not in seen]
