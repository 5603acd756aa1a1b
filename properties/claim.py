"""A claim is a value: where it stands, what it says and assumes, and the code that checks it."""

import inspect
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from types import CodeType, FrameType
from typing import Any, Literal

from ..model.display import exact
from ..model.errors import InputError, quoted
from ..model.instance import Instance
from ..model.rules import PAPER, Model
from .domains.cases import Case
from .domains.instances import Instances
from .domains.numbers import Numbers
from .domains.players import PROPHET, Policy, RivalPlayer
from .language.arithmetic import UNDEFINED, OffTheChain
from .language.indices import ClaimFunction, ClaimPart, Subject
from .language.obligations import Obligations, at_most

Domain = Instances | Numbers
Expectation = Literal["holds", "refuted"]
Body = ClaimFunction | ClaimPart | tuple[ClaimPart, ...]

_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]*(\.[A-Za-z0-9_-]+)*")
_NUMBERED = re.compile(r"(lemma|theorem)(A?)(\d)")


@dataclass(frozen=True, kw_only=True)
class Claim:
    id: str
    place: str
    statement: str
    formula: str
    domain: Domain
    parts: tuple[ClaimPart, ...]
    rests_on: "tuple[Claim | str, ...]" = ()
    """What a proof may assume, once it has proved them. The catalogue resolves any ids."""
    by_induction: bool = False
    """Whether a proof may assume the claim itself in later periods."""
    expected: Expectation = "holds"
    """The verdict that the author expects. No engine reads it; it is compared afterwards."""
    compare: str = ""
    """The id of the claim to show beside this one."""
    fails_with: str = ""
    """What this claim allows and that other one does not, in a few words."""
    is_for_the_paper_only: bool = False
    """Whether it is about the paper's own text, and so says nothing of a changed model."""
    note: str = ""
    effort: float = 1
    """Multiplies the number of small instances that the search may try."""
    file: str = ""
    """The user's file that defines it; empty for the catalogue."""
    model: Model = PAPER
    narrowing: str = ""
    """The assumptions that `narrow` has added to its domain, such as `cost=0`."""

    def __post_init__(self) -> None:
        for name in ("id", "place", "statement", "formula", "compare", "note"):
            if not isinstance(getattr(self, name), str):
                raise InputError("must be text", name)
        if not _ID.fullmatch(self.id) or len(self.id) > 120:
            cause = f"{quoted(self.id)} must be words of letters, digits, - and _, joined by dots"
            raise InputError(cause, "id")
        if self.expected not in ("holds", "refuted"):
            raise InputError('must be "holds" or "refuted"', f"{self.id}: expected")
        if not isinstance(self.domain, Instances | Numbers):
            raise InputError("must be Instances(…)", f"{self.id}: domain")
        if not isinstance(self.effort, int | float | Fraction) or not 0 <= self.effort < 10**6:
            raise InputError("must be a number from 0 to a million", f"{self.id}: effort")
        if not all(isinstance(each, Claim | str) for each in self.rests_on):
            raise InputError("must list claims, or their ids", f"{self.id}: rests_on")

    @cached_property
    def batches(self) -> int:
        """How many batches it takes after the period: none, s, or s and r."""
        return 0 if isinstance(self.domain, Numbers) else max(part.batches for part in self.parts)

    @property
    def has_free_ties(self) -> bool:
        """Whether m̄ may be any optimal action."""
        return isinstance(self.domain, Instances) and self.domain.ties == "any"

    @property
    def functions(self) -> list[ClaimFunction]:
        """The functions that checking it calls: its own, any policy, and its model's rules."""
        policy = [self.player.function] if isinstance(self.player, Policy) else []
        return [*(part.function for part in self.parts), *policy, *self.model.functions]

    @property
    def player(self) -> RivalPlayer | None:
        return self.domain.player if isinstance(self.domain, Instances) else None

    def further_steps(self, instance: Instance) -> int:
        return self.player.further_steps(instance) if self.player else 0

    @property
    def line(self) -> int:
        """The line on which its function starts."""
        return self._code.co_firstlineno if self._code else 1

    @property
    def file_of_its_function(self) -> str:
        return self._code.co_filename if self._code else "<unknown>"

    @property
    def _code(self) -> CodeType | None:
        return getattr(inspect.unwrap(self.parts[0].function), "__code__", None)

    @property
    def group(self) -> str:
        prefix = self.id.split(".")[0]
        if self.file:
            return "user"
        if prefix in ("step", "repaired"):
            return "steps"
        return prefix if prefix in ("printed", "without", "beyond") else "paper"

    @property
    def numbered_result(self) -> str:
        """The lemma or theorem of which it is a part, such as "Theorem A.1"; else empty."""
        name = not self.file and _NUMBERED.fullmatch(self.id.split(".")[0])
        return f"{name[1].title()} {name[2] and 'A.'}{name[3]}" if name else ""

    @property
    def name(self) -> str:
        """A name that is unique in a run, which may check one id under several models."""
        return f"{self.id}@{self.model.name}" if self.model.is_changed else self.id

    @property
    def is_broken(self) -> bool:
        """Whether its model lists it in `breaks`."""
        return self.id in self.model.breaks

    def obligations(self, subject: Subject) -> Obligations:
        """Yield every obligation, at every value of the indices."""
        for part in self.parts:
            for indices in part.assignments(subject):
                try:
                    yield from part.obligations(subject, indices)
                except OffTheChain:
                    yield at_most(UNDEFINED, UNDEFINED)

    def objection(self, case: Case) -> str | None:
        """Why the case does not meet the assumptions, if it does not."""
        found = chain(self.domain.objections(case, self.batches), self._on_the_model(case))
        return next(found, None)

    def _on_the_model(self, case: Case) -> Iterator[str]:
        model = self.model
        if model.is_changed and self.player is PROPHET:
            yield "the prophet is for the paper's model"
        for name, value in (*case.parameters.items(), *case.rival_parameters.items()):
            if name not in model.parameters:
                yield f"the model has no parameter {quoted(name)}"
            elif not model.parameters[name].admits(value):
                yield f"{name} = {exact(value)} is outside the range {model.parameters[name]}"
        for name, value in case.parameters.items():
            if model.values.get(name, value) != value:
                yield f"it has {name} = {exact(value)}, and not {exact(model.values[name])}"
        for each in model.free:
            if each.name not in case.parameters and each.default is None:
                yield f"it has no value for {each.name}"

    def model_in(self, case: Case, *, is_rival: bool = False) -> Model:
        """Return the model at the values of the case, which must meet the assumptions."""
        model = self.model.at(case.parameters).at_defaults()
        return model.at(case.rival_parameters) if is_rival else model

    def to_document(self) -> dict[str, str]:
        return {
            "id": self.id,
            "place": self.place,
            "statement": self.statement,
            "formula": self.formula,
            "assumptions": self.domain.assumptions,
            "expected": self.expected,
            "group": self.group,
            "compare": self.compare,
            "note": self.note,
        }

    def extended(self, id: str, statement: str, *, domain: Domain, **changes: Any) -> "Claim":
        """Make a claim that runs the same check on a wider domain."""
        return replace(self, id=id, statement=statement, domain=domain, compare=self.id, **changes)

    def without(self, assumption: str, statement: str, *, domain: Domain, allows: str) -> "Claim":
        """Make a claim that drops one assumption of this one, and is expected to fail."""
        id = f"without.{self.id}.{assumption}"
        return self.extended(id, statement, domain=domain, expected="refuted", fails_with=allows)


