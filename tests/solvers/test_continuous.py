"""Each continuous law at drawn parameters: against SciPy, shifted, scaled and simulated."""

import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from batch_secretary import Continuous, Instance
from batch_secretary.model.laws import convex_bounds
from batch_secretary.model.laws.distributions import BY_NAME
from batch_secretary.model.solvers.approximate.solution import Approximation
from batch_secretary.model.solvers.simulate import simulate

PLACES = st.sampled_from([Fraction(-7, 2), 50, -200, 3, 0])
WIDTHS = st.sampled_from([10, Fraction(1, 8), Fraction(7, 3), 300])
SHAPES = st.sampled_from([3, Fraction(1, 2), Fraction(7, 4), 40, 1])


def _ends(low, width):
    return {"low": low, "high": low + width}


PARAMETERS = {
    "uniform": st.builds(_ends, PLACES, WIDTHS),
    "exponential": st.builds(dict, mean=WIDTHS),
    "normal": st.builds(
        dict,
        mean=PLACES,
        sd=WIDTHS,
        correlation=st.sampled_from([Fraction(1, 5), 0, Fraction(3, 4)]),
    ),
    "lognormal": st.builds(
        dict,
        mu=st.sampled_from([2, -3, 0]),
        sigma=st.sampled_from([Fraction(1, 4), Fraction(6, 5)]),
    ),
    "gamma": st.builds(dict, shape=SHAPES, scale=WIDTHS),
    "beta": st.builds(
        lambda a, b, x: {"alpha": a, "beta": b} | x,
        SHAPES,
        SHAPES,
        st.builds(_ends, PLACES, WIDTHS),
    ),
}
IN_SCIPY = {
    "uniform": lambda low, high: stats.uniform(low, high - low),
    "exponential": lambda mean: stats.expon(scale=mean),
    "normal": lambda mean, sd, correlation: stats.norm(mean, sd * math.sqrt(1 - correlation)),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "beta": lambda alpha, beta, low, high: stats.beta(alpha, beta, low, high - low),
}
SIZES = st.sampled_from([2, 1, {0: "1/4", 3: "3/4"}, {"poisson": "5/2"}])
NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)
THIN = 10.0 ** -np.arange(1, 15)
pytestmark = pytest.mark.filterwarnings("ignore:.*Root finding")
each_law = pytest.mark.parametrize("name", BY_NAME)


def bounds_of(name, parameters, candidates, cost):
    """Solve on the first, coarse grid, which is quick and still good to a few digits."""
    law = Continuous(candidates, name, **parameters)
    return Approximation(Instance(2, 2, law, underage_cost=cost), lambda: None)


def excess(law, candidates, rank, bar):
    """E (S_[rank] − bar)⁺, by Gauss's rule between quantiles that crowd toward each end."""
    cuts = np.sort([bar, *law.ppf(THIN), law.median(), *law.isf(THIN)])
    cuts = cuts[cuts >= bar]
    halves = np.diff(cuts)[:, None] / 2
    above = law.sf(cuts[:-1, None] + halves * (1 + NODES))
    sizes = candidates if isinstance(candidates, dict) else {candidates: 1}
    reached = sum(
        stats.poisson.sf(rank - 1, float(Fraction(x)) * above)
        if n == "poisson"
        else float(Fraction(x)) * stats.binom.sf(rank - 1, n, above)
        for n, x in sizes.items()
    )
    return float((reached * halves * WEIGHTS).sum())


def by_scipy(name, parameters, candidates, cost):
    """The value, and the thresholds of period 1, for two periods and two vacancies."""
    numbers = {key: float(x) for key, x in parameters.items()}
    law, shifts = IN_SCIPY[name](**numbers), [(0, 1)]
    if shared := numbers.get("correlation"):
        nodes, weights = np.polynomial.hermite_e.hermegauss(12 if shared < 0.5 else 28)
        shifts = [*zip(nodes * numbers["sd"] * shared**0.5, weights / weights.sum(), strict=True)]

    def earlier(one, two):
        gains = [
            sum(p * excess(law, candidates, rank, bar - shift) for shift, p in shifts)
            for rank, bar in ((1, one), (1, two - one), (2, one))
        ]
        return one + gains[0], two + gains[1] + gains[2]

    one, two = earlier(-float(cost), -2 * float(cost))
    return earlier(one, two)[1], (two - one, one), law.std()


