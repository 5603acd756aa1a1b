"""Models with parameters, the rivals that compare them, and proofs that need no hint."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from support import EXAMPLES

QUICKLY = ["--profile=quick", "--workers=1", "--json"]
UNHINTED = ["--claims", Path(__file__).with_name("unhinted_claims.py")]
DISCOUNT = """
from batch_secretary import Model, Parameter
mine = Model(
    "mine",
    parameters=[Parameter({!r})],
    objective=lambda d, q, m, best, EV, beta: best + beta * EV(q + m),
)
"""


@pytest.fixture
def verified(secretary):
    return lambda *more: json.loads(secretary("verify", *more, *QUICKLY).out)["claims"]


@pytest.mark.slow
def test_the_theorems_hold_for_every_discount(verified):
    for entry in verified("lemma1.ii", "theorem1.iii", "theorem2", "--model=discount"):
        assert (entry["verdict"], entry["every_size"]) == ("proved", True)
        assert entry["scope"].endswith("0 < beta ≤ 1")


@pytest.mark.slow
@pytest.mark.parametrize("text", ["0 < beta <= 101/100", "0 < beta < 1000001/1000000"])
def test_a_failure_on_a_sliver_is_found_and_replays(text, verified, secretary, write):
    model = f"--model={write('mine.py', DISCOUNT.format(text))}"
    entry, _ = verified("theorem2", model, "--engine=prove", "--out=out")
    assert Fraction(entry["counterexample"]["case"]["parameters"]["beta"]) > 1
    replay = ["replay", "out/counterexamples/theorem2.json", model]
    assert secretary(*replay).status == 0
    assert "and not 1/2" in secretary(*replay, "--set=beta=1/2").out


@pytest.mark.slow
def test_a_proof_for_one_value_is_no_proof_for_another(verified, secretary, write, tmp_path):
    (entry,) = verified("lemma2.i", "--model=discount", "--set", "beta = 0.9", "--out=out")
    assert entry["scope"].endswith("beta = 9/10")
    file = tmp_path / "out/proofs/lemma2.i.json"
    assert "(beta = 9/10)" in secretary("replay", file).out
    assert secretary("replay", file, "--set=beta=1/2").status == 1
    widened = json.loads(file.read_text()) | {"values": {}}
    assert secretary("replay", write("p.json", json.dumps(widened))).status == 1


def test_what_breaks_somewhere_may_hold_at_one_value(secretary):
    arguments = ["lemma1.i.policy", "--model=discount", "--set=beta=1", *QUICKLY]
    status, out, _ = secretary("verify", *arguments)
    assert (status, json.loads(out)["claims"][0]["verdict"]) == (0, "proved")


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        ["verify", "lemma2.i", "--profile=quick", "--workers=1", "--engine=sweep"],
        ["solve", EXAMPLES / "die.toml"],
        ["decide", EXAMPLES / "die.toml", "--period=1", "--filled=0", "--scores=3"],
        ["regress", "--profile=quick", "--fail-fast", "--scope=n=1, T<=3, d<=2, one-law, iid"],
    ],
    ids=lambda command: command[0],
)
def test_each_command_says_what_its_model_is(command, secretary):
    out = secretary(*command, "--model=discount", "--set=beta=9/10").out
    assert "Model discount (beta = 9/10): A reward that comes one period later" in out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--model=discount", "--set=beta=2"], "2 is outside the range 0 < beta ≤ 1"),
        (["--model=discount", "--set=bta=1"], "did you mean 'beta'"),
        (["--model=discount", "--set=beta"], "expected NAME=VALUE"),
        (["--model=discount", "--set=beta=0,9"], "is not a number"),
        (["--model=offer-cap", "--set=cap=3/2"], "outside the range"),
        (["--set=beta=1"], "give a --model"),
        (["--model=mine.py"], "no default in the model mine; give --set beta=VALUE"),
    ],
)
def test_a_bad_value_gets_one_line(options, cause, refused, write):
    write("mine.py", DISCOUNT.format("0 < beta"))
    assert cause in refused("solve", EXAMPLES / "die.toml", *options)


@pytest.mark.slow
def test_true_claims_are_proved_for_every_size_with_no_hint(verified):
    found = verified("true", *UNHINTED, "--engine=prove")
    assert {entry["id"]: entry["every_size"] for entry in found if not entry["every_size"]} == {}
    assert len(found) == 7


@pytest.mark.slow
def test_false_comparisons_are_refuted_by_each_engine_that_tests(verified):
    for entry in verified(
        "false", *UNHINTED, "--model=discount", "--engine=search", "--engine=sweep"
    ):
        found = {name: each["verdict"] for name, each in entry["engines"].items()}
        assert (found["search"], found["sweep"], entry["disagreement"]) == (
            "refuted",
            "refuted",
            "",
        )


@pytest.mark.slow
def test_two_values_of_a_parameter_are_compared(verified, refused):
    (entry,) = verified("larger", *UNHINTED, "--model=waiting-cost", "--engine=prove")
    assert (entry["verdict"], entry["every_size"]) == ("proved", True)
    assert "no such parameter" in refused("verify", "larger", *UNHINTED)


@pytest.mark.slow
def test_set_leaves_the_rivals_value_free_and_says_so(verified, write):
    (entry,) = verified("larger", *UNHINTED, "--model=waiting-cost", "--set=cost=1")
    assert entry["scope"].endswith("cost = 1, and any cost from there up in the rival")
    text = """
