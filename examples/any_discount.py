"""A family of models: `secretary verify --model examples/any_discount.py`."""

from fractions import Fraction

from batch_secretary import Model, Parameter

discounted = Model(
    "my-discount",
    "A later reward is worth beta times as much.",
    parameters=[Parameter("0 < beta <= 1", default=Fraction(9, 10))],
    objective=lambda d, q, m, best, EV, beta: best + beta * EV(q + m),
)
