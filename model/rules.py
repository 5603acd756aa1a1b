"""What an action earns, and what the end is worth: said once, for any kind of number."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from .instance import Counts, plus

Value = TypeVar("Value", bound=Any)
"""A `Fraction` in the literal recursion, an array in the sweep, and a term in the prover."""


def objective(q: Counts, m: Counts, best: Value, EV: Callable[[Counts], Value]) -> Value:
    """J_t(q, m, s), from the sum of the m best scores and the continuation E V_{t+1}."""
    value: Value = best + EV(plus(q, m))
    return value


def terminal_value(costs: Sequence[Value], vacancies: Counts, q: Counts) -> Value:
    """V_{T+1}(q)."""
    gaps = zip(costs, vacancies, q, strict=True)
    value: Any = sum((u * (filled - d) for u, d, filled in gaps), Fraction(0))
    return value  # type: ignore[no-any-return]
