"""Finding the uses of rules that prove one goal, with every lemma taken for granted."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..kernel.proofs import Case, Step
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.terms import Term, subterms
from ..kernel.views import as_total
from ..solver import Budget, OutOfWork, Solver
from .averaging import Reduction, at_one_batch, with_next_values
from .citing import at_hand
from .library import library
from .sheets import Goal, Offer, Sheet, factors_of_the_scores
from .suggesting import suggest
from .sums.casework import step_by_sums


class Doubt(Exception):
    """No proof: the goal can fail, for all that the facts of this sheet say."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet


class Style(NamedTuple):
    """The options of `suggest`."""

    is_thorough: bool
    cites_edits: bool


_PLAIN_STYLES = (Style(False, False), Style(True, False))
_SHORT_STYLES = (Style(False, True), Style(True, True), *_PLAIN_STYLES)


@dataclass(frozen=True)
class Search:
    setting: Setting
    budget: Budget
    excluded: frozenset[Clause]
    is_finite: bool
    work_for_sums: int = 0
    """For each attempt to make a step short. With none, every step is by the solver."""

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
        """By sums if it can be, and else by the solver."""
        # Only a lemma can be multiplied by a parameter, so weighted scores need those about edits.
        styles = _SHORT_STYLES if factors_of_the_scores(self.setting) else _PLAIN_STYLES
        for style in styles if goal.plan is None else _PLAIN_STYLES[:1]:
            sheet = self._filled(goal, reductions, style)
            if step := _from_the_facts(sheet):
                return self.by_sums(goal, reductions) or step
        raise Doubt(sheet)

    def by_sums(self, goal: Goal, reductions: Sequence[Reduction] = ()) -> Step | None:
        if not self.work_for_sums or goal.is_routine:
            return None
        for style in _SHORT_STYLES if goal.plan is None else _SHORT_STYLES[:1]:
            attempt = replace(self, budget=Budget(self.work_for_sums))
            with suppress(OutOfWork):
                sheet = attempt._filled(goal, reductions, style)
                if step := step_by_sums(sheet, attempt.budget, list(library(self.setting))):
                    return step
        return None

    def restating(self, goal: Goal, lemmas: Sequence[Clause]) -> Step | None:
        """By sums of these lemmas alone, for a goal that says little more than they do."""
        plain = goal._replace(offers=tuple(map(Offer, lemmas)), plan=at_hand)
        return self.by_sums(plain)

    def _filled(self, goal: Goal, reductions: Sequence[Reduction], style: Style) -> Sheet:
        sheet = self.sheet(goal)
        for reduction in reductions:
            reduction.use(sheet)
        if goal.plan is None:
            suggest(sheet, thorough=style.is_thorough, cites_edits=style.cites_edits)
        else:
            goal.plan(sheet)
        return sheet

    def _reduced(self, goal: Goal, reductions: Sequence[Reduction]) -> list[Step]:
        steps = []
        for reduction in reductions:
            lemma = Goal(goal.id, reduction.lemma, goal.offers)
            steps += self.steps_for(lemma, may_write_out=False)
        return [*steps, self.step_for(goal, reductions)]


def _measure(goal: Goal) -> Term | None:
    if goal.plan is not None:
        return goal.measure
    totals = (as_total(x) for x in subterms([goal.clause.conclusion], set()) if x.head == "total")
    return next((x.top for x in totals if x.top.head == "variable"), None)


def _from_the_facts(sheet: Sheet) -> Step | None:
    goal, uses, cases = sheet.goal, list(sheet.facts), []
    solver = Solver(sheet.budget, sheet.failure)
    solver.offer(list(sheet.facts.values()))
    for where in goal.cases:
        if solver.is_possible(where):
            return None
        cases.append(Case(where, tuple(uses[index] for index in solver.needed())))
    return Step(goal.id, goal.clause, tuple(cases), goal.measure)
