"""Narrowings: the further assumptions that may repair a refuted claim, alone and in pairs."""

from dataclasses import fields, replace
from itertools import combinations
from typing import Any

from ..model.errors import InputError
from .claim import Claim
from .domains.instances import Instances
from .domains.players import Policy
from .domains.ranges import Range

_SINGLES: list[tuple[str, Any]] = [
    ("scores", "independent"),
    ("scores", "identical"),
    ("iid", True),
    ("positive_scores", True),
    ("cost", 0),
    ("candidates", 1),
    ("vacancies", 1),
    ("batch_size", "fixed"),
    ("periods_after", (0, 1)),
]


def _keywords(values: dict[str, Any]) -> str:
    """Write fields of a domain as Python. A policy goes by its name."""

    def text(value: object) -> str:
        if isinstance(value, Policy):
            return value.name.replace("-", "_").replace(".", "_")
        return f'"{value}"' if isinstance(value, str) else repr(value)

    return ", ".join(f"{name}={text(value)}" for name, value in values.items())


NARROWINGS = {
    _keywords(dict(chosen)): dict(chosen)
    for count in (1, 2)
    for chosen in combinations(_SINGLES, count)
    if len(dict(chosen)) == count
}
"""The fields that each narrowing sets, under its name, such as `cost=0, candidates=1`."""


def narrowed(claim: Claim, narrowing: str) -> Claim | None:
    """Add the assumptions to a claim, unless it has one of them already or cannot take them."""
    domain, changes = claim.domain, dict(NARROWINGS[narrowing])
    if not isinstance(domain, Instances):
        return None
    try:
        for name, value in changes.items():
            if type(value) in (int, tuple):
                changes[name] = (domain.range_in(name) & Range.of(value, int)).as_given
        narrower = replace(domain, **changes)
    except InputError:
        return None
    is_wider = domain.scores == "identical" and narrower.scores == "independent"
    if is_wider or any(getattr(domain, name) == value for name, value in changes.items()):
        return None
    return replace(claim, domain=narrower, narrowing=narrowing)


def parts_of(narrowing: str) -> list[str]:
    """Name the single assumptions that a narrowing has."""
    return [_keywords({name: value}) for name, value in NARROWINGS[narrowing].items()]


def as_python(domain: Instances) -> str:
    values = {x.name: getattr(domain, x.name) for x in fields(domain)}
    own = {x.name: values[x.name] for x in fields(domain) if values[x.name] != x.default}
    return f"Instances({_keywords(own)})"
