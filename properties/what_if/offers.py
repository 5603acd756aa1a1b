"""Offers that are limited, or that can be turned down."""

from collections.abc import Callable
from fractions import Fraction
from math import comb

from ...model.rules import Model, Value

offer_cap = Model(
    "offer-cap",
    "At most 2 offers a period.",
    allowed=lambda d, q, m: m <= 2,
    breaks=[],
    lesson="",
)


def _half_are_taken(d: int, q: int, m: int, best: Value, EV: Callable[[int], Value]) -> Value:
    return best / 2 + sum(Fraction(comb(m, taken), 2**m) * EV(q + taken) for taken in range(m + 1))


declined_offers = Model(
    "declined-offers",
    "Each offer is taken with chance 1/2.",
    objective=_half_are_taken,
    breaks=[],
    lesson="",
)
