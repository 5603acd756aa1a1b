"""How scores arise: within a period (`IID`, `Joint`) and across periods (`Markov`)."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, combinations_with_replacement
from math import comb, factorial, prod
from typing import Any, TypeVar

from gmpy2 import mpq

from . import limits
from .errors import InputError, within
from .rationals import (
    Numeral,
    common_denominator,
    is_list,
    listed,
    rational,
    rationals,
    reduced,
    scaled,
    shown,
    shown_list,
    whole,
)

Outcome = TypeVar("Outcome")
Numerals = Iterable[Numeral]
Row = tuple[Fraction, ...]


class Batch(tuple[Fraction, ...]):
    """The scores of one period, in order of arrival."""

    @cached_property
    def ranked(self) -> Row:
        """s_[1] ≥ s_[2] ≥ …"""
        return tuple(sorted(self, reverse=True))

    @cached_property
    def best(self) -> Row:
        """`best[m]` is the sum of the m largest scores."""
        return tuple(accumulate(self.ranked, initial=Fraction(0)))

    @cached_property
    def _hash(self) -> int:
        return tuple.__hash__(self)

    def __hash__(self) -> int:
        # Batches key every cache, and a Fraction is slow to hash.
        return self._hash


Outcomes = tuple[tuple[Batch, Fraction], ...]


@dataclass(frozen=True, init=False)
class IID:
    """Independent scores with one law. `candidates` is a number, or {number: probability}.

    Equal values are merged and impossible ones dropped. The law is uniform over the entries of
    `values` unless `probabilities`, or `weights` to be normalised, are given.
    """

    candidates: tuple[tuple[int, Fraction], ...]
    values: Row
    probabilities: Row

    def __init__(
        self,
        candidates: int | Mapping[int, Numeral],
        values: Numerals,
        probabilities: Numerals | None = None,
        *,
        weights: Numerals | None = None,
    ) -> None:
        scores = rationals(values, "values")
        if not scores:
            raise InputError("needs at least one score", "values")
        chances = distribution(len(scores), probabilities, weights)
        with within("candidates"):
            sizes = _batch_sizes(candidates)
        # GMP's rationals hash and compare much faster, which a long score file needs.
        keys = [mpq(score.numerator, score.denominator) for score in scores]
        originals, merged = dict(zip(keys, scores, strict=True)), _merged(keys, chances)
        order = sorted(merged)
        freeze(
            self,
            candidates=sizes,
            values=tuple(originals[key] for key in order),
            probabilities=tuple(merged[key] for key in order),
        )

    @property
    def sizes(self) -> frozenset[int]:
        return frozenset(size for size, _ in self.candidates)

    @property
    def outcome_count(self) -> int:
        return sum(comb(len(self.values) + size - 1, size) for size in self.sizes)

    @cached_property
    def outcomes(self) -> Outcomes:
        """Every batch up to order, which the model ignores, with its multinomial probability."""
        found = []
        for size, chance in self.candidates:
            for picks in combinations_with_replacement(range(len(self.values)), size):
                counts = Counter(picks)
                orders = factorial(size) // prod(map(factorial, counts.values()))
                each = prod(self.probabilities[k] ** count for k, count in counts.items())
                found.append((Batch(self.values[k] for k in picks), chance * orders * each))
        return tuple(found)


class _Vectors:
    """What a joint law and a Markov chain both derive from their vectors."""

    vectors: tuple[Batch, ...]

    @cached_property
    def values(self) -> Row:
        return tuple(sorted({score for vector in self.vectors for score in vector}))

    @property
    def sizes(self) -> frozenset[int]:
        return frozenset(map(len, self.vectors))

    @property
    def outcome_count(self) -> int:
        return len(self.vectors)


@dataclass(frozen=True, init=False)
class Joint(_Vectors):
    """Any finite law of a batch. Vectors may differ in length; equal ones are merged."""

    vectors: tuple[Batch, ...]
    probabilities: Row

    def __init__(
        self,
        vectors: Iterable[Numerals],
        probabilities: Numerals | None = None,
        *,
        weights: Numerals | None = None,
    ) -> None:
        batches = _batches(vectors)
        merged = _merged(batches, distribution(len(batches), probabilities, weights))
        freeze(self, vectors=tuple(merged), probabilities=tuple(merged.values()))

    @cached_property
    def outcomes(self) -> Outcomes:
        return tuple(zip(self.vectors, self.probabilities, strict=True))


@dataclass(frozen=True, init=False)
class Markov(_Vectors):
    """Batches that follow a Markov chain on `vectors`.

    `transitions` is one matrix, or a matrix for each step from one period to the next.
    Row i is the law of the batch that follows vector i.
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
        batches = _batches(vectors)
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
        """Order matters only where two of the chain's vectors differ in nothing else."""
        if scores in self.states:
            return self.states[scores]
        alike = [i for i, vector in enumerate(self.vectors) if vector.ranked == scores.ranked]
        if len(alike) != 1:
            cause = f"{shown_list(scores)} is not one of the Markov vectors, so what follows it"
            raise InputError(f"{cause} is undefined", "scores")
        return alike[0]


