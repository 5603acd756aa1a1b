"""Timings of `solve --model`: `make bench`."""

import pytest

from batch_secretary import solve
from batch_secretary.harness.regress.baseline import uniform
from batch_secretary.model.solvers.break_even.solution import BreakEvenSolution
from batch_secretary.properties.what_if import SHIPPED

INSTANCE = uniform(24, 30, 40, 50)


@pytest.mark.benchmark(group="changed models")
@pytest.mark.parametrize("name", [name for name in SHIPPED if name != "setup-cost"])
def test_a_changed_model(benchmark, name):
    model = SHIPPED[name].at_defaults()
    value = benchmark.pedantic(lambda: BreakEvenSolution(INSTANCE, model).expected_value, rounds=3)
    # None of these changes adds to what a policy can earn.
    assert 0 < value <= solve(INSTANCE).expected_value
