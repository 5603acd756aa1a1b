"""The search: a claim evaluated in `Fraction`s on cases from Hypothesis."""

from functools import partial

from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.language.obligations import Tally
from ..evidence import Evidence, tested
from ..witness.exact import examine, refutes
from ..witness.shrink import shrink, size
from .case_strategies import cases
from .explore import explore
from .strategies import Bounds

_SHRINKS = 60
_PENCIL = 3


def search(claim: Claim, examples: int, seed: int) -> Evidence:
    """The counts cover the examples up to the first failure; shrinking adds nothing to them."""
    evidence = _search(claim, examples, seed, Bounds())
    witness = evidence.witness
    # Shrinking can stall where no single edit helps. A fresh search in a small box may do better.
    if witness and witness.instance:
        sizes = (witness.instance.periods, witness.longest_batch, *witness.instance.vacancies)
        if max(sizes) > _PENCIL:
            small = Bounds(periods=_PENCIL, candidates=_PENCIL, vacancies=_PENCIL)
            evidence.witness = min(
                witness, _search(claim, examples, seed, small).witness or witness, key=size
            )
    return evidence


def _search(claim: Claim, examples: int, seed: int, bounds: Bounds) -> Evidence:
    tally = Tally()
    instances: set[object] = set()
    failures: list[Case] = []

    def fails(example: list[Case]) -> bool:
        if objection := claim.objection(example[0]):
            raise AssertionError(f"a strategy left the domain of {claim.id}: {objection}")
        for case in example:
            found = examine(claim, case)
            if not failures:
                instances.add((*case.instances,) or (case.size, *case.inputs.values()))
                tally.add(found.tally)
            if found.failure:
                failures.append(case)
                return True
        return False

    explore(
        cases(claim, bounds),
        fails,
        examples=round(examples * claim.effort),
        seed=f"{seed}:{claim.id}",
        shrinks=_SHRINKS,
    )
    evidence = Evidence(tested(tally), "random cases", instances=len(instances), tally=tally)
    if failures:
        evidence.verdict = "refuted"
        evidence.witness = shrink(min(failures, key=size), partial(refutes, claim))
    return evidence
