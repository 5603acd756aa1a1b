"""What every kind of law can do. A new kind implements this, and joins `KINDS`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias

from ..display import shown_list
from ..rationals import common_denominator
from .batch import Outcomes, Row, RowEdit
from .chances import floats

if TYPE_CHECKING:
    import numpy as np
    from numpy.random import Generator
    from numpy.typing import NDArray

    from .float_tails import Enclosure
    from .iid import IID

Floats: TypeAlias = "NDArray[np.float64]"
Simpler = Iterator[Callable[[], "Source"]]
"""Builders, not laws, since a simpler form may turn out to be invalid."""


class Source(ABC):
    """Whatever produces scores: the law of one period's batch, or a chain across periods."""

    values: Row
    """Every possible score, rising."""
    is_exact: ClassVar[bool] = True
    """Whether it has finitely many batches, as every solver but the approximate one needs."""

    @property
    def value_count(self) -> int:
        return len(self.values)

    @property
    def unit(self) -> Fraction:
        """Every score is a whole multiple of it."""
        return Fraction(1, common_denominator(self.values))

    @property
    def extremes(self) -> Row:
        """The least and the greatest score, if there is one."""
        return self.values[:1] + self.values[-1:]

    @property
    @abstractmethod
    def sizes(self) -> frozenset[int]:
        """Every possible number of candidates."""

    @property
    @abstractmethod
    def outcome_count(self) -> int: ...

    @property
    @abstractmethod
    def score_rows(self) -> Sequence[Row]:
        """The scores as they are written down."""

    @property
    @abstractmethod
    def chance_rows(self) -> Sequence[Row]:
        """The probabilities as they are written down."""

    @abstractmethod
    def document(self) -> dict[str, Any]:
        """Its table in an instance file."""

    @abstractmethod
    def rescored(self, change: RowEdit) -> Self:
        """With each of `score_rows` changed."""

    @abstractmethod
    def without_candidates(self, first: int, count: int) -> Self:
        """With `count` positions, from `first` on, cut from each batch."""

    @abstractmethod
    def simpler_forms(self) -> Simpler:
        """What shrinking may try in its place, the boldest first."""


class Law(Source):
    """The law of one period's batch."""

    required_keys: ClassVar[tuple[str, ...]]
    """Its keys in an instance file, which are its arguments. The last tells the kind."""
    optional_keys: ClassVar[tuple[str, ...]] = ("probabilities", "weights")

    @property
    @abstractmethod
    def outcomes(self) -> Outcomes:
        """Every batch, with its probability."""

    @abstractmethod
    def rank_tails(self, ranks: int) -> tuple[int, list[list[int]]]:
        """A denominator, and over it P(S_[i] ≥ v): a row a rank, a column a value, then a 0."""

    @property
    @abstractmethod
    def tail_cost(self) -> tuple[int, int]:
        """The bits of that denominator, and the passes over the table that fill it."""

    @abstractmethod
    def sample(self, runs: int, generator: "Generator") -> Floats:
        """A batch a row, best first, with −∞ for an absent candidate."""

    def enclosure(self, ranks: int, unit: Fraction, cells: int) -> "Enclosure":
        """For the approximate solver, with scores in this unit. A continuous law uses `cells`."""
        import numpy as np

        from .float_tails import UNIT_ROUNDOFF, Enclosure, Tails

        values = floats(value / unit for value in self.values or [Fraction(0)])
        denominator, rows = self.rank_tails(ranks)
        chances = np.array([[tail / denominator for tail in row[: len(values)]] for row in rows])
        tails = Tails(values, chances.reshape(ranks, len(values)), UNIT_ROUNDOFF)
        return Enclosure(tails, tails)

    def as_iid(self) -> "IID | None":
        """The same law as independent scores, where that is plain to see."""
        return None

    def described(self) -> Iterator[tuple[str, Fraction]]:
        """Events and their probabilities, for a reader."""
        return ((shown_list(s), p) for s, p in self.outcomes)


def freeze(frozen: object, **fields: object) -> None:
    """Set the fields of a frozen dataclass from its own `__init__`."""
    vars(frozen).update(fields)