Law = IID | Joint


def freeze(frozen: object, **fields: object) -> None:
    """Set the fields of a frozen dataclass from its own `__init__`."""
    vars(frozen).update(fields)


def distribution(
    count: int,
    probabilities: object,
    weights: object,
    fields: tuple[str, str] = ("probabilities", "weights"),
) -> Row:
    """`count` probabilities: as given, from weights, or else uniform."""
    if probabilities is not None and weights is not None:
        raise InputError(f"give either this or {fields[1]}, not both", fields[0])
    if weights is not None:
        with within(fields[1]):
            return _chances(weights, count, normalise=True)
    if probabilities is None:
        return (Fraction(1, count),) * count
    with within(fields[0]):
        return _chances(probabilities, count, normalise=False, alternative=fields[1])


def _chances(given: object, count: int, *, normalise: bool, alternative: str = "") -> Row:
    entries = rationals(given)
    if len(entries) != count:
        raise InputError(f"has {len(entries)} entries for {count} outcomes")
    denominator = common_denominator(entries)
    limits.MEMORY.check(count * denominator.bit_length() // 8_000_000)
    numerators = scaled(entries, denominator)
    for index, numerator in enumerate(numerators):
        if numerator < 0:
            raise InputError(f"{shown(entries[index])} is negative", f"[{index + 1}]")
    total = sum(numerators)
    if normalise:
        if not total:
            raise InputError("all are zero")
        shares = {numerator: reduced(numerator, total) for numerator in set(numerators)}
        return tuple(shares[numerator] for numerator in numerators)
    if total != denominator:
        advice = f"; write fractions, or use {alternative}, which are normalised"
        found = shown(reduced(total, denominator))
        raise InputError(f"the sum is {found}, not 1{advice if alternative else ''}")
    return entries


def _merged(outcomes: Sequence[Outcome], chances: Row) -> dict[Outcome, Fraction]:
    merged: dict[Outcome, Fraction] = {}
    for outcome, chance in zip(outcomes, chances, strict=True):
        if chance:
            merged[outcome] = merged[outcome] + chance if outcome in merged else chance
    return merged


def _batch_sizes(candidates: object) -> tuple[tuple[int, Fraction], ...]:
    table = candidates if isinstance(candidates, Mapping) else {whole(candidates): 1}
    sizes = [whole(size) for size in table]
    limits.CANDIDATES.check(max(sizes, default=0))
    chances = _chances([rational(p) for p in table.values()], len(sizes), normalise=False)
    return tuple(sorted(_merged(sizes, chances).items()))


def _batches(vectors: object) -> tuple[Batch, ...]:
    with within("vectors"):
        batches = tuple(
            vector if isinstance(vector, Batch) else Batch(rationals(vector, f"[{index}]"))
            for index, vector in enumerate(listed(vectors), 1)
        )
        if not batches:
            raise InputError("needs at least one vector")
        limits.CANDIDATES.check(max(map(len, batches)))
    return batches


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
                _chances(row, states, normalise=weighted, alternative="transition_weights")
            )
    return tuple(matrix)
