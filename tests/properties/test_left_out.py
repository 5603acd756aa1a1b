"""Which changed models can face a batch with nobody in it."""

from fractions import Fraction

import pytest

from batch_secretary import Model
from batch_secretary.harness.prove.engine import prove
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.run.selection import under
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.left_out import allows_empty_batches


@pytest.mark.parametrize(
    ("rules", "allows"),
    [
        ({"allowed": lambda d, q, m: m <= 1}, True),
        ({"allowed": lambda d, q, m: m >= 1 or q == d}, False),
        ({"objective": lambda d, q, m, best, EV, n: best - n + EV(q + m)}, True),
        ({"objective": lambda d, q, m, best, EV, n: best * Fraction(1, n) + EV(q + m)}, False),
    ],
)
def test_a_model_needs_an_action_and_a_value(rules, allows):
    assert allows_empty_batches(Model("mine", **rules)) == allows


def test_a_model_that_must_hire_only_at_large_sizes_is_not_proved_for_them():
    model = Model("late", allowed=lambda d, q, m: m >= 1 or d - q <= 20)
    assert allows_empty_batches(model)
    evidence = prove(under(CATALOGUE["beyond.threshold-recursion"], model), PROFILES["quick"].proof)
    assert not evidence.every_size
