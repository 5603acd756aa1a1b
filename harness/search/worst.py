"""The search of `secretary worst`. Floats point to cases, and each ratio kept is exact."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ..witness.best_witness import smallest_witness
from ..witness.ratios import worst_ratio
from .case_strategies import cases
from .explore import explore
from .screening.climbing import Climb
from .settings import SearchSettings
from .strategies import Bounds

_STEPS_AN_INSTANCE = 5000
"""The work of the climb, for each small instance that the profile's search would check."""
_LOSS_FOR_SIMPLICITY = Fraction(1, 20_000)
"""The share of the ratio that may be given up for an instance with smaller numbers."""


class WorstSearch:
    """It keeps the worst case so far, which so survives an interruption."""

    def __init__(self, claim: Claim, settings: SearchSettings, seed: int) -> None:
        self._claim, self._settings, self._seed = claim, settings, f"{seed}:{claim.id}:worst"
        self.climb = Climb(claim, self._seed, settings.instances * _STEPS_AN_INSTANCE)
        self.found: tuple[Fraction, Case] | None = None
        self.checked = 0
        """How many cases had a ratio in exact arithmetic."""

    def run(self, progress: Callable[[float, float], object]) -> None:
        self._try_drawn_cases(self._settings.instances)
        with np.errstate(all="ignore"):
            for case in self.climb.candidates():
                self._try(case)
                progress(min(self.climb.done, self.climb.work), self.climb.work)
        if not self.climb.screened and self.climb.refusal:
            self._try_drawn_cases(10 * self._settings.instances)
        self._simplify()

    def _try_drawn_cases(self, examples: int) -> None:
        def try_each(example: list[Case]) -> bool:
            for case in example:
                self._try(case)
            return False

        explore(cases(self._claim, Bounds()), try_each, examples=examples, seed=self._seed)

    def _try(self, case: Case | None) -> None:
        if case and (ratio := worst_ratio(self._claim, case)) is not None:
            self.checked += 1
            if not self.found or ratio > self.found[0]:
                self.found = ratio, case

    def _simplify(self) -> None:
        if not self.found:
            return
        best, case = self.found
        least = best - abs(best) * _LOSS_FOR_SIMPLICITY

        def is_nearly_as_bad(claim: Claim, other: Case) -> bool:
            ratio = None if claim.objection(other) else worst_ratio(claim, other)
            # A counterexample must stay one, and a bound that is reached must stay reached.
            return ratio is not None and ratio >= (best if least <= 1 <= best else least)

        case = smallest_witness(self._claim, case, is_nearly_as_bad)
        self.found = worst_ratio(self._claim, case) or Fraction(0), case
