"""Finding the uses of rules that prove one goal, with every lemma taken for granted."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from ..kernel.proofs import Case, Step
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.terms import Term, negation, subterms
from ..solver import Budget, Solver
from .averaging import Reduction, at_one_batch, with_next_values
from .sheets import Goal, Sheet
from .suggesting import suggest


class Doubt(Exception):
    """No proof: the goal can fail, for all that the facts of this sheet say."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet


@dataclass(frozen=True)
class Search:
    setting: Setting
    budget: Budget
    excluded: frozenset[Clause]
    is_finite: bool

    def steps_for(self, goal: Goal, *, may_write_out: bool = True) -> list[Step]:
        """The last is the goal's own. Raises `Doubt` or `OutOfWork`."""
        goal = goal._replace(measure=_measure(goal))
        doubts = []
        if goal.plan is None and (reductions := at_one_batch(self.setting, goal.clause)):
            try:
                return self._reduced(goal, reductions)
            except Doubt as doubt:
                doubts.append(doubt)
        try:
            return [self.step_for(goal)]
        except Doubt as doubt:
            doubts.append(doubt)
        if may_write_out and goal.plan is None and not self.setting.is_markov:
            written_out = with_next_values(
                lambda clause: self.sheet(goal._replace(clause=clause)), self.sheet(goal)
            )
            if written_out:
                with suppress(Doubt):
                    return self._reduced(goal, written_out)
        raise doubts[0]

    def sheet(self, goal: Goal) -> Sheet:
        return Sheet(self.setting, goal, self.budget, self.excluded, is_finite=self.is_finite)

    def step_for(self, goal: Goal, reductions: Sequence[Reduction] = ()) -> Step:
        """With few facts if that is enough, and else with many."""
        for thorough in (False, True):
            sheet = self.sheet(goal)
            for reduction in reductions:
                reduction.use(sheet)
            if goal.plan is None:
                suggest(sheet, thorough=thorough)
            else:
                goal.plan(sheet)
            if step := _from_the_facts(sheet):
                return step
            if goal.plan is not None:
                break
        raise Doubt(sheet)

    def _reduced(self, goal: Goal, reductions: Sequence[Reduction]) -> list[Step]:
        steps = []
        for reduction in reductions:
            lemma = Goal(goal.id, reduction.lemma, goal.offers)
            steps += self.steps_for(lemma, may_write_out=False)
        return [*steps, self.step_for(goal, reductions)]


def _measure(goal: Goal) -> Term | None:
    if goal.plan is not None:
        return goal.measure
    totals = (x for x in subterms([goal.clause.conclusion], set()) if x.head == "total")
    return next((x.arguments[0] for x in totals if x.arguments[0].head == "variable"), None)


def failure_of(sheet: Sheet) -> list[Term]:
    premise, conclusion = sheet.goal.clause
    return [sheet.setting.assumptions, premise, negation(conclusion)]


def _from_the_facts(sheet: Sheet) -> Step | None:
    goal, uses, cases = sheet.goal, list(sheet.facts), []
    solver = Solver(sheet.budget, failure_of(sheet))
    solver.offer(list(sheet.facts.values()))
    for where in goal.cases:
        if solver.is_possible(where):
            return None
        cases.append(Case(where, tuple(uses[index] for index in solver.needed())))
    return Step(goal.id, goal.clause, tuple(cases), goal.measure)
