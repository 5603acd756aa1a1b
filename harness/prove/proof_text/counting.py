"""The counting that a calculation passes over, written out: comparisons of minima and maxima.

The kernel has z3 do that counting. Here z3 is asked for the fewest known conditions that give each
comparison, so that a reader can redo it.
"""

from collections.abc import Callable, Iterator, Sequence

from ...text.markup import listing
from ..choices import options_of, replaced
from ..kernel.language import CLASSES
from ..kernel.proofs import ProofCase, Step, Use
from ..kernel.setting import Setting
from ..kernel.states import headcount
from ..kernel.terms import (
    TRUE,
    ZERO,
    Sort,
    Term,
    all_of,
    any_of,
    between,
    conjuncts,
    maximum,
    minimum,
    negation,
    substituted,
    subterms,
    summands,
    total_of,
    upto,
)
from ..kernel.views import difference_of
from ..steps_and_terms import as_implication, compares, is_an_exception, size_of
from ..z3_solver import fewest_that_give, follows
from .notation import Notation
from .partial_sums import ANY_CLASS, as_filled, class_of_one_hire, condition_on_each_class
from .reasons import instance_of

Extreme = Callable[[Term, Term], Term]
TwoSides = tuple[Term, Term]


def entries(term: Term, extreme: Extreme) -> list[Term]:
    """List the terms of which this is the minimum or the maximum, with any summand taken inside."""
    for coefficient, x in summands(term):
        if coefficient == 1 and (options := options_of(x, extreme))[1:]:
            return [entry for each in options for entry in entries(term - x + each, extreme)]
    return [term]


def two_sides(comparison: Term) -> TwoSides:
    difference = difference_of(comparison)
    left = total_of(c * x for c, x in summands(difference) if c > 0)
    return left, left - difference


def entry_by_entry(left: Term, right: Term, known: Sequence[Term]) -> list[Term]:
    """Reduce left ≤ right, which is known to hold, to comparisons of their entries."""
    every = [(x, y) for x in entries(left, maximum) for y in entries(right, minimum)]
    if every[1:]:
        return [each for pair in every for each in entry_by_entry(*pair, known)]
    some = [(x, right) for x in entries(left, minimum) if x is not left]
    some += [(left, y) for y in entries(right, maximum) if y is not right]
    # An entry that the other side has too needs no reason at all.
    for x, y in sorted(some, key=lambda pair: not follows(pair[0] <= pair[1])):
        if follows(x <= y, *known):
            return entry_by_entry(x, y, known)
    either = any_of(*(left <= y for y in entries(right, maximum)))
    return [] if follows(either) else [either]


