"""Limits of size and work. Each is checked on an estimate, before the work starts."""

import math
from dataclasses import dataclass

from .errors import InputError


class BeyondLimit(InputError):
    """The input is valid, but too large."""


@dataclass(frozen=True)
class Limit:
    most: int
    unit: str

    def check(self, estimate: int, field: str = "") -> None:
        if estimate > self.most:
            raise BeyondLimit(
                f"{_rough(estimate)} {self.unit}; the limit is {_rough(self.most)}", field
            )


def _rough(count: int) -> str:
    if count < 10**13:
        return f"{count:,}"
    power = math.log10(count)
    return f"about {10 ** (power % 1):.1f}e{int(power)}"


DOCUMENT_BYTES = Limit(16_000_000, "bytes")
CSV_BYTES = Limit(250_000_000, "bytes")
NESTING = Limit(32, "levels of nesting")
DIGITS = Limit(1_000_000, "digits")
EXPONENT = Limit(10_000, "as a power of ten")
PERIODS = Limit(100_000, "periods")
CLASSES = Limit(32, "classes")
VACANCIES = Limit(1_000_000, "vacancies")
STATES = Limit(1_000_000_000, "states of filled vacancies")
CANDIDATES = Limit(10_000, "candidates in a batch")
MEMORY = Limit(4_000, "MB of exact numbers (estimated)")
FAST_WORK = Limit(500_000_000_000, "word operations (estimated)")
FLOAT_MEMORY = Limit(4_000, "MB of floats (estimated)")
FLOAT_WORK = Limit(200_000_000_000, "floating-point terms (estimated)")
CELLS = Limit(30_000_000, "cells in a sheet")
LITERAL_WORK = Limit(20_000_000, "steps of the literal recursion (estimated)")
TERM_PARTS = Limit(5_000_000, "parts of terms")
TERM_NESTING = Limit(8, "means and sums inside one another")
DRAWS = Limit(5_000_000_000, "simulated scores")
