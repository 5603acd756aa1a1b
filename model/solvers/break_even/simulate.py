"""A seeded run of a changed model's policy in floating point. It illustrates; it decides nothing.

The weights that the objective puts on EV are read as a discount, times the chance of each state.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...laws.arrays import Floats
from ..simulate import Estimate, drawn_batches, estimate
from .forms import Forms
from .solution import BreakEvenSolution, Outlook


class _Moves(NamedTuple):
    """The outcomes of each action, indexed by q, by m, and by the state that follows."""

    constants: Floats
    states: Any
    weights: Floats


def simulate(
    solution: BreakEvenSolution, runs: int, seed: int, progress: Callable[[float], object]
) -> Estimate:
    moves = cache(lambda n: _moves(solution.forms(n)))
    return estimate(
        solution.instance, partial(_play, solution, moves, cache(_bars)), runs, seed, progress
    )


def _moves(forms: Forms | None) -> _Moves:
    if forms is None:
        raise InputError(
            "the model's objective is not linear in EV, so it has no rewards to add up",
            "--simulate",
        )
    shape = len(forms), max(map(len, forms)), max(len(x.future) for row in forms for x in row) or 1
    moves = _Moves(np.zeros(shape[:2]), np.zeros(shape, dtype=np.int64), np.zeros(shape))
    for q, row in enumerate(forms):
        for m, (_, constant, future) in enumerate(row):
            moves.constants[q, m] = constant
            moves.states[q, m, : len(future)] = list(future)
            moves.weights[q, m, : len(future)] = list(map(float, future.values()))
    return moves


def _bars(outlook: Outlook) -> tuple[float, Floats]:
    """The weight of the scores; and the break-even score by q and rank, or ∞ if there is none."""
    rest = outlook.rest()
    bars = np.full((len(rest.drops), max(map(len, rest.drops))), np.inf)
    top, bottom = rest.weight.denominator, int(rest.denominator) * rest.weight.numerator
    for q, drops in enumerate(rest.drops):
        bars[q, : len(drops)] = [int(drop) * top / bottom for drop in drops]
    return float(rest.weight), bars


def _play(
    solution: BreakEvenSolution,
    moves_for: Callable[[int], _Moves],
    bars_of: Callable[[Outlook], tuple[float, Floats]],
    runs: int,
    generator: np.random.Generator,
    advance: Callable[[float], object],
) -> Floats:
    instance, each_run = solution.instance, np.arange(runs)
    hired, rewards, discount = np.zeros(runs, dtype=np.int64), np.zeros(runs), np.ones(runs)
    for t, (ranked, state) in enumerate(drawn_batches(instance, runs, generator), 1):
        found = [bars_of(solution.margins(t, (0,), memory)) for memory in instance.memories(t)]
        weight, bars = found[0][0], np.array([each for _, each in found])
        scores = ranked[:, : bars.shape[2]]
        # The bars rise and the scores fall, so the ranks that reach theirs are the first few.
        offered = scores >= bars[state if found[1:] else 0, hired][:, : scores.shape[1]]
        offers, moves = offered.sum(axis=1), moves_for(solution.usual_size(t))
        earned = (
            weight * np.where(offered, scores, 0.0).sum(axis=1) + moves.constants[hired, offers]
        )
        rewards += discount * earned
        weights = moves.weights[hired, offers]
        reach = np.abs(weights).cumsum(axis=1)
        pick = (reach[:, :-1] <= (generator.random(runs) * reach[:, -1])[:, None]).sum(axis=1)
        discount *= reach[:, -1] * np.sign(weights[each_run, pick])
        hired = moves.states[hired, offers, pick]
        advance(runs / instance.periods)
    final = np.array(list(map(float, solution.margins(instance.periods, (0,), None).later)))
    total: Floats = rewards + discount * final[hired]
    return total
