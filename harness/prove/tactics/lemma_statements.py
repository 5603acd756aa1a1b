"""The lemmas that the tactics know, as clauses. `lemma_proofs` says how to prove each."""

from functools import lru_cache
from operator import le
from typing import NamedTuple

from ..kernel.language import (
    DRAWN,
    HORIZON,
    NOW,
    State,
    best,
    has_no_score_above,
    has_no_score_below,
    is_positive,
    named,
    ranked,
    score,
    size,
    state_variables,
)
from ..kernel.lemmas import shape_for_order
from ..kernel.setting import Setting, is_period
from ..kernel.statements import Clause
from ..kernel.states import precedes
from ..kernel.terms import (
    Rational,
    Sort,
    Term,
    all_of,
    between,
    equal,
    function,
    variable,
)
from .context import stepped

S, R = variable("s", Sort.BATCH), variable("r", Sort.BATCH)
A, B, C = variable("a"), variable("b"), variable("c")
_remembered = lru_cache(maxsize=4096)

# The sum of the m best scores.

BEST_CONCAVE = Clause(all_of(A >= 0, A <= B, size(S) > B), ranked(S, B + 1) <= ranked(S, A + 1))
BEST_CHORD = Clause(
    all_of(A >= 0, between(A, C, B), size(S) >= B),
    best(S, A) + best(S, B) <= best(S, C) + best(S, A + B - C),
)
BEST_RISING = Clause(all_of(is_positive(S), A >= 0, A < B, size(S) >= B), best(S, A) < best(S, B))
BEST_CONVEX = Clause(
    all_of(equal(size(S), size(R)), between(0, A, size(S))),
    2 * best(named("midpoint", S, R), A) <= best(S, A) + best(R, A),
)
ROW_CONCAVE_APART = Clause(
    all_of(named("concave", S), A >= 0, A <= B, size(S) > B + 1),
    score(S, B + 1) - score(S, B) <= score(S, A + 1) - score(S, A),
)


def best_at_least(least: Rational) -> Clause:
    premise = all_of(has_no_score_below(S, least), between(0, A, B), size(S) >= B)
    return Clause(premise, best(S, A) + (B - A) * least <= best(S, B))


def best_at_most(most: Rational) -> Clause:
    premise = all_of(has_no_score_above(S, most), between(0, A, B), size(S) >= B)
    return Clause(premise, best(S, B) <= best(S, A) + (B - A) * most)


# Values as functions of the state.


class Curve(NamedTuple):
    """A function of q: V(·, s), EV or the terminal value.

    It belongs to the instance or to its rival, and to a period that is `offset` after t.
    """

    head: str
    side: int = 0
    offset: int = 0

    def at(self, setting: Setting, q: State) -> Term:
        side = setting.side(self.side)
        if self.head == "terminal":
            return side.terminal(q)
        return (side.V if self.head == "V" else side.EV)(NOW + self.offset, S, q)

    def exists(self, setting: Setting) -> Term:
        known = [is_period(NOW), NOW + self.offset <= HORIZON]
        return all_of(*known, *([setting.has_usual_size(S)] if self.head == "V" else []))

    @property
    def symbol(self) -> str:
        """The function's name, as a proof shows it."""
        if self.head == "terminal":
            return "the terminal value"
        letter = ("W" if self.head == "EV" else "V") + "\u0302" * self.side
        return f"${letter}_{{t+{self.offset}}}$" if self.offset else f"${letter}_{{t}}$"

    @property
    def before_averaging(self) -> "Curve":
        return self._replace(head="V") if self.head == "EV" else self


@_remembered
def points(setting: Setting) -> tuple[State, State, State, State]:
    """Return the variables for the four states that a lemma may speak of."""
    x, y, high, low = (state_variables(name, setting.vacancies) for name in "qyhl")
    return x, y, high, low


def about(setting: Setting, curves: list[Curve], *states: State) -> Term:
    """State that these functions are defined at these states."""
    side = setting.side(curves[0].side)
    return all_of(*(curve.exists(setting) for curve in curves), *map(side.is_state, states))


