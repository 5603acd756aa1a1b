"""The argument of one step: its letters, and each case as a sentence or a calculation."""

from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import islice, product
from math import prod

from ....model.display import exact
from ...text.exposition import WrittenCase, WrittenLine, WrittenLink
from ...text.markup import listing, together
from ..choices import options_of, replaced
from ..kernel.proofs import Line, ProofCase, Step
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.states import is_for_every_k
from ..kernel.terms import (
    FALSE,
    ZERO,
    Sort,
    Term,
    all_of,
    conjuncts,
    equal,
    maximum,
    negation,
    subterms,
    summands,
    total_of,
)
from ..steps_and_terms import all_parts, compares
from ..z3_solver import fewest_that_give
from .calculations import Calculation, calculation_from, closed_chain
from .clauses import with_definitions
from .counting import Hypotheses, TwoSides
from .grounds import Grounds
from .notation import Notation
from .reasons import Reasons

_MOST_CHOICES = 32


class Argument:
    """The text of a step by sums. `notation` writes its statement too, and keeps its letters."""

    def __init__(
        self,
        setting: Setting,
        step: Step,
        names: Mapping[Clause, str],
        notation: Notation,
    ) -> None:
        self._setting, self._step, self._notation = setting, step, notation
        self._reasons = Reasons(setting, step, names, notation)
        self._grounds = Grounds(setting, step)
        notation.settled = self._grounds.settled
        # An m̄ that stands inside another term of the statement is given its letter there.
        around = (x for x in all_parts(*step.clause) if x.head in ("best", "EV", "argmax"))
        notation.abbreviate_offers([part for x in around for part in x.arguments])

    def written(self, forms: Sequence[TwoSides]) -> tuple[str, list[WrittenCase], str]:
        """Write what stands before the cases, the cases, and what stands after them.

        `forms` are the ways in which the conclusion can be set out as a left and a right side.
        """
        self._notation.abbreviate_offers(self._shown())
        # The base of an induction, such as t = T, comes first.
        ordered = sorted(self._step.cases, key=lambda case: not _is_an_edge(case))
        cases = [self._case(case, forms) for case in ordered]
        return self._opening(cases), cases, self._cover()

    def _shown(self) -> list[Term]:
        cases = self._step.cases
        lines = [line for case in cases for line in case.lines]
        shown = [*(case.where for case in cases), *(line.difference for line in lines)]
        for use in (use for line in lines for use in line.uses):
            if use.rule in ("attained", "optimal", "tie-rule"):
                _, *action = use.arguments
                shown += action
        return shown

    def _opening(self, cases: Sequence[WrittenCase]) -> str:
        step, notation, sentences = self._step, self._notation, []
        if step.measure is not None:
            sentences.append(f"Use induction on ${notation.number(step.measure)}$.")
        if any(case["is_by_contradiction"] for case in cases):
            denial = negation(step.clause.conclusion)
            supposed = notation.condition(denial) if compares(denial, Sort.WHOLE) else "it fails"
            sentences.append(f"Suppose that {supposed}.")
        return with_definitions(notation, " ".join(sentences))

    def _cover(self) -> str:
        if self._step.cases[1:] and any(use.rule == "split" for use in self._step.recalled):
            return "No other case can arise, as the best scores include a given one or not."
        if missing := "; ".join(self._missing_cases()):
            return f"No other case can arise: {missing}."
        return "No other case can arise." if self._step.cases[2:] else ""

    def _missing_cases(self) -> Iterator[str]:
        """Rule out each choice of entries that has no case, if the cases are by such choices."""
        notation, wheres = self._notation, [case.where for case in self._step.cases]
        equated = subterms([x for x in conjuncts(wheres[0]) if x.head == "="], set())
        compared = {x for y in self._step.clause.conclusion.arguments for _, x in summands(y)}
        maxima = [x for x in equated if x in compared and options_of(x, maximum)[1:]]
        options = [options_of(x, maximum) for x in maxima]
        if not maxima or prod(map(len, options)) > _MOST_CHOICES:
            return
        for chosen in product(*options):
            pairs = list(zip(maxima, chosen, strict=True))
            case = all_of(*(equal(*pair) for pair in pairs))
            needs = [y <= entry for x, entry in pairs for y in options_of(x, maximum)]
            known = *needs, *conjuncts(self._step.clause.premise)
            if case not in wheres and (absurd := fewest_that_give(FALSE, *known)):
                needed = listing(notation.conditions(x for x in absurd if x in needs))
                assumed = listing(notation.conditions(x for x in absurd if x not in needs))
                but = f", though {assumed}" * bool(assumed)
                yield f"{notation.condition(case)} would need {needed}{but}"

    def _case(self, case: ProofCase, forms: Sequence[TwoSides]) -> WrittenCase:
        notation = self._notation
        sources = {x: self._grounds.source(x, case) for x in case.lines if x.use is None}
        supposed = next((line for line in sources if sources[line] == "supposed"), None)
        others = [line for line in case.lines if line is not supposed]
        total = total_of(line.difference * line.multiplier for line in case.lines)
        is_about_values = compares(self._step.clause.conclusion, Sort.REAL)
        sentence, calculation = self._reasons.in_a_sentence(others, sources), list[WrittenLink]()
        has_a_choice = _has_a_choice(forms, notation.settled)
        if supposed is None or not is_about_values:
            sentence, calculation = self._contradiction(case, others, sources)
        elif not sentence or total is not ZERO or supposed.definitions or has_a_choice:
            sentence, calculation = self._direct(case, supposed, forms, sources)
        where = notation.conditions(conjuncts(case.where))
        text = f"If {together(where)}, {sentence}" if where else sentence[0].upper() + sentence[1:]
        is_strict = any(line.relation == "<" for line in case.lines)
        return {
            "where": where,
            "counting": list(self._counting(case)),
            "lines": [self._line(line, sources) for line in case.lines],
            "total": f"${notation.number(total)} {'<' if is_strict else '≤'} 0$",
            "text": text,
            "chain": calculation,
            "is_by_contradiction": not is_about_values,
        }

    def _counting(self, case: ProofCase) -> Iterator[str]:
        if not is_for_every_k(self._setting.vacancies):
            return
        hypotheses = Hypotheses(self._setting, self._step, case, self._notation)
        for use in (line.use for line in case.lines if line.use and line.use.lemma):
            if lines := hypotheses.of(use):
                yield f"{self._reasons.label(use)} applies here:"
                yield from (f"• {line}." for line in lines)

    def _contradiction(
        self, case: ProofCase, others: Sequence[Line], sources: Mapping[Line, str]
    ) -> tuple[str, list[WrittenLink]]:
        if any(line.difference.sort is Sort.REAL for line in case.lines):
            return "we reach an absurdity:", list(self._links(closed_chain(case.lines), sources))
        given = (self._line(line, sources) for line in others if line.use)
        facts = [f"{line['inequality']}, since {line['reason']}" for line in given]
        if not facts:
            return "the counts contradict each other.", []
        return f"we get {'; and '.join(facts)}. That is absurd.", []

    def _direct(
        self,
        case: ProofCase,
        supposed: Line,
        forms: Sequence[TwoSides],
        sources: Mapping[Line, str],
    ) -> tuple[str, list[WrittenLink]]:
        """Lead from the left side of the conclusion to its right side, by the other lines."""
        others, times = [line for line in case.lines if line is not supposed], supposed.multiplier
        options = [
            (calculation_from(low * times, others), (left, low, high, right), signs)
            for left, right in forms
            for low, high, signs in islice(self._ends(case, supposed, left, right), 1)
        ]
        if not options:
            absurd = self._links(closed_chain(case.lines), sources)
            return "its failure would be absurd:", list(absurd)
        calculation, ends, (first, last) = min(options, key=lambda option: option[0].length)
        left, low, high, right = (replaced(x, self._notation.settled) * times for x in ends)
        start, *links = self._links(calculation, sources)
        if left is not low:
            reason = self._reasons.of_a_side(left, supposed, first)
            links.insert(0, start | {"relation": first, "reason": reason})
            start = self._link("", left, "")
        if (calculation.links[-1].expression if calculation.links else low) is not high:
            links.append(self._link("<", high, "a positive number is added"))
        if right is not high:
            links.append(self._link(last, right, self._reasons.of_a_side(right, supposed, last)))
        if not links:
            return "the two sides are the same.", []
        return "we have", [start, *links]

    def _ends(
        self, case: ProofCase, supposed: Line, left: Term, right: Term
    ) -> Iterator[tuple[Term, Term, tuple[str, str]]]:
        """Yield what the two sides come to in the supposed line, with the sign before or after."""
        grounds = self._grounds
        highs = set(grounds.written_out(right, supposed))
        for low in grounds.written_out(left, supposed):
            if (high := low + supposed.difference) in highs:
                first = grounds.relation(left, low, supposed, case)
                if first and (last := grounds.relation(high, right, supposed, case)):
                    # A maximum may also equal its entry, but that is harder to see.
                    has_a_maximum = any(
                        c > 0 and options_of(x, maximum)[1:] for c, x in summands(right)
                    )
                    yield low, high, (first, "≤" if has_a_maximum else last)

    def _links(
        self, calculation: Calculation, sources: Mapping[Line, str]
    ) -> Iterator[WrittenLink]:
        yield self._link("", calculation.start, "")
        for relation, expression, lines in calculation.links:
            yield self._link(relation, expression, self._reasons.of(lines, sources))

    def _link(self, relation: str, expression: Term, reason: str) -> WrittenLink:
        return {
            "relation": relation,
            "expression": self._notation.number(expression),
            "reason": reason,
        }

    def _line(self, line: Line, sources: Mapping[Line, str]) -> WrittenLine:
        return {
            "multiplier": exact(line.multiplier),
            "inequality": f"${self._notation.sides(line.difference, line.relation)}$",
            "reason": self._reasons.of([line], sources),
        }


def _has_a_choice(forms: Sequence[TwoSides], settled: Container[Term]) -> bool:
    return any(
        x.head == "if" and x not in settled for sides in forms for x in subterms(sides, set())
    )


def _is_an_edge(case: ProofCase) -> bool:
    return case.where.head == "=" and compares(case.where, Sort.WHOLE)
