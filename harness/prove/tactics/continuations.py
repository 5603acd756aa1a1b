"""What to say of the continuations that a goal reads, at the states where it reads them."""

from itertools import combinations, permutations, product
from typing import NamedTuple

from ..kernel.language import DRAWN, NOW, State
from ..kernel.setting import Setting, Side
from ..kernel.terms import TRUE, Term, applied, constant_of
from ..kernel.views import as_law, as_mean, as_value
from . import lemma_statements
from .batches import MOST_STEPS
from .classes import cite_exchange, smallest_squares
from .context import ProofContext, every_state, paired, stepped, steps_among
from .lemma_statements import Curve, S, points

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
    def period_and_batch(self) -> dict[Term, Term]:
        return {NOW: self.t, S: self.memory}


def reads_of(context: ProofContext) -> dict[Continuation, list[State]]:
    found: dict[Continuation, list[State]] = {}
    for term in context.terms("EV"):
        found.setdefault(Continuation.of(context.setting, term), []).append(as_value(term).state)
    return found


def continuations(
    context: ProofContext, main: list[State], *, thorough: bool, with_costs: bool
) -> None:
    """Cite the lemmas about each EV that has been read.

    `main` are the states that the goal itself reads, and those in which its optima end.
    """
    setting, read = context.setting, reads_of(context)
    if not read:
        return
    everywhere = list(dict.fromkeys(q for states in read.values() for q in states))
    main = list(dict.fromkeys([setting.vacancies, *main]))[:_MOST_MAIN_POINTS]
    if context.is_finite:
        everywhere, main = every_state(setting.sides[-1]), []
    spans = [(x, stepped(x, i)) for x, i in steps_among(everywhere)]
    spans += permutations(main, 2)
    related = _with_those_between(setting, list(read))
    for W in related:
        if with_costs:
            _steeper(context, W, W.curve, Curve("terminal", W.side.index), spans)
        if W._replace(t=W.t + 1) in related:
            _steeper(context, W, W.curve, W.curve._replace(offset=1), spans)
        if W.side.index:
            _beside_the_rival(context, W, everywhere, spans)
    for W, own in reads_of(context).items():
        context.cite(lemma_statements.zero(setting, W.curve), W.period_and_batch)
        if context.goal.lemmas:
            _scaled_gains(context, W, own)
        if context.is_finite:
            _shape_nearby(context, W)
        elif len(setting.vacancies) == 1 or thorough:
            # Where the goal itself reads it, the states of the others may matter too.
            states = [*read[W], *everywhere, *own] if W in read else own
            _shape_apart(context, W, list(dict.fromkeys(states)))


def _with_those_between(setting: Setting, read: list[Continuation]) -> list[Continuation]:
    """Add the continuations that link each of these to the instance's own, in period t."""
    found = list(read)
    for W in read:
        offsets = range(int(constant_of(W.t - NOW) or 0) + 1)
        for side, offset in product(setting.sides[: W.side.index + 1], offsets):
            found.append(Continuation(side, NOW + offset, W.memory))
    return list(dict.fromkeys(found))


def _steeper(context: ProofContext, W: Continuation, f: Curve, g: Curve, spans: list[Span]) -> None:
    first, second, *_ = points(len(W.side.vacancies))
    for x, y in spans:
        values = W.period_and_batch | paired(first + second, x + y)
        if steps := [i for i in range(len(x)) if stepped(x, i) == y]:
            context.cite(lemma_statements.steeper(context.setting, f, g, steps[0]), values)
        else:
            context.cite(lemma_statements.steeper_apart(context.setting, f, g), values)


def _beside_the_rival(
    context: ProofContext, W: Continuation, states: list[State], spans: list[Span]
) -> None:
    for f, g in lemma_statements.rivals_by_slope(context.setting):
        _steeper(context, W, f, g, spans)
    q, *_ = points(1)
    for (low, high), state in product(lemma_statements.rivals_by_level(context.setting), states):
        context.cite(
            lemma_statements.below(context.setting, low, high),
            W.period_and_batch | paired(q, state),
        )


def _scaled_gains(context: ProofContext, W: Continuation, states: list[State]) -> None:
    """State that whatever sign a hire's gain has, it has that sign when discounted too."""
    for factor, (x, i) in product(
        context.factors_of_the_future(), steps_among(states)[:MOST_STEPS]
    ):
        gain = W.side.EV(W.t, W.memory, stepped(x, i)) - W.side.EV(W.t, W.memory, x)
        context.use("product", factor, gain)
        context.use("product", factor, -gain)


def _shape_nearby(context: ProofContext, W: Continuation) -> None:
    setting, classes = context.setting, len(W.side.vacancies)
    x, y, *_ = points(classes)
    for q in every_state(W.side):
        if classes == 1:
            context.cite(
                lemma_statements.concave(setting, W.curve), W.period_and_batch | paired(x, q)
            )
        for i, j in combinations(range(classes), 2):
            values = W.period_and_batch | paired(x + y, stepped(q, j) + stepped(q, i))
            context.cite(lemma_statements.ordered(setting, W.curve), values)
    for shift, square in smallest_squares(W.side) if classes > 1 else ():
        cite_exchange(context, W.curve, W.period_and_batch, shift, square)


def _shape_apart(context: ProofContext, W: Continuation, states: list[State]) -> None:
    first, second, *_ = points(len(W.side.vacancies))
    for (x, i), (y, j) in permutations(steps_among(states)[:MOST_STEPS], 2):
        if i == j and not any((a > b) is TRUE for a, b in zip(x, y, strict=True)):
            values = W.period_and_batch | paired(first + second, x + y)
            context.cite(lemma_statements.substitutes(context.setting, W.curve, i), values)
    for x, y in permutations(states[:_MOST_ORDERED], 2) if len(first) > 1 else ():
        context.cite(
            lemma_statements.ordered(context.setting, W.curve),
            W.period_and_batch | paired(first + second, x + y),
        )


def at_the_end(context: ProofContext) -> None:
    """State that in the last period each continuation is the terminal value."""
    for W, states in reads_of(context).items():
        for q in every_state(W.side) if context.is_finite else states:
            context.use("terminal", future := W.side.EV(W.t, W.memory, q))
            for factor, sign in product(context.factors_of_the_future(), (1, -1)):
                context.use("product", factor, sign * (future - W.side.terminal(q)))


def as_means(context: ProofContext) -> None:
    """Tie each mean of a V to the continuation that it is."""
    for average in context.terms("mean"):
        law, f = as_mean(average)
        value = applied(f, DRAWN)
        if value.head == "V" and as_value(value).batch is DRAWN:
            owner, t, _, q = as_value(value)
            side, memory = context.setting.side(owner), as_law(law).memory
            context.use("continuation", side.EV(t - 1, memory, q))
            context.use("same-law", average, side.law(t, memory))
