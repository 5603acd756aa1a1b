"""An instance of the problem, and the questions that a solver answers about it."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise, product
from math import prod
from typing import Any, NamedTuple

from . import limits
from .display import shown, shown_list
from .errors import InputError, within
from .laws import AnyLaw, Batch, BatchDistribution, Law, Markov, Outcomes, Row
from .laws.any_law import freeze
from .numerals import Numeral, Numerals, is_list, listed, rational, rationals, whole

Counts = tuple[int, ...]
"""One count per class, highest priority first: vacancies d, filled q or offers m."""


class Query(NamedTuple):
    period: int
    filled: Counts
    scores: Batch


class Answer(NamedTuple):
    """A solver's answer at one state: V_t(q, s), the offers m̄ by class, and E V_{t+1}(q, ·).

    >>> solve(Instance(2, 1, IID(1, [0, 4]))).answer(period=1, filled=0, scores=[3])
    Answer(value=Fraction(3, 1), offers=(1,), continuation=Fraction(2, 1))
    """

    value: Fraction
    offers: Counts
    continuation: Fraction


class Unsupported(Exception):
    """The error that a solver under test raises to skip an instance that it does not handle.

    >>> def one_class_only(instance):
    ...     if len(instance.vacancies) > 1:
    ...         raise Unsupported("several classes")
    ...     return solve(instance)
    >>> one_class_only(Instance(1, (1, 1), IID(1, [1])))
    Traceback (most recent call last):
    batch_secretary.model.instance.Unsupported: several classes
    """


@dataclass(frozen=True, init=False)
class Instance:
    """One problem: `periods` T, `vacancies` d and `underage_cost` u by class, and the scores.

    `scores` is one law for all periods, a law for each, or a Markov chain. `any_cost_order` lifts
    the assumption u_1 ≥ … ≥ u_k, in order to study it; `solve` refuses such costs.

    >>> Instance(3, (1, 2), IID(2, [1, 5]), underage_cost=(4, 1)).vacancies
    (1, 2)
    """

    periods: int
    vacancies: Counts
    underage_cost: Row
    scores: tuple[AnyLaw, ...] | Markov

    def __init__(
        self,
        periods: int,
        vacancies: int | Iterable[int],
        scores: AnyLaw | Iterable[AnyLaw] | Markov,
        *,
        underage_cost: Numeral | Numerals = 0,
        any_cost_order: bool = False,
    ) -> None:
        with within("periods"):
            horizon = whole(periods, least=1)
            limits.PERIODS.check(horizon)
        with within("vacancies"):
            classes = _counts(vacancies)
            if not classes:
                raise InputError("needs at least one class")
            limits.CLASSES.check(len(classes))
            limits.VACANCIES.check(sum(classes))
            limits.STATES.check(prod(d + 1 for d in classes))
        with within("underage_cost"):
            costs = _costs(underage_cost, len(classes))
        laws = _laws(scores, horizon)
        freeze(self, periods=horizon, vacancies=classes, underage_cost=costs, scores=laws)
        if not any_cost_order:
            self.check_cost_order()

    @cached_property
    def _hash(self) -> int:
        return hash((self.periods, self.vacancies, self.underage_cost, self.scores))

    def __hash__(self) -> int:
        # Instances key caches, and hold many fractions, which are slow to hash.
        return self._hash

    @property
    def has_ordered_costs(self) -> bool:
        return all(high >= low for high, low in pairwise(self.underage_cost))

    def check_cost_order(self) -> None:
        if not self.has_ordered_costs:
            cause = f"{shown_list(self.underage_cost)} is out of priority order; list the classes"
            raise InputError(f"{cause} from the highest cost to the lowest", "underage_cost")

    def replace(self, **changes: Any) -> "Instance":
        fields = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return Instance(**fields | changes, any_cost_order=True)

    @property
    def chain(self) -> Markov | None:
        """The Markov chain, or None if periods are independent."""
        return self.scores if isinstance(self.scores, Markov) else None

    @property
    def any_laws(self) -> tuple[AnyLaw, ...]:
        """One law for all periods, or one for each; none with a Markov chain."""
        return self.scores if isinstance(self.scores, tuple) else ()

    @property
    def is_finite(self) -> bool:
        """Whether there are finitely many batches, as an exact answer needs."""
        return all(isinstance(law, Law) for law in self.any_laws)

    @cached_property
    def laws(self) -> tuple[Law, ...]:
        """The laws of `any_laws`, for whatever needs them finite. An infinite one is refused."""
        if not self.is_finite:
            cause = "a continuous law or a Poisson batch size has no exact answer"
            raise InputError(f"{cause}; use solve --approx, or `approximate`", "scores")
        return tuple(law for law in self.any_laws if isinstance(law, Law))

    @property
    def batch_distributions(self) -> Sequence[BatchDistribution]:
        return (self.chain,) if self.chain else self.laws

    @property
    def possible_scores(self) -> Row:
        """The scores that any period can bring. One that several laws have is repeated."""
        return tuple(score for law in self.batch_distributions for score in law.values)

    def with_distributions(
        self, change: Callable[[BatchDistribution], BatchDistribution]
    ) -> "Instance":
        return self.replace(scores=change(self.chain) if self.chain else map(change, self.laws))

    @cached_property
    def batch_sizes(self) -> frozenset[int]:
        if self.chain:
            return self.chain.sizes
        return frozenset().union(*(law.sizes for law in self.any_laws))

    @cached_property
    def extremes(self) -> Row:
        """The least and the greatest score of each law, or of the chain."""
        if self.chain:
            return self.chain.extremes
        return tuple(score for law in self.any_laws for score in law.extremes)

    @property
    def is_stationary(self) -> bool:
        """Whether every period has the same law, or every step the same matrix."""
        steps = self.chain.transitions if self.chain else self.any_laws
        return all(step == steps[0] for step in steps[1:])

    def law(self, period: int) -> Law:
        """The law of a period's batch, for scores that are independent across periods."""
        return self.laws[0 if len(self.laws) == 1 else period - 1]

    def memory(self, period: int, scores: Batch) -> int | None:
        """What this batch tells about the next: the state of the Markov chain, or nothing."""
        if self.chain and period < self.periods:
            return self.chain.state_of(scores)
        return None

    def memories(self, period: int) -> Sequence[int | None]:
        """List all that `memory` can be after `period`. Period 0 is the start."""
        if self.chain and 0 < period < self.periods:
            return range(len(self.chain.vectors))
        return (None,)

    def outcomes(self, period: int, memory: int | None = None) -> Outcomes:
        """The batches of `period` and their probabilities, given the memory of the one before."""
        if not self.chain:
            return self.law(period).outcomes
        row = self.chain.initial if memory is None else self.chain.matrix(period - 1)[memory]
        return tuple((s, p) for s, p in zip(self.chain.vectors, row, strict=True) if p)

    def query(self, period: object, filled: object, scores: object = ()) -> Query:
        """Validate a question. Every solver refuses the same ones, because each asks here."""
        with within("period"):
            t = rational(period)
            if t.denominator != 1 or not 1 <= t <= self.periods:
                raise InputError(f"{shown(t)} is not one of the periods 1 to {self.periods}")
        with within("filled"):
            q = _counts(filled)
            if len(q) != len(self.vacancies):
                raise InputError(f"gives {len(q)} counts for {len(self.vacancies)} classes")
            for count, most in zip(q, self.vacancies, strict=True):
                if count > most:
                    raise InputError(f"{shown(count)} is more than the {most} vacancies")
        s = scores if isinstance(scores, Batch) else Batch(rationals(scores, "scores"))
        limits.CANDIDATES.check(len(s), "scores")
        return Query(t.numerator, q, s)


