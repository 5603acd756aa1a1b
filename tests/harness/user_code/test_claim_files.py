"""What a file of claims may do, and which of its slips are refused."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

from batch_secretary import InputError
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.run.tasks import Settings, Task, perform
from batch_secretary.harness.search import claim_slips
from batch_secretary.harness.user_code.loading import UserFile, catalogue_with
from batch_secretary.model.whole import Whole

HEAD = "from fractions import Fraction\nfrom batch_secretary import *\n"


@pytest.fixture
def verdicts(secretary, write):
    def run(text, *options):
        file = write("mine.py", HEAD + text)
        common = ["--claims", file, "--profile=quick", "--workers=1", "--json"]
        claims = json.loads(secretary("verify", "mine", *common, *options).out)["claims"]
        return [(each["verdict"], each["as_expected"]) for each in claims]

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    "count",
    [
        "q",
        "p.d",
        "p.vacancies[0]",
        "p.periods_after",
        "p.states[-1][0]",
        "p.actions(q, s)[-1][0]",
        "p.successors(q)[1][0]",
        "next(iter(p.successors(q)))",
        "abs(-q // 1 % 5) ** 2",
    ],
)
def test_every_count_divides_exactly(count, verdicts):
    text = (
        "@claim('mine', '')\n@for_every('0 <= q < d')\ndef mine(p, s, q):\n"
        f"    yield equal({count} / 3 * 3, {count})\n"
        f"    yield equal(1 / ({count} + 3) * ({count} + 3), 1)"
    )
    assert verdicts(text, "--engine=search", "--engine=sweep") == [("held", True)]


def test_whole_numbers_stay_exact():
    three = Whole(3)
    quotients = [1 / three, three**-1, three ** Whole(-1), divmod(4, three)[0] / 3, +three / 9]
    assert [(type(x), x) for x in quotients] == [(Fraction, Fraction(1, 3))] * 5


def test_a_model_is_handed_counts_that_divide_exactly(secretary, write):
    model = HEAD + "mine = Model('mine', allowed=lambda d, q, m: m / (d + 2) <= Fraction(1, 5))"
    instance = "periods = 1\nvacancies = 3\n[scores]\ncandidates = 1\nvalues = [5]"
    options = [write("a.toml", instance), "--model", write("m.py", model), "--json"]
    assert json.loads(secretary("solve", *options).out)["expected_value"] == "5"


def test_no_claim_is_lost_with_its_name(verdicts):
    text = (
        "for cap in (0, 99):\n    @claim(f'mine.cap-{cap}', '')\n"
        "    def same(p, s, cap=cap):\n        yield at_most(p.m(0, s), cap * p.d)"
    )
    assert verdicts(text) == [("refuted", False), ("proved", True)]


def test_two_claims_with_one_name_and_one_id_are_refused(refused, write):
    text = "@claim('mine', '')\ndef mine(p):\n    yield at_most(0, 1)\n"
    assert "line 6: two claims" in refused("verify", "--claims", write("mine.py", HEAD + text * 2))


def test_a_parameter_keeps_its_default(verdicts):
    text = (
        "@claim('mine', '')\n@for_every('0 <= q <= d')\ndef mine(p, s, q, off=False, **more):\n"
        "    yield at_most(1, 1 if off else 0)"
    )
    assert verdicts(text) == [("refuted", False)]


def test_an_index_may_be_called_t(verdicts):
    text = (
        "@claim('mine', '')\n@for_every('0 <= t <= d')\ndef mine(p, t):\n    yield less_than(0, t)"
    )
    assert verdicts(text, "--engine=prove") == [("refuted", False)]


def test_a_premise_that_only_a_large_instance_meets_is_not_vacuous(verdicts):
    text = (
        "@claim('mine', '')\ndef mine(p, s):\n"
        "    yield at_most(p.EV(0, s), p.V(0, s), when=size(s) >= 30)"
    )
    assert verdicts(text) == [("proved", True)]


def test_an_expected_refutation_counts_under_a_changed_model(verdicts):
    text = "@claim('mine', '', expected='refuted')\ndef mine(p):\n    yield at_most(0, 1)"
    assert verdicts(text, "--model=discount") == [("proved", False)]


def test_a_proof_for_a_few_classes_says_so(secretary):
    out = secretary("verify", "theoremA2.i", "--engine=prove", "--workers=1").out
    assert "theoremA2.i  proved  " in out


@pytest.mark.slow
@pytest.mark.parametrize("call", [7, 400])
def test_a_claim_that_is_not_repeatable_is_refused(call, refused, write):
    text = (
        "calls = iter(range(10**9))\n@claim('mine', '')\ndef mine(p, s):\n"
        f"    yield at_most(int(next(calls) == {call}), 0)"
    )
    line = refused("verify", "mine", "--claims", write("mine.py", HEAD + text), "--workers=1")
    assert "mine.py: mine, line 4: it is not repeatable" in line


ENDLESS = """@claim('mine', '')
def mine(p, s):
    if {}:
        while True: pass
    yield at_most(0, 1)
"""


def test_a_claim_that_never_ends_is_refused_with_its_line(write, monkeypatch):
    monkeypatch.setattr(claim_slips, "SECONDS_TO_START", 1)
    source = UserFile.read(write("mine.py", HEAD + ENDLESS.format("True")))
    with pytest.raises(InputError, match="mine, line 6: it was still running"):
        claim_slips.vet(catalogue_with((source,))["mine"], source.text, is_timed=True)


def test_an_engine_gives_up_on_a_claim_that_never_ends_for_it(write, monkeypatch):
    monkeypatch.setitem(PROFILES, "quick", replace(PROFILES["quick"], seconds=1))
    source = UserFile.read(write("mine.py", HEAD + ENDLESS.format("p.d == 3737")))
    evidence = perform(Task("mine", "prove"), Settings("quick", sources=(source,)))
    assert (evidence.verdict, evidence.reason) == (
        "abstained",
        "the prove engine gave up after 1 s",
    )
