"""Telling a total, a mean or a "points possible" row from a candidate.

A row is a summary if its first label names a statistic, and its number is that statistic of the
candidates. If the words fit and the number does not, the user must say. A number alone is never
evidence.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, takewhile

from ...model.errors import quoted
from .cells import Numerators, looks_numeric
from .group import Group
from .summary_words import USUAL, Wording, may_name_a_statistic, wording

SEPARATOR = "\x1f"
"""Stands between the labels of a row, which are its cells other than the score."""
_MOST_AT_AN_EDGE = 12
_Named = dict[int, frozenset[str]]
"""Rows, each with the statistics that its label allows."""


class Unclear(Exception):
    def __init__(self, index: int, cause: str) -> None:
        self.index, self.cause = index, cause


def first_label(labels: Iterable[str]) -> str:
    return next((label.strip() for label in labels if label.strip()), "")


@dataclass
class Column:
    """The rows that have a score. The user has said that those in `kept` are candidates."""

    numbers: Numerators
    cells: list[str]
    labels: list[str]
    kept: Collection[int]

    def summaries(self) -> Collection[int]:
        worded = self._worded()
        worded = self._without_loose_words(self._without_people(worded))
        found = {index: each.statistics for index, each in worded.items()}
        found |= self._unlabelled(found)
        for index in self._misfits(found):
            what = " or ".join(sorted(found[index]))
            raise self._unclear(index, f"but {self.cells[index]} is not the candidates' {what}")
        self._check_the_edges(found)
        return found.keys()

    def _label(self, index: int) -> str:
        return first_label(self.labels[index].split(SEPARATOR))

    def _unclear(self, index: int, why: str) -> Unclear:
        label = quoted(self._label(index)) if self._label(index) else "this row"
        return Unclear(index, f"{label} looks like a summary, {why}")

    def _worded(self) -> dict[int, Wording]:
        # One pass over all the text spares a look at each of a million rows.
        if not may_name_a_statistic("\n".join(self.labels)):
            return {}
        firsts = list(map(self._label, range(len(self.labels))))
        known = {label: wording(label) for label in set(firsts)}
        return {
            index: found
            for index, label in enumerate(firsts)
            if (found := known[label]) and index not in self.kept
        }

    def _without_people(self, worded: dict[int, Wording]) -> dict[int, Wording]:
        """Drop the rows whose label looks like a statistic, but is a person's name.

        "Max" is a person, unless that row has the greatest score and stands among summary rows.
        """
        worded = self._without_lone_names(worded)
        exactly = {
            index: frozenset({"greatest"}) if "full marks" in each.statistics else each.statistics
            for index, each in worded.items()
        }
        misfits = set(self._misfits(exactly, [i for i, each in worded.items() if each.is_name]))
        worded = self._without_lone_names({i: x for i, x in worded.items() if i not in misfits})
        for run in _runs(worded):
            names = [index for index in run if worded[index].is_name]
            is_a_series = len({exactly[index] for index in names}) == len(names) > 1
            for index in names:
                is_beside_candidates = (
                    index in (run[0], run[-1]) and 0 < index < len(self.cells) - 1
                )
                if is_beside_candidates and not is_a_series:
                    raise self._unclear(index, "but may be a candidate's name")
        return worded

    def _without_lone_names(self, worded: dict[int, Wording]) -> dict[int, Wording]:
        def is_a_summary(run: list[int]) -> bool:
            is_a_series = len({worded[index].statistics for index in run}) > 1
            has_words = not all(worded[index].is_name for index in run)
            return has_words or (is_a_series and self._is_at_an_edge(run))

        return {
            index: worded[index] for run in filter(is_a_summary, _runs(worded)) for index in run
        }

    def _without_loose_words(self, worded: dict[int, Wording]) -> dict[int, Wording]:
        """Drop the rows whose label is an everyday word, such as a title or the rating "Average".

        A label counts as one if some row that has it stands among the candidates, and its number is
        not that statistic.
        """
        inner = [i for run in _runs(worded) if not self._is_at_an_edge(run) for i in run]
        named = {index: each.statistics for index, each in worded.items()}
        misfits = self._misfits(named, [index for index in inner if worded[index].is_loose])
        ordinary = set(map(self._label, misfits))
        are_ratings = any(label.isalpha() for label in ordinary)
        return {
            index: each
            for index, each in worded.items()
            if self._label(index) not in ordinary
            and not (are_ratings and each.is_loose and self._label(index).isalpha())
        }

    def _unlabelled(self, named: _Named) -> _Named:
        """Find summary rows with no label, where every other row has one.

        Each must hold a sum, or else be the last row and hold the mean.
        """
        last, values = len(self.cells) - 1, self.numbers.numerators
        blank = [
            index
            for index, labels in enumerate(self.labels)
            if labels[:1] in SEPARATOR and self._has_no_label(index) and index not in self.kept
        ]
        if not blank or len(self.cells) - len(named) < 3 * len(blank):
            return {}
        found = dict.fromkeys(blank, frozenset({"sum of several"}))
        # A tie in a ranking often has no rank of its own.
        is_a_tie = values[last] == values[last - 1] and looks_numeric(self._label(last - 1))
        if last in found and not is_a_tie:
            found[last] |= {"mean"}
        return {} if any(True for _ in self._misfits(named | found, blank)) else found

    def _has_no_label(self, index: int) -> bool:
        first, *others = map(str.strip, self.labels[index].split(SEPARATOR))
        return not first and all(looks_numeric(cell) for cell in others if cell)

    def _check_the_edges(self, named: _Named) -> None:
        """Refuse first or last rows that may be summaries, though we do not know their labels.

        Those are rows that lack the id which all others have, and whose numbers are statistics.
        """
        rows: Sequence[int] = range(len(self.cells))
        rows = [index for index in rows if index not in named] if named else rows
        for lacks_one in (self._has_no_digit_first, self._has_a_blank_first):
            top = list(takewhile(lacks_one, rows[:_MOST_AT_AN_EDGE]))
            bottom = list(takewhile(lacks_one, rows[: -_MOST_AT_AN_EDGE - 1 : -1]))
            others = rows[len(top) : len(rows) - len(bottom)]
            if (top or bottom) and len(others) > 1 and not any(map(lacks_one, others)):
                candidates = self._group(others)
                self._check_an_edge(top, others[0], candidates)
                self._check_an_edge(bottom, others[-1], candidates)

    def _check_an_edge(self, run: list[int], neighbour: int, others: Group) -> None:
        doubted, values = [i for i in run if i not in self.kept], self.numbers.numerators
        if not doubted or all(values[index] == values[neighbour] for index in run):
            return
        # In a sorted list, one row at an edge has the greatest or the least score as a rule.
        allowed = set(USUAL - {"full marks"}) if run[1:] else {"sum", "mean"}
        if run[0] < neighbour and not all(map(str.strip, self.labels[run[0]].split(SEPARATOR))):
            allowed.add("full marks")
        if all(self._fits(index, allowed, others) for index in doubted):
            why = "since it has no id like the others', and its number is a statistic"
            raise self._unclear(doubted[0], why)

    def _has_no_digit_first(self, index: int) -> bool:
        return not re.search(r"\d", self.labels[index].partition(SEPARATOR)[0])

    def _has_a_blank_first(self, index: int) -> bool:
        return not self.labels[index].partition(SEPARATOR)[0].strip()

    def _is_at_an_edge(self, run: list[int]) -> bool:
        return run[0] == 0 or run[-1] == len(self.cells) - 1

    def _misfits(self, named: _Named, among: Iterable[int] | None = None) -> Iterator[int]:
        """Yield the rows whose number is not the statistic that their label names.

        It may be the statistic of all the candidates, or of the block of them just above or below.
        """
        if not (wanted := set(named if among is None else among)):
            return
        runs = _runs(named)
        starts, ends = (
            [0, *(run[-1] + 1 for run in runs)],
            [*(run[0] for run in runs), len(self.cells)],
        )
        blocks = [self._group(range(start, end)) for start, end in zip(starts, ends, strict=True)]
        everyone = self._group([i for i in range(len(self.cells)) if i not in named])
        for run, above, below in zip(runs, blocks, blocks[1:], strict=False):
            for index in filter(wanted.__contains__, run):
                allowed = named[index]
                # Above the candidates, "total points" is what could be earned.
                if run[0] == 0 and "sum" in allowed:
                    allowed |= {"full marks"}
                # One score is its own mean and maximum, so it bears out only a bare "Subtotal".
                is_a_subtotal = allowed == {"sum"} and " " not in self._label(index)
                near = [each for each in (above, below) if each.numerators[1:] or is_a_subtotal]
                if not any(self._fits(index, allowed, each) for each in (*near, everyone)):
                    yield index

    def _group(self, rows: Sequence[int]) -> Group:
        return Group([self.numbers.numerators[i] for i in rows], self.numbers.denominator)

    def _fits(self, index: int, statistics: Collection[str], group: Group) -> bool:
        decimals = re.search(r"[.,](\d{1,9})\d*\D*$", cell := self.cells[index])
        places = (len(decimals[1]) if decimals else 0) + 2 * ("%" in cell)
        number = Fraction(self.numbers.numerators[index], self.numbers.denominator)
        return any(group.has(name, number, Fraction(1, 10**places)) for name in statistics)


def _runs(rows: Iterable[int]) -> list[list[int]]:
    """Group the numbers of rows into runs of consecutive ones."""
    counted = enumerate(sorted(rows))
    return [[row for _, row in run] for _, run in groupby(counted, lambda x: x[1] - x[0])]
