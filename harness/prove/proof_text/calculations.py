"""The lines of a sum, put in order as a *calculation*, such as a ≤ b ≤ c.

Each line says that a difference is at most 0, so subtracting it from an expression cannot make that
smaller. Every order of the lines therefore gives a true calculation, and we choose the one that is
shortest to read.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, permutations
from operator import sub
from typing import NamedTuple

from ..kernel.proofs import Line
from ..kernel.terms import ZERO, Term, summands, total_of

_MOST_REORDERED = 6


class Link(NamedTuple):
    """One sign of a calculation, with the expression after it and the lines that give it."""

    relation: str
    expression: Term
    lines: Sequence[Line]


class Calculation(NamedTuple):
    start: Term
    links: list[Link]

    @property
    def length(self) -> int:
        """Measure what it costs a reader, to whom a Σ, or a term that is subtracted, costs more."""
        expressions = [self.start, *(link.expression for link in self.links)]
        return sum(
            (2 if c > 0 else 3) * (1 + 3 * (x.head == "total"))
            for each in expressions
            for c, x in summands(each)
        )


def calculation_from(start: Term, lines: Sequence[Line]) -> Calculation:
    calculations = (_chain(start, order) for order in _orders(_groups(lines)))
    return min(calculations, key=lambda calculation: calculation.length)


def closed_chain(lines: Sequence[Line]) -> Calculation:
    """Make a calculation that comes back to its start, or to less, and so is absurd."""
    first, *others = sorted(_groups(lines), key=lambda group: _relation(group) != "<")
    orders = ([first, *order] for order in _orders(others))
    return min(
        (_chain(_best_start(x), x) for x in orders), key=lambda calculation: calculation.length
    )


def _groups(lines: Sequence[Line]) -> list[list[Line]]:
    """Gather the lines that use one rule side by side, with no term in common but on one side."""
    groups: list[list[Line]] = []
    for line in lines:
        opposite = {(x, c < 0) for c, x in summands(line.difference)}
        for group in groups:
            terms = {(x, c > 0) for each in group for c, x in summands(each.difference)}
            if _kind(group[0]) == _kind(line) and terms.isdisjoint(opposite):
                group.append(line)
                break
        else:
            groups.append([line])
    return groups


def _kind(line: Line) -> object:
    if line.use is None or line.use.lemma:
        return line.use and (line.use.rule, line.use.lemma), line.relation == "="
    # A definition may be used to write a term out, or to fold it up again.
    is_written_out = any(c > 0 for c, x in summands(line.difference) if x is line.use.subject)
    return line.use.rule, line.relation == "=", is_written_out


def _orders(groups: list[list[Line]]) -> Iterator[Sequence[list[Line]]]:
    return permutations(groups) if len(groups) <= _MOST_REORDERED else iter([groups])


def _sum(group: Sequence[Line]) -> Term:
    return total_of(line.difference * line.multiplier for line in group)


def _relation(group: Sequence[Line]) -> str:
    relations = {line.relation for line in group}
    return next(x for x in ("<", "≤", "=") if x in relations)


def _chain(start: Term, groups: Sequence[Sequence[Line]]) -> Calculation:
    _, *expressions = accumulate(map(_sum, groups), sub, initial=start)
    return Calculation(start, list(map(Link, map(_relation, groups), expressions, groups)))


def _best_start(groups: Sequence[Sequence[Line]]) -> Term:
    """Choose the start that lets each term vanish from as many expressions as it can."""
    expressions = [
        {x: c for c, x in summands(link.expression)} for link in _chain(ZERO, groups).links
    ]
    start = ZERO
    for x in {x for each in expressions for x in each}:
        counts = Counter(each.get(x, 0) for each in expressions)
        start -= min(counts, key=lambda c: (-counts[c], c)) * x
    return start
