"""z3 as a search tool: it prunes branches, picks the facts that matter, and proposes examples.

No answer from here can make a proof, since the kernel asks its own questions.
"""

import gc
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count
from typing import Any
from weakref import WeakSet

import z3

from ...model.numerals import rational
from .kernel.smt import BACKSTOP_MILLISECONDS, DECLARATIONS, SmtWriter, is_impossible, script
from .kernel.terms import Term, all_of, constant_of, negation

_WORK_OF_A_CALL = 1000
_MULTIPLYING_MILLISECONDS = 10_000
"""The time for a question with products, on which z3 does not count all its work."""
_CONTEXTS: WeakSet[Any] = WeakSet()
_MOST_CONTEXTS = 5


class OutOfWork(Exception):
    """The search has done all the work that it was given."""


class Budget:
    """The work that a search may still do.

    It is counted in z3's own units, so a slow machine gets the same answers as a fast one.
    """

    def __init__(self, work: int) -> None:
        self.left = work
        self._counted = 0
        self.kept: list[object] = []
        """z3's objects, which live as long as their context. z3 reuses the numbers of freed terms,
        and its choices follow them, so a proof would else depend on when Python collects garbage.
        """

    @cached_property
    def z3_context(self) -> Any:
        """A context of its own, so that z3's choices do not depend on earlier work."""
        # Each takes 17 MB that Python cannot see, so it is in no hurry to free the unused ones.
        for generation in range(3):
            if len(_CONTEXTS) >= _MOST_CONTEXTS:
                gc.collect(generation)
        _CONTEXTS.add(context := z3.Context())
        return context

    def spend(self, work: int) -> None:
        if self.left <= 0:
            raise OutOfWork
        self.left -= work

    def count_up_to(self, counted: int) -> None:
        self.left -= counted - self._counted
        self._counted = counted


@lru_cache(maxsize=1 << 14)
def follows(condition: Term, *known: Term) -> bool:
    """Tell whether z3 finds that the condition follows. Many proofs ask this of the same lemmas."""
    return is_impossible(script([*known, negation(condition)]))


@lru_cache(maxsize=1 << 10)
def fewest_that_give(condition: Term, *known: Term) -> list[Term] | None:
    """Find known conditions from which this one follows, with none to spare. The first are kept."""
    if not follows(condition, *known):
        return None
    needed, others = list[Term](), list(known)
    while not follows(condition, *needed):
        # The shortest run of the others that is enough ends with one that is needed.
        ends = range(len(others))
        last = bisect_left(ends, True, key=lambda j: follows(condition, *needed, *others[: j + 1]))
        needed, others = [others[last], *needed], others[:last]
    return needed


class _Multiplying(SmtWriter):
    """A writer for which a product is a product, and no longer an unknown of its own."""

    def _operation(self, term: Term) -> str | None:
        if term.head == "*" and term.arguments:
            return f"(* {' '.join(self._as(x, term.sort) for x in term.arguments)})"
        return super()._operation(term)


@dataclass
class _LastResult:
    model: Any = None
    core: Any = ()


class Z3Solver:
    def __init__(
        self, budget: Budget, conditions: Iterable[Term] = (), *, multiplies: bool = False
    ) -> None:
        """Assume the conditions. `multiplies` is slow, but makes examples respect products."""
        self._budget, self._writer = budget, _Multiplying() if multiplies else SmtWriter()
        self._parser = z3.ParserContext(budget.z3_context)
        self._parser.from_string(DECLARATIONS)
        self._z3 = z3.SimpleSolver(ctx=budget.z3_context)
        backstop = _MULTIPLYING_MILLISECONDS if multiplies else BACKSTOP_MILLISECONDS
        self._z3.set(timeout=backstop, ctrl_c=False)
        self._flags: list[Any] = []
        self._questions = count()
        self._last = _LastResult()
        budget.kept += [self._parser, self._z3, self._flags, self._last]
        self.add(conditions)

    @property
    def terms(self) -> list[Term]:
        """Every term that it has been told or asked about, with their parts."""
        return list(self._writer.names)

    def add(self, conditions: Iterable[Term]) -> None:
        terms = list(conditions)
        definitions, names = self._writer.definitions(terms), self._writer.names
        self._assert(definitions, [names[term] for term in terms])

    def add_tracked(self, facts: Sequence[Term]) -> None:
        """Add facts of which `needed` can tell whether they mattered. They are numbered from 0."""
        first = len(self._flags)
        self._flags += self._flagged({f"fact.{i}": x for i, x in enumerate(facts, first)})

    def is_possible(self, *conditions: Term) -> bool:
        """Tell whether the conditions can hold too, or raise `OutOfWork` if z3 does not decide.

        After a yes, `value` reads the example that z3 found.
        """
        self._budget.spend(_WORK_OF_A_CALL)
        # Not by `push`, in which z3 simplifies for as long as it likes.
        supposed = self._flagged({f"supposed.{next(self._questions)}": all_of(*conditions)})
        self._z3.set(rlimit=max(self._budget.left, 1))
        answer = self._z3.check([*self._flags, *supposed])
        self._last.model = self._z3.model() if answer == z3.sat else None
        self._last.core = self._z3.unsat_core() if answer == z3.unsat and self._flags else []
        self._budget.count_up_to(self._z3.statistics().get_key_value("rlimit count"))
        if answer == z3.unknown:
            raise OutOfWork
        return bool(answer == z3.sat)

    def needed(self) -> list[int]:
        """Return the numbers of the tracked facts on which the last answer of no rested."""
        names = (flag.decl().name().partition(".") for flag in self._last.core)
        return sorted(int(number) for kind, _, number in names if kind == "fact")

    def value(self, number: Term) -> Fraction:
        if (known := constant_of(number)) is not None:
            return Fraction(known)
        definitions, name = self._writer.definitions([number]), self._writer.names[number]
        (parsed,) = self._parser.from_string(f"{definitions}(assert (<= {name} {name}))")
        found = self._last.model.eval(parsed.arg(0), model_completion=True)
        return rational((found.approx(20) if z3.is_algebraic_value(found) else found).as_string())

    def count(self, number: Term) -> int:
        return int(self.value(number))

    def _flagged(self, conditions: dict[str, Term]) -> list[Any]:
        """Give each condition a flag, so that it holds only in a question that assumes the flag."""
        definitions, names = self._writer.definitions(conditions.values()), self._writer.names
        definitions += "".join(f"(declare-fun {flag} () Bool)" for flag in conditions)
        self._assert(definitions, [f"(=> {flag} {names[x]})" for flag, x in conditions.items()])
        return [z3.Bool(flag, self._budget.z3_context) for flag in conditions]

    def _assert(self, definitions: str, formulas: Sequence[str]) -> None:
        if formulas:
            text = f"{definitions}(assert (and true {' '.join(formulas)}))"
            self._z3.add(self._parser.from_string(text)[0])
