"""The ingredients that lift a proof about one Bellman step to every distribution and horizon.

Each is a claim like any other. The prover assumes a fact about the continuation only after it
has proved, at the same size, the ingredients that keep it. docs/verdicts.md gives the argument.
"""

from collections.abc import Callable, Mapping

from ...model.instance import Counts
from ...model.rules import terminal_value
from ...properties.claim import claim
from ...properties.language.arithmetic import Number, Scores
from ...properties.language.multimodularity import anti_multimodular
from ...properties.language.obligations import Obligations, ascending, at_most, equal
from ...properties.language.period import Period

Values = Mapping[Counts, Number]


def invariant(p: Period, values: Values) -> Obligations:
    """Zero when all is filled, anti-multimodular (concave, with one class), and ordered.

    Every part is linear in the values, so an expectation keeps it.
    """
    yield equal(values[p.vacancies], 0)
    yield from anti_multimodular(values, "")
    for q in p.states:
        yield from ascending(("", values[after]) for after in reversed(p.successors(q).values()))


def steeper(p: Period, earlier: Values, later: Values) -> Obligations:
    """Inequality (3), for each class: a hire adds less to `earlier` than to `later`."""
    for q in p.states:
        for after in p.successors(q).values():
            yield at_most(earlier[after] - earlier[q], later[after] - later[q])


def table(p: Period, f: Callable[[Counts, Scores], Number], s: Scores) -> Values:
    return {q: f(q, s) for q in p.states}


@claim("invariant.terminal", "The terminal value meets the invariant.")
def terminal(p: Period) -> Obligations:
    yield from invariant(p, {q: terminal_value(p.costs, p.vacancies, q) for q in p.states})


@claim("invariant.step", "If the continuation meets the invariant, so does V(·, s).")
def step(p: Period, s: Scores) -> Obligations:
    yield from invariant(p, table(p, p.V, s))


@claim("slopes.drop", "V(·, s) is steeper than its own continuation.")
def slopes_drop(p: Period, s: Scores) -> Obligations:
    yield from steeper(p, table(p, p.V, s), table(p, p.EV, s))


@claim("slopes.keep-order", "A steeper continuation gives a steeper V(·, s).")
def slopes_keep_order(p: Period, s: Scores) -> Obligations:
    if not p.is_last:
        yield from steeper(p, table(p, p.V, s), table(p, p.next.V, s))


@claim("rival.keeps-order", "A larger continuation gives a larger V(·, s).")
def rival_keeps_order(p: Period, s: Scores) -> Obligations:
    for q in p.states:
        yield at_most(p.V(q, s), p.rival.V(q, s))


@claim("rival.shifts", "With one more vacancy and one more hire, V is the same.")
def rival_shifts(p: Period, s: Scores) -> Obligations:
    for q in range(p.d + 1):
        yield equal(p.V(q, s), p.rival.V(q + 1, s))
