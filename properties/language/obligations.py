"""What a claim yields: labelled comparisons, each under an optional premise."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from ...model.display import shown, shown_list
from .arithmetic import Condition, Number, Operator, all_of, any_of, negation, require_exact

_RELATIONS: dict[str, Operator] = {"≤": operator.le, "<": operator.lt, "=": operator.eq}


class Obligation(NamedTuple):
    """Each `·` of `label` stands for an entry of `at`, which is formatted only on a failure."""

    lhs: Number
    relation: str
    rhs: Number
    label: str
    when: Condition
    at: tuple[Any, ...]

    @property
    def conclusion(self) -> Condition:
        found: Condition = _RELATIONS[self.relation](self.lhs, self.rhs)
        return found

    @property
    def text(self) -> str:
        text = self.label or f"left side {self.relation} right side"
        for entry in self.at:
            text = text.replace(
                "·", shown_list(entry) if isinstance(entry, tuple) else shown(entry), 1
            )
        return text


Obligations = Iterator[Obligation]


def at_most(
    lhs: Number, rhs: Number, label: str = "", *, when: Condition = True, at: tuple[Any, ...] = ()
) -> Obligation:
    """lhs ≤ rhs wherever `when` holds."""
    return _exact(Obligation(lhs, "≤", rhs, label, when, at))


def less_than(
    lhs: Number, rhs: Number, label: str = "", *, when: Condition = True, at: tuple[Any, ...] = ()
) -> Obligation:
    """lhs < rhs wherever `when` holds."""
    return _exact(Obligation(lhs, "<", rhs, label, when, at))


def equal(
    lhs: Number, rhs: Number, label: str = "", *, when: Condition = True, at: tuple[Any, ...] = ()
) -> Obligation:
    """lhs = rhs wherever `when` holds."""
    return _exact(Obligation(lhs, "=", rhs, label, when, at))


def _exact(obligation: Obligation) -> Obligation:
    require_exact(obligation.lhs)
    require_exact(obligation.rhs)
    return obligation


def ascending(terms: Iterable[tuple[str, Number]]) -> Obligations:
    """The chain a ≤ b ≤ c ≤ … over named terms."""
    for (left_name, left), (right_name, right) in pairwise(terms):
        yield at_most(left, right, f"{left_name} ≤ {right_name}")


def all_hold(obligations: Iterable[Obligation]) -> Condition:
    return all_of(any_of([negation(each.when), each.conclusion]) for each in obligations)


@dataclass
class Tally:
    """Obligations that held with room, held exactly, failed, or did not meet their premise."""

    strict: int = 0
    tight: int = 0
    failed: int = 0
    premise_unmet: int = 0

    @property
    def obligations(self) -> int:
        return self.strict + self.tight + self.failed

    def add(self, other: "Tally") -> None:
        for name, count in vars(other).items():
            vars(self)[name] += count
