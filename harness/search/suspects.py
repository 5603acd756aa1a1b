"""The cases in which a claim meets an instance that the user suspects."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from random import Random

from ...model import limits
from ...model.instance import Instance
from ...model.literal import literal_steps
from ...properties.claim import Claim
from ...properties.domains.cases import BATCH_NAMES, Case
from ...properties.domains.instances import Instances
from ...properties.domains.rivals import OtherLaws
from .case_strategies import draw_parameters, probed
from .strategies import Bounds, Picker

_MOST_ROUNDS, _STEPS_OF_ALL_ROUNDS = 40, 400_000
_MOST_SECOND_BATCHES = 8


def why_passed_over(claim: Claim, instance: Instance) -> str | None:
    domain = claim.domain
    if not isinstance(domain, Instances):
        return "the claim is about plain numbers"
    if isinstance(domain.rival_kind, OtherLaws):
        return "the claim compares two laws, and it gives one"
    period, *_ = *domain.periods_of(instance.periods), 1
    if objection := next(domain.instance_objections(Case({}, instance, period)), None):
        return objection
    is_too_large = claim.further_steps(instance) > limits.LITERAL_WORK.most
    return "it has too many futures to list for the prophet" if is_too_large else None


def suspect_cases(claim: Claim, instance: Instance, seed: str) -> Iterator[Case]:
    """Yield each period at each batch that it can bring, and at batches that the search draws.

    Each round draws further batches, any rival, and any parameters. The first takes usual values.
    """
    domain, random, seen = claim.domain, Random(seed), set[object]()
    assert isinstance(domain, Instances)
    scores = instance.possible_scores
    rounds = min(
        _STEPS_OF_ALL_ROUNDS // (literal_steps(instance) + claim.further_steps(instance)) + 1,
        _MOST_ROUNDS,
    )
    for number in range(rounds):
        picker = Picker(random.randint, Bounds())
        picker.palette += scores
        model = claim.model if number else claim.model.at_landmarks()[0]
        shared = draw_parameters(picker, replace(claim, model=model)).of(instance)
        if domain.rival_kind:
            shared = domain.rival_kind.drawn(picker, shared, model)
        drawn = probed(picker, claim, domain, shared)
        if (key := (shared.subject, *shared.rival_parameters.values())) not in seen:
            seen.add(key)
            yield from _on_the_support(drawn[0], domain, claim.batches)
        yield from drawn


def _on_the_support(case: Case, domain: Instances, batches: int) -> Iterator[Case]:
    instance = case.instances[0]
    # With a Markov chain, the drawn cases have every vector already.
    for t in domain.periods_of(instance.periods) if batches and not instance.chain else ():
        support = [s for s, _ in instance.outcomes(t)]
        seconds = support[:: -(-len(support) // _MOST_SECOND_BATCHES)]
        for chosen in product(*(support, seconds)[:batches]):
            if len(set(map(len, chosen))) == 1:
                in_hand = dict(zip(BATCH_NAMES, chosen, strict=False))
                yield replace(case, inputs={**case.inputs, **in_hand}, period=t)
