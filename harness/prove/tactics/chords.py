"""Concavity between distant points, for a goal that itself reads a function at such points."""

from collections import defaultdict
from itertools import combinations, permutations

from ..kernel.language import NOW
from ..kernel.terms import ZERO, Term, constant_of, subterms
from . import shapes
from .shapes import A, B, C, Curve, S, points
from .sheets import Sheet

_MOST_POINTS = 5


def chords(sheet: Sheet) -> None:
    reads: dict[tuple[object, ...], list[Term]] = defaultdict(list)
    for x in subterms([sheet.goal.clause.conclusion], set()):
        if x.head == "best" or (x.head in ("V", "EV") and len(x.arguments) == 3):
            reads[x.head, x.label, *x.arguments[:-1]].append(x)
    for alike in reads.values():
        counts = [x.arguments[-1] for x in alike][: _MOST_POINTS - 1]
        if counts[2:] and any(constant_of(a - b) is None for a, b in combinations(counts, 2)):
            _cite(sheet, alike[0], counts)


def _cite(sheet: Sheet, read: Term, counts: list[Term]) -> None:
    """With the point at which the function is known to be 0."""
    if read.head == "best":
        for low, high, inner in permutations(dict.fromkeys([*counts, ZERO]), 3):
            sheet.cite(shapes.BEST_CHORD, {S: read.arguments[0], A: low, B: high, C: inner})
        return
    setting, f, ((q,), (y,), *_) = sheet.setting, Curve(read.head, read.label[0]), points(1)
    context = {NOW: read.arguments[0], S: read.arguments[1]}
    sheet.cite(shapes.zero(setting, f), context)
    for low, high, inner in permutations(
        dict.fromkeys([*counts, *setting.side(f.side).vacancies]), 3
    ):
        sheet.cite(shapes.chord(setting, f), context | {q: low, y: high, C: inner})
