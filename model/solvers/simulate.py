"""A seeded run of the optimal policy in floating point. It illustrates; it decides nothing."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError
from ..instance import Instance, fill_order
from ..laws.arrays import Floats, floats
from ..laws.sizes import mean_size
from .chains import ChainSolution
from .policy import check_float_range, policy_rows

_SCORES_AT_ONCE = 2_000_000
_NORMAL_QUANTILE = 1.959964
Play = Callable[[int, np.random.Generator, Callable[[float], object]], Floats]
"""A function that gives the rewards of so many runs, and reports its progress."""


class Estimate(NamedTuple):
    """The mean reward of the runs, and its 95% confidence interval (normal approximation)."""

    mean: float
    low: float
    high: float


def simulate(
    solution: ChainSolution[Any],
    runs: int,
    seed: int,
    progress: Callable[[float], object] = lambda _: None,
) -> Estimate:
    """Play the policy `runs` times. `progress` is told how many runs' worth of work is done."""
    return estimate(solution.instance, partial(_play, solution), runs, seed, progress)


def estimate(
    instance: Instance, play: Play, runs: int, seed: int, progress: Callable[[float], object]
) -> Estimate:
    if runs < 2:
        raise InputError("a confidence interval needs at least 2 runs", "--simulate")
    width = max(*instance.batch_sizes, 1)
    check_float_range(instance)
    usual = max((mean_size(law.candidates) for law in instance.any_laws), default=width)
    limits.DRAWS.check(runs * instance.periods * max(math.ceil(usual), 1), "--simulate")
    generator = np.random.default_rng(seed)
    played = 0.0

    def advance(share: float) -> None:
        nonlocal played
        progress(played := played + share)

    # Sums are taken about the first reward, so that a large mean does not swamp the variance.
    origin, total, squares = None, 0.0, 0.0
    for done in range(0, runs, chunk := _SCORES_AT_ONCE // width):
        rewards = play(min(chunk, runs - done), generator, advance)
        origin = float(rewards[0]) if origin is None else origin
        total += float((rewards - origin).sum())
        squares += float(((rewards - origin) ** 2).sum())
    mean = (origin or 0.0) + total / runs
    variance = max(squares - total * total / runs, 0.0) / (runs - 1)
    margin = _NORMAL_QUANTILE * math.sqrt(variance / runs)
    return Estimate(mean, mean - margin, mean + margin)


def drawn_batches(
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
    solution: ChainSolution[Any],
    runs: int,
    generator: np.random.Generator,
    advance: Callable[[float], object],
) -> Floats:
    instance = solution.instance
    order = list(fill_order(instance.vacancies, (0,) * len(instance.vacancies)))
    hired, rewards = np.zeros(runs, dtype=np.int64), np.zeros(runs)
    batches = drawn_batches(instance, runs, generator)
    periods = groupby(policy_rows(solution), key=lambda row: row.period)
    for (_, rows), (ranked, state) in zip(periods, batches, strict=True):
        # Only as many vacancies as some run can have filled by the period's end.
        reached = np.arange(min(hired.max() + ranked.shape[1], len(order)))
        bars = np.array([np.append(row.floats(reached), np.inf) for row in rows])
        row_of_run = state if len(bars) > 1 else 0
        hiring = np.ones(runs, dtype=bool)
        for scores in ranked.T:
            hiring &= scores >= bars[row_of_run, hired]
            rewards += np.where(hiring, scores, 0.0)
            hired += hiring
        advance(runs / instance.periods)
    costs = floats(instance.underage_cost)[order]
    penalties: Floats = np.append(np.cumsum(costs[::-1])[::-1], 0.0)[hired]
    return rewards - penalties
