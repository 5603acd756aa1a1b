"""How each lemma of `lemma_statements` is proved, and in which order they stand in a proof.

EV gets a property, such as concavity, from the terminal value and from the next period's V, by
averaging. V gets it from EV, with the facts that `instantiate` chooses. So the lemmas about EV
stand first, and the induction over periods lets them cite those about V.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

from ..kernel.language import DRAWN, HORIZON, NOW, named, size
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.states import is_for_every_k
from ..kernel.terms import ZERO, all_of, equal, total_of
from ..steps_and_terms import all_parts
from . import class_statements, lemma_statements
from .averaging import expected, for_order, inherited
from .batches import definitions
from .class_proofs import about_classes
from .classes import cite
from .context import Goal, ProofContext, paired, stepped
from .lemma_statements import A, B, C, Curve, R, S, points
from .products import products
from .submodularity import about_edits_and_pairs, plan_for_the_value, value_is_submodular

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
    goals = [*_about_batches(), *_about_bounded_scores(setting), *about_edits_and_pairs()]
    if setting.sides:
        about_values = list(_about_values(setting))
        goals += sorted(about_values, key=lambda goal: reads_a_decision(goal.clause))
    return {goal.clause: goal for goal in goals}


def reads_a_decision(clause: Clause) -> bool:
    return any(term.head in ("V", "offers") for term in all_parts(clause.conclusion))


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


def _about_bounded_scores(setting: Setting) -> Iterator[Goal]:
    if setting.least_score is not None:
        clause = lemma_statements.best_at_least(setting.least_score)
        name = "$B$ rises by at least the least score"
        yield Goal("best.at-least", clause, plan=_best_rising, measure=B - A, name=name)
    if setting.most_score is not None:
        clause = lemma_statements.best_at_most(setting.most_score)
        name = "$B$ rises by at most the largest score"
        yield Goal("best.at-most", clause, plan=_best_at_most, measure=B - A, name=name)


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


def _best_at_most(context: ProofContext) -> None:
    context.cite(context.goal.clause, {B: B - 1})
    context.cite(lemma_statements.BEST_CONCAVE, {A: ZERO, B: B - 1})


def _row_apart(context: ProofContext) -> None:
    context.cite(context.goal.clause, {B: B - 1})
    context.use("concave", S, B)


# Values.


def _about_values(setting: Setting) -> Iterator[Goal]:
    for side in setting.sides:
        W = Curve("EV", side.index)
        yield from about_classes(setting) if setting.has_several_classes else ()
        shape = partial(lemma_statements.zero, setting)
        yield from inherited("invariant.zero", "{} is 0 once all is filled", W, shape)
        if setting.has_several_classes:
            yield from () if is_for_every_k(setting.vacancies) else _substitutes(setting, W)
            continue
        shape = partial(lemma_statements.concave, setting)
        yield from inherited("lemma2.i", "{} is concave", W, shape)
        for f in (W, W.before_averaging):
            yield from _substitutes(setting, f)
        yield from (_chord(setting, f) for f in (W, W.before_averaging))
        yield from _steeper("invariant.floor", setting, W, Curve("terminal", side.index))
        yield from _steeper_in_time(setting, W)
    if setting.rival is not None:
        yield from _beside_the_rival(setting)
    if setting.sides and (clause := value_is_submodular(setting)):
        name = "$V_{t}$ is submodular in the scores"
        yield Goal("theorem1.i.submodular", clause, name=name, short_plan=plan_for_the_value)


def _apart(
    id: str, name: str, clause: Clause, setting: Setting, step: Callable[[ProofContext, int], None]
) -> Goal:
    """Make a goal about states x ≤ y, which is proved by induction on their distance.

    `step` bridges the last hire in a class.
    """
    x, y, *_ = points(setting)

    def plan(context: ProofContext) -> None:
        for j in range(len(x)):
            context.cite(clause, paired(y, stepped(y, j, -1)))
            step(context, j)
        products(context)

    return Goal(f"{id}.apart", clause, plan=plan, measure=total_of(y) - total_of(x), name=name)


def _substitutes(setting: Setting, W: Curve) -> Iterator[Goal]:
    x, y, *_ = points(setting)

    def step(i: int, context: ProofContext, j: int) -> None:
        if not setting.has_several_classes:
            context.cite(lemma_statements.concave(setting, W), paired(x, y))
            return
        before = stepped(y, j, -1)
        square = before, stepped(y, i), stepped(before, max(i, j)), stepped(before, min(i, j))
        cite(context, class_statements.exchange(setting, W), *square, values={C: 1})

    for i in range(len(x)):
        id, name = "lemma2.i", f"{W.symbol} is concave at a distance"
        if setting.has_several_classes:
            id, name = "theoremA2.ii", f"a later hire in class {i + 1} adds no more to {W.symbol}"
        yield _apart(
            id, name, lemma_statements.substitutes(setting, W, i), setting, partial(step, i)
        )


def _chord(setting: Setting, f: Curve) -> Goal:
    clause, ((q,), (y,), *_) = lemma_statements.chord(setting, f), points(setting)

    def plan(context: ProofContext) -> None:
        for inner in (C - 1, q + y - C):
            context.cite(clause, {C: inner})
        context.cite(lemma_statements.substitutes(setting, f, 0), {q: C - 1, y: q + y - C})

    return Goal(
        "lemma2.i.chord", clause, plan=plan, measure=C - q, name=f"{f.symbol} lies above its chords"
    )


def _steeper(
    id: str, setting: Setting, f: Curve, g: Curve, others: Sequence[Clause] = ()
) -> Iterator[Goal]:
    """Yield the goals that say that a hire adds no more to f than to g.

    `others` are further lemmas about V, from which that about EV may follow.
    """
    (q,), (y,), *_ = points(setting)
    at_a_batch = f.before_averaging, g.before_averaging
    clause, kept = (lemma_statements.steeper(setting, *pair) for pair in ((f, g), at_a_batch))
    yield expected(id, _adds_no_more(f, g), clause, [*others, kept], g.offset)
    yield Goal(id, kept, name=_adds_no_more(*at_a_batch))
    name = f"several hires add no more to {f.symbol} than to {g.symbol}"
    apart = lemma_statements.steeper_apart(setting, f, g)
    yield _apart(id, name, apart, setting, lambda context, _: context.cite(clause, {q: y - 1}))


def _adds_no_more(f: Curve, g: Curve) -> str:
    return f"a hire adds no more to {f.symbol} than to {g.symbol}"


def _steeper_in_time(setting: Setting, W: Curve) -> Iterator[Goal]:
    """Yield the goals that say that a hire lowers EV by more in an earlier period.

    With independent periods, it is enough that V is steeper than EV in each period. With one law or
    one matrix, it is enough that this holds in the last period, and that each period keeps it.
    """
    V, final = W.before_averaging, Curve("terminal", W.side)
    drop, floor = (lemma_statements.steeper(setting, V, g) for g in (W, final))
    last_drop = Clause(all_of(floor.premise, equal(NOW, HORIZON)), floor.conclusion)
    # What holds in every period need not be argued again for the last.
    others = [floor, last_drop] if setting.is_markov else [drop, floor, last_drop]
    if not setting.is_markov:
        yield Goal("slopes.drop", drop, name=_adds_no_more(V, W))
    yield Goal("slopes.drop", last_drop, name=f"in the last period, {_adds_no_more(V, final)}")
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
        yield expected(id, name, lemma_statements.below(setting, low, high), [of_value])
        yield Goal(id, of_value, name=f"{V_low.symbol} {relation} {V_high.symbol}")
    for f, g in lemma_statements.rivals_by_slope(setting):
        yield from _steeper("rival.steeper" if f.side else "rival.flatter", setting, f, g)
    if setting.change:
        (id, words), (q,), V = (
            _KEPT_BY_A_CHANGE[setting.change],
            points(setting)[0],
            setting.side(0).V,
        )
        here, after = (V(NOW, DRAWN, (q + step,)) for step in (0, 1))
        if setting.change != "transfer":
            yield Goal(id, for_order(setting, here)[1], name=f"$V_{{t}}$ {words}")
        if lemma_statements.rivals_by_slope(setting):
            name = f"what a hire takes from $V_{{t}}$ {words}"
            yield Goal("rival.margin", for_order(setting, here - after)[1], name=name)
