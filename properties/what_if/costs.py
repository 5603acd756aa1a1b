"""Other costs."""

from ...model.rules import Model

waiting_cost = Model(
    "waiting-cost",
    "Each vacancy still open after a period costs 1.",
    objective=lambda d, q, m, best, EV: best - (d - q - m) + EV(q + m),
    breaks=[],
    lesson="",
)

convex_shortfall = Model(
    "convex-shortfall",
    "The final cost is u times the square of the shortfall.",
    terminal=lambda d, q, u: -u * (d - q) ** 2,
    breaks=[],
    lesson="",
)

overage = Model(
    "overage",
    "The target is d − 1. A hire short of it costs u, and the one past it costs 3.",
    terminal=lambda d, q, u: -3 if q == d else -u * (d - 1 - q),
    breaks=[],
    lesson="",
)

setup_cost = Model(
    "setup-cost",
    "A period with any offer costs 2.",
    objective=lambda d, q, m, best, EV: best - (2 if m else 0) + EV(q + m),
    breaks=[],
    lesson="",
)
