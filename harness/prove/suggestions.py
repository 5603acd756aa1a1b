"""Where to state each fact. Nothing here is trusted: every fact is true wherever it is stated.

A query has no quantifier. Each unknown optimum is said to beat a few other actions, and each
unknown function gets its facts at the points that were read.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations_with_replacement, pairwise, permutations, product

from ...model.instance import one_more, plus, states
from ...properties.language.arithmetic import (
    AnyCounts,
    CannotEncode,
    Condition,
    Number,
    implies,
    minimum,
)
from . import facts
from .batches import UnknownScores
from .foundations import BEST_CONCAVE, CONCAVE_APART, CONCAVE_CHORD, STEEPER_APART
from .functions import MOST_STEPS, distinct_points, point_key, steps_among
from .induction import (
    ANTI_MULTIMODULAR,
    CONCAVE,
    EARNS_LESS,
    FLATTER,
    FLOOR,
    KEEPS_ORDER,
    ORDERED,
    PRIORITY_FILL,
    SHIFTS,
    STEEPER,
    ZERO,
)
from .periods import batch_key
from .terms import is_mean, written
from .theory import Optimum, Ranking, Theory
from .world import Continuation, World

_MOST_MAIN_POINTS = 10
Known = Callable[[str, AnyCounts], bool]
"""Whether the lemma of that name is proved, with these vacancies."""


def state_facts(
    theory: Theory,
    world: World | None,
    kin: list[UnknownScores],
    known: Known,
    use_lemmas: Callable[[], None],
    *,
    thorough: bool,
) -> None:
    """In an order such that each step has seen the points that the earlier ones read."""
    main = [point for W in world.continuations.values() for point in W.points] if world else []
    # Exchanges compare optima with each other. A claim that reads EV itself needs the plain facts.
    is_plain = len(main) > len(theory.optima)
    main += [*map(_end, theory.optima), *(optimum.state for optimum in theory.optima)]
    if world and len(world.vacancies) > 1:
        _several_classes(
            world, known, plain=is_plain or thorough, exchanges=thorough or not is_plain
        )
    else:
        _one_class(theory, kin)
    use_lemmas()
    if world:
        _continuations(
            world,
            known,
            distinct_points([world.vacancies, *main])[:_MOST_MAIN_POINTS],
            thorough=thorough or is_plain,
        )
    for batch in reversed(kin):
        batch.state_facts()
    for a, b, ab in list(theory.products.values()) if theory.is_general else ():
        if not is_mean(ab):
            theory.assume(facts.product_signs(a, b, ab))


def _beats(theory: Theory, optimum: Optimum, others: Iterable[AnyCounts]) -> None:
    chosen = optimum.offers
    theory.assume(implies(optimum.exists, optimum.allows(chosen)))
    for other in distinct_points(others):
        if optimum.allows(other) is not False:
            fact = facts.optimal(
                chosen, other, optimum.allows, optimum.worth, tie_rule=optimum.follows_the_tie_rule
            )
            theory.assume(implies(optimum.exists, fact))


def _one_class(theory: Theory, kin: list[UnknownScores]) -> None:
    """An optimum beats every other, their neighbours, and each count that the claim read."""
    read = {batch.sums.name: [m for (m,) in batch.sums.points] for batch in kin}
    for optimum in theory.optima:
        counts = [0, *(other.offers[0] + step for other in theory.optima for step in (-1, 0, 1))]
        counts += [other.state[0] + other.offers[0] - optimum.state[0] for other in theory.optima]
        if isinstance(batch := optimum.batch, UnknownScores):
            counts += [m + step for m in read[batch.sums.name] for step in (0, 1)]
            if batch.parents and batch.parents[0] == "joined":
                counts += map(sum, product(*(read[each.sums.name] for each in batch.parents[1:])))
        _beats(theory, optimum, ((count,) for count in counts))


def _by_priority(d: AnyCounts, q: AnyCounts, total: Number) -> AnyCounts:
    """That many offers, to the highest classes that have room."""
    offers: list[Number] = []
    for most, filled in zip(d[:-1], q, strict=False):
        offers.append(minimum(total - sum(offers), most - filled))
    return (*offers, total - sum(offers))


def _end(optimum: Optimum) -> AnyCounts:
    return plus(optimum.state, optimum.offers)


def _several_classes(world: World, known: Known, *, plain: bool, exchanges: bool) -> None:
    theory, d = world.theory, world.vacancies
    for optimum in theory.optima:
        q, W = optimum.state, optimum.continuation
        if optimum.follows_the_tie_rule and known(PRIORITY_FILL, d):
            theory.assume(facts.fills_by_priority(d, q, optimum.offers), PRIORITY_FILL)
        others = [(0,) * len(d)]
        for other in theory.optima:
            others += [
                same_total := _by_priority(d, q, sum(other.offers)),
                *[other.offers] * plain,
            ]
            if known(ORDERED, d):
                theory.assume(facts.ordered(W, d, _end(other), plus(q, same_total)), ORDERED)
        others += [
            _by_priority(d, q, sum(optimum.offers) + step)
            for step in (-1, 1)
            if plain and exchanges
        ]
        _beats(theory, optimum, others)
    if exchanges and theory.optima and known(ORDERED, d) and known(ANTI_MULTIMODULAR, d):
        for sources, targets in _exchanges(theory.optima, thorough=plain):
            _exchange(theory, d, sources, targets)


Pair = tuple[Optimum, Optimum]


def _exchanges(optima: list[Optimum], *, thorough: bool) -> list[tuple[Pair, Pair]]:
    """Pairs of optima at states with equal sums, as the two diagonals of a square have."""
    alike: dict[Hashable, list[Pair]] = defaultdict(list)
    for a, b in combinations_with_replacement(optima, 2):
        if a.continuation is b.continuation and batch_key(a.batch) == batch_key(b.batch):
            alike[id(a.continuation), batch_key(a.batch), point_key(plus(a.state, b.state))].append(
                (a, b)
            )
    found = [
        (x, y) for pairs in alike.values() for x, y in product(pairs, repeat=2) if x[0] is not x[1]
    ]
    across = [(x, y) for x, y in found if x is not y]
    return across if across and not thorough else found


def _exchange(theory: Theory, d: AnyCounts, sources: Pair, targets: Pair) -> None:
    """As in Topkis's theorem: the join and the meet of two best ends are open to the targets."""
    x, y = map(_end, sources)
    W, batch = sources[0].continuation, sources[0].batch
    for shift, order in product((-1, 0, 1), (targets, targets[::-1])):
        totals, ends = [], []
        corners = facts.join_and_meet(d, sources[0].state, sources[1].state, shift)
        if [point_key(tuple(x)) for x in corners] != [
            point_key(tuple(facts.open_from(d, x.state))) for x in order
        ]:
            continue
        for target, corner in zip(order, facts.join_and_meet(d, x, y, shift), strict=True):
            totals.append(facts.open_from(d, target.state)[0] - corner[0])
            offers = _by_priority(d, target.state, totals[-1])
            _beats(theory, target, [offers])
            ends.append(plus(target.state, offers))
        theory.assume(facts.exchange(W, d, x, y, shift, *ends), ORDERED, ANTI_MULTIMODULAR)
        if isinstance(batch, UnknownScores):
            a, b = (sum(each.offers) for each in sources)
            theory.assume(
                facts.concave_chord(batch.best, batch.size, a, b, *totals),
                BEST_CONCAVE,
                CONCAVE_CHORD,
            )


