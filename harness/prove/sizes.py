"""The sizes at which a claim is proved."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from ...model.instance import Counts, states
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.domains.numbers import Lengths, NoSize, Numbers, Size


@dataclass(frozen=True)
class ProofScope:
    one_batch: int
    """The largest n and d for claims about one batch: those in q, m and t."""
    two_batches: int
    """The same for claims that move the scores, which cost far more."""
    classes: tuple[tuple[Counts, int], ...]
    """With several classes: the largest d, each with the largest n."""


@dataclass(frozen=True)
class ProofSettings:
    most_classes: int
    """A proof for every n and d covers each number of classes up to this."""
    cross_check: ProofScope
    """Where the bounded prover repeats a proof for every size."""
    fallback: ProofScope
    """Where it works when there is no such proof."""
    work: int
    """For one claim at one size, in z3's own units, which do not depend on the clock."""
    confirm: bool = False
    """Whether cvc5 checks the proofs of the numbered claims."""


class Stage(NamedTuple):
    """The size of one proof. None stands for every value."""

    n: int | None
    d: tuple[int | None, ...] = ()
    longest: int | None = None
    """The longest batch that a period can bring, which a random size makes differ from n."""
    numbers: Size | None = None
    """The size of a claim about plain numbers."""
    is_random: bool = False

    @property
    def is_general(self) -> bool:
        return self.numbers is None and (self.n is None or None in self.d)

    def __str__(self) -> str:
        if self.is_general:
            return "an unknown size"
        if self.numbers is not None:
            return f"size {self.numbers}"
        return f"n = {self.n}, d = {self.d if self.d[1:] else self.d[0]}"


class Sizes(NamedTuple):
    """The smallest come first."""

    stages: list[Stage]
    text: str
    is_everything: bool = False

    def cover(self, case: Case) -> bool:
        if not case.instance:
            return any(stage.numbers in (None, case.size) for stage in self.stages)
        wanted = (case.longest_batch, *case.instance.vacancies)
        have = ((stage.n, *stage.d) for stage in self.stages if len(stage.d) == len(wanted) - 1)
        return any(all(x in (None, y) for x, y in zip(each, wanted, strict=True)) for each in have)


def every_size(claim: Claim, settings: ProofSettings) -> Sizes | None:
    """None if the claim has no size, or none that can be left unknown."""
    domain = claim.domain
    if isinstance(domain, Numbers):
        return Sizes([Stage(None)], "every n", True) if isinstance(domain.sizes, Lengths) else None
    n, d = domain.candidates, domain.vacancies
    if n is not None and d is not None:
        return None
    if domain.classes == "several":
        counts = range(2, settings.most_classes + 1)
        classes = (
            "2" if len(counts) == 1 else f"2 {'or' if len(counts) == 2 else 'to'} {counts[-1]}"
        )
        sizes = "every n and d" if n is None else f"n = {n}, every d"
        return Sizes(
            [Stage(n, (None,) * k, n) for k in counts], f"{sizes}; {classes} classes", True
        )
    text = f"n = {n}, every d" if n else "every n and d" if d is None else f"every n, d = {d}"
    return Sizes([Stage(n, (d,), n)], text, True)


def bounded_sizes(claim: Claim, scope: ProofScope) -> Sizes:
    domain = claim.domain
    if isinstance(domain, Numbers):
        cheap = isinstance(domain.sizes, Lengths) and "r" not in domain.inputs(1)
        limit = scope.one_batch if cheap else scope.two_batches
        stages = [Stage(None, numbers=size) for size in domain.sizes.upto(limit)]
        return Sizes(stages, domain.sizes.describe(limit), isinstance(domain.sizes, NoSize))
    limit = scope.two_batches if claim.batches == 2 or domain.compares_laws else scope.one_batch
    n, d, is_random = domain.candidates, domain.vacancies, domain.batch_size == "random"
    found: dict[tuple[int, Counts], int] = {}
    texts = []
    for largest, most in scope.classes if domain.classes == "several" else (((limit,), limit),):
        lengths = range(not is_random, most + 1) if n is None else [n]
        for size in product(lengths, states(largest) if d is None else [(d,)]):
            found[size] = max(found.get(size, 0), most if is_random else size[0])
        n_text = f"n ≤ {most}" if n is None else f"n = {n}"
        d_text = f"d ≤ {largest if largest[1:] else limit}" if d is None else f"d = {d}"
        texts.append(f"{n_text}, {d_text}")
    order = sorted(found, key=lambda size: (size[0] + sum(size[1]), size))
    stages = [Stage(*size, found[size], is_random=is_random) for size in order]
    return Sizes(stages, "; ".join(texts), n is not None and d is not None)


def proved_sizes(claim: Claim, settings: ProofSettings, is_everything: bool) -> Sizes:
    everything = every_size(claim, settings) if is_everything else None
    return everything or bounded_sizes(claim, settings.fallback)
