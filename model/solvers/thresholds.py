"""What the fast solvers share: a solution that is a table of thresholds."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from typing import Generic, Protocol, TypeVar

from ..instance import Answer, Counts, Instance, fill_order
from ..laws.arrays import Floats
from ..numerals import Numerals

Filled = int | Iterable[int]


class Thresholds(Protocol):
    """θ(r) for one period, with r vacancies open."""

    def threshold(self, vacancies: int) -> Fraction: ...

    def value(self, vacancies: int) -> Fraction:
        """EV with that many open, which is 0 when none is."""

    def rounded(self, vacancies: int, digits: int) -> str: ...

    def floats(self, count: int) -> Floats:
        """θ(1), …, θ(count), for plots and simulation. If it is shorter, its last entry repeats."""

    @property
    def characters(self) -> int:
        """The rough length of one threshold as text."""


Kind = TypeVar("Kind", bound=Thresholds)
ThresholdTable = list[dict[int | None, Kind]]
"""The thresholds θ_t, as `table[t][memory]`. `table[0][None]` is before the first batch."""


class ThresholdSolution(ABC, Generic[Kind]):
    """A solution that is given by thresholds.

    Hires fill classes in priority order (Theorem A.2), so the states that follow q lie on one
    *path*. Along a path the problem has a single class. The path through q = 0 is solved at once,
    and any other when a state on it is first asked for.
    """

    def __init__(self, instance: Instance, advance: Callable[[], object]) -> None:
        instance.check_cost_order()
        self.instance = instance
        self._other_table = lru_cache(maxsize=32)(
            lambda start: self._solve(self._costs(start), lambda: None)
        )
        self._main_table = self._solve(self._costs((0,) * len(instance.vacancies)), advance)

    @property
    def expected_value(self) -> Fraction:
        """E V_1(0, S): the expected reward of the optimal policy."""
        return self._main_table[0][None].value(sum(self.instance.vacancies))

    def thresholds(
        self, period: int, filled: Filled, scores: Numerals | None = None
    ) -> tuple[Fraction, ...]:
        """s̄_1 ≤ s̄_2 ≤ …, one for each offer that could be made.

        `scores`, the batch in hand, is needed only when it tells about the next (Markov scores).
        """
        t, q, s = self.instance.query(period, filled, () if scores is None else scores)
        margins, left = self.margins(t, q, self.instance.memory(t, s)), self._open(q)
        ranks = max(self.instance.batch_sizes) if scores is None else len(s)
        return tuple(margins.threshold(left - i) for i in range(min(ranks, left)))

    def answer(self, period: int, filled: Filled, scores: Numerals) -> Answer:
        """The value, the offers by class, and the continuation. A tie makes the offer."""
        t, q, s = self.instance.query(period, filled, scores)
        margins, left = self.margins(t, q, self.instance.memory(t, s)), self._open(q)
        hires = 0
        while hires < min(len(s), left) and s.ranked[hires] >= margins.threshold(left - hires):
            hires += 1
        classes = list(islice(fill_order(self.instance.vacancies, q), hires))
        offers = tuple(map(classes.count, range(len(q))))
        return Answer(s.best[hires] + margins.value(left - hires), offers, margins.value(left))

    def margins(self, period: int, filled: Counts, memory: int | None) -> Kind:
        """Return the thresholds along the path through `filled`. This is not public."""
        # A path starts with no hire in its first open class, nor in any class above it.
        first_open = next(fill_order(self.instance.vacancies, filled), len(filled))
        start = tuple(0 if index <= first_open else q for index, q in enumerate(filled))
        return (self._other_table(start) if any(start) else self._main_table)[period][memory]

    def _open(self, filled: Counts) -> int:
        return sum(self.instance.vacancies) - sum(filled)

    def _costs(self, start: Counts) -> list[Fraction]:
        order = fill_order(self.instance.vacancies, start)
        return [self.instance.underage_cost[index] for index in order][::-1]

    @abstractmethod
    def _solve(self, costs: list[Fraction], advance: Callable[[], object]) -> ThresholdTable[Kind]:
        """Solve one path. `costs[r − 1]` belongs to the vacancy filled when r are open."""
