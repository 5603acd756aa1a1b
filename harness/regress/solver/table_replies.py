"""A solver's table of expected values: its shape, and the answers that follow from it."""

from collections.abc import Sequence

from ....model.errors import InputError
from ....model.instance import Answer, Instance, Query, states
from ....model.laws.batch import Row
from ....model.numerals import is_list, listed, rationals
from ....model.rationals import as_fraction
from ....model.rules import Model

SolverTable = Sequence[Row]
"""A solver's expected values. Row t − 1 holds EV_t, by vacancies filled."""


def read_rows(given: object) -> SolverTable:
    entries = listed(given)
    if entries and not any(map(is_list, entries)):
        return [rationals(entries, "table")]
    return [rationals(row, f"table[{t}]") for t, row in enumerate(entries, 1)]


def completed(rows: SolverTable, instance: Instance, model: Model) -> SolverTable:
    """Check the table's shape, and add the row for the end, which a solver may leave out."""
    d, periods = instance.vacancies, instance.periods
    if len(rows) not in (periods, periods + 1) or any(len(row) != d[0] + 1 for row in rows):
        raise InputError(
            f"it has {_shape(rows)}. At T = {periods} and d = {d[0]} it needs {periods + 1} rows, "
            f"one for each period and the end, of {d[0] + 1} values, for 0 to d filled"
        )
    end = tuple(as_fraction(model.terminal(d, q, instance.underage_cost)) for q in states(d))
    return rows if len(rows) > periods else [*rows, end]


def _shape(rows: SolverTable) -> str:
    if not rows:
        return "no rows"
    shortest, longest = min(map(len, rows)), max(map(len, rows))
    lengths = str(longest) if shortest == longest else f"{shortest} to {longest}"
    height = "1 row" if len(rows) == 1 else f"{len(rows)} rows"
    return f"{height} of {lengths} {'value' if lengths == '1' else 'values'}"


def answer_from(table: SolverTable, instance: Instance, model: Model, query: Query) -> Answer:
    (t, q, s), d = query, instance.vacancies
    later = table[t]
    worth = model.in_period(instance.periods - t).choices(d, q, s, lambda x: later[x[0]])
    offers = max(reversed(worth), key=worth.__getitem__)
    return Answer(worth[offers], offers, later[q[0]])
