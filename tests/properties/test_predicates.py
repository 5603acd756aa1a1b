from fractions import Fraction
from itertools import product

import pytest

from batch_secretary import (
    Joint,
    anti_multimodular,
    at_most,
    concave,
    convex,
    increasing,
    multimodular,
    submodular,
    supermodular,
)
from batch_secretary.properties.domains.orders import convex_order, submodular_order
from batch_secretary.properties.language.arithmetic import all_of
from batch_secretary.properties.language.multimodularity import anti_multimodular_by_definition
from batch_secretary.properties.language.structure import (
    submodular_with_count,
    supermodular_with_count,
)

POINTS = list(product(map(Fraction, (-1, 0, 2)), repeat=2))


def everywhere(predicate, *arguments):
    return all(all_of(predicate(*arguments, s, r, "f")) for s, r in product(POINTS, repeat=2))


@pytest.mark.parametrize(
    ("predicate", "passes", "fails"),
    [
        (convex, max, min),
        (increasing, sum, lambda s: s[0] - s[1]),
        (submodular, max, min),
        (supermodular, min, max),
    ],
)
def test_functions_of_scores(predicate, passes, fails):
    assert everywhere(predicate, passes)
    assert not everywhere(predicate, fails)


@pytest.mark.parametrize(
    ("predicate", "sign"), [(supermodular_with_count, 1), (submodular_with_count, -1)]
)
def test_functions_of_a_count_and_scores(predicate, sign):
    def at_each_place(f, s, r, name):
        return [predicate(f, k, i, s, r, name) for k, i in product(range(2), repeat=2)]

    assert everywhere(at_each_place, lambda k, s: sign * k * sum(s))
    assert not everywhere(at_each_place, lambda k, s: -sign * k * sum(s))


def test_concavity():
    assert all_of(concave([0, 2, 3, 4, 0], "g"))
    assert not all_of(concave([0, 2, 3, 5], "g"))


@pytest.mark.parametrize(
    ("f", "holds"),
    [
        (lambda x, y, z: -((x + y + z) ** 2), True),
        (lambda x, y, z: -((x + y) ** 2) - z * z, True),
        (lambda x, y, z: -((x + z) ** 2), False),
        (lambda x, y, z: -((x - y) ** 2), False),
        (lambda x, y, z: -x * y, False),
    ],
)
def test_multimodularity(f, holds):
    table = {x: f(*x) for x in product(range(3), repeat=3)}
    assert all_of(anti_multimodular(table, "f")) == holds
    assert all_of(anti_multimodular_by_definition(table, "f")) == holds
    assert all_of(multimodular({x: -value for x, value in table.items()}, "f")) == holds


def test_convex_order():
    sure, spread = Joint([[1, 1]]), Joint([[0, 2], [2, 0]])
    assert sorted(convex_order(sure, spread).values()) == [Fraction(1, 2)] * 2
    assert convex_order(spread, sure) is None
    assert convex_order(sure, Joint([[0, 2], [3, 0]])) is None
    assert convex_order(Joint([[0, 0], [2, 2]]), spread) is None


def test_submodular_order():
    together, apart = Joint([[0, 0], [1, 1]]), Joint([[0, 1], [1, 0]])
    assert list(submodular_order(together, apart).values()) == [Fraction(1, 2)]
    assert submodular_order(apart, together) is None
    assert submodular_order(together, Joint([[0, 1], [2, 0]])) is None


def test_a_wrong_certificate_is_not_believed(monkeypatch):
    monkeypatch.setattr(
        "batch_secretary.properties.domains.orders._solve", lambda *_: [Fraction(1, 2)] * 2
    )
    assert convex_order(Joint([[7]]), Joint([[0], [9]])) is None


def test_a_float_cannot_enter_an_obligation():
    with pytest.raises(TypeError, match="not an exact number"):
        at_most(0.5, 1)
