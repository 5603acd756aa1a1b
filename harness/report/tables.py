"""The tables of a worked example: the law of the scores, and the values in each period."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import islice

from ...model.display import shown, shown_by_class, shown_list
from ...model.instance import Counts, Instance
from ...model.laws import Batch, Markov
from ...model.literal import LiteralSolution
from ...model.literal_policy import PolicySolution
from ...model.literal_prophet import ProphetSolution
from ..text.blocks import Block, Table, abridged

Show = Callable[[Fraction], str]


def target(instance: Instance) -> str:
    return f"d = {shown_by_class(instance.vacancies)}, u = {shown_by_class(instance.underage_cost)}"


def describe(
    instance: Instance, first: int = 1, which: str = "The instance", show: Show = shown
) -> Iterator[Block]:
    """The sizes and costs, and the law of the scores from period `first` on."""
    yield f"{which}: T = {instance.periods}, {target(instance)}."
    last = instance.periods
    if first > last:
        return
    if scores := instance.chain:
        header = ["period", "after", *map(shown_list, scores.vectors)]
        yield abridged(
            "The probability of each batch:", header, _chain_rows(scores, first, last, show)
        )
        return
    spans = [(first, last)] if instance.is_stationary else [(t, t) for t in range(first, last + 1)]
    rows = (
        [_span(*span), event, show(p)]
        for span in spans
        for event, p in instance.law(span[0]).described()
    )
    yield abridged("The law of the scores:", ["period", "batch", "probability"], rows)


def _span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first} to {last}"


def _chain_rows(markov: Markov, first: int, last: int, show: Show) -> Iterator[list[str]]:
    if first == 1:
        yield ["1", "the start", *map(show, markov.initial)]
    first = max(first, 2)
    spans = [(t, t) for t in range(first, last + 1)]
    for span in [(first, last)] if spans and len(markov.transitions) == 1 else spans:
        for vector, row in zip(markov.vectors, markov.matrix(span[0] - 1), strict=True):
            yield [_span(*span), shown_list(vector), *map(show, row)]


def continuations(
    solution: LiteralSolution, periods: Sequence[int], states: Sequence[Counts], show: Show
) -> Table:
    """Tabulate EV_{t+1} for each of the periods t."""
    instance = solution.instance
    vectors = instance.chain.vectors if instance.chain else ()
    rows = (
        [f"EV_{t + 1}" + ("" if memory is None else f" after {shown_list(vectors[memory])}")]
        + [show(solution.EV(t + 1, q, memory)) for q in states]
        for t in periods
        for memory in instance.memories(t)
    )
    header = ["", *(f"q = {shown_by_class(q)}" for q in states)]
    is_whole = list(periods) == list(range(periods[0], instance.periods + 1))
    caption = "Expected values to come" + " (work up from the last row)" * is_whole
    return abridged(f"{caption}:", header, rows)


def choices(
    solution: LiteralSolution,
    t: int,
    s: Batch,
    states: Sequence[Counts],
    actions: Sequence[Counts],
    show: Show,
    remark: str,
) -> Table:
    """Tabulate J at these states and actions, with V and the action that is taken."""
    is_a_policy = isinstance(solution, PolicySolution)

    def row(q: Counts) -> list[str]:
        values = solution.choices(t, q, s)
        cells = [show(values[m]) if m in values else "" for m in actions]
        taken = [solution.offers(t, q, s)] if is_a_policy else solution.optimal(t, q, s)
        optimal = " or ".join(map(shown_by_class, islice(taken, 8)))
        return [shown_by_class(q), *cells, show(solution.V(t, q, s)), optimal]

    last = "its m" if is_a_policy else "best m"
    header = ["q", *(f"m = {shown_by_class(m)}" for m in actions), "V", last]
    return abridged(f"J_{t}(q, m, s) at s = {shown_list(s)}{remark}:", header, map(row, states))


def futures(
    prophet: ProphetSolution, t: int, s: Batch, states: Sequence[Counts], show: Show
) -> Table:
    rows = (
        [shown_list(later), show(p)]
        + [show(prophet.in_hindsight(q, Batch((*s, *later)))) for q in states]
        for later, p in prophet.futures(t + 1)
    )
    header = ["best later scores", "probability", *(f"q = {shown_by_class(q)}" for q in states)]
    caption = f"What the prophet earns from period {t} on, with s = {shown_list(s)}:"
    mean = ["the mean, V", "", *(show(prophet.V(t, q, s)) for q in states)]
    table = abridged(caption, header, rows)
    return table._replace(rows=[*table.rows, *abridged(caption, header, [mean]).rows])
