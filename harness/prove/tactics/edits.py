"""How B(m) changes when one score is replaced. We call such a replacement an *edit*.

The kernel's rule `split` gives the same facts, but these lemmas give a shorter printed proof.
"""

from collections.abc import Iterator
from functools import partial
from itertools import permutations, product
from typing import NamedTuple

from ..kernel.language import best, named, ranked, score, size
from ..kernel.statements import Clause
from ..kernel.terms import Sort, Term, all_of, between, constant_of, variable
from ..kernel.views import as_edit
from . import lemma_statements
from .batches import MOST_STEPS, counts_of, definitions, root_of, steps_of
from .context import Goal, ProofContext
from .lemma_statements import A, B, S

POSITION, NEW_SCORE = variable("i"), variable("x", Sort.REAL)
_EDITED, _OLD_SCORE = named("with", S, POSITION, NEW_SCORE), score(S, POSITION)


class _Lemmas(NamedTuple):
    """The lemmas about two batches that differ in one score."""

    ranks_rise: Clause
    gains_rise: Clause
    ranks_interlace: Clause
    gain_is_bounded: Clause


def _lemmas(low: Term, high: Term, rise: Term) -> _Lemmas:
    def where(top: Term, *others: Term) -> Term:
        return all_of(between(0, POSITION, size(S) - 1), rise >= 0, A >= 0, *others, top <= size(S))

    def gain(count: Term) -> Term:
        return best(high, count) - best(low, count)

    return _Lemmas(
        Clause(where(A + 1), gain(A) <= gain(A + 1)),
        Clause(where(B, A <= B), gain(A) <= gain(B)),
        Clause(where(A + 2), ranked(high, A + 2) <= ranked(low, A + 1)),
        Clause(where(A), gain(A) <= rise),
    )


RAISED = _lemmas(S, _EDITED, NEW_SCORE - _OLD_SCORE)
_BY_DIRECTION = {"raised": RAISED, "lowered": _lemmas(_EDITED, S, _OLD_SCORE - NEW_SCORE)}
_NAMES = {
    "raised": (
        "raising a score lowers no rank's score",
        "raising a score adds at least as much to a longer sum",
        "raising a score lifts no rank above the one that was before it",
        "raising a score adds at most that rise to $B$",
    ),
    "lowered": (
        "lowering a score raises no rank's score",
        "lowering a score takes at least as much from a longer sum",
        "lowering a score drops no rank below the one that was after it",
        "lowering a score takes at most that fall from $B$",
    ),
}
"""The names of those lemmas, in the order of `_Lemmas`."""


def about_edits() -> Iterator[Goal]:
    for direction, lemmas in _BY_DIRECTION.items():
        id, (ranks, gains, interlacing, bound) = f"best.{direction}", _NAMES[direction]
        plan = partial(_apart, lemmas)
        yield Goal(id, lemmas.ranks_rise, plan=beside_the_rest, name=ranks)
        yield Goal(f"{id}.apart", lemmas.gains_rise, plan=plan, measure=B - A, name=gains)
        yield Goal(
            f"{id}.interlaces", lemmas.ranks_interlace, plan=beside_the_rest, name=interlacing
        )
        yield Goal(f"{id}.bounded", lemmas.gain_is_bounded, plan=beside_the_rest, name=bound)


def beside_the_rest(context: ProofContext) -> None:
    for chosen in context.terms("best"):
        context.use("split", chosen, POSITION)
    for count in (A - 1, A):
        context.cite(
            lemma_statements.BEST_CONCAVE,
            {S: named("without", S, POSITION), A: count, B: count + 1},
        )
    definitions(context)


def _apart(lemmas: _Lemmas, context: ProofContext) -> None:
    context.cite(lemmas.gains_rise, {B: B - 1})
    context.cite(lemmas.ranks_rise, {A: B - 1})


def cite_edits(context: ProofContext) -> None:
    """Cite these lemmas for each edited batch, at the counts where it or its original is read."""
    for edited, lemmas in product(context.terms("with"), _BY_DIRECTION.values()):
        original, position, new_score = as_edit(edited)
        if lemmas is not RAISED and context.is_sure(score(root_of(edited), position) <= new_score):
            continue
        values = {S: original, POSITION: position, NEW_SCORE: new_score}
        counts = list(dict.fromkeys([*counts_of(context, edited), *counts_of(context, original)]))
        for a, b in permutations(counts[:MOST_STEPS], 2):
            if (distance := constant_of(b - a)) == 1:
                context.cite(lemmas.ranks_rise, values | {A: a})
            elif distance is None or distance > 0:
                context.cite(lemmas.gains_rise, values | {A: a, B: b})
        for a in counts[:MOST_STEPS]:
            context.cite(lemmas.gain_is_bounded, values | {A: a})
        for a in steps_of(counts):
            context.cite(lemmas.ranks_interlace, values | {A: a})
