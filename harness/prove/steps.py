"""Questions about steps and terms, which the kernel has no need to ask."""

from functools import reduce
from operator import mul

from .kernel.proofs import Step, Use
from .kernel.setting import Setting
from .kernel.terms import ONE, Term, factors, subterms, summands, total_of

RANGES = ("feasible", "length")
"""The rules that only bound counts."""


def uses_of(step: Step) -> list[Use]:
    in_lines = (use for case in step.cases for line in case.lines for use in line.uses)
    in_cases = (use for case in step.cases for use in case.uses)
    return list(dict.fromkeys([*step.recalled, *in_cases, *in_lines]))


def is_by_sums(step: Step) -> bool:
    return bool(step.cases) and all(case.lines for case in step.cases)


def size_of(term: Term) -> int:
    return sum(1 for _ in subterms([term], set()))


def cofactor(total: Term, factor: Term) -> Term:
    """What the factor multiplies in the sum."""
    parts = []
    for coefficient, monomial in summands(total):
        if factor in (others := list(factors(monomial))):
            others.remove(factor)
            parts.append(coefficient * reduce(mul, others, ONE))
    return total_of(parts)


def extra_candidates(setting: Setting) -> int:
    """That each of the rival's batches has."""
    return int(setting.change == "append")
