"""The bounds contain the truth."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EXAMPLES, instances

from batch_secretary import IID, Continuous, InputError, Instance, approximate, solve
from batch_secretary.model.instance import states

SCALES = st.sampled_from([Fraction(10) ** k for k in (-400, -17, 0, 17, 400)])


def require_enclosed(instance, queries):
    exact, bounds = solve(instance), approximate(instance)
    assert bounds.lower <= exact.expected_value <= bounds.upper
    for t, q, s in queries:
        truth, found = exact.answer(t, q, s), bounds.answer(t, q, s)
        assert found.value.lower <= truth.value <= found.value.upper
        assert found.offers == truth.offers or found.too_close
        if not instance.chain:
            for x, bar in zip(exact.thresholds(t, q), bounds.thresholds(t, q), strict=True):
                assert bar.lower <= x <= bar.upper


@settings(max_examples=150)
@given(instances())
def test_every_kind_of_law(instance):
    s = instance.outcomes(1)[0][0]
    require_enclosed(instance, [(1, q, s) for q in states(instance.vacancies)])


@settings(max_examples=150)
@given(
    st.dictionaries(
        st.integers(-50, 50), st.sampled_from([1, 3, 10**9, 10**70]), min_size=1, max_size=6
    ),
    st.tuples(st.integers(1, 12), st.sampled_from([1, 2, 7, 60]), st.integers(0, 30)),
    st.tuples(SCALES, SCALES, SCALES),
)
def test_awkward_scales(weights, sizes, scales):
    (T, n, d), (scale, offset, cost) = sizes, scales
    values = [offset + scale * x / 3 for x in weights]
    law = IID(n, values, [Fraction(w, sum(weights.values())) for w in weights.values()])
    instance = Instance(T if n < 60 else min(T, 2), d, law, underage_cost=cost)
    require_enclosed(instance, [(1, 0, values[:1] * n)])


def test_mosers_sequence():
    value = Fraction(1, 2)
    for periods in range(1, 8):
        bounds = approximate(Instance(periods, 1, Continuous(1, "uniform", low=0, high=1)))
        assert bounds.lower <= value <= bounds.upper < bounds.lower * (1 + Fraction(1, 10**8))
        value = (1 + value**2) / 2


@pytest.mark.parametrize(
    ("law", "sizes", "value", "digits"),
    [
        (Continuous(4, "exponential", mean=1), (12, 8), "21.140855446862424", 8),
        (Continuous(3, "normal", mean=0, sd=1), (5, 4), "4.375161318372614", 8),
        (Continuous(3, "normal", mean=0, sd=1, correlation="1/2"), (5, 4), "4.10574593262", 4),
        (Continuous({"poisson": 4}, "uniform", low=0, high=1), (8, 10), "8.03895744774", 8),
        (Continuous(1, "lognormal", mu=0, sigma=1), (1, 1), "1.648721270700128", 8),
    ],
)
def test_values_known_by_quadrature_or_in_closed_form(law, sizes, value, digits):
    bounds = approximate(Instance(*sizes, law))
    assert bounds.lower <= Fraction(value) <= bounds.upper
    assert bounds.upper - bounds.lower < Fraction(value) / 10**digits


def test_the_exact_solver_points_to_approx():
    with pytest.raises(InputError, match="--approx"):
        solve(Instance(2, 1, Continuous(1, "uniform", low=0, high=1)))


def test_a_score_on_its_threshold_is_too_close_to_call(secretary):
    arguments = "--approx", "--period=2", "--filled=0", "--scores=3.5"
    assert "too close to call" in secretary("decide", EXAMPLES / "die.toml", *arguments).out


def test_a_law_of_no_kind_is_told_the_kinds(refused, write):
    file = write("a.toml", "periods = 1\nvacancies = 1\n[scores]\ncandidates = 1\nmean = 0")
    assert "distribution" in refused("solve", file)


def test_it_passes_regress(secretary, write, few_checks):
    file = write("a.py", "from batch_secretary import approximate")
    flags = "--tolerance=1e-9", "--profile=quick"
    assert secretary("regress", f"--solver={file}:approximate", *flags).out.endswith("PASSED\n")
