"""Two models in one file: `secretary verify --model examples/discounting.py`."""

from fractions import Fraction

from batch_secretary import Model


def discounted(percent):
    factor = Fraction(percent, 100)
    return Model(
        f"discount-{percent}",
        f"The next period is worth {percent}% of this one.",
        objective=lambda d, q, m, best, EV: best + factor * EV(q + m),
    )


patient, hurried = discounted(99), discounted(50)
