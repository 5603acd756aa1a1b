"""Each limit of a law or a solver is where the manual says: the last value in, and the next out."""

from fractions import Fraction

import pytest

from batch_secretary import IID, Continuous, InputError, Instance, Joint, Markov, Model, solve
from batch_secretary.model.literal import LiteralSolution
from batch_secretary.model.solvers.break_even.forms import NoThresholds
from batch_secretary.model.solvers.break_even.solution import BreakEvenSolution
from batch_secretary.model.solvers.simulate import simulate

DIE = IID(1, range(1, 7))
HUNDREDTH, BILLIONTH = Fraction(1, 100), Fraction(1, 10**9)


def law(name, key, **others):
    return lambda x: Continuous(1, name, **others, **{key: x})


def reading_EV_at(x):
    model = Model("m", objective=lambda d, q, m, best, EV: best + EV(x))
    return LiteralSolution(Instance(1, 2, DIE, underage_cost=1), model).expected_value


LIMITS = {
    "high": (law("uniform", "high", low=1), 1 + HUNDREDTH, 1),
    "mean": (law("exponential", "mean"), HUNDREDTH, 0),
    "sd": (law("normal", "sd", mean=0), HUNDREDTH, 0),
    "correlation": (law("normal", "correlation", mean=0, sd=1), 1 - HUNDREDTH, 1),
    "mu": (law("lognormal", "mu", sigma=1), -200, -200.5),
    "sigma": (law("lognormal", "sigma", mu=0), 4, 4.5),
    "sigma, small": (law("lognormal", "sigma", mu=0), HUNDREDTH, 0),
    "shape": (law("gamma", "shape", scale=1), 500, 500.5),
    "shape, small": (law("gamma", "shape", scale=1), HUNDREDTH, Fraction(1, 101)),
    "scale": (law("gamma", "scale", shape=1), HUNDREDTH, 0),
    "alpha": (law("beta", "alpha", beta=1), 100, 100.5),
    "beta": (law("beta", "beta", alpha=1), 100, 100.5),
    "poisson": (lambda x: IID({"poisson": x}, [1]), BILLIONTH, BILLIONTH * Fraction(9, 10)),
    "candidates": (lambda n: IID({1: "1/2", n: "1/2"}, [1]), 10_000, 10_001),
    "candidates, by chance": (lambda p: IID({1: "1/2", 2: p}, [1]), "1/2", 1),
    "candidates, listed": (lambda n: Joint([[], [0] * n]), 10_000, 10_001),
    "underage_cost": (lambda u: Instance(1, (1, 1), DIE, underage_cost=(1, u)), 0, -1),
    "priority order": (lambda u: Instance(1, (1, 1), DIE, underage_cost=(1, u)), 1, 2),
    "listed twice": (lambda x: Markov([[1], [x]], transition_weights=[[1, 1]] * 2), 2, 1),
    "2 runs": (lambda runs: simulate(solve(Instance(1, 1, DIE)), runs, 0), 2, 1),
    "1e100": (lambda x: simulate(solve(Instance(1, 1, IID(1, [0, x]))), 2, 0), 10**100, 10**101),
    "out of range": (reading_EV_at, 2, 3),
    "out of range, below": (reading_EV_at, 0, -1),
    "out of range, as a fraction": (reading_EV_at, Fraction(2), Fraction(1, 2)),
}


@pytest.mark.parametrize("name", LIMITS)
def test_the_last_value_is_taken_and_the_next_is_refused(name):
    make, last, beyond = LIMITS[name]
    make(last)
    with pytest.raises(InputError, match=name.partition(",")[0]):
        make(beyond)


@pytest.mark.parametrize("x", [0, 1, 2])
def test_a_rule_may_read_EV_at_a_whole_fraction(x):
    assert reading_EV_at(Fraction(x)) == reading_EV_at(x) == Fraction(7, 2) - (2 - x)


@pytest.mark.parametrize(
    ("objective", "scores"),
    [
        (lambda d, q, m, best, EV: 0 * best + EV(q + m), DIE),
        (lambda d, q, m, best, EV, n: best - m * n + EV(q + m), [DIE, IID({1: 0.5, 2: 0.5}, [3])]),
    ],
)
def test_a_model_with_no_break_even_scores_is_refused(objective, scores):
    with pytest.raises(NoThresholds):
        BreakEvenSolution(Instance(2, 1, scores), Model("m", objective=objective))


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ({"objective": lambda d, q, m, best, EV: EV(q[:1])}, "a count for each class"),
        ({"allowed": lambda d, q, m, periods_after: periods_after}, "periods_after = 0"),
    ],
)
def test_a_faulty_rule_for_several_classes_is_refused(rule, cause):
    with pytest.raises(InputError, match=cause):
        LiteralSolution(Instance(2, (1, 1), IID(1, [1])), Model("it", classes="several", **rule))
