"""What every kind of law can do, and what a finite one can do besides."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from ..display import shown_list
from ..rationals import common_denominator
from .arrays import Floats
from .batch import Outcomes, Row, RowEdit
from .sizes import BatchSizes, FiniteSizes, possible_sizes

if TYPE_CHECKING:
    from numpy.random import Generator

    from .float_tails import Enclosure

Simpler = Iterator[Callable[[], "Source"]]
"""Functions that build simpler laws. They are called late, since a law may be invalid."""


class FloatCost(NamedTuple):
    """What a law's `enclosure` asks of the approximate solver."""

    values: int
    terms: int
    """The work of making the enclosure, counted as terms of a step."""
    shifts: int = 1
    runs: int = 1
    """How many backward passes it needs: two, where its lower and its upper law differ."""


class AnyLaw(ABC):
    """The law of one period's batch, as far as floats need it. It may be continuous."""

    required_keys: ClassVar[tuple[str, ...]]
    """Its keys in an instance file, which are its arguments. The last tells the kind."""
    optional_keys: ClassVar[tuple[str, ...]] = ("probabilities", "weights")
    candidates: BatchSizes

    @property
    def sizes(self) -> frozenset[int]:
        """Every possible number of candidates; of a Poisson number, every likely one."""
        return possible_sizes(self.candidates)

    @property
    @abstractmethod
    def extremes(self) -> Row:
        """The least and the greatest score, or those beyond which a score is very rare."""

    @abstractmethod
    def enclosure(self, ranks: int, unit: Fraction, cells: int) -> "Enclosure":
        """Enclose the law between two finite ones, with scores in this unit.

        A continuous law is cut into `cells`.
        """

    @abstractmethod
    def float_cost(self, ranks: int, cells: int) -> FloatCost: ...

    @abstractmethod
    def sample(self, runs: int, generator: "Generator") -> Floats:
        """Draw a batch in each row, best first, with −∞ for an absent candidate."""


class Source(ABC):
    """Whatever brings one of finitely many batches: a `Law`, or a chain across periods."""

    values: Row
    """Every possible score, rising."""

    @property
    def value_count(self) -> int:
        return len(self.values)

    @property
    def unit(self) -> Fraction:
        """A number of which every score is a whole multiple."""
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
        """Return its table in an instance file."""

    @abstractmethod
    def rescored(self, change: RowEdit) -> Self:
        """Return a copy in which each of `score_rows` is changed."""

    @abstractmethod
    def without_candidates(self, first: int, count: int) -> Self:
        """Return a copy with `count` positions, from `first` on, cut from each batch."""

    @abstractmethod
    def simpler_forms(self) -> Simpler:
        """What shrinking may try in its place, the boldest first."""


class Law(Source, AnyLaw):
    """A finite law of one period's batch, as every solver but the approximate one needs."""

    candidates: FiniteSizes

    @property
    def sizes(self) -> frozenset[int]:
        # The abstract one of `Source` would hide that of `AnyLaw`.
        return possible_sizes(self.candidates)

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

    def described(self) -> Iterator[tuple[str, Fraction]]:
        """List events and their probabilities, for a reader."""
        return ((shown_list(s), p) for s, p in self.outcomes)


def freeze(frozen: object, **fields: object) -> None:
    """Set the fields of a frozen dataclass from its own `__init__`."""
    vars(frozen).update(fields)
