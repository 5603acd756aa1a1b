"""Changed models on which the screening was not tuned. Do not tune it on them.

Each `breaks` lists what the search or the prover refuted at seed 1000, which the benchmark does
not use.
"""

from fractions import Fraction

from batch_secretary import Model, Parameter

interview_slots = Model(
    "interview-slots",
    "At most half of a batch, rounded up, can get offers.",
    allowed=lambda d, q, m, n: 2 * m <= n + 1,
)
full_team = Model(
    "full-team",
    "Filling every vacancy earns a bonus.",
    parameters=[Parameter("0 <= bonus", default=1)],
    terminal=lambda d, q, u, bonus: bonus if q == d else -u * (d - q),
    breaks=[
        "lemma1.ii",
        "remark.more-vacancies",
        "lemma2.i",
        "theorem1.i.submodular",
        "theorem1.iii",
        "theorem1.iv",
        "theorem1.v.submodular-order",
        "theorem2",
        "theorem2.eq3",
        "beyond.theorem2.independent",
        "beyond.theorem2.markov",
        "beyond.better-thresholds",
        "beyond.extra-candidate",
        "beyond.concave-in-time",
    ],
)
attrition = Model(
    "attrition",
    "After each period one hire, if there is any, leaves with chance 1/4.",
    objective=lambda d, q, m, best, EV: best + (3 * EV(q + m) + EV(max(q + m - 1, 0))) / 4,
    breaks=[
        "lemma1.ii",
        "lemma2.i",
        "theorem1.i.submodular",
        "theorem1.iii",
        "theorem1.iv",
        "theorem1.v.submodular-order",
        "beyond.theorem2.independent",
        "beyond.better-thresholds",
        "beyond.extra-candidate",
        "beyond.concave-in-time",
    ],
)
crowding = Model(
    "crowding",
    "A score counts for less as the team grows.",
    objective=lambda d, q, m, best, EV: best * Fraction(4, 4 + q) + EV(q + m),
    breaks=[
        "lemma1.ii",
        "remark.more-vacancies",
        "lemma2.i",
        "theorem1.i.submodular",
        "theorem1.iii",
        "theorem1.iv",
        "theorem1.v.submodular-order",
        "theorem2",
        "theorem2.eq3",
        "beyond.theorem2.independent",
        "beyond.theorem2.markov",
        "beyond.higher-cost",
        "beyond.better-thresholds",
        "beyond.extra-candidate",
        "beyond.concave-in-time",
    ],
)
joint_refusal = Model(
    "joint-refusal",
    "A period's m offers are all declined together, with chance m / (m + 3).",
    objective=lambda d, q, m, best, EV: (3 * (best + EV(q + m)) + m * EV(q)) / (m + 3),
    breaks=[
        "lemma1.ii",
        "remark.more-vacancies",
        "lemma2.i",
        "theorem1.i.submodular",
        "theorem1.iii",
        "theorem1.iv",
        "theorem1.v.submodular-order",
        "theorem2",
        "beyond.theorem2.independent",
        "beyond.theorem2.markov",
        "beyond.higher-cost",
        "beyond.better-thresholds",
        "beyond.extra-candidate",
    ],
)
mentors = Model(
    "mentors",
    "A period may have only one offer more than there are hires so far.",
    allowed=lambda d, q, m: m <= q + 1,
    breaks=[
        "lemma1.ii",
        "theorem1.iii",
        "theorem2",
        "theorem2.eq3",
        "beyond.theorem2.independent",
        "beyond.theorem2.markov",
        "beyond.better-thresholds",
        "beyond.extra-candidate",
        "beyond.concave-in-time",
    ],
)
