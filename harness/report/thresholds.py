"""The threshold table of `solve`: for reading, as JSON, and whole as CSV."""

import csv
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from ...model.display import decimal, exact, outward, shown_list, texts
from ...model.files.fields import Document
from ...model.instance import Counts, Instance, fill_order, states
from ...model.laws import Continuous
from ...model.solvers.approximate.bounded import Bounded
from ...model.solvers.break_even.solution import BreakEvenSolution, Outlook
from ...model.solvers.exact.fast import Solution
from ...model.solvers.policy import PolicyRow, filled_after, policy_rows, score_digits, spread
from ...model.solvers.thresholds import ThresholdSolution
from ..files.writing import replacing
from ..text.blocks import Block, Table

CSV_START = "period,batch_in_hand,hired,class,threshold"
_EXACT = Solution | BreakEvenSolution
_ROWS, _COLUMNS, _DIGITS, _CSV_DIGITS = 16, 9, 6, 15
_JSON_CHARACTERS, _CSV_CHARACTERS = 5_000_000, 100_000_000


def readable(solution: ThresholdSolution[Any]) -> Iterator[Block]:
    d, everything = solution.instance.vacancies, list(policy_rows(solution))
    if not any(d):
        yield "There is no vacancy, so no offer to make."
        return
    rows, columns = _sample(everything)
    header = ["period", *(f"q={','.join(map(str, filled_after(d, hired)))}" for hired in columns)]
    digits = _DIGITS + score_digits(solution.instance)
    body = [[str(row.period), *(row.rounded(hired, digits) for hired in columns)] for row in rows]
    if any(row.given is not None for row in rows):
        header.insert(1, "batch in hand")
        for row, cells in zip(rows, body, strict=True):
            cells.insert(1, "any" if row.given is None else shown_list(row.given))
    yield Table("The score needed for the next offer, with q vacancies filled:", header, body)
    yield _how_to_use(solution)
    if any(cell.startswith("[") for row in body for cell in row):
        is_continuous = any(isinstance(law, Continuous) for law in solution.instance.any_laws)
        advice = " --width X narrows the bounds." if is_continuous else ""
        yield f"An entry [a,b] is known only to lie between a and b.{advice}"
    if len(rows) < len(everything) or len(columns) < sum(d):
        shown = f"{len(rows)} of {len(everything):,} rows and {len(columns)} of {sum(d):,} columns"
        yield f"Abridged to {shown}. --csv FILE writes them all."


def _how_to_use(solution: ThresholdSolution[Any]) -> str:
    rule = (
        "Go down the batch from the best. Each offer moves q on; stop at the first who falls short"
    )
    if not isinstance(solution, BreakEvenSolution):
        return f"{rule}."
    if solution.depends_on_rank:
        return (
            "This is for a period's first offer. Under this model a further one needs another "
            "score, which --csv lists, and `decide` applies."
        )
    return f"{rule}, or when the model allows no more." if solution.is_capped else f"{rule}."


def document(solution: ThresholdSolution[Any]) -> Document:
    rows, total = list(policy_rows(solution)), sum(solution.instance.vacancies)
    columns, is_exact = list(range(total)), isinstance(solution, _EXACT)
    if abridged := _characters(rows) > _JSON_CHARACTERS:
        rows, columns = _sample(rows)
    table = [
        {
            "period": row.period,
            **({} if row.given is None else {"batch_in_hand": texts(row.given)}),
            **_thresholds([row.threshold(hired) for hired in columns], is_exact=is_exact),
        }
        for row in rows
    ]
    found = {"abridged": abridged, "hired": columns, "thresholds": table}
    if isinstance(solution, BreakEvenSolution):
        return found | {"depends_on_rank": solution.depends_on_rank, "capped": solution.is_capped}
    return found


def _thresholds(bars: list[Any], *, is_exact: bool) -> Document:
    if is_exact:
        return {"scores": texts(bars)}
    return {
        "lower": [outward(bar.lower, -1) for bar in bars],
        "upper": [outward(bar.upper, 1) for bar in bars],
    }


class _CsvLayout(NamedTuple):
    """What a CSV file has beyond `CSV_START`, and how a row of the policy becomes its lines."""

    more_columns: list[str]
    lines: Callable[[PolicyRow], Iterator[list[object]]]
    """Makes the lines of one row of the policy, from the column `hired` on."""


