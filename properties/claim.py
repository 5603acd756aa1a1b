"""A claim is a value: where it stands, what it says and assumes, and a function that checks it."""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from ..model.errors import InputError, quoted
from .domains.cases import Case
from .domains.instances import Instances
from .domains.numbers import Numbers
from .language.arithmetic import Scores
from .language.obligations import Obligation, Obligations
from .language.period import Period

Check = Callable[..., Iterable[Obligation]]
Domain = Instances | Numbers
Expectation = Literal["holds", "refuted"]

_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]*(\.[A-Za-z0-9_-]+)*")
RARE = 25
"""The `effort` for a statement whose counterexamples would be rare. A search stops at the first."""


@dataclass(frozen=True, kw_only=True)
class Claim:
    id: str
    place: str
    statement: str
    formula: str
    domain: Domain
    check: Check
    batches: int
    """How many batches `check` takes after the period: none, s, or s and r."""
    expected: Expectation = "holds"
    """Compared with the verdict once that is computed. No engine reads it."""
    compare: str = ""
    """The id of the claim to show beside this one."""
    note: str = ""
    effort: float = 1
    """Multiplies the number of examples that the search may try."""
    file: str = ""
    """The user's file that defines it; empty for the catalogue."""

    def __post_init__(self) -> None:
        for name in ("id", "place", "statement", "formula", "compare", "note"):
            if not isinstance(getattr(self, name), str):
                raise InputError("must be text", name)
        if not _ID.fullmatch(self.id) or len(self.id) > 120:
            cause = f"{quoted(self.id)} must be words of letters, digits, - and _, joined by dots"
            raise InputError(cause, "id")
        if self.expected not in ("holds", "refuted"):
            raise InputError('must be "holds" or "refuted"', f"{self.id}: expected")

    @property
    def group(self) -> str:
        prefix = self.id.split(".")[0]
        if self.file:
            return "user"
        return prefix if prefix in ("printed", "without", "beyond") else "paper"

    def objection(self, case: Case) -> str | None:
        """Why the case does not meet the assumptions, if it does not."""
        return next(self.domain.objections(case, self.batches), None)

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
        """The same check on a wider domain."""
        return replace(self, id=id, statement=statement, domain=domain, compare=self.id, **changes)

    def without(self, assumption: str, statement: str, *, domain: Domain) -> "Claim":
        """The same check with one assumption dropped, expected to fail."""
        id = f"without.{self.id}.{assumption}"
        return self.extended(id, statement, domain=domain, expected="refuted", effort=RARE)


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
) -> Callable[[Check], Claim]:
    """Make a claim of a generator `f(p)`, `f(p, s)` or `f(p, s, r)` that yields obligations."""

    def decorate(check: Check) -> Claim:
        batches = 0 if isinstance(domain, Numbers) else len(inspect.signature(check).parameters) - 1
        if batches not in (0, 1, 2):
            raise InputError("the function must take (p), (p, s) or (p, s, r)", id)
        return Claim(
            id=id,
            place=place,
            statement=statement,
            formula=formula,
            domain=domain or Instances(),
            check=check,
            batches=batches,
            expected=expected,
            compare=compare,
            note=note,
            effort=effort,
        )

    return decorate


def as_printed(
    id: str, statement: str, *, instead: str, **details: Any
) -> Callable[[Check], Claim]:
    """A sentence as it is printed, expected to fail, with the id of the claim that does hold."""
    return claim(
        f"printed.{id}", statement, expected="refuted", compare=instead, effort=RARE, **details
    )


def combined(
    id: str, statement: str, parts: list[Claim], *, domain: Instances, place: str, effort: float = 1
) -> Claim:
    """Several claims about a period, checked together on another domain."""

    def check(p: Period, *batches: Scores) -> Obligations:
        for part in parts:
            for obligation in part.check(p, *batches[: part.batches]):
                yield obligation._replace(label=f"{part.id}: {obligation.label}")

    return Claim(
        id=id,
        place=place,
        statement=statement,
        formula=" and ".join(f"({part.formula})" for part in parts) if len(parts) <= 3 else "",
        domain=domain,
        check=check,
        batches=max(part.batches for part in parts),
        effort=effort,
    )
