"""What exact arrays and float arrays have in common."""

from collections.abc import Hashable
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...properties.language.arithmetic import Number, Scores, Symbolic, key_of, maximum, minimum

Mask = NDArray[np.bool_]


class NumberArray(Symbolic):
    """One number, or one condition, for each of many instances."""

    def compacted(self) -> Self:
        """Return the same numbers in the form that is cheapest to compute with."""
        return self

    def rank(self, scores: Scores) -> Scores:
        # One score would be cached on itself, and only the garbage collector could free it.
        if len(scores) == 1:
            return scores
        # A claim sorts the same batch once for each value of its indices.
        if (key := key_of(scores)) not in self._sorted:
            self._sorted[key] = _by_insertion(scores)
        return self._sorted[key]

    @cached_property
    def _sorted(self) -> dict[Hashable, Scores]:
        return {}


def _by_insertion(scores: Scores) -> Scores:
    """Sort from the largest down, by the same steps whatever the scores are."""
    ranked: list[Number] = []
    for score in scores:
        for index, above in enumerate(ranked):
            ranked[index], score = maximum(above, score), minimum(above, score)
        ranked.append(score)
    return tuple(ranked)
