"""Independent scores with one finite law."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations_with_replacement, product
from math import comb, factorial, prod
from typing import Any, Self

from gmpy2 import mpq, mpz

from ..display import exact, shown, texts
from ..errors import InputError, within
from ..numerals import Numeral, Numerals, rationals
from ..rationals import common_denominator, reduced, scaled, suffix_sums
from .any_law import AnyLaw, freeze
from .batch import Batch, Outcomes, Row, RowEdit
from .batch_distribution import Simpler
from .chances import distribution, merge_equal
from .counted import CountedLaw, CountedScores, PoissonBatches
from .law import Law, with_fewer_outcomes
from .sizes import FiniteSizes, Poisson, batch_sizes, finite_sizes, is_poisson


@dataclass(frozen=True, init=False)
class IID(CountedLaw, Law):
    """Independent scores with one law. `candidates` is a number, or {number: probability}.

    With {"poisson": mean} the result is another kind of law, which only `approximate` takes. Equal
    values are merged and impossible ones dropped. The law is uniform over the entries of `values`
    unless `probabilities`, or `weights` to be normalised, are given.

    >>> two_dice = IID(2, range(1, 7))
    >>> solve(Instance(periods=1, vacancies=1, scores=two_dice)).expected_value
    Fraction(161, 36)
    """

    candidates: FiniteSizes
    values: Row
    probabilities: Row
    required_keys = ("candidates", "values")

    def __new__(cls, candidates: object = None, *law: Any, **keys: Any) -> Any:
        if is_poisson(candidates):
            return independent(candidates, IID(1, *law, **keys).counted)
        return super().__new__(cls)

    def __init__(
        self,
        candidates: int | Mapping[Any, Numeral],
        values: Numerals,
        probabilities: Numerals | None = None,
        *,
        weights: Numerals | None = None,
    ) -> None:
        scores = rationals(values, "values")
        if not scores:
            raise InputError("needs at least one score", "values")
        chances = distribution(len(scores), probabilities, weights)
        with within("candidates"):
            sizes = finite_sizes(candidates)
        # GMP's rationals hash and compare much faster, which a long score file needs.
        keys = [mpq(score.numerator, score.denominator) for score in scores]
        originals, merged = dict(zip(keys, scores, strict=True)), merge_equal(keys, chances)
        order = sorted(merged)
        freeze(
            self,
            candidates=sizes,
            values=tuple(originals[key] for key in order),
            probabilities=tuple(merged[key] for key in order),
        )

    # A law from `independent` has only `counted`, and makes these fractions on demand.
    @cached_property  # type: ignore[no-redef]
    def values(self) -> Row:
        score = self.counted
        return tuple(reduced(numerator, score.denominator) for numerator in score.numerators)

    @cached_property  # type: ignore[no-redef]
    def probabilities(self) -> Row:
        counts = self.counted.counts
        total = sum(counts)
        chances = {count: Fraction(count, total) for count in set(counts)}
        return tuple(map(chances.__getitem__, counts))

    @cached_property
    def counted(self) -> CountedScores:
        scale, total = common_denominator(self.values), common_denominator(self.probabilities)
        return CountedScores(
            tuple(scaled(self.values, scale)), scale, tuple(scaled(self.probabilities, total))
        )

    @property
    def value_count(self) -> int:
        return len(self.counted.counts)

    @property
    def unit(self) -> Fraction:
        return Fraction(1, self.counted.denominator)

    @property
    def outcome_count(self) -> int:
        return sum(comb(self.value_count + size - 1, size) for size in self.sizes)

    @cached_property
    def outcomes(self) -> Outcomes:
        """Every batch up to order, which the model ignores, with its multinomial probability."""
        found = []
        for size, chance in self.candidates:
            for picks in combinations_with_replacement(range(len(self.values)), size):
                counts = Counter(picks)
                orders = factorial(size) // prod(map(factorial, counts.values()))
                each = prod(self.probabilities[k] ** count for k, count in counts.items())
                found.append((Batch(self.values[k] for k in picks), chance * orders * each))
        return tuple(found)

    @cached_property
    def arrivals(self) -> Outcomes:
        scores = list(zip(self.values, self.probabilities, strict=True))
        return tuple(
            (Batch(value for value, _ in picks), prod((p for _, p in picks), start=chance))
            for size, chance in self.candidates
            for picks in product(scores, repeat=size)
        )

    @property
    def arrival_count(self) -> int:
        return sum(self.value_count**size for size in self.sizes)

    @property
    def score_rows(self) -> Sequence[Row]:
        return [self.values]

    @property
    def chance_rows(self) -> Sequence[Row]:
        return [self.probabilities]

    def document(self) -> dict[str, Any]:
        sizes = {str(size): exact(p) for size, p in self.candidates}
        return {
            "candidates": sizes if len(sizes) > 1 else self.candidates[0][0],
            "values": texts(self.values),
            "probabilities": texts(self.probabilities),
        }

    def described(self) -> Iterator[tuple[str, Fraction]]:
        if self.outcome_count <= 6:
            yield from super().described()
            return
        yield from ((f"{n} independent scores", p) for n, p in self.candidates)
        for value, p in zip(self.values, self.probabilities, strict=True):
            yield f"a score is {shown(value)}", p

    def rescored(self, change: RowEdit) -> Self:
        return type(self)(dict(self.candidates), change(self.values), self.probabilities)

    def without_candidates(self, first: int, count: int) -> Self:
        sizes: dict[int, Fraction] = defaultdict(Fraction)
        for size, p in self.candidates:
            sizes[min(size, max(first, size - count))] += p
        return type(self)(sizes, self.values, self.probabilities)

    def simpler_forms(self) -> Simpler:
        yield from (partial(IID, n, self.values, self.probabilities) for n in sorted(self.sizes))
        yield from with_fewer_outcomes(
            partial(IID, dict(self.candidates)), self.values, self.probabilities
        )
        yield partial(
            IID, dict(self.candidates), self.values, weights=range(1, self.value_count + 1)
        )

    def rank_tails(self, ranks: int) -> tuple[int, list[list[int]]]:
        """S_[i] ≥ v exactly when at least i of the scores are: a binomial tail."""
        base = common_denominator(self.probabilities)
        of_sizes = common_denominator(p for _, p in self.candidates)
        denominator = of_sizes * int(mpz(base) ** max(self.sizes))
        above = suffix_sums(scaled(self.probabilities, base))
        tails = [[0] * len(above) for _ in range(ranks)]
        for size, probability in self.candidates:
            weight = probability.numerator * (denominator // base**size // probability.denominator)
            remaining = [base**size] * len(above)
            for row, exactly in zip(tails, _binomial_terms(size, above, base), strict=False):
                remaining = list(map(int.__sub__, remaining, exactly))
                row[:] = [total + weight * tail for total, tail in zip(row, remaining, strict=True)]
        return denominator, tails

    @property
    def tail_cost(self) -> tuple[int, int]:
        counts = self.counted.counts
        of_score = (sum(counts) // math.gcd(*counts) - 1).bit_length()
        of_sizes = common_denominator(p for _, p in self.candidates).bit_length()
        return of_score * max(self.sizes) + of_sizes, len(self.candidates)


def independent(candidates: object, score: CountedScores) -> AnyLaw:
    """Build what `IID` would, but make no fraction, since the approximate solver needs none."""
    with within("candidates"):
        sizes = batch_sizes(candidates)
    if isinstance(sizes, Poisson):
        return PoissonBatches(sizes, score)
    law = object.__new__(IID)
    freeze(law, candidates=sizes, counted=score)
    return law


def as_iid(law: Law) -> IID | None:
    """Return the same law as independent scores if that is plain to see, and else None."""
    if isinstance(law, IID):
        return law
    if law.sizes != {1}:
        return None
    return IID(1, [s[0] for s, _ in law.outcomes], [p for _, p in law.outcomes])


def is_iid(law: Law) -> bool:
    """Tell whether the scores of a batch are independent with one law, however that is written."""
    firsts = [(s[0], p) for s, p in law.outcomes if s] if not as_iid(law) else []
    if not firsts:
        return True
    values, weights = zip(*firsts, strict=True)
    twin = IID(dict(law.candidates), values, weights=weights)
    return twin.arrival_count == law.arrival_count and dict(twin.arrivals) == dict(law.arrivals)


def _binomial_terms(size: int, hits: Sequence[int], base: int) -> Iterator[list[int]]:
    """Yield, for j = 0, 1, …, the weight of exactly j successes at each chance `hit / base`."""
    for j in range(size):
        ways = comb(size, j)
        yield [ways * hit**j * (base - hit) ** (size - j) for hit in hits]
