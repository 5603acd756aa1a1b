"""Time is worth something."""

from fractions import Fraction

from ...model.rules import Model

discount = Model(
    "discount",
    "A later reward counts for half as much.",
    objective=lambda d, q, m, best, EV: best + Fraction(1, 2) * EV(q + m),
    breaks=[
        "intro.batching",
        "lemma1.i.policy",
        "lemma1.markov",
        "remark.one-candidate",
        "remark.one-vacancy",
        "remark.classical",
        "beyond.theorem2.independent",
        "beyond.random-batch",
        "beyond.threshold-recursion",
    ],
    lesson=(
        "The shape results survive, but equation (2) no longer gives the thresholds, and "
        "Theorem 2 now needs identical laws."
    ),
)
