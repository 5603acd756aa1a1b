"""A Python solver that takes plain numbers, by the names of its parameters.

What it has no parameter for, it is taken not to handle.
"""

import inspect
from collections.abc import Callable, Collection
from fractions import Fraction
from typing import Any

from ....model.errors import InputError, quoted
from ....model.instance import Instance, Unsupported

_NAMES = {
    "T": "periods",
    "periods": "periods",
    "n": "candidates",
    "candidates": "candidates",
    "d": "vacancies",
    "vacancies": "vacancies",
    "u": "underage_cost",
    "underage_cost": "underage_cost",
    "values": "values",
    "probabilities": "probabilities",
    "probs": "probabilities",
}


def on_instances(solver: Callable[..., Any], *, floats: bool) -> Callable[[Instance], Any]:
    """A function of one argument takes the `Instance` itself."""
    try:
        parameters = inspect.signature(solver).parameters.values()
    except (TypeError, ValueError):
        return solver
    named = [
        each for each in parameters if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
    ]
    required = [each.name for each in named if each.default is each.empty]
    if len(required) <= 1:
        return solver
    for name in required:
        if name not in _NAMES:
            cause = (
                f"cannot supply its parameter {quoted(name)}; take one instance, or some of "
                f"T, n, d, u, values and probabilities"
            )
            raise InputError(cause, getattr(solver, "__name__", ""))
    wanted = {each.name: _NAMES[each.name] for each in named if each.name in _NAMES}

    def solve_plainly(instance: Instance) -> Any:
        given = _arguments(instance, set(wanted.values()), floats=floats)
        return solver(**{name: given[meaning] for name, meaning in wanted.items()})

    return solve_plainly


def _arguments(instance: Instance, taken: Collection[str], *, floats: bool) -> dict[str, Any]:
    law = instance.laws[0].as_iid() if instance.laws and instance.is_stationary else None
    if not law or len(instance.vacancies) > 1 or len(law.sizes) > 1 or 0 in law.sizes:
        raise Unsupported("a plain solver takes one class, and n i.i.d. scores in every period")
    (n,), (d,), (u,) = law.sizes, instance.vacancies, instance.underage_cost
    needed = {
        "candidates": n != 1,
        "vacancies": d != 1,
        "underage_cost": u != 0,
        "probabilities": len(set(law.probabilities)) > 1,
    }
    for meaning, is_needed in needed.items():
        if is_needed and meaning not in taken:
            raise Unsupported(f"it has no parameter for {meaning}")
    number: Callable[[Fraction], Fraction | float] = float if floats else Fraction
    return {
        "periods": instance.periods,
        "candidates": n,
        "vacancies": d,
        "underage_cost": number(u),
        "values": list(map(number, law.values)),
        "probabilities": list(map(number, law.probabilities)),
    }
