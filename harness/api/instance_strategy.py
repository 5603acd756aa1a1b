"""Our instances, for a user's own property tests."""

from dataclasses import replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING, cast

from ...model.errors import InputError, within
from ...model.instance import Instance
from ...model.numerals import whole
from ...properties.domains.cases import Case
from ...properties.domains.instances import Instances
from ...properties.domains.shapes import InstanceShape

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

    from ..regress.scope import SolverScope


def instance_strategy(
    domain: Instances | None = None,
    *,
    periods: int | None = None,
    candidates: int | None = None,
    vacancies: int | None = None,
    scope: str | None = None,
) -> "SearchStrategy[Instance]":
    """Make a Hypothesis strategy for instances of the domain, by default `Instances()`.

    The keywords are upper bounds on T, n and the total of d. By default they are 4, 4 and 5, or go
    as far as the domain's own ranges. Ties, negative scores and empty classes are common. `scope`
    takes the words of a solver's scope, such as "iid, one-law", and narrows the domain further. A
    size that the domain or the scope needs overrules a bound.

    >>> from hypothesis import find
    >>> find(instance_strategy(), lambda instance: instance.periods > 2).periods
    3
    """
    from ..search.strategies import Bounds, class_sizes_within, instances

    domain = Instances() if domain is None else domain
    if not isinstance(domain, Instances):
        raise InputError("must be Instances(…); give the sizes by keyword", "domain")
    if domain.rival_kind:
        raise InputError("this strategy draws one instance, with no rival", "domain")
    bounds = Bounds(most_steps=inf)
    for name, size, least in (
        ("periods", periods, 1),
        ("candidates", candidates, 1),
        ("vacancies", vacancies, 0),
    ):
        if size is not None:
            with within(name):
                bounds = replace(bounds, **{name: whole(size, least)})  # type: ignore[arg-type]
            domain = _cut(domain, name, getattr(bounds, name))
    bounds = replace(bounds, class_sizes=class_sizes_within(bounds.vacancies))
    if scope is None:
        return instances(domain, bounds)
    usual = InstanceShape(bounds.periods, bounds.candidates, (bounds.vacancies,))
    T, n, (d,) = domain.shaped(usual, max).sizes
    with within("scope"):
        narrow = _bounded(_parsed(scope), T=T, n=n, d=d)
    drawn = instances(domain, bounds).map(partial(_in_scope, narrow, domain))
    return cast("SearchStrategy[Instance]", drawn.filter(lambda instance: instance is not None))


def _cut(domain: Instances, name: str, bound: int) -> Instances:
    """End the domain's range for one size at a bound, or else at its least."""
    field, most = ("periods_after", bound - 1) if name == "periods" else (name, bound)
    if not (own := domain.range_in(field)):
        return domain
    return replace(domain, **{field: (own.least, own.size_from(most))})  # type: ignore[arg-type]


def _parsed(text: str) -> "SolverScope":
    from ..regress.scope import SolverScope

    if not isinstance(text, str):
        raise InputError('expected a text, such as "iid, one-law"')
    try:
        return SolverScope.parse(text)
    except InputError as error:
        raise InputError(error.cause) from None


def _bounded(scope: "SolverScope", **most: int) -> "SolverScope":
    for name, size in most.items():
        scope = scope.within(name, 0, max(size, scope.range(name)[0]))
    return scope


def _in_scope(scope: "SolverScope", domain: Instances, instance: Instance) -> Instance | None:
    """Move the instance into the scope, or return None if that fails or leaves the domain."""
    from ..regress.fit_to_scope import fitted

    drawn = [Case({}, instance)]
    for case in drawn if scope.admits(instance) else fitted(drawn, scope):
        if case.instance and scope.admits(case.instance) and not any(domain.objections(case, 0)):
            return scope.presented(case.instance, ())
    return None
