"""Choosing the facts for a goal: which rules and lemmas to use, and at which arguments.

Each optimal action is compared with a few others, and each lemma is cited at the terms that have
been read by then. So the order matters: each group of facts mentions new terms.
"""

from ..kernel.language import HORIZON, NOW
from ..kernel.terms import conjuncts, equal
from ..kernel.views import as_total, as_value
from . import cited_claims, optima
from .batches import batches
from .chords import chords
from .classes import Span, several_classes
from .context import ProofContext
from .continuations import as_means, at_the_end, continuations
from .edits import cite_edits
from .every_k import class_by_class
from .products import products
from .submodularity import cite_submodularity


def instantiate(context: ProofContext, *, thorough: bool, cites_edits: bool = False) -> None:
    """Fill the context with the facts that its goal is likely to need.

    `thorough` adds more facts, which costs time. `cites_edits` uses the lemmas about a changed
    score in place of splitting the batch, which proves less but in fewer lines.
    """
    setting, with_costs = context.setting, bool(context.terms("u", "cost"))
    if thorough:
        cited_claims.at_hand(context)
    _sums(context)
    main = [as_value(term).state for term in context.terms("EV")]
    reads_the_future = bool(main)
    for optimum in optima.optima_of(context):
        main += [optimum.end, optimum.state]
    spans: list[Span] = []
    if context.is_finite:
        optima.every_action(context)
    elif setting.has_several_classes:
        spans = several_classes(context, thorough=thorough)
    else:
        optima.one_class(context, thorough=thorough)
    optima.largest_counts(context, thorough=thorough)
    if thorough and not context.is_finite:
        chords(context)
    if setting.sides:
        cited_claims.everywhere(context)
        cited_claims.on_average(context)
        as_means(context)
        is_thorough = thorough or reads_the_future
        continuations(context, main, spans, thorough=is_thorough, with_costs=with_costs)
        if thorough or context.goal.lemmas or _is_the_last_period(context):
            at_the_end(context)
    if cites_edits:
        cite_edits(context)
        cite_submodularity(context)
    batches(context, thorough=thorough, splits=not cites_edits)
    products(context)
    class_by_class(context, thorough=thorough)


def _sums(context: ProofContext) -> None:
    """Unfold each sum. A goal about a sum up to an index is proved by induction on that index."""
    for total in context.terms("total"):
        if (top := as_total(total).top) is context.goal.measure:
            context.cite(context.goal.clause, {top: top - 1})
        if top is context.goal.measure or not context.goal.lemmas:
            context.use("last-term", total)


def _is_the_last_period(context: ProofContext) -> bool:
    """Tell whether the goal assumes t = T. If not, the terminal value is at first not used."""
    return equal(NOW, HORIZON) in conjuncts(context.goal.clause.premise)
