"""Submodularity in the scores, from lemmas on whether a raised score is among the m best."""

from collections.abc import Iterator
from dataclasses import replace

from ..kernel.language import DRAWN, NOW, best, named, score, size
from ..kernel.setting import RivalDifference, Setting, is_period
from ..kernel.statements import Clause
from ..kernel.terms import Sort, Term, all_of, between, maximum, variable
from ..kernel.views import as_edit, as_value
from . import lemma_statements
from .batches import MOST_STEPS, counts_of, definitions
from .classes import cite
from .context import Goal, ProofContext, stepped
from .edits import NEW_SCORE, POSITION, RAISED, about_edits, beside_the_rest
from .lemma_statements import A, B, Curve, S, points
from .optima import Optimum, beats, define

_OTHER_POSITION, _OTHER_SCORE = variable("j"), variable("y", Sort.REAL)
_FIRST = named("with", S, POSITION, NEW_SCORE)
_SECOND, _BOTH = (named("with", s, _OTHER_POSITION, _OTHER_SCORE) for s in (S, _FIRST))
_ROSE = all_of(between(0, POSITION, size(S) - 1), score(S, POSITION) <= NEW_SCORE)

_NO_LOSS = Clause(all_of(_ROSE, between(0, A, size(S))), best(S, A) <= best(_FIRST, A))
_TAKEN_OR_NOT = Clause(
    all_of(_ROSE, between(1, A, size(S))),
    best(_FIRST, A) <= maximum(best(S, A), best(S, A - 1) + NEW_SCORE),
)
_SWAPPED_OR_ADDED = Clause(
    all_of(_ROSE, between(0, A, size(S) - 1)),
    best(S, A) + NEW_SCORE <= maximum(best(_FIRST, A) + score(S, POSITION), best(_FIRST, A + 1)),
)
_BEST_SUBMODULAR = Clause(
    all_of(
        _ROSE,
        between(POSITION + 1, _OTHER_POSITION, size(S) - 1),
        score(S, _OTHER_POSITION) <= _OTHER_SCORE,
        between(0, A, size(S)),
    ),
    best(S, A) + best(_BOTH, A) <= best(_FIRST, A) + best(_SECOND, A),
)


def about_edits_and_pairs() -> Iterator[Goal]:
    """Yield the goals about one or two replaced scores. The later ones are used only at need."""
    name = "raising a score does not lower $B$"
    yield Goal("best.raised.no-loss", _NO_LOSS, plan=beside_the_rest, name=name)
    yield from about_edits()
    for id, name, clause in (
        ("taken", "a raised score is taken or left", _TAKEN_OR_NOT),
        ("added", "a raised score can be swapped in or added", _SWAPPED_OR_ADDED),
    ):
        yield Goal(f"best.raised.{id}", clause, plan=beside_the_rest, name=name)
    name = "$B$ is submodular in the scores"
    yield Goal("best.submodular", _BEST_SUBMODULAR, plan=_by_the_second_score, name=name)


def value_is_submodular(setting: Setting) -> Clause | None:
    """State that V is submodular in the scores, in the form that the rule `order` needs.

    The batches must be independent, and of one size.
    """
    if setting.has_several_classes or setting.is_markov or setting.is_random:
        return None
    (q, *_), side = points(setting), setting.side(0)
    with_a_rival = replace(setting, rival=RivalDifference(change="transfer"))
    exists = all_of(is_period(NOW), side.is_state(q))
    return lemma_statements.for_order(with_a_rival, side.V(NOW, DRAWN, q), exists)[1]


def _by_the_second_score(context: ProofContext) -> None:
    _cite_at(context, _BOTH, [A, A - 1])
    for edited in (_FIRST, _SECOND):
        context.cite(RAISED.ranks_rise, _values(edited) | {A: A - 1})
    context.cite(RAISED.gain_is_bounded, _values(_BOTH))
    definitions(context)


def plan_for_the_value(context: ProofContext) -> None:
    """Bound V below at the two batches with one score raised.

    Each tries the optimal actions for both scores raised and for neither, or an action one nearer
    the other.
    """
    (q, *_), side = points(context.setting), context.setting.side(0)
    neither, both, first, second = (Optimum(side, NOW, s, q) for s in (S, _BOTH, _FIRST, _SECOND))
    a, b = neither.hires, both.hires
    for optimum in (neither, both):
        define(context, optimum)
    beats(context, first, [(b,), (b - 1,)], strictly=False)
    beats(context, second, [(a,), (a + 1,)], strictly=False)
    _cite_at(context, _BOTH, [a, b])
    context.cite(_BEST_SUBMODULAR, {A: b})
    context.cite(RAISED.gains_rise, _values(_SECOND) | {A: b, B: a})
    context.cite(RAISED.gain_is_bounded, _values(_BOTH) | {A: b})
    concave = lemma_statements.substitutes(context.setting, Curve("EV"), 0)
    cite(context, concave, neither.end, stepped(both.end, 0, -1))
    definitions(context)


def _values(edited: Term) -> dict[Term, Term]:
    return dict(zip((S, POSITION, NEW_SCORE), as_edit(edited), strict=True))


def _cite_at(context: ProofContext, both: Term, counts: list[Term]) -> None:
    """Cite the lemmas on raising the second score, with the first raised and without."""
    first, position, new_score = as_edit(both)
    alone = _values(named("with", as_edit(first).original, position, new_score))
    for count in counts:
        context.cite(_TAKEN_OR_NOT, _values(both) | {A: count})
        for lemma in (_NO_LOSS, _SWAPPED_OR_ADDED):
            context.cite(lemma, alone | {A: count})


def cite_submodularity(context: ProofContext) -> None:
    """Cite these lemmas for each batch with a replaced score. Most need two replaced."""
    for both in context.terms("with"):
        first, position, new_score = as_edit(both)
        for count in counts_of(context, both)[:MOST_STEPS]:
            context.cite(_NO_LOSS, _values(both) | {A: count})
        if first.head != "with":
            continue
        values = _values(first) | {_OTHER_POSITION: position, _OTHER_SCORE: new_score}
        known = len(context.facts)
        for _, t, s, q in map(as_value, context.terms("V")):
            if s is both and (lemma := value_is_submodular(context.setting)):
                cite(context, lemma, q, values=values | {NOW: t})
        # Where the lemma about V is at hand, it need not be proved again.
        if len(context.facts) == known:
            _cite_at(context, both, counts_of(context, both) + counts_of(context, values[S]))
        for count in counts_of(context, both)[:MOST_STEPS]:
            context.cite(_BEST_SUBMODULAR, values | {A: count})
