"""The shape of an instance: all that is known of it before any score, cost or chance is drawn."""

from dataclasses import dataclass
from math import comb, prod
from typing import Literal

from ...model.instance import Counts

LawKind = Literal["joint", "iid", "markov", "markov grid"]
"""A Markov grid is a chain whose vectors are the corners of a square, or three points in a row."""


@dataclass(frozen=True)
class InstanceShape:
    periods: int
    candidates: int
    vacancies: Counts
    outcomes: int = 1
    """The number of batches in a law or a chain, or of values in an i.i.d. law."""
    kind: LawKind = "joint"
    has_one_law: bool = False
    absent: tuple[int, ...] = (0,)
    """How many candidates each batch lacks, in turn, where the size of a batch is random."""

    @property
    def sizes(self) -> tuple[int, int, Counts]:
        return self.periods, self.candidates, self.vacancies

    def length(self, position: int) -> int:
        """Return the size of the batch at this position, counting through all the laws."""
        return max(self.candidates - self.absent[position % len(self.absent)], 0)

    @property
    def iid_lengths(self) -> tuple[int, ...]:
        """The equally likely sizes of a batch of i.i.d. scores. Any other kind of law has none."""
        return tuple(map(self.length, range(min(len(self.absent), 3) * (self.kind == "iid"))))

    @property
    def batches(self) -> int:
        """How many batches a period can bring, up to the order of i.i.d. scores."""
        return sum(comb(self.outcomes + n - 1, n) for n in self.iid_lengths) or self.outcomes

    @property
    def steps(self) -> int:
        """An estimate of the work of solving one instance, in values of J."""
        n, d = self.candidates, self.vacancies
        actions = min(prod(min(count, n) + 1 for count in d), comb(n + len(d), n))
        return self.periods * self.batches * (n + prod(x + 1 for x in d) * actions)
