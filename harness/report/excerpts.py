"""How much of each table a worked example shows: all of it, or what one comparison reads."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice

from ...model.display import magnitude, shown
from ...model.instance import Counts, actions, plus, states
from ...model.literal import LiteralSolution
from ...properties.language.obligations import Obligation
from ..witness.exact import Cell, Read

_LONGEST_IN_A_REPORT, _LONGEST_ON_A_SCREEN = 200, 11
"""The most characters in a number that is written exactly."""
_FEWEST_DIGITS, _MOST_DIGITS = 5, 14
_MOST_STATES, _MOST_CELLS, _WIDTH_FOR_NUMBERS = 6, 36, 72


class FullTables:
    """Every row and column, with exact numbers."""

    def show(self, value: Fraction) -> str:
        return shown(value, _LONGEST_IN_A_REPORT)

    def periods(self, solution: LiteralSolution, first: int, *, is_rival: bool) -> Sequence[int]:
        """List each t for which EV_{t+1} gets a row."""
        return range(first, solution.instance.periods + 1)

    def later_states(self, solution: LiteralSolution, *, is_rival: bool) -> Sequence[Counts]:
        """List the states at which EV gets a column."""
        return states(solution.instance.vacancies)

    def batches(self, reads: Sequence[Read]) -> Sequence[Read]:
        """List the batches at which J gets a table."""
        return reads

    def states(self, solution: LiteralSolution, read: Read) -> Sequence[Counts]:
        return states(solution.instance.vacancies)

    def actions(self, solution: LiteralSolution, read: Read) -> Sequence[Counts]:
        d = solution.instance.vacancies
        return actions(d, (0,) * len(d), len(read.scores))


class Excerpt(FullTables):
    """The rows of the cells that were read, and the columns nearest to them, in short decimals."""

    def __init__(
        self, failure: Obligation, cells: Iterable[Cell], solutions: Sequence[LiteralSolution]
    ) -> None:
        """`solutions` has that of the instance, and that of any rival but the prophet."""
        self._cells = list(cells)[::-1]
        solved = dict.fromkeys(x for x in self._cells if solutions[1:] or not x.read.is_rival)
        # The prophet has no table of EV, so any number of its own gets a table for its batch.
        self._in_rows = [x for x in self._cells if x.function != "EV" or x not in solved]
        values, gaps = [failure.lhs, failure.rhs], [failure.lhs - failure.rhs]
        for function, (is_rival, t, s), q, _ in islice(solved, _MOST_CELLS):
            solution = solutions[is_rival]
            row = [] if function == "EV" else list(solution.choices(t, q, s).values())
            later = (solution.continuation(t, x, s) for x in states(solution.instance.vacancies))
            values += [*row, *later]
            # A reader must also see why m̄ beats each other action.
            gaps += [max(row) - x for x in row] if function == "m̄" else []
        self._digits = _digits_that_show(gaps, values)
        widest = max(len(self.show(x)) for x in values)
        self._columns = _WIDTH_FOR_NUMBERS // (max(widest, len("m = 10")) + 2)

    def show(self, value: Fraction) -> str:
        return shown(value, _LONGEST_ON_A_SCREEN, self._digits)

    def periods(self, solution: LiteralSolution, first: int, *, is_rival: bool) -> Sequence[int]:
        return sorted({x.read.period for x in self._cells if x.read.is_rival == is_rival})

    def later_states(self, solution: LiteralSolution, *, is_rival: bool) -> Sequence[Counts]:
        cells = [x for x in self._cells if x.read.is_rival == is_rival]
        read = [x.filled for x in cells if x.function == "EV"]
        reached = [plus(x.filled, self._action(solution, x)) for x in cells if x.function != "EV"]
        # A row of J rests on EV at the states around the one that is reached.
        every = states(solution.instance.vacancies) if reached else set(read)
        return self._nearest(every, [*read, *reached])

    def batches(self, reads: Sequence[Read]) -> Sequence[Read]:
        own = [x.read for x in reversed(self._in_rows)]
        return [x for x in reads if x in own] or list(dict.fromkeys(own))

    def states(self, solution: LiteralSolution, read: Read) -> Sequence[Counts]:
        return sorted(list(dict.fromkeys(x.filled for x in self._at(read)))[:_MOST_STATES])

    def actions(self, solution: LiteralSolution, read: Read) -> Sequence[Counts]:
        shown_states, (_, t, s) = self.states(solution, read), read
        allowed = {m for q in shown_states for m in solution.choices(t, q, s)}
        return self._nearest(allowed, [self._action(solution, x) for x in self._at(read)])

    def _at(self, read: Read) -> list[Cell]:
        return [x for x in self._in_rows if x.read == read]

    def _action(self, solution: LiteralSolution, cell: Cell) -> Counts:
        return cell.action or solution.offers(cell.read.period, cell.filled, cell.read.scores)

    def _nearest(self, every: Iterable[Counts], wanted: Sequence[Counts]) -> list[Counts]:
        latest = list(dict.fromkeys(wanted))[: self._columns]

        def distance(x: Counts) -> int:
            return min(sum(abs(a - b) for a, b in zip(x, y, strict=True)) for y in latest)

        return sorted(sorted(sorted(every), key=distance)[: self._columns])


def _digits_that_show(gaps: Sequence[Fraction], values: Sequence[Fraction]) -> int:
    """Count the significant digits at which the least gap still shows in the largest value."""
    least = min((abs(Fraction(x)) for x in gaps if x), default=None)
    needed = magnitude(max(least, *map(abs, values)) / least) + 3 if least else 0
    return min(max(needed, _FEWEST_DIGITS), _MOST_DIGITS)
