"""The finite scopes of the sweep, and how their instances are numbered.

A block holds all the instances of one shape (T, n, d). An instance's number is read in mixed
radix: one digit picks the costs, and each further digit picks a law or a row of a matrix.
Two symmetries are taken out: the order of the candidates in a batch, and that of the outcomes.
The law of period 1 enters no V, J or m̄, so it is not varied: it repeats that of period 2.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations_with_replacement, pairwise, product
from math import prod

from ...model.display import exact
from ...model.instance import Counts, Instance, states
from ...model.laws import Batch, Joint, Law, Markov, Row
from ...model.laws.chances import merge_equal
from ...model.numerals import rationals
from ...model.rules import PAPER, Model
from ...properties.claim import Claim
from ...properties.domains.builder import exact_law
from ...properties.domains.cases import Case
from ...properties.domains.instances import Instances
from ...properties.domains.numbers import Numbers, Size, Vector
from ...properties.domains.rivals import OtherLaws
from ...properties.domains.shapes import InstanceShape

VALUES = (0, 1, 2, -1)
COSTS = (0, 1, 2)
_MOST_STATES_WITH_ANY_TIES = 6


@dataclass(frozen=True)
class Tier:
    """Every T up to `periods`, this n, each of these d, and probabilities in steps of 1/parts."""

    periods: int
    candidates: int
    vacancies: tuple[Counts, ...]
    parts: int = 2
    values: tuple[int, ...] = VALUES


@dataclass(frozen=True)
class SweepScope:
    """The instances of one profile's sweep, in tiers for each family of domains.

    No two tiers of one family share an (n, d), so all its instances are distinct.
    """

    name: str
    one_class: tuple[Tier, ...]
    classes: tuple[Tier, ...]
    random_batch: tuple[Tier, ...]
    markov: tuple[Tier, ...]
    assignments: int
    """The most ways to fill in the inputs of one size, for a claim about plain numbers."""

    def tiers(self, domain: Instances) -> tuple[Tier, ...]:
        special = [
            tiers
            for applies, tiers in (
                (domain.classes == "several", self.classes),
                (domain.batch_size == "random", self.random_batch),
                (domain.is_markov, self.markov),
            )
            if applies
        ]
        return self.one_class if not special else special[0] if len(special) == 1 else ()


@dataclass(frozen=True)
class InstanceBlock:
    domain: Instances
    tier: Tier
    periods: int
    vacancies: Counts
    model: Model = PAPER
    """The model, with a value for each parameter."""

    @cached_property
    def values(self) -> tuple[Fraction, ...]:
        return tuple(dict.fromkeys(map(self.domain.score_from, rationals(self.tier.values))))

    @cached_property
    def lengths(self) -> range:
        n = self.tier.candidates
        return range(0 if self.domain.batch_size == "random" else n, n + 1)

    @cached_property
    def costs(self) -> list[Row]:
        every = product(rationals(COSTS), repeat=len(self.vacancies))
        return sorted(set(map(self.domain.costs_from, every)))

    @cached_property
    def chain(self) -> list[Batch]:
        """The states of a Markov chain: the whole grid."""
        return [Batch(vector) for vector in product(self.values, repeat=self.tier.candidates)]

    @cached_property
    def options(self) -> Sequence[tuple[Law, Law]]:
        """What a digit picks: a law, with the rival's law where the domain compares two."""
        rival, extra = self.domain.rival_kind, self.domain.coupling.extra_candidates
        if not self.domain.iid:
            if isinstance(rival, OtherLaws):
                return _related_laws(rival, tuple(self.chain))
            ranked = (Batch(s) for n in self.lengths for s in ranked_vectors(self.values, n))
            return _laws(tuple(self.chain if self.domain.is_markov else ranked), self.tier.parts)
        scores = tuple(map(Batch, zip(self.values)))
        pairs = _laws(scores, self.tier.parts)
        if isinstance(rival, OtherLaws) and not extra:
            pairs = _related_laws(rival, scores)
        longer = [n + extra for n in self.lengths]
        return [
            (exact_law(x.outcomes, self.lengths), exact_law(y.outcomes, longer)) for x, y in pairs
        ]

    @cached_property
    def radices(self) -> list[int]:
        steps = min(self.periods - 1, 1) if self.domain.is_stationary else self.periods - 1
        return [len(self.costs)] + [len(self.options)] * (steps * self._rows)

    @property
    def count(self) -> int:
        return prod(self.radices) if self.options else 0

    @property
    def _rows(self) -> int:
        return len(self.chain) if self.domain.is_markov else 1

    def digit(self, period: int, memory: int | None) -> int | None:
        """Find the digit of an instance's number that picks the law of `period`.

        `memory` is the state of any Markov chain. With T = 1 no law is varied, so there is none.
        """
        step = 0 if self.domain.is_stationary else max(period - 2, 0)
        return 1 + step * self._rows + (memory or 0) if self.periods > 1 else None

    def digits_for(self, instance: Instance) -> list[int] | None:
        """Find the digits of the instance's number, or return None if this block lacks it.

        Instances with Markov scores, or with a rival of other laws, are not looked up.
        """
        if self.domain.is_markov or self.domain.coupling.change:
            return None
        if (instance.periods, instance.vacancies) != (self.periods, self.vacancies):
            return None
        known = [_up_to_order(law) for law, _ in self.options]
        laws = (_up_to_order(instance.law(t)) for t in range(2, len(self.radices) + 1))
        try:
            return [self.costs.index(instance.underage_cost), *map(known.index, laws)]
        except ValueError:
            return None

    def case(self, digits: Sequence[int]) -> Case:
        """Build the instance whose number has these digits, and any rival."""

        def law(period: int, memory: int | None = None, side: int = 0) -> Law:
            digit = self.digit(period, memory)
            return self.options[0 if digit is None else digits[digit]][side]

        periods = range(1, self.periods + 1)
        scores: list[Law] | Markov = [law(t) for t in periods]
        if self.domain.is_markov:
            rows = [[dict(law(t, x).outcomes) for x in range(self._rows)] for t in periods[1:]]
            steps = [[[row.get(y, 0) for y in self.chain] for row in matrix] for matrix in rows]
            scores = Markov(self.chain, transitions=steps)
        costs = self.costs[digits[0]]
        instance = Instance(
            self.periods, self.vacancies, scores, underage_cost=costs, any_cost_order=True
        )
        values = {name: Fraction(value) for name, value in self.model.values.items()}
        case, rival = Case({}, instance, parameters=values), self.domain.rival_kind
        if isinstance(rival, OtherLaws):
            return replace(case, rival=instance.replace(scores=[law(t, side=1) for t in periods]))
        return rival.added_to(case, self.model) if rival else case


