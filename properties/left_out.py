"""Why a claim says nothing about a model, if it does not."""

from fractions import Fraction

from ..model.instance import Counts
from ..model.laws import Batch
from ..model.rules import Model, ModelError
from ..model.run_caches import run_cache
from .claim import Claim
from .domains.numbers import Numbers
from .domains.players import PROPHET

_TRIED_VACANCIES = 12


def why_left_out(claim: Claim, model: Model) -> str:
    domain = claim.domain
    name = None if isinstance(domain, Numbers) else domain.coupling.larger_parameter
    if name and name not in model.parameters:
        return f"it compares two values of {name}, and the model has no such parameter"
    if not model.is_changed:
        return ""
    if isinstance(domain, Numbers):
        return "it is about plain numbers, so no model affects it"
    if domain.classes == "several":
        return "it is about several classes, and a changed model has one"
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
    states = [((d,), (q,)) for d in range(_TRIED_VACANCIES + 1) for q in range(d + 1)]
    try:
        return all(_can_wait(each, d, q) for each in model.at_landmarks() for d, q in states)
    except ModelError:
        # Only a rule that reads n can fail for the reason that n is 0.
        if model.reads("n"):
            return False
        raise


def _can_wait(model: Model, d: Counts, q: Counts) -> bool:
    if not model.allows(d, q, (0,), 0):
        return False
    if model.reads("n"):
        model.J(d, q, (0,), Batch(), lambda _: Fraction(0))
    return True
