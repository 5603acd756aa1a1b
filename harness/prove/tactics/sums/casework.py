"""Cases that cover every way for a goal to fail, each with its sum."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from ...choices import settled_choices
from ...kernel.proofs import Line, ProofCase, Step, Use
from ...kernel.statements import Clause
from ...kernel.states import is_for_every_k
from ...kernel.terms import (
    TRUE,
    Sort,
    Term,
    all_of,
    any_of,
    compared,
    conjuncts,
    equal,
    negation,
    subterms,
)
from ...kernel.views import as_edit, difference_of
from ...steps_and_terms import RANGES, as_implication, compares, is_an_exception, size_of
from ...z3_solver import Budget, OutOfWork, Z3Solver
from ..class_statements import offers_fit
from ..context import Goal, ProofContext
from .farkas import FarkasCertificate, lightest_sum
from .inequalities import inequalities_at, names_a_maximum
from .lines import MOST_LINES, lines_of
from .points import FailurePoint, roomy_point

MOST_CASES = 16
_MOST_POINTS = 40
_WORTH_OF_A_LEMMA = 4
"""The further lines that a step may have, in order to do without one."""
_BEHIND_A_SPLIT = ("split", "nobody", "entry")
Facts = Mapping[Use, Term]


class _CandidateCase(NamedTuple):
    conditions: list[Term]
    lines: tuple[Line, ...]
    side_conditions: Term


def step_by_sums(
    context: ProofContext, budget: Budget, lemmas: Mapping[Clause, Goal]
) -> Step | None:
    """Find a step by short sums, or return None. It does without the last `lemmas` if it can."""
    on_counts = {clause for clause, goal in lemmas.items() if goal.is_routine}
    if is_for_every_k(context.setting.vacancies):
        # Of the many facts about each class few are needed, and the others slow every question.
        if (core := _core(context, budget)) is None:
            return None
        tried = (_step_from(facts, context, budget, on_counts) for facts in (core, context.facts))
        return next(filter(None, tried), None)
    if (fewest := _with_fewest_lemmas(context, budget, list(lemmas))) is None:
        return None
    work = budget.left
    frugal = _step_from(fewest, context, budget, on_counts)
    if fewest == context.facts:
        return frugal
    with suppress(OutOfWork):
        free = _step_from(context.facts, context, Budget(work), on_counts)
        if free and (not frugal or _length(free) + _WORTH_OF_A_LEMMA < _length(frugal)):
            return free
    return frugal


def _length(step: Step) -> int:
    return sum(len(case.lines) for case in step.cases)


def _core(context: ProofContext, budget: Budget) -> Facts | None:
    """Drop facts one at a time while z3 can do without them. Return None if all are too few."""
    uses, solver = list(context.facts), Z3Solver(budget, context.failure)
    solver.add_tracked(list(context.facts.values()))
    if solver.is_possible():
        return None
    kept = {uses[index]: context.facts[uses[index]] for index in solver.needed()}
    solver = Z3Solver(budget, context.failure)
    for use in [x for x in kept if x.rule != "largest"]:
        others = {x: fact for x, fact in kept.items() if x != use}
        kept = kept if solver.is_possible(*others.values()) else others
    # The range of an m̄ may settle a choice, and so spare a case, though z3 does without it.
    fits = offers_fit(context.setting)
    return kept | {use: fact for use, fact in context.facts.items() if use.lemma == fits}


def _with_fewest_lemmas(
    context: ProofContext, budget: Budget, lemmas: Sequence[Clause]
) -> Facts | None:
    """Drop the facts of each lemma that is not needed, or return None if all are too few."""
    by_lemma: dict[Clause | None, list[Term]] = defaultdict(list)
    for use, fact in context.facts.items():
        by_lemma[use.lemma].append(fact)
    solver, kept = Z3Solver(budget, context.failure), {x: all_of(*y) for x, y in by_lemma.items()}
    if solver.is_possible(*kept.values()):
        return None
    for lemma in (x for x in reversed(lemmas) if x in by_lemma):
        others = {x: facts for x, facts in kept.items() if x != lemma}
        if not solver.is_possible(*others.values()):
            kept = others
    return {use: fact for use, fact in context.facts.items() if use.lemma in kept}


def _step_from(
    facts: Facts, context: ProofContext, budget: Budget, on_counts: set[Clause]
) -> Step | None:
    has_a_split = any(use.rule == "split" for use in facts)
    rules = (*RANGES, "largest", *(_BEHIND_A_SPLIT if has_a_split else ()))
    has_two_edits = any(as_edit(x).original.head == "with" for x in context.terms("with"))
    rules += ("entry",) * has_two_edits
    step = _Casework(
        facts,
        context,
        budget,
        [use for use in facts if use.rule in rules or use.lemma in on_counts],
    ).step()
    if step is not None and not step.cases:
        # The goal is about the ranges themselves, so they must stand in the sums.
        on_classes = [x for x in facts if x.rule == "largest" and is_an_exception(x.subject)]
        step = _Casework(facts, context, budget, on_classes).step()
    return step if step and step.cases else None


class _Casework:
    def __init__(
        self, facts: Facts, context: ProofContext, budget: Budget, recalled: list[Use]
    ) -> None:
        self._facts, self._goal, self._budget, self._recalled = (
            facts,
            context.goal,
            budget,
            recalled,
        )
        *known, denial = context.failure
        # A denial that compares values stands only in the sums. If it could also rule out cases,
        # as it does those where both sides read the same points, a reader would miss them.
        is_set_apart = denial.head != "=" and compares(denial, Sort.REAL)
        self._denial, self._known = (denial, known) if is_set_apart else (TRUE, context.failure)
        self._given = [*self._known, *(facts[use] for use in recalled)]
        self._solver = Z3Solver(budget, self._given)
        assumed = Z3Solver(budget, [*known, *(facts[use] for use in recalled)])
        self._settled = settled_choices(
            context.goal.clause, lambda x: not assumed.is_possible(negation(x))
        )

    def step(self) -> Step | None:
        found = self._covering()
        if found is None:
            return None
        for each in sorted(found, key=lambda x: (-len(x.lines), -len(x.conditions))):
            others = [x for x in found if x is not each]
            if not self._solver.is_possible(negation(_anywhere(others))):
                found = others
        alike: dict[object, list[_CandidateCase]] = {}
        for each in found:
            # Two cases with one sum differ for a reader if a maximum is another entry in each.
            key = frozenset(each.lines), *filter(names_a_maximum, each.conditions)
            alike.setdefault(key, []).append(each)
        cases = tuple(ProofCase(_anywhere(same), lines=same[0].lines) for same in alike.values())
        if len(cases) > MOST_CASES or any(len(case.lines) > MOST_LINES for case in cases):
            return None
        goal = self._goal
        return Step(goal.id, goal.clause, cases, goal.measure, self._needed(found))

    def _covering(self) -> list[_CandidateCase] | None:
        found: list[_CandidateCase] = []
        uncovered = Z3Solver(self._budget, self._given)
        asked = (x for use in self._facts if use.lemma for x in _premises(self._facts[use]))
        on_classes = [x for x in asked if x.head == "≤" and is_an_exception(difference_of(x))]
        bounds = list(dict.fromkeys([*_bounds(self._given), *on_classes]))
        while point := roomy_point(uncovered, bounds, self._settled):
            if len(found) == _MOST_POINTS:
                return None
            candidates = inequalities_at(point, self._facts, self._known, self._denial)
            edges = list(self._edges(point)) if on_classes else []
            total = lightest_sum(candidates, self._budget)
            if total is None or (case := self._case(total, edges)) is None:
                return None
            found.append(case)
            uncovered.add([negation(all_of(*case.conditions))])
        return found

    def _edges(self, point: FailurePoint) -> Iterator[Term]:
        """State for each bound on an index whether it is met with equality at the point."""
        for bound in conjuncts(self._goal.clause.premise):
            if bound.head == "≤" and all(x.head != "argmax" for x in subterms([bound], set())):
                is_met = equal(difference_of(bound), 0)
                yield is_met if point.holds(is_met) else difference_of(bound) < 0

    def _case(self, total: FarkasCertificate, edges: Sequence[Term]) -> _CandidateCase | None:
        """Make a case of a sum, with as few conditions as keep its rules and lines true."""
        lines = lines_of(total)
        side_conditions = all_of(
            *(condition for _, each in total for condition in each.side_conditions)
        )
        helps = all_of(*(condition for _, each in total for condition in each.helps))
        goes_wrong = self._goes_wrong(side_conditions, lines)
        conditions = list(conjuncts(all_of(side_conditions, helps, *edges)))
        if self._solver.is_possible(*conditions, goes_wrong):
            return None
        for condition in sorted(
            conditions, key=lambda x: (x not in edges, size_of(x)), reverse=True
        ):
            others = [x for x in conditions if x is not condition]
            if not names_a_maximum(condition) and not self._solver.is_possible(*others, goes_wrong):
                conditions = others
        return _CandidateCase(conditions, lines, side_conditions)

    def _goes_wrong(self, side_conditions: Term, lines: Sequence[Line]) -> Term:
        wrong = []
        for line in lines:
            facts = [self._facts[use] for use in line.uses]
            denial = TRUE if line.use else self._denial
            wrong.append(all_of(denial, *facts, negation(compared(line.relation, line.difference))))
        return any_of(negation(side_conditions), *wrong)

    def _needed(self, found: Sequence[_CandidateCase]) -> tuple[Use, ...]:
        """Return the recalled facts that a line needs, or the check that the cases cover all."""
        facts, solver = self._facts, Z3Solver(self._budget, self._known)
        solver.add_tracked([facts[use] for use in self._recalled])
        faults = (
            all_of(*x.conditions, self._goes_wrong(x.side_conditions, x.lines)) for x in found
        )
        solver.is_possible(any_of(negation(_anywhere(found)), *faults))
        return tuple(self._recalled[index] for index in solver.needed())


def _anywhere(found: Sequence[_CandidateCase]) -> Term:
    return any_of(*(all_of(*each.conditions) for each in found))


def _premises(fact: Term) -> tuple[Term, ...]:
    premises, _ = as_implication(fact) or ((), fact)
    return premises


def _bounds(conditions: Sequence[Term]) -> Iterator[Term]:
    """Yield the conjuncts; of an implication, such as the range of an m̄, those it concludes."""
    for part in (x for each in conditions for x in conjuncts(each)):
        _, conclusion = as_implication(part) or ((), part)
        yield from conjuncts(conclusion)
