"""What a case of a step rests on where it names no rule. z3 is asked, and no reason is guessed."""

from collections.abc import Mapping, Sequence
from itertools import islice, product
from typing import Literal

from ..choices import settled_choices
from ..kernel.language import named
from ..kernel.lemmas import Cited
from ..kernel.proofs import Line, ProofCase, Step, Use, fact
from ..kernel.setting import Setting
from ..kernel.terms import (
    OPERATIONS,
    Sort,
    Term,
    all_of,
    compared,
    equal,
    operation,
    subterms,
    summands,
)
from ..kernel.views import as_edit, as_score, as_value
from ..z3_solver import follows

LineSource = Literal["the two points are the same", "assumed", "this case", "supposed"]
_MOST_FORMS = 200


def facts_of(setting: Setting, uses: Sequence[Use]) -> list[Term]:
    cited = (use.lemma and Cited(use.lemma, is_earlier=True) for use in uses)
    return [fact(setting, *pair) for pair in zip(uses, cited, strict=True)]


class Grounds:
    def __init__(self, setting: Setting, step: Step) -> None:
        self._setting = setting
        known = [setting.assumptions, step.clause.premise, *facts_of(self._setting, step.recalled)]
        self._known = tuple(known)
        # A statement is easier to read once it is known that each m̄ in it is feasible.
        read = [as_value(x) for x in subterms(step.clause, set()) if x.head == "offers"]
        feasible = (Use("feasible", (setting.side(side).V(t, s, q),)) for side, t, s, q in read)
        known += facts_of(self._setting, list(feasible))
        self.settled = settled_choices(step.clause, lambda x: follows(x, *known))

    def _follows(self, condition: Term, line: Line, *known: Term) -> bool:
        facts = facts_of(self._setting, line.definitions)
        return follows(condition, *self._known, *known, *facts)

    def source(self, line: Line, case: ProofCase) -> LineSource:
        """Name the least from which a line with no rule follows."""
        if (same := _same_point(line)) is not None and self._follows(same, line, case.where):
            return "the two points are the same"
        stated = compared(line.relation, line.difference)
        if self._follows(stated, line):
            return "assumed"
        return "this case" if self._follows(stated, line, case.where) else "supposed"

    def relation(self, low: Term, high: Term, line: Line, case: ProofCase) -> str | None:
        """Return "=" or "≤" if the case and the line's definitions put that between the two."""
        signs = {"=": equal(low, high), "≤": low <= high}
        return next((x for x in signs if self._follows(signs[x], line, case.where)), None)

    def written_out(self, side: Term, line: Line) -> list[Term]:
        """Yield what a side may come to, with the line's definitions and with each choice made."""
        earned = {}
        for value, *action in (x.arguments for x in line.definitions if x.rule == "attained"):
            owner, t, s, q = as_value(value)
            earned[value] = self._setting.side(owner).J(t, s, q, tuple(action))
        return _forms(side, earned)


def _same_point(line: Line) -> Term | None:
    """If the line equates one function at two points, state that those are the same."""
    reads = [x for _, x in summands(line.difference)]
    if line.relation != "=" or len(reads) != 2 or not all(x.arguments for x in reads):
        return None
    one, other = reads
    pairs = [(x, y) for x, y in zip(one.arguments, other.arguments, strict=False) if x is not y]
    if (one.head, one.label) != (other.head, other.label) or one.head in OPERATIONS:
        return None
    return (
        all_of(*(equal(*x) for x in pairs)) if all(x.sort is Sort.WHOLE for x, _ in pairs) else None
    )


def _forms(term: Term, values: Mapping[Term, Term]) -> list[Term]:
    if term in values:
        return _forms(values[term], values)
    if term.head == "if":
        _, *options = term.arguments
        return [*(form for option in options for form in _forms(option, values)), term]
    if term.head == "score" and (s := as_score(term).batch).head == "with":
        is_the_new_score = as_edit(s).position is as_score(term).position
        return [as_edit(s).new_score if is_the_new_score else term]
    if term.sort not in (Sort.WHOLE, Sort.REAL) or term.head in ("variable", "*"):
        return [term]
    choices = islice(product(*(_forms(x, values) for x in term.arguments)), _MOST_FORMS)
    if term.head in OPERATIONS:
        return [operation(term.head, term.label, each) for each in choices]
    return [named(term.head, *each, label=term.label) for each in choices]
