"""A proof as data, and `check`, which alone can accept one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .lemmas import LEMMA_RULES, Cited
from .rules import RULES
from .setting import Setting
from .smt import is_impossible, script
from .statements import Clause, Statement
from .terms import (
    COMPARISONS,
    FALSE,
    TRUE,
    Rational,
    Refused,
    Sort,
    Term,
    all_of,
    any_of,
    compared,
    negation,
    require_sort,
    total_of,
)


class Use(NamedTuple):
    """A rule, with its arguments."""

    rule: str
    arguments: tuple[Term, ...]
    lemma: Clause | None = None
    """The clause of the step that it uses, if its rule uses a lemma."""

    @property
    def subject(self) -> Term:
        """The first argument, which is the term that the rule is about."""
        subject, *_ = self.arguments
        return subject


class Line(NamedTuple):
    """A line of a sum, which says that `difference` is ≤ 0, < 0 or = 0.

    It must follow from its uses and the conditions of its case.
    """

    multiplier: Rational
    difference: Term
    relation: str
    use: Use | None
    definitions: tuple[Use, ...] = ()
    """The uses that define the terms which the line has written out."""

    @property
    def uses(self) -> tuple[Use, ...]:
        return (self.use, *self.definitions) if self.use else self.definitions


class ProofCase(NamedTuple):
    """A condition, and why the step cannot fail where it holds.

    In a case by sums, the lines add up to something absurd, such as 0 < 0. A case with no lines is
    by the solver: z3 finds no way to fail beside the facts from its uses.
    """

    where: Term
    uses: tuple[Use, ...] = ()
    lines: tuple[Line, ...] = ()


class Step(NamedTuple):
    """A clause, with cases that leave it no way to fail."""

    id: str
    """A name for the reader. It decides nothing."""
    clause: Clause
    cases: tuple[ProofCase, ...]
    measure: Term | None = None
    """A whole number, for an induction within one period."""
    recalled: tuple[Use, ...] = ()
    """Facts that stand behind every case, such as the range of an m̄."""


class Question(NamedTuple):
    """A script to which z3 has answered `unsat`, under the id of its step."""

    id: str
    script: str


def check(setting: Setting, statement: Statement, steps: Sequence[Step]) -> list[Question]:
    """Return only if the steps prove the statement. Otherwise raise `Refused`."""
    proved = {part for step in steps for part in step.clause.parts}
    if not all(proved.issuperset(clause.parts) for clause in statement.clauses()):
        raise Refused("a part of the claim has no step that proves it")
    questions = check_model(setting)
    for position, step in enumerate(steps):
        for complaint, conditions in _ways_to_fail(setting, steps, position):
            where = f"step {position + 1}, {step.id}"
            questions.append(_exclude(step.id, conditions, f"{where}: {complaint}"))
    return questions


def check_model(setting: Setting) -> list[Question]:
    """Check that the recursion is defined at every size, since the rules speak of V and EV."""
    needs = all_of(*(need for side in setting.sides for need in side.needs()))
    if needs is TRUE:
        return []
    complaint = "at some size the model raises an error, or allows no action"
    return [_exclude("model", [setting.assumptions, negation(needs)], complaint)]


def _ways_to_fail(
    setting: Setting, steps: Sequence[Step], position: int
) -> Iterator[tuple[str, list[Term]]]:
    """Yield lists of conditions, each with a complaint. If none can hold, the step is true."""
    step = steps[position]

    def facts(uses: Sequence[Use]) -> list[Term]:
        return [fact(setting, use, _cited(use.lemma, steps, position)) for use in uses]

    premise, conclusion = step.clause
    failure = [setting.assumptions, premise, negation(conclusion), *facts(step.recalled)]
    if (is_covered := any_of(*(case.where for case in step.cases))) is not TRUE:
        yield "its cases do not cover everything", [*failure, negation(is_covered)]
    for number, case in enumerate(step.cases, 1):
        given = [*failure, case.where, *facts(case.uses)]
        if not case.lines:
            yield f"case {number} does not follow from its rules", given
        elif added_up(case.lines) is not FALSE:
            raise Refused(f"step {position + 1}, {step.id}: case {number} does not add up")
        for line in case.lines:
            is_wrong = negation(compared(line.relation, line.difference))
            yield f"case {number} has a wrong line", [*given, *facts(line.uses), is_wrong]


def added_up(lines: Sequence[Line]) -> Term:
    """The sum of the lines, each times its multiplier."""
    if any(line.multiplier <= 0 or line.relation not in COMPARISONS for line in lines):
        raise Refused("a line must be a comparison, with a positive multiplier")
    relation = "<" if any(line.relation == "<" for line in lines) else "≤"
    return compared(relation, total_of(line.difference * line.multiplier for line in lines))


def _cited(clause: Clause | None, steps: Sequence[Step], position: int) -> Cited | None:
    if clause is None:
        return None
    for index, step in enumerate(steps):
        if step.clause == clause:
            return Cited(clause, index < position, step.measure if index == position else None)
    raise Refused(f"step {position + 1} uses a lemma that no step proves")


def fact(setting: Setting, use: Use, lemma: Cited | None) -> Term:
    """Return the condition that one use of a rule asserts."""
    rules = RULES if lemma is None else LEMMA_RULES
    if use.rule not in rules:
        raise Refused(
            f"there is no rule {use.rule} {'without' if lemma is None else 'with'} a lemma"
        )
    arguments = (setting, *use.arguments) if lemma is None else (setting, lemma, *use.arguments)
    try:
        return rules[use.rule](*arguments)
    except TypeError:
        raise Refused(f"the rule {use.rule} does not take these arguments") from None


def _exclude(id: str, conditions: list[Term], complaint: str) -> Question:
    for condition in conditions:
        require_sort(condition, Sort.TRUTH)
    question = Question(id, script(conditions))
    if not is_impossible(question.script):
        raise Refused(complaint)
    return question
