"""What depends on the order of a batch: whether a law is i.i.d., and a function that reads it."""

from fractions import Fraction

import pytest

from batch_secretary import IID, Instance, Joint
from batch_secretary.model.laws.arrivals import TooManyOrders, arrivals_for
from batch_secretary.model.laws.iid import is_iid
from batch_secretary.model.literal_policy import PolicySolution
from batch_secretary.model.rules import PAPER

PAIRS = [[0, 0], [0, 1], [1, 0], [1, 1]]


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        (IID(40, range(9)), True),
        (Joint([[1], [5]], weights=[1, 3]), True),
        (Joint([[]]), True),
        (Joint(PAIRS, weights=[1, 2, 2, 4]), True),
        (Joint([[], [0], [1], *PAIRS], weights=[5, 1, 2, 1, 2, 2, 4]), True),
        (Joint([[0], [1], *PAIRS], weights=[2, 1, 1, 2, 2, 4]), False),
        (Joint(PAIRS, weights=[2, 1, 1, 2]), False),
        (Joint(PAIRS, weights=[1, 2, 1, 2]), False),
        (Joint([[0, 0], [1, 1]]), False),
    ],
)
def test_a_law_is_iid_however_it_is_written(law, expected):
    assert is_iid(law) is expected


def test_each_order_is_listed_up_to_the_limit():
    law = IID(3, [0, 1])
    assert len(arrivals_for(lambda s: s[0], law, most=8)) == 8
    assert len(arrivals_for(sorted, law, most=7)) == 4
    assert len(arrivals_for(lambda s: s[0], Joint(PAIRS), most=1)) == 4


@pytest.mark.parametrize(
    "reads_the_order",
    [lambda s: s[1], lambda s: sum((s[i - 1], s[i]) == (0, 1) for i in range(3))],
    ids=["a reversal keeps it", "a rotation keeps it"],
)
def test_beyond_the_limit_a_function_that_reads_the_order_is_refused(reads_the_order):
    with pytest.raises(TooManyOrders):
        arrivals_for(reads_the_order, IID(3, [0, 1, 2]), most=1)


def test_a_policy_meets_each_order_in_the_last_period_too():
    def hires_if_the_first_is_good(t, q, s):
        return (int(s[0] == 4),)

    solution = PolicySolution(Instance(1, 1, IID(2, [0, 4])), PAPER, hires_if_the_first_is_good)
    assert solution.expected_value == Fraction(2)
