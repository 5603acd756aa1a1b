"""Telling a total, a mean or a "points possible" row from a candidate.

There are three kinds of evidence: the row's place, a label unlike those of the other rows, and a
score that equals a statistic of the other rows. A word such as "total" is only one sign of an odd
label. Where the evidence is strong the row is skipped. Where it is mixed, the user must say.
"""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice, takewhile, zip_longest
from statistics import median

from ...errors import quoted
from .cells import Numerators

SEPARATOR = "\x1f"
"""Between the labels of a row. Like a space, it also parts words."""
_HINTS = frozenset(
    word + colon
    for word in re.split(
        " ",
        "total totals subtotal sum average avg mean median count maximum minimum stdev std "
        "possible overall gesamt gesamtergebnis summe ergebnis mittelwert durchschnitt somme "
        "moyenne totale totaal suma summa promedio média итого всего среднее 合计 总计 合計 平均",
    )
    for colon in ("", ":")
)
_ALSO_NAMES = frozenset({"max", "min"})
_EDGE, _SAMPLE, _MOST_ODD = 12, 200, 2000


class Unclear(Exception):
    def __init__(self, index: int, cause: str) -> None:
        self.index, self.cause = index, cause


@dataclass
class Column:
    """The rows that have a score. `labels` holds the other cells of each."""

    numbers: Numerators
    cells: list[str]
    labels: list[str]
    after_the_gap: int | None
    """The first row after the only empty one among the scores, if there is just one."""
    kept: Collection[int]

    def summaries(self) -> dict[int, str]:
        """Why to skip each row that is no candidate."""
        if len(self.cells) < 2:
            return {}
        found = self._at_the_top()
        start = len(found)
        found |= self._totals(start)
        return found | self._at_the_bottom(
            [i for i in range(start, len(self.cells)) if i not in found]
            if found
            else range(len(self.cells))
        )

    @cached_property
    def _usual(self) -> list[tuple[int, str | None]]:
        """The label columns that most rows fill, each with the pattern that most of them follow."""
        step = max(len(self.labels) // _SAMPLE, 1)
        rows = [row.split(SEPARATOR) for row in self.labels[::step]]
        usual = []
        for position, cells in enumerate(zip_longest(*rows, fillvalue="")):
            filled = [cell for cell in cells if cell.strip()]
            if len(filled) >= max(2, len(cells) * (0.6 if len(cells) < 10 else 0.8)):
                pattern, count = Counter(map(_pattern, filled)).most_common(1)[0]
                is_regular = count >= max(2, len(filled) / 2) and (
                    "0" in pattern or pattern == "letter"
                )
                usual.append((position, pattern if is_regular else None))
        return usual

    def _label(self, index: int) -> list[str]:
        cells = self.labels[index].split(SEPARATOR)
        return cells + [""] * (
            max((position for position, _ in self._usual), default=0) + 1 - len(cells)
        )

    def _is_regular(self, index: int) -> bool:
        """It has an id like the others', which no summary has."""
        cells = self._label(index)
        return not self._oddness(index) and any(
            pattern == _pattern(cells[position]) for position, pattern in self._usual[:1]
        )

    def _oddness(self, index: int) -> int:
        """How many of its labels are blank, or words, unlike those of the other rows."""
        cells = self._label(index)
        return sum(
            not cells[position].strip()
            or bool(pattern and "0" in pattern and "0" not in _pattern(cells[position]))
            for position, pattern in self._usual
        )

    def _is_unnamed(self, index: int) -> bool:
        """Its first label is odd, or half are: more than a candidate with a cell missing."""
        if not self._usual:
            return False
        (position, pattern), cells = self._usual[0], self._label(index)
        lacks_id = not cells[position].strip() or bool(
            pattern and "0" in pattern and "0" not in _pattern(cells[position])
        )
        return lacks_id or self._oddness(index) >= max(2, len(self._usual) / 2)

    def _says(self, index: int, words: frozenset[str]) -> bool:
        cells = [cell.casefold().split() for cell in self._label(index) if cell.strip()][:2]
        return not self._is_regular(index) and any(
            len(cell) <= 3 and not words.isdisjoint(cell) for cell in cells
        )

    def _doubt(self, index: int, why: str) -> None:
        if index not in self.kept:
            label = " ".join(self.labels[index].split())
            raise Unclear(
                index,
                f"{quoted(label) if label else 'this row'} looks like a summary, not a "
                f"candidate: {why}",
            )

    def _at_the_top(self) -> dict[int, str]:
        """Such as the points possible, or a total above its rows."""
        values, found = self.numbers.numerators, dict[int, str]()
        for index in range(min(len(values) - 1, 4)):
            is_unnamed, is_hinted = self._is_unnamed(index), self._says(index, _HINTS)
            below = values[index + 1 :]
            is_sum = values[index] == sum(below) and sum(map(bool, below[:_SAMPLE])) >= 3
            if index in self.kept or not (
                is_unnamed or is_hinted or (is_sum and not self._is_regular(index))
            ):
                break
            is_top = values[index] >= max(below)
            if is_top and (self._oddness(index) + is_hinted + is_sum >= 2):
                found[index] = "a maximum or a total"
            elif is_top or is_hinted or self._statistics(index, below):
                self._doubt(
                    index, "it stands first, and its label or its score is unlike the others"
                )
            else:
                break
        return found

    def _totals(self, start: int) -> dict[int, str]:
        """Each row that sums the rows since the last such row, or all rows above."""
        values, found, weak = self.numbers.numerators, dict[int, str](), list[int]()
        total = block = 0
        first = start
        odd = self._with_odd_labels()
        for index in range(start, len(values)):
            value = values[index]
            if (
                (value in (block, total) or index in odd)
                and index not in self.kept
                and index > start
            ):
                is_sum = value in (block, total) and value != 0
                terms = (
                    index - first
                    if value == block and index > first
                    else index - start - len(found)
                )
                is_odd = self._is_unnamed(index) or self._says(index, _HINTS)
                if (
                    is_sum
                    and (is_odd or self._oddness(index))
                    and (terms >= 2 or found)
                    and (is_odd or terms >= 3)
                ):
                    found[index], block, first = "totals", 0, index + 1
                    continue
                is_inside = index < len(values) - _EDGE or any(
                    i not in odd for i in range(index + 1, len(values))
                )
                if (
                    is_odd
                    and is_inside
                    and index > first
                    and (
                        is_sum
                        or (terms >= 2 and self._is_near(index, Fraction(block, index - first)))
                    )
                ):
                    self._doubt(
                        index, "it has an odd label, and the sum or the mean of the rows above"
                    )
                if (
                    is_sum
                    and terms >= 2 + (not self._usual)
                    and len(weak) < _MOST_ODD
                    and not self._is_regular(index)
                ):
                    weak.append(index)
                    block, first = 0, index + 1
                    continue
            total, block = total + value, block + value
        suspects = {*weak, *found}
        # Among small numbers, a sum is often met by chance; but then it does not stand out.
        others = (
            max(
                (abs(x) for i, x in enumerate(values) if i not in suspects and i >= start),
                default=0,
            )
            if weak
            else 0
        )
        for index in weak:
            if abs(values[index]) > others or (index == len(values) - 1 and index - start >= 5):
                self._doubt(index, "its score is the sum of the rows above")
        return found

    def _with_odd_labels(self) -> set[int]:
        """A quick first look, since a file may have a million rows."""
        if len(self.labels) <= _MOST_ODD:
            suspects: Iterable[int] = range(len(self.labels))
        else:
            suspects = (
                islice(
                    (
                        i
                        for i, row in enumerate(self.labels)
                        if not row.isdigit()
                        and (row[:1] in SEPARATOR or not _HINTS.isdisjoint(row.casefold().split()))
                    ),
                    _MOST_ODD,
                )
                if self._usual
                else ()
            )
        return {index for index in suspects if self._is_unnamed(index) or self._says(index, _HINTS)}

    def _at_the_bottom(self, rows: Sequence[int]) -> dict[int, str]:
        """The longest last run of rows that each give a statistic of the rows above them all."""
        values = self.numbers.numerators
        possible = list(
            takewhile(
                lambda i: i not in self.kept and not self._is_regular(i), reversed(rows[-_EDGE:])
            )
        )
        for count in range(min(len(possible), len(rows) - 2), 0, -1):
            run, above = rows[-count:], rows[:-count]
            are_odd = [
                self._is_unnamed(i) or self._says(i, _HINTS) or (self.after_the_gap == run[0])
                for i in run
            ]
            if len(rows) > _MOST_ODD and not any(are_odd) and count > 4:
                continue
            scores = [values[i] for i in above]
            matches = list(takewhile(bool, (self._statistics(i, scores) for i in run)))
            if len(matches) < count:
                continue
            are_named = [
                odd or self._says(i, _ALSO_NAMES) for i, odd in zip(run, are_odd, strict=True)
            ]
            if all(are_named) and (count >= 2 or self._says(run[0], _HINTS)):
                return dict.fromkeys(run, "statistics")
            # A mean or a spread that no row above has is hard to meet by chance, twice.
            is_new = any(values[i] not in scores for i in run)
            is_finer = _places(self.cells[run[0]]) > max(
                _places(self.cells[i]) for i in above[:_SAMPLE]
            )
            if are_named[0] or (
                is_new
                and (
                    is_finer or (count >= 2 and self._usual and len(set().union(*matches)) >= count)
                )
            ):
                self._doubt(
                    run[0],
                    f"it stands last, and its score is the {min(matches[0])} of the rows above",
                )
        last = rows[-1]
        if self._is_unnamed(last) or self._says(last, _HINTS):
            self._doubt(last, "it stands last, and its label is unlike the others")
        return {}

    def _statistics(self, index: int, scores: list[int]) -> set[str]:
        """Those of the scores that this row equals, to the digits that it shows."""
        count, total, value = len(scores), sum(scores), self.numbers.numerators[index]
        exactly = {
            "sum": total,
            "largest": max(scores),
            "least": min(scores),
            "count": count * self.numbers.denominator,
        }
        found = {name for name, each in exactly.items() if each == value}
        nearly = {"mean": Fraction(total, count)}
        if count <= 50_000 or (
            not self._is_regular(index) and (self._is_unnamed(index) or self._says(index, _HINTS))
        ):
            squares = Fraction(count * sum(x * x for x in scores) - total**2, count)
            nearly["median"] = Fraction(
                median(map(Fraction, sorted(scores)[(count - 1) // 2 : count // 2 + 1]))
            )
            for name, divisor in (("sample", max(count - 1, 1)), ("population", count)):
                nearly[f"{name} variance"] = squares / divisor / self.numbers.denominator
                nearly[f"{name} standard deviation"] = Fraction(
                    math.isqrt(int(squares / divisor * 10**40)), 10**20
                )
        return found | {name for name, each in nearly.items() if self._is_near(index, each)}

    def _is_near(self, index: int, statistic: Fraction) -> bool:
        step = Fraction(self.numbers.denominator, 10 ** min(_places(self.cells[index]), 12))
        return abs(self.numbers.numerators[index] - statistic) <= step / (
            200 if "%" in self.cells[index] else 2
        )


def _pattern(cell: str) -> str:
    """What is left of a label when its digits may vary: "S0" for "S12"."""
    cell = cell.strip()[:200]
    return "letter" if len(cell) == 1 and cell.isalpha() else re.sub(r"\d+", "0", cell)


def _places(cell: str) -> int:
    decimals = re.search(r"[.,](\d+)\D*$", cell)
    return len(decimals[1]) if decimals else 0
