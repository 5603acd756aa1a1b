"""Our instances, for a user's own property tests."""

from functools import partial
from math import inf
from typing import TYPE_CHECKING, cast

from ...model.errors import InputError, within
from ...model.instance import Instance
from ...model.numerals import whole
from ...properties.domains.cases import Case
from ...properties.domains.instances import Instances

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

    from ..regress.scope import SolverScope


def instance_strategy(
    domain: Instances | None = None,
    *,
    periods: int = 4,
    candidates: int = 4,
    vacancies: int = 5,
    scope: str | None = None,
) -> "SearchStrategy[Instance]":
    """Make a Hypothesis strategy for instances of the domain, by default `Instances()`.

    The keywords are upper bounds on T, n and the total of d; a size that the domain fixes stays.
    Ties, negative scores and empty classes are common. `scope` takes the words of a solver's scope,
    such as "iid, one-law", and narrows the domain further. A size that it needs overrules a bound.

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
    for name, size, least in (
        ("periods", periods, 1),
        ("candidates", candidates, 1),
        ("vacancies", vacancies, 0),
    ):
        with within(name):
            whole(size, least)
    classes = class_sizes_within(vacancies)
    bounds = Bounds(periods, candidates, vacancies, class_sizes=classes, most_steps=inf)
    if scope is None:
        return instances(domain, bounds)
    with within("scope"):
        narrow = _bounded(
            _parsed(scope),
            T=periods,
            n=domain.candidates or candidates,
            d=domain.vacancies or vacancies,
        )
    drawn = instances(domain, bounds).map(partial(_in_scope, narrow, domain))
    return cast("SearchStrategy[Instance]", drawn.filter(lambda instance: instance is not None))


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
