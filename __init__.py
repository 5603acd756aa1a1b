"""The public API of batch-secretary. Everything else may change between releases."""

from batch_secretary.harness.api.claim_suite import claim_suite
from batch_secretary.harness.api.instance_strategy import instance_strategy
from batch_secretary.harness.api.solve import solve
from batch_secretary.harness.api.solver_suite import solver_suite
from batch_secretary.harness.api.verify import verify
from batch_secretary.harness.files.instance_files import load
from batch_secretary.model.errors import InputError
from batch_secretary.model.instance import Answer, Instance, Unsupported
from batch_secretary.model.laws import IID, Continuous, Joint, Markov
from batch_secretary.model.parameters import Parameter
from batch_secretary.model.rules import Model
from batch_secretary.model.solvers.approximate.solution import approximate
from batch_secretary.model.solvers.exact.fast import Solution
from batch_secretary.properties.claim import claim
from batch_secretary.properties.domains.instances import Instances
from batch_secretary.properties.domains.players import Policy
from batch_secretary.properties.language.arithmetic import (
    all_of,
    any_of,
    choose,
    maximum,
    minimum,
    negation,
    sort,
)
from batch_secretary.properties.language.counts import one_more
from batch_secretary.properties.language.indices import for_every
from batch_secretary.properties.language.multimodularity import anti_multimodular, multimodular
from batch_secretary.properties.language.obligations import at_most, equal, less_than
from batch_secretary.properties.language.period import Period
from batch_secretary.properties.language.scores import best_sum, joined, size, with_score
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
    "Continuous",
    "InputError",
    "Instance",
    "Instances",
    "Joint",
    "Markov",
    "Model",
    "Parameter",
    "Period",
    "Policy",
    "Solution",
    "Unsupported",
    "all_of",
    "anti_multimodular",
    "any_of",
    "approximate",
    "at_most",
    "best_sum",
    "choose",
    "claim",
    "claim_suite",
    "concave",
    "convex",
    "equal",
    "for_every",
    "increasing",
    "instance_strategy",
    "joined",
    "less_than",
    "load",
    "maximum",
    "minimum",
    "multimodular",
    "negation",
    "one_more",
    "size",
    "solve",
    "solver_suite",
    "sort",
    "submodular",
    "supermodular",
    "verify",
    "with_score",
]
