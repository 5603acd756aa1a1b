"""From a file to its scores, with an account of every row that was left out."""

import operator
from array import array
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby, islice
from pathlib import Path

from ... import limits
from ...display import decimal
from ...errors import InputError, quoted, within
from ..text import decode, read_bytes
from .cells import Numerators, looks_numeric, read_cells
from .delimited import Sheet, as_one_column, sheet_of, ways_to_cut
from .headers import Layout, by_name, by_number, unnamed_sheet, with_row_names
from .summaries import SEPARATOR, Column, Unclear
from .workbooks import SIGNATURES, workbook_sheets

_MISSING = frozenset({"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "<na>"})
_MOST_HEADER_ROWS, _MOST_LINES_SHOWN = 6, 30
_ROWS_AT_ONCE, _LONGEST_LABEL = 200, 500


@dataclass(frozen=True)
class ScoreFile:
    """The keys that describe it in an instance file. `keep` and `skip` list lines."""

    path: Path
    column: str | int = "score"
    counts: str | int | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    keep: frozenset[int] = frozenset()
    skip: frozenset[int] = frozenset()


@dataclass(frozen=True)
class ScoreColumn:
    """Distinct scores, rising, over one denominator."""

    numerators: list[int]
    denominator: int
    counts: list[int]
    rows: int
    skipped: Mapping[str, Sequence[int]]

    @property
    def summary(self) -> str:
        lines = sorted(line for each in self.skipped.values() for line in each)
        text = f"{self.rows:,} rows read, {len(lines):,} skipped"
        if lines:
            reasons = ", ".join(f"{len(each):,} {why}" for why, each in self.skipped.items())
            text += f" ({reasons}): line{'s' * (len(lines) > 1)} {_runs(lines)}"
        count = sum(self.counts)
        mean = Fraction(sum(map(operator.mul, self.numerators, self.counts)), count)
        least, middle, most = (
            decimal(Fraction(x, self.denominator))
            for x in (self.numerators[0], mean, self.numerators[-1])
        )
        return f"{text}. Count {count:,}, least {least}, mean {middle}, greatest {most}."


def _runs(lines: list[int]) -> str:
    runs = [
        [line for _, line in run] for _, run in groupby(enumerate(lines), lambda x: x[1] - x[0])
    ]
    texts = [f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs]
    half = _MOST_LINES_SHOWN // 2
    return ", ".join(texts if len(texts) <= 2 * half else [*texts[:half], "…", *texts[-half:]])


def read_scores(file: ScoreFile) -> ScoreColumn:
    if file.decimal not in (None, ".", ","):
        raise InputError('expected "." or ","', "decimal")
    if both := file.keep & file.skip:
        raise InputError(f"line {min(both)} is in skip too", "keep")
    with within(file=file.path):
        layout = _layout(file, read_bytes(file.path, limits.CSV_BYTES))
        rows = _Rows(file, layout)
        name = f"column {quoted(file.column) if isinstance(file.column, str) else file.column}"
        if not rows.cells:
            raise InputError("holds no scores", name)
        numbers = read_cells(
            rows.cells,
            lambda i: f"line {rows.lines[i]}, {name}",
            file.decimal,
            layout.sheet.delimiter,
        )
        left_out = rows.summaries(numbers)
        weights = rows.weights(left_out)
        values = numbers.numerators
        if weights is None:
            counts = Counter(
                [x for i, x in enumerate(values) if i not in left_out] if left_out else values
            )
        else:
            counts = Counter()
            for index, weight in weights.items():
                counts[values[index]] += weight
        if not (distinct := sorted(counts if weights is None else +counts)):
            raise InputError("holds no scores", name)
    return ScoreColumn(
        distinct,
        numbers.denominator,
        list(map(counts.__getitem__, distinct)),
        len(values) - len(left_out),
        rows.skipped,
    )


def _layout(file: ScoreFile, content: bytes) -> Layout:
    column = file.column
    if isinstance(column, int) and isinstance(file.counts, str):
        # The name of the other column shows where the header is.
        layout = _layout(replace(file, column=file.counts), content)
        return replace(layout, column=layout.position(column))
    if content.startswith(SIGNATURES):
        return _in_a_workbook(file, workbook_sheets(content, file.sheet))
    if file.sheet is not None:
        raise InputError("this is a text file, which has no sheets", "sheet")
    text = decode(content, expected=column if isinstance(column, str) else "")
    # A number too large to count columns can only be a name, such as a year.
    if isinstance(column, int) and column < 1000:
        return by_number(unnamed_sheet(text, column, file.decimal), column)
    try:
        layout = by_name(ways_to_cut(text), str(column))
    except InputError as error:
        # R parts its columns with spaces, and quotes each name.
        if not text.startswith('"') or '" "' not in text[:10_000]:
            raise error from None
        layout = by_name([sheet_of(text, " ")], str(column))
    layout = with_row_names(layout, text)
    return replace(layout, sheet=as_one_column(text)) if layout.width == 1 else layout


def _in_a_workbook(file: ScoreFile, sheets: Mapping[str, Sheet]) -> Layout:
    found, errors = {}, []
    for name, sheet in sheets.items():
        try:
            is_number = isinstance(file.column, int) and file.column < 1000
            found[name] = (
                by_number(sheet, int(file.column))
                if is_number
                else by_name([sheet], str(file.column))
            )
        except InputError as error:
            errors.append(error)
    if len(found) > 1:
        raise InputError(
            f"several sheets have that column; choose from {', '.join(map(quoted, found))}", "sheet"
        )
    if not found:
        raise errors[0] if errors else InputError("the workbook has no sheet")
    return next(iter(found.values()))


class _Rows:
    """Those that have something in the column of the scores, and why the others were skipped."""

    def __init__(self, file: ScoreFile, layout: Layout) -> None:
        self._file, self._layout = file, layout
        self._counts = None if file.counts is None else layout.position(file.counts)
        if self._counts == layout.column:
            raise InputError("this is the column of the scores", "counts")
        self.cells: list[str] = []
        self.lines, self.labels, self.frequencies = array("q"), list[str](), list[str]()
        self.skipped: dict[str, list[int]] = defaultdict(list)
        self._gaps: set[int] = set()
        self._hashes: list[int] = []
        self._collect()

    def _collect(self) -> None:
        layout, skip = self._layout, self._file.skip
        rows, column, line = layout.sheet.rows(), layout.column, 0
        if layout.header is not None:
            for line, _ in islice(rows, layout.above):
                self.skipped["above the header"].append(line)
            line, _ = next(rows)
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
        if 0 < len(self._hashes) <= len(self.cells) / 2:
            raise self._unclear(self._hashes[0], "it starts with #, so it may be a comment")

    def _took_all(self, piece: list[tuple[int, list[str]]], title: str | None) -> bool:
        """A short cut for full rows whose scores start with a digit, as most of a long file are."""
        lines, rows = zip(*piece, strict=True)
        if self._counts is not None or not self._file.skip.isdisjoint(lines):
            return False
        if set(map(len, rows)) != {self._layout.width}:
            return False
        columns = list(zip(*rows, strict=True))
        has_hash, cells = "#" in "".join(columns[0]), columns.pop(self._layout.column)
        if has_hash or title in cells or not all(cell[:1].isdigit() for cell in cells):
            return False
        self.cells += map(str.strip, cells)
        self.lines.extend(lines)
        labels = map(SEPARATOR.join, zip(*columns or [("",) * len(cells)], strict=True))
        self.labels += [label[:_LONGEST_LABEL] for label in labels]
        return True

    def _take(self, line: int, row: list[str]) -> None:
        if why := self._why_skipped(line, row):
            self.skipped[why].append(line)
            return
        if self._counts is not None:
            self.frequencies.append(row[self._counts].strip() if self._counts < len(row) else "")
            row[self._counts : self._counts + 1] = [""]
        self.cells.append(row.pop(self._layout.column).strip())
        self.lines.append(line)
        self.labels.append(SEPARATOR.join(row)[:_LONGEST_LABEL])

    def _why_skipped(self, line: int, row: list[str]) -> str:
        layout, file = self._layout, self._file
        cell = row[layout.column].strip() if layout.column < len(row) else ""
        if line in file.skip:
            return "listed in skip"
        if (
            row
            and row[0].startswith("#")
            and line not in file.keep
            and cell.lower() not in _MISSING - {""}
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
        if cell.lower() in _MISSING:
            if is_empty := not "".join(row).strip():
                self._gaps.add(len(self.cells))
            return "empty" if is_empty else "without a score"
        if layout.header and cell == layout.header[layout.column].strip():
            return "repeating the header"
        if not self.cells and line not in file.keep and self._is_a_header(cell, row):
            return "more of the header"
        if self._counts is not None and not looks_numeric(cell) and self._sums_the_counts(row):
            return "totals"
        return ""

    def _is_a_header(self, cell: str, row: list[str]) -> bool:
        """Before the first score, a row with no number, not even a mistyped score."""
        has_room = len(self.skipped.get("more of the header", ())) < _MOST_HEADER_ROWS
        return (
            has_room
            and not cell.lstrip("+-<>~#$")[:1].isdigit()
            and cell[:1] != "#"
            and not any(map(looks_numeric, row))
        )

    def _sums_the_counts(self, row: list[str]) -> bool:
        assert self._counts is not None
        given = row[self._counts].strip() if self._counts < len(row) else ""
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

    def summaries(self, numbers: Numerators) -> dict[int, str]:
        gaps = self._gaps - {0, len(self.cells)}
        kept = {self.lines.index(line) for line in self._file.keep if line in self.lines}
        column = Column(
            numbers, self.cells, self.labels, min(gaps) if len(gaps) == 1 else None, kept
        )
        try:
            # A table of frequencies lists each score once, so 1, 2, 3 has no total in it.
            found = (
                column.summaries()
                if self._counts is None or any(map(str.strip, self.labels))
                else {}
            )
        except Unclear as doubt:
            raise self._unclear(self.lines[doubt.index], doubt.cause) from None
        for index, why in found.items():
            self.skipped[why].append(self.lines[index])
        return found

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
