"""Choose the facts about B(m) that a goal needs, for each batch and count that it mentions."""

from collections.abc import Iterable, Iterator
from itertools import combinations, permutations, product

from ..kernel.language import best
from ..kernel.rules import rest_of
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.terms import Sort, Term, constant_of, equal, negation, number, subterms
from ..kernel.views import as_best, as_edit, as_score
from ..steps_and_terms import extra_candidates
from . import lemma_statements
from .context import ProofContext, steps_among
from .lemma_statements import A, B, R, S

MOST_STEPS = 20
"""The most steps for which a fact about two steps is stated. Those read first matter most."""
_FEW_POSITIONS, _MOST_POSITIONS = 3, 8
_DERIVED = ("listed", "with", "without", "midpoint", "joined")


def longest(setting: Setting, s: Term) -> int:
    """Return the most scores that the batch can have, where the sizes are known."""
    match s.head, s.arguments:
        case "listed", scores:
            return len(scores)
        case "without", (original, *positions):
            return longest(setting, original) - len(positions)
        case "joined", parts:
            return sum(longest(setting, part) for part in parts)
        case "with" | "midpoint", (original, *_):
            return longest(setting, original)
    n = 0 if setting.candidates is None else int(constant_of(setting.candidates) or 0)
    return n + extra_candidates(setting)


def root_of(s: Term) -> Term:
    """Return the batch from which this one was made by replacing scores."""
    return root_of(as_edit(s).original) if s.head == "with" else s


def batches(context: ProofContext, *, thorough: bool, splits: bool) -> None:
    """Add the facts about batches. The order matters, since each fact may mention new counts."""
    for s in _summed(context):
        if context.is_finite:
            context.read(*(best(s, m) for m in range(longest(context.setting, s) + 1)))
    for s in reversed(context.terms("midpoint", "joined")):
        _combined(context, s)
    for condition in context.terms("distinct"):
        (s,) = condition.arguments
        for m in steps_of(counts_of(context, s)):
            context.use("distinct", s, m)
            context.use("distinct", s, m + 1)
    for root in dict.fromkeys(map(root_of, _summed(context))):
        if splits:
            rests = _split(context, root, thorough=thorough)
            concave = [*rests, root] if thorough or not rests else rests
        else:
            concave = [s for s in _summed(context) if root_of(s) is root]
        for s in concave:
            _concave(context, s)
        if root.head == "variable" and thorough:
            for lemma in _of_the_scores(context.setting):
                for a, b in permutations(counts_of(context, root)[:MOST_STEPS], 2):
                    context.cite(lemma, {S: root, A: a, B: b})
    for condition in context.terms("concave"):
        (g,) = condition.arguments
        read = [x.position for x in map(as_score, context.terms("score")) if x.batch is g]
        for a, b in permutations(steps_of(read), 2):
            context.cite(lemma_statements.ROW_CONCAVE_APART, {S: g, A: a, B: b})
    definitions(context)


def _of_the_scores(setting: Setting) -> Iterator[Clause]:
    """Yield the lemmas that say how B rises, given what is assumed of each score."""
    if setting.positive_scores:
        yield lemma_statements.BEST_RISING
    if setting.least_score is not None:
        yield lemma_statements.best_at_least(setting.least_score)
    if setting.most_score is not None:
        yield lemma_statements.best_at_most(setting.most_score)


def definitions(context: ProofContext) -> None:
    """Add the facts that define sizes, single scores, and the sum of no scores."""
    for s in _summed(context):
        context.use("nobody", s)
    done = 0
    while len(reads := context.terms("score")) > done:
        for read in reads[done:]:
            context.use("entry", read)
        done = len(reads)
    for s in context.terms("variable", *_DERIVED):
        if s.sort is Sort.BATCH:
            context.use("length", s)


def _summed(context: ProofContext) -> list[Term]:
    return list(dict.fromkeys(as_best(term).batch for term in context.terms("best")))


def counts_of(context: ProofContext, s: Term) -> list[Term]:
    return [x.taken for x in map(as_best, context.terms("best")) if x.batch is s]


def steps_of(counts: Iterable[Term]) -> list[Term]:
    return [x for (x,), _ in steps_among((count,) for count in counts)][:MOST_STEPS]


def _combined(context: ProofContext, s: Term) -> None:
    one, other = s.arguments
    counts = counts_of(context, s)
    if s.head == "midpoint":
        for m in counts:
            context.cite(lemma_statements.BEST_CONVEX, {S: one, R: other, A: m})
        return
    for a, b in product(counts_of(context, one), counts_of(context, other)):
        if a + b in counts:
            context.use("both", best(one, a), best(other, b))


def _split(context: ProofContext, root: Term, *, thorough: bool) -> list[Term]:
    """Write B(m) in terms of the scores that the goal names, and of B for the other scores.

    That is done for `root` and for each batch made from it by replacing those scores, so all of
    them share one batch of other scores. Return those shared batches.
    """
    read = (x.arguments for x in context.terms("with", "score"))
    singled_out = [position for s, position, *_ in read if root_of(s) is root]
    left_out = (x.arguments for x in subterms(context.goal.clause, set()) if x.head == "without")
    singled_out += [position for s, position, *_ in left_out if s is root]
    positions = list(dict.fromkeys(singled_out))
    if root.head == "listed":
        positions = list(map(number, range(len(root.arguments))))
    if not 0 < len(positions) <= (_MOST_POSITIONS if thorough else _FEW_POSITIONS):
        return []
    context.positions[root] = positions
    groups = [tuple(positions)]
    if not all(context.is_sure(negation(equal(i, j))) for i, j in combinations(positions, 2)):
        # Where two positions are the same, one of them stands for both.
        sizes = range(1, min(len(positions), _FEW_POSITIONS))
        groups += [group for count in sizes for group in combinations(positions, count)]
    chosen = [x for x in context.terms("best") if root_of(as_best(x).batch) is root]
    for group, each in product(groups, chosen):
        context.use("split", each, *group)
    return [rest_of(root, group)[0] for group in groups]


def _concave(context: ProofContext, s: Term) -> None:
    if context.is_finite:
        for m in range(1, longest(context.setting, s)):
            context.cite(lemma_statements.BEST_CONCAVE, {S: s, A: m - 1, B: m})
        return
    for a, b in permutations(steps_of(counts_of(context, s)), 2):
        if (constant_of(b - a) or 1) > 0:
            context.cite(lemma_statements.BEST_CONCAVE, {S: s, A: a, B: b})
