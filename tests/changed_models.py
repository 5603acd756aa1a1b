"""Models whose rules see time, the scores or the classes: those of the example, and some more."""

from fractions import Fraction
from runpy import run_path

from support import EXAMPLES

from batch_secretary import Model

EXAMPLE = EXAMPLES / "time_scores_and_classes.py"
_OF_THE_EXAMPLE = [x for x in run_path(str(EXAMPLE)).values() if isinstance(x, Model)]


def _with_a_fading_bonus(d, q, m, best, EV, periods_after):
    bonus = Fraction(-1, 2) ** periods_after + 3 / (periods_after + 1)
    return best + (bonus + [4, 0, 1][min(periods_after, 2)]) * m + EV(q + m)


SEEING = {
    model.name: model
    for model in (
        *_OF_THE_EXAMPLE,
        Model("late-rush", allowed=lambda d, q, m, periods_after: m <= 1 or periods_after == 0),
        Model("fading-bonus", objective=_with_a_fading_bonus),
        Model(
            "top-class-first",
            classes="several",
            allowed=lambda d, q, m, periods_after: periods_after % 2 == 0 or sum(m) == m[0],
            terminal=lambda d, q, u: -sum(u * (d - q) * (d - q)),
        ),
    )
}
