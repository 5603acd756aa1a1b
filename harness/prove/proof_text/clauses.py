"""A clause, or a whole statement, as sentences."""

import re
from collections.abc import Sequence
from itertools import permutations, product

from ...text.markup import listing, together
from ..kernel.language import NOW, size
from ..kernel.setting import is_period
from ..kernel.statements import Clause, Statement, TracedObligation
from ..kernel.terms import (
    COMPARISONS,
    FALSE,
    TRUE,
    Sort,
    Term,
    all_of,
    compared,
    conjuncts,
    constant_of,
    equal,
    substituted,
    summands,
)
from ..kernel.views import difference_of
from ..steps_and_terms import size_of
from ..tracing.claims import Trace, with_its_halves
from ..z3_solver import follows
from .counting import two_sides
from .notation import Notation, Sides
from .partial_sums import condition_on_each_class

_VALUES = ("V", "EV", "best", "score")


class Sentences:
    def __init__(self, traced: Trace) -> None:
        self._trace, self._stated = traced, _stated_by_clause(traced.statement)
        self._essential: dict[Term, list[Term]] = {}

    def of_the_claim(self, notation: Notation) -> list[str]:
        """Write every obligation of the claim, as it wrote them, under the premise of each."""
        statement, grouped = self._trace.statement, dict[Term, list[str]]()
        for part in statement.parts:
            for branch in part.branches:
                for each in branch.obligations:
                    premise = all_of(statement.premise_of(part, branch), each.when)
                    if premise is not FALSE:
                        grouped.setdefault(premise, []).append(_as_written(each, notation))
        return [self._sentence(x, list(dict.fromkeys(y)), notation) for x, y in grouped.items()]

    def evident(self) -> list[str]:
        """Write the obligations in which every unknown cancels, and which so have no step."""
        parts = self._trace.statement.parts
        found = (x for part in parts for branch in part.branches for x in branch.obligations)
        sentences = []
        for each in (x for x in found if compared(x.relation, x.lhs - x.rhs) is TRUE):
            notation = Notation(self._trace.setting, (each.lhs, each.rhs))
            text = f"In one more comparison of the claim, {_as_written(each, notation)}."
            sentences.append(with_definitions(notation, text))
        return list(dict.fromkeys(sentences))

    def of_a_clause(self, clause: Clause, notation: Notation) -> str:
        """Write a clause, but not the conclusions that only repeat its premise."""
        conclusions = conjuncts(clause.conclusion)
        premise = clause.premise
        own = [x for x in conclusions if (premise, x) in self._stated]
        new = [x for x in conclusions if x in own or self._adds_to([premise], x)]
        n = self._trace.setting.candidates
        usual = [x for s in clause.variables if (x := _has_size(s, n)) in conjuncts(clause.premise)]
        for s in clause.variables:
            if n is not None and _has_size(s, n) in usual:
                notation.call(size(s), notation.number(n))
        texts = [self.comparison(Clause(premise, each), notation) for each in new or conclusions]
        return self._sentence(_without_twins(clause), list(filter(None, texts)), notation, usual)

    def sides(self, clause: Clause) -> list[tuple[Term, Term]]:
        """List the ways to set the conclusion out as two sides, the way of its statement first."""
        conclusion = clause.conclusion
        if conclusion.head not in COMPARISONS or condition_on_each_class(conclusion) is not None:
            return []
        difference = difference_of(conclusion)
        stated = self._stated.get(clause)
        first = (stated.lhs, stated.rhs) if stated else _as_gains(difference)
        return list(dict.fromkeys(filter(None, [first, two_sides(conclusion)])))

    def comparison(self, clause: Clause, notation: Notation) -> str:
        if clause in self._stated:
            return _as_written(self._stated[clause], notation)
        conclusion = clause.conclusion
        if conclusion.head in COMPARISONS and (gains := _as_gains(difference_of(conclusion))):
            return f"${f' {conclusion.head} '.join(map(notation.number, gains))}$"
        return notation.condition(conclusion)

    def _sentence(
        self,
        premise: Term,
        conclusions: Sequence[str],
        notation: Notation,
        known: Sequence[Term] = (),
    ) -> str:
        """Write an implication, but for the conditions that are `known` from the assumptions."""
        kept = [x for x in self._without_repeats(premise) if x not in known]
        conditions = together(_with_states(notation.conditions(kept)))
        text = f"If {conditions}, then " if conditions else "Always, "
        return with_definitions(notation, f"{text}{'; and '.join(conclusions)}.")

    def _without_repeats(self, premise: Term) -> list[Term]:
        if premise not in self._essential:
            kept = list(conjuncts(premise))
            for each in sorted(kept, key=size_of, reverse=True):
                others = [x for x in kept if x is not each]
                if not self._adds_to(others, each):
                    kept = others
            self._essential[premise] = kept
        return self._essential[premise]

    def _adds_to(self, known: Sequence[Term], condition: Term) -> bool:
        return not follows(condition, self._trace.setting.assumptions, is_period(NOW), *known)


