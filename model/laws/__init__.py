"""How scores arise: within a period (a `Law`), and across periods (`Markov`)."""

from .batch import Batch, Outcomes, Row
from .continuous import Continuous
from .iid import IID
from .joint import Joint
from .law import AnyLaw, Law, Source
from .markov import Markov

KINDS: tuple[type[AnyLaw], ...] = (Joint, Continuous, IID)
"""The laws that an instance file can hold."""

__all__ = [
    "IID",
    "KINDS",
    "AnyLaw",
    "Batch",
    "Continuous",
    "Joint",
    "Law",
    "Markov",
    "Outcomes",
    "Row",
    "Source",
]
