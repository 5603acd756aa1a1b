"""A sum as lines for a reader: few, and in the order in which one would argue."""

from ...kernel.proofs import Line
from ...kernel.terms import ZERO, Rational, Term, summands
from .farkas import FarkasCertificate
from .inequalities import Inequality

MOST_LINES = 12
_SHORT = 8
"""The length above which a sum has its definitions written out."""
_ALWAYS_WRITTEN_OUT = ("attained", "entry")
_DEFINITIONS = (*_ALWAYS_WRITTEN_OUT, "same-law", "continuation", "terminal", "nobody")
_FIRST = ("optimal", "tie-rule", "terminal", "continuation", "same-law", "split")


def lines_of(total: FarkasCertificate) -> tuple[Line, ...]:
    """Turn a certificate into lines, with each V that is attained written out.

    Other definitions are written out too if the sum is too long.
    """
    ordered = sorted(total, key=lambda entry: _place(entry[1]))
    lines = [Line(times, each.difference, each.relation, each.use) for times, each in ordered]
    for rule in _DEFINITIONS:
        for use in [line.use for line in lines if line.use and line.use.rule == rule]:
            definition = next((line for line in lines if line.use == use), None)
            if definition and (rule in _ALWAYS_WRITTEN_OUT or len(lines) > _SHORT):
                lines = _written_out(lines, definition, use.subject)
    return tuple(lines)


def _place(each: Inequality) -> tuple[int, bool]:
    if each.use is None:
        return (0 if each.is_a_condition else 3), each.relation != "<"
    return (1 if each.use.rule in _FIRST else 2), False


def _written_out(lines: list[Line], definition: Line, defined: Term) -> list[Line]:
    """Put the definition's value in place of the term, in each line. The sum stays the same."""
    sign = _coefficient(definition.difference, defined)
    if definition.relation != "=" or abs(sign) != 1:
        return lines
    changed = []
    for line in lines:
        if times := _coefficient(line.difference, defined) * sign:
            line = line._replace(
                difference=line.difference - times * definition.difference,
                definitions=(*line.definitions, *definition.uses),
            )
        if line.difference is not ZERO or line.relation == "<":
            changed.append(line)
    return changed


def _coefficient(total: Term, monomial: Term) -> Rational:
    return sum(c for c, x in summands(total) if x is monomial)
