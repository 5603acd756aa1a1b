"""Citing the claims of `rests_on` and `by_induction`, at the batches in hand and on average."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from ..kernel.language import DRAWN, NOW, VALUES, State
from ..kernel.statements import Clause
from ..kernel.states import is_for_every_k
from ..kernel.terms import COMPARISONS, Sort, Term, conjuncts, subterms, summands
from ..kernel.views import as_total, as_value, difference_of, name_of
from .context import ProofContext, paired
from .continuations import reads_of
from .optima import optima_of

_MOST_AT_HAND, _MOST_ON_AVERAGE, _MOST_EVERYWHERE = 8, 60, 80
_MOST_GUESSES = 3
_INDEXED = (Sort.WHOLE, Sort.PARTIAL_SUMS)
Substitution = dict[Term, Term]


def at_hand(context: ProofContext) -> None:
    """Cite each available lemma in each period that the goal reads, at its batches and indices."""
    reads = context.terms(*VALUES)
    periods = dict.fromkeys([NOW, *(as_value(read).period for read in reads)])
    states = [optimum.state for optimum in optima_of(context)]
    states += [as_value(read).state for read in context.terms("EV")]
    tops = [as_total(total).top for total in context.terms("total")]
    batches = [x for x in context.terms("variable") if x.sort is Sort.BATCH]
    for (lemma, is_later_only, _), t in product(context.goal.lemmas, periods):
        if t is NOW and is_later_only:
            continue
        own = [x for x in lemma.variables if x.sort is Sort.BATCH]
        matches = list(islice(_matches(context, lemma, states, tops), _MOST_AT_HAND))
        choices = [own] if own[1:] or not batches else product(batches, repeat=len(own))
        for chosen, values in product(choices, matches):
            context.cite(lemma, values | dict(zip(own, chosen, strict=True)) | {NOW: t})


def on_average(context: ProofContext) -> None:
    """Average each lemma about the next V, since what holds at every batch holds of EV."""
    for (lemma, *_), (W, states) in product(context.goal.lemmas, reads_of(context).items()):
        if W.side.index in _sides_of_its_values(lemma):
            drawn = {x: DRAWN for x in lemma.variables if x.sort is Sort.BATCH}
            for values in islice(_matches(context, lemma, states, []), _MOST_ON_AVERAGE):
                law = W.side.law(W.t + 1, W.memory)
                context.average(lemma, law, values | drawn | {NOW: W.t + 1})


def everywhere(context: ProofContext) -> None:
    """Cite each lemma about EV at every state that has been read, by choosing its indices."""
    lemmas = [x.clause for x in context.goal.lemmas if x.is_everywhere]
    for lemma, (W, states) in product(lemmas, reads_of(context).items()):
        patterns = [as_value(x).state for x in subterms(lemma, set()) if x.head == "EV"]
        for pattern, state in islice(product(patterns, states), _MOST_EVERYWHERE):
            context.cite(lemma, W.period_and_batch | _moved(pattern, state))


def _moved(pattern: State, state: State) -> Substitution:
    if is_for_every_k(pattern):
        return paired(pattern, state)
    values: Substitution = {}
    for wanted, count in zip(pattern, state, strict=True):
        indices = [(c, x) for c, x in summands(wanted) if x.head == "variable" and abs(c) == 1]
        signs = {x: sign for sign, x in indices if x is not NOW and x not in values}
        if signs:
            index = min(signs, key=lambda x: not name_of(x).startswith("q"))
            values[index] = index + signs[index] * (count - wanted)
    return values


def _sides_of_its_values(lemma: Clause) -> set[int]:
    compared = (difference_of(x) for x in conjuncts(lemma.conclusion) if x.head in COMPARISONS)
    return {as_value(x).side for each in compared for _, x in summands(each) if x.head == "V"}


def _matches(
    context: ProofContext, lemma: Clause, states: Sequence[State], tops: Sequence[Term]
) -> Iterator[Substitution]:
    """Yield values for the lemma's indices, at which it reads a state that the goal reads."""
    indices = [x for x in lemma.variables if x.sort in _INDEXED and x is not NOW]
    parts = list(subterms(lemma, set()))
    patterns = dict.fromkeys(as_value(x).state for x in parts if x.head in VALUES)
    guesses = [x for x in context.goal.clause.variables if x is not NOW]
    summed_up_to = {as_total(x).top for x in parts if x.head == "total"}
    seen = []
    for state, pattern in product(states, patterns) if states and patterns else [((), ())]:
        matched = _matched(indices, pattern, state)
        options = [
            [matched[x]]
            if x in matched
            else tops
            if x in summed_up_to
            else [y for y in guesses if y.sort is x.sort][:_MOST_GUESSES]
            for x in indices
        ]
        for values in product(*options):
            if values not in seen:
                seen.append(values)
                yield dict(zip(indices, values, strict=True))


def _matched(indices: Sequence[Term], pattern: State, state: State) -> Substitution:
    """Find the indices at which a lemma's state, such as q + 1, equals this state."""
    if is_for_every_k(pattern):
        return paired(pattern, state) if set(pattern) <= set(indices) else {}
    matched = {}
    for wanted, count in zip(pattern, state, strict=True):
        for index in indices:
            if (wanted - index).variables.isdisjoint(indices):
                matched[index] = count - (wanted - index)
    return matched
