"""A Python solver that takes plain numbers, by the names of its parameters.

What it has no parameter for, it is taken not to handle.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ....model.errors import InputError, quoted
from ....model.files.fields import Document
from ....model.instance import Instance, Unsupported
from ....model.laws.iid import as_iid
from ....model.numerals import rationals
from ....model.signatures import signature_of

_MEANINGS = {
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


@dataclass(frozen=True)
class PlainSolver:
    function: Callable[..., Any]
    signature: inspect.Signature
    number: Callable[[Fraction], Fraction | float]

    def solve(self, instance: Instance, request: Document) -> Any:
        """Call the solver.

        The values come as the request lists them. The instance has them sorted and merged.
        """
        law = as_iid(instance.laws[0]) if instance.laws and instance.is_stationary else None
        if not law or len(instance.vacancies) > 1 or len(law.sizes) > 1 or 0 in law.sizes:
            raise Unsupported("a plain solver takes one class, and n i.i.d. scores in every period")
        (n,), (d,), (u,) = law.sizes, instance.vacancies, instance.underage_cost
        listing = request["scores"][0] if len(instance.laws) > 1 else request["scores"]
        if "values" not in listing:
            listing = law.document()
        values, probabilities = rationals(listing["values"]), rationals(listing["probabilities"])
        taken = {name: _MEANINGS[name] for name in self.signature.parameters if name in _MEANINGS}
        needed = {
            "candidates": n != 1,
            "vacancies": d != 1,
            "underage_cost": u != 0,
            "probabilities": len(set(probabilities)) > 1,
        }
        for meaning, is_needed in needed.items():
            if is_needed and meaning not in taken.values():
                raise Unsupported(f"it has no parameter for {meaning}")
        given = {
            "periods": instance.periods,
            "candidates": n,
            "vacancies": d,
            "underage_cost": self.number(u),
            "values": list(map(self.number, values)),
            "probabilities": list(map(self.number, probabilities)),
        }
        call = self.signature.bind_partial()
        call.apply_defaults()
        call.arguments = {
            name: given[taken[name]] if name in taken else call.arguments[name]
            for name in self.signature.parameters
        }
        return self.function(*call.args, **call.kwargs)


def as_plain(solver: Callable[..., Any], *, floats: bool) -> PlainSolver | None:
    """Wrap a solver that takes plain numbers, or return None if it takes the `Instance`."""
    try:
        signature = signature_of(solver)
    except (TypeError, ValueError):
        return None
    named = [
        each
        for each in signature.parameters.values()
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
    required = [each.name for each in named if each.default is each.empty]
    known = [each for each in named if each.name in _MEANINGS]
    begins_plainly = len(known) > 1 and known[0] is named[0]
    if len(required) <= 1 and not begins_plainly:
        return None
    for name in required:
        if name not in _MEANINGS:
            cause = (
                f"cannot supply its parameter {quoted(name)}; take one instance, or some of "
                f"T, n, d, u, values and probabilities"
            )
            raise InputError(cause, getattr(solver, "__name__", ""))
    return PlainSolver(solver, signature.replace(parameters=named), float if floats else Fraction)
