"""Other costs."""

from ...model.parameters import Parameter
from ...model.rules import Model

waiting_cost = Model(
    "waiting-cost",
    "Each vacancy still open after a period has a cost.",
    parameters=[Parameter("0 <= cost", default=1)],
    classes="several",
    objective=lambda d, q, m, best, EV, cost: best - cost * sum(d - q - m) + EV(q + m),
    breaks=[
        "lemma1.i.policy",
        "lemma1.markov",
        "remark.one-candidate",
        "remark.one-vacancy",
        "remark.classical",
        "theorem2",
        "theorem2.eq3",
        "beyond.theorem2.independent",
        "beyond.theorem2.markov",
        "beyond.theorem2.classes",
        "beyond.random-batch",
        "beyond.threshold-recursion",
        "beyond.concave-in-time",
    ],
    lesson=(
        "The shape results survive, but an early hire now saves more than a late one, so "
        "offers can fall as the end nears."
    ),
)

convex_shortfall = Model(
    "convex-shortfall",
    "The final cost is u times the square of the shortfall.",
    terminal=lambda d, q, u: -u * (d - q) ** 2,
    breaks=[],
    lesson="Nothing is lost: the paper needs only that the terminal value is concave.",
)

overage = Model(
    "overage",
    "The target is d − 1. A hire short of it costs u, and the one past it has a cost of its own.",
    parameters=[Parameter("0 <= cost", default=3)],
    terminal=lambda d, q, u, cost: -cost if q == d else -u * (d - 1 - q),
    breaks=["model.fills-all", "remark.classical"],
    lesson=(
        "The numbered results survive; only the remarks that assume a full target is worth 0 "
        "are lost."
    ),
)

setup_cost = Model(
    "setup-cost",
    "A period with any offer has a fixed cost.",
    parameters=[Parameter("0 <= cost", default=2)],
    objective=lambda d, q, m, best, EV, cost: best - (cost if m else 0) + EV(q + m),
    breaks=[
        "model.fills-all",
        "lemma1.i.policy",
        "lemma1.i.thresholds",
        "lemma1.ii",
        "lemma1.markov",
        "remark.one-candidate",
        "remark.one-vacancy",
        "remark.classical",
        "remark.more-vacancies",
        "remark.lower-thresholds",
        "lemma2.i",
        "lemma2.ii",
        "lemma2.markov",
        "theorem1.i.submodular",
        "theorem1.iii",
        "theorem1.iv",
        "theorem1.v.submodular-order",
        "theorem2",
        "theorem2.eq3",
        "beyond.theorem2.independent",
        "beyond.theorem2.markov",
        "beyond.random-batch",
        "beyond.threshold-recursion",
        "beyond.higher-cost",
        "beyond.better-thresholds",
        "beyond.extra-candidate",
        "beyond.concave-in-time",
        "beyond.break-even",
    ],
    lesson=(
        "A fixed cost destroys concavity and nearly all that rests on it, and a further "
        "period can add more than the one before; convexity in the scores survives."
    ),
)
