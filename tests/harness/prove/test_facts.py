"""The facts about continuations, on real instances through the literal recursion.

tests/soundness checks every other fact, by giving each unknown its value in a real case.
"""

from itertools import product

import pytest
import z3
from hypothesis import given, settings
from support import instances

from batch_secretary.harness.prove import facts
from batch_secretary.harness.witness.exact import literal
from batch_secretary.model.instance import states
from batch_secretary.model.rules import PAPER
from batch_secretary.properties.language.multimodularity import anti_multimodular


def far_facts(d, keep=lambda points: points):
    every = states(d)
    for x, y in keep(list(product(every, repeat=2))):
        yield facts.ordered, (x, y)
        for i in range(len(d)):
            yield facts.substitutes, (x, y, i)
        for shift in range(-sum(d), sum(d) + 1):
            corners = facts.join_and_meet(d, x, y, shift)
            high, low = ([z for z in every if facts.open_from(d, z)[0] == c[0]] for c in corners)
            for pair in product(high, low):
                yield facts.exchange, (x, y, shift, *pair)


@settings(max_examples=40)
@given(instances())
def test_real_continuations_obey_the_facts(instance):
    solution, d = literal(instance, PAPER), instance.vacancies
    s = instance.outcomes(1)[0][0]
    table = {q: solution.continuation(1, q, s) for q in states(d)}

    def W(q):
        return table.get(tuple(q), 0)

    assert facts.zero(W, d)
    assert facts.locally_anti_multimodular(W, d)
    for fact, arguments in far_facts(d, lambda pairs: pairs[:: len(pairs) // 12 + 1]):
        assert fact(W, d, *arguments), (fact.__name__, arguments)


@pytest.mark.parametrize("d", [(2, 2), (3, 1), (1, 3), (1, 1, 1)], ids=str)
def test_the_trusted_step_from_local_facts_to_far_ones(d):
    """For every W at this size. Each fact is linear, so probing gives its coefficients."""
    unknown = {q: z3.Real(str(q)) for q in states(d)}
    solver = z3.Solver()
    for point in unknown:
        for i in range(len(d) - 1):
            higher, lower = (tuple(x + (j == k) for j, x in enumerate(point)) for k in (i, i + 1))
            if higher in unknown and lower in unknown:
                solver.add(unknown[higher] >= unknown[lower])
    basis = {q: list(anti_multimodular({x: int(x == q) for x in unknown}, "")) for q in unknown}
    for column in zip(*basis.values(), strict=True):
        slopes = (int(each.lhs - each.rhs) for each in column)
        solver.add(sum(c * x for c, x in zip(slopes, unknown.values(), strict=True)) <= 0)
    checked = set()
    for fact, arguments in far_facts(d):
        # With W = 1 at one point, the fact fails only if that point weighs on the left.
        weights = tuple(
            sum(
                -sign * (not fact(lambda x, q=q, sign=sign: -sign * (tuple(x) == q), d, *arguments))
                for sign in (1, -1)
            )
            for q in unknown
        )
        if any(weights) and weights not in checked:
            checked.add(weights)
            # The weights sum to 0, so a point that stands alone on its side stands there twice.
            left, right = (weights.count(sign) for sign in (1, -1))
            scaled = (w * (right if w > 0 else left) for w in weights)
            excess = sum(w * x for w, x in zip(scaled, unknown.values(), strict=True))
            assert solver.check(excess > 0) == z3.unsat, (fact.__name__, arguments)
    assert len(checked) > len(unknown)
