"""Small examples, drawn and solved once for all the claims that have one domain and model.

An *example* is one instance, with the cases that probe it. A seed always gives the same examples in
the same order, so a claim's evidence does not depend on which claims were checked before it.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import count

from ...model.run_caches import run_cache
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ..witness.exact import Solve, literal, replay_steps
from .case_strategies import cases
from .explore import Enough, explore
from .strategies import Bounds

_MOST_STEPS = 1_000_000
"""The most steps of the literal recursion whose results are kept for one domain."""


@dataclass
class _Drawn:
    examples: list[tuple[list[Case], Solve]] = field(default_factory=list)
    """The first examples of a seed, each with a solver that remembers its solutions."""
    steps: int = 0


@run_cache(2)
def _drawn(*what_decides_the_draws: object) -> _Drawn:
    return _Drawn()


def explore_shared(
    claim: Claim,
    bounds: Bounds,
    fails: Callable[[list[Case], Solve], bool],
    *,
    examples: int,
    seed: str,
) -> None:
    """Show examples to `fails` until it says yes. Hypothesis draws once the kept ones run out."""
    drawn = _drawn(claim.domain, claim.batches, claim.model, bounds, examples, seed)
    kept, positions = len(drawn.examples), count()

    def fails_if_new(example: list[Case]) -> bool:
        if next(positions) < kept:
            return False
        solve: Solve = cache(literal)
        drawn.steps += sum(replay_steps(claim, case) for case in example[:1])
        if drawn.steps <= _MOST_STEPS:
            drawn.examples.append((example, solve))
        return fails(example, solve)

    with suppress(Enough):
        if not any(fails(*each) for each in drawn.examples):
            explore(cases(claim, bounds), fails_if_new, examples=examples, seed=seed)
