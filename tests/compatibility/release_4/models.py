"""A family of models with a parameter."""

from fractions import Fraction

from batch_secretary import Model, Parameter

fee = Model(
    "fee",
    "Any period with an offer costs a fee.",
    parameters=[Parameter("0 <= fee", default=Fraction(1, 2))],
    objective=lambda d, q, m, best, EV, fee: best - fee * (m > 0) + EV(q + m),
    breaks=["lemma2.i"],
)
discounted = Model(
    "my-discount",
    "A later reward is worth beta times as much.",
    parameters=[Parameter("0 < beta <= 1", default=Fraction(9, 10))],
    objective=lambda d, q, m, best, EV, beta: best + beta * EV(q + m),
)
