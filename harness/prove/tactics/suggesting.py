"""Filling a sheet: which rules to use, and where.

z3 is given no quantifier. Each best action is said to beat a few others, and each lemma is used at
the points that have been read by then. So the order matters: each stage reads new points.
"""

from ..kernel.language import HORIZON, NOW
from ..kernel.terms import conjuncts, equal
from ..kernel.views import as_total, as_value
from . import citing, optima
from .batches import batches
from .chords import chords
from .classes import several_classes
from .continuations import as_means, at_the_end, continuations
from .edits import cite_edits
from .products import products
from .sheets import Sheet


def suggest(sheet: Sheet, *, thorough: bool, cites_edits: bool = False) -> None:
    """A `thorough` sheet has more facts, which costs time. One that `cites_edits` has lemmas about
    a changed score, where others split the batch: that proves less, in fewer lines.
    """
    setting, with_costs = sheet.setting, bool(sheet.terms("u"))
    if thorough:
        citing.at_hand(sheet)
    _sums(sheet)
    main = [as_value(term).state for term in sheet.terms("EV")]
    reads_the_future = bool(main)
    for optimum in optima.optima_of(sheet):
        main += [optimum.end, optimum.state]
    if sheet.is_finite:
        optima.every_action(sheet)
    elif len(setting.vacancies) > 1:
        several_classes(sheet, thorough=thorough)
    else:
        optima.one_class(sheet, thorough=thorough)
    optima.largest_counts(sheet, thorough=thorough)
    if thorough and not sheet.is_finite:
        chords(sheet)
    if setting.sides:
        citing.everywhere(sheet)
        citing.on_average(sheet)
        as_means(sheet)
        is_thorough = thorough or reads_the_future
        continuations(sheet, main, thorough=is_thorough, with_costs=with_costs)
        if thorough or sheet.goal.offers or _is_the_last_period(sheet):
            at_the_end(sheet)
    if cites_edits:
        cite_edits(sheet)
    batches(sheet, thorough=thorough, splits=not cites_edits)
    products(sheet)


def _sums(sheet: Sheet) -> None:
    """A goal about a sum up to an index is proved by induction on that index."""
    for total in sheet.terms("total"):
        if (top := as_total(total).top) is sheet.goal.measure:
            sheet.cite(sheet.goal.clause, {top: top - 1})
        if top is sheet.goal.measure or not sheet.goal.offers:
            sheet.use("last-term", total)


def _is_the_last_period(sheet: Sheet) -> bool:
    """Otherwise, the terminal value is at first taken for one continuation among many."""
    return equal(NOW, HORIZON) in conjuncts(sheet.goal.clause.premise)
