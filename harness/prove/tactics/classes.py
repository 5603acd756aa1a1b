"""Which actions to compare when there are several classes."""

from collections.abc import Iterator
from itertools import permutations, product

from ..kernel.language import State, plus
from ..kernel.setting import Side
from ..kernel.terms import ZERO, Term, total_of
from ..kernel.views import VALUES, as_value
from . import lemma_statements
from .context import ProofContext, every_state, known_counts, paired
from .lemma_statements import A, B, C, Curve, by_priority, join_and_meet, open_from, points
from .optima import Optimum, beats, define, optima_of, reads_offers

TwoOptima = tuple[Optimum, Optimum]
SHIFTS = (0, 1)
_FUTURE = Curve("EV")


def several_classes(context: ProofContext, *, thorough: bool) -> None:
    optima, strictly = optima_of(context), reads_offers(context)
    # Exchanges compare optima with each other. A goal that reads EV itself needs plain comparisons.
    is_plain = len({(x.period, x.batch) for x in map(as_value, context.terms(*VALUES))}) > 1
    if not (thorough or is_plain or context.terms("offers")):
        _shapes_of_the_value(context, optima)
        return
    for optimum in optima:
        define(context, optimum)
        if context.setting.has_tie_rule:
            cite_priority(context, optimum)
        side, q = optimum.side, optimum.state
        others = [(ZERO,) * len(q)]
        for other in optima:
            others.append(same_total := by_priority(side, q, total_of(other.offers)))
            others += [other.offers] if is_plain or thorough else []
            cite_ordered(context, optimum, other.end, plus(q, same_total))
        if thorough:
            others += [by_priority(side, q, total_of(optimum.offers) + step) for step in (-1, 1)]
        beats(context, optimum, others, strictly=strictly)
    if thorough or not is_plain:
        for sources, targets, shift in _exchanges(optima):
            exchange(context, sources, targets, shift, strictly=strictly)


def _shapes_of_the_value(context: ProofContext, optima: list[Optimum]) -> None:
    """Cite Theorem A.2 for V itself, from which a goal about one V alone may follow."""
    x, y, *_ = points(len(context.setting.vacancies))
    for worse, better in permutations(optima, 2):
        values = worse.period_and_batch | paired(x + y, worse.state + better.state)
        context.cite(lemma_statements.ordered(context.setting, Curve("V")), values)
    for sources, targets, shift in _exchanges(optima):
        states = [each.state for each in (*sources, *targets)]
        cite_exchange(context, Curve("V"), sources[0].period_and_batch, shift, states)


def cite_priority(context: ProofContext, optimum: Optimum) -> None:
    q, *_ = points(len(optimum.state))
    context.cite(
        lemma_statements.fills_by_priority(context.setting),
        optimum.period_and_batch | paired(q, optimum.state),
    )


def cite_ordered(context: ProofContext, optimum: Optimum, worse: State, better: State) -> None:
    x, y, *_ = points(len(worse))
    values = optimum.period_and_batch | paired(x + y, worse + better)
    context.cite(lemma_statements.ordered(context.setting, _FUTURE), values)


def _exchanges(optima: list[Optimum]) -> Iterator[tuple[TwoOptima, TwoOptima, int]]:
    """Yield two optima, the two whose states are the join and meet of theirs, and the shift."""
    for (x, y), shift in product(permutations(optima, 2), SHIFTS):
        if x.period_and_batch == y.period_and_batch:
            alike = {
                open_from(z.side, z.state): z
                for z in optima
                if z.period_and_batch == x.period_and_batch
            }
            join, meet = map(alike.get, join_and_meet(x.side, x.state, y.state, shift))
            if join and meet:
                yield (x, y), (join, meet), shift


def exchange(
    context: ProofContext, sources: TwoOptima, targets: TwoOptima, shift: int, *, strictly: bool
) -> None:
    """Offer the targets the join and the meet of the sources' ends, as in Topkis's theorem."""
    first, second = sources
    totals, ends = list[Term](), list[State]()
    corners = join_and_meet(first.side, first.end, second.end, shift)
    for target, corner in zip(targets, corners, strict=True):
        totals.append(open_from(target.side, target.state)[0] - corner[0])
        offers = by_priority(target.side, target.state, totals[-1])
        beats(context, target, [offers], strictly=strictly)
        ends.append(plus(target.state, offers))
    cite_exchange(context, _FUTURE, first.period_and_batch, shift, [first.end, second.end, *ends])
    for a, b in permutations(total_of(each.offers) for each in sources):
        context.cite(
            lemma_statements.BEST_CHORD, first.period_and_batch | {A: a, B: b, C: totals[0]}
        )


def cite_exchange(
    context: ProofContext,
    f: Curve,
    period_and_batch: dict[Term, Term],
    shift: int,
    states: list[State],
) -> None:
    values = paired(sum(points(len(states[0])), ()), sum(states, ()))
    context.cite(lemma_statements.exchange(context.setting, f, shift), period_and_batch | values)


def smallest_squares(side: Side) -> Iterator[tuple[int, list[State]]]:
    """Yield each shift, with two neighbouring states and their join and meet, at a known size."""
    by_opening = {known_counts(open_from(side, q)) or (): q for q in every_state(side)}
    for (a, b), shift in product(permutations(by_opening, 2), SHIFTS):
        pairs = [(one, other + shift) for one, other in zip(a, b, strict=True)]
        join, meet = tuple(max(x) - shift for x in pairs), tuple(map(min, pairs))
        is_small = all(abs(one - other) <= 1 for one, other in pairs)
        if is_small and {join, meet} != {a, b} and {join, meet} <= by_opening.keys():
            yield shift, [by_opening[x] for x in (a, b, join, meet)]
