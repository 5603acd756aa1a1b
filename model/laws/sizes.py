"""How many candidates a period brings."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import TYPE_CHECKING, Any

from .. import limits
from ..display import shown
from ..errors import InputError, within
from ..numerals import rational, whole
from .chances import checked_chances, floats, merge_equal
from .law import Floats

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
    """A number, {number: probability}, or {"poisson": mean}."""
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


def ranked_sample(
    sizes: BatchSizes,
    runs: int,
    generator: "Generator",
    scores: Callable[[tuple[int, int]], Floats],
) -> Floats:
    """A batch a row, best first, with −∞ for an absent candidate."""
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