def write_csv(
    solution: ThresholdSolution[Any], path: Path, progress: Callable[[int, int], object]
) -> bool:
    """Write the whole table, and tell whether it has the exact column, which may be too long."""
    rows = list(policy_rows(solution))
    if isinstance(solution, BreakEvenSolution) and (solution.depends_on_rank or solution.is_capped):
        sheet = _by_rank(solution, _characters(rows))
    else:
        sheet = _by_vacancy(solution, _characters(rows))
    with replacing(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow([*CSV_START.split(","), *sheet.more_columns])
        for row in rows:
            writer.writerows([row.period, _in_hand(row), *line] for line in sheet.lines(row))
            progress(row.period, solution.instance.periods)
    return "exact" in sheet.more_columns or not isinstance(solution, _EXACT)


def _by_vacancy(solution: ThresholdSolution[Any], characters: int) -> _CsvLayout:
    d, is_exact = solution.instance.vacancies, isinstance(solution, _EXACT)
    classes, in_full = list(fill_order(d, (0,) * len(d))), characters <= _CSV_CHARACTERS

    def numbers(row: PolicyRow, hired: int) -> list[str]:
        if is_exact:
            rounded = row.rounded(hired, _CSV_DIGITS)
            return [rounded, exact(row.threshold(hired))] if in_full else [rounded]
        bar = row.threshold(hired)
        assert isinstance(bar, Bounded)
        return [bar.estimate(_CSV_DIGITS), outward(bar.lower, -1), outward(bar.upper, 1)]

    def lines(row: PolicyRow) -> Iterator[list[object]]:
        for hired, index in enumerate(classes):
            yield [hired, index + 1, *numbers(row, hired)]

    if not is_exact:
        return _CsvLayout(["lower", "upper"], lines)
    return _CsvLayout(["exact"] if in_full else [], lines)


def _by_rank(solution: BreakEvenSolution, characters: int) -> _CsvLayout:
    """Lay out a changed model's table, with its limit on offers, and each rank if it matters.

    The column `hired` is q.
    """
    ranks = max(solution.instance.batch_sizes) if solution.depends_on_rank else 1
    in_full = characters * ranks <= _CSV_CHARACTERS

    def lines(row: PolicyRow) -> Iterator[list[object]]:
        assert isinstance(row.margins, Outlook)
        rest = row.margins.rest()
        for hired, drops in enumerate(rest.drops[:-1]):
            for rank in range(1, len(drops) + 1 if solution.depends_on_rank else 2):
                bar = rest.threshold(hired, rank)
                numbers = [decimal(bar, _CSV_DIGITS), *([exact(bar)] if in_full else [])]
                yield [hired, 1, *numbers, rank, len(drops)]

    return _CsvLayout([*(["exact"] if in_full else []), "rank", "most_offers"], lines)


def _in_hand(row: PolicyRow) -> str:
    return "" if row.given is None else f"[{' '.join(texts(row.given))}]"


def _sample(rows: list[PolicyRow]) -> tuple[list[PolicyRow], list[int]]:
    return [rows[k] for k in spread(len(rows), _ROWS)], spread(rows[0].vacancies, _COLUMNS)


def _characters(rows: list[PolicyRow]) -> int:
    """Estimate the length of all the thresholds as fractions."""
    return sum(row.vacancies * row.margins.characters for row in rows)


def values_table(instance: Instance, EV: Callable[[int, Counts, int | None], Fraction]) -> Table:
    """Tabulate `EV`, which gives the expected value of a period, at a state, after a memory."""
    every = states(instance.vacancies)
    columns = [every[i] for i in spread(len(every), _COLUMNS)]
    starts = [
        (t, memory) for t in range(1, instance.periods + 2) for memory in instance.memories(t - 1)
    ]
    vectors = instance.chain.vectors if instance.chain else ()
    digits = _DIGITS + score_digits(instance)
    rows = [
        [
            ("end" if t > instance.periods else str(t))
            + ("" if memory is None else f", after {shown_list(vectors[memory])}"),
            *(decimal(EV(t, q, memory), digits) for q in columns),
        ]
        for t, memory in (starts[k] for k in spread(len(starts), _ROWS))
    ]
    return Table(
        "The expected value before each period's batch, with q vacancies filled:",
        ["period", *(f"q={','.join(map(str, q))}" for q in columns)],
        rows,
    )
