"""The memory and the work that the approximate solver will need."""

from typing import NamedTuple

from ...instance import Instance

_BYTES_FOR_A_PERIOD, _BYTES_FOR_A_VACANCY, _BYTES_FOR_A_VALUE = 900, 200, 1000
"""The bytes that objects, the arrays of one step, and Python's or Arb's numbers take."""
_TERMS_FOR_A_PASS = 10_000
"""What a pass over a step costs in the interpreter, however short its arrays."""


class FloatEstimate(NamedTuple):
    megabytes: int
    terms: int


def ranks_of(instance: Instance) -> int:
    """Count the ranks that can get an offer."""
    return min(max(instance.batch_sizes), sum(instance.vacancies))


def float_estimate(instance: Instance, cells: int) -> FloatEstimate:
    periods, vacancies, ranks = instance.periods, sum(instance.vacancies), ranks_of(instance)
    states = len(instance.chain.vectors) if instance.chain else 1
    costs = [law.float_cost(ranks, cells) for law in instance.any_laws]
    runs = max((cost.runs for cost in costs), default=1)
    shifts = max((cost.shifts for cost in costs), default=1)
    values = max((cost.values for cost in costs), default=0)
    # Past the lower classes and what the candidates can reach, thresholds repeat and are not kept.
    kept = min(vacancies, sum(instance.vacancies[1:]) + periods * ranks + 1)
    rows = periods * states * runs
    # Each run keeps two tables of ranks by values, and making one takes three more.
    tables = ranks * values * (2 * runs + 3)
    size = 8 * (rows * kept + tables) + rows * _BYTES_FOR_A_PERIOD
    size += vacancies * _BYTES_FOR_A_VACANCY + values * _BYTES_FOR_A_VALUE * (runs - 1)
    terms = rows * shifts * (kept * (ranks + states) + _TERMS_FOR_A_PASS)
    return FloatEstimate(size // 10**6, terms + sum(cost.terms for cost in costs))
