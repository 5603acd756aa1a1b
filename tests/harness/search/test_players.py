"""Claims about a policy or the prophet, in each engine and as a user writes them."""

import json
from fractions import Fraction

import numpy as np
import pytest
from support import EXAMPLES, ROOT

from batch_secretary import (
    IID,
    InputError,
    Instance,
    Instances,
    Policy,
    at_most,
    choose,
    claim,
    equal,
    for_every,
    load,
    minimum,
    solve,
    verify,
)
from batch_secretary.harness.arrays.float_array import as_floats
from batch_secretary.harness.search.screening.hunt import drawn_shapes
from batch_secretary.harness.search.screening.populations import SIZE, fresh
from batch_secretary.harness.witness.exact import obligations_on

HEAD = """\
from batch_secretary import *
def rule(p, s, q):
    {}
mine = Policy("mine", rule)
@claim("mine.half", "Half.", domain=Instances(rival=mine, positive_scores=True))
@for_every("0 <= q < d")
def half(p, s, q):
    yield at_most(p.V(q, s) - p.terminal(q), 2 * (p.rival.V(q, s) - p.terminal(q)))
"""
QUICK = ["--claims=c.py", "--profile=quick", "--workers=1"]
DIE = EXAMPLES / "die.toml"


def bid_price(p, s, q):
    return minimum(sum(choose(x >= p.threshold(q, 1, s), 1, 0) for x in s), p.d - q)


@pytest.mark.parametrize(
    "rival", ["prophet", Policy("bid-price", bid_price)], ids=["prophet", "policy"]
)
def test_arrays_agree_with_the_literal_recursion(rival):
    @claim("read", "It only reads.", domain=Instances(rival=rival))
    @for_every("0 <= q <= d")
    def read(p, s, q):
        yield at_most(p.rival.V(q, s), p.rival.EV(q, s))

    random = np.random.default_rng(0)
    for shape, _ in zip(drawn_shapes(read, random, 24), range(12), strict=False):
        population = fresh(shape, random)
        (subject, *_), _ = shape.subjects(population.as_arrays())
        sides = [
            as_floats(x) + np.zeros(SIZE) for y in read.obligations(subject) for x in (y.lhs, y.rhs)
        ]
        for column in range(3):
            exact = obligations_on(read, population.case(column, 0))
            expected = [float(x) for each in exact for x in (each.lhs, each.rhs)]
            assert [x[column] for x in sides] == pytest.approx(expected, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    "rival", ["prophet", Policy("bid-price", bid_price)], ids=["prophet", "policy"]
)
@pytest.mark.parametrize("engine", ["search", "sweep"])
def test_each_engine_holds_the_true_bound_and_refutes_equality(rival, engine):
    domain = Instances(rival=rival)

    @claim("mine.bound", "The optimum lies between.", domain=domain)
    def bound(p, s):
        low, high = (p, p.rival) if rival == "prophet" else (p.rival, p)
        yield at_most(low.V(0, s), high.V(0, s))

    @claim("mine.same", "It is the optimum.", domain=domain)
    def same(p, s):
        yield equal(p.V(0, s), p.rival.V(0, s))

    results = verify(bound, same, profile="quick", engine=engine).results
    assert [x.verdict for x in results] == ["held", "refuted"]


@pytest.mark.slow
def test_the_prover_abstains_and_takes_no_stored_proof(secretary, write):
    text = HEAD.format("return 0").partition("yield")[0]
    text += "yield at_most(p.rival.V(q, s), p.V(q, s))"
    write("c.py", text.replace("rival=mine", "rival='higher-cost'"))
    assert secretary("verify", "mine", *QUICK, "--engine=prove", "--out=out").status == 0
    write("c.py", text)
    out = secretary("verify", "mine", *QUICK, "--engine=prove").out
    assert "no rules about a policy or the prophet" in out
    status, out, _ = secretary("replay", "out/proofs/mine.half.json", "--claims=c.py")
    assert (status, "no rules about a policy" in out) == (1, True)


@pytest.mark.slow
def test_a_claim_that_takes_only_a_mean_keeps_its_proof():
    @claim("mine.mean", "A period is worth having.")
    @for_every("0 <= q <= d")
    def worth_having(p, q):
        yield at_most(p.mean(lambda s: p.EV(q, s)), p.mean(lambda s: p.V(q, s)))

    assert verify(worth_having, profile="quick").results[0].every_size