def claim(
    id: str,
    statement: str,
    *,
    place: str = "",
    formula: str = "",
    domain: Domain | None = None,
    expected: Expectation = "holds",
    compare: str = "",
    note: str = "",
    effort: float = 1,
    rests_on: "Claim | str | Iterable[Claim | str]" = (),
    by_induction: bool = False,
) -> Callable[[Body], Claim]:
    """Make a claim of a generator `f(p)`, `f(p, s)` or `f(p, s, r)` that yields obligations.

    >>> @claim("mine.no-loss", "The value is never negative.")
    ... def no_loss(p, s):
    ...     yield at_most(0, p.V(0, s))
    >>> verify(no_loss, profile="quick").results[0].verdict
    'refuted'
    """

    def decorate(body: Body) -> Claim:
        parts = (
            body
            if isinstance(body, tuple)
            else (body if isinstance(body, ClaimPart) else ClaimPart(body),)
        )
        for part in () if isinstance(domain, Numbers) else parts:
            if part.batches not in (0, 1, 2):
                raise InputError(
                    "the function must take (p), (p, s) or (p, s, r), then any indices "
                    "of @for_every",
                    id,
                )
            if not part.batches and part.names_used & {"n", "actions"}:
                raise InputError("a range with n or actions needs a function that takes s", id)
        made = Claim(
            id=id,
            place=place,
            statement=statement,
            formula=formula,
            domain=Instances() if domain is None else domain,
            parts=parts,
            rests_on=(rests_on,) if isinstance(rests_on, Claim | str) else tuple(rests_on),
            by_induction=by_induction,
            expected=expected,
            compare=compare,
            note=note,
            effort=effort,
        )
        file, collected = _COLLECTING.get() or ("", [])
        if file and _running_file() == file:
            collected.append(made)
        return made

    return decorate


_COLLECTING: ContextVar[tuple[str, list[Claim]] | None] = ContextVar("collecting", default=None)


@contextmanager
def collecting(file: str) -> Iterator[list[Claim]]:
    """Collect every claim that the file makes while it runs, even if no variable keeps it."""
    collected: list[Claim] = []
    token = _COLLECTING.set((file, collected))
    try:
        yield collected
    finally:
        _COLLECTING.reset(token)


def _running_file() -> str:
    """Name the innermost file whose top level is running. That may be one that is imported."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    return frame.f_code.co_filename if frame else ""


def as_printed(id: str, statement: str, *, instead: str, **details: Any) -> Callable[[Body], Claim]:
    """Make a claim of a sentence that fails as printed. `instead` is the id of one that holds."""
    return claim(f"printed.{id}", statement, expected="refuted", compare=instead, **details)


def of_the_text(id: str, statement: str, **details: Any) -> Callable[[Body], Claim]:
    """Make a claim about the paper's own text, which is left out under a changed model."""
    return lambda body: replace(claim(id, statement, **details)(body), is_for_the_paper_only=True)


def combined(id: str, statement: str, claims: list[Claim], **details: Any) -> Claim:
    """Several claims about a period, checked together on another domain."""
    parts = tuple(replace(part, prefix=f"{each.id}: ") for each in claims for part in each.parts)
    formula = " and ".join(f"({each.formula})" for each in claims) if len(claims) <= 3 else ""
    return claim(id, statement, formula=formula, **details)(parts)
