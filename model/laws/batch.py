"""The scores of one period."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import TypeVar

Row = tuple[Fraction, ...]


class Batch(tuple[Fraction, ...]):
    """The scores of one period, in order of arrival."""

    @cached_property
    def ranked(self) -> Row:
        """s_[1] ≥ s_[2] ≥ …"""
        return tuple(sorted(self, reverse=True))

    @cached_property
    def best(self) -> Row:
        """`best[m]` is the sum of the m largest scores."""
        return tuple(accumulate(self.ranked, initial=Fraction(0)))

    @cached_property
    def _hash(self) -> int:
        return tuple.__hash__(self)

    def __hash__(self) -> int:
        # Batches key every cache, and a Fraction is slow to hash.
        return self._hash


Outcomes = tuple[tuple[Batch, Fraction], ...]
RowEdit = Callable[[Row], Sequence[Fraction]]
Item = TypeVar("Item")


def without_entry(index: int, items: Sequence[Item]) -> tuple[Item, ...]:
    return (*items[:index], *items[index + 1 :])
