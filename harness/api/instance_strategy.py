"""Our instances, for a user's own property tests."""

from math import inf
from typing import TYPE_CHECKING

from ...model.errors import InputError, within
from ...model.instance import Instance
from ...model.numerals import whole
from ...properties.domains.instances import Instances

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def instance_strategy(
    domain: Instances | None = None, *, periods: int = 4, candidates: int = 4, vacancies: int = 5
) -> "SearchStrategy[Instance]":
    """Make a Hypothesis strategy for instances of the domain, by default `Instances()`.

    The keywords are upper bounds on T, n and the total of d; a size that the domain fixes stays.
    Ties, negative scores and empty classes are common.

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
    return instances(
        domain, Bounds(periods, candidates, vacancies, class_sizes=classes, most_steps=inf)
    )
