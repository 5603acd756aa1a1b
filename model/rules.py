"""`Model`: what an action earns, what the end is worth, and which actions are allowed.

Each is said once, for any kind of number: a `Fraction` in the literal recursion, an array in
the sweep, and a term in the prover.
"""

import re
import sys
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from typing import Any, Literal

from .display import exact
from .errors import InputError, quoted, within
from .instance import Counts, Instance, actions, plus
from .laws import Batch
from .numerals import exact_number
from .parameters import Parameter, by_name
from .rationals import as_fraction
from .rule_arguments import ClassTuple, checked_count, further_arguments, known_values
from .run_caches import run_cache
from .whole import kept_whole, wholes

Value = Any
ParameterValues = Mapping[str, Value]
RuleFunction = Callable[..., Any]
FutureValue = Callable[[Counts], Value]

NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,59}")
_ARGUMENTS = {
    "objective": ("d", "q", "m", "best", "EV"),
    "terminal": ("d", "q", "u"),
    "allowed": ("d", "q", "m"),
}
_FURTHER = {"objective": ("n", "periods_after", "ranked"), "allowed": ("n", "periods_after")}
"""What else a rule may name, beside the parameters."""


class ModelError(InputError):
    """A changed model is faulty. The error names the model's own file and line."""


class Model:
    """The model of Li and Yu (2021), with any of its three rules changed.

    `objective(d, q, m, best, EV)` is J_t(q, m, s), where `best` is the sum of the m largest scores
    and `EV(x)` is E V_{t+1}(x, ·). `terminal(d, q, u)` is V_{T+1}(q). `allowed(d, q, m)` narrows 0
    ≤ m ≤ min(n, d − q). `breaks` lists the claims that are expected to be refuted.

    After these arguments a rule may name any of the `parameters`. `objective` and `allowed` may
    also name `n`, the size of the batch in hand, and `periods_after`, which is T − t. `objective`
    may name `ranked`, the scores in hand from the best down. With `classes="several"`, d, q, m and
    u are tuples with an entry for each class, and `q + m` adds class by class.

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
        classes: Literal["one", "several"] = "one",
    ) -> None:
        if not isinstance(name, str) or not NAME.fullmatch(name):
            raise InputError(f"{name!r} must be a word of letters, digits, -, _ and .", "name")
        self.name, self.description, self.lesson = name, description, lesson
        self.breaks = (breaks,) if isinstance(breaks, str) else tuple(breaks)
        if not all(isinstance(text, str) for text in (description, lesson, *self.breaks)):
            raise InputError("the description, the lesson and the ids in breaks must be text", name)
        if classes not in ("one", "several"):
            raise InputError(f'expected "one" or "several", found {classes!r}', "classes")
        self.classes = classes
        given = {"objective": objective, "terminal": terminal, "allowed": allowed}
        self._rules = {key: rule for key, rule in given.items() if rule is not None}
        self.parameters = by_name(parameters)
        self._further: dict[str, list[str]] = {}
        for key, rule in self._rules.items():
            with within(key):
                self._further[key] = further_arguments(
                    rule, _ARGUMENTS[key], [*self.parameters], _FURTHER.get(key, ())
                )
        self._named = {name for names in self._further.values() for name in names}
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
        return name in self._named and name not in self.parameters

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
        unread = [f"No rule reads {name}." for name in self.parameters if name not in self._named]
        sentences = filter(None, [f"Model {self.heading}:", self.description, *unread])
        return " ".join(sentences).rstrip(":")

    def to_document(self) -> dict[str, Any]:
        ranges = {each.name: str(each) for each in self.free}
        values = {name: exact(value) for name, value in self.values.items()}
        return {"description": self.description, "ranges": ranges, "values": values}

    @property
    def is_changed(self) -> bool:
        return self._family is not PAPER

    def J(self, d: Counts, q: Counts, m: Counts, s: Batch, EV: FutureValue) -> Fraction:
        """The objective in fractions, with the batch s in hand."""
        return as_fraction(self.objective(d, q, m, s.best[sum(m)], EV, len(s), s.ranked))

    def choices(self, d: Counts, q: Counts, s: Batch, EV: FutureValue) -> dict[Counts, Fraction]:
        """J for every allowed action, in the order of the tie rule."""
        return {m: self.J(d, q, m, s, EV) for m in self.actions(d, q, len(s))}

    def objective(
        self,
        d: Counts,
        q: Counts,
        m: Counts,
        best: Value,
        EV: FutureValue,
        n: Value = None,
        ranked: Value = None,
    ) -> Value:
        """J_t(q, m, s), from the sum of the m best scores and the continuation E V_{t+1}."""
        if "objective" not in self._rules:
            return best + EV(plus(q, m))

        def continuation(x: Any) -> Value:
            if self.classes == "one":
                return EV((checked_count(x, d[0]),))
            if not isinstance(x, tuple | list) or len(x) != len(d):
                raise InputError("EV takes a count for each class, as in EV(q + m)")
            return EV(tuple(map(checked_count, x, d)))

        return self._apply("objective", (d, q, m), best, continuation, n=n, ranked=ranked)

    def terminal(self, d: Counts, q: Counts, costs: Sequence[Value]) -> Value:
        """V_{T+1}(q)."""
        if "terminal" in self._rules:
            return self._apply("terminal", (d, q, costs))
        gaps = zip(costs, d, q, strict=True)
        return sum((u * (filled - most) for u, most, filled in gaps), Fraction(0))

    def allows(self, d: Counts, q: Counts, m: Counts, n: Value = None) -> Any:
        """Whether a feasible action is allowed."""
        return self._apply("allowed", (d, q, m), n=n) if "allowed" in self._rules else True

    def actions(self, d: Counts, q: Counts, n: int) -> tuple[Counts, ...]:
        """The allowed actions, in the order of the tie rule."""
        return self._known_actions(d, q, n, self._periods_after)

    def _actions(self, d: Counts, q: Counts, n: int, periods_after: int) -> tuple[Counts, ...]:
        allows = self.in_period(periods_after).allows
        if not (found := tuple(m for m in actions(d, q, n) if allows(d, q, m, n))):
            state = {"d": self._for_a_rule(d), "q": self._for_a_rule(q)}
            where = known_values(state | {"periods_after": periods_after})
            raise self.fault("allowed", f"no action is allowed at {where}, with {n} in the batch")
        return found

    def check_classes(self, instance: Instance) -> None:
        if self.classes == "one" and len(instance.vacancies) > 1:
            raise InputError(f"the model {quoted(self.name)} has one class", "vacancies")

    def fault(self, key: str, cause: str, error: BaseException | None = None) -> ModelError:
        """Make an error at the line that raised `error`, or else at the rule or at the model."""
        code = getattr(self._family._rules.get(key), "__code__", None)
        file, line = (code.co_filename, code.co_firstlineno) if code else (self.file, self.line)
        for frame in traceback.extract_tb(error.__traceback__ if error else None):
            line = frame.lineno or line if frame.filename == file else line
        return ModelError(cause, f"{self.name}, {key}, line {line}", file)

    def _for_a_rule(self, by_class: Sequence[Value]) -> Value:
        if self.classes == "several":
            return ClassTuple(wholes(by_class))
        (only,) = by_class
        return kept_whole(only)

    def _apply(
        self, key: str, by_class: Iterable[Sequence[Value]], *others: Value, **in_hand: Value
    ) -> Value:
        """Call a rule. Its first three arguments are `by_class`, and it may name any `in_hand`."""
        first_three = tuple(map(self._for_a_rule, by_class))
        in_hand["periods_after"] = self._periods_after
        further = {name: self._further_argument(name, in_hand) for name in self._further[key]}
        try:
            value = self._rules[key](*first_three, *wholes(others), **further)
            if key != "allowed":
                return kept_whole(exact_number(value))
            if value is None or (self.classes == "several" and isinstance(value, Iterable)):
                found = "None" if value is None else "several values"
                raise InputError(f"it returned {found}; return True or False")
            return value
        except (Exception, SystemExit) as error:
            where = known_values(dict(zip(_ARGUMENTS[key], first_three, strict=False)) | further)
            cause = (
                error.cause if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            )
            raise self.fault(key, f"{cause} (at {where})", error) from None

    def _further_argument(self, name: str, in_hand: Mapping[str, Value]) -> Value:
        if (value := (self.values if name in self.parameters else in_hand).get(name)) is None:
            raise ValueError(f"the model {self.name} needs a value for {name}")
        return kept_whole(value)


@run_cache(256)
def _fixed(family: Model, values: frozenset[tuple[str, Fraction]]) -> Model:
    given = dict(values)
    in_order = (each for name, each in family.parameters.items() if name in given)
    return family.with_values({x.name: x.as_argument(x.checked(given[x.name])) for x in in_order})


PAPER = Model("paper", "The model as Li and Yu (2021) state it.", classes="several")
