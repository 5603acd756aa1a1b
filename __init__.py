"""The public API of batch-secretary. Everything else may change between releases."""

from batch_secretary.harness.regress.pytest_suite import solver_suite
from batch_secretary.model.errors import InputError
from batch_secretary.model.files.instances import load
from batch_secretary.model.instance import Answer, Instance, Unsupported
from batch_secretary.model.laws import IID, Joint, Markov
from batch_secretary.model.solvers.fast import Solution, solve
from batch_secretary.properties.claim import claim
from batch_secretary.properties.domains.instances import Instances
from batch_secretary.properties.language.arithmetic import (
    all_of,
    any_of,
    choose,
    maximum,
    minimum,
    negation,
    sort,
)
from batch_secretary.properties.language.multimodularity import anti_multimodular, multimodular
from batch_secretary.properties.language.obligations import at_most, equal, less_than
from batch_secretary.properties.language.period import Period
from batch_secretary.properties.language.structure import (
    concave,
    convex,
    increasing,
    submodular,
    supermodular,
)

__all__ = [
    "IID",
    "Answer",
    "InputError",
    "Instance",
    "Instances",
    "Joint",
    "Markov",
    "Period",
    "Solution",
    "Unsupported",
    "all_of",
    "anti_multimodular",
    "any_of",
    "at_most",
    "choose",
    "claim",
    "concave",
    "convex",
    "equal",
    "increasing",
    "less_than",
    "load",
    "maximum",
    "minimum",
    "multimodular",
    "negation",
    "solve",
    "solver_suite",
    "sort",
    "submodular",
    "supermodular",
]
