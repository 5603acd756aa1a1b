"""What the fast solver of changed models refuses, and how its thresholds are shown."""

import csv
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from batch_secretary import Instances, Model
from batch_secretary.harness.search.strategies import Bounds, Picker, draw_instances
from batch_secretary.model.literal import LiteralSolution
from batch_secretary.model.solvers.break_even.forms import NoThresholds
from batch_secretary.model.solvers.break_even.solution import BreakEvenSolution

NOT_OF_THE_FORM = [
    Model("capped", objective=lambda d, q, m, best, EV: min(best, 5) + EV(q + m)),
    Model("fading", objective=lambda d, q, m, best, EV: best / (q + 1) + EV(q + m)),
    Model("typed", objective=lambda d, q, m, best, EV: best * (1 + (type(best) is Fraction))),
    Model("pairs", allowed=lambda d, q, m: m % 2 == 0),
]


def solved_pairs(family):
    random = Random(family.name)
    for scores, sizes, _ in product(("independent", "markov"), ("fixed", "random"), range(6)):
        domain = Instances(scores=scores, batch_size=sizes)
        (instance,) = draw_instances(Picker(random.randint, Bounds()), domain)
        model = random.choice(family.at_landmarks())
        try:
            yield BreakEvenSolution(instance, model), LiteralSolution(instance, model)
        except NoThresholds:
            continue


@pytest.mark.parametrize("model", NOT_OF_THE_FORM, ids=lambda x: x.name)
def test_a_model_of_another_form_is_not_taken_for_one(model):
    for fast, _ in solved_pairs(model):
        assert min(fast.instance.vacancies[0], max(fast.instance.batch_sizes)) <= 1
        assert fast.expected_value == LiteralSolution(fast.instance, model).expected_value


def test_a_threshold_that_depends_on_the_rank_is_listed_by_rank(secretary, write, tmp_path):
    write("a.toml", "periods = 1\nvacancies = 2\n[scores]\ncandidates = 2\nvalues = [5]")
    rule = "objective=lambda d, q, m, best, EV: best - m * m + EV(q + m)"
    write("m.py", f"from batch_secretary import Model\nm = Model('m', {rule})")
    out = secretary("solve", "a.toml", "--model=m.py", "--csv=t.csv", "--plot=p.png").out
    assert "a further one needs another score" in out
    rows = csv.DictReader((tmp_path / "t.csv").read_text().splitlines())
    found = [(row["hired"], row["rank"], row["exact"]) for row in rows]
    assert found == [("0", "1", "1"), ("0", "2", "3"), ("1", "1", "1")]


def test_a_model_with_no_thresholds_keeps_the_literal_recursion(secretary, refused, write):
    write("a.toml", "periods = 1\nvacancies = 2\n[scores]\ncandidates = 2\nvalues = [5]")
    assert "exactly 8" in secretary("solve", "a.toml", "--model=setup-cost").out
    assert "not concave" in refused("solve", "a.toml", "--model=setup-cost", "--csv=t.csv")