def _counts(given: object) -> Counts:
    return tuple(map(whole, listed(given))) if is_list(given) else (whole(given),)


def _costs(given: object, classes: int) -> Row:
    costs = rationals(given) if is_list(given) else (rational(given),) * classes
    if len(costs) != classes:
        raise InputError(f"gives {len(costs)} costs for {classes} classes")
    if min(costs) < 0:
        raise InputError(f"{shown(min(costs))} is negative")
    return costs


def _laws(given: object, periods: int) -> tuple[AnyLaw, ...] | Markov:
    if isinstance(given, Markov):
        if len(given.transitions) not in (1, periods - 1):
            cause = f"has {len(given.transitions)} matrices; give one, or {periods - 1}"
            raise InputError(f"{cause} for {periods} periods", "markov.transitions")
        return given
    with within("scores"):
        entries = listed(given) if is_list(given) else [given]
        laws = tuple(law for law in entries if isinstance(law, AnyLaw))
        if len(laws) != len(entries):
            raise InputError("expected an IID or Joint law, a list of them, or a Markov chain")
        if len(laws) not in (1, periods):
            raise InputError(f"has {len(laws)} laws for {periods} periods")
    return laws


@cache
def states(vacancies: Counts) -> tuple[Counts, ...]:
    """Every q with 0 ≤ q ≤ d."""
    return tuple(product(*(range(d + 1) for d in vacancies)))


@cache
def actions(vacancies: Counts, filled: Counts, candidates: int) -> tuple[Counts, ...]:
    """The set O of (A.1), ordered so that the last optimal action is m̄.

    That is the tie rule: the most offers, and then the most to higher classes.
    """
    room = (min(d - q, candidates) for d, q in zip(vacancies, filled, strict=True))
    feasible = (m for m in product(*(range(r + 1) for r in room)) if sum(m) <= candidates)
    return tuple(sorted(feasible, key=lambda m: (sum(m), m)))


def plus(filled: Counts, offers: Counts) -> Counts:
    return tuple(map(operator.add, filled, offers))


def one_more(filled: Counts, index: int) -> Counts:
    """q + e_i, counting classes from 0."""
    return (*filled[:index], filled[index] + 1, *filled[index + 1 :])


def fill_order(vacancies: Counts, filled: Counts) -> Iterator[int]:
    """The class of each open vacancy, counting from 0, highest priority first."""
    for index, (d, q) in enumerate(zip(vacancies, filled, strict=True)):
        yield from [index] * (d - q)
