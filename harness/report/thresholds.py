"""The threshold table of `solve`: for reading, as JSON, and whole as CSV."""

import csv
from collections.abc import Callable, Iterator
from pathlib import Path

from ...model.display import exact, shown_list, texts
from ...model.files.fields import Document
from ...model.instance import fill_order
from ...model.solvers.fast import Solution
from ...model.solvers.policy import PolicyRow, filled_after, policy_rows, spread
from ..files import replacing
from .blocks import Block, Table

CSV_START = "period,batch_in_hand,hired,class,threshold"
_ROWS, _COLUMNS = 16, 9
_JSON_CHARACTERS, _CSV_CHARACTERS = 5_000_000, 100_000_000


def readable(solution: Solution) -> Iterator[Block]:
    d, everything = solution.instance.vacancies, list(policy_rows(solution))
    if not any(d):
        yield "There is no vacancy, so no offer to make."
        return
    rows, columns = _sample(everything)
    is_markov = any(row.given is not None for row in rows)
    header = ["period", *["batch in hand"] * is_markov]
    header += [f"q={','.join(map(str, filled_after(d, hired)))}" for hired in columns]
    body = [
        [str(row.period), *["any" if row.given is None else shown_list(row.given)] * is_markov]
        + [row.rounded(hired, 6) for hired in columns]
        for row in rows
    ]
    yield Table("The score needed for the next offer, with q vacancies filled:", header, body)
    yield (
        "Go down the batch from the best. Each offer moves q on; stop at the first who falls short."
    )
    if len(rows) < len(everything) or len(columns) < sum(d):
        shown = f"{len(rows)} of {len(everything):,} rows and {len(columns)} of {sum(d):,} columns"
        yield f"Abridged to {shown}. --csv FILE writes them all."


def document(solution: Solution) -> Document:
    rows, total = list(policy_rows(solution)), sum(solution.instance.vacancies)
    columns = list(range(total))
    if abridged := _characters(rows) > _JSON_CHARACTERS:
        rows, columns = _sample(rows)
    table = [
        {
            "period": row.period,
            **({} if row.given is None else {"batch_in_hand": texts(row.given)}),
            "scores": [exact(row.threshold(hired)) for hired in columns],
        }
        for row in rows
    ]
    return {"abridged": abridged, "hired": columns, "thresholds": table}


def write_csv(solution: Solution, path: Path, progress: Callable[[int, int], object]) -> bool:
    """Returns whether the file has the exact column, which can be far too long to be of use."""
    instance, rows = solution.instance, list(policy_rows(solution))
    with_exact = _characters(rows) <= _CSV_CHARACTERS
    classes = list(fill_order(instance.vacancies, (0,) * len(instance.vacancies)))
    with replacing(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow([*CSV_START.split(","), *["exact"] * with_exact])
        for row in rows:
            given = "" if row.given is None else f"[{' '.join(texts(row.given))}]"
            for hired, index in enumerate(classes):
                cells = [row.period, given, hired, index + 1, row.rounded(hired, 15)]
                writer.writerow([*cells, exact(row.threshold(hired))] if with_exact else cells)
            progress(row.period, instance.periods)
    return with_exact


def _sample(rows: list[PolicyRow]) -> tuple[list[PolicyRow], list[int]]:
    return [rows[k] for k in spread(len(rows), _ROWS)], spread(rows[0].vacancies, _COLUMNS)


def _characters(rows: list[PolicyRow]) -> int:
    """About the length of all the thresholds as fractions."""
    bits = (2 * row.margins.denominator.bit_length() for row in rows)
    return sum(rows[0].vacancies * (length * 3 // 10 + 8) for length in bits)
