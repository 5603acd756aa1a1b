"""What a claim yields: labelled comparisons, each under an optional premise."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ...model.display import shown, shown_list
from ...model.numerals import exact_number
from ...model.whole import Operator
from .arithmetic import (
    UNDEFINED,
    Condition,
    ConditionLike,
    Label,
    Number,
    all_of,
    any_of,
    as_condition,
    implies,
    negation,
)
from .unused_obligations import noted

RELATIONS: dict[str, Operator] = {"≤": operator.le, "<": operator.lt, "=": operator.eq}


class Obligation(ConditionLike):
    """A comparison that a claim says must hold, wherever its premise `when` does.

    Each `·` of `label` stands for an entry of `at`, which is formatted only on a failure. Used as a
    condition, an obligation means that it holds.
    """

    __slots__ = ("_lhs", "_rhs", "at", "indices", "is_used", "label", "relation", "when")

    def __init__(
        self,
        lhs: Number,
        relation: str,
        rhs: Number,
        label: str,
        when: Condition,
        at: tuple[Any, ...],
    ) -> None:
        if not isinstance(label, str | Label):
            advice = "for a ≤ b ≤ c, yield at_most(a, b) and at_most(b, c); a premise goes in when="
            raise TypeError(f"the third argument is a label in quotes; {advice}")
        self._lhs, self.relation, self._rhs = exact_number(lhs), relation, exact_number(rhs)
        self.label, self.when, self.at, self.is_used = str(label), as_condition(when), at, False
        self.indices: Mapping[str, Any] = {}
        """The values of q, i, m and the like at which the claim yielded it."""

    @property
    def lhs(self) -> Number:
        self.is_used = True
        return self._lhs

    @property
    def rhs(self) -> Number:
        self.is_used = True
        return self._rhs

    @property
    def conclusion(self) -> Condition:
        return RELATIONS[self.relation](self.lhs, self.rhs)

    @property
    def is_off_the_chain(self) -> bool:
        sides = self._lhs is UNDEFINED or self._rhs is UNDEFINED
        return self.when is UNDEFINED or (sides and self.when is not False)

    @property
    def text(self) -> str:
        text = self.label or f"left side {self.relation} right side"
        places = text.count("·")
        for entry in self.at[:places]:
            text = text.replace("·", _shown_entry(entry), 1)
        unplaced = ", ".join(map(_shown_entry, self.at[places:]))
        return f"{text}, taken at {unplaced}" if unplaced else text

    @property
    def shown_indices(self) -> dict[str, str]:
        return {name: _shown_entry(value) for name, value in self.indices.items()}

    def holds(self) -> Condition:
        return implies(self.when, self.conclusion)

    def _replace(self, **changes: Any) -> "Obligation":
        fields = ("lhs", "relation", "rhs", "label", "when", "at")
        return Obligation(**{name: getattr(self, name) for name in fields} | changes)

    def __bool__(self) -> bool:
        return bool(self.holds())

    def __and__(self, other: Condition) -> Condition:
        return all_of([self, other])

    def __or__(self, other: Condition) -> Condition:
        return any_of([self, other])

    def __invert__(self) -> Condition:
        return negation(self)

    def __eq__(self, other: object) -> Any:
        return as_condition(self) == as_condition(other)

    def __ne__(self, other: object) -> Any:
        return negation(self == other)

    __rand__, __ror__ = __and__, __or__


Obligations = Iterator[Obligation]


def _shown_entry(entry: Any) -> str:
    return shown_list(entry) if isinstance(entry, tuple) else shown(entry)


def at_most(
    lhs: Number, rhs: Number, label: str = "", *, when: Condition = True, at: tuple[Any, ...] = ()
) -> Obligation:
    """Make the obligation that lhs ≤ rhs, wherever `when` holds.

    >>> bool(at_most(1, 1)), bool(at_most(2, 1)), bool(at_most(2, 1, when=False))
    (True, False, True)
    """
    return noted(Obligation(lhs, "≤", rhs, label, when, at))


def less_than(
    lhs: Number, rhs: Number, label: str = "", *, when: Condition = True, at: tuple[Any, ...] = ()
) -> Obligation:
    """Make the obligation that lhs < rhs, wherever `when` holds.

    >>> bool(less_than(1, 2)), bool(less_than(1, 1))
    (True, False)
    """
    return noted(Obligation(lhs, "<", rhs, label, when, at))


def equal(
    lhs: Number, rhs: Number, label: str = "", *, when: Condition = True, at: tuple[Any, ...] = ()
) -> Obligation:
    """Make the obligation that lhs = rhs, wherever `when` holds.

    >>> bool(equal(Fraction(2, 2), 1)), bool(equal(1, 2))
    (True, False)
    """
    return noted(Obligation(lhs, "=", rhs, label, when, at))


def ascending(terms: Iterable[tuple[str, Number]], when: Condition = True) -> Obligations:
    """Yield a ≤ b, b ≤ c, … over named terms."""
    for (left_name, left), (right_name, right) in pairwise(terms):
        yield at_most(left, right, f"{left_name} ≤ {right_name}", when=when)


@dataclass
class Tally:
    """Obligations that held with room, held exactly, failed, or did not meet their premise."""

    strict: int = 0
    tight: int = 0
    failed: int = 0
    premise_unmet: int = 0
    off_the_chain: int = 0
    """How many were skipped, since they need a batch that is no state of the Markov chain."""

    @property
    def obligations(self) -> int:
        return self.strict + self.tight + self.failed

    def add(self, other: "Tally") -> None:
        for name, count in vars(other).items():
            vars(self)[name] += count
