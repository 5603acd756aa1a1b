"""The bounds contain the truth."""

import copy
import csv
import math
import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EXAMPLES, instances

from batch_secretary import IID, Continuous, InputError, Instance, Markov, approximate, solve
from batch_secretary.model.instance import states
from batch_secretary.model.solvers.approximate.bounded import Bounded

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


@settings(max_examples=80)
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


@settings(max_examples=80)
@given(instances(), st.sampled_from([30, 10**6, 10**15, 10**280, 10**400]))
def test_a_large_cost_for_the_first_class(instance, cost):
    instance = instance.replace(underage_cost=[cost, *instance.underage_cost[1:]])
    s = instance.outcomes(1)[0][0]
    require_enclosed(instance, [(1, q, s) for q in states(instance.vacancies)])


@pytest.mark.parametrize("cost", [10**15, 10**200])
@pytest.mark.parametrize(
    "scores",
    [
        IID(1, range(1, 7)),
        IID({1: "1/3", 4: "2/3"}, [-2, 5]),
        Markov([[1], [6, 2]], transition_weights=[[1, 2], [2, 1]]),
        Continuous(2, "normal", mean=0, sd=1),
    ],
)
def test_a_cost_that_is_never_paid_widens_nothing(scores, cost):
    bounds = approximate(Instance(9, 4, scores, underage_cost=cost))
    first = bounds.thresholds(1, 0, [1])[0]
    assert bounds.upper - bounds.lower < Fraction(1, 10**7)
    assert first.upper - first.lower < Fraction(1, 10**7)


def test_a_poisson_batch_size_with_a_large_cost():
    bounds = approximate(Instance(3, 1, IID({"poisson": 4}, [7]), underage_cost=10**15))
    empty = math.exp(-12)
    assert float(bounds.expected_value) == pytest.approx(7 * (1 - empty) - 10**15 * empty, 1e-12)
    assert bounds.upper - bounds.lower < Fraction(1, 100)


def test_scores_far_below_the_cost_keep_their_digits():
    law = Continuous(2, "normal", mean=0, sd="1e-320")
    bounds = approximate(Instance(1, 1, law, underage_cost=1))
    assert float(bounds.lower * 10**320) == pytest.approx(1 / math.sqrt(math.pi))


@pytest.mark.parametrize(
    "copied", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copy_keeps_its_bounds(copied):
    answer = approximate(Instance(3, 1, IID(1, range(1, 7)))).answer(2, 0, [3.5])
    assert repr(copied(answer)) == repr(answer)
    assert repr(copied(answer.value)).startswith("<between")
    assert copied(answer).too_close == (1,)
    assert copied(IID(1, [1, 2])) == IID(1, [2, 1])


@pytest.mark.parametrize(
    ("lower", "upper", "printed", "estimate"),
    [
        ("3.4999999999", "3.5000000001", "3.5", "3.5"),
        ("69.15", "69.59", "[69.15,69.59]", "69.4"),
        ("69.3691", "69.3698", "69.37", "69.3695"),
        ("-17", "37", "[-17,37]", "0"),
        ("-2.00003", "-1.99996", "-2", "-2"),
        ("0", "0.04", "[0,0.04]", "0"),
        ("-0.04", "0", "[-0.04,0]", "0"),
        ("0.9", "1.23456", "[0.9,1.24]", "1"),
        ("1.2", "7.7777", "[1.2,7.8]", "4"),
        ("1.2341", "1.2369", "[1.2341,1.2369]", "1.236"),
        ("1.2", "1.2008", "[1.2,1.2008]", "1.2"),
        ("1.1992", "1.2", "[1.1992,1.2]", "1.2"),
        ("2.9", "3.4", "[2.9,3.4]", "3"),
        ("1.2345678901234561", "1.2345678901234563", "1.23457", "1.23456789012346"),
        ("1.2345678901234559", "1.2345678901234561", "1.23457", "1.23456789012346"),
        ("1.234567890123451", "1.234567890123453", "1.23457", "1.23456789012345"),
        ("1.23456789012339", "1.23456789012343", "1.23457", "1.2345678901234"),
    ],
)
def test_only_sure_digits_are_printed(lower, upper, printed, estimate):
    number = Bounded.between(Fraction(lower), Fraction(upper))
    assert (number.printed(6), number.estimate(15)) == (printed, estimate)


NORMAL = 'periods = 4\nvacancies = 3\n[scores]\ncandidates = 3\ndistribution = "normal"\nsd = 1\n'


def test_thresholds_far_from_zero_are_told_apart(secretary, write):
    out = secretary("solve", write("a.toml", NORMAL + "mean = 1e9"), "--simulate=100").out
    assert "1000000000.55" in out
    assert "e+" not in out


def test_a_width_is_met_or_said_to_be_missed(secretary, write):
    file = write("a.toml", NORMAL + "mean = 0\ncorrelation = 0.5")
    assert secretary("solve", file, "--width=1e-5", "--csv=a.csv").status == 0
    with file.with_name("a.csv").open() as table:
        rows = [[*map(Fraction, row[4:])] for row in [*csv.reader(table)][1:]]
    assert all(lower <= x <= upper <= lower + Fraction("1e-5") for x, lower, upper in rows)
    assert "was not reached" in secretary("solve", EXAMPLES / "die.toml", "--width=1e-30").err


def test_a_changed_model_does_not_advise_approx(refused, write):
    line = refused("solve", write("a.toml", NORMAL + "mean = 0"), "--model=discount")
    assert "needs listed values" in line
    assert "--approx" not in line


def test_mosers_sequence():
    value = Fraction(1, 2)
    for periods in range(1, 8):
        bounds = approximate(Instance(periods, 1, Continuous(1, "uniform", low=0, high=1)))
        assert bounds.lower <= value <= bounds.upper < bounds.lower * (1 + Fraction(1, 10**8))
        value = (1 + value**2) / 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "sizes", "value", "digits"),
    [
        (Continuous(4, "exponential", mean=1), (12, 8), "21.140855446862424", 8),
        (Continuous(3, "normal", mean=0, sd=1), (5, 4), "4.375161318372614", 8),
        (Continuous(3, "normal", mean=0, sd=1, correlation="1/2"), (5, 4), "4.10574593262", 4),
        (Continuous({"poisson": 4}, "uniform", low=0, high=1), (8, 10), "8.03895744774", 8),
        (Continuous(1, "lognormal", mu=0, sigma=1), (1, 1), "1.648721270700128", 8),
        (Continuous(1, "lognormal", mu=0, sigma=4), (1, 1), "2980.957987041728", 8),
        # E max(S, 2/3) for Beta(2, 1); and the best of two such scores.
        (Continuous(1, "beta", alpha=2, beta=1), (2, 1), "62/81", 8),
        (Continuous(2, "beta", alpha=2, beta=1, low=10, high=20), (1, 1), "18", 8),
        (Continuous(2, "beta", alpha="1/2", beta="1/2"), (1, 1), "0.7026423672846756", 8),
        (Continuous(4, "gamma", shape=1, scale=1), (12, 8), "21.140855446862424", 8),
        (Continuous(2, "gamma", shape=2, scale=3), (1, 1), "33/4", 8),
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


@pytest.mark.slow
def test_it_passes_regress(secretary, write, few_checks):
    file = write("a.py", "from batch_secretary import approximate")
    flags = "--tolerance=1e-9", "--profile=quick"
    out = secretary("regress", f"--solver={file}:approximate", *flags).out
    assert out.splitlines()[-1].startswith("PASSED")
