"""Sure bounds contain the exact value on each side of every block size and cut-off in the code."""

from contextlib import ExitStack
from fractions import Fraction
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import poisson

from batch_secretary import IID, Instance, Markov, approximate, solve
from batch_secretary.model.laws import float_tails
from batch_secretary.model.laws.sizes import Poisson
from batch_secretary.model.solvers import simulate
from batch_secretary.model.solvers.approximate import bounded_margins, float_steps

BLOCK = bounded_margins._BLOCK
BLOCK_SIZES = [
    (bounded_margins, "_BLOCK"),
    (float_steps, "_ENTRIES_AT_ONCE"),
    (float_tails, "_ENTRIES_AT_ONCE"),
]


def require_enclosed(instance):
    exact, bounds, d = solve(instance), approximate(instance), instance.vacancies[0]
    pairs = [(exact.expected_value, bounds.expected_value)]
    s = instance.outcomes(1)[0][0] if instance.chain else [0] * min(d, 3)
    for q in {0, min(1, d), d // 2, max(d - 2, 0)}:
        filled = (q, *(0 for _ in instance.vacancies[1:]))
        pairs.append((exact.answer(1, filled, s).value, bounds.answer(1, filled, s).value))
        pairs += zip(exact.thresholds(1, filled, s), bounds.thresholds(1, filled, s), strict=True)
    scale = sum(instance.vacancies) * max(1, *map(abs, instance.extremes))
    for x, bounded in pairs:
        assert bounded.lower <= x <= bounded.upper
        assert bounded.upper - bounded.lower <= (abs(x) + scale) / 10**9


@given(
    st.builds(
        Instance,
        st.integers(1, 5),
        st.integers(1, 14),
        st.builds(IID, st.integers(1, 7), st.sets(st.integers(-9, 30), min_size=1, max_size=17)),
        underage_cost=st.sampled_from([0, 3, 500]),
    ),
    st.lists(st.sampled_from([1, 2, 3, 7, 30]), min_size=3, max_size=3),
)
def test_with_each_block_size_made_small(instance, sizes):
    with ExitStack() as patches:
        for (module, name), size in zip(BLOCK_SIZES, sizes, strict=True):
            patches.enter_context(patch.object(module, name, size))
        require_enclosed(instance)


@settings(max_examples=20)
@given(
    st.sampled_from([Fraction(1, 2), 3, 60]),
    st.lists(st.booleans(), min_size=2, max_size=2),
    st.sampled_from([1, 3, 80]),
    st.sampled_from([0, 2, 900]),
)
def test_a_poisson_batch_size_is_the_limit_of_finite_ones(mean, is_poisson, d, cost):
    terms = [
        Fraction(round(10**30 * poisson.pmf(n, float(mean)))) for n in range(int(3 * mean + 20))
    ]
    values = []
    for size in ({"poisson": mean}, {n: x / sum(terms) for n, x in enumerate(terms)}):
        laws = [IID(size if x else 1, [-1, 2, 7]) for x in is_poisson]
        bounds = approximate(Instance(2, d, laws, underage_cost=cost))
        values.append([bounds.expected_value, *bounds.thresholds(1, 0, [0, 0])])
    assert list(map(float, values[0])) == pytest.approx(list(map(float, values[1])), abs=1e-8)


@pytest.mark.parametrize("mean", [1e-6, 3, 200, 10_000])
def test_the_sizes_that_a_poisson_law_leaves_out_are_negligible(mean):
    assert poisson.sf(max(Poisson(Fraction(mean)).likely), mean) < 1e-40


@pytest.mark.parametrize(("size", "is_known"), [(2, True), (3, False), ({"poisson": 1}, False)])
def test_a_threshold_is_exact_just_if_its_vacancy_must_stay_open(size, is_known):
    d = 5 if size in (2, 3) else 500
    laws = [IID(2, [1, 4]), IID(2, [1, 4]), IID(size, [1, 4])]
    bounds = approximate(Instance(3, d, laws, underage_cost=Fraction(1, 3)))
    for t, is_exact in ((1, is_known), (3, True)):
        (bar,) = bounds.thresholds(t, d - 1 if t == 3 else 0, [0])
        assert (bar.lower == bar.upper) == is_exact
    assert approximate(Instance(1, d, laws[:1], underage_cost=1)).widest == 0


@pytest.mark.parametrize("total", [2**53 - 1, 2**53 + 3, 2**54 - 1, 2**80 + 1])
def test_a_rare_score_keeps_its_chance_among_large_weights(total):
    score = float_tails.scored([1, 2, 3], [1, total - 2, 1])
    assert (score.below[0], score.below[1], score.above[2]) == pytest.approx(
        (0, 1 / total, 1 / total), rel=1e-15, abs=0
    )


def around(size):
    return size - 1, size, size + 1


def test_the_instances_below_straddle_the_cut_offs():
    assert [float_tails._Binomial(n).reach for n in (52, 53, 400)] == [52, 52, 200 - 61]
    assert float_steps._ENTRIES_AT_ONCE == 32 * 1024
    assert float_tails._ENTRIES_AT_ONCE // (2 * 2 + 1) == 13107


TWO = [1, 2]
AT_THE_CUT_OFFS = {
    "sums of thresholds": [Instance(110, d, IID(10, TWO)) for d in around(BLOCK)],
    "two such blocks": [Instance(410, d, IID(5, TWO)) for d in around(2 * BLOCK)],
    "ranks at once": [Instance(33, 1024, IID(n, TWO)) for n in around(32)],
    "values at once": [Instance(2, 2, IID(2, range(k))) for k in around(13107)],
    "square blocks of values": [Instance(3, 3, IID(2, range(k))) for k in (*around(16), 1, 3, 4)],
    "the window of a binomial": [Instance(2, n, IID(n, range(5))) for n in (*around(52), 54, 200)],
    "ranks that are sure to be reached": [Instance(2, d, IID(400, TWO)) for d in around(61)],
    "weights that a float can hold": [
        Instance(3, 2, IID(2, [1, 2, 7], weights=[3, total - 8, 5])) for total in around(2**53)
    ],
    "the smallest chance": [
        Instance(3, 2, IID(2, [0, 1, 2], weights=[1, 10**k, 1])) for k in around(60)
    ],
    "costs at the floor": [
        Instance(2, (2, 3), scores, underage_cost=(cost, 1))
        for cost in (*around(20), 10**40, 2**899, 2**905)
        for scores in (
            IID(2, [0]),
            IID({0: "1/3", 2: "2/3"}, [-1, 5]),
            Markov([[5, 1], []], transition_weights=[[1, 2], [3, 1]]),
        )
    ],
}


@pytest.mark.parametrize("instances", AT_THE_CUT_OFFS.values(), ids=AT_THE_CUT_OFFS)
def test_at_the_real_sizes(instances):
    for instance in instances:
        require_enclosed(instance)


@settings(max_examples=20)
@given(st.sampled_from([2, 6, 14, 200, 2_000_000]), st.integers(0, 10**9))
def test_a_simulation_in_several_parts_has_the_right_interval(scores_at_once, offset):
    solution, runs = solve(Instance(1, 1, IID(2, [offset, offset + 4], weights=[3, 1]))), 41
    told = []
    with patch.object(simulate, "_SCORES_AT_ONCE", scores_at_once):
        mean, low, high = simulate.simulate(solution, runs, 0, told.append)
    # The mean says how many runs earned the higher score, and so what their variance is.
    share = Fraction(round((mean - offset) / 4 * runs), runs)
    assert mean == pytest.approx(offset + 4 * share, abs=1e-6)
    margin = 1.959964 * (16 * share * (1 - share) / (runs - 1)) ** 0.5
    assert (mean - low, high - mean) == pytest.approx((margin, margin), abs=1e-6)
    assert 0.2 < share < 0.7
    assert told[-1] == pytest.approx(runs)


def test_a_simulation_of_a_sure_future_is_exact():
    chain = Markov([[1], [5]], initial=[1, 0], transitions=[[0, 1], [1, 0]])
    told = []
    assert simulate.simulate(solve(Instance(4, 2, chain)), 6, 0, told.append) == (10, 10, 10)
    assert told[-1] == pytest.approx(6)
