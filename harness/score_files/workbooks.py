"""The sheets of a workbook, as text. Each is read only as far as it is needed."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any
from xml.parsers import expat

from ...model import limits
from ...model.errors import InputError, quoted, suggestion
from .cells import Stored, as_text, with_merges_marked
from .delimited import Rows, Sheet, Tab

_ZIP, _COMPOUND = SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LOCKED = "it is locked with a password; save a copy without one"


def workbook_sheets(content: bytes, name: str | int | None) -> dict[str, Sheet]:
    """Open the sheet that is named or numbered, or else every one that is not hidden."""
    with _faults_named():
        tabs = _tabs(content)
    return {tab.name: Sheet(partial(_rows, tab), is_grid=True) for tab in _chosen(tabs, name)}


@contextmanager
def _faults_named() -> Iterator[None]:
    """Report a broken workbook as bad input.

    The libraries raise all kinds of errors for one, and calamine's Rust code may panic, which is no
    `Exception`.
    """
    try:
        yield
    except (InputError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:
        if type(error).__name__ == "PasswordError":
            raise InputError(_LOCKED) from None
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"cannot read it as a workbook: {cause}; save it as CSV") from None


def _tabs(content: bytes) -> list[Tab]:
    if content.startswith(_COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(_LOCKED)
        return _tabs_by_calamine(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # No member is unpacked beyond the size that the archive states for it.
        limits.CSV_BYTES.check(sum(each.file_size for each in archive.infolist()), "unpacked")
        members = archive.namelist()
        if "META-INF/manifest.xml" in members:
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise InputError(_LOCKED)
            _check_ods_size(archive.read("content.xml"))
        elif "xl/workbook.bin" not in members:
            from . import xlsx

            return xlsx.tabs(content)
    return _tabs_by_calamine(content)


def _chosen(tabs: list[Tab], wanted: str | int | None) -> list[Tab]:
    visible = [tab for tab in tabs if tab.is_visible]
    if wanted is None:
        return visible
    found = [tab for tab in tabs if tab.name.strip().casefold() == str(wanted).strip().casefold()]
    if isinstance(wanted, int) and not any(tab.is_visible for tab in found):
        found = visible[wanted - 1 : wanted]
    if not found:
        advice = suggestion(str(wanted), (tab.name for tab in visible))
        raise InputError(f"there is no sheet {quoted(str(wanted))}; {advice}", "sheet")
    return found[:1]


def _rows(tab: Tab) -> Rows:
    """Yield the rows without the empty cells and rows at the ends, which a format can add."""
    last = 0
    with _faults_named():
        for line, row in tab.rows():
            while row and not row[-1]:
                row.pop()
            if row:
                yield from ((empty, []) for empty in range(last + 1, line))
                yield (last := line), row


def _tabs_by_calamine(content: bytes) -> list[Tab]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    grid = partial(_grid, book, is_xls=content.startswith(_COMPOUND))
    return [
        Tab(each.name, each.visible == SheetVisibleEnum.Visible, partial(grid, each.name))
        for each in book.sheets_metadata
    ]


def _grid(book: Any, name: str, *, is_xls: bool) -> Rows:
    sheet = book.get_sheet_by_name(name)
    rows = [list(map(as_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    # For an .ods or .xlsb file, calamine has no merged cells, and asking for them is an error.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges if is_xls else ():
        if top < len(rows) and left < len(rows[top]) and isinstance(rows[top][left], Stored):
            for index in range(top, min(bottom + 1, len(rows))):
                rows[index] = with_merges_marked(rows[index], [range(left, right + 1)])
    return enumerate(rows, 1)


def _check_ods_size(xml: bytes) -> None:
    """Refuse a file that would be too large once opened.

    A row or a cell may say that it repeats a million times, and calamine fills in the grid.
    """
    rows = columns = height = width = earlier = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal rows, columns, height, width, earlier
        given = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        kind = tag.rpartition(":")[2]
        if kind == "table":
            earlier, rows, height, width = earlier + height * width, 0, 0, 0
        elif kind == "table-row":
            rows, columns = rows + int(given.get("number-rows-repeated", 1)), 0
        elif kind in ("table-cell", "covered-table-cell"):
            columns += int(given.get("number-columns-repeated", 1))
            if any(key.endswith(("value", "value-type", "formula")) for key in given):
                height, width = rows, max(width, columns)
                limits.CELLS.check(earlier + height * width)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(xml, True)
