"""The numbers of one spreadsheet column, which marks decimals with either a point or a comma."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, Self

from ...model.display import exact
from ...model.errors import InputError, quoted
from ...model.numerals import rational
from ...model.rationals import common_denominator, scaled

_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ \u00a0\u202f'’]\d{3})+(?:[.,]\d*)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?\s*%?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?\s*%?"),
}
"""For each decimal mark, the pattern of a number whose thousands have the other mark."""
_PLAIN_SIGNS = str.maketrans("−０１２３４５６７８９．，－＋％", "-0123456789.,-+%")
_OTHER = {".": ",", ",": "."}
_CURRENCY = re.compile(
    r"(?:[A-Z]{1,2})?[$¢-¥₠-⃀￥]|\b(?:USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|kr\.?|zł|Kč)(?![^\W\d])"
)
_NUMERIC = re.compile(r"[+-]?(?=[.,]?\d)[\d.,]+(?:[eE][+-]?\d+)?\s*(?:%|/\s*[\d.,]+)?")
_SHORT = 30


class _Marked(str):
    """A cell's text whose class tells where it came from. `strip` keeps that class."""

    def strip(self, _: str | None = None, /) -> Self:
        return self


class Stored(_Marked):
    """A number that a workbook stores as a number.

    We wrote its decimal point ourselves, so it is no evidence of how the cells of text mark
    decimals.
    """


class Unreadable(_Marked):
    """A workbook's cell with no number of its own: an uncalculated formula, or a merged cell."""


UNCALCULATED, _MERGED = Unreadable("(a formula)"), Unreadable("(merged)")
_WHY_UNREADABLE = {
    UNCALCULATED: "its formula was never calculated; open the workbook in a spreadsheet program, "
    "and save it",
    _MERGED: "it is part of a merged cell; unmerge it, or add its line to skip = […]",
}


def cell_at(row: Sequence[str], column: int) -> str:
    return row[column].strip() if column < len(row) else ""


def as_text(value: object) -> str:
    """Return a cell's value as text.

    A number is the shortest decimal that gives the stored float, so 0.1 is 1/10.
    """
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    text = repr(value).removesuffix(".0")
    # With three decimals it could be taken for thousands.
    return Stored(text + "0" if text[-4:-3] == "." and "e" not in text else text)


def with_merges_marked(row: list[str], merges: list[range]) -> list[str]:
    """Mark each cell that a merged number covers. It could mean one score or several."""
    if not merges or not any(row):
        return row
    row = row + [""] * (max(merge.stop for merge in merges) - len(row))
    return [
        _MERGED if not cell and any(column in merge for merge in merges) else cell
        for column, cell in enumerate(row)
    ]


class Numerators(NamedTuple):
    """Numbers over one denominator, since a million fractions would be slow to make."""

    numerators: list[int]
    denominator: int


def looks_numeric(cell: str) -> bool:
    return len(cell) < 10_000 and bool(_NUMERIC.fullmatch(_tidied(cell.strip())))


def read_cells(
    cells: list[str], where: Callable[[int], str], mark: str | None, delimiter: str
) -> Numerators:
    """Read a column's cells as exact numbers. `where` names the place of a cell, by its index."""
    texts = (cell for cell in cells if not isinstance(cell, _Marked))
    mark = mark or _decimal_mark(map(_tidied, texts), delimiter)
    if mark == ",":
        cells = [cell.replace(".", ",") if isinstance(cell, Stored) else cell for cell in cells]
    digits, places, others = [], [], dict[str, int]()
    for index, cell in enumerate(cells):
        head, _, tail = cell.partition(mark or "|")
        # Nearly every cell of a long file takes this short cut.
        if len(cell) < _SHORT and (run := head + tail).removeprefix("-").isdecimal() and head:
            digits.append(int(run))
            places.append(len(tail))
        else:
            others.setdefault(cell, index)
            digits.append(0)
            places.append(-1)
    values = {cell: _located(cell, mark, where(index)) for cell, index in others.items()}
    _check_one_scale(cells, others, values, where)
    denominator = common_denominator([Fraction(1, 10 ** max([0, *set(places)])), *values.values()])
    factors = {count: denominator // 10**count for count in set(places) if count >= 0}
    special = dict(zip(values, scaled(values.values(), denominator), strict=True))
    numerators = [
        special[cell] if count < 0 else number * factors[count]
        for cell, number, count in zip(cells, digits, places, strict=True)
    ]
    return Numerators(numerators, denominator)


def _located(written: str, mark: str | None, where: str) -> Fraction:
    if isinstance(written, Unreadable):
        raise InputError(_WHY_UNREADABLE[written], where)
    cell = _tidied(written)
    try:
        top, slash, bottom = cell.partition("/")
        if slash and looks_numeric(cell) and (out_of := _number(bottom.strip(), mark)):
            return _number(top.strip(), mark) / out_of
        return _number(cell, mark)
    except InputError as error:
        cause = error.cause.replace(quoted(cell), quoted(written))
        if not looks_numeric(written):
            cause += "; to leave the row out, add its text to missing = […], or its line to skip"
        raise InputError(cause, where) from None


def _check_one_scale(
    cells: list[str],
    others: Mapping[str, int],
    values: Mapping[str, Fraction],
    where: Callable[[int], str],
) -> None:
    """Refuse a column that mixes currencies, or percentages and plain numbers.

    60% beside 70 is far more likely to mean 60 than 0.6, but that is not for us to guess.
    """
    currencies = {sign[0]: cell for cell in others if (sign := _CURRENCY.search(cell))}
    if len(currencies) > 1:
        first, second = list(currencies.values())[:2]
        raise InputError(
            f"{quoted(second)} and {quoted(first)} are in different currencies",
            where(others[second]),
        )
    shares = {cell for cell in others if "%" in _tidied(cell) or _is_out_of(cell, values[cell])}
    for index, cell in enumerate(cells if shares else ()):
        if cell not in shares and "/" not in cell and cell.strip("0.,"):
            example = min(shares, key=others.__getitem__)
            cause = (
                f"{quoted(cell)} and {quoted(example)} are on different scales; write all as "
                f"shares, or none"
            )
            raise InputError(cause, where(index))


def _is_out_of(cell: str, value: Fraction) -> bool:
    """Tell whether a cell such as 6 / 10 means "6 out of 10", and not a fraction."""
    return "/" in cell and cell != exact(value)


def _tidied(cell: str) -> str:
    """Undo a spreadsheet's ways of showing a number: '12, ="12", (12), $12, 1 200, a true minus."""
    if cell.isascii() and cell.replace(".", "").isdigit():
        return cell
    cell = cell.removeprefix("'").translate(_PLAIN_SIGNS)
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    if (sign := _CURRENCY.search(cell)) and not (
        cell[: sign.start()].strip("(+- ") and cell[sign.end() :].strip(") ")
    ):
        cell = cell[: sign.start()].strip() + cell[sign.end() :].strip()
    if cell.startswith("(") and cell.endswith(")"):
        cell = "-" + cell[1:-1].strip()
    return re.sub(r"[^\d.,+-]", "", cell) if _SPACED.fullmatch(cell) else cell


def _decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """Find the column's decimal mark.

    The first cell that can be read only one way settles it for the column.
    """
    has_comma = False
    for cell in (part.strip() for each in cells if not each.isdigit() for part in each.split("/")):
        readings = [mark for mark in ".," if _fits(cell, mark)]
        if len(readings) == 1:
            return readings[0]
        has_comma |= "," in cell
    # Only cells like 1.234 or 1,234 remain. Files with decimal commas use semicolons.
    return None if delimiter == ";" or has_comma else "."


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
