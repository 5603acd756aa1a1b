"""Farkas certificates: the lightest sum of inequalities that is absurd, by linear programming."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm

import z3

from ...kernel.smt import BACKSTOP_MILLISECONDS, numeral
from ...kernel.terms import ONE, Rational, Sort, Term, summands
from ...steps_and_terms import compares
from ...z3_solver import Budget, OutOfWork
from .inequalities import Inequality

FarkasCertificate = list[tuple[int, Inequality]]
"""Inequalities whose sum is absurd, each after its multiplier."""

_WEIGHTS = {"attained": 1, "optimal": 20, "tie-rule": 30, "product": 40, "entry": 1}
_USUAL, _CONDITION, _SAME_POINT = 25, 30, 120


def lightest_sum(found: Sequence[Inequality], budget: Budget) -> FarkasCertificate | None:
    """Find the lightest certificate, at first without the many bounds on counts, which slow it."""
    of_values = [each for each in found if each.difference.sort is not Sort.WHOLE]
    return _lightest(of_values, budget) or _lightest(found, budget)


def _lightest(found: Sequence[Inequality], budget: Budget) -> FarkasCertificate | None:
    if not (candidates := _that_can_cancel(found)):
        return None
    search = z3.Optimize(ctx=budget.z3_context)
    budget.spend(len(candidates))
    search.set(rlimit=max(budget.left, 1), timeout=BACKSTOP_MILLISECONDS, ctrl_c=False)
    search.from_string(_program(candidates))
    answer = search.check()
    budget.count_up_to(search.statistics().get_key_value("rlimit count"))
    if answer == z3.unknown:
        raise OutOfWork
    if answer == z3.unsat:
        return None
    model = search.model()
    unknowns = (z3.Real(f"w{index}", budget.z3_context) for index in range(len(candidates)))
    values = (model.eval(x, model_completion=True).as_fraction() for x in unknowns)
    used = {index: value for index, value in enumerate(values) if value}
    unit = Fraction(
        gcd(*(x.numerator for x in used.values())), lcm(*(x.denominator for x in used.values()))
    )
    return [(int(value / unit), candidates[index]) for index, value in used.items()]


def _weight(each: Inequality) -> int:
    """Measure what the inequality costs a reader. Each condition may cost a further case."""
    if each.use is not None:
        own = _WEIGHTS.get(each.use.rule, _USUAL)
    else:
        own = _CONDITION if each.is_a_condition else _SAME_POINT
    conditions = len(each.helps) + sum(compares(x, Sort.REAL) for x in each.side_conditions)
    return own + len(each.difference.arguments) + 3 * conditions


def _that_can_cancel(found: Sequence[Inequality]) -> list[Inequality]:
    """Keep the lightest of equal inequalities, and drop any with a term that cannot cancel."""
    lightest: dict[tuple[Term, bool], Inequality] = {}
    for each in sorted(found, key=_weight):
        lightest.setdefault((each.difference, each.relation == "<"), each)
    kept, count = list(lightest.values()), None
    while count != len(kept):
        count = len(kept)
        signs = {(x, c > 0) for each in kept for c, x in summands(each.difference)}
        kept = [
            each
            for each in kept
            if all(x is ONE or (x, c < 0) in signs for c, x in summands(each.difference))
        ]
    return kept


def _program(candidates: Sequence[Inequality]) -> str:
    """Write the linear program: every unknown cancels, and what is left is absurd.

    That is a positive constant, or a strict inequality between zeros.
    """
    columns: dict[Term, list[tuple[Rational, int]]] = defaultdict(list)
    for index, each in enumerate(candidates):
        for coefficient, monomial in summands(each.difference):
            columns[monomial].append((coefficient, index))
    constant = columns.pop(ONE, [])
    strict = [(1, index) for index, each in enumerate(candidates) if each.relation == "<"]
    weights = [(_weight(each), index) for index, each in enumerate(candidates)]
    return "".join(
        [
            *(f"(declare-const w{i} Real) (assert (>= w{i} 0.0))" for i in range(len(candidates))),
            *(f"(assert (= {_linear(column)} 0.0))" for column in columns.values()),
            f"(assert (>= {_linear(constant)} 0.0))",
            f"(assert (= {_linear([*constant, *strict])} 1.0))",
            f"(minimize {_linear(weights)})",
        ]
    )


def _linear(entries: Sequence[tuple[Rational, int]]) -> str:
    return f"(+ 0.0 0.0 {' '.join(f'(* {numeral(c, Sort.REAL)} w{i})' for c, i in entries)})"
