"""Which actions to compare, and which lemmas to cite, when there are several classes."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, permutations, product

from ..kernel.language import NOW, VALUES, State
from ..kernel.setting import Side
from ..kernel.statements import Clause
from ..kernel.states import headcount, is_for_every_k, minus, plus
from ..kernel.terms import Operand, Term
from ..kernel.views import as_value
from . import class_statements, lemma_statements
from .class_statements import filled
from .context import ProofContext, every_state, known_counts, paired
from .lemma_statements import A, B, C, Curve, S, points
from .optima import Optimum, beats, define, optima_of, reads_offers

Span = tuple[State, State]
SHIFTS = (0, 1)
_MOST_STATES = 6
_FUTURE = Curve("EV")


def cite(
    context: ProofContext,
    lemma: Clause,
    *states: State,
    values: Mapping[Term, Operand] | None = None,
) -> None:
    """Cite a lemma with these states for its variables, in the order of `points`."""
    given = zip(points(context.setting), states, strict=False)
    counts = {x: count for pair in given for x, count in paired(*pair).items()}
    context.cite(lemma, {**counts, **(values or {})})


def cite_filled(context: ProofContext, q: State, count: Term) -> State:
    """State that so many hires by priority lead from q to a state, and return that state."""
    if is_for_every_k(q):
        cite(context, class_statements.can_be_filled(context.setting), q, values={A: count})
    return filled(context.setting.vacancies, q, count)


def cite_fit(context: ProofContext, optimum: Optimum) -> None:
    if is_for_every_k(optimum.state):
        _cite_of(context, class_statements.offers_fit(context.setting), optimum)
    else:
        context.use("feasible", optimum.value)


def at_most_by_priority(context: ProofContext, optimum: Optimum) -> State:
    """State that V is at most the value of as many offers by priority. Return the new state."""
    cite_fit(context, optimum)
    _cite_of(context, class_statements.priority_attains(context.setting), optimum)
    return cite_filled(context, optimum.state, optimum.hires)


def offer_by_priority(
    context: ProofContext, optimum: Optimum, count: Term, *, strictly: bool = False
) -> State:
    """State that V is at least the value of so many offers by priority. Return the new state."""
    end = cite_filled(context, optimum.state, count)
    beats(context, optimum, [minus(end, optimum.state)], strictly=strictly)
    return end


def _cite_of(context: ProofContext, lemma: Clause, *optima: Optimum) -> None:
    cite(context, lemma, *(x.state for x in optima), values=optima[0].period_and_batch)


def several_classes(context: ProofContext, *, thorough: bool) -> list[Span]:
    """Add the facts about decisions. Return the pairs of states at which to compare periods."""
    setting, optima, strictly = context.setting, optima_of(context), reads_offers(context)
    read = context.terms(*VALUES)
    # The lemmas compare decisions in one period at one batch. Any others need their actions.
    is_mixed = len({(x.head, as_value(x).period, as_value(x).batch) for x in read}) > 1
    has_offers = bool(context.terms("offers"))
    spans = _shapes(context, context.terms("V", "EV"))
    if has_offers:
        for optimum in optima:
            cite_fit(context, optimum)
            if not setting.has_tie_rule or not setting.ordered_costs:
                context.use("feasible", optimum.value)
            _cite_of(context, class_statements.fills_by_priority(setting), optimum)
        for x, y in permutations(optima, 2):
            if x.period_and_batch == y.period_and_batch:
                _cite_of(context, class_statements.offers_follow(setting), x, y)
    # With k unknown each further action costs z3 much, and the lemmas above say enough of m̄.
    goes_further = thorough and (
        is_mixed or not has_offers or not is_for_every_k(setting.vacancies)
    )
    if is_mixed or goes_further:
        _plain_actions(context, optima, strictly=strictly)
    if goes_further and setting.ordered_costs:
        spans += _actions_by_priority(context, optima, strictly=strictly)
        _as_many_by_priority(context, optima, [as_value(x).state for x in read if x.head == "EV"])
    return spans


def _shapes(context: ProofContext, values: Sequence[Term]) -> list[Span]:
    """Cite Theorem A.2 for each V and EV at the states where the goal reads it."""
    setting, spans = context.setting, list[Span]()
    by_place: dict[tuple[str, Term, Term], list[State]] = {}
    for term in values:
        _, t, s, q = as_value(term)
        by_place.setdefault((term.head, t, s), []).append(q)
    others = [Curve("terminal")] * bool(context.terms("u", "cost", "total"))
    others += [_FUTURE] * bool(context.terms("EV"))
    for (head, t, s), every in by_place.items():
        f, place, states = Curve(head), {NOW: t, S: s}, every[:_MOST_STATES]
        for pair in permutations(states, 2):
            cite(context, class_statements.ordered(setting, f), *pair, values=place)
            for g in others if head == "V" else ():
                cite(context, lemma_statements.steeper_apart(setting, f, g), *pair, values=place)
        spans += permutations(states, 2) if head == "EV" else ()
        for square, shift in product(_squares(states), SHIFTS):
            cite(context, class_statements.exchange(setting, f), *square, values=place | {C: shift})
    return spans


def _squares(states: Sequence[State]) -> Iterator[tuple[State, ...]]:
    """Yield each four of the states of which the first two have the same sum as the last two."""
    for (x, y), (high, low) in product(permutations(states, 2), product(states, repeat=2)):
        if high not in (x, y) and plus(x, y) == plus(high, low):
            yield x, y, high, low


def _plain_actions(context: ProofContext, optima: Sequence[Optimum], *, strictly: bool) -> None:
    """Compare each optimum with no offers, with the others, and with each action of the goal."""
    named = [(x,) for x in context.goal.clause.variables if is_for_every_k((x,))]
    for optimum in optima:
        define(context, optimum)
        for m in named:
            context.use("attained", optimum.value, *m)
        others = [optimum.side.no_offers, *(other.offers for other in optima), *named]
        beats(context, optimum, others, strictly=strictly)


def _actions_by_priority(
    context: ProofContext, optima: Sequence[Optimum], *, strictly: bool
) -> list[Span]:
    """Argue as for one class, along the order in which each state fills its vacancies."""
    setting, spans = context.setting, []
    ends = {optimum: at_most_by_priority(context, optimum) for optimum in optima}
    for optimum, end in ends.items():
        before, _ = (
            offer_by_priority(context, optimum, optimum.hires + step, strictly=strictly)
            for step in (-1, 1)
        )
        spans.append((before, end))
        lemma = class_statements.ordered(setting, _FUTURE)
        cite(context, lemma, end, optimum.state, values=optimum.period_and_batch)
    for x, y in permutations(optima, 2):
        offered = offer_by_priority(context, x, y.hires, strictly=strictly)
        cite(
            context,
            class_statements.ordered(setting, _FUTURE),
            ends[y],
            offered,
            values=x.period_and_batch,
        )
        values = x.period_and_batch | {A: x.hires, B: y.hires - 1}
        cite(
            context, class_statements.next_hire_adds_less(setting), x.state, y.state, values=values
        )
    return spans


def _as_many_by_priority(
    context: ProofContext, optima: Sequence[Optimum], ends: Sequence[State]
) -> None:
    """Compare each state at which the goal reads EV with as many hires by priority."""
    lemma = class_statements.ordered(context.setting, _FUTURE)
    for optimum, end in product(optima, ends):
        if end != optimum.state:
            better = offer_by_priority(context, optimum, headcount(minus(end, optimum.state)))
            cite(context, lemma, end, better, values=optimum.period_and_batch)


def smallest_squares(side: Side) -> Iterator[tuple[int, list[State]]]:
    """List the smallest instances of Theorem A.2(ii) at a known size.

    Each is a shift, and four states: two neighbours, their join and their meet.
    """
    by_sums = {tuple(accumulate(known_counts(q) or ())): q for q in every_state(side)}
    for (x, y), shift in product(permutations(by_sums, 2), SHIFTS):
        pairs = [(one + shift, other) for one, other in zip(x, y, strict=True)]
        join, meet = tuple(max(each) - shift for each in pairs), tuple(map(min, pairs))
        is_small = all(abs(one - other) <= 1 for one, other in pairs)
        if is_small and {join, meet} != {x, y} and {join, meet} <= by_sums.keys():
            yield shift, [by_sums[each] for each in (x, y, join, meet)]
