"""The rows of an .xlsx, .xls or .ods workbook, as text."""

import io
import re
import zipfile
import zlib
from functools import partial, reduce
from typing import Any

from ... import limits
from ...errors import InputError, quoted, suggestion
from .delimited import Rows, Sheet

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')


def workbook_sheets(content: bytes, name: str | int | None) -> dict[str, Sheet]:
    """The one that is named or numbered, or else every one."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if content.startswith(SIGNATURES[0]):
            _check_unpacked(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = _chosen(workbook.sheet_names, name)
        tables = {
            each: workbook.get_sheet_by_name(each).to_python(skip_empty_area=False)
            for each in names
        }
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,
        OSError,
    ) as error:
        raise InputError(f"cannot read it as a workbook: {error}; save it as CSV") from None
    return {each: Sheet(partial(_rows, table)) for each, table in tables.items()}


def _chosen(names: list[str], wanted: str | int | None) -> list[str]:
    if wanted is None:
        return names
    found = [name for name in names if name.strip().casefold() == str(wanted).strip().casefold()]
    if not found and isinstance(wanted, int) and 1 <= wanted <= len(names):
        return [names[wanted - 1]]
    if not found:
        raise InputError(
            f"there is no sheet {quoted(str(wanted))}; {suggestion(str(wanted), names)}", "sheet"
        )
    return found[:1]


def _check_unpacked(content: bytes) -> None:
    """A small archive can unpack to anything, and one far cell makes a whole grid of a sheet."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.CSV_BYTES.check(sum(each.file_size for each in archive.infolist()), "unpacked")
        for member in archive.infolist():
            # Reading it here also shows that the archive has told its true size.
            letters, rows = set[bytes](), 0
            for cell in _CELL.finditer(archive.read(member)):
                letters.add(cell[1])
                rows = max(rows, int(cell[2][:12]))
            columns = (
                reduce(lambda number, letter: 26 * number + letter - 64, each, 0)
                for each in letters
            )
            limits.CELLS.check(rows * max(columns, default=0), "unpacked")


def _rows(table: list[list[Any]]) -> Rows:
    return ((line, list(map(_text, row))) for line, row in enumerate(table, 1))


def _text(cell: object) -> str:
    """A number is the shortest decimal that gives the stored float, so 0.1 is 1/10."""
    if not isinstance(cell, float):
        return str(cell)
    text = repr(cell).removesuffix(".0")
    # With three decimals it could be taken for thousands.
    return text + "0" if text[-4:-3] == "." and "e" not in text else text
