"""Lemma 2(ii) and Theorem A.2(ii) list squares by hand. Those must say what the definition says."""

from fractions import Fraction
from itertools import accumulate, combinations, product
from random import Random

import pytest

from batch_secretary.model.rules import PAPER
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.language.arithmetic import all_of
from batch_secretary.properties.language.indices import Subject
from batch_secretary.properties.language.multimodularity import anti_multimodular_by_definition
from batch_secretary.properties.language.period import Period


class Tabled(Period):
    """J(q, m) and V(q) are any table, of no model."""

    costs = _following = _second = _continuation = _offers = _average = None

    def __init__(self, vacancies, table):
        super().__init__(PAPER, vacancies, 0)
        self.table = table

    def _value(self, q, s):
        return self.table[q]

    def _objective(self, q, m, s):
        return self.table[*q, *m]

    def _batch(self, s):
        return s


def tables(points):
    """Sums of squares of runs of coordinates, of which one may bend the wrong way; and dents."""
    random, runs = Random(0), list(combinations(range(len(points[0]) + 1), 2))
    for _ in range(150):
        weights = {run: random.choice([0, 1, 3]) for run in runs}
        weights[random.choice(runs)] -= random.choice([0, 0, 2])
        table = {}
        for x in points:
            sums = list(accumulate(x, initial=0))
            table[x] = -sum(w * (sums[b] - sums[a]) ** 2 for (a, b), w in weights.items())
        table[random.choice(points)] += random.choice([0, 1, -1, 7, -7])
        yield table


def verdicts(id, vacancies, n, points):
    """Pairs: whether the claim passes a table, and whether the definition does."""
    batch = (Fraction(0),) * n
    return {
        (
            all_of(CATALOGUE[id].obligations(Subject(Tabled(vacancies, table), [batch]))),
            all_of(anti_multimodular_by_definition(table, "f")),
        )
        for table in tables(points)
    }


@pytest.mark.parametrize(("d", "n"), [(3, 0), (2, 1), (4, 1), (2, 3), (3, 2), (4, 4)])
def test_lemma_2(d, n):
    points = [(q, m) for q in range(d + 1) for m in range(min(n, d - q) + 1)]
    assert verdicts("lemma2.ii", (d,), n, points) == {(True, True), (False, False)}


@pytest.mark.slow
@pytest.mark.parametrize(
    "d", [(2, 2), (1, 3), (0, 3), (3, 0), (2, 1, 2), (2, 0, 2), (0, 2, 1), (1, 0, 0, 2)]
)
def test_theorem_a2(d):
    points = list(product(*(range(top + 1) for top in d)))
    assert verdicts("theoremA2.ii", d, 1, points) == {(True, True), (False, False)}


def is_supermodular_on_each_square(f, *, with_z):
    """The appendix's third textbook fact, for two dimensions."""

    def at(z, x1, x2):
        return f.get((x1 - z, x2 - x1))

    for (q, m), (i, j) in product(f, combinations(range(0 if with_z else 1, 3), 2)):
        corners = [(), (i,), (j,), (i, j)]
        low, a, b, high = (
            at(*(x + (index in rises) for index, x in enumerate((0, q, q + m))))
            for rises in corners
        )
        if None not in (a, b, high) and a + b > low + high:
            return False
    return True


def test_the_third_textbook_fact_needs_the_variable_z():
    verdicts = set()
    for a, b, c in product(range(-1, 2), repeat=3):
        f = {
            (q, m): a * q * q + b * m * m + c * (q + m) ** 2 for q, m in product(range(4), repeat=2)
        }
        is_so = bool(all_of(anti_multimodular_by_definition(f, "f")))
        assert is_supermodular_on_each_square(f, with_z=True) == is_so
        verdicts.add((is_so, is_supermodular_on_each_square(f, with_z=False)))
    assert verdicts == {(True, True), (False, True), (False, False)}