from batch_secretary import *
@claim("mine", "", domain=Instances(rival="larger-w"))
def mine(p, s, r):
    yield from submodular(lambda x: p.rival.V(0, x), s, r, "V")
"""
    options = ["--claims", write("c.py", text), "--model", write("m.py", COMMISSION), "--set=w=1"]
    (entry,) = verified("mine", *options, "--engine=prove")
    assert "the rival's w stays unknown" in entry["scope"]
    assert "--set" not in entry["scope"]


def test_a_rule_that_divides_by_n_is_not_asked_about_an_empty_batch(secretary, write):
    rule = "objective=lambda d, q, m, best, EV, n: best - m / n + EV(q + m)"
    write("m.py", f"from batch_secretary import Model\nm = Model('m', {rule})")
    arguments = ["lemma2.i", "beyond.random-batch", "--model=m.py", "--engine=sweep", *QUICKLY]
    status, out, _ = secretary("verify", *arguments)
    assert (status, [x["id"] for x in json.loads(out)["left_out"]]) == (0, ["beyond.random-batch"])


@pytest.mark.slow
def test_a_failure_with_independent_periods_refutes_a_claim_about_markov_scores(verified):
    (entry,) = verified("beyond.theorem2.markov", "--model=waiting-cost", "--engine=prove")
    assert entry["verdict"] == "refuted"


COMMISSION = """
from batch_secretary import Model, Parameter
commission = Model(
    "commission", parameters=[Parameter("1 <= w <= 2")],
    objective=lambda d, q, m, best, EV, w: w * best + EV(q + m),
)
"""


@pytest.mark.slow
def test_a_parameter_may_multiply_the_scores(secretary, write):
    options = ["--model", write("m.py", COMMISSION), "--profile=quick", "--json"]
    ids = ["lemma1.ii", "lemma2.i", "theorem1.i.increasing", "theorem1.iv", "theorem2"]
    claims = json.loads(secretary("verify", *ids, *options).out)["claims"]
    assert [each["every_size"] for each in claims] == [True] * 6


@pytest.mark.slow
def test_fixing_the_parameter_as_advised_gives_the_proof(secretary, write):
    command = ["verify", "theorem1.i.submodular", "--model", write("m.py", COMMISSION)]
    assert "fix that with --set w=VALUE" in secretary(*command, "--engine=prove").out
    assert "every n and d" in secretary(*command, "--engine=prove", "--set=w=3/2").out
