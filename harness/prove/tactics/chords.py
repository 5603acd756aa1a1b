"""Cite concavity as a chord's inequality, where a goal mentions three or more distant points."""

from collections import defaultdict
from itertools import combinations, permutations

from ..kernel.language import NOW
from ..kernel.terms import ZERO, Term, constant_of, subterms
from ..kernel.views import as_best, as_value
from . import lemma_statements
from .context import ProofContext
from .lemma_statements import A, B, C, Curve, S, points

_MOST_POINTS = 5


def chords(context: ProofContext) -> None:
    heads = ("best",) if context.setting.has_several_classes else ("best", "V", "EV")
    reads: dict[tuple[object, ...], dict[Term, Term]] = defaultdict(dict)
    for x in subterms([context.goal.clause.conclusion], set()):
        if x.head in heads:
            *place, count = x.arguments
            reads[x.head, x.label, *place][count] = x
    for by_count in reads.values():
        counts = list(by_count)[: _MOST_POINTS - 1]
        if counts[2:] and any(constant_of(a - b) is None for a, b in combinations(counts, 2)):
            _cite(context, by_count[counts[0]], counts)


def _cite(context: ProofContext, read: Term, counts: list[Term]) -> None:
    """Cite the lemma on chords at these counts, and at the point where the function is 0."""
    if read.head == "best":
        for low, high, inner in permutations(dict.fromkeys([*counts, ZERO]), 3):
            context.cite(
                lemma_statements.BEST_CHORD, {S: as_best(read).batch, A: low, B: high, C: inner}
            )
        return
    side, period, batch, _ = as_value(read)
    setting, f, ((q,), (y,), *_) = context.setting, Curve(read.head, side), points(context.setting)
    period_and_batch = {NOW: period, S: batch}
    context.cite(lemma_statements.zero(setting, f), period_and_batch)
    for low, high, inner in permutations(
        dict.fromkeys([*counts, *setting.side(f.side).vacancies]), 3
    ):
        context.cite(
            lemma_statements.chord(setting, f), period_and_batch | {q: low, y: high, C: inner}
        )
