"""A policy's value and the prophet's, against sums over every path of batches."""

from fractions import Fraction
from itertools import product
from math import prod

import pytest
from documents import documents
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracle import Oracle

from batch_secretary import IID, InputError, Instance
from batch_secretary.model.files.instances import from_document
from batch_secretary.model.laws import Batch
from batch_secretary.model.literal_policy import PolicySolution
from batch_secretary.model.literal_prophet import ProphetSolution
from batch_secretary.model.rules import PAPER
from batch_secretary.model.solvers.exact.prophet import prophet_value


def paths(truth):
    """Every sequence of batches, with its chance."""
    laws = [[x for x in truth.outcomes(t) if x[1]] for t in range(1, truth.T + 1)]
    assume(prod(map(len, laws)) <= 400)
    return [([s for s, _ in path], prod(p for _, p in path)) for path in product(*laws)]


def independent(**options):
    return documents(**options).filter(lambda document: "scores" in document)


@settings(max_examples=60)
@given(independent())
def test_the_prophet_takes_the_best_of_every_path(document):
    truth, instance = Oracle(document), from_document(document)
    unfilled = [-u for u, d in zip(truth.u, truth.d, strict=True) for _ in range(d)]
    value = sum(
        p * sum(sorted([*unfilled, *(x for s in path for x in s)], reverse=True)[: len(unfilled)])
        for path, p in paths(truth)
    )
    assert prophet_value(instance) == value >= truth.value
    if len(truth.d) == 1:
        literal = ProphetSolution(instance)
        assert sum(p * literal.V(1, (0,), s) for s, p in instance.outcomes(1)) == value
        assert literal.continuation(0, (0,), Batch([Fraction(99)])) == value
        assert literal.V(1, truth.d, Batch([Fraction(99)])) == 0


@settings(max_examples=60)
@given(independent(one_class=True), st.integers(-1, 5))
def test_a_policy_earns_its_mean_over_every_path(document, bar):
    truth, (d,) = Oracle(document), document["vacancies"]

    def decide(t, q, s):
        assert q[0] < d
        return (min(sum(x > bar - t for x in s), d - q[0]),)

    def earned(path):
        q = total = 0
        for t, s in enumerate(path, 1):
            (m,) = decide(t, (q,), s) if q < d else (0,)
            q, total = q + m, total + sum(sorted(s, reverse=True)[:m])
        return total - truth.u[0] * (d - q)

    value = PolicySolution(from_document(document), PAPER, decide).expected_value
    assert value == sum(p * earned(path) for path, p in paths(truth))


def test_three_throws_of_a_die():
    assert prophet_value(Instance(3, 1, IID(1, range(1, 7)))) == Fraction(119, 24)


def test_a_long_horizon_has_few_futures():
    instance = Instance(200, 2, IID(2, range(6)))
    assert ProphetSolution(instance).continuation(0, (0,), Batch()) == prophet_value(instance)


def test_too_many_futures_or_scores_are_refused():
    with pytest.raises(InputError, match="the limit"):
        ProphetSolution(Instance(12, 9, IID(1, range(60))))
    with pytest.raises(InputError, match="the limit"):
        prophet_value(Instance(365, 1000, IID(100, range(1000))))


def test_the_prophet_reads_a_law_no_more_often_for_having_more_scores(monkeypatch):
    def hashes_for(count):
        instance, calls = Instance(20, 1, IID(1, range(count))), []
        monkeypatch.setattr(IID, "__hash__", lambda _: calls.append(0) or 0)
        prophet_value(instance)
        return len(calls)

    assert hashes_for(300) == hashes_for(3)