@dataclass(frozen=True)
class NumberBlock:
    """Every way to give the inputs of one size numbers from `VALUES`."""

    domain: Numbers
    size: Size

    @cached_property
    def slots(self) -> list[tuple[str, list[Fraction]]]:
        """The numbers to fill in, each as the input that it belongs to and its options."""
        chances = [Fraction(k, len(VALUES) - 1) for k in range(len(VALUES))]
        return [
            (name, chances if kind == Vector(kind.count, "chance") else list(rationals(VALUES)))
            for name, kind in self.domain.inputs(*self.size).items()
            for _ in range(kind.count)
        ]

    @property
    def radices(self) -> list[int]:
        return [len(options) for _, options in self.slots]

    @property
    def count(self) -> int:
        return prod(self.radices)


def blocks(claim: Claim, scope: SweepScope) -> Sequence[InstanceBlock | NumberBlock]:
    """The blocks that meet the claim's assumptions, smallest first."""
    domain = claim.domain
    if isinstance(domain, Numbers):
        sized = (NumberBlock(domain, size) for size in domain.sizes.upto(8))
        return [block for block in sized if block.count <= scope.assignments]
    found = [
        InstanceBlock(domain, tier, periods, d, model)
        for index, model in enumerate(claim.model.at_landmarks())
        for tier in scope.tiers(domain)
        for periods, d in product(range(1, tier.periods + 1), tier.vacancies)
        if domain.has_sizes(InstanceShape(periods, tier.candidates, d))
        and (not index or _has_the_ends(domain, tier, periods))
        and (domain.ties == "most" or len(states(d)) <= _MOST_STATES_WITH_ANY_TIES)
    ]
    found.sort(key=lambda b: (b.periods, b.tier.candidates, sum(b.vacancies) + len(b.vacancies)))
    return [block for block in found if block.count]


