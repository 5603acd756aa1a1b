"""Turning a failed proof into a witness. Each guess is replayed with the literal recursion."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from ....model.instance import Instance
from ....model.laws import Batch, Joint, Markov
from ....model.rules import Model
from ....properties.claim import Claim
from ....properties.domains.cases import Case
from ....properties.domains.instances import Instances
from ....properties.language.arithmetic import CannotEncode
from ....properties.paper.lemma2 import value_is_concave
from ...witness.best_witness import smallest_witness
from ...witness.exact import examine, refutes, replay_steps
from ..kernel.language import EMPTY, HORIZON, NOW, ranked
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.terms import Term, all_of, equal, number
from ..sizes import Stage
from ..tracing.claims import Trace, batch_variable, trace
from ..tracing.models import trace_model
from ..z3_solver import Budget, OutOfWork
from .context import Goal, ProofContext, every_state
from .goal_search import GoalNotProved, GoalSearch
from .instantiate import instantiate
from .lemma_proofs import library
from .model_to_instance import guesses

_REPLAY_STEPS = 300_000
_MOST_WORK = 10**7
_MOST_TRIES = 3
"""The most clauses that fail in z3's eyes of which to try to make a witness."""
_SMALLEST = ((1, 1, 1), (2, 2, 1), (1, 2, 2))
"""Each n, d and number of later periods at which z3 solves for a model's parameters."""


def witness_for(traced: Trace, not_proved: GoalNotProved, work: int) -> Case | None:
    """Seek a witness in the last period, where EV is real, and then in the goal's own example."""
    last = None
    if traced.setting.sides:
        last = _with_a_sure_future(traced, [not_proved.context.goal.clause], work, horizon=0)
    return last or _replayed(traced, not_proved.context, [], refutes)


def meets_a_premise(traced: Trace, context: ProofContext) -> bool:
    """Whether a real instance is found, in which the claim has something to compare."""

    def compares(claim: Claim, case: Case) -> bool:
        return claim.objection(case) is None and examine(claim, case).tally.obligations > 0

    return _replayed(traced, context, [], compares) is not None


def _replayed(
    traced: Trace, context: ProofContext, sure: list[Term], test: Callable[[Claim, Case], bool]
) -> Case | None:
    with suppress(OutOfWork):
        for case in guesses(traced, context, sure):
            if replay_steps(case) <= _REPLAY_STEPS and test(traced.claim, case):
                return case
    return None


def _with_a_sure_future(
    traced: Trace, clauses: list[Clause], work: int, horizon: int, future: Instance | None = None
) -> Case | None:
    """Seek a witness in which each later period has one batch, so that z3's example is real."""
    setting = traced.setting
    sure = [batch_variable(f"F{0 if setting.is_stationary else i}") for i in range(horizon)]
    known = all_of(equal(NOW + horizon, HORIZON), *_sure_future(setting, sure, future))
    about_values = frozenset(library(setting)) - frozenset(library(Setting()))
    search = GoalSearch(
        setting, Budget(min(work, _MOST_WORK)), about_values, traced.stage.is_unrolled
    )
    tries = 0
    with suppress(OutOfWork):
        for premise, conclusion in clauses:
            try:
                search.step_for(Goal("", Clause(all_of(premise, known), conclusion), plan=_fully))
            except GoalNotProved as not_proved:
                witness = _replayed(traced, not_proved.context, sure, refutes)
                if witness or (tries := tries + 1) == _MOST_TRIES:
                    return witness
    return None


def _fully(context: ProofContext) -> None:
    instantiate(context, thorough=True)


def _sure_future(setting: Setting, sure: list[Term], future: Instance | None) -> Iterator[Term]:
    if future:
        yield from map(equal, setting.side(0).costs, future.underage_cost)
    for offset, s in enumerate(sure):
        yield setting.can_bring(s)
        for rank, score in enumerate(future.outcomes(offset + 1)[0][0].ranked if future else (), 1):
            yield equal(ranked(s, number(rank)), score)
        for side in setting.sides:
            for q in every_state(side):
                yield equal(side.EV(NOW + offset, EMPTY, q), side.V(NOW + offset + 1, s, q))


def witness_ahead(claim: Claim, work: int) -> Case | None:
    """Seek a witness a few periods from the end, at a size that the search seldom gets right."""
    domain = claim.domain
    if not isinstance(domain, Instances) or domain.classes == "several":
        return None
    if domain.is_markov:
        return _with_no_memory(claim, domain, work) if claim.batches <= 1 else None
    if not claim.model.free:
        return _ahead_in_one_model(claim, domain, work)
    sizes = (
        (domain.candidates or n, d if domain.vacancies is None else domain.vacancies, horizon)
        for n, d, horizon in _SMALLEST
    )
    small = (
        _at_size(claim, n, d, work, horizon)
        for n, d, horizon in dict.fromkeys(sizes)
        if n <= 4 and d <= 8
    )
    usual = replace(claim, model=claim.model.at_landmarks()[0])
    return next(filter(None, small), None) or _ahead_in_one_model(usual, domain, work)


def _with_no_memory(claim: Claim, domain: Instances, work: int) -> Case | None:
    """Seek a witness with one law, which is a Markov chain whose rows are all that law."""
    case = witness_ahead(replace(claim, domain=replace(domain, scores="identical")), work)
    if case is None or case.instance is None:
        return None
    law = dict(case.instance.outcomes(case.instance.periods))
    vectors = list(dict.fromkeys([*law, *map(Batch, case.batches)]))
    row = [law.get(vector, 0) for vector in vectors]
    chain = Markov(vectors, transitions=[row] * len(vectors))
    case = replace(case, instance=case.instance.replace(scores=chain))
    return case if refutes(claim, case) else None


def _ahead_in_one_model(claim: Claim, domain: Instances, work: int) -> Case | None:
    future = _not_concave(claim.model, work) if claim.model.is_changed else None
    if future and (domain.candidates, domain.vacancies) == (None, None):
        n, (d,) = max(future.batch_sizes), future.vacancies
        # With one vacancy fewer, it is the rival that lacks concavity.
        for vacancies in (d, d - 1):
            if witness := _at_size(claim, n, vacancies, work, future.periods, future):
                return witness
    d = 5 if domain.vacancies is None else domain.vacancies
    return _near_the_end(claim, domain.candidates or 3, d, work)


def _near_the_end(claim: Claim, n: int, d: int, work: int) -> Case | None:
    horizons = (1, 2) if n <= 4 and d <= 8 else ()
    return next(filter(None, (_at_size(claim, n, d, work, each) for each in horizons)), None)


def _at_size(
    claim: Claim, n: int, d: int, work: int, horizon: int, future: Instance | None = None
) -> Case | None:
    stage = Stage(n, (d,), is_unrolled=True)
    try:
        setting = trace_model(claim.domain, claim.model, stage).setting
        traced = trace(claim, stage, setting, Budget(work))
    except (CannotEncode, OutOfWork):
        return None
    return _with_a_sure_future(traced, traced.statement.clauses(), work, horizon, future)


@lru_cache(maxsize=16)
def _not_concave(model: Model, work: int) -> Instance | None:
    """Find sure batches whose value is not concave. Before them, much else is likely to fail."""
    concavity = replace(value_is_concave, model=model)
    if (case := _near_the_end(concavity, 3, 5, work)) is None:
        return None
    case = smallest_witness(concavity, case)
    instance = case.instances[0]
    later = [instance.law(t) for t in range(case.period + 1, instance.periods + 1)]
    return instance.replace(periods=1 + len(later), scores=[Joint(case.batches), *later])