@each_law
@settings(max_examples=8)
@given(st.data(), SIZES, st.sampled_from([0, 4, 1000]))
def test_the_bounds_contain_scipys_values_and_are_narrow(name, data, candidates, cost):
    parameters = data.draw(PARAMETERS[name])
    value, thresholds, spread = by_scipy(name, parameters, candidates, cost)
    bounds = bounds_of(name, parameters, candidates, cost)
    found = [bounds.expected_value, *bounds.thresholds(1, 0, [0, 0])]
    for x, bounded in zip([value, *thresholds], found, strict=True):
        assert bounded.lower - 1e-6 * spread <= x <= bounded.upper + 1e-6 * spread
        assert bounded.upper - bounded.lower < 0.01 * spread


@each_law
@settings(max_examples=15)
@given(st.data())
def test_the_extremes_span_nearly_all_of_a_law_and_little_more(name, data):
    parameters = data.draw(PARAMETERS[name])
    numbers = {key: float(x) * (key != "correlation") for key, x in parameters.items()}
    law, ours = IN_SCIPY[name](**numbers), Continuous(1, name, **parameters).distribution
    low, high = map(float, ours.extremes)
    assert law.cdf(low) + law.sf(high) < 3e-9
    assert law.support()[0] - 1e-9 <= low < high <= law.support()[1] + 1e-9
    assert name == "beta" or high < law.isf(1e-20) + 1e-9
    assert 2 * law.std() < ours.spread < 100 * law.std()
    drawn = ours.draw(np.random.default_rng(0), (4000, 1))
    assert abs(law.cdf(drawn).mean() - 0.5) < 0.02


def test_a_chance_with_too_few_sure_digits_is_not_taken():
    with pytest.raises(convex_bounds._TooCoarse):
        convex_bounds._in_floats([arb(1), arb(0.5, 1e-12)], 1)


def moved(name, parameters, shift, factor):
    """The parameters of shift + factor · S, where that is a law of the same kind."""
    if name == "lognormal":
        return parameters | {"mu": parameters["mu"] + Fraction(math.log(factor))}
    places = {
        key: shift + factor * parameters[key] for key in parameters.keys() & {"low", "high", "mean"}
    }
    widths = {key: factor * parameters[key] for key in parameters.keys() & {"sd", "scale"}}
    return parameters | places | widths


@each_law
@settings(max_examples=4)
@given(st.data(), SIZES, PLACES, WIDTHS)
def test_the_value_follows_a_shift_and_a_scaling(name, data, candidates, shift, factor):
    parameters, shift = data.draw(PARAMETERS[name]), shift * (name in ("uniform", "normal", "beta"))
    before = bounds_of(name, parameters, candidates, 500)
    # A vacancy that is left open must be shifted with the scores.
    after = bounds_of(
        name, moved(name, parameters, shift, factor), candidates, 500 * factor - shift
    )
    assert after.lower <= 2 * shift + factor * before.upper
    assert after.upper >= 2 * shift + factor * before.lower


@each_law
@settings(max_examples=6)
@given(st.data(), SIZES)
def test_a_simulation_earns_the_value(name, data, candidates):
    parameters = data.draw(PARAMETERS[name])
    lowest = Continuous(1, name, **parameters).extremes[0]
    bounds = bounds_of(name, parameters, candidates, max(-lowest, 0))
    mean, low, high = simulate(bounds, 20_000, seed=0)
    assert abs(mean - bounds.expected_value) <= 1.2 * (high - low)
