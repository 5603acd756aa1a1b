"""Choose the facts about EV that a goal needs, for each period and state that it mentions."""

from itertools import combinations, permutations, product
from typing import NamedTuple

from ..kernel.language import DRAWN, NOW, State
from ..kernel.setting import Setting, Side
from ..kernel.states import is_for_every_k
from ..kernel.terms import TRUE, Term, applied, constant_of
from ..kernel.views import as_law, as_mean, as_value
from . import class_statements, lemma_statements
from .batches import MOST_STEPS
from .classes import Span, cite, smallest_squares
from .context import ProofContext, every_state, stepped, steps_among
from .every_k import terminal_values
from .lemma_statements import C, Curve, S

_MOST_MAIN_POINTS = 10
_MOST_ORDERED = 12


class Continuation(NamedTuple):
    """The function q ↦ EV(q), for the instance or its rival, in one period.

    With Markov scores it also depends on `memory`, the batch in hand.
    """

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
    context: ProofContext, main: list[State], spans: list[Span], *, thorough: bool, with_costs: bool
) -> None:
    """Cite the lemmas about each EV that has been read.

    `main` are the states that the goal mentions, and those to which its optimal actions lead.
    `spans` are further pairs of states, between which to compare the rises of two continuations.
    """
    setting, read = context.setting, reads_of(context)
    for_every_k = is_for_every_k(setting.vacancies)
    if not read:
        return
    everywhere = list(dict.fromkeys(q for states in read.values() for q in states))
    main = list(dict.fromkeys([setting.vacancies, *main]))[:_MOST_MAIN_POINTS]
    if context.is_finite:
        everywhere, main = every_state(setting.sides[-1]), []
    spans = [*spans, *((x, stepped(x, i)) for x, i in steps_among(everywhere))]
    spans += () if for_every_k else permutations(main, 2)
    related = _with_those_between(setting, list(read))
    for W in related:
        if with_costs:
            _steeper(context, W, W.curve, Curve("terminal", W.side.index), spans)
        if W._replace(t=W.t + 1) in related:
            _steeper(context, W, W.curve, W.curve._replace(offset=1), spans)
            _discounted_gain_of_a_period(context, W)
        if W.side.index:
            _beside_the_rival(context, W, everywhere, spans)
    for W, own in reads_of(context).items():
        context.cite(lemma_statements.zero(setting, W.curve), W.period_and_batch)
        if context.goal.lemmas:
            _scaled_gains(context, W, own)
        if context.is_finite:
            _shape_nearby(context, W)
        elif not setting.has_several_classes or (thorough and not for_every_k):
            # Where the goal itself reads it, the states of the others may matter too.
            states = [*read[W], *everywhere, *own] if W in read else own
            _shape_apart(context, W, list(dict.fromkeys(states)))


def _with_those_between(setting: Setting, read: list[Continuation]) -> list[Continuation]:
    """Add the EV of the periods and the instance that lie between each of these and EV at t."""
    found = list(read)
    for W in read:
        offsets = range(int(constant_of(W.t - NOW) or 0) + 1)
        for side, offset in product(setting.sides[: W.side.index + 1], offsets):
            found.append(Continuation(side, NOW + offset, W.memory))
    return list(dict.fromkeys(found))


def _steeper(context: ProofContext, W: Continuation, f: Curve, g: Curve, spans: list[Span]) -> None:
    for x, y in spans:
        is_one_hire = not context.setting.has_several_classes and stepped(x, 0) == y
        lemma = lemma_statements.steeper if is_one_hire else lemma_statements.steeper_apart
        cite(context, lemma(context.setting, f, g), x, y, values=W.period_and_batch)


def _beside_the_rival(
    context: ProofContext, W: Continuation, states: list[State], spans: list[Span]
) -> None:
    for f, g in lemma_statements.rivals_by_slope(context.setting):
        _steeper(context, W, f, g, spans)
    for (low, high), state in product(lemma_statements.rivals_by_level(context.setting), states):
        lemma = lemma_statements.below(context.setting, low, high)
        cite(context, lemma, state, values=W.period_and_batch)


def _scaled_gains(context: ProofContext, W: Continuation, states: list[State]) -> None:
    """State that the gain from a hire keeps its sign when it is discounted."""
    for factor, (x, i) in product(
        context.factors_of_the_future(), steps_among(states)[:MOST_STEPS]
    ):
        gain = W.side.EV(W.t, W.memory, stepped(x, i)) - W.side.EV(W.t, W.memory, x)
        context.use("product", factor, gain)
        context.use("product", factor, -gain)


def _discounted_gain_of_a_period(context: ProofContext, W: Continuation) -> None:
    """State that discounting lowers what one more period adds to EV, where the goal has that."""
    stated = context.terms("EV")
    for factor, q in product(context.factors_of_the_future(), reads_of(context).get(W, ())):
        longer, shorter = (W.side.EV(t, W.memory, q) for t in (W.t, W.t + 1))
        if shorter in stated:
            context.use("product", 1 - factor, longer - shorter)


def _shape_nearby(context: ProofContext, W: Continuation) -> None:
    setting, classes, place = context.setting, len(W.side.vacancies), W.period_and_batch
    for q in every_state(W.side):
        if classes == 1:
            cite(context, lemma_statements.concave(setting, W.curve), q, values=place)
        for i, j in combinations(range(classes), 2):
            pair = stepped(q, j), stepped(q, i)
            cite(context, class_statements.ordered(setting, W.curve), *pair, values=place)
    for shift, square in smallest_squares(W.side) if classes > 1 else ():
        cite(
            context, class_statements.exchange(setting, W.curve), *square, values=place | {C: shift}
        )


def _shape_apart(context: ProofContext, W: Continuation, states: list[State]) -> None:
    setting, place = context.setting, W.period_and_batch
    for (x, i), (y, j) in permutations(steps_among(states)[:MOST_STEPS], 2):
        if i == j and not any((a > b) is TRUE for a, b in zip(x, y, strict=True)):
            cite(context, lemma_statements.substitutes(setting, W.curve, i), x, y, values=place)
    for x, y in permutations(states[:_MOST_ORDERED], 2) if setting.has_several_classes else ():
        cite(context, class_statements.ordered(setting, W.curve), x, y, values=place)


def at_the_end(context: ProofContext) -> None:
    """State that in the last period each continuation is the terminal value."""
    terminal_values(context)
    for W, states in reads_of(context).items():
        for q in every_state(W.side) if context.is_finite else states:
            context.use("terminal", future := W.side.EV(W.t, W.memory, q))
            for factor, sign in product(context.factors_of_the_future(), (1, -1)):
                context.use("product", factor, sign * (future - W.side.terminal(q)))


def as_means(context: ProofContext) -> None:
    """State that the mean of the next period's V is EV, wherever such a mean has been read."""
    for average in context.terms("mean"):
        law, f = as_mean(average)
        value = applied(f, DRAWN)
        if value.head == "V" and as_value(value).batch is DRAWN:
            owner, t, _, q = as_value(value)
            side, memory = context.setting.side(owner), as_law(law).memory
            context.use("continuation", side.EV(t - 1, memory, q))
            context.use("same-law", average, side.law(t, memory))
