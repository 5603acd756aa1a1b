"""Finding the uses of rules that prove one goal, with every lemma taken for granted."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from ..kernel.proofs import ProofCase, Step
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.states import is_for_every_k
from ..kernel.terms import Term, subterms
from ..kernel.views import as_total
from ..steps_and_terms import is_about_counts
from ..z3_solver import Budget, OutOfWork, Z3Solver
from .cited_claims import at_hand
from .context import AvailableLemma, Goal, ProofContext, factors_of_the_scores
from .every_k import by_the_totals, class_by_class, reads_offers_by_class
from .expectations import Reduction, at_one_batch, with_next_values
from .instantiate import instantiate
from .lemma_proofs import library, reads_a_decision
from .sums.casework import step_by_sums


class GoalNotProved(Exception):
    """The goal can fail, for all that the facts of this context say."""

    def __init__(self, context: ProofContext) -> None:
        self.context = context


class Instantiation(NamedTuple):
    """The options of `instantiate`."""

    is_thorough: bool
    cites_edits: bool


_PLAIN_STYLES = (Instantiation(False, False), Instantiation(True, False))
_SHORT_STYLES = (Instantiation(False, True), Instantiation(True, True), *_PLAIN_STYLES)


@dataclass(frozen=True)
class GoalSearch:
    setting: Setting
    budget: Budget
    excluded: frozenset[Clause]
    is_finite: bool
    work_for_sums: int = 0
    """The work for each attempt to make a step short. With none, steps are by the solver."""

    def steps_for(self, goal: Goal, *, may_write_out: bool = True) -> list[Step]:
        """Find steps that end in the goal's own, or raise `GoalNotProved` or `OutOfWork`."""
        goal = goal._replace(measure=_measure(goal))
        failures = []
        if goal.plan is None and (reductions := at_one_batch(self.setting, goal.clause)):
            try:
                return self._reduced(goal, reductions)
            except GoalNotProved as not_proved:
                failures.append(not_proved)
        try:
            return [self.step_for(goal)]
        except GoalNotProved as not_proved:
            failures.append(not_proved)
        if may_write_out and goal.plan is None and not self.setting.is_markov:
            written_out = with_next_values(
                lambda clause: self.context(goal._replace(clause=clause)), self.context(goal)
            )
            if written_out:
                with suppress(GoalNotProved):
                    return self._reduced(goal, written_out)
        raise failures[0]

    def context(self, goal: Goal) -> ProofContext:
        return ProofContext(
            self.setting, goal, self.budget, self.excluded, is_finite=self.is_finite
        )

    def step_for(self, goal: Goal, reductions: Sequence[Reduction] = ()) -> Step:
        """Find one step for the goal: by sums if it can be, and else by the solver."""
        for thorough in (False, True) if goal.plan is None and self._counts_offers(goal) else ():
            with suppress(GoalNotProved):
                plan = partial(by_the_totals, thorough=thorough)
                return self.step_for(goal._replace(plan=plan), reductions)
        # Only a lemma can be multiplied by a parameter, so weighted scores need those about edits.
        styles = _SHORT_STYLES if factors_of_the_scores(self.setting) else _PLAIN_STYLES
        for style in styles if goal.plan is None else _PLAIN_STYLES[:1]:
            context = self._filled(goal, reductions, style)
            if step := _from_the_facts(context):
                return self.by_sums(goal, reductions) or step
        raise GoalNotProved(context)

    def _counts_offers(self, goal: Goal) -> bool:
        """Tell whether a reader is to be shown a goal about counts alone, for every k."""
        is_shown = self.work_for_sums and not goal.is_routine
        is_about_offers = is_about_counts(goal.clause.conclusion) and reads_a_decision(goal.clause)
        return bool(is_shown and is_about_offers and is_for_every_k(self.setting.vacancies))

    def by_sums(self, goal: Goal, reductions: Sequence[Reduction] = ()) -> Step | None:
        # In which class the offers end is a matter of counting, with too many cases to add up.
        is_counting = reads_offers_by_class(goal.clause) and is_about_counts(goal.clause.conclusion)
        if not self.work_for_sums or goal.is_routine or is_counting:
            return None
        if goal.short_plan and (
            step := self.by_sums(goal._replace(plan=goal.short_plan, short_plan=None))
        ):
            return step
        for style in _SHORT_STYLES if goal.plan is None else _SHORT_STYLES[:1]:
            attempt = replace(self, budget=Budget(self.work_for_sums))
            with suppress(OutOfWork):
                context = attempt._filled(goal, reductions, style)
                if step := step_by_sums(context, attempt.budget, library(self.setting)):
                    return step
        return None

    def restating(self, goal: Goal, lemmas: Sequence[Clause]) -> Step | None:
        """Find a short step for a goal that follows at once from these lemmas."""
        plain = goal._replace(lemmas=tuple(map(AvailableLemma, lemmas)), plan=at_hand)
        return self.by_sums(plain)

    def _filled(
        self, goal: Goal, reductions: Sequence[Reduction], style: Instantiation
    ) -> ProofContext:
        context = self.context(goal)
        for reduction in reductions:
            reduction.use(context)
        if goal.plan is None:
            instantiate(context, thorough=style.is_thorough, cites_edits=style.cites_edits)
        else:
            goal.plan(context)
            class_by_class(context, thorough=False)
        return context

    def _reduced(self, goal: Goal, reductions: Sequence[Reduction]) -> list[Step]:
        steps = []
        for reduction in reductions:
            lemma = Goal(goal.id, reduction.lemma, goal.lemmas)
            steps += self.steps_for(lemma, may_write_out=False)
        return [*steps, self.step_for(goal, reductions)]


def _measure(goal: Goal) -> Term | None:
    if goal.plan is not None:
        return goal.measure
    totals = (as_total(x) for x in subterms([goal.clause.conclusion], set()) if x.head == "total")
    return next((x.top for x in totals if x.top.head == "variable"), None)


def _from_the_facts(context: ProofContext) -> Step | None:
    goal, uses, cases = context.goal, list(context.facts), []
    solver = Z3Solver(context.budget, context.failure)
    solver.add_tracked(list(context.facts.values()))
    for where in goal.cases:
        if solver.is_possible(where):
            return None
        cases.append(ProofCase(where, tuple(uses[index] for index in solver.needed())))
    return Step(goal.id, goal.clause, tuple(cases), goal.measure)
