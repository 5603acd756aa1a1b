"""What a domain can assume: the ranges that it takes, what it refuses, and what it admits."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from batch_secretary import IID, InputError, Instance, Instances, Joint
from batch_secretary.properties.domains.cases import Case
from batch_secretary.properties.domains.ranges import POSITIVE, Range

NUMBERS = st.fractions(-(10**7), 10**7, max_denominator=12)
RANGES = st.tuples(NUMBERS, NUMBERS).flatmap(
    lambda x: st.sampled_from([Range(*sorted(x)), Range(x[0]), Range(most=x[0]), Range(x[0], x[0])])
)


@given(RANGES, st.booleans(), NUMBERS | st.integers(-9, 9))
def test_a_drawn_number_is_moved_into_a_range_and_stays_there(given, is_positive, drawn):
    if is_positive and (given.most is None or given.most > 0):
        given &= POSITIVE
    moved = given.number_from(drawn)
    assert moved in given
    assert given.number_from(moved) == moved


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"candidates": (3, 2)}, "candidates: no number is at least 3 and at most 2"),
        ({"candidates": (0, 2)}, "candidates: expected a whole number of at least 1"),
        ({"vacancies": (1, 2, 3)}, "vacancies: expected a number or .least, most., found 3"),
        ({"vacancies": (1, 2), "classes": "several"}, "vacancies: .* only with one class"),
        ({"periods_after": -1}, "periods_after: expected a whole number of at least 0"),
        ({"periods_after": 1.5}, "periods_after: expected a whole number"),
        ({"periods_after": True}, "periods_after: expected a number"),
        ({"cost": (None, -1)}, "cost: -1 is negative"),
        ({"cost": "none"}, "cost: .* is not a number"),
        ({"score_range": (0, float("inf"))}, "score_range: .* is not a finite number"),
        ({"score_range": (-1, 0), "positive_scores": True}, "no number is above 0 and at most 0"),
        ({"iid": "yes"}, "iid: expected True or False"),
        ({"iid": True, "rival": "submodular"}, "iid: the submodular order compares dependence"),
        ({"iid": True, "scores": "markov"}, "iid: needs scores that are independent"),
    ],
)
def test_a_domain_with_no_instance_is_refused_with_the_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        Instances(**options)


def test_each_way_to_write_a_range_gives_one_domain():
    assert Instances(candidates=[2, 2], cost=(None, None)) == Instances(candidates=2)
    assert Instances(score_range=("1/2", 0.75)).score_range == (Fraction(1, 2), Fraction(3, 4))


def test_the_words_of_a_domain():
    domain = Instances(
        iid=True, candidates=(2, None), vacancies=(None, 3), periods_after=9, cost=(0, 1)
    )
    assert domain.assumptions.split("; ")[2:] == [
        "i.i.d. candidates within a batch",
        "n ≥ 2",
        "d ≤ 3",
        "T − t = 9",
        "0 ≤ u ≤ 1",
    ]
    assert "0 < score ≤ 1" in Instances(score_range=(-1, 1), positive_scores=True).assumptions


def admits(domain, law, s=(1, 1), *, rival=None, period=1, u=0):
    instance = Instance(3, 1, law, underage_cost=u)
    case = Case({"s": s}, instance, period, rival and instance.replace(scores=rival))
    return not any(domain.objections(case, 1))


def test_a_law_is_iid_however_it_is_written():
    iid, square = Instances(iid=True), [[0, 0], [0, 1], [1, 0], [1, 1]]
    assert admits(iid, IID(2, [0, 1]))
    assert admits(iid, Joint([[3, 3]]))
    assert admits(iid, Joint(square, weights=[1, 2, 2, 4]))
    assert not admits(iid, Joint(square, weights=[2, 1, 1, 2]))
    assert not admits(iid, Joint(square, weights=[1, 2, 1, 2]))
    assert not admits(iid, Joint([[0, 0], [0, 1], [1, 1]], weights=[1, 2, 1]))


@pytest.mark.parametrize(
    ("rival", "related", "unrelated"),
    [
        ("convex", IID(2, [0, 4]), [IID(2, [0, 5]), IID(2, [2]), IID(3, [0, 4])]),
        ("better-scores", IID(2, [1, 4]), [IID(2, [0, 9]), IID(3, [1, 4])]),
        ("extra-candidate", IID(3, [1, 3]), [IID(2, [1, 3]), IID(3, [1, 4])]),
    ],
)
def test_the_order_of_two_iid_laws_is_that_of_their_scores(rival, related, unrelated):
    domain, ours = Instances(iid=True, rival=rival), IID(2, [1, 3])
    assert admits(domain, ours, rival=related)
    assert [law for law in unrelated if admits(domain, ours, rival=law)] == []


def test_each_number_is_held_to_its_range():
    law, bounded = IID(2, [0, 1]), Instances(score_range=(0, 1), cost=(None, 1), periods_after=1)
    assert admits(bounded, law, period=2, u=1)
    assert not admits(bounded, law, period=1)
    assert not admits(bounded, law, period=2, u=2)
    assert not admits(bounded, law, (1, 2), period=2)
    assert not admits(bounded, IID(2, [-1, 1]), period=2)
    better = Instances(score_range=(0, 1), rival="better-scores")
    assert not admits(better, law, rival=IID(2, [0, 2]))
