"""What to say of the continuations that a goal reads, at the states where it reads them."""

from itertools import combinations, permutations, product
from typing import NamedTuple

from ..kernel.language import DRAWN, NOW, State
from ..kernel.setting import Setting, Side
from ..kernel.terms import TRUE, Term, applied, constant_of
from ..kernel.views import as_law, as_mean, as_value
from . import shapes
from .batches import MOST_STEPS
from .classes import cite_exchange, smallest_squares
from .shapes import Curve, S, points
from .sheets import Sheet, every_state, paired, stepped, steps_among

_MOST_MAIN_POINTS = 10
_MOST_ORDERED = 12
Span = tuple[State, State]


class Continuation(NamedTuple):
    """EV of one side in one period, after one batch if scores are Markov."""

    side: Side
    t: Term
    memory: Term

    @staticmethod
    def of(setting: Setting, term: Term) -> "Continuation":
        side, period, memory, _ = as_value(term)
        return Continuation(setting.side(side), period, memory)

    @property
    def curve(self) -> Curve:
        return Curve("EV", self.side.index)

    @property
    def context(self) -> dict[Term, Term]:
        return {NOW: self.t, S: self.memory}


def reads_of(sheet: Sheet) -> dict[Continuation, list[State]]:
    found: dict[Continuation, list[State]] = {}
    for term in sheet.terms("EV"):
        found.setdefault(Continuation.of(sheet.setting, term), []).append(as_value(term).state)
    return found


def continuations(sheet: Sheet, main: list[State], *, thorough: bool, with_costs: bool) -> None:
    """`main` are the states that the goal itself reads, and those in which its optima end."""
    setting, read = sheet.setting, reads_of(sheet)
    if not read:
        return
    everywhere = list(dict.fromkeys(q for states in read.values() for q in states))
    main = list(dict.fromkeys([setting.vacancies, *main]))[:_MOST_MAIN_POINTS]
    if sheet.is_finite:
        everywhere, main = every_state(setting.sides[-1]), []
    spans = [(x, stepped(x, i)) for x, i in steps_among(everywhere)]
    spans += permutations(main, 2)
    related = _with_those_between(setting, list(read))
    for W in related:
        if with_costs:
            _steeper(sheet, W, W.curve, Curve("terminal", W.side.index), spans)
        if W._replace(t=W.t + 1) in related:
            _steeper(sheet, W, W.curve, W.curve._replace(offset=1), spans)
        if W.side.index:
            _beside_the_rival(sheet, W, everywhere, spans)
    for W, own in reads_of(sheet).items():
        sheet.cite(shapes.zero(setting, W.curve), W.context)
        if sheet.goal.offers:
            _scaled_gains(sheet, W, own)
        if sheet.is_finite:
            _shape_nearby(sheet, W)
        elif len(setting.vacancies) == 1 or thorough:
            # Where the goal itself reads it, the states of the others may matter too.
            states = [*read[W], *everywhere, *own] if W in read else own
            _shape_apart(sheet, W, list(dict.fromkeys(states)))


def _with_those_between(setting: Setting, read: list[Continuation]) -> list[Continuation]:
    """A chain of relations leads from each to the instance's own, in the goal's period."""
    found = list(read)
    for W in read:
        offsets = range(int(constant_of(W.t - NOW) or 0) + 1)
        for side, offset in product(setting.sides[: W.side.index + 1], offsets):
            found.append(Continuation(side, NOW + offset, W.memory))
    return list(dict.fromkeys(found))


def _steeper(sheet: Sheet, W: Continuation, f: Curve, g: Curve, spans: list[Span]) -> None:
    first, second, *_ = points(len(W.side.vacancies))
    for x, y in spans:
        values = W.context | paired(first + second, x + y)
        if steps := [i for i in range(len(x)) if stepped(x, i) == y]:
            sheet.cite(shapes.steeper(sheet.setting, f, g, steps[0]), values)
        else:
            sheet.cite(shapes.steeper_apart(sheet.setting, f, g), values)


def _beside_the_rival(
    sheet: Sheet, W: Continuation, states: list[State], spans: list[Span]
) -> None:
    for f, g in shapes.rivals_by_slope(sheet.setting):
        _steeper(sheet, W, f, g, spans)
    q, *_ = points(1)
    for (low, high), state in product(shapes.rivals_by_level(sheet.setting), states):
        sheet.cite(shapes.below(sheet.setting, low, high), W.context | paired(q, state))


def _scaled_gains(sheet: Sheet, W: Continuation, states: list[State]) -> None:
    """Whatever sign the averages give a hire's gain, it has that sign when discounted too."""
    for factor, (x, i) in product(sheet.factors_of_the_future(), steps_among(states)[:MOST_STEPS]):
        gain = W.side.EV(W.t, W.memory, stepped(x, i)) - W.side.EV(W.t, W.memory, x)
        sheet.use("product", factor, gain)
        sheet.use("product", factor, -gain)


def _shape_nearby(sheet: Sheet, W: Continuation) -> None:
    setting, classes = sheet.setting, len(W.side.vacancies)
    x, y, *_ = points(classes)
    for q in every_state(W.side):
        if classes == 1:
            sheet.cite(shapes.concave(setting, W.curve), W.context | paired(x, q))
        for i, j in combinations(range(classes), 2):
            values = W.context | paired(x + y, stepped(q, j) + stepped(q, i))
            sheet.cite(shapes.ordered(setting, W.curve), values)
    for shift, square in smallest_squares(W.side) if classes > 1 else ():
        cite_exchange(sheet, W.curve, W.context, shift, square)


def _shape_apart(sheet: Sheet, W: Continuation, states: list[State]) -> None:
    first, second, *_ = points(len(W.side.vacancies))
    for (x, i), (y, j) in permutations(steps_among(states)[:MOST_STEPS], 2):
        if i == j and not any((a > b) is TRUE for a, b in zip(x, y, strict=True)):
            values = W.context | paired(first + second, x + y)
            sheet.cite(shapes.substitutes(sheet.setting, W.curve, i), values)
    for x, y in permutations(states[:_MOST_ORDERED], 2) if len(first) > 1 else ():
        sheet.cite(
            shapes.ordered(sheet.setting, W.curve), W.context | paired(first + second, x + y)
        )


def at_the_end(sheet: Sheet) -> None:
    """In the last period, each continuation is the terminal value."""
    for W, states in reads_of(sheet).items():
        for q in every_state(W.side) if sheet.is_finite else states:
            sheet.use("terminal", future := W.side.EV(W.t, W.memory, q))
            for factor, sign in product(sheet.factors_of_the_future(), (1, -1)):
                sheet.use("product", factor, sign * (future - W.side.terminal(q)))


def as_means(sheet: Sheet) -> None:
    """Tie each mean of a V to the continuation that it is."""
    for average in sheet.terms("mean"):
        law, f = as_mean(average)
        value = applied(f, DRAWN)
        if value.head == "V" and as_value(value).batch is DRAWN:
            owner, t, _, q = as_value(value)
            side, memory = sheet.setting.side(owner), as_law(law).memory
            sheet.use("continuation", side.EV(t - 1, memory, q))
            sheet.use("same-law", average, side.law(t, memory))
