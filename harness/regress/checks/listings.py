"""One law, listed in other ways: with its values out of order, or repeated."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil
from random import Random

from ....model.display import shown_list
from ....model.instance import Instance, Unsupported
from ....model.laws.any_law import freeze
from ....model.laws.iid import IID, as_iid
from ....model.laws.law import Law
from ....model.rationals import common_denominator, scaled
from ....properties.domains.cases import Case
from ....properties.domains.shapes import InstanceShape
from ..fit_to_scope import fitted
from ..scope import OutsideTheScope, SolverScope
from ..solver.protocol import Fault
from ..solver.session import Session
from .check import Check, Mismatch, Trial, instance_of
from .samples import VARIED, sample
from .tables import compare_tables, within_reach

Entries = list[tuple[Fraction, Fraction]]
"""Values with their probabilities, in the order in which they are sent."""
Listing = Callable[[Entries], Entries]
_MOST_ENTRIES = 12


def _falling(entries: Entries) -> Entries:
    return entries[::-1]


def _rotated(entries: Entries) -> Entries:
    return entries[1:] + entries[:1]


def _with_the_top_split(entries: Entries) -> Entries:
    *others, (top, chance) = entries
    return [*others, (top, chance / 3), (top, chance * 2 / 3)]


def _equally_likely(entries: Entries) -> Entries:
    """List each value as often as its weight, for a solver that takes no probabilities."""
    values, chances = zip(*entries, strict=True)
    weights = scaled(chances, common_denominator(chances))
    if max(weights) == 1:
        weights = [2] * len(weights)
    if sum(weights) > _MOST_ENTRIES:
        raise OutsideTheScope("outside the scope")
    repeated = Counter(dict(zip(values, weights, strict=True))).elements()
    return [(value, Fraction(1, sum(weights))) for value in repeated]


def _scattered(listing: Listing, entries: Entries) -> Entries:
    repeated = listing(entries)
    return repeated[::2] + repeated[1::2]


def _relisted(listing: Listing, law: Law) -> IID:
    independent = as_iid(law)
    assert independent
    entries = listing(list(zip(independent.values, independent.probabilities, strict=True)))
    values, chances = zip(*entries, strict=True)
    # `IID` would sort and merge them again.
    listed = object.__new__(IID)
    freeze(listed, candidates=independent.candidates, values=values, probabilities=chances)
    return listed


def _examine(listings: tuple[Listing, ...], session: Session, trial: Trial) -> Mismatch | None:
    if session.takes_instances:
        return compare_tables(session, trial)
    instance, refusals = instance_of(trial[0]), []
    for listing in listings:
        try:
            laws = [_relisted(listing, law) for law in instance.laws]
            if mismatch := _compare(session, trial, instance.replace(scores=laws), laws[-1]):
                return mismatch
        except Unsupported as refusal:
            refusals.append(refusal)
    if len(refusals) == len(listings):
        raise refusals[0]
    return None


def _compare(session: Session, trial: Trial, listed: Instance, last: IID) -> Mismatch | None:
    how = (
        f". The last period's values came as {shown_list(last.values)}, with the probabilities "
        f"{shown_list(last.probabilities)}"
    )
    try:
        mismatch = compare_tables(session, trial, sent=listed)
    except Fault as fault:
        raise type(fault)(f"{fault}{how}") from None
    return mismatch and mismatch._replace(text=mismatch.text + how)


def _trials(session: Session, seed: str, effort: float, *, repeats: bool) -> Iterator[Trial]:
    random = Random(seed)
    scope = _with_room_for_a_repeat(session.scope) if repeats else session.scope
    for _ in range(ceil(24 * effort)):
        shape = InstanceShape(
            random.randint(2, 4), random.randint(1, 2), (random.randint(1, 4),), 2
        )
        for case in filter(_is_iid, fitted([sample(random, shape, VARIED, ["iid"])], scope)):
            yield [case]
            if repeats and "uniform" in scope:
                uneven = instance_of(case).with_distributions(_with_the_lowest_doubled)
                yield [replace(case, instance=uneven)]


def _with_room_for_a_repeat(scope: SolverScope) -> SolverScope:
    fewest, most = scope.range("values")
    if "values" not in scope.bounds or most < 2:
        return scope
    return replace(scope, bounds={**scope.bounds, "values": (max(fewest - 1, 1), most - 1)})


def _with_the_lowest_doubled(law: object) -> IID:
    assert isinstance(law, IID)
    return IID(dict(law.candidates), [law.values[0], *law.values])


def _is_iid(case: Case) -> bool:
    if not within_reach(case):
        return False
    instance = instance_of(case)
    return not instance.chain and all(as_iid(law) for law in instance.laws)


def _check(name: str, *listings: Listing, repeats: bool, avoided_by: str) -> Check:
    trials, examine = partial(_trials, repeats=repeats), partial(_examine, listings)
    return Check(f"literal.{name}", trials, examine, _is_iid, avoided_by=avoided_by)


_REPEATS = (_with_the_top_split, _equally_likely)
LISTING_CHECKS = [
    _check("unsorted-values", _falling, _rotated, repeats=False, avoided_by="sorted-values"),
    _check("repeated-values", *_REPEATS, repeats=True, avoided_by="distinct-values"),
    _check(
        "scattered-repeats",
        *(partial(_scattered, listing) for listing in _REPEATS),
        repeats=True,
        avoided_by="sorted-values",
    ),
]
