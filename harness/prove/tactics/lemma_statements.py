"""The lemmas that the tactics know, as clauses. `lemma_proofs` says how to prove each."""

from functools import cache, lru_cache
from typing import NamedTuple

from ..kernel.language import (
    DRAWN,
    HORIZON,
    NOW,
    State,
    best,
    is_positive,
    named,
    ranked,
    score,
    size,
    state_variables,
)
from ..kernel.lemmas import shape_for_order
from ..kernel.setting import Setting, Side, is_period
from ..kernel.statements import Clause
from ..kernel.terms import (
    Sort,
    Term,
    all_of,
    between,
    equal,
    function,
    maximum,
    minimum,
    total_of,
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


# Values as functions of the state.


class Curve(NamedTuple):
    """V(·, s), EV(·) or the terminal value, of one side, so many periods from now."""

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


@cache
def points(classes: int) -> tuple[State, State, State, State]:
    """The variables for four states."""
    x, y, high, low = (state_variables(name, classes) for name in ("q", "y", "h", "l"))
    return x, y, high, low


def _about(setting: Setting, curves: list[Curve], *states: State) -> Term:
    side = setting.side(curves[0].side)
    return all_of(*(curve.exists(setting) for curve in curves), *map(side.is_state, states))


@_remembered
def zero(setting: Setting, f: Curve) -> Clause:
    """State that nothing more is earned once every vacancy is filled."""
    return Clause(f.exists(setting), equal(f.at(setting, setting.side(f.side).vacancies), 0))


@_remembered
def concave(setting: Setting, f: Curve) -> Clause:
    ((q,), *_), (d,) = points(1), setting.side(f.side).vacancies
    before, here, after = (f.at(setting, (q + step,)) for step in (-1, 0, 1))
    return Clause(all_of(f.exists(setting), between(1, q, d - 1)), before + after <= 2 * here)


@_remembered
def substitutes(setting: Setting, f: Curve, i: int) -> Clause:
    """State that a hire in class i adds less where more are hired.

    For one class, this is concavity at a distance.
    """
    x, y, *_ = points(len(setting.vacancies))
    gain_at_x, gain_at_y = (f.at(setting, stepped(z, i)) - f.at(setting, z) for z in (x, y))
    premise = all_of(_about(setting, [f], x, stepped(y, i)), _below(x, y))
    return Clause(premise, gain_at_y <= gain_at_x)


@_remembered
def steeper(setting: Setting, f: Curve, g: Curve, i: int) -> Clause:
    """State that a hire in class i adds no more to f than to g."""
    x, *_ = points(len(setting.vacancies))
    return _steeper(setting, f, g, x, stepped(x, i))


@_remembered
def steeper_apart(setting: Setting, f: Curve, g: Curve) -> Clause:
    x, y, *_ = points(len(setting.vacancies))
    return _steeper(setting, f, g, x, y)


def _steeper(setting: Setting, f: Curve, g: Curve, x: State, y: State) -> Clause:
    f_gain, g_gain = (curve.at(setting, y) - curve.at(setting, x) for curve in (f, g))
    return Clause(all_of(_about(setting, [f, g], x, y), _below(x, y)), f_gain <= g_gain)


TwoCurves = tuple[Curve, Curve]
_OURS_FIRST, _THEIRS_FIRST = (Curve("EV", 0), Curve("EV", 1)), (Curve("EV", 1), Curve("EV", 0))


def rivals_by_level(setting: Setting) -> list[TwoCurves]:
    """List each way round in which one side's EV may lie below the other's."""
    rival = setting.rival
    if rival is None:
        return []
    if rival.change or rival.extra_vacancies:
        return [_OURS_FIRST]
    return [_THEIRS_FIRST] if rival.has_higher_cost else [_OURS_FIRST, _THEIRS_FIRST]


def rivals_by_slope(setting: Setting) -> list[TwoCurves]:
    """List each way round in which one EV may be steeper. The higher one loses more by a hire."""
    is_shifted = setting.rival and setting.rival.extra_vacancies
    if is_shifted or setting.change in ("spread", "transfer"):
        return []
    return [(high, low) for low, high in rivals_by_level(setting)]


@_remembered
def below(setting: Setting, low: Curve, high: Curve) -> Clause:
    """State that `low` is at most `high`.

    Where the rival has more vacancies, state instead that the two are equal with as many open.
    """
    (q, *_), extra = points(1), setting.rival.extra_vacancies if setting.rival else 0
    lower, higher = low.at(setting, q), high.at(setting, stepped(q, 0, extra))
    return Clause(
        _about(setting, [low, high], q), equal(lower, higher) if extra else lower <= higher
    )


def for_order(setting: Setting, value: Term, premise: Term) -> tuple[Term, Clause]:
    """Return `value` as a function of the batch `DRAWN`, and the lemma that `order` needs."""
    f = function(DRAWN, value)
    shape = shape_for_order(setting, f)
    return f, Clause(all_of(premise, shape.premise), shape.conclusion)


@_remembered
def chord(setting: Setting, f: Curve) -> Clause:
    """State concavity between any points, where c lies between q and y."""
    (q,), (y,), *_ = points(1)
    outer, inner = f.at(setting, (q,)) + f.at(setting, (y,)), f.at(setting, (C,))
    premise = all_of(_about(setting, [f], (q,), (y,)), between(q, C, y))
    return Clause(premise, outer <= inner + f.at(setting, (q + y - C,)))


def _below(low: State, high: State) -> Term:
    return all_of(*(a <= b for a, b in zip(low, high, strict=True)))


# Several classes. In the coordinates of `open_from`, Theorem A.2 is simple.


def open_from(side: Side, q: State) -> State:
    """The open vacancies of each class and all lower ones."""
    return tuple(total_of(side.vacancies[i:]) - total_of(q[i:]) for i in range(len(q)))


def by_priority(side: Side, q: State, total: Term) -> State:
    """Share out that many offers among the highest classes that have room."""
    offers: list[Term] = []
    for i in range(1, len(q)):
        room = total_of(side.vacancies[:i]) - total_of(q[:i])
        offers.append(minimum(total, room) - total_of(offers))
    return (*offers, total - total_of(offers))


def join_and_meet(side: Side, x: State, y: State, shift: int) -> tuple[State, State]:
    """Return the join and the meet of two states, in the coordinates of `open_from`.

    The state y is first moved up by `shift`, and the join is then moved back.
    """
    pairs = list(zip(open_from(side, x), open_from(side, y), strict=True))
    join = tuple(maximum(a, b + shift) - shift for a, b in pairs)
    return join, tuple(minimum(a, b + shift) for a, b in pairs)


def _is_as_good(side: Side, q: State, corner: State) -> Term:
    """State that q has as many hires as the corner, in classes at least as high."""
    own = open_from(side, q)
    return all_of(equal(own[0], corner[0]), _below(corner[1:], own[1:]))


@_remembered
def ordered(setting: Setting, f: Curve) -> Clause:
    """State Theorem A.2(i), at any distance."""
    (x, y, *_), side = points(len(setting.vacancies)), setting.side(0)
    premise = all_of(_about(setting, [f], x, y), _is_as_good(side, y, open_from(side, x)))
    return Clause(premise, f.at(setting, x) <= f.at(setting, y))


@_remembered
def exchange(setting: Setting, f: Curve, shift: int) -> Clause:
    """State Theorem A.2(ii) at any distance: the join and meet gain, and so do better states."""
    (x, y, high, low), side = points(len(setting.vacancies)), setting.side(0)
    join, meet = join_and_meet(side, x, y, shift)
    are_better = all_of(_is_as_good(side, high, join), _is_as_good(side, low, meet))
    gains = f.at(setting, x) + f.at(setting, y) <= f.at(setting, high) + f.at(setting, low)
    return Clause(all_of(_about(setting, [f], x, y, high, low), are_better), gains)


@_remembered
def fills_by_priority(setting: Setting) -> Clause:
    (q, *_), side = points(len(setting.vacancies)), setting.side(0)
    offers = side.offers(NOW, S, q)
    agree = map(equal, offers[:-1], by_priority(side, q, total_of(offers)))
    return Clause(all_of(is_period(NOW), side.is_state(q)), all_of(*agree))
