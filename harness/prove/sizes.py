"""The sizes at which a claim is proved."""

from itertools import product
from typing import NamedTuple

from ...properties.cases import Case
from ...properties.claim import Claim
from ...properties.number_domain import Lengths, Numbers, Size
from ..profiles import ProofScope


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