def _continuations(world: World, known: Known, main: list[AnyCounts], *, thorough: bool) -> None:
    theory, is_general = world.theory, world.stage.is_general
    for side, offset, batch in list(world.continuations):
        for each_side, each_offset in product(range(side + 1), range(offset + 1)):
            world.continuation(each_side, each_offset, batch)
    everything = list(world.continuations.values())
    points = distinct_points(point for W in everything for point in W.points)
    if not is_general:
        points = list(states(world.vacancies))
    spans = [(x, one_more(x, i)) for x, i in steps_among(points)]
    spans += permutations(main, 2) if is_general else ()
    for W in everything:
        _relations(world, known, W, points, spans)
    for W in everything:
        d = W.period.vacancies
        if known(ZERO, d):
            theory.assume(facts.zero(W, d), ZERO)
        if is_general:
            # With several classes, `_exchange` has said all that two optima need.
            nearby = main if len(d) > 1 and not thorough else [*points, *W.points]
            _shape_apart(theory, known, W, distinct_points(nearby), thorough=thorough)
        else:
            _shape_nearby(theory, known, W)
        if world.sees_the_end:
            for q in W.points:
                if W.period.is_state(q) is not False:
                    theory.assume(
                        facts.terminal_at(
                            W, W.period.terminal_at, d, q, W.period.periods_after <= 0
                        )
                    )


