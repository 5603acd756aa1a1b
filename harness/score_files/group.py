"""The statistics of some candidates' scores, as a summary row might give them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property


@dataclass
class Group:
    numerators: list[int]
    denominator: int

    def has(self, statistic: str, number: Fraction, step: Fraction) -> bool:
        """Tell whether the number is this statistic of the group.

        `step` is the unit of the number's last digit, to which it may be rounded or cut.
        """
        if not self.numerators:
            return False
        if statistic == "full marks":
            return number >= self._exact["greatest"][0]
        if statistic == "sum or mean":
            return self.has("sum", number, step) or self.has("mean", number, step)
        if statistic in self._exact:
            # A sum that a spreadsheet stores has the noise of floats.
            return any(abs(number - x) <= abs(x) / 10**12 for x in self._exact[statistic])
        return any(-step < number - x <= step / 2 for x in self._rounded.get(statistic, ()))

    @cached_property
    def _exact(self) -> dict[str, Sequence[Fraction]]:
        counts = Counter(self.numerators)
        total, greatest, least, most = (
            sum(self.numerators),
            max(counts),
            min(counts),
            max(counts.values()),
        )
        numerators = {
            "sum": [total],
            "sum of several": [total] if len(self.numerators) - counts[0] > 1 else [],
            "greatest": [greatest],
            "least": [least],
            "range": [greatest - least],
            "count": [len(self.numerators) * self.denominator],
            "mode": [x for x, count in counts.items() if count == most][:100],
        }
        return {
            name: [Fraction(x, self.denominator) for x in each] for name, each in numerators.items()
        }

    @cached_property
    def _rounded(self) -> dict[str, Sequence[Fraction]]:
        count, total, unit = len(self.numerators), sum(self.numerators), self.denominator
        middle = sorted(self.numerators)[(count - 1) // 2 : count // 2 + 1]
        squares = Fraction(count * sum(x * x for x in self.numerators) - total**2, count * unit**2)
        # Of a sample, and of a population.
        variances = [squares / max(count - 1, 1), squares / count]
        return {
            "mean": [Fraction(total, count * unit)],
            "median": [Fraction(sum(middle), len(middle) * unit)],
            "variance": variances,
            "deviation": [Fraction(math.isqrt(int(x * 10**40)), 10**20) for x in variances],
        }
