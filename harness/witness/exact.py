"""Evaluating a claim on one case in `Fraction`s, by default against the literal recursion."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from operator import attrgetter
from typing import Literal, NamedTuple, Protocol

from ...model.instance import Counts, Instance
from ...model.laws.arrivals import arrivals_for
from ...model.laws.batch import Batch
from ...model.literal import LiteralSolution, literal_steps
from ...model.literal_policy import Decide, PolicySolution
from ...model.literal_prophet import ProphetSolution
from ...model.numerals import exact_number
from ...model.rules import Model
from ...model.run_caches import run_cache
from ...model.whole import wholes
from ...properties.claim import Claim
from ...properties.domains.cases import BATCH_NAMES, CHOICES, FEWEST, Case
from ...properties.domains.numbers import Numbers
from ...properties.domains.players import Policy, RivalPlayer
from ...properties.language.arithmetic import UNDEFINED, Number, Scores
from ...properties.language.indices import Subject
from ...properties.language.obligations import Obligation, Obligations, Tally
from ...properties.language.period import Averaged, Period, weighted_average
from ..user_code.ownership import is_ours


class Solved(Protocol):
    """A solved instance, as claims read it."""

    def V(self, t: int, q: Counts, s: Batch, /) -> Fraction: ...
    def J(self, t: int, q: Counts, m: Counts, s: Batch, /) -> Fraction: ...
    def continuation(self, t: int, q: Counts, s: Batch, /) -> Fraction: ...
    def offers(self, t: int, q: Counts, s: Batch, /) -> Counts: ...


Function = Literal["V", "J", "m̄", "EV"]
Solve = Callable[[Instance, Model], Solved]
literal = run_cache(8)(LiteralSolution)
_SIDES = attrgetter("lhs", "rhs")
MOST_OBLIGATIONS = 200_000
"""The most obligations in one case, so that a claim that yields for ever is left."""


class OffersRead(NamedTuple):
    """An m̄ that a claim read, with every optimal action that there was."""

    is_rival: bool
    period: int
    filled: Counts
    scores: Batch
    offers: Counts
    optimal: list[Counts]


class Read(NamedTuple):
    """A batch that a claim asked about."""

    is_rival: bool
    period: int
    scores: Batch


class Cell(NamedTuple):
    """One number that a claim read. Only J has an action."""

    function: Function
    read: Read
    filled: Counts
    action: Counts | None


@dataclass
class ReadLog:
    """What a claim looked at, in order."""

    reads: dict[Read, None] = field(default_factory=dict)
    decisions: list[OffersRead] = field(default_factory=list)
    has_averaged: bool = False
    cells: dict[Cell, None] = field(default_factory=dict)
    """What it read for the obligations at the current values of its indices, the latest last."""
    unused: list[Cell] = field(default_factory=list)
    """What it has read since its last obligation."""
    _indices: object = None

    def close(self, obligation: Obligation) -> Obligation:
        """Note that what was read so far has gone into this obligation."""
        if obligation.indices != self._indices:
            self.cells, self._indices = {}, obligation.indices
        for cell in self.unused:
            self.cells[cell] = self.cells.pop(cell, None)
        self.unused = []
        return obligation

    @property
    def ties(self) -> list[OffersRead]:
        return [each for each in self.decisions if len(each.optimal) > 1]


class ExactPeriod(Period):
    """A period of a solved instance, in `Fraction`s.

    The periods of one case are shared, so that a decision is the same however it is reached.
    """

    def __init__(self, reading: "_Reading", t: int, *, is_rival: bool) -> None:
        instance, model = reading.case.instances[is_rival], reading.models[is_rival]
        super().__init__(model, instance.vacancies, instance.periods - t)
        self._reading, self._instance, self._t, self._is_rival = reading, instance, t, is_rival
        self._player = reading.player if is_rival else None
        self._solved = (
            played(instance, model, self._player)
            if self._player
            else reading.solve(instance, model)
        )
        self._batches: dict[Scores, Batch] = {}
        self._values: dict[Hashable, Fraction] = {}
        self._last: tuple[object, Scores] = (None, None)
        self._chosen: dict[tuple[Counts, Batch], Scores] = {}

    @property
    def costs(self) -> Scores:
        return self._instance.underage_cost

    @property
    def _following(self) -> Period:
        return self._reading.period(self._t + 1, self._is_rival)

    @property
    def _second(self) -> Period | None:
        has_rival = self._reading.case.rival and not self._is_rival
        return self._reading.period(self._t, True) if has_rival else None

    def _log(self, function: Function, q: Counts, s: Scores, m: Counts | None = None) -> None:
        if trace := self._reading.trace:
            trace.unused.append(Cell(function, Read(self._is_rival, self._t, s), q, m))

    def _value(self, q: Counts, s: Scores) -> Number:
        self._log("V", q, s)
        if (q, s) not in self._values:
            self._values[q, s] = self._solved.V(self._t, q, s)
        return self._values[q, s]

    def _objective(self, q: Counts, m: Counts, s: Scores) -> Number:
        self._log("J", q, s, m)
        if (q, m, s) not in self._values:
            self._values[q, m, s] = self._solved.J(self._t, q, m, s)
        return self._values[q, m, s]

    def _continuation(self, q: Counts, s: Scores) -> Number:
        self._log("EV", q, s)
        return self._solved.continuation(self._t, q, s)

    def _offers(self, q: Counts, s: Scores) -> Scores:
        self._log("m̄", q, s)
        if (q, s) not in self._chosen:
            self._chosen[q, s] = wholes(self._decided(q, s))
        return self._chosen[q, s]

    def _decided(self, q: Counts, s: Batch) -> Counts:
        offers, trace, case = (
            self._solved.offers(self._t, q, s),
            self._reading.trace,
            self._reading.case,
        )
        if trace is None or self._player:
            return offers
        optimal = literal(self._instance, self._model).optimal(self._t, q, s)
        choices, fewest = (case.inputs.get(name, ()) for name in (CHOICES, FEWEST))
        if choices and len(optimal) > 1 and (position := len(trace.ties)) < len(choices):
            offers = optimal[-1 - int(choices[position]) % len(optimal)]
        if (
            fewest
            and (self._t, self._is_rival) == (case.period, False)
            and fewest[self.states.index(q)] > 0
        ):
            offers = optimal[0]
        trace.decisions.append(OffersRead(self._is_rival, self._t, q, s, offers, optimal))
        return offers

    def _average(self, statement: Averaged) -> Obligation:
        instance = self._instance
        if self._reading.trace:
            self._reading.trace.has_averaged = True
        if instance.chain:
            return weighted_average(statement, None)
        # No claim of the catalogue reads the order of arrival in an average, and a test shows that.
        if not self._reading.is_users:
            return weighted_average(statement, instance.outcomes(self._t))
        batches = arrivals_for(lambda s: _SIDES(statement(s)), instance.law(self._t))
        return weighted_average(statement, batches)

    def _batch(self, s: Scores) -> Scores:
        # A tuple cannot change, and a claim often reads the same one many times over.
        if s is not self._last[0] or not isinstance(s, tuple):
            self._last = s, self._checked(s)
        return self._last[1]

    def _checked(self, s: Scores) -> Scores:
        if not isinstance(s, Batch):
            s = Batch(map(exact_number, s))
            if any(score is UNDEFINED for score in s):
                return UNDEFINED
        if (batch := self._batches.get(s)) is None:
            batch = s if all(type(score) is Fraction for score in s) else Batch(map(Fraction, s))
            if (chain := self._instance.chain) and batch not in chain.states:
                return UNDEFINED
            self._batches[s] = batch
            if self._reading.trace:
                self._reading.trace.reads[Read(self._is_rival, self._t, batch)] = None
        return batch


@dataclass
class _Reading:
    case: Case
    models: Sequence[Model]
    """That of the instance, and that of any rival."""
    solve: Solve = literal
    trace: ReadLog | None = None
    player: RivalPlayer | None = None
    is_users: bool = True
    periods: dict[tuple[int, bool], ExactPeriod] = field(default_factory=dict)

    def period(self, t: int, is_rival: bool) -> ExactPeriod:
        if (t, is_rival) not in self.periods:
            self.periods[t, is_rival] = ExactPeriod(self, t, is_rival=is_rival)
        return self.periods[t, is_rival]


def decisions_of(policy: Policy, instance: Instance, model: Model) -> Decide:
    optimal = _Reading(Case({}, instance), [model])
    return lambda t, q, s: (int(policy.offers(optimal.period(t, False), s, *q)),)


@run_cache(8)
def played(
    instance: Instance, model: Model, player: RivalPlayer
) -> PolicySolution | ProphetSolution:
    if isinstance(player, Policy):
        return PolicySolution(instance, model, decisions_of(player, instance, model))
    return ProphetSolution(instance)


class Examination(NamedTuple):
    tally: Tally
    failure: Obligation | None
    """The first obligation that failed."""


def subject_of(
    claim: Claim, case: Case, solve: Solve = literal, trace: ReadLog | None = None
) -> Subject:
    if isinstance(claim.domain, Numbers):
        return claim.domain.subject(case.size, case.inputs)
    trace = trace or (ReadLog() if claim.has_free_ties else None)
    batches = [Batch(case.inputs[name]) for name in BATCH_NAMES[: claim.batches]]
    models = [claim.model_in(case, is_rival=bool(side)) for side in range(len(case.instances))]
    is_users = not all(is_ours(part.function) for part in claim.parts)
    reading = _Reading(case, models, solve, trace, claim.player, is_users)
    return Subject(reading.period(case.period, False), batches)


def obligations_on(
    claim: Claim, case: Case, *, solve: Solve = literal, trace: ReadLog | None = None
) -> Obligations:
    try:
        obligations = claim.obligations(subject_of(claim, case, solve, trace))
        yield from map(trace.close, obligations) if trace else obligations
    except Exception as error:
        if instance := case.instance:
            d = ", ".join(map(str, instance.vacancies))
            error.add_note(f"at T = {instance.periods}, n = {case.longest_batch}, d = {d}")
        raise


def examine(
    claim: Claim,
    case: Case,
    *,
    solve: Solve = literal,
    trace: ReadLog | None = None,
    most: int = MOST_OBLIGATIONS,
    on_strict: Callable[[Obligation], object] | None = None,
) -> Examination:
    """Evaluate up to the first failure. The case must meet the claim's assumptions."""
    tally = Tally()
    for obligation in islice(obligations_on(claim, case, solve=solve, trace=trace), most):
        if obligation.is_off_the_chain:
            tally.off_the_chain += 1
        elif not obligation.when:
            tally.premise_unmet += 1
        elif not obligation.conclusion:
            tally.failed += 1
            return Examination(tally, obligation)
        elif obligation.lhs == obligation.rhs:
            tally.tight += 1
        else:
            tally.strict += 1
            if on_strict:
                on_strict(obligation)
    return Examination(tally, None)


def refutes(claim: Claim, case: Case) -> bool:
    """Tell whether the case is in the claim's domain, and fails it by the literal recursion.

    No case counts as a witness until it has passed this test.
    """
    return claim.objection(case) is None and examine(claim, case).failure is not None


def replay_steps(claim: Claim, case: Case) -> int:
    """Estimate the work of evaluating a claim on the case. A lone period needs no table."""
    return sum(
        literal_steps(each) * (each.periods - 1) // each.periods + claim.further_steps(each)
        for each in case.instances
    )
