"""Batches of continuous scores."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from ..errors import InputError, quoted, suggestion, within
from ..numerals import Numeral, rational
from .any_law import AnyLaw, FloatCost, freeze
from .arrays import Floats
from .batch import Row
from .distributions import BY_NAME, Distribution
from .sizes import BatchSizes, batch_sizes, ranked_sample, terms_for_a_value

if TYPE_CHECKING:
    from numpy.random import Generator

    from .float_tails import Enclosure

_TERMS_FOR_A_CUT = 5_000
_OWN_CELLS_TO_A_SHARED = 4
"""A cell of the shared part costs a pass over every step, so the own part can have more."""


@dataclass(frozen=True, init=False)
class Continuous(AnyLaw):
    """Batches of scores with a named continuous `distribution`. `candidates` is as for `IID`.

    "uniform" takes `low` and `high`; "exponential" takes `mean`; "lognormal" takes `mu` and
    `sigma`; "normal" takes `mean`, `sd`, and a `correlation` that each pair of a batch shares;
    "gamma" takes `shape` and `scale`; "beta" takes `alpha`, `beta`, and any `low` and `high`.

    >>> bounds = approximate(Instance(2, 1, Continuous(1, "uniform", low=0, high=1)))
    >>> bounds.lower <= Fraction(5, 8) <= bounds.upper
    True
    """

    candidates: BatchSizes
    distribution: Distribution
    required_keys = ("candidates", "distribution")
    optional_keys = tuple(dict.fromkeys(x.name for kind in BY_NAME.values() for x in fields(kind)))

    def __init__(
        self, candidates: int | Mapping[Any, Numeral], distribution: str, **given: Numeral
    ) -> None:
        name = str(distribution).strip().lower()
        if name not in BY_NAME:
            cause = f"unknown distribution {quoted(name)}; {suggestion(name, BY_NAME)}"
            raise InputError(cause, "distribution")
        named = BY_NAME[name](**_numbers(name, given))
        with within("candidates"):
            freeze(self, candidates=batch_sizes(candidates), distribution=named)

    @property
    def extremes(self) -> Row:
        return self.distribution.extremes

    def enclosure(self, ranks: int, unit: Fraction, cells: int) -> "Enclosure":
        from .convex_bounds import enclose

        own = self._own_cells(cells)
        return enclose(self.distribution, self.candidates, ranks, unit, cells=own, shifts=cells)

    def float_cost(self, ranks: int, cells: int) -> FloatCost:
        own, shifts = self._own_cells(cells), cells if self.distribution.is_correlated else 1
        terms = own * (_TERMS_FOR_A_CUT + 2 * terms_for_a_value(self.candidates, ranks))
        return FloatCost(own, terms, shifts, runs=2)

    def _own_cells(self, cells: int) -> int:
        return cells * _OWN_CELLS_TO_A_SHARED if self.distribution.is_correlated else cells

    def sample(self, runs: int, generator: "Generator") -> Floats:
        draw = partial(self.distribution.draw, generator)
        return ranked_sample(self.candidates, runs, generator, draw)


def _numbers(name: str, given: Mapping[str, Numeral]) -> dict[str, Fraction]:
    keys = {each.name: each.default is MISSING for each in fields(BY_NAME[name])}
    required = [key for key, is_required in keys.items() if is_required]
    takes, numbers = f"{name} takes {' and '.join(required)}", {}
    for key in (*given, *required):
        with within(key):
            if key not in keys:
                raise InputError(takes)
            if key not in given:
                raise InputError(f"this key is missing; {takes}")
            numbers[key] = rational(given[key])
    return numbers
