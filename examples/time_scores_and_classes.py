"""Rules that see time, the scores and the classes.

Try `secretary verify lemma2 --model examples/time_scores_and_classes.py`.
"""

from batch_secretary import Model

tenure = Model(
    "tenure",
    "A hire earns its score in this period, and in each later one.",
    objective=lambda d, q, m, best, EV, periods_after: (periods_after + 1) * best + EV(q + m),
    lesson=(
        "A positive weight on the scores keeps concavity, even if it changes with the period. But "
        "an early hire now counts for more, so with laws that differ, offers can fall as the end "
        "nears."
    ),
    breaks=[
        "intro.batching",
        "lemma1.i.policy",
        "lemma1.markov",
        "remark.one-candidate",
        "remark.one-vacancy",
        "remark.classical",
        "beyond.theorem2.independent",
        "beyond.theorem2.markov",
        "beyond.random-batch",
        "beyond.threshold-recursion",
        "beyond.concave-in-time",
    ],
)

uniform_price = Model(
    "uniform-price",
    "The scores are bids, and each of m winners pays the m-th best bid.",
    objective=lambda d, q, m, best, EV, ranked: (m * ranked[m - 1] if m else 0) + EV(q + m),
    lesson=(
        "One more winner lowers what all the others pay, so the revenue is not concave in m. "
        "Little survives, but for one bidder a period or one item, and that higher bids do no harm."
    ),
    breaks=[
        "model.fills-all",
        "intro.batching",
        "lemma1.i.policy",
        "lemma1.i.thresholds",
        "lemma1.ii",
        "lemma1.markov",
        "remark.more-vacancies",
        "remark.lower-thresholds",
        "lemma2.i",
        "lemma2.ii",
        "lemma2.markov",
        "theorem1.i.convex",
        "theorem1.i.submodular",
        "theorem1.ii",
        "theorem1.iii",
        "theorem1.iv",
        "theorem1.v.convex-order",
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
)

class_caps = Model(
    "class-caps",
    "Each class may have one offer a period.",
    classes="several",
    allowed=lambda d, q, m: max(m) <= 1,
    lesson=(
        "With one class, a cap keeps the shape results. With several, offers can no longer go to "
        "the highest class first, and nearly all of the appendix rests on that."
    ),
    breaks=[
        "model.fills-all",
        "intro.batching",
        "lemma1.i.policy",
        "lemma1.markov",
        "theoremA1.i.a2",
        "theoremA1.i.a3",
        "theoremA1.ii",
        "theoremA1.ii.a4",
        "theoremA1.iii.order",
        "theoremA2.i",
        "theoremA2.ii",
        "theoremA2.priority-fill",
        "remark.substitutes",
        "step.theoremA2.i",
        "repaired.theoremA1.offers",
        "beyond.random-batch",
        "beyond.threshold-recursion",
    ],
)
