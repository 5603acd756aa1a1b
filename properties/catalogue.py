"""All the claims, by id."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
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
from .paper.steps import offers_by_class, one_class, relaxed_set, single_threshold, sums

Catalogue = Mapping[str, Claim]
CITATION = (
    "Qing Li and Peiwen Yu (2021). The secretary problem with multiple job vacancies and batch "
    "candidate arrivals."
)
GROUPS = {
    "paper": "Stated in the paper",
    "printed": "As printed",
    "steps": "Steps of the paper's proofs",
    "without": "One assumption dropped",
    "beyond": "Beyond the paper",
    "user": "Your claims",
}
GISTS = {
    "Lemma 1": "thresholds decide; a hire removes at most one offer",
    "Lemma 2": "the value is concave in the hires",
    "Lemma 3": "a maximum of four planes is submodular",
    "Lemma 4": "the shape of the sum of the m best",
    "Lemma 5": "a maximum over m keeps that shape",
    "Theorem 1": "the value is convex and submodular in the scores",
    "Theorem 2": "offers rise as the end nears",
    "Theorem A.1": "the policy with several classes",
    "Theorem A.2": "the value with several classes",
}
"""Each numbered result in a few words of ours."""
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
    sums,
    one_class,
    single_threshold,
    relaxed_set,
    offers_by_class,
    beyond,
)


def claims_in(module: ModuleType, *, private: bool = True) -> list[Claim]:
    """Collect the claims that a module's variables hold.

    A claim under a private name may be only a step in the proof of another.
    """
    named = (value for name, value in vars(module).items() if private or not name.startswith("_"))
    return list({id(value): value for value in named if isinstance(value, Claim)}.values())


def catalogue_of(claims: Iterable[Claim]) -> Catalogue:
    """Index the claims by id, in order of group. An id names a file, so case cannot part two."""
    found: dict[str, Claim] = {}
    for claim in sorted(claims, key=lambda claim: list(GROUPS).index(claim.group)):
        if found.setdefault(claim.id.lower(), claim) is not claim:
            cause = f"two claims have the id {quoted(claim.id)}"
            raise InputError(cause, f"id, line {claim.line}", claim.file)
    by_id = {claim.id: claim for claim in found.values()}
    return {id: _resolved(claim, by_id) for id, claim in by_id.items()}


def _resolved(claim: Claim, catalogue: Catalogue, above: tuple[str, ...] = ()) -> Claim:
    """Return the claim with claims in place of the ids that it rests on."""
    field = f"{claim.id}: rests_on"
    if claim.id in above:
        cause = (
            f"{' → '.join([*above, claim.id])} is a circle; for induction, use by_induction=True"
        )
        raise InputError(cause, field, claim.file)
    lemmas = []
    for each in claim.rests_on:
        if isinstance(each, str) and each not in catalogue:
            raise InputError(
                f"unknown claim {quoted(each)}; {suggestion(each, catalogue)}", field, claim.file
            )
        lemma = catalogue[each] if isinstance(each, str) else each
        lemmas.append(_resolved(lemma, catalogue, (*above, claim.id)))
    return replace(claim, rests_on=tuple(lemmas)) if lemmas else claim


def claim_named(catalogue: Catalogue, id: str) -> Claim:
    """Find the claim that a stored file names."""
    if id not in catalogue:
        advice = f"{suggestion(id, catalogue)} For a claim of your own, add --claims FILE.py"
        raise InputError(f"unknown claim {quoted(id)}; {advice}", "claim")
    return catalogue[id]


def select(catalogue: Catalogue, wanted: Iterable[str]) -> list[Claim]:
    """The claims with these ids or below them; all of them if no id is given."""
    below = {id: {id.rsplit(".", cut)[0] for cut in range(id.count(".") + 1)} for id in catalogue}
    names, known = list(wanted), sorted(set().union(*below.values()))
    for name in names:
        if name not in known:
            raise InputError(f"unknown claim {quoted(name)}; {suggestion(name, known)}")
    return [claim for id, claim in catalogue.items() if not names or below[id].intersection(names)]


CATALOGUE = catalogue_of(
    claim for module in _IN_PAPER_ORDER for claim in claims_in(module, private=False)
)
