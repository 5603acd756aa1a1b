"""The sizes at which a claim is proved."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from ...model.instance import Counts
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.domains.numbers import Lengths, Numbers, Size


@dataclass(frozen=True)
class ProofScope:
    one_batch: int
    """The largest n and d for claims about one batch: those in q, m and t."""
    two_batches: int
    """The same for claims that move the scores, which cost far more."""
    classes: tuple[tuple[Counts, int], ...]
    """With several classes: the largest d, each with the largest n."""
    seconds: int
    """The time limit of one query."""


class Sizes(NamedTuple):
    """For a claim about the model, a size is (n, d_1, …, d_k). The smallest come first."""

    sizes: list[Size]
    text: str

    def cover(self, case: Case) -> bool:
        if not case.instance:
            return case.size in self.sizes
        return (case.longest_batch, *case.instance.vacancies) in self.sizes


def sizes_of(claim: Claim, scope: ProofScope) -> Sizes:
    domain = claim.domain
    if isinstance(domain, Numbers):
        cheap = isinstance(domain.sizes, Lengths) and "r" not in domain.inputs(1)
        limit = scope.one_batch if cheap else scope.two_batches
        return Sizes(domain.sizes.upto(limit), domain.sizes.describe(limit))
    limit = scope.two_batches if claim.batches == 2 or domain.compares_laws else scope.one_batch
    boxes = scope.classes if domain.classes == "several" else (((limit,), limit),)
    sizes: set[Size] = set()
    texts = []
    for largest, most in boxes:
        ns = (
            range(domain.batch_size == "fixed", most + 1)
            if domain.candidates is None
            else [domain.candidates]
        )
        ds = (
            [range(d + 1) for d in largest]
            if domain.vacancies is None
            else [range(domain.vacancies, domain.vacancies + 1)]
        )
        sizes.update(product(ns, *ds))
        n_text = f"n ≤ {most}" if domain.candidates is None else f"n = {domain.candidates}"
        d_text = (
            f"d ≤ {largest if largest[1:] else limit}"
            if domain.vacancies is None
            else f"d = {domain.vacancies}"
        )
        texts.append(f"{n_text}, {d_text}")
    return Sizes(sorted(sizes, key=lambda size: (sum(size), size)), "; ".join(texts))
