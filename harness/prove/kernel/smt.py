"""The one question that z3 is asked: can these conditions all hold?

It is linear arithmetic. Each named thing, and each product of unknowns, is an unknown function of
its arguments. The text that is solved is the text that `--smt` exports.
"""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

import z3

from .terms import ONE, TRUE, Rational, Sort, Term, subterms, summands
from .views import name_of

_SORTS = {
    Sort.WHOLE: "Int",
    Sort.REAL: "Real",
    Sort.TRUTH: "Bool",
    Sort.BATCH: "Batch",
    Sort.LAW: "Law",
    Sort.FUNCTION: "Function",
    Sort.PARTIAL_SUMS: "Row",
}
DECLARATIONS = "".join(f"(declare-sort {x} 0)\n" for x in ("Batch", "Law", "Function", "Row"))
_RELATIONS = {"≤": "<=", "<": "<", "=": "="}
WORK = 200_000_000
"""The work for one question, in z3's own units, which do not depend on the clock."""
BACKSTOP_MILLISECONDS = 120_000
"""The time after which we give up a question on which z3 ignores its own count of work."""


class SmtWriter:
    """Gives each term a name in SMT-LIB."""

    def __init__(self) -> None:
        self.names: dict[Term, str] = {}
        self._functions: dict[object, str] = {}
        self._seen: set[Term] = set()

    def definitions(self, terms: Iterable[Term]) -> str:
        """The lines that name these terms and their parts, but for those that have names."""
        lines: list[str] = []
        for term in subterms(terms, self._seen):
            text = self._operation(term) or self._unknown(term, lines)
            if text.startswith("("):
                name = f"t.{len(self.names)}"
                lines.append(f"(define-fun {name} () {_SORTS[term.sort]} {text})\n")
                text = name
            self.names[term] = text
        return "".join(lines)

    def _operation(self, term: Term) -> str | None:
        if term is TRUE or term is ONE:
            return "true" if term is TRUE else "1"
        match term.head, term.arguments:
            case "+", _:
                parts = [self._summand(c, x, term.sort) for c, x in summands(term)] or ["0"]
                return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"
            case "if", (condition, first, second):
                options = " ".join(self._as(x, term.sort) for x in (first, second))
                return f"(ite {self.names[condition]} {options})"
            case "floor", (value,):
                return f"(to_int {self.names[value]})"
            case "≤" | "<" | "=", (difference,):
                zero = numeral(0, difference.sort)
                return f"({_RELATIONS[term.head]} {self.names[difference]} {zero})"
            case "and" | "not", conditions:
                return f"({term.head} {' '.join(self.names[x] for x in conditions)})"
        return None

    def _unknown(self, term: Term, lines: list[str]) -> str:
        # A function is known only as itself: z3 never sees its body.
        arguments = () if term.head == "function" else term.arguments
        if term.head == "*":
            # So that β·W(x) and β·W(y) are one function, at two points.
            arguments = tuple(sorted(arguments, key=lambda x: (x.head != "parameter", x.sort)))
        sorts = " ".join(_SORTS[x.sort] for x in arguments)
        key = (term.head, term.label, sorts) if arguments else term
        if key not in self._functions:
            stem = name_of(term) if term.head == "variable" else term.head
            stem = stem if stem.isascii() and stem.isalpha() else "x"
            name = self._functions[key] = f"{stem}_{len(self._functions)}"
            lines.append(f"(declare-fun {name} ({sorts}) {_SORTS[term.sort]})\n")
        name = self._functions[key]
        return f"({name} {' '.join(self.names[x] for x in arguments)})" if arguments else name

    def _summand(self, coefficient: Rational, monomial: Term, sort: Sort) -> str:
        if monomial is ONE:
            return numeral(coefficient, sort)
        text = self._as(monomial, sort)
        return text if coefficient == 1 else f"(* {numeral(coefficient, sort)} {text})"

    def _as(self, term: Term, sort: Sort) -> str:
        return self.names[term] if term.sort is sort else f"(to_real {self.names[term]})"


def numeral(value: Rational, sort: Sort) -> str:
    # `str` refuses an integer of many digits, and `Decimal` does not.
    text = f"{Decimal(abs(value.numerator))}{'' if sort is Sort.WHOLE else '.0'}"
    if value.denominator != 1:
        text = f"(/ {text} {Decimal(value.denominator)}.0)"
    return f"(- {text})" if value < 0 else text


def script(conditions: list[Term]) -> str:
    writer = SmtWriter()
    definitions = writer.definitions(conditions)
    assertions = "".join(f"(assert {writer.names[x]})\n" for x in conditions)
    return f"(set-logic ALL)\n{DECLARATIONS}{definitions}{assertions}(check-sat)\n"


@lru_cache(maxsize=4096)
def is_impossible(question: str) -> bool:
    """Tell whether z3 answers `unsat`. No other answer counts."""
    solver = z3.SimpleSolver()
    # z3 would otherwise swallow Ctrl-C and answer "unknown".
    solver.set(rlimit=WORK, timeout=BACKSTOP_MILLISECONDS, ctrl_c=False)
    solver.from_string(question)
    return bool(solver.check() == z3.unsat)
