"""`Model`: what an action earns, what the end is worth, and which actions are allowed.

Each is said once, for any kind of number: a `Fraction` in the literal recursion, an array in
the sweep, and a term in the prover.
"""

import numbers
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from typing import Any

from .display import exact
from .errors import InputError, quoted, within
from .instance import Counts, Instance, actions, plus
from .laws import Batch
from .numerals import exact_number
from .parameters import Parameter, by_name, further_arguments
from .rationals import as_fraction
from .run_caches import run_cache
from .whole import Whole, kept_whole, wholes

Value = Any
ParameterValues = Mapping[str, Value]
RuleFunction = Callable[..., Any]
Continuation = Callable[[Counts], Value]

NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,59}")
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
    and `EV(x)` is E V_{t+1}(x, ·). `terminal(d, q, u)` is V_{T+1}(q). `allowed(d, q, m)` narrows 0
    ≤ m ≤ min(n, d − q). After these arguments a rule may name any of the `parameters`, and `n`, the
    size of the batch in hand. `breaks` lists the claims that are expected to be refuted. A changed
    model has one class.

    >>> def impatient(d, q, m, best, EV):
    ...     return best + EV(q + m) / 2
    >>> Model("impatient", "The future counts for half.", objective=impatient).name
    'impatient'
    """

    def __init__(
        self,
        name: str,
        description: str = "",
        *,
        parameters: Parameter | Iterable[Parameter] = (),
        objective: RuleFunction | None = None,
        terminal: RuleFunction | None = None,
        allowed: RuleFunction | None = None,
        breaks: str | Iterable[str] = (),
        lesson: str = "",
    ) -> None:
        if not isinstance(name, str) or not NAME.fullmatch(name):
            raise InputError(f"{name!r} must be a word of letters, digits, -, _ and .", "name")
        self.name, self.description, self.lesson = name, description, lesson
        self.breaks = (breaks,) if isinstance(breaks, str) else tuple(breaks)
        if not all(isinstance(text, str) for text in (description, lesson, *self.breaks)):
            raise InputError("the description, the lesson and the ids in breaks must be text", name)
        given = {"objective": objective, "terminal": terminal, "allowed": allowed}
        self._rules = {key: rule for key, rule in given.items() if rule is not None}
        self.parameters = by_name(parameters)
        self._further: dict[str, list[str]] = {}
        for key, rule in self._rules.items():
            known = [*self.parameters] if key == "terminal" else [*self.parameters, "n"]
            with within(key):
                self._further[key] = further_arguments(rule, _ARGUMENTS[key], known)
        caller = sys._getframe(1)
        self.file, self.line = caller.f_code.co_filename, caller.f_lineno
        self._family = self
        self.values: ParameterValues = {}
        """The values of the parameters that are fixed. The others stand for their whole ranges."""
        self._periods_after: Value = None
        self._known_actions = run_cache()(self._actions)

    def __repr__(self) -> str:
        return f"Model({self.name!r})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return False
        return other._family is self._family and other.values == self.values

    def __hash__(self) -> int:
        return id(self._family)

    def at(self, values: Mapping[str, Fraction]) -> "Model":
        """Return the model with these parameters fixed too. Each value must be in its range."""
        return (
            _fixed(self._family, frozenset({**self.values, **values}.items())) if values else self
        )

    def with_values(self, values: ParameterValues) -> "Model":
        """Return the model with just these values, of any kind of number, and check nothing."""
        member = copy(self)
        member.values, member._known_actions = values, run_cache()(member._actions)
        return member

    def in_period(self, periods_after: Value) -> "Model":
        """Return the model as it is in the period that has so many after it."""
        if not self.reads("periods_after"):
            return self
        bound = copy(self)
        bound._periods_after = periods_after
        return bound

    def called_through(self, wrap: Callable[[RuleFunction], RuleFunction]) -> "Model":
        """Return the model with each call of a rule wrapped, so that tracing can check it."""
        member = self.with_values(self.values)
        member._rules = {key: wrap(rule) for key, rule in self._family._rules.items()}
        return member

    def at_defaults(self) -> "Model":
        """Fix each free parameter at its default, for a command that takes one value of each."""
        for each in self.free:
            if each.default is None:
                cause = f"{each.name} has no default in the model {self.name}"
                raise InputError(f"{cause}; give --set {each.name}=VALUE", "--model")
        return self.at({x.name: x.default for x in self.free if x.default is not None})

    def at_landmarks(self) -> list["Model"]:
        """List the model at usual values, with each parameter at each end, and all at one end."""
        usual = {each.name: each.landmarks[0] for each in self.free}
        points = [usual | {each.name: x} for each in self.free for x in each.landmarks]
        points += [{each.name: end(each.landmarks) for each in self.free} for end in (min, max)]
        return list(dict.fromkeys(map(self.at, points)))

    @property
    def functions(self) -> list[RuleFunction]:
        """The functions that were given for its rules."""
        return list(self._family._rules.values())

    @property
    def free(self) -> list[Parameter]:
        return [each for name, each in self.parameters.items() if name not in self.values]

    def reads(self, name: str) -> bool:
        """Tell whether a rule names this further argument. A parameter of that name hides it."""
        return name not in self.parameters and any(name in x for x in self._further.values())

    @property
    def scope(self) -> str:
        """The parameters in words, such as "0 < beta ≤ 1" or "beta = 9/10". It may be empty."""
        return " and ".join(
            f"{name} = {exact(self.values[name])}" if name in self.values else str(each)
            for name, each in self.parameters.items()
        )

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.scope})" if self.scope else self.name

    @property
    def summary(self) -> str:
        """Its name, its description and its values, as every command prints them."""
        read = {name for names in self._further.values() for name in names}
        unread = [f"No rule reads {name}." for name in self.parameters if name not in read]
        sentences = filter(None, [f"Model {self.heading}:", self.description, *unread])
        return " ".join(sentences).rstrip(":")

    def to_document(self) -> dict[str, Any]:
        ranges = {each.name: str(each) for each in self.free}
        values = {name: exact(value) for name, value in self.values.items()}
        return {"description": self.description, "ranges": ranges, "values": values}

    @property
    def is_changed(self) -> bool:
        return self._family is not PAPER

    def J(self, d: Counts, q: Counts, m: Counts, s: Batch, EV: Continuation) -> Fraction:
        """The objective in fractions, with the batch s in hand."""
        return as_fraction(self.objective(d, q, m, s.best[sum(m)], EV, len(s)))

    def choices(self, d: Counts, q: Counts, s: Batch, EV: Continuation) -> dict[Counts, Fraction]:
        """J for every allowed action, in the order of the tie rule."""
        return {m: self.J(d, q, m, s, EV) for m in self.actions(d, q, len(s))}

    def objective(
        self, d: Counts, q: Counts, m: Counts, best: Value, EV: Continuation, n: Value = None
    ) -> Value:
        """J_t(q, m, s), from the sum of the m best scores and the continuation E V_{t+1}."""
        if "objective" not in self._rules:
            return best + EV(plus(q, m))

        def continuation(x: Any) -> Value:
            if type(x) is Whole and type(d[0]) in (int, Whole) and 0 <= x <= d[0]:
                return EV((int(x),))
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

        return self._apply("objective", *d, *q, *m, best, continuation, n=n)

    def terminal(self, d: Counts, q: Counts, costs: Sequence[Value]) -> Value:
        """V_{T+1}(q)."""
        if "terminal" in self._rules:
            return self._apply("terminal", *d, *q, *costs)
        gaps = zip(costs, d, q, strict=True)
        return sum((u * (filled - most) for u, most, filled in gaps), Fraction(0))

    def allows(self, d: Counts, q: Counts, m: Counts, n: Value = None) -> Any:
        """Whether a feasible action is allowed."""
        return self._apply("allowed", *d, *q, *m, n=n) if "allowed" in self._rules else True

    def actions(self, d: Counts, q: Counts, n: int) -> tuple[Counts, ...]:
        """The allowed actions, in the order of the tie rule."""
        return self._known_actions(d, q, n, self._periods_after)

    def _actions(self, d: Counts, q: Counts, n: int, periods_after: int) -> tuple[Counts, ...]:
        allows = self.in_period(periods_after).allows
        if not (found := tuple(m for m in actions(d, q, n) if allows(d, q, m, n))):
            where = f"d = {d[0]}, q = {q[0]}, with {n} in the batch"
            raise self.fault("allowed", f"no action is allowed at {where}")
        return found

    def check_classes(self, instance: Instance) -> None:
        if self.is_changed and len(instance.vacancies) > 1:
            raise InputError(f"the model {quoted(self.name)} has one class", "vacancies")

    def fault(self, key: str, cause: str, error: BaseException | None = None) -> ModelError:
        """Make an error at the line that raised `error`, or else at the rule or at the model."""
        code = getattr(self._family._rules.get(key), "__code__", None)
        file, line = (code.co_filename, code.co_firstlineno) if code else (self.file, self.line)
        for frame in traceback.extract_tb(error.__traceback__ if error else None):
            line = frame.lineno or line if frame.filename == file else line
        return ModelError(cause, f"{self.name}, {key}, line {line}", file)

    def _apply(self, key: str, *arguments: Any, n: Value = None) -> Value:
        further = {name: self._argument(name, n) for name in self._further[key]}
        try:
            value = self._rules[key](*wholes(arguments), **further)
            if key != "allowed":
                return kept_whole(exact_number(value))
            if value is None:
                raise InputError("it returned None; return True or False")
            return value
        except (Exception, SystemExit) as error:
            named = zip(_ARGUMENTS[key], arguments, strict=True)
            shown = [*(x for x in named if isinstance(x[1], int)), *further.items()]
            where = ", ".join(f"{name} = {x}" for name, x in shown if isinstance(x, int | Fraction))
            cause = (
                error.cause if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            )
            raise self.fault(key, f"{cause} (at {where})", error) from None

    def _argument(self, name: str, n: Value) -> Value:
        if (value := n if name == "n" else self.values.get(name)) is None:
            raise ValueError(f"the model {self.name} needs a value for {name}")
        return kept_whole(value)


@run_cache(256)
def _fixed(family: Model, values: frozenset[tuple[str, Fraction]]) -> Model:
    given = dict(values)
    in_order = (each for name, each in family.parameters.items() if name in given)
    return family.with_values({x.name: x.as_argument(x.checked(given[x.name])) for x in in_order})


PAPER = Model("paper", "The model as Li and Yu (2021) state it.")
