"""`Model`: what an action earns, what the end is worth, and which actions are allowed.

Each is said once, for any kind of number: a `Fraction` in the literal recursion, an array in
the sweep, and a term in the prover.
"""

import inspect
import numbers
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from .errors import InputError, quoted
from .instance import Counts, Instance, actions, plus
from .numerals import exact_number
from .whole import kept_whole, wholes

Value = Any
Rule = Callable[..., Any]

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,59}")
_ARGUMENTS = {
    "objective": ("d", "q", "m", "best", "EV"),
    "terminal": ("d", "q", "u"),
    "allowed": ("d", "q", "m"),
}


class ModelError(InputError):
    """A changed model is faulty. The error names the model's own file and line."""


class Model:
    """The model of Li and Yu (2021), with any of its three rules changed.

    `objective(d, q, m, best, EV)` is J_t(q, m, s), where `best` is the sum of the m largest scores
    and `EV(x)` is E V_{t+1}(x, ·). `terminal(d, q, u)` is V_{T+1}(q). `allowed(d, q, m)` narrows
    0 ≤ m ≤ min(n, d − q). `breaks` lists the claims that are expected to be refuted.
    A changed model has one class.
    """

    def __init__(
        self,
        name: str,
        description: str = "",
        *,
        objective: Rule | None = None,
        terminal: Rule | None = None,
        allowed: Rule | None = None,
        breaks: str | Iterable[str] = (),
        lesson: str = "",
    ) -> None:
        if not isinstance(name, str) or not _NAME.fullmatch(name):
            raise InputError(f"{name!r} must be a word of letters, digits, -, _ and .", "name")
        self.name, self.description, self.lesson = name, description, lesson
        self.breaks = (breaks,) if isinstance(breaks, str) else tuple(breaks)
        if not all(isinstance(text, str) for text in (description, lesson, *self.breaks)):
            raise InputError("the description, the lesson and the ids in breaks must be text", name)
        given = {"objective": objective, "terminal": terminal, "allowed": allowed}
        self._rules = {key: rule for key, rule in given.items() if rule is not None}
        for key, rule in self._rules.items():
            try:
                inspect.signature(rule).bind(*_ARGUMENTS[key])
            except TypeError:
                raise InputError(
                    f"must be a function of ({', '.join(_ARGUMENTS[key])})", key
                ) from None
        caller = sys._getframe(1)
        self.file, self.line = caller.f_code.co_filename, caller.f_lineno
        self.actions = cache(self._actions)

    def __repr__(self) -> str:
        return f"Model({self.name!r})"

    @property
    def is_changed(self) -> bool:
        return self is not PAPER

    def objective(
        self, d: Counts, q: Counts, m: Counts, best: Value, EV: Callable[[Counts], Value]
    ) -> Value:
        """J_t(q, m, s), from the sum of the m best scores and the continuation E V_{t+1}."""
        if "objective" not in self._rules:
            return best + EV(plus(q, m))

        def continuation(x: Any) -> Value:
            if isinstance(x, numbers.Number):
                filled = (
                    int(x.numerator)
                    if isinstance(x, numbers.Rational) and x.denominator == 1
                    else -1
                )
                if filled < 0 or (isinstance(d[0], int) and filled > d[0]):
                    raise InputError(f"EV({x}) is out of range; EV takes 0, 1, …, d")
                return EV((filled,))
            return EV((x,))

        return self._apply("objective", *d, *q, *m, best, continuation)

    def terminal(self, d: Counts, q: Counts, costs: Sequence[Value]) -> Value:
        """V_{T+1}(q)."""
        if "terminal" in self._rules:
            return self._apply("terminal", *d, *q, *costs)
        gaps = zip(costs, d, q, strict=True)
        return sum((u * (filled - most) for u, most, filled in gaps), Fraction(0))

    def allows(self, d: Counts, q: Counts, m: Counts) -> Any:
        """Whether a feasible action is allowed."""
        return self._apply("allowed", *d, *q, *m) if "allowed" in self._rules else True

    def _actions(self, d: Counts, q: Counts, candidates: int) -> tuple[Counts, ...]:
        """The allowed actions, in the order of the tie rule."""
        found = tuple(m for m in actions(d, q, candidates) if self.allows(d, q, m))
        if not found:
            where = f"d = {d[0]}, q = {q[0]}, with {candidates} in the batch"
            raise self.fault("allowed", f"no action is allowed at {where}")
        return found

    def check_classes(self, instance: Instance) -> None:
        if self.is_changed and len(instance.vacancies) > 1:
            raise InputError(f"the model {quoted(self.name)} has one class", "vacancies")

    def fault(self, key: str, cause: str, error: BaseException | None = None) -> ModelError:
        """Located at the line that raised `error`, or else at the rule, or else at the model."""
        code = getattr(self._rules.get(key), "__code__", None)
        file, line = (code.co_filename, code.co_firstlineno) if code else (self.file, self.line)
        for frame in traceback.extract_tb(error.__traceback__ if error else None):
            line = frame.lineno or line if frame.filename == file else line
        return ModelError(cause, f"{self.name}, {key}, line {line}", file)

    def _apply(self, key: str, *arguments: Any) -> Value:
        try:
            value = self._rules[key](*wholes(arguments))
            if key != "allowed":
                return kept_whole(exact_number(value))
            if value is None:
                raise InputError("it returned None; return True or False")
            return value
        except (Exception, SystemExit) as error:
            named = zip(_ARGUMENTS[key], arguments, strict=True)
            where = ", ".join(f"{name} = {x}" for name, x in named if isinstance(x, int))
            cause = (
                error.cause if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            )
            raise self.fault(key, f"{cause} (at {where})", error) from None


PAPER = Model("paper", "The model as Li and Yu (2021) state it.")
