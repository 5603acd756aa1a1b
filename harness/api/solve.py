"""`secretary solve` as a function."""

import os
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import overload

from ...model.errors import InputError
from ...model.instance import Answer, Instance
from ...model.literal import LiteralSolution
from ...model.numerals import Numeral, Numerals
from ...model.rules import Model
from ...model.solvers.break_even.forms import NoThresholds
from ...model.solvers.break_even.solution import BreakEvenSolution
from ...model.solvers.exact import fast
from ...model.solvers.thresholds import Filled
from ..user_code.exact import exactly
from ..user_code.models import one_model
from .arguments import PathLike, set_options


@overload
def solve(instance: Instance, *, advance: Callable[[], object] = ...) -> fast.Solution: ...
@overload
def solve(
    instance: Instance,
    *,
    advance: Callable[[], object] = ...,
    model: PathLike | None,
    values: Mapping[str, Numeral] | None = ...,
) -> "fast.Solution | ChangedSolution": ...
def solve(
    instance: Instance,
    *,
    advance: Callable[[], object] = lambda: None,
    model: PathLike | None = None,
    values: Mapping[str, Numeral] | None = None,
) -> "fast.Solution | ChangedSolution":
    """Solve an instance exactly, and return a `Solution`. `advance` is called once a period.

    `model` and `values` change the model, as they do for `verify`. The result then has the same
    `expected_value`, `answer` and `thresholds`, if the model has thresholds.

    >>> solve(Instance(periods=3, vacancies=1, scores=IID(1, range(1, 7)))).expected_value
    Fraction(14, 3)
    >>> coin = Instance(2, 1, IID(1, [0, 4]))
    >>> solve(coin, model="discount", values={"beta": "1/4"}).expected_value
    Fraction(9, 4)
    """
    if not isinstance(model, str | os.PathLike | None):
        raise InputError('expected a name, "FILE.py" or "FILE.py:NAME"', "model")
    named = one_model(
        None if model is None else os.fspath(model), set_options(values)
    ).model.at_defaults()
    if named.is_changed:
        return ChangedSolution(instance, named, advance)
    return fast.solve(instance, advance=advance)


class ChangedSolution:
    """The solution of a changed model. Its rules are a user's code, so they run exactly."""

    def __init__(self, instance: Instance, model: Model, advance: Callable[[], object]) -> None:
        self.instance, self._model = instance, model
        self._solved: BreakEvenSolution | LiteralSolution
        with exactly(model.functions):
            try:
                self._solved = BreakEvenSolution(instance, model, advance)
            except NoThresholds as why:
                self._solved, self._why = LiteralSolution(instance, model), why
            self.expected_value = self._solved.expected_value

    def answer(self, period: int, filled: Filled, scores: Numerals) -> Answer:
        with exactly(self._model.functions):
            return self._solved.answer(period, filled, scores)

    def thresholds(
        self, period: int, filled: Filled, scores: Numerals | None = None
    ) -> tuple[Fraction, ...]:
        if isinstance(self._solved, LiteralSolution):
            raise InputError(f"no thresholds were found: {self._why}", "model")
        with exactly(self._model.functions):
            return self._solved.thresholds(period, filled, scores)
