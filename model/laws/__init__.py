"""How scores arise: within a period (a `Law`), and across periods (`Markov`)."""

from .any_law import AnyLaw
from .batch import Batch, Outcomes, Row
from .batch_distribution import BatchDistribution
from .continuous import Continuous
from .iid import IID
from .law import Joint, Law
from .markov import Markov

KINDS: tuple[type[AnyLaw], ...] = (Joint, Continuous, IID)
"""The laws that an instance file can hold."""

__all__ = [
    "IID",
    "KINDS",
    "AnyLaw",
    "Batch",
    "BatchDistribution",
    "Continuous",
    "Joint",
    "Law",
    "Markov",
    "Outcomes",
    "Row",
]
