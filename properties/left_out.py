"""Why a claim says nothing about a model, if it does not."""

from fractions import Fraction
from itertools import product

from ..model.instance import states
from ..model.laws import Batch
from ..model.rules import Model, ModelError
from ..model.run_caches import run_cache
from .claim import Claim
from .domains.numbers import Numbers
from .domains.players import PROPHET

_TRIED_SIZE = 12


def why_left_out(claim: Claim, model: Model) -> str:
    domain = claim.domain
    name = None if isinstance(domain, Numbers) else domain.coupling.larger_parameter
    if name and name not in model.parameters:
        return f"it compares two values of {name}, and the model has no such parameter"
    if not model.is_changed:
        return ""
    if isinstance(domain, Numbers):
        return "it is about plain numbers, so no model affects it"
    if domain.classes == "several" and model.classes == "one":
        return "it is about several classes, and the model has one"
    if claim.player is PROPHET:
        return "the prophet is for the paper's model"
    if claim.is_for_the_paper_only:
        return "it is about the paper's own text"
    if domain.batch_size == "random" and not allows_empty_batches(model):
        return "a batch may be empty, and the model then has no action, or no value for it"
    return ""


@run_cache()
def allows_empty_batches(model: Model) -> bool:
    """Whether making no offer to nobody is allowed, and has a value, at the sizes tried.

    A model that fails only at a larger size is kept, and gets no proof for every size.
    """
    sizes, reads_the_batch = range(_TRIED_SIZE + 1), model.reads("n") or model.reads("ranked")
    tried = product(model.at_landmarks(), sizes if model.reads("periods_after") else [0], sizes)
    try:
        for member, periods_after, d in tried:
            rules = member.in_period(periods_after)
            for q in states((d,)):
                if not rules.allows((d,), q, (0,), 0):
                    return False
                if reads_the_batch:
                    rules.J((d,), q, (0,), Batch(), lambda _: Fraction(0))
    except ModelError:
        # Only a rule that reads the batch can fail for the reason that it is empty.
        if reads_the_batch:
            return False
        raise
    return True
