"""A model's objective as a linear form in the sum of the best scores, and in EV if it can be."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from ...instance import Counts
from ...numerals import Exact, exact_number
from ...rules import Model, ModelError

_CONSTANT, _BEST = -1, -2
"""The keys of a `_Linear` that are no state."""


class NoThresholds(Exception):
    """The model is not of the form that this solver needs. The text says why."""


class Form(NamedTuple):
    """J(q, m) = weight · best + constant + Σ coefficient · EV(state)."""

    weight: Fraction
    constant: Fraction
    future: dict[int, Fraction]


Forms = list[list[Form]]
"""The objective's form for each q, and then for each m = 0, 1, … that is allowed."""


class _NotLinear(BaseException):
    """A rule did something to a `_Linear` that is not linear.

    It is no `Exception`, so that a rule's own `except` cannot swallow it.
    """


class _Linear(Exact):
    def __init__(self, coefficients: dict[int, Fraction]) -> None:
        self.coefficients = coefficients

    def __add__(self, other: Any) -> "_Linear":
        total = dict(self.coefficients)
        for key, coefficient in _as_linear(other).coefficients.items():
            total[key] = total.get(key, 0) + coefficient
        return _Linear(total)

    def __mul__(self, other: Any) -> "_Linear":
        factor = _as_constant(other)
        return _Linear({key: factor * x for key, x in self.coefficients.items()})

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "_Linear":
        return self * -1

    def __sub__(self, other: Any) -> "_Linear":
        return self + -_as_linear(other)

    def __rsub__(self, other: Any) -> "_Linear":
        return _as_linear(other) - self

    def __truediv__(self, other: Any) -> "_Linear":
        return self * (1 / _as_constant(other))

    def _refuse(self, *_: object) -> NoReturn:
        raise _NotLinear

    __bool__ = __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __hash__ = _refuse


def _as_constant(value: Any) -> Fraction:
    if isinstance(value, _Linear):
        raise _NotLinear
    return Fraction(exact_number(value))


def _as_linear(value: Any) -> _Linear:
    return value if isinstance(value, _Linear) else _Linear({_CONSTANT: _as_constant(value)})


def forms_in_general(model: Model, d: int, n: int) -> Forms | None:
    """Return forms that hold for any continuation, or None unless J is linear in EV too."""
    probe = [Fraction((-3) ** (x % 5) * (x + 2), 7) for x in range(d + 1)]
    return _forms(model, d, n, lambda x: _Linear({x[0]: Fraction(1)}), probe)


def forms_at(model: Model, n: int, later: Sequence[Fraction]) -> Forms:
    """Return the forms that hold for this one continuation."""
    if (found := _forms(model, len(later) - 1, n, lambda x: later[x[0]], later)) is None:
        raise NoThresholds("its objective is not linear in the scores")
    return found


def _forms(
    model: Model, d: int, n: int, EV: Callable[[Counts], Any], probe: Sequence[Fraction]
) -> Forms | None:
    """Evaluate the objective on linear forms.

    A rule could tell a `_Linear` from a number, so each form is tried on numbers too.
    """
    found: Forms = [[] for _ in range(d + 1)]
    for q, row in enumerate(found):
        for m in _allowed(model, d, q, n):
            try:
                value = model.objective((d,), (q,), (m,), _Linear({_BEST: Fraction(1)}), EV, n)
            except (_NotLinear, ModelError):
                return None
            future = dict(_as_linear(value).coefficients)
            weight, constant = (future.pop(key, Fraction(0)) for key in (_BEST, _CONSTANT))
            best = Fraction(m * (11 - 3 * q), 13)
            expected = weight * best + constant + sum(c * probe[x] for x, c in future.items())
            if model.objective((d,), (q,), (m,), best, lambda x: probe[x[0]], n) != expected:
                return None
            row.append(Form(weight, constant, future))
    return found


def _allowed(model: Model, d: int, q: int, n: int) -> range:
    counts = [m for (m,) in model.actions((d,), (q,), n)]
    if counts != list(range(len(counts))) or (len(counts) == 1 and q < d and n):
        raise NoThresholds(f"at q = {q} it does not allow 0, 1, … offers up to some limit")
    return range(len(counts))


def weight_of(forms: Forms) -> Fraction:
    """Return the weight of the scores, which must be the same in every action."""
    weights = {form.weight for row in forms for form in row[1:]} or {Fraction(1)}
    if len(weights) > 1 or min(weights) <= 0:
        raise NoThresholds("its objective does not give the scores one positive weight")
    return weights.pop()