def _stated_by_clause(statement: Statement) -> dict[Clause, TracedObligation]:
    """Index the obligations, and the halves of each equation, by premise and conclusion.

    Two obligations can have one conclusion once terms have cancelled, and still differ as written.
    """
    found: dict[Clause, TracedObligation] = {}
    for part in statement.parts:
        for branch in part.branches:
            for each in branch.obligations:
                premise = all_of(statement.premise_of(part, branch), each.when)
                for x in with_its_halves(each):
                    found.setdefault(Clause(premise, compared(x.relation, x.lhs - x.rhs)), x)
    return found


def _without_twins(clause: Clause) -> Term:
    """Return the premise, less each variable that only repeats another and is not concluded of."""
    premise = clause.premise
    for x, twin in permutations((x for x in clause.variables if x.sort is Sort.WHOLE), 2):
        if equal(x, twin) in conjuncts(premise) and twin not in clause.conclusion.variables:
            premise = substituted(premise, {twin: x})
    return premise


def _has_size(s: Term, n: Term | None) -> Term | None:
    return equal(size(s), n) if s.sort is Sort.BATCH and n is not None else None


def _with_states(conditions: Sequence[str]) -> list[str]:
    """Say of several letters at once that they are states."""
    states = {x: found[1] for x in conditions if (found := re.fullmatch(r"\$0 ≤ (\w) ≤ d\$", x))}
    if len(states) < 2:
        return list(conditions)
    letters = listing([f"${letter}$" for letter in states.values()])
    return [f"{letters} are states", *(x for x in conditions if x not in states)]


def with_definitions(notation: Notation, sentence: str) -> str:
    definitions = notation.definitions()
    if definitions and all(each.count("$") == 2 and each.endswith("$") for each in definitions):
        definitions = [listing(definitions)]
    return " ".join([*(f"Let {each}." for each in definitions), sentence]).rstrip()


def _as_written(each: TracedObligation, notation: Notation) -> str:
    if each.lhs is each.rhs and each.relation != "<":
        return "the two sides are one expression"
    text = f"${Sides(notation.number(each.lhs), each.relation, notation.number(each.rhs))}$"
    is_plain = compared(each.relation, each.lhs - each.rhs) is TRUE
    return f"{text} (in which every unknown cancels)" if is_plain else text


def _as_gains(difference: Term) -> tuple[Term, Term] | None:
    """Write f(y) + g(x) ≤ f(x) + g(y) in its better known form f(y) − f(x) ≤ g(y) − g(x)."""
    parts = list(summands(difference))
    left, right = ([x for c, x in parts if c == sign and x.head in _VALUES] for sign in (1, -1))
    if not len(parts) == 2 * len(left) == 2 * len(right) == 4:
        return None
    options = []
    for (f_high, g_low), (f_low, g_high) in product(permutations(left), permutations(right)):
        step = _step(f_low, f_high)
        is_a_chord = (
            step is not None and constant_of(step) is None and _step(f_low, g_low) is not None
        )
        if step is not None and step is _step(g_low, g_high) and not is_a_chord:
            # A fixed step is the plainest; otherwise the later letter is taken for the larger.
            coefficient, _ = max(summands(step), key=lambda summand: summand[1].label)
            if coefficient > 0:
                options.append((constant_of(step) is None, f_high - f_low, g_high - g_low))
    if not options:
        return None
    _, f_gain, g_gain = min(options, key=lambda option: option[0])
    return f_gain, g_gain


def _step(low: Term, high: Term) -> Term | None:
    """Return how far apart the two terms read one function, or None if they read two."""
    (*low_place, low_count), (*high_place, high_count) = low.arguments, high.arguments
    if (low.head, low.label, low_place) != (high.head, high.label, high_place):
        return None
    return None if high_count.sort is Sort.PARTIAL_SUMS else high_count - low_count