@_remembered
def zero(setting: Setting, f: Curve) -> Clause:
    """State that nothing more is earned once every vacancy is filled."""
    return Clause(f.exists(setting), equal(f.at(setting, setting.side(f.side).vacancies), 0))


@_remembered
def concave(setting: Setting, f: Curve) -> Clause:
    ((q,), *_), (d,) = points(setting), setting.side(f.side).vacancies
    before, here, after = (f.at(setting, (q + step,)) for step in (-1, 0, 1))
    return Clause(all_of(f.exists(setting), between(1, q, d - 1)), before + after <= 2 * here)


@_remembered
def substitutes(setting: Setting, f: Curve, i: int) -> Clause:
    """State that a hire in class i adds less where more are hired.

    For one class, this is concavity at a distance.
    """
    x, y, *_ = points(setting)
    gain_at_x, gain_at_y = (f.at(setting, stepped(z, i)) - f.at(setting, z) for z in (x, y))
    premise = all_of(about(setting, [f], x, stepped(y, i)), *map(le, x, y))
    return Clause(premise, gain_at_y <= gain_at_x)


@_remembered
def steeper(setting: Setting, f: Curve, g: Curve) -> Clause:
    """State that a hire adds no more to f than to g, with one class."""
    x, *_ = points(setting)
    return _steeper(setting, f, g, x, stepped(x, 0))


@_remembered
def steeper_apart(setting: Setting, f: Curve, g: Curve) -> Clause:
    x, y, *_ = points(setting)
    return _steeper(setting, f, g, x, y)


def _steeper(setting: Setting, f: Curve, g: Curve, x: State, y: State) -> Clause:
    f_gain, g_gain = (curve.at(setting, y) - curve.at(setting, x) for curve in (f, g))
    return Clause(all_of(about(setting, [f, g], x, y), precedes(x, y)), f_gain <= g_gain)


TwoCurves = tuple[Curve, Curve]
_OURS_FIRST, _THEIRS_FIRST = (Curve("EV", 0), Curve("EV", 1)), (Curve("EV", 1), Curve("EV", 0))


def rivals_by_level(setting: Setting) -> list[TwoCurves]:
    """List the pairs (low, high) of the instance's and the rival's EV that may be so ordered."""
    rival = setting.rival
    if rival is None:
        return []
    if rival.change or rival.extra_vacancies:
        return [_OURS_FIRST]
    return [_THEIRS_FIRST] if rival.has_higher_cost else [_OURS_FIRST, _THEIRS_FIRST]


def rivals_by_slope(setting: Setting) -> list[TwoCurves]:
    """List the pairs of the instance's and the rival's EV of which the first may be steeper."""
    is_shifted = setting.rival and setting.rival.extra_vacancies
    if is_shifted or setting.change in ("spread", "transfer"):
        return []
    return [(high, low) for low, high in rivals_by_level(setting)]


@_remembered
def below(setting: Setting, low: Curve, high: Curve) -> Clause:
    """State that `low` is at most `high`.

    Where the rival has more vacancies, state instead that the two are equal with as many open.
    """
    (q, *_), extra = points(setting), setting.rival.extra_vacancies if setting.rival else 0
    lower, higher = low.at(setting, q), high.at(setting, stepped(q, 0, extra))
    return Clause(
        about(setting, [low, high], q), equal(lower, higher) if extra else lower <= higher
    )


def for_order(setting: Setting, value: Term, premise: Term) -> tuple[Term, Clause]:
    """Return `value` as a function of the batch `DRAWN`, and the lemma that `order` needs."""
    f = function(DRAWN, value)
    shape = shape_for_order(setting, f)
    return f, Clause(all_of(premise, shape.premise), shape.conclusion)


@_remembered
def chord(setting: Setting, f: Curve) -> Clause:
    """State concavity between any points, where c lies between q and y."""
    (q,), (y,), *_ = points(setting)
    outer, inner = f.at(setting, (q,)) + f.at(setting, (y,)), f.at(setting, (C,))
    premise = all_of(about(setting, [f], (q,), (y,)), between(q, C, y))
    return Clause(premise, outer <= inner + f.at(setting, (q + y - C,)))
