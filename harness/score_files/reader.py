"""From a file to its scores, with an account of every row that was left out."""

import operator
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby

from ...model import limits
from ...model.display import decimal
from ...model.errors import InputError, quoted, within
from ...model.files.text import decode, read_bytes
from ...model.laws.counted import CountedScores
from .cells import read_cells
from .delimited import Sheet, as_one_column, sheet_of, ways_to_cut
from .headers import Layout, by_name, by_number, unnamed_sheet, with_row_names
from .rows import ScoredRows, ScoreFile
from .workbooks import SIGNATURES, workbook_sheets

_MOST_LINES_SHOWN = 30
_MARKUP = re.compile(
    r"\s*(<(!doctype|\?xml|html|head|meta|body|table|div|style)|mime-version:)", re.I
)


@dataclass(frozen=True)
class ScoreColumn:
    """Distinct scores, rising, over one denominator."""

    numerators: list[int]
    denominator: int
    counts: list[int]
    rows: int
    skipped: Mapping[str, Sequence[int]]
    ends: tuple[str, str]
    """The first and the last row that were read, where a summary in unknown words would be."""

    @property
    def counted(self) -> CountedScores:
        return CountedScores(tuple(self.numerators), self.denominator, tuple(self.counts))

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
        return (
            f"{text}. Count {count:,}, least {least}, mean {middle}, greatest {most}. "
            f"First row read: {self.ends[0]}. Last: {self.ends[1]}."
        )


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
        rows = ScoredRows(file, layout)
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
    first = next(index for index in range(len(values)) if index not in left_out)
    last = next(index for index in reversed(range(len(values))) if index not in left_out)
    return ScoreColumn(
        distinct,
        numbers.denominator,
        list(map(counts.__getitem__, distinct)),
        len(values) - len(left_out),
        rows.skipped,
        (rows.described(first), rows.described(last)),
    )


def _layout(file: ScoreFile, content: bytes) -> Layout:
    column = file.column
    if isinstance(column, int) and isinstance(file.counts, str):
        # The name of the other column shows where the header is.
        layout = _layout(replace(file, column=file.counts), content)
        return replace(layout, column=layout.position(column))
    if content.startswith(SIGNATURES):
        return _in_a_workbook(file, workbook_sheets(content, file.sheet))
    text = decode(content, expected=column if isinstance(column, str) else "")
    if _MARKUP.match(text, 0, 1000):
        raise InputError("this is HTML or XML, whatever its name; open it, and save it as CSV")
    if file.sheet is not None:
        raise InputError("this is a text file, which has no sheets", "sheet")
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
        raise errors[0] if errors else InputError("the workbook has no visible sheet")
    return next(iter(found.values()))
