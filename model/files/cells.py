"""The numbers of one spreadsheet column, which marks decimals with either a point or a comma."""

import re
from collections.abc import Mapping
from fractions import Fraction

from ..errors import InputError, quoted
from ..numerals import rational

_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ \u00a0\u202f'’]\d{3})+(?:[.,]\d*)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?\s*%?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?\s*%?"),
}
"""By decimal mark: a number whose thousands are set off with the other mark."""
_PLAIN_SIGNS = str.maketrans("−０１２３４５６７８９．，－＋％", "-0123456789.,-+%")
_OTHER = {".": ",", ",": "."}


def read_cells(
    lines: Mapping[str, int], column: str, mark: str | None, delimiter: str
) -> list[Fraction]:
    """Read each cell of `lines`, which also says where the cell stands."""
    cells = [_tidied(cell) for cell in lines]
    mark = mark or _decimal_mark(cells, delimiter)
    values = []
    for cell, (written, line) in zip(cells, lines.items(), strict=True):
        try:
            values.append(_number(cell, mark))
        except InputError as error:
            cause = error.cause.replace(quoted(cell), quoted(written))
            raise InputError(cause, f"line {line}, column {quoted(column)}") from None
    return values


def _tidied(cell: str) -> str:
    """Undo a spreadsheet's ways of showing a number: '12, ="12", (12), 1 200 and a true minus."""
    if cell.isascii() and cell.replace(".", "").isdigit():
        return cell
    cell = cell.removeprefix("'").translate(_PLAIN_SIGNS)
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    if cell.startswith("(") and cell.endswith(")"):
        cell = "-" + cell[1:-1]
    return re.sub(r"[^\d.,+-]", "", cell) if _SPACED.fullmatch(cell) else cell


def _decimal_mark(cells: list[str], delimiter: str) -> str | None:
    """The first cell that can be read only one way settles it for the column."""
    for cell in cells:
        readings = [mark for mark in ".," if _fits(cell, mark)]
        if len(readings) == 1:
            return readings[0]
    # Only cells like 1.234 or 1,234 remain. Files with decimal commas use semicolons.
    return None if delimiter == ";" or any("," in cell for cell in cells) else "."


def _fits(cell: str, mark: str) -> bool:
    if _OTHER[mark] in cell:
        return bool(_GROUPED[mark].fullmatch(cell))
    return cell.count(mark) <= 1


def _number(cell: str, mark: str | None) -> Fraction:
    if mark is None:
        if any(pattern.fullmatch(cell) for pattern in _GROUPED.values()):
            cause = f"{quoted(cell)} may show decimals or thousands"
            raise InputError(f'{cause}; set decimal = "." or decimal = "," beside the file name')
        return rational(cell)
    if _OTHER[mark] in cell:
        if not _fits(cell, mark):
            raise InputError(f"{quoted(cell)} is not a number with {quoted(mark)} as decimal mark")
        cell = cell.replace(_OTHER[mark], "")
    return rational(cell.replace(",", "."))
