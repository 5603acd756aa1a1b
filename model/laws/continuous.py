"""Continuous scores: uniform, exponential, normal and lognormal."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..display import shown
from ..errors import InputError, quoted, suggestion, within
from ..numerals import Numeral, rational
from .batch import Row
from .inexact import Inexact
from .law import Floats, freeze
from .sizes import BatchSizes, batch_sizes, ranked_sample

if TYPE_CHECKING:
    from numpy.random import Generator

    from .float_tails import Enclosure

PARAMETERS = {
    "uniform": ("low", "high"),
    "exponential": ("mean",),
    "normal": ("mean", "sd"),
    "lognormal": ("mu", "sigma"),
}
_LARGEST = {"sigma": 4, "mu": 200}


@dataclass(frozen=True, init=False)
class Continuous(Inexact):
    """Scores with a named `distribution`. `candidates` is as for `IID`, or {"poisson": mean}.

    "uniform" takes `low` and `high`; "exponential" takes `mean`; "lognormal" takes `mu` and
    `sigma`; "normal" takes `mean`, `sd`, and a `correlation` that each pair of a batch shares.
    """

    candidates: BatchSizes
    distribution: str
    parameters: Row
    correlation: Fraction
    required_keys = ("candidates", "distribution")
    optional_keys = ("low", "high", "mean", "sd", "mu", "sigma", "correlation")

    def __init__(
        self, candidates: int | Mapping[Any, Numeral], distribution: str, **given: Numeral
    ) -> None:
        name = str(distribution).strip().lower()
        if name not in PARAMETERS:
            raise InputError(
                f"unknown distribution {quoted(name)}; {suggestion(name, PARAMETERS)}",
                "distribution",
            )
        wanted, numbers = PARAMETERS[name], {}
        for key in (*given, *wanted):
            with within(key):
                if key not in given or not (
                    key in wanted or (key, name) == ("correlation", "normal")
                ):
                    raise InputError(
                        f"{'this key is missing; ' * (key not in given)}{name} takes "
                        f"{' and '.join(wanted)}"
                    )
                numbers[key] = _checked(key, rational(given[key]), name)
        if name == "uniform" and numbers["low"] >= numbers["high"]:
            raise InputError("must be above low", "high")
        with within("candidates"):
            sizes = batch_sizes(candidates)
        parameters, correlation = (
            tuple(numbers[key] for key in wanted),
            numbers.get("correlation", Fraction(0)),
        )
        freeze(
            self,
            candidates=sizes,
            distribution=name,
            parameters=parameters,
            correlation=correlation,
        )

    @property
    def extremes(self) -> Row:
        """Beyond these, a score is very rare."""
        first, last = self.parameters[0], self.parameters[-1]
        return {
            "uniform": lambda: (first, last),
            "exponential": lambda: (Fraction(0), 20 * first),
            "normal": lambda: (first - 6 * last, first + 6 * last),
            "lognormal": lambda: (Fraction(0), Fraction(math.exp(first + 6 * last))),
        }[self.distribution]()

    def enclosure(self, ranks: int, unit: Fraction, cells: int) -> "Enclosure":
        from .discretising import enclose

        return enclose(self, ranks, unit, cells)

    def sample(self, runs: int, generator: "Generator") -> Floats:
        def scores(shape: tuple[int, int]) -> Floats:
            parameters, shared = list(map(float, self.parameters)), float(self.correlation)
            if not shared:
                drawn: Floats = getattr(generator, self.distribution)(*parameters, size=shape)
                return drawn
            common = generator.normal(0, parameters[1] * math.sqrt(shared), (runs, 1))
            return common + generator.normal(
                parameters[0], parameters[1] * math.sqrt(1 - shared), shape
            )

        return ranked_sample(self.candidates, runs, generator, scores)


def _checked(key: str, number: Fraction, distribution: str) -> Fraction:
    if key == "correlation" and not 0 <= number < 1:
        raise InputError(f"must be at least 0 and below 1, not {shown(number)}")
    if (key in ("sd", "sigma") or distribution == "exponential") and number <= 0:
        raise InputError(f"must be positive, not {shown(number)}")
    if abs(number) > _LARGEST.get(key, abs(number)):
        raise InputError(
            f"{shown(number)} is beyond the limit of {_LARGEST[key]}; it is on the scale "
            f"of the logarithm"
        )
    return number
