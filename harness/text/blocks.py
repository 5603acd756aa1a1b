"""Sentences and tables of plain text, which each output format escapes in its own way."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from ...model.errors import printable

_MOST_ROWS, _MOST_COLUMNS = 48, 14


class Table(NamedTuple):
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    names_first: bool = False
    """Whether the first column holds names, which align to the left."""


Block = str | Table


def abridged(caption: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """Cut a table to size, for a case that would not shrink. Its file holds every number."""
    kept = list(islice(rows, _MOST_ROWS + 1))
    if len(kept) > _MOST_ROWS:
        kept[-1] = ["…"] * len(header)
    if len(header) > _MOST_COLUMNS:
        half = _MOST_COLUMNS // 2
        narrow = [[*row[:half], "…", *row[-half:]] for row in (header, *kept)]
        return Table(caption, narrow[0], narrow[1:])
    return Table(caption, header, kept)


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
