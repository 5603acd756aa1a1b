"""All the claims, by id."""

from collections.abc import Iterable, Mapping
from types import ModuleType

from ..model.errors import InputError, quoted, suggestion
from .claim import Claim
from .paper import (
    beyond,
    lemma1,
    lemma2,
    lemma3,
    lemma4,
    lemma5,
    multimodular,
    remarks,
    section2,
    theorem1,
    theorem2,
    theorem_a1,
    theorem_a2,
)

Catalogue = Mapping[str, Claim]
GROUPS = {
    "paper": "Stated in the paper",
    "printed": "As printed",
    "without": "One assumption dropped",
    "beyond": "Beyond the paper",
    "user": "Your claims",
}
_IN_PAPER_ORDER = (
    section2,
    lemma1,
    remarks,
    multimodular,
    lemma2,
    theorem1,
    lemma3,
    lemma4,
    lemma5,
    theorem2,
    theorem_a1,
    theorem_a2,
    beyond,
)


def claims_in(module: ModuleType) -> list[Claim]:
    found = (value for value in vars(module).values() if isinstance(value, Claim))
    return list({id(claim): claim for claim in found}.values())


def catalogue_of(claims: Iterable[Claim]) -> Catalogue:
    """In order of group. An id names a file, so two may not differ in case alone."""
    found: dict[str, Claim] = {}
    for claim in sorted(claims, key=lambda claim: list(GROUPS).index(claim.group)):
        if found.setdefault(claim.id.lower(), claim) is not claim:
            raise InputError(f"two claims have the id {quoted(claim.id)}", "id", claim.file)
    return {claim.id: claim for claim in found.values()}


def select(catalogue: Catalogue, wanted: Iterable[str]) -> list[Claim]:
    """The claims with these ids or below them; all of them if no id is given."""
    below = {id: {id.rsplit(".", cut)[0] for cut in range(id.count(".") + 1)} for id in catalogue}
    names, known = list(wanted), sorted(set().union(*below.values()))
    for name in names:
        if name not in known:
            raise InputError(f"unknown claim {quoted(name)}; {suggestion(name, known)}")
    return [claim for id, claim in catalogue.items() if not names or below[id].intersection(names)]


CATALOGUE = catalogue_of(claim for module in _IN_PAPER_ORDER for claim in claims_in(module))
