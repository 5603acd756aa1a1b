"""Talking to z3 and to cvc5, in SMT-LIB. The text that is solved is the text that is exported."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from typing import Any

import z3

from ...model.numerals import rational
from ...properties.language.arithmetic import Condition, Number
from .terms import Term, formula
from .theory import Theory

_NAME = re.compile(r"[A-Za-z_]\w*\.\d+")
_LOGIC, _CHECK = "(set-logic ALL)", "(check-sat)\n"
_WORK_OF_A_CALL = 1000
_BACKSTOP_MILLISECONDS = 600_000
"""Only for a query on which z3 ignores its own count of work."""


class OutOfWork(Exception):
    """z3 has used the work that it was given."""


class Solver:
    """`work` is counted by z3 itself, so a slow machine gets the same answers as a fast one."""

    def __init__(self, work: int) -> None:
        # A context of its own keeps z3's choices the same whatever the process did before.
        self._context, self._work = z3.Context(), work
        self._theory: Theory | None = None
        self._z3: Any = None
        self._model: Any = None
        self._declared = self._counted = 0

    def start(self, theory: Theory) -> None:
        """Forget every assertion."""
        self._z3, self._theory, self._declared = z3.SimpleSolver(ctx=self._context), theory, 0
        # z3 would otherwise swallow Ctrl-C and answer "unknown".
        self._z3.set(timeout=_BACKSTOP_MILLISECONDS, ctrl_c=False)
        if not theory.is_general and not theory.products:
            # The plain simplex engine beats the default on these queries.
            self._z3.set("arith.solver", 2)

    @contextmanager
    def asserting(self, formulas: Iterable[str]) -> Iterator[None]:
        assertions = "".join(f"(assert {text})" for text in formulas)
        assert self._theory
        lines = list(islice(self._theory.declarations.values(), self._declared, None))
        self._declared += len(lines)
        self._z3.push()
        try:
            self._z3.from_string("".join(lines) + assertions)
            yield
        finally:
            self._z3.pop()

    def check(self, flags: Iterable[str] = (), *, most: int | None = None) -> str:
        """`sat`, `unsat` or `unknown`, given that the flags are true, within `most` work."""
        if self._work <= 0:
            raise OutOfWork
        self._z3.set(rlimit=min(self._work, most or self._work))
        answer = str(self._z3.check(*(z3.Bool(flag, self._context) for flag in flags)))
        before, self._counted = self._counted, self._z3.statistics().get_key_value("rlimit count")
        self._work -= self._counted - before + _WORK_OF_A_CALL
        self._model = None
        return answer

    def can_hold(self, theory: Theory, conditions: list[Condition]) -> bool:
        if theory is not self._theory:
            self.start(theory)
        with self.asserting(map(formula, [*theory.ranges, *conditions])):
            return self.check() != "unsat"

    def core(self) -> list[str]:
        return [flag.decl().name() for flag in self._z3.unsat_core()]

    def value(self, number: Number) -> Fraction:
        """In the model just found. An irrational is taken for 0, which only spoils a guess."""
        if not isinstance(number, Term):
            return Fraction(number)
        if self._model is None:
            self._model = self._z3.model()
        assert self._theory
        text = script(self._theory, [f"(<= {number.written(whole=False)} 0.0)"])
        (parsed,) = z3.parse_smt2_string(
            text.removeprefix(_LOGIC).removesuffix(_CHECK), ctx=self._context
        )
        found = self._model.eval(parsed.arg(0), model_completion=True)
        return rational(found.as_string()) if z3.is_rational_value(found) else Fraction(0)


def script(theory: Theory, formulas: Sequence[str]) -> str:
    """A whole query, with only the declarations that it needs."""
    needed = {name for text in formulas for name in _NAME.findall(text)}
    lines = []
    for name, line in reversed(theory.declarations.items()):
        if name in needed:
            needed.update(_NAME.findall(line))
            lines.append(line)
    assertions = (f"(assert {text})" for text in formulas if text != "true")
    return "\n".join([_LOGIC, *reversed(lines), *assertions, _CHECK])


@lru_cache(maxsize=8192)
def cvc5_says_unsat(query: str) -> bool:
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("rlimit", str(10**8))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, query, "query")
    answers = []
    while not (command := parser.nextCommand()).isNull():
        answers += command.invoke(solver, parser.getSymbolManager()).split()
    return answers == ["unsat"]
