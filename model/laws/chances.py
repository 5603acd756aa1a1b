"""Probabilities as a user gives them: outright, as weights, or not at all."""

from collections.abc import Sequence
from fractions import Fraction

from .. import limits
from ..display import shown
from ..errors import InputError, within
from ..numerals import rationals
from ..rationals import common_denominator, reduced, scaled
from .batch import Item, Row


def distribution(
    count: int,
    probabilities: object,
    weights: object,
    fields: tuple[str, str] = ("probabilities", "weights"),
) -> Row:
    """Return `count` probabilities: as given, from weights, or else uniform."""
    if probabilities is not None and weights is not None:
        raise InputError(f"give either this or {fields[1]}, not both", fields[0])
    if weights is not None:
        with within(fields[1]):
            return checked_chances(weights, count, normalise=True)
    if probabilities is None:
        return (Fraction(1, count),) * count
    with within(fields[0]):
        return checked_chances(probabilities, count, normalise=False, alternative=fields[1])


def checked_chances(given: object, count: int, *, normalise: bool, alternative: str = "") -> Row:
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


def merge_equal(outcomes: Sequence[Item], chances: Row) -> dict[Item, Fraction]:
    merged: dict[Item, Fraction] = {}
    for outcome, chance in zip(outcomes, chances, strict=True):
        if chance:
            merged[outcome] = merged[outcome] + chance if outcome in merged else chance
    return merged
