"""The argument of one step: what is supposed, and each case with its lines."""

from collections import Counter
from collections.abc import Mapping

from ....model.display import exact
from ... import exposition
from ...markup import listing
from ..kernel.language import size
from ..kernel.proofs import Line, ProofCase, Step, Use, fact
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.states import headcount
from ..kernel.terms import (
    Sort,
    Term,
    compared,
    conjuncts,
    equal,
    negation,
    subterms,
    summands,
    total_of,
)
from ..kernel.views import as_value
from ..steps_and_terms import all_parts, compares, uses_of
from ..z3_solver import Budget, Z3Solver
from .clauses import with_definitions
from .notation import Notation
from .reasons import Heading, Reasons
from .term_order import place_of_a_decision


class Argument:
    """The text of one step's proof. `notation` has written its statement, and keeps its letters."""

    def __init__(
        self,
        setting: Setting,
        step: Step,
        headings: Mapping[Clause, Heading],
        notation: Notation,
        budget: Budget,
    ) -> None:
        self._setting, self._step, self._notation, self._budget = setting, step, notation, budget
        self._reasons = Reasons(setting, step, headings, notation)
        self._lines = [line for case in step.cases for line in case.lines]

    def facts(self) -> list[str]:
        """List the facts that z3 was given, by kind."""
        kinds = Counter(map(self._reasons.in_general, uses_of(self._step)))
        return [text if count == 1 else f"{text}, {count} times" for text, count in kinds.items()]

    def by_sums(self) -> tuple[str, list[exposition.WrittenCase], str]:
        """Write what stands before the cases, the cases, and what stands after them."""
        self._abbreviate()
        # The base of an induction, such as t = T, comes first.
        ordered = sorted(self._step.cases, key=lambda case: not _is_an_edge(case))
        cases = list(map(self._case, ordered))
        closing = self._cover()
        return self._opening(), cases, closing

    def _abbreviate(self) -> None:
        (premise, conclusion), notation = self._step.clause, self._notation
        n = self._setting.candidates
        for s in (x for x in premise.variables if x.sort is Sort.BATCH):
            if n is not None and equal(size(s), n) in conjuncts(premise):
                notation.call(size(s), notation.number(n))
        shown = [conclusion, *(case.where for case in self._step.cases)]
        shown += [line.difference for line in self._lines]
        for use in (use for line in self._lines for use in line.uses):
            if use.rule in ("attained", "optimal", "tie-rule"):
                _, *action = use.arguments
                shown += action
        read = (x for x in all_parts(*shown) if x.head == "offers")
        for offers in sorted(read, key=place_of_a_decision):
            notation.abbreviate(headcount((offers,)))

    def _opening(self) -> str:
        step, notation = self._step, self._notation
        denial, read = negation(step.clause.conclusion), set(subterms(step.clause, set()))
        attained = dict.fromkeys(
            use
            for line in self._lines
            for use in line.definitions
            if use.rule == "attained" and use.subject in read
        )
        in_order = sorted(attained, key=lambda use: place_of_a_decision(use.subject))
        values = listing([self._value(use) for use in in_order])
        is_on_counts = compares(denial, Sort.WHOLE)
        supposed = f"that {notation.condition(denial)}" if is_on_counts else "that it fails"
        sentences = [values and f"Then {values}.", f"Suppose {supposed}."]
        if step.measure is not None:
            sentences.insert(1, f"We use induction on ${notation.number(step.measure)}$.")
        return with_definitions(notation, " ".join(filter(None, sentences)))

    def _value(self, attained: Use) -> str:
        value, *action = attained.arguments
        side, t, s, q = as_value(value)
        earned = self._setting.side(side).J(t, s, q, tuple(action))
        return f"${self._notation.number(value)} = {self._notation.number(earned)}$"

    def _cover(self) -> str:
        if not self._step.cases[1:]:
            return ""
        if not any(use.rule == "split" for use in self._step.recalled):
            return "No other case can arise."
        why = "the best scores either include a given one or are those of the rest"
        return f"No other case can arise, since {why}."

    def _case(self, case: ProofCase) -> exposition.WrittenCase:
        notation = self._notation
        total = total_of(line.difference * line.multiplier for line in case.lines)
        is_strict = any(line.relation == "<" for line in case.lines)
        return {
            "where": notation.conditions(conjuncts(case.where)),
            "lines": [self._line(line, case) for line in case.lines],
            "total": f"${notation.number(total)} {'<' if is_strict else '≤'} 0$",
        }

    def _line(self, line: Line, case: ProofCase) -> exposition.WrittenLine:
        notation, sides = self._notation, None
        if line.use and line.relation == "=" and line.use.lemma is None:
            sides = notation.definition(line.difference, line.use.subject)
        left, relation, right = sides or notation.sides(line.difference, line.relation)
        if line.use is None:
            reason = self._source(line, case)
        else:
            reason = self._reasons.of_a_line(line.use, line.relation, line.definitions)
        others = (x for x in line.definitions if x.rule not in ("attained", "entry"))
        if definitions := list(dict.fromkeys(map(self._reasons.in_general, others))):
            reason += f", with {listing(definitions)}"
        multiplier = exact(line.multiplier)
        return exposition.WrittenLine(
            multiplier=multiplier, left=left, relation=relation, right=right, reason=reason
        )

    def _source(self, line: Line, case: ProofCase) -> str:
        """Give the reason for a line with no rule, which is the least that it follows from."""
        if not line.definitions and line.relation == "=" and _reads_one_function(line.difference):
            return "the two points are the same"
        setting, (premise, _) = self._setting, self._step.clause
        behind = [use for use in (*self._step.recalled, *line.definitions) if use.lemma is None]
        is_wrong = negation(compared(line.relation, line.difference))
        known = [setting.assumptions, premise, *(fact(setting, use, None) for use in behind)]
        solver = Z3Solver(self._budget, [*known, is_wrong])
        if not solver.is_possible():
            return "assumed"
        return "supposed" if solver.is_possible(case.where) else "this case"


def _reads_one_function(difference: Term) -> bool:
    reads = [x for _, x in summands(difference)]
    return len(reads) == 2 and reads[0].head == reads[1].head not in ("variable", "*")


def _is_an_edge(case: ProofCase) -> bool:
    return case.where.head == "=" and compares(case.where, Sort.WHOLE)
