"""Scores that depend on the batch of the period before."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Self

from ..display import shown_list, texts
from ..errors import InputError, within
from ..numerals import Numerals, is_list, listed, rationals
from .any_law import freeze
from .batch import Batch, Row, RowEdit, without_entry
from .batch_distribution import BatchDistribution, Simpler, read_batches
from .chances import checked_chances, distribution
from .law import Joint


@dataclass(frozen=True, init=False)
class Markov(BatchDistribution):
    """Batches that follow a Markov chain on `vectors`.

    `transitions` is one matrix, or a matrix for each step from one period to the next. Row i is the
    law of the batch that follows vector i.

    >>> alternating = Markov([[1], [5]], initial=[1, 0], transitions=[[0, 1], [1, 0]])
    >>> solve(Instance(periods=2, vacancies=1, scores=alternating)).expected_value
    Fraction(5, 1)
    """

    vectors: tuple[Batch, ...]
    initial: Row
    transitions: tuple[tuple[Row, ...], ...]

    def __init__(
        self,
        vectors: Iterable[Numerals],
        initial: Numerals | None = None,
        transitions: Iterable[Any] | None = None,
        *,
        initial_weights: Numerals | None = None,
        transition_weights: Iterable[Any] | None = None,
    ) -> None:
        batches = read_batches(vectors)
        for vector, count in Counter(batches).items():
            if count > 1:
                cause = f"{shown_list(vector)} is listed twice, so it would not identify its state"
                raise InputError(cause, "vectors")
        start = distribution(len(batches), initial, initial_weights, ("initial", "initial_weights"))
        if (transitions is None) == (transition_weights is None):
            raise InputError("give either this or transition_weights", "transitions")
        weighted = transitions is None
        with within("transition_weights" if weighted else "transitions"):
            given = transition_weights if weighted else transitions
            matrices = _matrices(given, len(batches), weighted)
        freeze(self, vectors=batches, initial=start, transitions=matrices)

    def matrix(self, period: int) -> tuple[Row, ...]:
        """The step from `period` to the next."""
        return self.transitions[0 if len(self.transitions) == 1 else period - 1]

    @cached_property
    def states(self) -> dict[Batch, int]:
        return {vector: state for state, vector in enumerate(self.vectors)}

    def state_of(self, scores: Batch) -> int:
        """Find a batch among the vectors. Order matters only where two differ in nothing else."""
        scores = scores if isinstance(scores, Batch) else Batch(rationals(scores, "scores"))
        if scores in self.states:
            return self.states[scores]
        alike = [i for i, vector in enumerate(self.vectors) if vector.ranked == scores.ranked]
        if len(alike) != 1:
            cause = f"{shown_list(scores)} is not one of the Markov vectors, so what follows it"
            raise InputError(f"{cause} is undefined", "scores")
        return alike[0]

    def rows(self, period: int) -> Sequence[Row]:
        """The law of `period`'s batch after each state, or after the start."""
        return [self.initial] if period == 1 else self.matrix(period - 1)

    @property
    def chance_rows(self) -> Sequence[Row]:
        return [self.initial, *(row for matrix in self.transitions for row in matrix)]

    def document(self) -> dict[str, Any]:
        return {
            "vectors": [texts(vector) for vector in self.vectors],
            "initial": texts(self.initial),
            "transitions": [[texts(row) for row in matrix] for matrix in self.transitions],
        }

    def rescored(self, change: RowEdit) -> Self:
        return type(self)(map(change, self.vectors), self.initial, self.transitions)

    def simpler_forms(self) -> Simpler:
        vectors, steps = self.vectors, self.transitions
        yield partial(Joint, vectors, self.initial)
        sure = [tuple(Fraction(i == j) for j in range(len(vectors))) for i in range(len(vectors))]
        for index in range(len(vectors)):
            # A row that led only to the dropped vector leads to any other instead.
            rows = [
                [without_entry(index, row) for row in without_entry(index, matrix)]
                for matrix in steps
            ]
            weights = [[row if any(row) else [1] * len(row) for row in matrix] for matrix in rows]
            yield partial(Markov, without_entry(index, vectors), transition_weights=weights)
        yield from (partial(Markov, vectors, self.initial, [matrix]) for matrix in steps[:8])
        yield partial(Markov, vectors, sure[0], steps)
        for t, matrix in enumerate(steps[:8]):
            for i, row in enumerate(matrix):
                for target in (sure[j] for j, p in enumerate(row) if 0 < p < 1):
                    changed = (*matrix[:i], target, *matrix[i + 1 :])
                    yield partial(
                        Markov, vectors, self.initial, (*steps[:t], changed, *steps[t + 1 :])
                    )


def _matrices(given: Any, states: int, weighted: bool) -> tuple[tuple[Row, ...], ...]:
    entries: list[Any] = [listed(entry) if is_list(entry) else entry for entry in listed(given)]
    if entries and not (is_list(entries[0]) and entries[0] and is_list(entries[0][0])):
        return (_matrix(entries, states, weighted),)
    matrices = []
    for index, entry in enumerate(entries, 1):
        with within(f"[{index}]"):
            matrices.append(_matrix(listed(entry), states, weighted))
    return tuple(matrices)


def _matrix(rows: list[object], states: int, weighted: bool) -> tuple[Row, ...]:
    if len(rows) != states:
        raise InputError(f"has {len(rows)} rows for {states} vectors")
    matrix = []
    for index, row in enumerate(rows, 1):
        with within(f"[{index}]"):
            matrix.append(
                checked_chances(row, states, normalise=weighted, alternative="transition_weights")
            )
    return tuple(matrix)
