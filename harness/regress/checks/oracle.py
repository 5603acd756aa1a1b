"""The right answers to an instance, for a solver to be compared with."""

from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import Any

from gmpy2 import mpq

from ....model import limits
from ....model.instance import Counts, Instance, states
from ....model.literal import LiteralSolution, literal_steps
from ....model.rationals import reduced
from ....model.rules import Model
from ....model.run_caches import run_cache
from ....model.solvers.break_even.forms import NoThresholds
from ....model.solvers.break_even.solution import BreakEvenSolution
from ....model.solvers.exact.fast import solve
from ...witness.exact import literal

_FEW_STEPS = 5_000
MOST_LITERAL_STEPS = limits.LITERAL_WORK.most // 20


@run_cache(2)
def reference(instance: Instance, model: Model) -> LiteralSolution:
    # Only a user's own instance can be this large.
    if literal_steps(instance) > MOST_LITERAL_STEPS:
        with suppress(NoThresholds):
            return FromOurSolver(instance, model)
        return literal(instance, model)
    is_a_table = len(instance.vacancies) == 1 and not instance.chain
    if is_a_table and literal_steps(instance) > _FEW_STEPS:
        return RowByRow(instance, model)
    return literal(instance, model)


class RowByRow(LiteralSolution):
    """The literal recursion for one class and independent periods, with nothing kept but EV.

    Each cell is one Bellman step from the row after it. That row is our own and not the solver's,
    since errors that are each within a tolerance can add up to a gross one.
    """

    def __init__(self, instance: Instance, model: Model) -> None:
        # The inherited constructor would keep J for every state, batch and action.
        self.instance, self.model = instance, model
        self.choices = cache(self._choices)
        # GMP's rationals are several times faster, but users' rules are promised Fractions.
        self._number = Fraction if model.is_changed else mpq
        d, costs = instance.vacancies, instance.underage_cost
        self._rows = {
            instance.periods + 1: [self._number(model.terminal(d, q, costs)) for q in states(d)]
        }
        for t in range(instance.periods, 0, -1):
            self._rows[t] = self._step(t, self._rows[t + 1])

    def _step(self, t: int, later: list[Any]) -> list[Any]:
        d, model, number = self.instance.vacancies, self.rules(t), self._number
        row = [number(0)] * len(later)
        for s, p in self.instance.outcomes(t):
            best, chance, n = list(map(number, s.best)), number(p), len(s)
            for q in states(d):
                row[q[0]] += chance * max(
                    model.objective(d, q, m, best[m[0]], lambda x: later[x[0]], n, s.ranked)
                    for m in model.actions(d, q, n)
                )
        return row

    def EV(self, t: int, q: tuple[int, ...], memory: int | None) -> Fraction:  # type: ignore[override]
        cell = self._rows[t][q[0]]
        return reduced(cell.numerator, cell.denominator)


class FromOurSolver(LiteralSolution):
    """One step of the literal recursion, from the EV of our fast solver."""

    def __init__(self, instance: Instance, model: Model) -> None:
        self.instance, self.model = instance, model
        self.choices = cache(self._choices)
        self._fast = BreakEvenSolution(instance, model) if model.is_changed else solve(instance)

    def EV(self, t: int, q: Counts, memory: int | None) -> Fraction:  # type: ignore[override]
        return self._fast.margins(t - 1, q, memory).value(sum(self.instance.vacancies) - sum(q))
