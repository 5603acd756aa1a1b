"""A sheet as rows of cells, and the delimiters at which a text file can be cut into cells."""

import csv
import io
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from ...model import limits
from ...model.errors import InputError

Rows = Iterator[tuple[int, list[str]]]
"""The rows of a sheet, each with the line on which it starts."""

_DELIMITERS = ",;\t|"
_LONE = "\x1f"
"""The delimiter of a file with one column, in which a comma belongs to the number."""
HEADER_WITHIN = 100
_END = "\ufeff"
_PIECE = 1 << 20


class Sheet(NamedTuple):
    """A file as rows of cells, under one choice of delimiter. `rows` starts afresh at each call."""

    rows: Callable[[], Rows]
    delimiter: str = ","
    is_grid: bool = False
    """Whether it is a workbook's, whose rows may have any length."""

    @property
    def head(self) -> list[tuple[int, list[str]]]:
        found: list[tuple[int, list[str]]] = []
        # A wrong delimiter may break the quoting. A real fault is met again when reading on.
        with nullcontext() if self.is_grid else suppress(InputError):
            found.extend(islice(self.rows(), HEADER_WITHIN))
        return found


class Tab(NamedTuple):
    """A sheet of a workbook, as the library that opened it gives it."""

    name: str
    is_visible: bool
    rows: Callable[[], Rows]


def sheet_of(text: str, delimiter: str) -> Sheet:
    return Sheet(partial(_rows, text, delimiter), delimiter)


def ways_to_cut(text: str) -> list[Sheet]:
    return [sheet_of(text, delimiter) for delimiter in _DELIMITERS]


def as_one_column(text: str) -> Sheet:
    return sheet_of(text, _LONE)


def _lines(text: str) -> Iterator[str]:
    """Yield the lines piece by piece, since a `StringIO` would take four bytes a character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _rows(text: str, delimiter: str) -> Rows:
    # A long note in another column is no fault.
    csv.field_size_limit(max(csv.field_size_limit(), limits.CSV_BYTES.most))
    # The extra line is a row of its own unless an open quote has swallowed the file's end.
    reader = csv.reader(chain(_lines(text), [_END]), delimiter=delimiter, skipinitialspace=True)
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