class Hypotheses:
    """Shows that a lemma about states q ⊕ a applies where a case of the step uses it."""

    def __init__(self, setting: Setting, step: Step, case: ProofCase, notation: Notation) -> None:
        premise, conclusion = step.clause
        supposed = negation(conclusion) if compares(conclusion, Sort.WHOLE) else TRUE
        self._setting, self._notation = setting, notation
        self._given = conjuncts(all_of(premise, case.where, supposed))
        self._recalled = [instance_of(use) for use in step.recalled if use.lemma]

    def of(self, use: Use) -> list[str]:
        """Give a line for each hypothesis of the lemma that takes some counting."""
        known, wanted = self._known(), conjuncts(instance_of(use).premise)
        states = (as_filled(upto(x, ANY_CLASS)) for x in use.arguments if x.head == "row")
        at_the_last, total = _in_class(known, CLASSES), headcount(self._setting.vacancies)
        lines = []
        for q, hires in filter(None, states):
            fits = headcount((q,)) + hires <= total
            if (grounds := fewest_that_give(fits, *at_the_last)) and grounds[1:]:
                lines.append(self._line(self._notation.condition(fits), grounds))
        for each in (x for x in wanted if x not in known):
            holds = condition_on_each_class(each)
            if holds is not None and has_an_extreme(holds) and not _is_of_a_state(holds):
                lines += self._in_each_class(each)
        return lines

    def _known(self, *supposed: Term, i: Term = ZERO) -> list[Term]:
        """List what is known. A lemma that was recalled for some unnamed class is taken at i."""
        known = [*self._given, *supposed]
        for lemma in self._recalled:
            read = (x.arguments for x in subterms([lemma.conclusion], set()) if x.head == "upto")
            at_i = {which: i for _, which in read if is_an_exception(which)}
            premise, conclusion = (replaced(x, at_i) for x in lemma)
            if follows(premise, self._setting.assumptions, *known):
                known += conjuncts(conclusion)
        return list(dict.fromkeys(known))

    def _in_each_class(self, condition: Term) -> Iterator[str]:
        notation = self._notation
        with notation.any_class() as i:
            wanted = [two_sides(x) for x in _in_class([condition], i) if x.head == "≤"]
            pairs = [(low, right) for left, right in wanted for low in entries(left, maximum)]
            self._name_the_hires([x for pair in pairs for x in pair], i)
            for where in self._ranges_of(i):
                known = _in_class(self._known(between(1, i, CLASSES), where, i=i), i, where)
                which = f"in each class ${notation.index(i)}$"
                which += "" if where is TRUE else f" with {notation.condition(where)}"
                for low, high in ((x, y) for x, y in pairs if (x <= y) not in known):
                    if (grounds := fewest_that_give(low <= high, *known)) is not None:
                        text = f"{which}, ${self._least(low)} ≤ {self._least(high)}$"
                        yield self._line(text, [x for x in grounds if x is not where])

    def _name_the_hires(self, terms: Sequence[Term], i: Term) -> None:
        index = self._notation.index
        for hire in (x for x in subterms(terms, set()) if x.head == "if"):
            if (a := class_of_one_hire(substituted(hire, {i: ANY_CLASS}))) is not None:
                self._notation.call(hire, f"(e_{{{index(a)}}})_{{≤{index(i)}}}")

    def _ranges_of(self, i: Term) -> list[Term]:
        """Part the classes in two, if the step assumes something of some classes only."""
        for premises, _ in filter(None, map(as_implication, _in_class(self._given, i))):
            return [all_of(*premises), negation(all_of(*premises))]
        return [TRUE]

    def _least(self, term: Term) -> str:
        texts = list(map(self._notation.number, entries(term, minimum)))
        return f'"min"({", ".join(texts)})' if texts[1:] else texts[0]

    def _line(self, text: str, grounds: Sequence[Term]) -> str:
        return text + f", as {listing(self._notation.conditions(grounds))}" * bool(grounds)


def _in_class(known: Sequence[Term], i: Term, where: Term = TRUE) -> list[Term]:
    """Take each condition on every class at class i, and put the simplest first."""
    found: list[Term] = []
    for each in known:
        if (holds := condition_on_each_class(each)) is not None:
            each = _capped(substituted(holds, {ANY_CLASS: i}), i)
        premises, conclusion = as_implication(each) or ((), each)
        found += conjuncts(conclusion if premises == (where,) else each)
    return sorted(dict.fromkeys(found), key=size_of)


def _capped(condition: Term, i: Term) -> Term:
    """Write each (q ⊕ a)_{≤i} as a minimum. The kernel has a case apart for the last class."""
    capped = {}
    for choice in (x for x in subterms([condition], set()) if x.head == "if"):
        test, if_true, if_false = choice.arguments
        if test in (i < CLASSES, i >= CLASSES):
            capped[choice] = if_true if test is (i < CLASSES) else if_false
    while (simpler := replaced(condition, capped)) is not condition:
        condition = simpler
    return condition


def has_an_extreme(condition: Term) -> bool:
    parts = subterms([condition], set())
    return any(options_of(x, extreme)[1:] for x in parts for extreme in (minimum, maximum))


def _is_of_a_state(holds: Term) -> bool:
    """Tell whether it bounds the count in one class, as in saying that something is a state."""
    return any(x.head == "upto" and ANY_CLASS - 1 in x.arguments for x in subterms([holds], set()))
