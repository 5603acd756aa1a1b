"""Turning a failed proof into a witness. Nothing here is trusted: each guess is replayed."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from ...model.instance import Instance
from ...model.laws.joint import Joint
from ...model.rules import Model, ModelError
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.domains.instances import Instances
from ...properties.language.arithmetic import CannotEncode
from ...properties.paper.lemma2 import value_is_concave
from ..witness.choosing import smallest_witness
from ..witness.exact import refutes, replay_steps
from .kernel import Kernel
from .queries import Doubt
from .realise import guesses
from .sizes import Stage
from .smt import OutOfWork

_REPLAY_STEPS = 300_000


def witness_for(kernel: Kernel, claim: Claim, stage: Stage, doubt: Doubt) -> Case | None:
    """From a model of the last period, whose continuation is real, or else from the doubt's own."""
    if not doubt.model:
        return None
    last = _with_a_sure_future(kernel, claim, stage, 0) if doubt.model[0].world else None
    return last or _replayed(claim, stage, doubt)


def _with_a_sure_future(
    kernel: Kernel, claim: Claim, stage: Stage, horizon: int, future: Instance | None = None
) -> Case | None:
    alone = replace(claim, rests_on=(), by_induction=False)
    try:
        kernel.show(alone, stage, lambda *_: False, horizon=horizon, future=future)
    except Doubt as doubt:
        return _replayed(claim, stage, doubt)
    except (OutOfWork, CannotEncode, ModelError):
        pass
    return None


def _replayed(claim: Claim, stage: Stage, doubt: Doubt) -> Case | None:
    with suppress(OutOfWork):
        for case in guesses(claim, stage, *doubt.model) if doubt.model else ():
            if replay_steps(case) <= _REPLAY_STEPS and refutes(claim, case):
                return case
    return None


def witness_ahead(kernel: Kernel, claim: Claim) -> Case | None:
    """With no proof, look a few periods ahead, at a size that the search seldom gets right."""
    domain = claim.domain
    if not isinstance(domain, Instances) or domain.is_markov or domain.classes == "several":
        return None
    brief = replace(kernel, work=min(kernel.work // 2, 10**7))
    future = _not_concave(brief, claim.model) if claim.model.is_changed else None
    if future and (domain.candidates, domain.vacancies) == (None, None):
        n, (d,) = max(future.batch_sizes), future.vacancies
        # With one vacancy fewer, it is the rival that lacks concavity.
        for stage in (Stage(n, (d,), n), Stage(n, (d - 1,), n)):
            if witness := _with_a_sure_future(brief, claim, stage, future.periods, future):
                return witness
    return _near_the_end(
        brief, claim, domain.candidates or 3, 5 if domain.vacancies is None else domain.vacancies
    )


def _near_the_end(kernel: Kernel, claim: Claim, n: int, d: int) -> Case | None:
    horizons = (1, 2) if n <= 4 and d <= 8 else ()
    found = (_with_a_sure_future(kernel, claim, Stage(n, (d,), n), each) for each in horizons)
    return next(filter(None, found), None)


@lru_cache(maxsize=16)
def _not_concave(kernel: Kernel, model: Model) -> Instance | None:
    """Sure batches whose value is not concave. Before them, much else is likely to fail too."""
    concavity = replace(value_is_concave, model=model)
    if (case := _near_the_end(kernel, concavity, 3, 5)) is None:
        return None
    case = smallest_witness(concavity, case)
    instance = case.instances[0]
    later = [instance.law(t) for t in range(case.period + 1, instance.periods + 1)]
    return instance.replace(periods=1 + len(later), scores=[Joint(case.batches), *later])
