"""The search: a claim evaluated in `Fraction`s on cases from Hypothesis."""

from functools import partial

from ..properties.case_strategies import cases
from ..properties.cases import Case
from ..properties.claim import Claim
from ..properties.exact import examine, refutes
from ..properties.obligations import Tally
from ..properties.strategies import Bounds
from .evidence import Evidence, tested
from .explore import explore
from .profiles import Profile
from .shrink import shrink, size

_SHRINKS = 60
_PENCIL = 3


def search(claim: Claim, profile: Profile, seed: int) -> Evidence:
    """The counts cover the examples up to the first failure; shrinking adds nothing to them."""
    evidence = _search(claim, profile, seed, Bounds())
    witness = evidence.witness
    # Shrinking can stall where no single edit helps. A fresh search in a small box may do better.
    if witness and witness.instance:
        sizes = (witness.instance.periods, witness.longest_batch, *witness.instance.vacancies)
        if max(sizes) > _PENCIL:
            small = Bounds(periods=_PENCIL, candidates=_PENCIL, vacancies=_PENCIL)
            evidence.witness = min(
                witness, _search(claim, profile, seed, small).witness or witness, key=size
            )
    return evidence


def _search(claim: Claim, profile: Profile, seed: int, bounds: Bounds) -> Evidence:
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

    examples = round(profile.examples * claim.effort)
    explore(
        cases(claim, bounds), fails, examples=examples, seed=f"{seed}:{claim.id}", shrinks=_SHRINKS
    )
    evidence = Evidence(tested(tally), "random cases", instances=len(instances), tally=tally)
    if failures:
        evidence.verdict = "refuted"
        evidence.witness = shrink(min(failures, key=size), partial(refutes, claim))
    return evidence
