"""The second way to check a solver: the paper's claims, evaluated on the solver's own answers."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import product

from ....model.instance import Answer, Counts, Instance, Query, Unsupported, states
from ....model.laws import Batch
from ....model.literal import literal_steps
from ....model.numerals import rationals
from ....model.rules import Model
from ....properties.catalogue import CATALOGUE
from ....properties.claim import Claim
from ....properties.domains.cases import BATCH_NAMES, Case
from ....properties.domains.instances import Instances
from ....properties.left_out import why_left_out
from ....properties.paper.theorem_a1 import cutoff_separates, hiring_them_is_optimal
from ...report.worked import failure_text
from ...search.case_strategies import cases
from ...search.explore import explore
from ...search.strategies import Bounds
from ...witness.exact import ReadLog, examine, literal
from ..fit_to_scope import fitted
from ..solver.session import Session
from .check import Check, Mismatch, Trial, batches, instance_of
from .tables import within_reach

_LEFT_TO_OTHERS = (
    "beyond.better-thresholds",
    "beyond.extra-candidate",
    "beyond.concave-in-time",
    "beyond.break-even",
    hiring_them_is_optimal.id,
)
"""The claims that read nothing of a solver that the others do not, and so are left out."""
# A cutoff separates any offers from the rest, so no solver could fail that claim by itself.
_CUTOFF = replace(cutoff_separates, parts=cutoff_separates.parts + hiring_them_is_optimal.parts)
SOLVER_CLAIMS = [
    _CUTOFF if claim.id == _CUTOFF.id else claim
    for claim in CATALOGUE.values()
    if isinstance(claim.domain, Instances)
    and claim.group in ("paper", "beyond")
    and claim.id not in _LEFT_TO_OTHERS
]
_BOUNDS = Bounds(periods=3, candidates=3, vacancies=4, class_sizes=((2, 2), (2, 1, 1), (1, 2, 2)))
_EXAMPLES = 30
_PLAIN_BATCHES = [Batch(rationals(s)) for s in ([-1], [1], [0, 0], [1, 2])]


class SolverValues:
    """A solver's answers, as claims read them.

    Claims are exact and assume the paper's tie rule. So a number within the tolerance of the true
    one is taken as true, and offers that are optimal by the solver's own J are taken as m̄.
    """

    def __init__(self, session: Session, instance: Instance, model: Model) -> None:
        self._session, self._instance, self._model = session, instance, model
        self._answers: dict[tuple[int, Counts, Batch], Answer] = {}

    def fetch(self, reads: Iterable[tuple[int, Batch]]) -> None:
        instance, session = self._instance, self._session
        queries = [Query(t, q, s) for t, s in reads for q in states(instance.vacancies)]
        for query, answer in zip(queries, session.ask(instance, queries), strict=True):
            if session.tolerance:
                value = self._snapped(answer.value, literal(instance, self._model).V(*query))
                later = self._snapped(
                    answer.continuation, literal(instance, self._model).continuation(*query)
                )
                answer = Answer(value, answer.offers, later)
            self._answers[query] = answer

    def V(self, t: int, q: Counts, s: Batch) -> Fraction:
        return self._answer(t, q, s).value

    def J(self, t: int, q: Counts, m: Counts, s: Batch) -> Fraction:
        d, EV = self._instance.vacancies, lambda x: self.continuation(t, x, s)
        return self._rules(t).J(d, q, m, s, EV)

    def continuation(self, t: int, q: Counts, s: Batch) -> Fraction:
        return self._answer(t, q, s).continuation

    def offers(self, t: int, q: Counts, s: Batch) -> Counts:
        given = self._answer(t, q, s).offers
        allowed = self._rules(t).actions(self._instance.vacancies, q, len(s))
        values = {m: self.J(t, q, m, s) for m in allowed}
        best = max(reversed(values), key=values.__getitem__)
        return given if self._session.gap(values[given], values[best], self._instance) else best

    def _rules(self, t: int) -> Model:
        return self._model.in_period(self._instance.periods - t)

    def _answer(self, t: int, q: Counts, s: Batch) -> Answer:
        if (t, q, s) not in self._answers:
            self.fetch([(t, s)])
        return self._answers[t, q, s]

    def _snapped(self, found: Fraction, true: Fraction) -> Fraction:
        return found if self._session.gap(found, true, self._instance) else true


def examine_answers(claim: Claim, session: Session, trial: Trial) -> Mismatch | None:
    # A dry run on the literal recursion shows what to ask for, so that one request will do.
    claim, usable = replace(claim, model=session.model), []
    reads: dict[tuple[Instance, int, Batch], None] = {}
    for case in trial:
        # A model may break more claims than it lists.
        is_true = examine(claim, case, trace=(trace := ReadLog())).failure is None
        asked = {(case.instances[is_rival], t, s): None for is_rival, t, s in trace.reads}
        if is_true and all(session.scope.admits_batch(*read) for read in asked):
            reads |= asked
            usable.append(case)
    solve = cache(partial(SolverValues, session))
    for instance in dict.fromkeys(instance for instance, _, _ in reads):
        solve(instance, session.model).fetch((t, s) for owner, t, s in reads if owner == instance)
    for case in usable:
        if (failure := examine(claim, case, solve=solve).failure) is not None:
            told = failure_text(failure, session.shown)
            return Mismatch(case, f"{claim.place} fails in period {case.period}. {told}")
    return None


def broken_on(session: Session, case: Case) -> Iterator[Claim]:
    """List the claims that the solver's answers break on an instance where they are true."""
    instance = instance_of(case)
    if literal_steps(instance) > 5000:
        return
    # A shrunk case may have no batch left that is worth deciding on.
    extra = [] if instance.chain else _PLAIN_BATCHES
    for claim in filter(partial(_survives, model=session.model), SOLVER_CLAIMS):
        probes = (
            Case(dict(zip(BATCH_NAMES, given, strict=False)), instance, t)
            for t in range(1, instance.periods + 1)
            for given in product(
                [*[s for s in batches(case, t, session.scope) if s][:3], *extra],
                repeat=claim.batches,
            )
        )
        # A fault often needs a batch size that varies, which most claims survive while the
        # batch in hand is not empty.
        domain = claim.domain
        assert isinstance(domain, Instances)
        if (
            domain.candidates is None
            and domain.rival_kind is None
            and not domain.positive_scores
            and "fixed-size" not in session.scope
        ):
            domain = replace(domain, batch_size="random")
        admitted = filter(partial(_admits, replace(claim, domain=domain)), probes)
        with suppress(Unsupported):
            if examine_answers(claim, session, list(admitted)):
                yield claim


def _survives(claim: Claim, model: Model) -> bool:
    return claim.id not in model.breaks and not why_left_out(claim, model)


def _admits(claim: Claim, case: Case) -> bool:
    return claim.objection(case) is None and within_reach(case)


def _trials(claim: Claim, session: Session, seed: str, effort: float) -> list[Trial]:
    drawn: list[Trial] = []

    def keep(trial: Trial) -> bool:
        if session.scope.is_narrow:
            trial = [case for case in fitted(trial, session.scope) if _admits(claim, case)]
        drawn.extend([trial] if trial else [])
        return False

    explore(cases(claim, _BOUNDS), keep, examples=round(_EXAMPLES * effort), seed=seed)
    return drawn


CLAIM_CHECKS = [
    Check(
        f"claim.{claim.id}",
        partial(_trials, claim),
        partial(examine_answers, claim),
        partial(_admits, claim),
        partial(_survives, claim),
    )
    for claim in SOLVER_CLAIMS
]
