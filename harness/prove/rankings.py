"""Order statistics for z3: fresh unknowns, tied to their batch by facts.

A sorting network would leave z3 with n! branches. Both sets of facts here are true of the real
order statistics, which is all that a proof needs. Only the second pins them down, so only its
models can be counterexamples.
"""

from collections.abc import Sequence
from itertools import accumulate, combinations, pairwise
from typing import Any, NamedTuple

import z3

Formula = Any
"""A z3 expression. z3 ships no types."""

_MOST_INSERTIONS = 2


class Ranking(NamedTuple):
    scores: list[Formula]
    ranks: list[Formula]


def relative_facts(rankings: Sequence[Ranking]) -> list[Formula] | None:
    """Each batch is the scores that all share, in some order, with its own few inserted.

    None if the batches differ too much for that to help.
    """
    if len(rankings) <= 1:
        return _descending(rankings[0].ranks) if rankings else None
    ids = [[score.get_id() for score in ranking.scores] for ranking in rankings]
    common = {id for id in ids[0] if all(each.count(id) == 1 for each in ids)}
    if max(map(len, ids)) - len(common) > _MOST_INSERTIONS:
        return None
    shared = [z3.Real(f"shared_{i + 1}", rankings[0].ranks[0].ctx) for i in range(len(common))]
    facts = _descending(shared)
    for scores, ranks in rankings:
        merged = shared
        for score in scores:
            merged = merged if score.get_id() in common else _inserted(merged, score)
        facts += [rank == entry for rank, entry in zip(ranks, merged, strict=True)]
    return facts


def defining_facts(rankings: Sequence[Ranking]) -> list[Formula]:
    """The m best of a batch sum to the largest sum of m of its scores."""
    facts = []
    for scores, ranks in rankings:
        facts += _descending(ranks)
        for m, best in enumerate(accumulate(ranks), 1):
            sums = [sum(subset[1:], subset[0]) for subset in combinations(scores, m)]
            facts += [best >= total for total in sums]
            facts.append(z3.Or([best <= total for total in sums]) if sums[1:] else best <= sums[0])
    return facts


def _descending(ranks: list[Formula]) -> list[Formula]:
    return [high >= low for high, low in pairwise(ranks)]


def _inserted(ranked: list[Formula], score: Formula) -> list[Formula]:
    capped = [score, *(z3.If(above <= score, above, score) for above in ranked)]
    return [
        *(z3.If(old >= new, old, new) for old, new in zip(ranked, capped, strict=False)),
        capped[-1],
    ]
