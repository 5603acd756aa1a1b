"""How many candidates a period brings."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import accumulate
from math import ceil
from typing import TYPE_CHECKING, Any

from .. import limits
from ..display import shown
from ..errors import InputError, within
from ..numerals import rational, whole
from .arrays import Floats, floats
from .chances import checked_chances, merge_equal

if TYPE_CHECKING:
    from numpy.random import Generator

FiniteSizes = tuple[tuple[int, Fraction], ...]


@dataclass(frozen=True)
class Poisson:
    mean: Fraction

    @property
    def likely(self) -> frozenset[int]:
        """Every size but those whose chance, together, is below 1e-40."""
        return frozenset(range(ceil(self.mean + 14 * math.sqrt(self.mean)) + 70))


BatchSizes = FiniteSizes | Poisson


def is_poisson(candidates: object) -> bool:
    return isinstance(candidates, Mapping) and [str(key).lower() for key in candidates] == [
        "poisson"
    ]


def batch_sizes(candidates: Any) -> BatchSizes:
    """Read the law of the batch size: a number, {number: probability}, or {"poisson": mean}."""
    if not is_poisson(candidates):
        return finite_sizes(candidates)
    with within("poisson"):
        (mean,) = map(rational, candidates.values())
        if not Fraction(1, 10**9) <= mean:
            raise InputError(f"expected a mean of at least 1e-9, found {shown(mean)}")
        limits.CANDIDATES.check(ceil(mean))
    return Poisson(mean)


def finite_sizes(candidates: Any) -> FiniteSizes:
    # A pandas series has `items` too, though it is no mapping.
    table = dict(candidates.items()) if hasattr(candidates, "items") else {whole(candidates): 1}
    sizes = [whole(size) for size in table]
    limits.CANDIDATES.check(max(sizes, default=0))
    chances = checked_chances([rational(p) for p in table.values()], len(sizes), normalise=False)
    return tuple(sorted(merge_equal(sizes, chances).items()))


def possible_sizes(sizes: BatchSizes) -> frozenset[int]:
    return sizes.likely if isinstance(sizes, Poisson) else frozenset(size for size, _ in sizes)


def mean_size(sizes: BatchSizes) -> Fraction:
    return sizes.mean if isinstance(sizes, Poisson) else Fraction(sum(n * p for n, p in sizes))


def size_chances(sizes: BatchSizes) -> Floats:
    """Return the chances of 0, 1, 2, … candidates, up to the last likely number. None is 0."""
    if isinstance(sizes, Poisson):
        with localcontext(prec=40):
            mean = Decimal(sizes.mean.numerator) / sizes.mean.denominator
            terms = accumulate(
                range(1, len(sizes.likely)), lambda p, k: p * mean / k, initial=(-mean).exp()
            )
            given: dict[int, Decimal | Fraction] = dict(enumerate(terms))
    else:
        given = dict(sizes)
    least = math.ulp(0)
    return floats(max(float(given[k]), least) if k in given else 0 for k in range(max(given) + 1))


def terms_for_a_value(sizes: BatchSizes, ranks: int) -> int:
    """Estimate the work of finding, in floats, the chance that each rank reaches one value."""
    counts = [max(sizes.likely)] if isinstance(sizes, Poisson) else [n for n, _ in sizes]
    return sum(20 * min(n, 7 * math.isqrt(n) + 2) + 4 * ranks for n in counts)


def ranked_sample(
    sizes: BatchSizes,
    runs: int,
    generator: "Generator",
    scores: Callable[[tuple[int, int]], Floats],
) -> Floats:
    """Draw a batch in each row, best first, with −∞ for an absent candidate."""
    import numpy as np

    if isinstance(sizes, Poisson):
        drawn = generator.poisson(float(sizes.mean), runs)
        width = int(drawn.max())
    else:
        counts, chances = zip(*sizes, strict=True)
        drawn, width = generator.choice(counts, runs, p=floats(chances)), max(counts)
    return -np.sort(
        np.where(np.arange(width) < drawn[:, None], -scores((runs, width)), np.inf), axis=1
    )
