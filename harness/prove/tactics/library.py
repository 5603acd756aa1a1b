"""How each lemma of `shapes` is proved, and in which order they stand in a proof.

A shape of EV comes from the same shape of the next period's V, by averaging, and from the terminal
value. The shape of V comes from that of EV, by the usual suggestions. So the lemmas about EV stand
first, and it is the induction over periods that lets them use those about V.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

from ..kernel.language import DRAWN, HORIZON, NOW, named, plus, size
from ..kernel.lemmas import shape_for_order
from ..kernel.setting import ORDERS, Setting
from ..kernel.statements import Clause
from ..kernel.terms import all_of, equal, negation, subterms, total_of
from . import classes, shapes
from .batches import definitions
from .continuations import as_means, at_the_end
from .optima import Optimum, beats, define
from .products import products
from .shapes import A, B, C, Curve, R, S, by_priority, points
from .sheets import Goal, Sheet, one_more, paired

_RIVAL_LEVELS = {"extra-vacancy": "rival.shifts", "higher-cost": "rival.earns-less"}
_SHAPES_FOR_ORDERS = {
    "convex": "theorem1.i.convex",
    "submodular": "theorem1.i.submodular",
    "better-scores": "theorem1.i.increasing",
}


@lru_cache(maxsize=256)
def library(setting: Setting) -> dict[Clause, Goal]:
    """In the order of a proof."""
    goals = list(_about_batches())
    if setting.sides:
        about_values = list(_about_values(setting))
        goals += sorted(about_values, key=lambda goal: _reads_a_decision(goal.clause))
    return {goal.clause: goal for goal in goals}


def _reads_a_decision(clause: Clause) -> bool:
    return any(term.head in ("V", "offers") for term in subterms([clause.conclusion], set()))


# Batches.


def _about_batches() -> Iterator[Goal]:
    yield Goal("best.concave", shapes.BEST_CONCAVE, plan=_without_the_first, measure=size(S))
    yield Goal("best.concave.apart", shapes.BEST_CONCAVE_APART, plan=_best_apart, measure=B - A)
    yield Goal("best.chord", shapes.BEST_CHORD, plan=_best_chord, measure=C - A)
    yield Goal("best.rising", shapes.BEST_RISING, plan=_best_rising, measure=B - A)
    yield Goal("best.convex", shapes.BEST_CONVEX, plan=_without_the_first, measure=size(S))
    yield Goal("row.concave.apart", shapes.ROW_CONCAVE_APART, plan=_row_apart, measure=B - A)


def _without_the_first(sheet: Sheet) -> None:
    """The goal holds of the batches with one score fewer."""
    for chosen in sheet.terms("best"):
        sheet.use("split", chosen, 0)
    for count in (A - 1, A):
        sheet.cite(sheet.goal.clause, {x: named("without", x, 0) for x in (S, R)} | {A: count})
    definitions(sheet)


def _best_apart(sheet: Sheet) -> None:
    sheet.cite(sheet.goal.clause, {B: B - 1})
    sheet.cite(shapes.BEST_CONCAVE, {A: B})


def _best_chord(sheet: Sheet) -> None:
    for inner in (C - 1, A + B - C):
        sheet.cite(sheet.goal.clause, {C: inner})
    sheet.cite(shapes.BEST_CONCAVE_APART, {A: C - 1, B: A + B - C})


def _best_rising(sheet: Sheet) -> None:
    sheet.cite(sheet.goal.clause, {B: B - 1})
    sheet.cite(shapes.BEST_CONCAVE_APART, {A: B - 1, B: size(S) - 1})


def _row_apart(sheet: Sheet) -> None:
    sheet.cite(sheet.goal.clause, {B: B - 1})
    sheet.use("concave", S, B)


# Values.


def _about_values(setting: Setting) -> Iterator[Goal]:
    for side in setting.sides:
        W = Curve("EV", side.index)
        yield from _inherited("invariant.zero", W, partial(shapes.zero, setting))
        if len(setting.vacancies) == 1:
            yield from _inherited("lemma2.i", W, partial(shapes.concave, setting))
        else:
            yield from _with_several_classes(setting)
        yield from _substitutes(setting, W)
        yield from _steeper("invariant.floor", setting, W, Curve("terminal", side.index))
        yield from _steeper_in_time(setting, W)
    if setting.rival is not None:
        yield from _beside_the_rival(setting)


def _expected(id: str, clause: Clause, sources: Sequence[Clause], offset: int = 0) -> Goal:
    """A lemma about EV, from lemmas about the next V. `offset` is the furthest that it looks."""
    is_last = equal(NOW + offset, HORIZON)
    plan = partial(_by_averaging, sources)
    return Goal(f"{id}.expected", clause, plan=plan, cases=(is_last, negation(is_last)))


def _by_averaging(sources: Sequence[Clause], sheet: Sheet) -> None:
    setting = sheet.setting
    for side in setting.sides:
        for source in sources:
            sheet.average(source, side.law(NOW + 1, S), {NOW: NOW + 1, S: DRAWN})
    if setting.rival in ORDERS and sheet.goal.clause == shapes.rival_level(setting, "EV"):
        sheet.use("order", NOW + 1, *points(1)[0], lemma=shape_for_order(setting))
    as_means(sheet)
    at_the_end(sheet)
    products(sheet)


def _inherited(
    id: str,
    W: Curve,
    shape: Callable[[Curve], Clause],
    plan: Callable[[Sheet], None] | None = None,
) -> Iterator[Goal]:
    """A shape that the terminal value has, and that each step keeps."""
    of_value = shape(W.before_averaging)
    yield _expected(id, shape(W), [of_value])
    yield Goal(id, of_value, plan=plan)


def _apart(id: str, clause: Clause, classes: int, step: Callable[[Sheet, int], None]) -> Goal:
    """From x to y, by induction on their distance. `step` bridges the last hire in a class."""
    x, y, *_ = points(classes)

    def plan(sheet: Sheet) -> None:
        for j in range(classes):
            sheet.cite(clause, paired(y, one_more(y, j, -1)))
            step(sheet, j)
        products(sheet)

    return Goal(f"{id}.apart", clause, plan=plan, measure=total_of(y) - total_of(x))


def _substitutes(setting: Setting, W: Curve) -> Iterator[Goal]:
    count = len(setting.vacancies)
    x, y, *_ = points(count)

    def step(i: int, sheet: Sheet, j: int) -> None:
        if count == 1:
            sheet.cite(shapes.concave(setting, W), paired(x, y))
            return
        before = one_more(y, j, -1)
        inner = [one_more(before, max(i, j)), one_more(before, min(i, j))]
        classes.cite_exchange(sheet, W, {}, 1, [before, one_more(y, i), *inner])

    for i in range(count):
        id = "lemma2.i" if count == 1 else "theoremA2.ii"
        yield _apart(id, shapes.substitutes(setting, W, i), count, partial(step, i))


def _steeper(
    id: str, setting: Setting, f: Curve, g: Curve, others: Sequence[Sequence[Clause]] = ()
) -> Iterator[Goal]:
    """`others` are further lemmas about V, by class, from which that about EV may follow."""
    count = len(setting.vacancies)
    x, y, *_ = points(count)
    for i in range(count):
        kept = shapes.steeper(setting, f.before_averaging, g.before_averaging, i)
        sources = [*(each[i] for each in others), kept]
        yield _expected(id, shapes.steeper(setting, f, g, i), sources, g.offset)
        yield Goal(id, kept)

    def step(sheet: Sheet, j: int) -> None:
        sheet.cite(shapes.steeper(setting, f, g, j), paired(x, one_more(y, j, -1)))

    yield _apart(id, shapes.steeper_apart(setting, f, g), count, step)


def _steeper_in_time(setting: Setting, W: Curve) -> Iterator[Goal]:
    """With independent periods, it is enough that each step makes the continuation steeper. With
    one law or one matrix, it is enough that the last step does, and that each keeps the order.
    """
    V, final, classes = W.before_averaging, Curve("terminal", W.side), range(len(setting.vacancies))
    drops = [shapes.steeper(setting, V, W, i) for i in classes]
    last_drops = [
        Clause(all_of(premise, equal(NOW, HORIZON)), conclusion)
        for premise, conclusion in (shapes.steeper(setting, V, final, i) for i in classes)
    ]
    others = [last_drops] if setting.is_markov else [drops, last_drops]
    yield from (Goal("slopes.drop", clause) for each in others for clause in each)
    yield from _steeper("slopes.keep-order", setting, W, W._replace(offset=1), others)


def _beside_the_rival(setting: Setting) -> Iterator[Goal]:
    id = _RIVAL_LEVELS.get(setting.rival or "", "rival.keeps-order")
    yield from _inherited(id, Curve("EV"), lambda f: shapes.rival_level(setting, f.head))
    if setting.rival == "higher-cost":
        yield from _steeper("rival.flatter", setting, Curve("EV", 0), Curve("EV", 1))
    if setting.rival in ORDERS:
        yield Goal(_SHAPES_FOR_ORDERS[setting.rival], shape_for_order(setting))


def _with_several_classes(setting: Setting) -> Iterator[Goal]:
    W = Curve("EV")
    yield from _inherited("theoremA2.i", W, partial(shapes.ordered, setting), _keeps_order)
    yield Goal("theoremA2.priority-fill", shapes.fills_by_priority(setting), plan=_fills)
    for shift in classes.SHIFTS:
        shape = partial(shapes.exchange, setting, shift=shift)
        yield from _inherited("theoremA2.ii", W, shape, partial(_keeps_exchange, shift))


def _decisions(sheet: Sheet) -> list[Optimum]:
    side = sheet.setting.side(0)
    return [Optimum(side, NOW, S, q) for q in points(len(side.vacancies))]


def _as_many_by_priority(sheet: Sheet, source: Optimum, target: Optimum) -> None:
    define(sheet, source)
    offers = by_priority(target.side, target.state, total_of(source.offers))
    beats(sheet, target, [offers], strictly=source is target)
    classes.cite_ordered(sheet, source, source.end, plus(target.state, offers))
    definitions(sheet)


def _keeps_order(sheet: Sheet) -> None:
    worse, better, *_ = _decisions(sheet)
    _as_many_by_priority(sheet, worse, better)


def _fills(sheet: Sheet) -> None:
    optimum, *_ = _decisions(sheet)
    _as_many_by_priority(sheet, optimum, optimum)


def _keeps_exchange(shift: int, sheet: Sheet) -> None:
    x, y, high, low = _decisions(sheet)
    define(sheet, x)
    define(sheet, y)
    classes.exchange(sheet, (x, y), (high, low), shift, strictly=False)
