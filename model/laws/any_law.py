"""What every kind of law can do, whether it is finite or continuous."""

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from .arrays import Floats
from .batch import Row
from .sizes import BatchSizes, possible_sizes

if TYPE_CHECKING:
    from numpy.random import Generator

    from .float_tails import Enclosure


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
    """Its keys in an instance file, which are its arguments. The last one identifies the law."""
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


def freeze(frozen: object, **fields: object) -> None:
    """Set the fields of a frozen dataclass from its own `__init__`."""
    vars(frozen).update(fields)