def _has_the_ends(domain: Instances, tier: Tier, periods: int) -> bool:
    """Tell whether the tier is swept at the ends of a parameter's range.

    A parameter's usual value gets the whole scope, and its ends get the cheaper part.
    """
    return periods <= 2 and (tier.candidates == 1 or not domain.is_markov)


def describe(claim: Claim, scope: SweepScope) -> str:
    found = blocks(claim, scope)
    if isinstance(claim.domain, Numbers):
        longest = max(len(block.radices) for block in found)
        return (
            f"scope “{scope.name}”: inputs of up to {longest} numbers, each from {min(VALUES)} "
            f"to {max(VALUES)}"
        )
    tiers: dict[Tier, list[InstanceBlock]] = {}
    for block in found:
        assert isinstance(block, InstanceBlock)
        tiers.setdefault(block.tier, []).append(block)
    texts, costs = [], set[Fraction]()
    for tier, of_the_tier in tiers.items():
        sizes, last = [block.vacancies for block in of_the_tier], of_the_tier[-1]
        largest = (max(d for d in sizes if len(d) == k) for k in sorted(set(map(len, sizes))))
        costs.update(*last.costs)
        texts.append(
            f"T ≤ {last.periods}, n {'≤' if claim.domain.batch_size == 'random' else '='} "
            f"{tier.candidates}, "
            f"d ≤ {' or '.join(str(d if d[1:] else d[0]) for d in largest)}, "
            f"{'i.i.d. ' * claim.domain.iid}scores {_listing(last.values)}, probabilities in "
            f"steps of {Fraction(1, tier.parts)}"
        )
    if claim.domain.ties == "any":
        texts.append("the most or the fewest offers, by state, in the claim's own period")
    if claim.model.parameters:
        usual, *ends = (model.scope for model in claim.model.at_landmarks())
        small = "T ≤ 2, n = 1" if claim.domain.is_markov else "T ≤ 2"
        texts.append(f"{usual}, and for {small} also {' or '.join(ends)}" if ends else usual)
    return f"scope “{scope.name}”: costs {_listing(costs)}; " + "; ".join(texts)


def _listing(numbers: Iterable[Fraction]) -> str:
    first, *others = rising = sorted(numbers)
    is_a_run = first.denominator == 1 and all(b - a == 1 for a, b in pairwise(rising))
    return f"{first} to {others[-1]}" if others and is_a_run else " or ".join(map(exact, rising))


def ranked_vectors(values: Sequence[Fraction], length: int) -> list[tuple[Fraction, ...]]:
    return [tuple(sorted(v, reverse=True)) for v in combinations_with_replacement(values, length)]


def _up_to_order(law: Law) -> dict[Row, Fraction]:
    return merge_equal([s.ranked for s in law.vectors], tuple(p for _, p in law.outcomes))


@cache
def _laws(vectors: tuple[Batch, ...], parts: int) -> list[tuple[Joint, Joint]]:
    laws = map(Joint, combinations_with_replacement(vectors, parts))
    return [(law, law) for law in sorted(laws, key=lambda law: law.outcome_count)]


@cache
def _related_laws(rival: OtherLaws, grid: tuple[Batch, ...]) -> list[tuple[Joint, Joint]]:
    return list(rival.swept_laws(grid))
