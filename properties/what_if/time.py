"""Time is worth something."""

from fractions import Fraction

from ...model.parameters import Parameter
from ...model.rules import Model

discount = Model(
    "discount",
    "A reward that comes one period later counts for beta times as much.",
    parameters=[Parameter("0 < beta <= 1", default=Fraction(1, 2))],
    classes="several",
    objective=lambda d, q, m, best, EV, beta: best + beta * EV(q + m),
    breaks=[
        "intro.batching",
        "lemma1.i.policy",
        "lemma1.markov",
        "remark.one-candidate",
        "remark.one-vacancy",
        "remark.classical",
        "beyond.theorem2.independent",
        "beyond.theorem2.classes",
        "beyond.random-batch",
        "beyond.threshold-recursion",
    ],
    lesson=(
        "The shape results survive, and a threshold rule is still optimal, though equation (2) no "
        "longer gives its thresholds. Theorem 2 now needs identical laws."
    ),
)
