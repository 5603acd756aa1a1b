"""`Parameter`, and the rules that name one."""

from fractions import Fraction
from random import Random

import pytest

from batch_secretary import InputError, Model, Parameter


@pytest.mark.parametrize(
    ("text", "whole", "shown"),
    [
        ("0 < beta <= 1", False, "0 < beta ≤ 1"),
        ("1>=beta>0.25", False, "1/4 < beta ≤ 1"),
        ("cost ≥ −1/2", False, "-1/2 ≤ cost"),
        ("x < 3", False, "x < 3"),
        ("2 <= x <= 2", False, "2 ≤ x ≤ 2"),
        ("0 < cap < 7/2", True, "1 ≤ cap ≤ 3, whole"),
        ("-5/2 <= cap < 0", True, "-2 ≤ cap ≤ -1, whole"),
    ],
)
def test_a_range_is_read_as_written_and_every_value_lies_in_it(text, whole, shown):
    parameter, random = Parameter(text, whole=whole), Random(0)
    drawn = {parameter.drawn(random.randint) for _ in range(200)}
    assert str(parameter) == shown
    assert all(map(parameter.admits, drawn))
    assert {x.value for x in (parameter.low, parameter.high) if x and not x.is_open} <= drawn


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("beta", {}, "one name, with a number"),
        ("0 < beta >= 1", {}, "one name, with a number"),
        ("0 < a < b", {}, "one name, with a number"),
        ("0 < 1 < beta", {}, "one name, with a number"),
        ("0 < beta < 1+1", {}, "is not a number"),
        ("1 < beta <= 1", {}, "no number lies"),
        ("0 < cap < 1", {"whole": True}, "no number lies"),
        ("0 < n", {}, "is taken"),
        ("0 < lambda", {}, "is taken"),
        ("0 < beta", {"default": 0}, "default: 0 is outside"),
        ("1 <= cap", {"default": "3/2", "whole": True}, "default: 3/2 is outside"),
    ],
)
def test_a_bad_parameter_is_refused(text, options, cause):
    with pytest.raises(InputError, match=cause):
        Parameter(text, **options)


BETA = Parameter("0 < beta <= 1")


def test_a_rule_gets_what_it_names_and_keeps_its_own_defaults():
    def objective(d, q, m, best, EV, n, *, beta, other=10):
        return beta * n + other

    model = Model("mine", parameters=BETA, objective=objective).at({"beta": Fraction(1, 3)})
    assert model.objective((1,), (0,), (0,), 0, None, 6) == 12
    ignoring = Model("mine", parameters=BETA, allowed=lambda d, q, m, beta=0: beta == 0)
    assert ignoring.at({"beta": Fraction(1)}).allows((1,), (0,), (0,), 1)
    assert "No rule reads beta" in ignoring.summary


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"objective": lambda d, q, m, best, EV, bta: 0}, "names bta, .* any of beta, n"),
        ({"objective": lambda d, q, m, best, EV, t: 0}, "it names t, which is not an argument"),
        ({"objective": lambda beta, d, q, m, best, EV: 0}, "beta must stand after"),
        ({"objective": lambda d, q, m: 0}, "must be a function of"),
        ({"allowed": lambda q, m, beta: 0}, "beta must stand after"),
        ({"terminal": lambda d, q, u, n: 0}, r"\(d, q, u\), and then any of beta$"),
        ({"parameters": [BETA, BETA]}, "two have the name"),
        ({"parameters": ["0 < beta"]}, "expected a list such as"),
    ],
)
def test_a_rule_that_names_something_else_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        Model("mine", **{"parameters": [BETA]} | options)