@pytest.mark.slow
@pytest.mark.parametrize("model", ["paper", "discount"])
def test_a_counterexample_is_worked_through_and_replays(model, secretary, write):
    write("c.py", HEAD.format("return min(len([x for x in s if x > 7 / 2]), p.d - q)"))
    status, out, _ = secretary("verify", "mine", *QUICK, f"--model={model}", "--out=out")
    assert (status, "its m" in out, "best m" in out) == (1, True, True)
    assert secretary("replay", "out/counterexamples/mine.half.json", "--claims=c.py").status == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("return size(s) + 1", "line 2: it makes"),
        ("return 1 / 2", "it makes 1/2 offers, but may make 0, 1"),
        ("return s[9]", "line 3: IndexError"),
        ("pass", "it returned None"),
        ("return choose(s[0] > 0.5, 1, 0)", "0.5 is not an exact number"),
    ],
)
@pytest.mark.parametrize("command", [["verify", "mine", *QUICK], ["solve", DIE, "--policy=c.py"]])
def test_a_faulty_policy_gets_one_line_with_its_place_and_the_state(
    body, said, command, refused, write
):
    write("c.py", HEAD.format(body))
    line = refused(*command)
    assert all(part in line for part in ("c.py", "policy mine", said, "q = 0, s = (")), line


@pytest.mark.slow
def test_an_offer_that_is_rarely_not_allowed_is_found_by_the_screening(refused, write):
    text = HEAD.format("return choose(s[0] > 300, -1, p.m(q, s))")
    write("c.py", text)
    assert "it makes -1 offers" in refused("verify", "mine", *QUICK)


@pytest.mark.slow
@pytest.mark.parametrize("body", ["while True: pass", "return sum(range(10**15))"])
def test_a_policy_that_never_returns_is_stopped(body, refused, write, monkeypatch):
    monkeypatch.setattr("batch_secretary.harness.run.policy_values.SECONDS_TO_START", 2)
    write("c.py", HEAD.format(body))
    assert "mine was still running" in refused("solve", DIE, "--policy=c.py:mine")


def test_the_prophet_has_no_offers_and_no_changed_model(refused, write):
    write("c.py", HEAD.format("pass").replace("=mine", "='prophet'").replace("rival.V", "rival.m"))
    assert "line 8: the prophet chooses in hindsight" in refused("verify", "mine", *QUICK)
    assert "paper's model" in refused("verify", "mine", *QUICK, "--model=discount")
    assert "paper's model" in refused("solve", DIE, "--prophet", "--model=discount")


def test_a_wrong_policy_option_is_not_blamed_on_the_instance(refused):
    line = refused("solve", DIE, "--policy=fixed")
    assert "--policy: expected FILE.py" in line
    assert "die.toml" not in line


def test_a_bare_function_is_told_how_to_become_a_policy():
    with pytest.raises(InputError, match="write Policy"):
        Instances(rival=bid_price)


def test_solve_gives_each_value_beside_the_optimum(secretary):
    policies = [f"--policy={EXAMPLES}/policies.py:{name}" for name in ("fixed", "bid_price")]
    document = json.loads(secretary("solve", DIE, *policies, "--prophet", "--json").out)
    assert (document["expected_value"], document["prophet"]) == ("14/3", "119/24")
    assert document["policies"] == {"fixed": "37/8", "bid-price": "14/3"}


def test_a_large_instance_has_a_prophet_but_no_policy(secretary, refused, write):
    law = f"[scores]\ncandidates = 10\nvalues = {list(range(20))}"
    file = write("a.toml", f"periods = 24\nvacancies = 40\n{law}")
    document = json.loads(secretary("solve", file, "--prophet", "--json").out)
    assert Fraction(document["expected_value"]) < Fraction(document["prophet"]) < 40 * 19
    line = refused("solve", file, f"--policy={EXAMPLES}/policies.py:fixed")
    assert "steps of the literal recursion" in line


def test_solve_in_python_takes_a_model(write):
    rule = "objective=lambda d, q, m, best, EV: best + 1 / 3 * EV(q + m)"
    file = write("m.py", f"from batch_secretary import Model\nm = Model('m', {rule})")
    own, shipped = (
        solve(load(DIE), model=file),
        solve(load(DIE), model="discount", values={"beta": "1/3"}),
    )
    assert own.answer(1, 0, [1]) == shipped.answer(1, 0, [1])
    assert own.thresholds(2, 0) == (Fraction(7, 6),)
    with pytest.raises(InputError, match="no thresholds"):
        solve(Instance(1, 2, IID(2, [5])), model="setup-cost").thresholds(1, 0)


@pytest.mark.slow
def test_the_examples_end_as_expected(secretary):
    flags = [f"--claims={EXAMPLES}/policies.py", "--profile=quick"]
    assert secretary("verify", "policies", *flags).status == 0


def test_no_changed_model_has_a_prophet_to_replay(secretary):
    old = ROOT / "tests" / "compatibility" / "release_5"
    for file in (old / "counterexamples" / "old.prophet.json", old / "worst.json"):
        status, out, _ = secretary("replay", file, f"--claims={old}/claims.py", "--model=discount")
        assert (status, "the prophet is for the paper's model" in out) == (1, True)
