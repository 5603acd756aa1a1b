"""The literal recursion and the fast solver against outside figures, and on bad input."""

from dataclasses import FrozenInstanceError
from fractions import Fraction

import pytest

from batch_secretary import IID, InputError, Instance, Joint, solve
from batch_secretary.harness.regress.baseline import uniform
from batch_secretary.model.laws import Batch
from batch_secretary.model.literal import LiteralSolution
from batch_secretary.model.solvers.exact.order_statistics import order_statistics

SOLVERS = [LiteralSolution, solve]
# (T, n, d, K, u), with scores uniform on 1..K.
DIE_GAME = {(1, 1, 1, 6, 0): "7/2", (2, 1, 1, 6, 0): "17/4", (3, 1, 1, 6, 0): "14/3"}
STORM = {  # The exact engine of stormpy 2.0.0.
    (4, 1, 2, 6, 0): "107/12",
    (2, 2, 2, 6, 0): "1477/162",
    (5, 3, 4, 6, 2): "23423761763/1088391168",
    (10, 4, 10, 6, 2): "46455880923246928477622048136863/835468408677733379239927873536",
}
# Scores uniform on [0, 1], n = d = 1, T = 1..5: OEIS A167424.
CAYLEY_MOSER = ["1/2", "5/8", "89/128", "24305/32768", "1664474849/2147483648"]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("sizes", "value"), (DIE_GAME | STORM).items())
def test_known_values(solver, sizes, value):
    assert solver(uniform(*sizes)).expected_value == Fraction(value)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("periods", "limit"), list(enumerate(CAYLEY_MOSER, 1)))
def test_a_fine_grid_converges_to_the_continuous_limit(solver, periods, limit):
    for points in (10, 100, 1000):
        midpoints = IID(1, [Fraction(2 * k + 1, 2 * points) for k in range(points)])
        value = solver(Instance(periods, 1, midpoints)).expected_value
        assert abs(value - Fraction(limit)) <= Fraction(1, points**2)


def test_a_million_vacancies():
    solution = solve(uniform(3, 2, 10**6, 6))
    assert solution.expected_value == 6 * Fraction(7, 2) - 2 * (10**6 - 6)


def test_order_statistics_agree_with_sympy():
    from sympy import Max, Min, Rational
    from sympy.stats import E, FiniteRV, P

    density = {-1: Rational(1, 6), 2: Rational(1, 2), 5: Rational(1, 3)}
    draws = [FiniteRV(name, density) for name in "xyz"]
    ranked = [Max(*draws), sum(draws) - Max(*draws) - Min(*draws), Min(*draws)]
    law = IID(3, list(density), ["1/6", "1/2", "1/3"])
    for form in (law, Joint(*zip(*law.outcomes, strict=True))):
        ours = order_statistics(form, 3, 1)
        for rank, statistic in enumerate(ranked):
            assert Rational(ours.mean[rank][0], ours.denominator) == E(statistic)
            assert Rational(ours.chance[rank][1], ours.denominator) == P(statistic >= 2)


def test_every_optimal_action_is_listed_and_the_tie_rule_takes_the_last():
    solution = LiteralSolution(Instance(1, (1, 1), Joint([[0]])))
    assert solution.optimal(1, (0, 0), Batch([Fraction(0)])) == [(0, 0), (0, 1), (1, 0)]
    assert solution.answer(1, (0, 0), [0]).offers == (1, 0)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("period", "filled", "field"),
    [
        (0, 0, "period"),
        (4, 0, "period"),
        (1, -1, "filled"),
        (1, 2, "filled"),
        (1, (0, 0), "filled"),
    ],
)
def test_a_state_out_of_range_is_refused(solver, period, filled, field):
    with pytest.raises(InputError, match=f"^{field}: "):
        solver(uniform(3, 1, 1, 6)).answer(period, filled, [3])


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_callers_lists_are_left_unchanged(solver):
    values, scores = [3, 1, 2], [1, 3, 2]
    assert solver(Instance(1, 2, IID(3, values))).answer(1, 0, scores).value == 5
    assert (values, scores) == ([3, 1, 2], [1, 3, 2])


def test_an_instance_is_immutable():
    with pytest.raises(FrozenInstanceError):
        uniform(3, 1, 1, 6).periods = 4


def test_the_fast_solver_refuses_costs_out_of_order():
    with pytest.raises(InputError, match="priority order"):
        solve(Instance(1, (1, 1), IID(1, [1]), underage_cost=(1, 2), any_cost_order=True))