def _relations(
    world: World,
    known: Known,
    W: Continuation,
    points: list[AnyCounts],
    spans: list[tuple[AnyCounts, AnyCounts]],
) -> None:
    theory, period, d = world.theory, W.period, W.period.vacancies

    def steeper(first: facts.OfState, second: facts.OfState, lemma: str) -> None:
        apart = [STEEPER_APART] if world.stage.is_general and len(d) == 1 else []
        for x, y in spans if known(lemma, d) else ():
            if facts.are_states(d, x, y) is not False:
                theory.assume(facts.steeper(first, second, d, x, y), lemma, *apart)

    if "costs" in vars(world) and not world.is_last:
        steeper(W, period.terminal_at, FLOOR)
    if period.offset:
        steeper(world.continuation(period.side, period.offset - 1, W.batch), W, STEEPER)
    if not period.side:
        return
    own, rival, d = (
        world.continuation(0, period.offset, W.batch),
        world.domain.rival,
        world.vacancies,
    )
    if rival == "higher-cost":
        steeper(own, W, FLATTER)
        lemma, fact = EARNS_LESS, partial(facts.smaller, W, own, d)
    elif rival == "extra-vacancy":
        lemma, fact = SHIFTS, partial(facts.shifted, own, W, d)
    else:
        lemma, fact = KEEPS_ORDER, partial(facts.smaller, own, W, d)
    for q in points if known(lemma, d) else ():
        theory.assume(fact(q), lemma)


def _shape_nearby(theory: Theory, known: Known, W: Continuation) -> None:
    d = W.period.vacancies
    if known(lemma := CONCAVE if len(d) == 1 else ANTI_MULTIMODULAR, d):
        theory.assume(facts.locally_anti_multimodular(W, d), lemma)
    if len(d) > 1 and known(ORDERED, d):
        for q in states(d):
            for high, low in pairwise(W.period.successors(q).values()):
                theory.assume(facts.ordered(W, d, low, high), ORDERED)


def _shape_apart(
    theory: Theory, known: Known, W: Continuation, points: list[AnyCounts], *, thorough: bool
) -> None:
    d = W.period.vacancies
    for (x, i), (y, j) in permutations(steps_among(points)[:MOST_STEPS], 2):
        if len(d) == 1 and known(CONCAVE, d):
            theory.assume(facts.concave_apart(W.of_count, d[0], x[0], y[0]), CONCAVE, CONCAVE_APART)
        elif len(d) > 1 and i == j and known(ANTI_MULTIMODULAR, d):
            theory.assume(facts.substitutes(W, d, x, y, i), ANTI_MULTIMODULAR)
    for x, y in (
        permutations(points[:12], 2) if thorough and len(d) > 1 and known(ORDERED, d) else ()
    ):
        theory.assume(facts.ordered(W, d, x, y), ORDERED)


def ranking_facts(theory: Theory, rankings: Sequence[Ranking]) -> Iterator[list[Condition]]:
    """The cheap facts, if the batches differ in two scores at most; then the defining ones."""
    keys = [[written(score, whole=False) for score in each.scores] for each in rankings]
    common = {
        key for key in (keys[0] if keys else ()) if all(each.count(key) == 1 for each in keys)
    }
    if len(rankings) == 1:
        yield [facts.descending(rankings[0].ranks)]
    elif rankings and max(map(len, keys)) - len(common) <= 2:
        shared = [theory.unknown("shared") for _ in common]
        yield [
            facts.ranked_with(
                ranks, shared, [x for x, key in zip(scores, own, strict=True) if key not in common]
            )
            for (scores, ranks), own in zip(rankings, keys, strict=True)
        ]
    if any(len(each.scores) > 8 for each in rankings):
        raise CannotEncode("it needs the order of more than 8 unknown scores")
    yield [fact for scores, ranks in rankings for fact in facts.ranks_of(ranks, scores)]
