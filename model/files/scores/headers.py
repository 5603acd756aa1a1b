"""Finding the column of the scores: by the header row that names it, or by its number."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...errors import InputError, quoted, suggestion
from .cells import looks_numeric
from .delimited import Sheet, as_one_column, sheet_of


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    above: int
    """The rows before the header, or before the first score if there is none."""
    header: list[str] | None
    column: int
    width: int

    def position(self, column: str | int) -> int:
        """Of another column, from 0."""
        if isinstance(column, int) and 1 <= column <= self.width:
            return column - 1
        names = self.header or []
        if plain_name(str(column)) not in (known := list(map(plain_name, names))):
            advice = suggestion(str(column), names) if names else "give its number"
            raise InputError(f"no header row names it; {advice}", f"column {quoted(str(column))}")
        return known.index(plain_name(str(column)))


def plain_name(name: str) -> str:
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name[:1000])).casefold()


def by_name(sheets: Sequence[Sheet], name: str) -> Layout:
    """The widest early row that names the column: a title above it may use the word too."""
    wanted, found, seen = plain_name(name), [], []
    for sheet in sheets:
        for index, (_, row) in enumerate(sheet.head):
            cells = list(map(plain_name, row))
            seen.append([cell.strip() for cell in row if cell.strip()])
            if wanted in cells:
                found.append(Layout(sheet, index, row, cells.index(wanted), len(row)))
    field = f"column {quoted(name)}"
    if not found:
        names = max(seen, key=len, default=[])
        advice = suggestion(name, names) if names else "the file has no rows"
        if names and all(map(looks_numeric, names[-1:])):
            advice = "if there is no header, give the column's number, such as column = 1"
        raise InputError(f"no header row names it; {advice}", field)
    layout = max(found, key=lambda each: sum(bool(cell.strip()) for cell in each.header or ()))
    if list(map(plain_name, layout.header or ())).count(wanted) > 1:
        raise InputError("the header names it twice", field)
    return layout


def by_number(sheet: Sheet, number: int) -> Layout:
    """The first row with a number there is the first score."""
    head = [row for _, row in sheet.head]
    width = max(map(len, head), default=0)
    if not 1 <= number <= width:
        raise InputError(f"the file has {width} columns, which count from 1", f"column {number}")
    widths = Counter(
        len(row) for row in head if len(row) >= number and looks_numeric(row[number - 1])
    )
    return Layout(sheet, 0, None, number - 1, widths.most_common(1)[0][0] if widths else width)


def unnamed_sheet(text: str, number: int, decimal: str | None) -> Sheet:
    """With no header to go by: the delimiter that most rows have. A comma may be a decimal mark."""
    for delimiter in "\t;|, ":
        rows = [row for _, row in sheet_of(text, delimiter).head if "".join(row).strip()]
        if 2 * sum(len(row) > 1 for row in rows) <= len(rows) or (
            number == 1 and delimiter == decimal
        ):
            continue
        numbers = [row for row in rows if looks_numeric(row[0])]
        if (
            number == 1
            and delimiter in ", "
            and decimal is None
            and all(len(row) <= 2 and row[-1].isdigit() for row in numbers)
        ):
            cause = (
                f"{quoted(delimiter)} may part two columns, or belong to one number; set "
                f'decimal = "."'
            )
            raise InputError(f'{cause} for columns, or decimal = "," for one number', "column 1")
        return sheet_of(text, delimiter)
    return as_one_column(text)


def with_row_names(layout: Layout, text: str) -> Layout:
    """R writes a name before each row, but leaves that column out of the header."""
    rows = [(line, row) for line, row in layout.sheet.head[layout.above + 1 :] if row]
    if (
        not rows
        or any(len(row) != layout.width + 1 for _, row in rows)
        or not any(row[-1].strip() for _, row in rows)
    ):
        return layout
    names, lines = [row[0] for _, row in rows], text[:1_000_000].split("\n")
    are_quoted = all(line <= len(lines) and lines[line - 1].startswith('"') for line, _ in rows)
    are_counted = names == [str(number) for number in range(1, len(names) + 1)]
    # With commas, a decimal comma would also make each row one too wide.
    is_sure = (
        (are_quoted and are_counted)
        if layout.sheet.delimiter == ","
        else (are_quoted or are_counted)
    )
    if not is_sure or len(set(names)) < len(names):
        return layout
    return replace(
        layout,
        header=["", *(layout.header or ())],
        column=layout.column + 1,
        width=layout.width + 1,
    )
