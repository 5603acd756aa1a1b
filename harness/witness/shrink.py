"""Shrinking a failing case in the model's own terms, until a pencil will do.

Hypothesis shrinks its draws, but cannot drop a period from the front or turn a score that sits
on a threshold into an integer. This also serves cases that it never drew, such as z3's.
"""

from collections.abc import Callable

from ...model.errors import InputError
from ...model.rationals import common_denominator, scaled
from ...properties.domains.cases import TIE_INPUTS, Case
from .edits import EDIT_KINDS, Edit, awkwardness

_ATTEMPTS = 1500


def shrink(case: Case, fails: Callable[[Case], bool]) -> Case:
    """Keep any edit that gives a smaller case which still fails, until none does."""
    tried: set[object] = set()
    effort = pencil_effort(case)

    def improved(edit: Edit) -> Case | None:
        try:
            candidate = edit(case)
        except InputError:
            return None
        key = (*candidate.instances, candidate.period, *candidate.inputs.items())
        key += (*candidate.parameters.values(), *candidate.rival_parameters.values())
        if key in tried or pencil_effort(candidate) >= effort:
            return None
        tried.add(key)
        return candidate if fails(candidate) else None

    before = None
    while case is not before:
        before = case
        for kind in EDIT_KINDS:
            edits, position = list(kind(case)), 0
            while position < len(edits) and len(tried) < _ATTEMPTS:
                if smaller := improved(edits[position]):
                    case, edits, effort = smaller, list(kind(smaller)), pencil_effort(smaller)
                else:
                    position += 1
    return case


def pencil_effort(case: Case) -> tuple[int, ...]:
    """Measure how hard a case is to check by hand: by T, n, d, the outcomes, and the numbers."""
    values = (*case.parameters.values(), *case.rival_parameters.values())
    numbers = sum(map(awkwardness, (*case.numbers(), *values))) + sum(
        1 + bool(x) for name in TIE_INPUTS for x in case.inputs.get(name, ())
    )
    if not (instance := case.instance):
        return sum(map(len, case.inputs.values())), numbers
    laws = [law for each in case.instances for law in each.batch_distributions]
    outcomes = sum(law.outcome_count for law in laws) + bool(instance.chain)
    rows = (row for law in laws for row in law.chance_rows)
    weights = (weight for row in rows for weight in scaled(row, common_denominator(row)))
    return (
        instance.periods,
        case.longest_batch,
        # An empty class is legal, but a reader would rather see a witness that has none, unless
        # the classes are so many that each further vacancy doubles a long table.
        sum(d + 1 if d or not 2 <= len(instance.vacancies) <= 4 else 4 for d in instance.vacancies),
        len(instance.batch_sizes.union(map(len, case.batches))),
        outcomes + len(case.inputs),
        any(x.denominator > 1 for x in case.numbers()),
        numbers + sum(map(awkwardness, weights)) // 2,
    )
