"""What claims, the shrinker and the printed tables read of an instance, beside its answers."""

from fractions import Fraction
from itertools import product

import pytest
from documents import documents, vectors
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import Oracle

from batch_secretary import IID, Instance, Joint, Markov, solve
from batch_secretary.model.files.instances import from_document, to_document
from batch_secretary.model.instance import actions, fill_order, one_more, states
from batch_secretary.model.laws import Batch
from batch_secretary.model.laws.batch import without_entry
from batch_secretary.model.laws.iid import as_iid, independent
from batch_secretary.model.solvers.policy import policy_rows, score_digits, spread


@given(st.lists(st.integers(0, 3), min_size=1, max_size=3).map(tuple), st.integers(0, 4), st.data())
def test_states_and_actions(d, n, data):
    cube = list(product(range(5), repeat=len(d)))
    assert list(states(d)) == [q for q in cube if all(map(int.__le__, q, d))]
    q, i = data.draw(st.sampled_from(states(d))), data.draw(st.integers(0, len(d) - 1))
    feasible = [m for m in cube if sum(m) <= n and tuple(map(int.__add__, q, m)) in states(d)]
    assert list(actions(d, q, n)) == sorted(feasible, key=sum)
    assert one_more(q, i) == tuple(x + (j == i) for j, x in enumerate(q))
    assert without_entry(i, q) == tuple(x for j, x in enumerate(q) if j != i)
    assert list(fill_order(d, q)) == [j for j in range(len(d)) for _ in range(q[j], d[j])]


@settings(max_examples=50)
@given(documents())
def test_an_instance_with_doubled_scores_and_costs_is_worth_double(document):
    instance = from_document(document)
    doubled = instance.with_distributions(lambda law: law.rescored(lambda s: [2 * x for x in s]))
    doubled = doubled.replace(underage_cost=[2 * u for u in instance.underage_cost])
    assert Oracle(to_document(doubled)).value == 2 * Oracle(document).value


def test_an_edited_instance_may_have_its_costs_in_any_order():
    assert Instance(1, (1, 1), IID(1, [1])).replace(underage_cost=(1, 2)).underage_cost == (1, 2)


@pytest.mark.parametrize("pattern", list(product((0, 1), repeat=3)))
def test_an_instance_is_stationary_if_no_period_differs(pattern):
    chain = Markov([[0], [1]], transition_weights=[[[1, x], [1, 1]] for x in pattern])
    for instance in (Instance(3, 1, [IID(1, [x]) for x in pattern]), Instance(4, 1, chain)):
        assert instance.is_stationary == (len(set(pattern)) == 1)


@given(vectors(unique_by=lambda s: tuple(sorted(s))))
def test_a_markov_batch_is_known_in_any_order(listed):
    chain = Markov(listed, transition_weights=[[1] * len(listed)] * len(listed))
    assert [chain.state_of(s[::-1]) for s in listed] == list(range(len(listed)))


def test_order_tells_apart_two_markov_batches_with_the_same_scores():
    chain = Markov([[1, 2], [2, 1]], transition_weights=[[1, 1], [1, 1]])
    assert [chain.state_of(Batch(map(Fraction, s))) for s in ([1, 2], [2, 1])] == [0, 1]


def test_a_law_has_one_form_however_it_was_made():
    law = IID({1: "1/3", 2: "2/3"}, [3, 5], weights=[1, 4])
    assert independent({1: "1/3", 2: "2/3"}, law.counted) == law
    assert as_iid(Joint([[5], [3]], weights=[4, 1])) == IID(1, [3, 5], weights=[1, 4])
    assert as_iid(Joint([[5, 3]])) is None
    assert law.without_candidates(0, 2).candidates == ((0, 1),)
    assert Joint([[4, 9], [2, 7]]).extremes == (2, 9)
    assert IID(2, [3]).document()["candidates"] == 2


@settings(max_examples=30)
@given(documents())
def test_each_row_of_the_policy_names_its_batch_and_rounds_its_own_thresholds(document):
    instance = from_document(document)
    for row in policy_rows(solve(instance)):
        assert (row.given is not None) == ("markov" in document and row.period < instance.periods)
        for hired in range(row.vacancies):
            assert Fraction(row.rounded(hired, 12)) == pytest.approx(row.threshold(hired))


@given(st.integers(0, 40), st.integers(2, 9))
def test_the_rows_of_a_long_table_are_picked_evenly(count, most):
    picked = spread(count, most)
    assert len(picked) == min(count, most)
    assert picked[:1] + picked[-1:] == [0, count - 1][: 2 * count]


@pytest.mark.parametrize(
    ("laws", "digits"),
    [
        ([[1, 6]], 0),
        ([[5, 5]], 0),
        ([[-7_000_020, -7_000_000]], 5),
        ([[1, 6], [3000, 3002], [0, 1]], 3),
        ([[3000], [3002]], 3),
        ([[3000, 3002], [1]], 3),
        ([[10**40, 10**40 + 1]], 30),
    ],
)
def test_the_digits_that_all_scores_share(laws, digits):
    assert score_digits(Instance(len(laws), 1, [IID(1, x) for x in laws])) == digits
