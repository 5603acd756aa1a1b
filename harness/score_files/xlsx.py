"""The sheets of an .xlsx workbook, through openpyxl, which shows formulas, errors and formats."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import repeat
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from ...model import limits
from .cells import UNCALCULATED, Stored, as_text, cell_at, with_merges_marked
from .delimited import Rows, Tab

_MERGE = re.compile(rb"<(?:\w+:)?mergeCell\s[^>]*?ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_TO_BE_CALCULATED = re.compile(rb"fullCalcOnLoad=[\"'](?:1|true)")
_LITERAL_TEXT = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')
"""The parts of a number format in which a % sign multiplies nothing."""


def tabs(content: bytes) -> list[Tab]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        books = (name for name in archive.namelist() if name.lower().endswith("workbook.xml"))
        # Where the flag is absent, openpyxl takes it to be set.
        is_stale = any(_TO_BE_CALCULATED.search(archive.read(name)) for name in books)
    # A sheet that holds only a chart is no worksheet.
    return [
        Tab(sheet.title, sheet.sheet_state == "visible", partial(_rows, content, sheet, is_stale))
        for sheet in _opened(content, data_only=True).worksheets
    ]


def _opened(content: bytes, *, data_only: bool) -> Any:
    # It warns of each style or extension that it would not write back.
    warnings.filterwarnings("ignore", module="openpyxl")
    return load_workbook(io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False)


def _cells(sheet: Any) -> Iterator[Any]:
    # Some programs state a size that is too small.
    sheet.reset_dimensions()
    yield from sheet.iter_rows()


def _rows(content: bytes, sheet: Any, is_stale: bool) -> Rows:
    # Read row by row, openpyxl does not tell of merged cells.
    with sheet._get_source() as source:
        xml = source.read()
    merges: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for reference in _MERGE.findall(xml):
        left, top, right, bottom = range_boundaries(reference.decode())
        merges[top].append((left - 1, right, bottom))
    formulas: Iterator[Any] = repeat(())
    if _FORMULA.search(xml):
        formulas = _cells(_opened(content, data_only=False)[sheet.title])
    count, covering = 0, list[tuple[int, int, int]]()
    for line, (cells, written) in enumerate(zip(_cells(sheet), formulas, strict=False), 1):
        limits.CELLS.check(count := count + len(cells))
        row = list(map(_shown, cells))
        for column, (cell, formula) in enumerate(zip(cells, written, strict=False)):
            if formula.data_type == "f" and _is_uncalculated(cell, is_stale=is_stale):
                row[column] = UNCALCULATED
        covering = [merge for merge in covering if line <= merge[2]] + [
            merge for merge in merges.get(line, ()) if isinstance(cell_at(row, merge[0]), Stored)
        ]
        yield line, with_merges_marked(row, [range(left, right) for left, right, _ in covering])


def _is_uncalculated(cell: Any, *, is_stale: bool) -> bool:
    """Tell whether a formula was saved without its result.

    A library leaves no value, or else a 0 and a flag. A blank result is stored as text.
    """
    if is_stale:
        return not cell.value
    return cell.value is None and cell.data_type not in ("str", "s", "inlineStr")


def _shown(cell: Any) -> str:
    text = as_text(cell.value)
    if isinstance(text, Stored) and "%" in _LITERAL_TEXT.sub("", cell.number_format or ""):
        return Stored(f"{Decimal(text).scaleb(2):f}%")
    return text
