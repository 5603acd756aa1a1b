"""The search of `secretary worst`. Floats point to cases, and each ratio kept is exact."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...model.laws.arrivals import TooManyOrders
from ...model.limits import BeyondLimit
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
_LOSS_FOR_SIMPLICITY = Fraction(1, 2000)
"""The share of the ratio that may be given up for an instance with smaller numbers."""


class WorstSoFar(NamedTuple):
    """The state of a search. Its caller keeps the latest, which so survives an interruption."""

    found: tuple[Fraction, Case] | None = None
    checked: int = 0
    """How many cases had a ratio in exact arithmetic."""
    screened: int = 0
    refusal: str = ""
    """Why the claim did not run on arrays, if it did not."""
    share_done: float = 0


class WorstSearch:
    def __init__(
        self,
        claim: Claim,
        settings: SearchSettings,
        seed: int,
        tell: Callable[[WorstSoFar], object],
    ) -> None:
        """Prepare a search, which calls `tell` after each of its steps."""
        self._claim, self._settings, self._seed = claim, settings, f"{seed}:{claim.id}:worst"
        self._climb = Climb(claim, self._seed, settings.instances * _STEPS_AN_INSTANCE)
        self._found: tuple[Fraction, Case] | None = None
        self._checked, self._tell = 0, tell

    def run(self) -> None:
        self._try_drawn_cases(self._settings.instances)
        with np.errstate(all="ignore"):
            for case in self._climb.candidates():
                with suppress(BeyondLimit):
                    self._try(case)
                self._report()
        if not self._climb.screened and self._climb.refusal:
            self._try_drawn_cases(10 * self._settings.instances)
        self._simplify()
        self._report()

    def _report(self) -> None:
        climb, found = self._climb, self._found
        share = min(climb.done / climb.work, 1)
        self._tell(WorstSoFar(found, self._checked, climb.screened, climb.refusal, share))

    def _try_drawn_cases(self, examples: int) -> None:
        def try_each(example: list[Case]) -> bool:
            with suppress(TooManyOrders):
                for case in example:
                    self._try(case)
            self._report()
            return False

        explore(cases(self._claim, Bounds()), try_each, examples=examples, seed=self._seed)

    def _try(self, case: Case | None) -> None:
        if case and (ratio := worst_ratio(self._claim, case)) is not None:
            self._checked += 1
            if not self._found or ratio > self._found[0]:
                self._found = ratio, case

    def _simplify(self) -> None:
        if not self._found:
            return
        best, case = self._found
        least = best - abs(best) * _LOSS_FOR_SIMPLICITY

        def is_nearly_as_bad(claim: Claim, other: Case) -> bool:
            ratio = None if claim.objection(other) else worst_ratio(claim, other)
            # A counterexample must stay one, and a bound that is reached must stay reached.
            return ratio is not None and ratio >= (best if least <= 1 <= best else least)

        case = smallest_witness(self._claim, case, is_nearly_as_bad)
        self._found = worst_ratio(self._claim, case) or Fraction(0), case
