"""The sizes at which a claim is proved."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Literal, NamedTuple

from ...model.instance import Counts, states
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ...properties.domains.numbers import Lengths, NoSize, Numbers, Size
from ...properties.domains.ranges import Range
from ..evidence import Evidence

Writes = Literal["nothing", "one size", "each size"]
"""How much of a proof is set out for a reader."""


@dataclass(frozen=True)
class ProofScope:
    """The bounds up to which a claim is proved size by size."""

    one_batch: int
    """The largest n and d for claims about one batch: those in q, m and t."""
    two_batches: int
    """The largest n and d for claims that move the scores, which cost far more."""
    classes: tuple[tuple[Counts, int], ...]
    """The largest d with several classes, each with its largest n."""


@dataclass(frozen=True)
class ProofSettings:
    most_classes: int
    """The most classes that are proved number by number, where every k at once fails."""
    fallback: ProofScope
    """Where the prover works size by size, when there is no such proof."""
    work: int
    """The work for one claim at one stage, in z3's units, which do not depend on the clock."""
    confirm: bool = False
    """Whether cvc5 checks the proofs of the numbered claims."""
    writes: Writes = "nothing"
    seeks_sums: bool = False
    """Whether the proofs that are written are first made short."""


class Stage(NamedTuple):
    """The size of one proof. None stands for every value."""

    n: int | None = None
    """The batch size, or the longest batch if the size is random."""
    d: tuple[int | None, ...] = ()
    numbers: Size | None = None
    """The size of a claim about plain numbers."""
    is_unrolled: bool = False
    """Whether each index takes each of its values in turn, and each batch is a tuple."""
    is_for_every_k: bool = False
    """Whether the number of classes is unknown too. Then `d` is empty."""
    is_for_every_period: bool = False
    """Whether it goes beyond the periods that the claim speaks of."""

    @property
    def largest(self) -> int:
        return max(filter(None, [self.n, *self.d, *(self.numbers or ())]), default=0)

    def scaled(self, work: int) -> int:
        """Return the work for a proof at this stage, which grows with the number of classes."""
        return work * (3 if self.is_for_every_k else max(len(self.d), 2)) ** 2

    def __str__(self) -> str:
        if self.numbers is not None:
            return f"size {self.numbers}"
        if self.n is None or None in self.d or self.is_for_every_k:
            return "an unknown size"
        return f"n = {self.n}, d = {self.d if self.d[1:] else self.d[0]}"


class Sizes(NamedTuple):
    """The stages that a verdict of `proved` needs, smallest first, and their words."""

    limits: int | ProofScope
    """What the stages were made from: the most classes, or the bounds."""
    stages: list[Stage]
    text: str
    is_everything: bool = False
    classes: str = ""
    """The numbers of classes, such as "2 or 3 classes", where only n and d are free."""

    @property
    def typical(self) -> Stage:
        """The stage whose proof is shown: small, but not so small that it hides the argument."""
        if not self.stages[0].is_unrolled:
            return self.stages[0]
        small = [stage for stage in self.stages if stage.largest <= 2]
        return small[-1] if small else self.stages[0]


def sizes_within(claim: Claim, limits: int | ProofScope) -> list[Sizes]:
    """List each set of stages that a proof file with these limits may cover."""
    if isinstance(limits, ProofScope):
        return [bounded_sizes(claim, limits)]
    general = (way(claim, limits) for way in (every_k, every_size))
    return [*filter(None, general), *wider_than_claimed(claim, limits)]


def every_k(claim: Claim, most_classes: int) -> Sizes | None:
    """Return the one stage with any number of classes, if the claim is about several."""
    sizes = every_size(claim, most_classes)
    if sizes is None or not sizes.classes:
        return None
    text = sizes.text.replace(sizes.classes, "every number of classes")
    return Sizes(most_classes, [Stage(sizes.stages[0].n, is_for_every_k=True)], text, True)


