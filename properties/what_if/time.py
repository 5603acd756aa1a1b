"""Time is worth something."""

from fractions import Fraction

from ...model.rules import Model

discount = Model(
    "discount",
    "A later reward counts for half as much.",
    objective=lambda d, q, m, best, EV: best + Fraction(1, 2) * EV(q + m),
    breaks=[],
    lesson="",
)
