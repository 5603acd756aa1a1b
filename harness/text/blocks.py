"""Sentences and tables of plain text, which each output format escapes in its own way."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice, product
from textwrap import shorten
from typing import NamedTuple, TypeVar

from ...model.errors import printable

_MOST_ROWS, _MOST_COLUMNS = 128, 32
_SCREEN_LINES, _SCREEN_WIDTH = 36, 100
"""The room for a worked example. Of 60 lines, the rest is for what is printed around it."""


class Table(NamedTuple):
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    names_first: bool = False
    """Whether the first column holds names, which align to the left."""


Block = str | Table
Item = TypeVar("Item")


def abridged(caption: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """Cut a table to size, for a case that would not shrink. Its file holds every number."""
    kept = list(islice(rows, _MOST_ROWS + 1))
    if len(kept) > _MOST_ROWS:
        kept[-1] = ["…"] * len(header)
    return _with_columns(Table(caption, header, kept), _MOST_COLUMNS)


def _with_columns(table: Table, most: int) -> Table:
    header, *rows = (_ends(row, most, "…") for row in (table.header, *table.rows))
    return table._replace(header=header, rows=rows)


def _ends(items: Sequence[Item], most: int, gap: Item) -> list[Item]:
    """Keep the first items and the last two, with a gap for the others if there are too many."""
    return list(items) if len(items) <= most else [*items[: most - 3], gap, *items[-2:]]


def fits_a_screen(blocks: Sequence[Block]) -> bool:
    is_narrow = all(_is_narrow(x) for x in blocks if isinstance(x, Table))
    return is_narrow and plain(blocks).count("\n") < _SCREEN_LINES


def _is_narrow(table: Table) -> bool:
    return max(map(display_width, _plain_table(table).splitlines())) <= _SCREEN_WIDTH


def fitted_to_a_screen(blocks: Sequence[Block]) -> list[Block]:
    """Cut columns, then rows, and then the last blocks, until the rest fits."""
    kept = [x if isinstance(x, str) else _narrowed(x) for x in blocks]
    for most in range(_SCREEN_LINES, 3, -1):
        cut = [
            x if isinstance(x, str) else x._replace(rows=_ends(x.rows, most, ["…"] * len(x.header)))
            for x in kept
        ]
        if fits_a_screen(cut):
            break
    while not fits_a_screen(cut):
        cut.pop()
    return cut


def _narrowed(table: Table) -> Table:
    """Drop columns from the middle, and then shorten long cells, until the table fits."""
    table = table._replace(caption=shorten(table.caption, _SCREEN_WIDTH, placeholder=" …"))
    for longest, most in product((70, 40, 20), range(max(len(table.header), 4), 3, -1)):
        header, *rows = (
            [x if len(x) <= longest else f"{x[: longest - 1]}…" for x in row]
            for row in (table.header, *table.rows)
        )
        if _is_narrow(cut := _with_columns(table._replace(header=header, rows=rows), most)):
            break
    return cut


def plain(blocks: Iterable[Block]) -> str:
    return "\n\n".join(printable(b) if isinstance(b, str) else _plain_table(b) for b in blocks)


def _plain_table(table: Table) -> str:
    rows = [list(map(printable, row)) for row in (table.header, *table.rows)]
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    for row in rows if table.names_first else ():
        row[0] = row[0].ljust(widths[0])
    padded = (
        (
            " " * (width - display_width(cell)) + cell
            for cell, width in zip(row, widths, strict=True)
        )
        for row in rows
    )
    return "\n".join(
        [printable(table.caption), *("  " + "  ".join(row).rstrip() for row in padded)]
    )


def display_width(text: str) -> int:
    return sum(not unicodedata.combining(character) for character in text)


def markdown(block: Block) -> str:
    if isinstance(block, str):
        return escaped(block)
    header, *rows = (" | ".join(map(escaped, row)) for row in (block.header, *block.rows))
    lines = [header, " | ".join(["--:"] * len(block.header)), *rows]
    return f"{escaped(block.caption)}\n\n" + "\n".join(f"| {line} |" for line in lines)


def escaped(text: str) -> str:
    """Markdown that shows exactly this text, on one line."""
    text = re.sub(
        r"([\\`*_\[\]|~$#@]|:(?=//)|(?<=www)\.)", r"\\\1", printable(" ".join(text.split()))
    )
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # At the start of a line, these would open a list or draw a rule.
    return re.sub(r"^(\d*)([-+=.)])(?=\s|$|[-=])", r"\1\\\2", text)