def wider_than_claimed(claim: Claim, most_classes: int) -> list[Sizes]:
    """List single stages that cover more than the claim does, the widest first.

    A proof for every size is often far shorter than one for a fixed n or d. And an induction passes
    through the periods of which the claim does not speak.
    """
    sizes = every_k(claim, most_classes) or every_size(claim, most_classes)
    if sizes is None or isinstance(claim.domain, Numbers):
        return []
    (own,) = sizes.stages
    each_period = own._replace(is_for_every_period=bool(claim.domain.range_of("T − t")))
    each_size = each_period._replace(n=None, d=(None,)) if own.d else each_period
    return [sizes._replace(stages=[x]) for x in dict.fromkeys([each_size, each_period]) if x != own]


def every_size(claim: Claim, most_classes: int) -> Sizes | None:
    """Return the stages with unknown sizes, or None if the claim has no size to leave unknown."""
    domain = claim.domain
    if isinstance(domain, Numbers):
        has_length = isinstance(domain.sizes, Lengths)
        return Sizes(most_classes, [Stage()], "every n", True) if has_length else None
    ranges = {symbol: domain.range_of(symbol) for symbol in "nd"}
    n, d = (each.only for each in ranges.values())
    texts = (each.words(symbol) if each else f"every {symbol}" for symbol, each in ranges.items())
    text = ", ".join(texts) if any(ranges.values()) else "every n and d"
    if domain.classes == "one":
        return Sizes(most_classes, [Stage(n, (d,))], text, True)
    counts = {2: "2", 3: "2 or 3"}.get(most_classes, f"2 to {most_classes}")
    stages = [Stage(n, (None,) * k) for k in range(2, most_classes + 1)]
    return Sizes(most_classes, stages, f"{text}; {counts} classes", True, f"{counts} classes")


def bounded_sizes(claim: Claim, scope: ProofScope) -> Sizes:
    domain = claim.domain
    if isinstance(domain, Numbers):
        cheap = isinstance(domain.sizes, Lengths) and "r" not in domain.inputs(1)
        limit = scope.one_batch if cheap else scope.two_batches
        stages = [Stage(numbers=size, is_unrolled=True) for size in domain.sizes.upto(limit)]
        return Sizes(scope, stages, domain.sizes.describe(limit), isinstance(domain.sizes, NoSize))
    limit = scope.two_batches if claim.batches == 2 or domain.coupling.change else scope.one_batch
    n, d = domain.range_of("n"), domain.range_of("d")
    found: set[tuple[int, Counts]] = set()
    texts = []
    for largest, most in scope.classes if domain.classes == "several" else (((limit,), limit),):
        n_part, d_part = _up_to(n, most), _up_to(d, limit)
        shortest = most if domain.batch_size == "random" else n_part.least or 1
        every_d = states(largest if largest[1:] else (d_part.most,))
        found.update(product(range(shortest, n_part.most + 1), (x for x in every_d if x[0] in d)))
        d_text = f"d ≤ {largest}" if largest[1:] else d_part.words("d")
        texts.append(f"{n_part.words('n')}, {d_text}")
    order = sorted(found, key=lambda size: (size[0] + sum(size[1]), size))
    stages = [Stage(*size, is_unrolled=True) for size in order]
    return Sizes(scope, stages, "; ".join(texts), (n_part, d_part) == (n, d))


def _up_to(sizes: Range, limit: int) -> Range:
    """Cut a range of sizes at a limit, or else at its least."""
    return Range(sizes.least, sizes.size_from(limit))


def covers(claim: Claim, sizes: Sizes, case: Case) -> bool:
    if isinstance(claim.domain, Numbers) or case.instance is None:
        return any(stage.numbers in (None, case.size) for stage in sizes.stages)
    n, vacancies = replace(case, rival=None).longest_batch, case.instance.vacancies
    is_random = claim.domain.batch_size == "random"
    return any(
        (stage.n is None or stage.n == n or (is_random and stage.n > n))
        and (stage.is_for_every_k or len(stage.d) == len(vacancies))
        and all(d in (None, its) for d, its in zip(stage.d, vacancies, strict=False))
        for stage in sizes.stages
    )


def proved_sizes(claim: Claim, settings: ProofSettings, evidence: Evidence) -> Sizes:
    way = every_k if evidence.every_k else every_size
    everything = way(claim, settings.most_classes) if evidence.every_size else None
    return everything or bounded_sizes(claim, settings.fallback)
