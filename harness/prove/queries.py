"""Asking z3 whether the goals of one encoding can fail."""

import operator
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import product
from math import lcm

from ...properties.language.arithmetic import Condition, Number, all_of, negation
from ...properties.language.obligations import RELATIONS
from .encoding import Encoding, Goal
from .smt import OutOfWork, Solver, script
from .suggestions import ranking_facts
from .terms import compared, formula, marks_of, polynomial_of
from .theory import Theory

_A_GLANCE = 30_000
_ROUNDS = 16
_LARGEST_MULTIPLE = 4


@dataclass
class Record:
    """What z3 has shown so far about one lemma."""

    id: str
    obligations: int = 0
    needs: set[str] = field(default_factory=set)
    """The lemmas whose facts it used."""
    queries: list[str] = field(default_factory=list)
    premise: str = "unsat"
    """Whether some premise can hold: z3's best answer."""


class Doubt(Exception):
    """No proof. With a `model`, these formulas have a solution that may lead to a witness."""

    def __init__(self, reason: str, model: tuple[Encoding, list[str]] | None = None) -> None:
        self.reason, self.model = reason, model


def settle(
    encoding: Encoding, solver: Solver, record: Record, *, export: bool, trims: bool = False
) -> None:
    """Returns only if z3 has answered `unsat` to a failure of each goal."""
    theory = encoding.theory
    goals = [goal for goal in encoding.goals if goal.premise is not False]
    record.obligations += sum(goal.is_stated for goal in encoding.goals)
    if not goals:
        return
    lemmas = sorted({name for fact in theory.facts for name in fact.needs})
    flags = {name: theory.flag("lemma", frozenset()).text for name in lemmas}
    flagged = [
        f"(=> (and true {' '.join(flags[x] for x in needs)}) {text})" if needs else text
        for text, needs in theory.facts
    ]
    ranges, path = (list(map(formula, each)) for each in (theory.ranges, theory.path))
    groups: dict[tuple[int, ...], list[Goal]] = defaultdict(list)
    for goal in goals:
        marks = marks_of(goal.premise, goal.difference, *goal.deviations, *theory.path)
        groups[tuple(sorted(mark for mark in marks if isinstance(mark, int)))].append(goal)

    def known(needs: Collection[str]) -> list[str]:
        return [
            *ranges,
            *(fact.text for fact in theory.facts if set(fact.needs) <= set(needs)),
            *path,
        ]

    def excluded(failure: Condition, about_ranks: list[str]) -> str:
        with solver.asserting([formula(failure)]):
            if (answer := solver.check(flags.values())) == "unsat":
                core = solver.core()
                for flag in sorted(core, reverse=True) if trims else ():
                    if (
                        solver.check(fewer := [x for x in core if x != flag], most=30 * _A_GLANCE)
                        == "unsat"
                    ):
                        core = fewer
                record.needs.update(needs := [name for name in lemmas if flags[name] in core])
                if export:
                    record.queries.append(
                        script(theory, [*known(needs), *about_ranks, formula(failure)])
                    )
            return answer

    solver.start(theory)
    if record.premise != "sat" and any(goal.is_stated and goal.premise is True for goal in goals):
        with solver.asserting([*ranges, *path]):
            record.premise = "sat" if solver.check() == "sat" else record.premise
    with solver.asserting([*ranges, *flagged]):
        # From contradictory facts anything follows. A model costs far more than a contradiction.
        if solver.check(flags.values(), most=_A_GLANCE) == "unsat":
            raise Doubt("the prover's assumptions are contradictory")
        for indices, remaining in groups.items():
            for conditions in ranking_facts(theory, [theory.rankings[index] for index in indices]):
                about_ranks = list(map(formula, conditions))
                with solver.asserting([*path, *about_ranks]):
                    _seek_premise(solver, flags.values(), remaining, record)
                    ask = partial(excluded, about_ranks=about_ranks)
                    answers = [
                        (goal, _decide(theory, solver, flags.values(), goal, ask))
                        for goal in remaining
                    ]
                if not (remaining := [goal for goal, answer in answers if answer != "unsat"]):
                    break
            else:
                goal = remaining[0]
                if "sat" not in (answer for _, answer in answers):
                    raise OutOfWork
                reason = (
                    "it fails for some abstract continuation"
                    if goal.is_stated
                    else "it may read out of range"
                )
                reason = f"the claim raised {encoding.error}" if encoding.error else reason
                failure = formula(_failure(theory, goal, goal.difference))
                raise Doubt(reason, (encoding, [*known(lemmas), *about_ranks, failure]))


def _seek_premise(
    solver: Solver, flags: Collection[str], goals: list[Goal], record: Record
) -> None:
    for goal in goals:
        if goal.is_stated and record.premise != "sat":
            with solver.asserting([formula(goal.premise)]):
                if (answer := solver.check(flags, most=40 * _A_GLANCE)) != "unsat":
                    record.premise = answer


def _failure(theory: Theory, goal: Goal, difference: Number) -> Condition:
    return all_of([goal.premise, negation(compared(theory, RELATIONS[goal.relation], difference))])


def _decide(
    theory: Theory,
    solver: Solver,
    flags: Collection[str],
    goal: Goal,
    ask: Callable[[Condition], str],
) -> str:
    if (answer := ask(_failure(theory, goal, goal.difference))) != "sat" or not goal.deviations:
        return answer
    sides = [goal]
    if goal.relation == "=":
        sides = [goal._replace(relation="≤", difference=sign * goal.difference) for sign in (1, -1)]
    for side in sides:
        difference = _with_multiples(theory, solver, flags, side)
        if difference is None or ask(_failure(theory, side, difference)) != "unsat":
            return "sat"
    return "unsat"


def _with_multiples(
    theory: Theory, solver: Solver, flags: Collection[str], goal: Goal
) -> Number | None:
    """Guess multiples of the deviations that make the goal hold at every batch.

    Each guess that fails has a model, which the next guess must get right.
    """
    unit = Fraction(1, lcm(*(c.denominator for c in polynomial_of(goal.difference).values())))
    models: list[list[Fraction]] = []
    steps = (
        range(-_LARGEST_MULTIPLE, _LARGEST_MULTIPLE + 1)
        if len(goal.deviations) <= 3
        else (-1, 0, 1)
    )
    guesses = sorted(
        product(steps, repeat=len(goal.deviations)), key=lambda guess: sum(map(abs, guess))
    )
    for guess in guesses:
        multiples = [1, *(unit * step for step in guess)]
        if not all(
            RELATIONS[goal.relation](sum(map(operator.mul, multiples, values)), 0)
            for values in models
        ):
            continue
        terms = [goal.difference, *goal.deviations]
        difference = sum(map(operator.mul, multiples, terms))
        with solver.asserting([formula(_failure(theory, goal, difference))]):
            if (answer := solver.check(flags)) != "sat" or len(models) == _ROUNDS:
                return difference if answer == "unsat" else None
            models.append(list(map(solver.value, terms)))
    return None
