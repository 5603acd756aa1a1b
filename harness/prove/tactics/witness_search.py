"""Turning a failed proof into a witness. Each guess is replayed with the literal recursion."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from ....properties.claim import Claim
from ....properties.domains.cases import Case
from ....properties.domains.instances import Instances
from ....properties.domains.shapes import InstanceShape
from ....properties.language.arithmetic import CannotEncode
from ...witness.edits import as_a_chain
from ...witness.exact import examine, refutes, replay_steps
from ..kernel.language import EMPTY, HORIZON, NOW
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.terms import Term, all_of, equal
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
_SMALLEST = (InstanceShape(2, 1, (1,)), InstanceShape(2, 2, (2,)), InstanceShape(3, 1, (2,)))
"""The sizes at which z3 solves for a model's parameters."""


def witness_for(traced: Trace, not_proved: GoalNotProved, work: int) -> Case | None:
    """Seek a witness: first in the last period, where EV is known, then from z3's own example."""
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
            if replay_steps(traced.claim, case) <= _REPLAY_STEPS and test(traced.claim, case):
                return case
    return None


def _with_a_sure_future(
    traced: Trace, clauses: list[Clause], work: int, horizon: int
) -> Case | None:
    """Seek a witness with a deterministic future, so that z3 can solve for all its scores."""
    setting = traced.setting
    sure = [batch_variable(f"F{0 if setting.is_stationary else i}") for i in range(horizon)]
    known = all_of(equal(NOW + horizon, HORIZON), *_sure_future(setting, sure))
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


def _sure_future(setting: Setting, sure: list[Term]) -> Iterator[Term]:
    for offset, s in enumerate(sure):
        yield setting.can_bring(s)
        for side in setting.sides:
            for q in every_state(side):
                yield equal(side.EV(NOW + offset, EMPTY, q), side.V(NOW + offset + 1, s, q))


def witness_at_some_value(claim: Claim, work: int) -> Case | None:
    """Solve for values of the model's parameters at which the claim fails, however few there are.

    The search only draws values, so it would miss a sliver of their range.
    """
    domain = claim.domain
    if not isinstance(domain, Instances) or not claim.model.free:
        return None
    if domain.is_markov:
        return _with_no_memory(claim, domain, work) if claim.batches <= 1 else None
    sizes = (domain.shaped(shape).sizes for shape in _SMALLEST)
    small = (
        _at_size(claim, n, d, work, periods - 1)
        for periods, n, (d,) in dict.fromkeys(sizes)
        if periods <= 4 and n <= 4 and d <= 8
    )
    return next(filter(None, small), None)


def _with_no_memory(claim: Claim, domain: Instances, work: int) -> Case | None:
    """Seek a witness with one law, which is a Markov chain whose rows are all that law."""
    case = witness_at_some_value(replace(claim, domain=replace(domain, scores="identical")), work)
    return chain if case and refutes(claim, chain := as_a_chain(case)) else None


def _at_size(claim: Claim, n: int, d: int, work: int, horizon: int) -> Case | None:
    stage = Stage(n, (d,), is_unrolled=True)
    try:
        setting = trace_model(claim.domain, claim.model, stage).setting
        traced = trace(claim, stage, setting, Budget(work))
    except (CannotEncode, OutOfWork):
        return None
    return _with_a_sure_future(traced, traced.statement.clauses(), work, horizon)
