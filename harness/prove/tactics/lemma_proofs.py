"""How each lemma of `lemma_statements` is proved, and in which order they stand in a proof.

A shape of EV comes from the same shape of the next period's V, by averaging, and from the terminal
value. The shape of V comes from that of EV, by the usual suggestions. So the lemmas about EV stand
first, and it is the induction over periods that lets them use those about V.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

from ..kernel.language import DRAWN, HORIZON, NOW, named, plus, size
from ..kernel.setting import Setting, is_period
from ..kernel.statements import Clause
from ..kernel.terms import COMPARISONS, Term, all_of, equal, negation, subterms, summands, total_of
from ..kernel.views import as_value, difference_of
from ..steps_and_terms import size_of
from . import classes, lemma_statements
from .batches import definitions
from .context import Goal, ProofContext, paired, stepped
from .continuations import as_means, at_the_end
from .edits import about_edits
from .lemma_statements import A, B, C, Curve, R, S, by_priority, points
from .optima import Optimum, beats, define
from .products import products

_KEPT_BY_A_CHANGE = {
    "spread": ("theorem1.i.convex", "is convex in the scores"),
    "transfer": ("theorem1.i.submodular", "is submodular in the scores"),
    "raise": ("theorem1.i.increasing", "rises with each score"),
    "append": ("rival.appended", "rises with a further candidate"),
}
"""The id of the lemma that says so of V, and its words."""


@lru_cache(maxsize=256)
def library(setting: Setting) -> dict[Clause, Goal]:
    """Return the goal of each lemma that the tactics know, in the order of a proof."""
    goals = [*_about_batches(), *about_edits()]
    if setting.sides:
        about_values = list(_about_values(setting))
        goals += sorted(about_values, key=lambda goal: reads_a_decision(goal.clause))
    return {goal.clause: goal for goal in goals}


def reads_a_decision(clause: Clause) -> bool:
    return any(term.head in ("V", "offers") for term in subterms([clause.conclusion], set()))


# Batches.


def _about_batches() -> Iterator[Goal]:
    for id, name, clause, plan, measure in (
        (
            "best.concave",
            "$B$ is concave",
            lemma_statements.BEST_CONCAVE,
            _ranks_are_in_order,
            None,
        ),
        (
            "best.chord",
            "$B$ lies above its chords",
            lemma_statements.BEST_CHORD,
            _best_chord,
            C - A,
        ),
        (
            "best.rising",
            "positive scores add to $B$",
            lemma_statements.BEST_RISING,
            _best_rising,
            B - A,
        ),
        (
            "best.convex",
            "$B$ is convex in the scores",
            lemma_statements.BEST_CONVEX,
            _without_the_first,
            size(S),
        ),
        (
            "row.concave.apart",
            "a concave row has falling steps",
            lemma_statements.ROW_CONCAVE_APART,
            _row_apart,
            B - A,
        ),
    ):
        yield Goal(id, clause, plan=plan, measure=measure, name=name)


def _without_the_first(context: ProofContext) -> None:
    """Use induction on the size: the goal holds of the batches with one score fewer."""
    for chosen in context.terms("best"):
        context.use("split", chosen, 0)
    for count in (A - 1, A):
        context.cite(context.goal.clause, {x: named("without", x, 0) for x in (S, R)} | {A: count})
    definitions(context)


def _ranks_are_in_order(context: ProofContext) -> None:
    context.use("in-order", S, A + 1, B + 1)


def _best_chord(context: ProofContext) -> None:
    for inner in (C - 1, A + B - C):
        context.cite(context.goal.clause, {C: inner})
    context.cite(lemma_statements.BEST_CONCAVE, {A: C - 1, B: A + B - C})


def _best_rising(context: ProofContext) -> None:
    context.cite(context.goal.clause, {B: B - 1})
    context.cite(lemma_statements.BEST_CONCAVE, {A: B - 1, B: size(S) - 1})


def _row_apart(context: ProofContext) -> None:
    context.cite(context.goal.clause, {B: B - 1})
    context.use("concave", S, B)


# Values.


def _about_values(setting: Setting) -> Iterator[Goal]:
    for side in setting.sides:
        W = Curve("EV", side.index)
        yield from _inherited(
            "invariant.zero",
            "{} is 0 once all is filled",
            W,
            partial(lemma_statements.zero, setting),
        )
        if len(setting.vacancies) == 1:
            yield from _inherited(
                "lemma2.i", "{} is concave", W, partial(lemma_statements.concave, setting)
            )
        else:
            yield from _with_several_classes(setting)
        yield from _substitutes(setting, W)
        if len(setting.vacancies) == 1:
            yield from _substitutes(setting, W.before_averaging)
            yield from (_chord(setting, f) for f in (W, W.before_averaging))
        yield from _steeper("invariant.floor", setting, W, Curve("terminal", side.index))
        yield from _steeper_in_time(setting, W)
    if setting.rival is not None:
        yield from _beside_the_rival(setting)


def _expected(
    id: str, name: str, clause: Clause, sources: Sequence[Clause], offset: int = 0
) -> Goal:
    return by_averaging(f"{id}.expected", clause, sources, offset)._replace(name=name)


def by_averaging(id: str, clause: Clause, sources: Sequence[Clause], offset: int = 0) -> Goal:
    """Make the goal that proves a lemma about EV from lemmas about the next V.

    `offset` is the furthest period that the lemma reads, counted from t.
    """
    is_last = equal(NOW + offset, HORIZON)
    return Goal(id, clause, plan=partial(_averages, sources), cases=(is_last, negation(is_last)))


def _averages(sources: Sequence[Clause], context: ProofContext) -> None:
    setting = context.setting
    for side in setting.sides:
        for source in sources:
            context.average(source, side.law(NOW + 1, S), {NOW: NOW + 1, S: DRAWN})
    if found := lemma_for_order(setting, context.goal.clause):
        f, lemma = found
        context.use("order", f, *(NOW + 1 if x is NOW else x for x in lemma.variables), lemma=lemma)
    as_means(context)
    at_the_end(context)
    products(context)


def lemma_for_order(setting: Setting, clause: Clause) -> tuple[Term, Clause] | None:
    """Find what the rule `order` needs, where the clause compares the EV of two laws.

    That is the instance's own part of the clause as a function of the batch, and the lemma that
    carries that function's mean over to the rival's law.
    """
    if not setting.change or clause.conclusion.head not in COMPARISONS:
        return None
    parts = summands(difference_of(clause.conclusion))
    reads = [(c, as_value(x)) for c, x in parts if x.head == "EV"]
    if len({x.side for _, x in reads}) < 2:
        return None
    V = setting.side(0).V
    own = total_of(c * V(NOW, DRAWN, x.state) for c, x in reads if x.side == 0)
    return _for_order(setting, own)


def _inherited(
    id: str,
    name: str,
    W: Curve,
    shape: Callable[[Curve], Clause],
    plan: Callable[[ProofContext], None] | None = None,
) -> Iterator[Goal]:
    """Yield the goals for a shape that the terminal value has, and that each period keeps.

    `name` has a place for the symbol of the function.
    """
    V = W.before_averaging
    yield _expected(id, name.format(W.symbol), shape(W), [shape(V)])
    yield Goal(id, shape(V), plan=plan, name=name.format(V.symbol))


def _apart(
    id: str, name: str, clause: Clause, classes: int, step: Callable[[ProofContext, int], None]
) -> Goal:
    """Make a goal about states x ≤ y, which is proved by induction on their distance.

    `step` bridges the last hire in a class.
    """
    x, y, *_ = points(classes)

    def plan(context: ProofContext) -> None:
        for j in range(classes):
            context.cite(clause, paired(y, stepped(y, j, -1)))
            step(context, j)
        products(context)

    return Goal(f"{id}.apart", clause, plan=plan, measure=total_of(y) - total_of(x), name=name)


def _substitutes(setting: Setting, W: Curve) -> Iterator[Goal]:
    count = len(setting.vacancies)
    x, y, *_ = points(count)

    def step(i: int, context: ProofContext, j: int) -> None:
        if count == 1:
            context.cite(lemma_statements.concave(setting, W), paired(x, y))
            return
        before = stepped(y, j, -1)
        inner = [stepped(before, max(i, j)), stepped(before, min(i, j))]
        classes.cite_exchange(context, W, {}, 1, [before, stepped(y, i), *inner])

    for i in range(count):
        id = "lemma2.i" if count == 1 else "theoremA2.ii"
        name = f"a later hire{_in_class(setting, i)} adds no more to {W.symbol}"
        name = f"{W.symbol} is concave at a distance" if count == 1 else name
        yield _apart(id, name, lemma_statements.substitutes(setting, W, i), count, partial(step, i))


def _chord(setting: Setting, f: Curve) -> Goal:
    clause, ((q,), (y,), *_) = lemma_statements.chord(setting, f), points(1)

    def plan(context: ProofContext) -> None:
        for inner in (C - 1, q + y - C):
            context.cite(clause, {C: inner})
        context.cite(lemma_statements.substitutes(setting, f, 0), {q: C - 1, y: q + y - C})

    return Goal(
        "lemma2.i.chord", clause, plan=plan, measure=C - q, name=f"{f.symbol} lies above its chords"
    )


def _steeper(
    id: str, setting: Setting, f: Curve, g: Curve, others: Sequence[Sequence[Clause]] = ()
) -> Iterator[Goal]:
    """Yield the goals that say that a hire adds no more to f than to g.

    `others` are further lemmas about V, by class, from which that about EV may follow.
    """
    count = len(setting.vacancies)
    x, y, *_ = points(count)
    for i in range(count):
        kept = lemma_statements.steeper(setting, f.before_averaging, g.before_averaging, i)
        sources = [*(each[i] for each in others), kept]
        name = _adds_no_more(setting, f, g, i)
        yield _expected(id, name, lemma_statements.steeper(setting, f, g, i), sources, g.offset)
        yield Goal(id, kept, name=_adds_no_more(setting, f.before_averaging, g.before_averaging, i))

    def step(context: ProofContext, j: int) -> None:
        context.cite(lemma_statements.steeper(setting, f, g, j), paired(x, stepped(y, j, -1)))

    name = f"several hires add no more to {f.symbol} than to {g.symbol}"
    yield _apart(id, name, lemma_statements.steeper_apart(setting, f, g), count, step)


def _adds_no_more(setting: Setting, f: Curve, g: Curve, i: int) -> str:
    return f"a hire{_in_class(setting, i)} adds no more to {f.symbol} than to {g.symbol}"


def _in_class(setting: Setting, i: int) -> str:
    return f" in class {i + 1}" if setting.vacancies[1:] else ""


def _steeper_in_time(setting: Setting, W: Curve) -> Iterator[Goal]:
    """Yield the goals that say that EV is steeper in an earlier period.

    With independent periods, it is enough that each step makes the continuation steeper. With one
    law or one matrix, it is enough that the last step does, and that each keeps the order.
    """
    V, final, classes = W.before_averaging, Curve("terminal", W.side), range(len(setting.vacancies))
    drops = [lemma_statements.steeper(setting, V, W, i) for i in classes]
    floors = [lemma_statements.steeper(setting, V, final, i) for i in classes]
    last_drops = [
        Clause(all_of(premise, equal(NOW, HORIZON)), conclusion) for premise, conclusion in floors
    ]
    # What holds in every period need not be argued again for the last.
    others = [floors, last_drops] if setting.is_markov else [drops, floors, last_drops]
    for i in () if setting.is_markov else classes:
        yield Goal("slopes.drop", drops[i], name=_adds_no_more(setting, V, W, i))
    for i in classes:
        name = f"in the last period, {_adds_no_more(setting, V, final, i)}"
        yield Goal("slopes.drop", last_drops[i], name=name)
    yield from _steeper("slopes.keep-order", setting, W, W._replace(offset=1), others)


def _beside_the_rival(setting: Setting) -> Iterator[Goal]:
    assert setting.rival
    for low, high in lemma_statements.rivals_by_level(setting):
        V_low, V_high = low.before_averaging, high.before_averaging
        id, relation = "rival.earns-less" if low.side else "rival.keeps-order", "is at most"
        if setting.rival.extra_vacancies:
            id, relation = "rival.shifts", "is, with as many vacancies open,"
        of_value = lemma_statements.below(setting, V_low, V_high)
        name = f"{low.symbol} {relation} {high.symbol}"
        yield _expected(id, name, lemma_statements.below(setting, low, high), [of_value])
        yield Goal(id, of_value, name=f"{V_low.symbol} {relation} {V_high.symbol}")
    for f, g in lemma_statements.rivals_by_slope(setting):
        yield from _steeper("rival.steeper" if f.side else "rival.flatter", setting, f, g)
    if setting.change:
        (id, words), (q,), V = _KEPT_BY_A_CHANGE[setting.change], points(1)[0], setting.side(0).V
        here, after = (V(NOW, DRAWN, (q + step,)) for step in (0, 1))
        yield Goal(id, _for_order(setting, here)[1], name=f"$V_{{t}}$ {words}")
        if lemma_statements.rivals_by_slope(setting):
            name = f"what a hire takes from $V_{{t}}$ {words}"
            yield Goal("rival.margin", _for_order(setting, here - after)[1], name=name)


def _for_order(setting: Setting, value: Term) -> tuple[Term, Clause]:
    side = setting.side(0)
    states = sorted((as_value(x).state for _, x in summands(value)), key=lambda q: size_of(q[0]))
    return lemma_statements.for_order(
        setting, value, all_of(is_period(NOW), *map(side.is_state, states))
    )


def _with_several_classes(setting: Setting) -> Iterator[Goal]:
    W = Curve("EV")
    name = "hires in higher classes do not lower {}"
    yield from _inherited(
        "theoremA2.i", name, W, partial(lemma_statements.ordered, setting), _keeps_order
    )
    name = "offers go to the highest classes that have room"
    yield Goal(
        "theoremA2.priority-fill",
        lemma_statements.fills_by_priority(setting),
        plan=_fills,
        name=name,
    )
    for shift in classes.SHIFTS:
        name = f"join and meet do not lower {{}}, at a shift of {shift}"
        shape = partial(lemma_statements.exchange, setting, shift=shift)
        yield from _inherited("theoremA2.ii", name, W, shape, partial(_keeps_exchange, shift))


def _decisions(context: ProofContext) -> list[Optimum]:
    side = context.setting.side(0)
    return [Optimum(side, NOW, S, q) for q in points(len(side.vacancies))]


def _as_many_by_priority(context: ProofContext, source: Optimum, target: Optimum) -> None:
    define(context, source)
    offers = by_priority(target.side, target.state, total_of(source.offers))
    beats(context, target, [offers], strictly=source is target)
    classes.cite_ordered(context, source, source.end, plus(target.state, offers))
    definitions(context)


def _keeps_order(context: ProofContext) -> None:
    worse, better, *_ = _decisions(context)
    _as_many_by_priority(context, worse, better)


def _fills(context: ProofContext) -> None:
    optimum, *_ = _decisions(context)
    _as_many_by_priority(context, optimum, optimum)


def _keeps_exchange(shift: int, context: ProofContext) -> None:
    x, y, high, low = _decisions(context)
    define(context, x)
    define(context, y)
    classes.exchange(context, (x, y), (high, low), shift, strictly=False)
