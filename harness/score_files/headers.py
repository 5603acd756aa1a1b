"""Finding the column of the scores: by the header row that names it, or by its number."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile, pairwise, takewhile

from ...model.errors import InputError, quoted, suggestion
from .cells import Unreadable, cell_at, looks_numeric
from .delimited import Sheet, as_one_column, sheet_of
from .summary_words import wording

_HEADINGS = frozenset({"name", "id", "student", "candidate", "applicant", "surname", "year"})
_DATE = re.compile(r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d\d){1,2})([ T][\d:]+)?")
_YEAR = re.compile(r"(19|20)\d\d")


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    above: int
    """The rows before the header, or before the first score if there is none."""
    header: list[str] | None
    column: int
    width: int

    def position(self, column: str | int) -> int:
        """Return the position, from 0, of a column that is given by name or by number."""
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
    """Find the header row that names the column.

    A title or a legend may use the same word, so we take the widest such row near the top.
    """
    wanted, found, seen = plain_name(name), [], []
    for sheet in sheets:
        head = [row for _, row in sheet.head]
        seen += [[cell.strip() for cell in row if cell.strip()] for row in head]
        naming = [
            Layout(sheet, index, row, cells.index(wanted), _width(sheet, head, len(row)))
            for index, row in enumerate(head)
            if wanted in (cells := list(map(plain_name, row)))
        ]
        found += [each for each, later in pairwise(naming) if not _is_a_legend(each, later, head)]
        found += naming[-1:]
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


def _width(sheet: Sheet, head: list[list[str]], of_the_header: int) -> int:
    return max(map(len, head)) if sheet.is_grid else of_the_header


def _is_a_legend(row: Layout, later: Layout, head: list[list[str]]) -> bool:
    """Tell whether a row that names the column is a legend, and a later row is the header.

    That is so if no number stands between the two, unless the later row is straight below it.
    """
    if (later.above, later.column) == (row.above + 1, row.column):
        return False
    between = head[row.above + 1 : later.above + 1]
    return not any(looks_numeric(cell_at(each, row.column)) for each in between)


def by_number(sheet: Sheet, number: int) -> Layout:
    """Find the layout for a column that is given by its number.

    The header is the first of the fullest rows above the first number, if there is one.
    """
    head, column = [row for _, row in sheet.head], number - 1
    width = max(map(len, head), default=0)
    if not 1 <= number <= width:
        raise InputError(f"the file has {width} columns, which count from 1", f"column {number}")
    cells = (cell_at(row, column) for row in head)
    scored = [
        i for i, cell in enumerate(cells) if looks_numeric(cell) and not _DATE.fullmatch(cell)
    ]
    if scored:
        usual = Counter(len(head[index]) for index in scored).most_common(1)[0][0]
        width = _width(sheet, head, usual)
    above = head[: scored[0] if scored else len(head)]
    # An empty row parts a title from the table.
    block = takewhile(
        lambda x: any(x[1]), dropwhile(lambda x: not any(x[1]), [*enumerate(above)][::-1])
    )
    titles = [
        (sum(map(bool, row)), -index)
        for index, row in block
        if (is_a_title(cell := cell_at(row, column)) or _DATE.fullmatch(cell))
        and not row[0].startswith("#")
    ]
    if not titles:
        return Layout(sheet, 0, None, column, width)
    index = -max(titles)[1]
    return Layout(sheet, index, head[index], column, width)


def is_a_title(cell: str) -> bool:
    """Tell whether the cell holds words, and could not be a mistyped score."""
    is_text = bool(cell) and not isinstance(cell, Unreadable) and not cell.startswith("#")
    # In the wrong code page a word can start with ³, which `isdigit` would take for a digit.
    return is_text and not cell.lstrip("+-<>~$")[:1].isdecimal()


def may_be_a_header(head: list[list[str]], column: int) -> bool:
    """Whether the first row with a number in the column may be a header, such as "name, 2024"."""
    scored = [row for row in head if looks_numeric(cell_at(row, column))]
    if len(scored) < 2:
        return False
    first, *others = scored
    years = [bool(_YEAR.fullmatch(cell_at(row, column))) for row in scored]
    stands_over_ids = is_a_title(first[0]) and all(looks_numeric(row[0]) for row in others)
    is_worded = not _HEADINGS.isdisjoint(map(plain_name, first))
    return (
        is_worded
        or (stands_over_ids and not wording(first[0]))
        or (years[0] and not any(years[1:]))
    )


def unnamed_sheet(text: str, number: int, decimal: str | None) -> Sheet:
    """Choose the delimiter of a file with no header: that of most rows, but no decimal mark."""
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
    """Allow for the name that R writes before each row, and leaves out of the header."""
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
