"""Questions about steps and terms, which the kernel has no need to ask."""

from collections.abc import Iterator
from functools import reduce
from operator import mul

from .kernel.language import CLASSES
from .kernel.proofs import Step, Use
from .kernel.setting import Setting
from .kernel.terms import (
    COMPARISONS,
    FALSE,
    ONE,
    Sort,
    Term,
    conjuncts,
    factors,
    negation,
    subterms,
    summands,
    total_of,
)
from .kernel.views import as_argmax, difference_of

RANGES = ("feasible", "length")
"""The rules that only bound counts."""


def uses_of(step: Step) -> list[Use]:
    in_lines = (use for case in step.cases for line in case.lines for use in line.uses)
    in_cases = (use for case in step.cases for use in case.uses)
    return list(dict.fromkeys([*step.recalled, *in_cases, *in_lines]))


def is_by_sums(step: Step) -> bool:
    return bool(step.cases) and all(case.lines for case in step.cases)


def all_parts(*terms: Term) -> Iterator[Term]:
    """Yield the subterms, with those inside functions."""
    for term in subterms(terms, set()):
        yield from all_parts(*term.arguments) if term.head == "function" else (term,)


def size_of(term: Term) -> int:
    return sum(1 for _ in subterms([term], set()))


def compares(condition: Term, sort: Sort) -> bool:
    """Whether the condition is a comparison of whole numbers, or of real ones, as `sort` asks."""
    return condition.head in COMPARISONS and difference_of(condition).sort is sort


def is_about_counts(condition: Term) -> bool:
    """Tell whether the condition reads only whole numbers, and no score, cost or value."""
    return all(x.sort is not Sort.REAL for x in all_parts(condition))


def is_an_exception(term: Term) -> bool:
    """Tell whether the term is the *exception* of a condition "in every class".

    That is a class in which the condition fails, or 0 if there is none.
    """
    return term.head == "argmax" and as_argmax(term).top is CLASSES


def as_implication(condition: Term) -> tuple[tuple[Term, ...], Term] | None:
    """Return the premises and the conclusion of what `implies` built, or None for anything else."""
    if condition.head != "not" or condition is FALSE or negation(condition).head != "and":
        return None
    *premises, denied = conjuncts(negation(condition))
    return tuple(premises), negation(denied)


def cofactor(total: Term, factor: Term) -> Term:
    """Return what the factor multiplies in the sum."""
    parts = []
    for coefficient, monomial in summands(total):
        if factor in (others := list(factors(monomial))):
            others.remove(factor)
            parts.append(coefficient * reduce(mul, others, ONE))
    return total_of(parts)


def extra_candidates(setting: Setting) -> int:
    """Count the further candidates that each of the rival's batches has."""
    return int(setting.change == "append")
