"""`//` and `%` by a constant mean the same in Python, in the sweep, in terms and to z3."""

import operator
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from batch_secretary.harness.arrays.rational_array import RationalArray
from batch_secretary.harness.prove.kernel import smt, terms
from batch_secretary.harness.prove.tracing.evaluation import Evaluation
from batch_secretary.harness.prove.tracing.runs import TracingRun

NUMBERS = st.integers(-50, 50) | st.fractions(-50, 50, max_denominator=7)


@pytest.mark.parametrize("operation", [operator.floordiv, operator.mod])
@given(value=NUMBERS, divisor=NUMBERS.filter(bool))
def test_each_arithmetic_agrees_with_python(operation, value, divisor):
    expected = operation(value, divisor)
    arrays = operation(RationalArray.lookup([value], np.array([0])), divisor)
    assert Fraction(int(arrays.numerators[0]), arrays.denominator) == expected

    run = TracingRun((), None)
    x = terms.variable("x", terms.Sort.WHOLE if isinstance(value, int) else terms.Sort.REAL)
    term = run.number(operation(run.python(x), divisor))
    assert Evaluation(None, {x: value})(term) == expected
    assert terms.constant_of(terms.substituted(term, {x: terms.number(value)})) == expected
    differs = terms.negation(terms.equal(term, expected))
    assert smt.is_impossible(smt.script([terms.equal(x, value), differs]))
    assert not smt.is_impossible(smt.script([terms.equal(x, value), terms.equal(term, expected)]))
