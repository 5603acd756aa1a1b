"""A seeded run of the optimal policy in floating point. It illustrates; it decides nothing."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError
from ..instance import Instance
from ..laws.arrays import Floats, floats, usual_floats
from ..laws.sizes import mean_size
from .break_even.player import BreakEvenPlayer
from .break_even.solution import BreakEvenSolution
from .player import Player
from .policy import check_float_range
from .thresholds import ThresholdSolution

_SCORES_AT_ONCE = 2_000_000
_NORMAL_QUANTILE = 1.959964


class Estimate(NamedTuple):
    """The mean reward of the runs, and its 95% confidence interval (normal approximation)."""

    mean: float
    low: float
    high: float


@usual_floats()
def simulate(
    solution: ThresholdSolution[Any],
    runs: int,
    seed: int,
    progress: Callable[[float], object] = lambda _: None,
) -> Estimate:
    """Play the policy `runs` times. `progress` is told how many runs' worth of work is done."""
    instance = solution.instance
    if runs < 2:
        raise InputError("a confidence interval needs at least 2 runs", "--simulate")
    width = max(*instance.batch_sizes, 1)
    check_float_range(instance)
    usual = max((mean_size(law.candidates) for law in instance.any_laws), default=width)
    limits.DRAWS.check(runs * instance.periods * max(math.ceil(usual), 1), "--simulate")
    player = (
        BreakEvenPlayer(solution) if isinstance(solution, BreakEvenSolution) else Player(solution)
    )
    generator = np.random.default_rng(seed)
    played = 0.0

    def advance(share: float) -> None:
        nonlocal played
        progress(played := played + share)

    # Sums are taken about the first reward, so that a large mean does not swamp the variance.
    origin, total, squares = None, 0.0, 0.0
    for done in range(0, runs, chunk := _SCORES_AT_ONCE // width):
        rewards = _play(player, min(chunk, runs - done), generator, advance)
        origin = float(rewards[0]) if origin is None else origin
        total += float((rewards - origin).sum())
        squares += float(((rewards - origin) ** 2).sum())
    mean = (origin or 0.0) + total / runs
    variance = max(squares - total * total / runs, 0.0) / (runs - 1)
    margin = _NORMAL_QUANTILE * math.sqrt(variance / runs)
    return Estimate(mean, mean - margin, mean + margin)


def _drawn_batches(
    instance: Instance, runs: int, generator: np.random.Generator
) -> Iterator[tuple[Floats, Any]]:
    """Yield for each period a batch for each run, best first, and its state in any chain."""
    state = np.zeros(runs, dtype=np.int64)
    for period in range(1, instance.periods + 1):
        if markov := instance.chain:
            previous = state.copy()
            for index, law in enumerate(markov.rows(period)):
                chosen = previous == index
                state[chosen] = generator.choice(len(law), chosen.sum(), p=floats(law))
            yield markov.ranked_floats()[state], state
        else:
            laws = instance.any_laws
            yield laws[min(period, len(laws)) - 1].sample(runs, generator), state


def _play(
    player: Player, runs: int, generator: np.random.Generator, advance: Callable[[float], object]
) -> Floats:
    """Return the reward of each run."""
    instance = player.solution.instance
    hired, rewards, discount = np.zeros(runs, dtype=np.int64), np.zeros(runs), np.ones(runs)
    for t, (ranked, state) in enumerate(_drawn_batches(instance, runs, generator), 1):
        row = state if len(instance.memories(t)) > 1 else np.zeros_like(state)
        thresholds = player.thresholds(t, row, hired, ranked.shape[1])
        scores = ranked[:, : thresholds.shape[1]]
        offered = np.logical_and.accumulate(scores >= thresholds, axis=1)
        best = np.where(offered, scores, 0.0).sum(axis=1)
        earned, factor, hired = player.move(t, hired, offered.sum(axis=1), best, generator)
        rewards += discount * earned
        discount *= factor
        advance(runs / instance.periods)
    total: Floats = rewards + discount * player.terminal_values()[hired]
    return total
