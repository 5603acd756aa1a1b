"""Evaluating a claim on one case in `Fraction`s, by default against the literal recursion."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, Protocol

from ...model.instance import Counts, Instance
from ...model.laws import Batch
from ...model.literal import LiteralSolution
from ...model.numerals import rationals
from ...properties.claim import Claim
from ...properties.domains.cases import BATCH_NAMES, FEWEST, Case
from ...properties.domains.numbers import Numbers
from ...properties.language.arithmetic import Number, Scores, require_exact
from ...properties.language.obligations import Obligation, Tally
from ...properties.language.period import Period


class Values(Protocol):
    """A solved instance, as claims read it."""

    def V(self, t: int, q: Counts, s: Batch, /) -> Fraction: ...
    def J(self, t: int, q: Counts, m: Counts, s: Batch, /) -> Fraction: ...
    def continuation(self, t: int, q: Counts, s: Batch, /) -> Fraction: ...
    def offers(self, t: int, q: Counts, s: Batch, /) -> Counts: ...


Solve = Callable[[Instance], Values]
Reads = dict[tuple[Instance, int, Batch], None]
"""The instances, periods and batches that a claim looked at, in order."""

literal = lru_cache(maxsize=8)(LiteralSolution)


class OffTheChain(Exception):
    """A batch is not a state of the Markov chain, so the claim says nothing about it."""


class ExactPeriod(Period):
    def __init__(
        self, instance: Instance, t: int, rival: Instance | None, solve: Solve, reads: Reads | None
    ) -> None:
        super().__init__(instance.vacancies)
        self._instance, self._t, self._rival = instance, t, rival
        self._solve, self._values, self._reads = solve, solve(instance), reads
        self._batches: dict[Scores, Batch] = {}
        self._chosen: dict[tuple[Counts, Batch], Scores] = {}

    @property
    def periods_after(self) -> int:
        return self._instance.periods - self._t

    @property
    def costs(self) -> Scores:
        return self._instance.underage_cost

    def _following(self) -> Period:
        return ExactPeriod(self._instance, self._t + 1, self._rival, self._solve, self._reads)

    def _second(self) -> Period | None:
        if self._rival is None:
            return None
        return ExactPeriod(self._rival, self._t, None, self._solve, self._reads)

    def _value(self, q: Counts, s: Scores) -> Number:
        return self._values.V(self._t, q, self._batch(s))

    def _objective(self, q: Counts, m: Counts, s: Scores) -> Number:
        return self._values.J(self._t, q, m, self._batch(s))

    def _continuation(self, q: Counts, s: Scores) -> Number:
        return self._values.continuation(self._t, q, self._batch(s))

    def _offers(self, q: Counts, s: Scores) -> Scores:
        # Fractions, so that a claim which divides a count gets no float.
        if (key := (q, self._batch(s))) not in self._chosen:
            self._chosen[key] = tuple(map(Fraction, self._values.offers(self._t, *key)))
        return self._chosen[key]

    def _outcomes(self) -> Iterable[tuple[Scores, Number]] | None:
        return None if self._instance.chain else self._instance.outcomes(self._t)

    def _batch(self, s: Scores) -> Batch:
        batch = self._batches.get(s := s if isinstance(s, tuple) else tuple(s))
        if batch is None:
            for score in s:
                require_exact(score)
            batch = s if isinstance(s, Batch) else Batch(rationals(s))
            chain = self._instance.chain
            if chain and batch not in chain.states:
                raise OffTheChain
            self._batches[s] = batch
            if self._reads is not None:
                self._reads[self._instance, self._t, batch] = None
        return batch


class Examination(NamedTuple):
    tally: Tally
    failure: Obligation | None
    """The first obligation that failed."""


def examine(
    claim: Claim, case: Case, *, solve: Solve = literal, reads: Reads | None = None
) -> Examination:
    """Evaluate up to the first failure. The case must meet the claim's assumptions."""
    tally = Tally()
    with suppress(OffTheChain):
        for obligation in _obligations(claim, case, solve, reads):
            if not isinstance(obligation, Obligation):
                raise TypeError("a claim must yield at_most(…), less_than(…) or equal(…)")
            if not obligation.when:
                tally.premise_unmet += 1
            elif not obligation.conclusion:
                tally.failed += 1
                return Examination(tally, obligation)
            elif obligation.lhs == obligation.rhs:
                tally.tight += 1
            else:
                tally.strict += 1
    return Examination(tally, None)


def refutes(claim: Claim, case: Case) -> bool:
    """The one test that every witness passes: in the domain, and failing the literal recursion."""
    return claim.objection(case) is None and examine(claim, case).failure is not None


def _obligations(
    claim: Claim, case: Case, solve: Solve, reads: Reads | None
) -> Iterable[Obligation]:
    if isinstance(claim.domain, Numbers):
        return claim.check(**claim.domain.arguments(case.size, case.inputs))
    assert case.instance
    period = ExactPeriod(case.instance, case.period, case.rival, solve, reads)
    if claim.domain.ties == "any":
        period.fewest = dict(zip(period.states, case.inputs[FEWEST], strict=True))
    return claim.check(period, *(Batch(case.inputs[name]) for name in BATCH_NAMES[: claim.batches]))
