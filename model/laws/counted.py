"""The finite law of one score, in whole numbers, since a million fractions are slow to make."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from ..rationals import reduced
from .arrays import Floats
from .batch import Row

if TYPE_CHECKING:
    from numpy.random import Generator

    from .float_tails import Scored


@dataclass(frozen=True)
class CountedScores:
    """Distinct rising scores over one denominator, and how often each occurs."""

    numerators: tuple[int, ...]
    denominator: int
    counts: tuple[int, ...]

    @property
    def extremes(self) -> Row:
        return tuple(reduced(self.numerators[k], self.denominator) for k in (0, -1))

    def scored(self, unit: Fraction) -> "Scored":
        from .float_tails import scored

        top, bottom = unit.denominator, self.denominator * unit.numerator
        # Python rounds the ratio of two integers correctly, at any length.
        return scored((numerator * top / bottom for numerator in self.numerators), self.counts)

    def draw(self, generator: "Generator", shape: tuple[int, int]) -> Floats:
        total = sum(self.counts)
        values = [numerator / self.denominator for numerator in self.numerators]
        return generator.choice(values, shape, p=[count / total for count in self.counts])
