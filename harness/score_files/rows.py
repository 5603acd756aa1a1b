"""The rows of a sheet that hold a score, and why each of the others is left out."""

import re
from array import array
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice
from math import inf
from pathlib import Path

from ...model.errors import InputError, quoted
from .cells import Numerators, Unreadable, cell_at, looks_numeric, read_cells
from .headers import Layout, is_a_title, may_be_a_header
from .summaries import SEPARATOR, Column, Unclear, first_label
from .summary_words import is_a_unit, wording

_MISSING = frozenset({"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "<na>"})
_SUMMARY = "summing up"
_ROWS_AT_ONCE, _LONGEST_LABEL = 200, 500


@dataclass(frozen=True)
class ScoreFile:
    """The keys that describe a score file in an instance file. `keep` and `skip` list lines."""

    path: Path
    column: str | int = "score"
    counts: str | int | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    missing: frozenset[str] = frozenset()
    """The texts that stand for no score, beside the usual ones."""
    keep: frozenset[int] = frozenset()
    skip: frozenset[int] = frozenset()


def _as_a_code(text: str) -> str:
    """Normalise a text that may stand for no score.

    Case does not matter, and a program that writes floats makes -99.0 of -99.
    """
    return re.sub(r"(?<=\d)[.,]0$", "", text.strip().casefold())


class ScoredRows:
    """The rows that have something in the column of the scores, and why the others were skipped."""

    def __init__(self, file: ScoreFile, layout: Layout) -> None:
        self._file, self._layout = file, layout
        self._counts = None if file.counts is None else layout.position(file.counts)
        if self._counts == layout.column:
            raise InputError("this is the column of the scores", "counts")
        self.cells: list[str] = []
        self.lines, self.labels, self.frequencies = array("q"), list[str](), list[str]()
        self.skipped: dict[str, list[int]] = defaultdict(list)
        self._hashes: list[int] = []
        self._missing = _MISSING.union(map(_as_a_code, file.missing))
        self._collect()

    def _collect(self) -> None:
        layout, skip = self._layout, self._file.skip
        rows, column, line = layout.sheet.rows(), layout.column, 0
        if layout.sheet.is_grid:
            blank = [""] * layout.width
            rows = ((line, (row + blank)[: layout.width]) for line, row in rows)
        if layout.header is not None:
            for line, _ in islice(rows, layout.above):
                self.skipped["above the header"].append(line)
            line, _ = next(rows)
            if isinstance(self._file.column, int):
                self.skipped["header"].append(line)
        title = layout.header[column].strip() if layout.header else None
        while piece := list(islice(rows, _ROWS_AT_ONCE)):
            line = piece[-1][0]
            if not self._took_all(piece, title):
                for each in piece:
                    self._take(*each)
        if unknown := {each for each in skip | self._file.keep if not 1 <= each <= line}:
            raise InputError(
                f"there is no line {min(unknown)}", "skip" if unknown & skip else "keep"
            )
        if layout.header is None and self.lines and self.lines[0] not in self._file.keep:
            head = [row for line, row in layout.sheet.head if line >= self.lines[0]]
            if min(skip, default=inf) > self.lines[0] and may_be_a_header(head, column):
                raise self._unclear(self.lines[0], "it may be a header, though it has a number")
        if 0 < len(self._hashes) <= len(self.cells) / 2:
            raise self._unclear(self._hashes[0], "it starts with #, so it may be a comment")

    def _took_all(self, piece: list[tuple[int, list[str]]], title: str | None) -> bool:
        """Take all these rows at once if each is full and has a plain score, and return True.

        Most of a long file goes this way, which is much faster than row by row.
        """
        lines, rows = zip(*piece, strict=True)
        if self._counts is not None or self._file.missing or not self._file.skip.isdisjoint(lines):
            return False
        if set(map(len, rows)) != {self._layout.width}:
            return False
        columns = list(zip(*rows, strict=True))
        has_hash, cells = "#" in "".join(columns[0]), columns.pop(self._layout.column)
        if has_hash or title in cells or not all(cell[:1].isdigit() for cell in cells):
            return False
        self.cells += [cell.strip() for cell in cells]
        self.lines.extend(lines)
        labels = map(SEPARATOR.join, zip(*columns or [("",) * len(cells)], strict=True))
        self.labels += [label[:_LONGEST_LABEL] for label in labels]
        return True

    def _take(self, line: int, row: list[str]) -> None:
        if why := self._why_skipped(line, row):
            self.skipped[why].append(line)
            return
        if self._counts is not None:
            self.frequencies.append(cell_at(row, self._counts))
            row[self._counts : self._counts + 1] = [""]
        self.cells.append(row.pop(self._layout.column).strip())
        self.lines.append(line)
        self.labels.append(SEPARATOR.join(row)[:_LONGEST_LABEL])

    def _why_skipped(self, line: int, row: list[str]) -> str:
        layout, file = self._layout, self._file
        cell = cell_at(row, layout.column)
        if line in file.skip:
            return "listed in skip"
        if (
            row
            and row[0].startswith("#")
            and line not in file.keep
            and _as_a_code(cell) not in self._missing - {""}
        ):
            # "#12" may well be an id, and "#REF!" is a fault that must be shown.
            if (
                len(row) != layout.width
                or row[0][1:2] in " #"
                or not (layout.column == 0 or looks_numeric(cell))
            ):
                return "comments"
            self._hashes += [] if row[0][1:2].isdigit() or not layout.column else [line]
        if len(row) > layout.width and "".join(row[layout.width :]).strip():
            cause = (
                f"has {len(row)} cells under a header of {layout.width}; put quotes around a cell"
            )
            raise InputError(f"{cause} that holds {quoted(layout.sheet.delimiter)}", f"line {line}")
        if _as_a_code(cell) in self._missing:
            return "without a score" if "".join(row).strip() else "empty"
        if layout.header and cell == layout.header[layout.column].strip():
            return "repeating the header"
        if line in file.keep or looks_numeric(cell):
            return ""
        return self._why_text_is_skipped(cell, row)

    def _why_text_is_skipped(self, cell: str, row: list[str]) -> str:
        """Say why a row with text in place of a score is skipped, or else refuse the file."""
        header, column = self._layout.header or (), self._layout.column
        labels = {k: each.strip() for k, each in enumerate(row) if k != column}
        words = wording(first_label(labels.values()))
        if (words and not words.is_name and not words.is_loose) or (
            self._counts is not None and self._sums_the_counts(row)
        ):
            return _SUMMARY
        if self.cells or isinstance(cell, Unreadable) or any(map(looks_numeric, row)):
            return ""
        adds_no_label = all(each in ("", cell_at(header, k)) for k, each in labels.items())
        if is_a_unit(cell) or (labels and adds_no_label and is_a_title(cell)):
            return "more of the header"
        return ""

    def _sums_the_counts(self, row: list[str]) -> bool:
        assert self._counts is not None
        given = cell_at(row, self._counts)
        return (
            all(map(str.isdecimal, [given, *self.frequencies]))
            and len(self.frequencies) > 1
            and int(given) == sum(map(int, self.frequencies))
        )

    def _unclear(self, line: int, cause: str) -> InputError:
        return InputError(
            f"{cause}; beside the file name, add {line} to skip = […] or to keep = […]",
            f"line {line}",
        )

    def summaries(self, numbers: Numerators) -> Collection[int]:
        kept = {self.lines.index(line) for line in self._file.keep if line in self.lines}
        try:
            found = Column(numbers, self.cells, self.labels, kept).summaries()
        except Unclear as doubt:
            raise self._unclear(self.lines[doubt.index], doubt.cause) from None
        for index in found:
            self.skipped[_SUMMARY].append(self.lines[index])
        return found

    def described(self, index: int) -> str:
        labels = [each.strip() for each in self.labels[index].split(SEPARATOR) if each.strip()]
        named = f"{quoted(', '.join(labels[:2]))} with " if labels else ""
        return f"line {self.lines[index]}, {named}{self.cells[index][:40]}"

    def weights(self, left_out: Collection[int]) -> dict[int, int] | None:
        if self._counts is None:
            return None
        rows = [index for index in range(len(self.cells)) if index not in left_out]

        def where(position: int) -> str:
            return f"line {self.lines[rows[position]]}, column {quoted(str(self._file.counts))}"

        given = [self.frequencies[index] for index in rows]
        numerators, denominator = read_cells(
            given, where, self._file.decimal, self._layout.sheet.delimiter
        )
        for position, numerator in enumerate(numerators):
            if numerator < 0:
                raise InputError(f"{quoted(given[position])} is negative", where(position))
        divisor = denominator if not any(x % denominator for x in numerators) else 1
        return {index: x // divisor for index, x in zip(rows, numerators, strict=True)}
