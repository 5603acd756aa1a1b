"""What `solve --policy` calls exact is exact, and a mean sees a batch in its order of arrival."""

import json
from dataclasses import replace

import pytest

from batch_secretary import IID, Instance, Instances, claim, equal, verify
from batch_secretary.harness.witness import exact
from batch_secretary.model.laws import Batch
from batch_secretary.model.numerals import rationals
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.domains.cases import BATCH_NAMES, Case

DICE = "periods = {}\nvacancies = 2\n[scores]\ncandidates = {}\nvalues = [1, 2, 3, 4, 5, 6]\n"
FIRST_ARRIVAL = "lambda p, s, q: choose(s[0] >= 4, 1, 0)"
BEST_SO_FAR = """
class BestSoFar:
    best = 0
    def __call__(self, p, s, q):
        hires, self.best = p.periods_after < 3 and max(s) > self.best, max(self.best, *s)
        return int(hires)
"""


@pytest.fixture
def command(write):
    def words(function, periods=4, candidates=2):
        head = f"import random\nfrom batch_secretary import *\n{BEST_SO_FAR}"
        write("rule.py", f"{head}rule = Policy('rule', {function})")
        return "solve", write("dice.toml", DICE.format(periods, candidates)), "--policy=rule.py"

    return words


@pytest.mark.parametrize("function", ["BestSoFar()", "lambda p, s, q: random.randint(0, 1)"])
def test_a_policy_with_a_memory_or_a_coin_is_refused(function, command, refused):
    line = refused(*command(function))
    assert (line.startswith("secretary: rule.py: policy rule"), "two answers" in line) == (1, 1)


def test_the_first_of_two_dice_is_a_fair_die(command, secretary):
    assert json.loads(secretary(*command(FIRST_ARRIVAL), "--json").out)["policies"] == {
        "rule": "611/72"
    }


@pytest.mark.slow
def test_with_too_many_orders_a_policy_must_ignore_them(command, secretary, refused):
    assert "depends on the order of arrival" in refused(*command(FIRST_ARRIVAL, 2, 7))
    out = secretary(*command("lambda p, s, q: choose(max(s) >= 6, 1, 0)", 2, 7)).out
    assert "provided that it ignores the order of arrival" in out


def test_a_horizon_whose_fractions_grow_too_long_is_refused_at_once(command, refused):
    assert "--policy: " in (line := refused(*command(FIRST_ARRIVAL, 20_000, 1)))
    assert "the limit is" in line


def test_two_iid_scores_have_one_mean():
    @claim("mine", "The two scores have one mean.", domain=Instances(candidates=2))
    def mine(p):
        yield equal(p.mean(lambda s: s[0]), p.mean(lambda s: s[1]))

    dice = Instance(2, 1, IID(2, range(1, 7)))
    assert not exact.refutes(mine, Case({}, dice))
    (result,) = verify(mine, instance=dice, engine="search", profile="quick").results
    assert (result.verdict, "instance 1 was tried" in result.scope) == ("refuted", True)
    assert not any(isinstance(law, IID) for law in result.counterexample.instance.scores)


def test_no_average_of_the_catalogue_reads_the_order_of_arrival(monkeypatch):
    def sides(claim, case):
        log = exact.ReadLog()
        found = [(x.lhs, x.rhs) for x in exact.obligations_on(claim, case, trace=log) if x.when]
        return found if log.has_averaged else None

    instance = Instance(2, 2, IID(2, [1, 2, 5], weights=[3, 1, 2]), underage_cost=1)
    in_hand = dict(zip(BATCH_NAMES, map(Batch, map(rationals, [[3, 1], [4, 2]])), strict=True))
    cases = [
        (x, replace(Case({}, instance), inputs=dict(list(in_hand.items())[: x.batches])))
        for x in CATALOGUE.values()
    ]
    cases = [(x, case) for x, case in cases if not x.objection(case) and sides(x, case)]
    in_one_order = [sides(*each) for each in cases]
    monkeypatch.setattr(exact, "is_ours", lambda _: False)
    assert [sides(*each) for each in cases] == in_one_order != []
