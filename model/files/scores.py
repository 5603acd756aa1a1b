"""Past scores: one column of a CSV file, as a spreadsheet saves it."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice
from pathlib import Path

from .. import limits
from ..errors import InputError, quoted, suggestion, within
from .cells import read_cells
from .text import decode, read_bytes

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 100
_END = "\ufeff"
_MISSING = frozenset({"", "-", "–", "—", "na", "n/a", "#n/a", "null", "none"})
_SUMMARY = re.compile(r"\s*(grand total|sub-?total|totals?|sum|average|mean|median)\s*:?\s*", re.I)


@dataclass(frozen=True)
class ScoreColumn:
    values: list[Fraction]
    counts: list[int]
    skipped: Counter[str]

    @property
    def summary(self) -> str:
        reasons = ", ".join(f"{count:,} {why}" for why, count in (+self.skipped).items())
        text = f"{sum(self.counts):,} rows read, {self.skipped.total():,} skipped"
        return f"{text} ({reasons})" if reasons else text


@dataclass(frozen=True)
class _Header:
    row: int
    cells: list[str]
    column: int
    delimiter: str


def read_scores(path: Path, column: str | None, decimal: str | None) -> ScoreColumn:
    """`decimal` is "." or ",", for a file that does not show which it uses."""
    if decimal not in (None, ".", ","):
        raise InputError('expected "." or ","', "decimal")
    name = "score" if column is None else column
    with within(file=path):
        text = decode(read_bytes(path, limits.CSV_BYTES), expected=name)
        header = _find_header(text, name)
        counts, lines, skipped = _collect(text, header)
        if not counts:
            raise InputError("holds no scores", f"column {quoted(name)}")
        values = read_cells(lines, name, decimal, header.delimiter)
    return ScoreColumn(values, list(counts.values()), skipped)


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the line on which it starts."""
    # The extra line is a row of its own unless an open quote has swallowed the file's end.
    source = chain(io.StringIO(text), [_END])
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if row and row[-1].endswith(_END):
                if row != [_END]:
                    raise csv.Error("a quote is never closed")
                return
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}", f"line {line}") from None


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name)).casefold()


def _find_header(text: str, name: str) -> _Header:
    """The widest early row that names the column: a title above it may use the word too."""
    head, wanted = text[:1_000_000], _plain(name)
    found, seen = [], []
    for delimiter in _DELIMITERS:
        # A wrong delimiter may break the quoting. A real fault is met again when reading on.
        with suppress(InputError):
            for index, (_, row) in enumerate(islice(_rows(head, delimiter), _HEADER_WITHIN)):
                cells = [_plain(cell) for cell in row]
                seen.append([cell.strip() for cell in row if cell.strip()])
                if wanted in cells:
                    found.append(_Header(index, row, cells.index(wanted), delimiter))
    field = f"column {quoted(name)}"
    if not found:
        names = max(seen, key=len, default=[])
        advice = suggestion(name, names) if names else "the file has no rows"
        raise InputError(f"no header row names it; {advice}", field)
    header = max(found, key=lambda header: sum(bool(cell.strip()) for cell in header.cells))
    if [_plain(cell) for cell in header.cells].count(wanted) > 1:
        raise InputError("the header names it twice", field)
    if len(header.cells) == 1:
        # A lone column has no delimiter, so a comma in it belongs to the number.
        return _Header(header.row, header.cells, 0, "\x1f")
    return header


def _collect(text: str, header: _Header) -> tuple[Counter[str], dict[str, int], Counter[str]]:
    """How often each cell occurs, where it first does, and why other rows were skipped."""
    counts: Counter[str] = Counter()
    lines: dict[str, int] = {}
    skipped = Counter({"above the header": header.row})
    width, column = len(header.cells), header.column
    title = header.cells[column].strip()
    for line, row in islice(_rows(text, header.delimiter), header.row + 1, None):
        cell = row[column].strip() if column < len(row) else ""
        if len(row) > width and "".join(row[width:]).strip() and not row[0].startswith("#"):
            cause = f"has {len(row)} cells under a header of {width}; put quotes around a cell"
            raise InputError(f"{cause} that holds {quoted(header.delimiter)}", f"line {line}")
        if row and row[0].startswith("#") and len(row) != width:
            skipped["comments"] += 1
        elif cell.lower() in _MISSING:
            skipped["without a score" if "".join(row).strip() else "empty"] += 1
        elif cell == title:
            skipped["repeating the header"] += 1
        elif _SUMMARY.fullmatch(row[0]):
            cause = f"{quoted(row[0])} looks like a summary, not a candidate; delete the row"
            raise InputError(cause, f"line {line}")
        else:
            counts[cell] += 1
            lines.setdefault(cell, line)
    return counts, lines, skipped
