"""The batches over which to average a user's function, which may read the order of arrival.

The model ignores that order, so an i.i.d. law lists each batch once, rising. To a function such as
`s[0]` that would be another law.
"""

from collections.abc import Callable

from ..display import shown_list
from ..limits import BeyondLimit
from .batch import Batch, Outcomes
from .law import Law

FEW_ORDERS = 64


class TooManyOrders(BeyondLimit):
    """A function reads the order of arrival, and the law has too many orders to list."""


def can_list_the_orders(law: Law, most: int = FEW_ORDERS) -> bool:
    return law.arrival_count <= max(most, law.outcome_count)


def arrivals_for(f: Callable[[Batch], object], law: Law, most: int = FEW_ORDERS) -> Outcomes:
    """List each order of each batch, if there are at most so many.

    Otherwise list one order, and refuse a function that tells it from its reverse or its rotation.
    """
    if can_list_the_orders(law, most):
        return law.arrivals
    for s, _ in law.outcomes:
        for other in (Batch(s[::-1]), Batch(s[1:] + s[:1])):
            if f(other) != f(s):
                raise TooManyOrders(
                    f"its answer depends on the order of arrival, as at {shown_list(s)} and "
                    f"{shown_list(other)}, and the law has too many orders to list; use sort(s)"
                )
    return law.outcomes
