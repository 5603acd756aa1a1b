"""Models whose rules see time, the scores or the classes, through each command."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest
from changed_models import EXAMPLE, SEEING

from batch_secretary import IID, Instance, Model, Parameter, solve, verify
from batch_secretary.harness.prove.engine import prove_at
from batch_secretary.harness.prove.sizes import Stage
from batch_secretary.harness.user_code.exact import exactly
from batch_secretary.harness.user_code.models import one_model
from batch_secretary.model.literal import LiteralSolution
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.left_out import why_left_out

HEAD = "from fractions import Fraction\nfrom batch_secretary import *\n"
WITH_TIME = "objective=lambda d, q, m, best, EV, periods_after: "
WITH_A_TARGET = (
    "parameters=[Parameter('0 <= o'), Parameter('0 <= K', whole=True)], "
    "terminal=lambda d, q, u, o, K: "
)
ONE_CLASS = "periods = 2\nvacancies = 2\n[scores]\nvectors = [[5, 2]]"
TWO_CLASSES = (
    "periods = 2\nvacancies = [2, 1]\nunderage_cost = [3, 1]\n[scores]\nvectors = [[5, 4]]"
)


@pytest.fixture
def model_file(write):
    return lambda rule: str(write("mine.py", f"{HEAD}mine = Model('mine', {rule})"))


def require_a_proof_for_every_size(id, file):
    claim = replace(CATALOGUE[id], model=one_model(file).model)
    with exactly(claim.functions):
        assert prove_at(claim, Stage(d=(None,)), 5_000_000, seeks_a_witness=False)


@pytest.mark.parametrize("id", ["lemma1.ii", "lemma2.i"])
@pytest.mark.parametrize(
    "rule",
    [
        "allowed=lambda d, q, m, periods_after: m <= 1 or periods_after == 0",
        WITH_TIME + "(periods_after + 1) * best + EV(q + m)",
        *(
            f"{WITH_TIME}best + ({bonus}) * m + EV(q + m)"
            for bonus in (
                "periods_after**2 - 4",
                "5 if periods_after % 2 else -1",
                "maximum(5 - periods_after, 0)",
                "1 / (periods_after + 1)",
                "Fraction(1, 2) ** periods_after",
                "[4, 1, 3, 0][min(periods_after, 3)]",
            )
        ),
    ],
)
def test_the_lemmas_are_proved_under_a_rule_that_sees_time(id, rule, model_file):
    require_a_proof_for_every_size(id, model_file(rule))


@pytest.mark.parametrize(
    "spelling",
    [
        "-u * (K - q) if q <= K else -o * (q - K)",
        "-u * maximum(K - q, 0) - o * maximum(q - K, 0)",
        "-u * max(K - q, 0) - o * max(q - K, 0)",
        "choose(q <= K, -u, o) * (K - q)",
        "minimum(-u * (K - q), -o * (q - K))",
        "-(u + o) * abs(K - q) / 2 - (u - o) * (K - q) / 2",
        "-u * (K - q) * (q < K) - o * (q - K) * (q > K)",
        "-u * (K - minimum(q, K)) - o * (q - minimum(q, K))",
    ],
)
def test_a_proof_does_not_depend_on_the_spelling(spelling, model_file):
    require_a_proof_for_every_size("lemma2.i", model_file(WITH_A_TARGET + spelling))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "stands", "refuted"),
    [
        ("tenure", ["lemma1.ii", "lemma2.i", "theorem1.i.convex", "theorem1.i.increasing"], []),
        (
            "uniform-price",
            ["theorem1.i.increasing"],
            ["lemma1.ii", "lemma2.i", "theorem1.i.convex"],
        ),
        ("class-caps", ["lemma2.i"], ["theoremA1.ii", "theoremA2.i", "theoremA2.ii"]),
    ],
)
def test_the_verdicts_of_the_example(model, stands, refuted, secretary, tmp_path):
    option = f"--model={EXAMPLE}:{model}"
    status, out, _ = secretary(
        "verify", *stands, *refuted, option, "--profile=quick", "--json", "--out=o"
    )
    found = {each["id"]: each["verdict"] for each in json.loads(out)["claims"]}
    assert (status, {found[id] for id in stands}) == (0, {"proved"})
    assert all(found[id] == "refuted" for id in refuted)
    for witness in (tmp_path / "o").glob("counterexamples/*.json"):
        assert secretary("replay", witness, option).status == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "rule",
    [
        WITH_TIME + "best - (5 if m and periods_after == 23 else 0) + EV(q + m)",
        "allowed=lambda d, q, m, periods_after: m != 1 or periods_after != 23",
    ],
)
def test_a_witness_stays_in_the_one_period_whose_rule_fails(rule, model_file, secretary):
    out = secretary("verify", "lemma2.i", "--model", model_file(rule), "--json").out
    case = json.loads(out)["claims"][0]["counterexample"]["case"]
    assert (case["instance"]["periods"], case["period"]) == (24, 1)


@pytest.mark.parametrize(
    ("model", "instance", "value", "filled", "offers"),
    [
        ("tenure", ONE_CLASS, "15", "0", [1]),
        ("uniform-price", ONE_CLASS, "10", "0", [1]),
        ("class-caps", TWO_CLASSES, "14", "0,0", [1, 1]),
    ],
)
def test_solve_and_decide(model, instance, value, filled, offers, secretary, write):
    words = write("a.toml", instance), f"--model={EXAMPLE}:{model}"
    assert json.loads(secretary("solve", *words, "--json").out)["expected_value"] == value
    assert f"Expected value: {value}," in secretary("solve", *words).out
    words = *words, "--period=1", f"--filled={filled}", "--scores=5,2"
    if filled != "0":
        words = *words[:-1], "--scores=5,5"
    decided = json.loads(secretary("decide", *words, "--json").out)
    assert decided["offers"] == offers
    classes = [each["class"] for each in decided["candidates"]]
    assert [classes.count(i + 1) for i in range(len(offers))] == offers
    assert f"Make {sum(offers)} offer" in secretary("decide", *words).out


def test_a_policy_earns_and_is_limited_by_the_rules_of_its_period(
    secretary, refused, write, model_file
):
    greedy = "Policy('greedy', lambda p, s, q: minimum(size(s), p.d - q))"
    words = "solve", write("a.toml", ONE_CLASS), "--policy", write("p.py", f"{HEAD}it = {greedy}")
    for model, value in (("tenure", "14"), ("uniform-price", "4")):
        out = secretary(*words, f"--model={EXAMPLE}:{model}", "--json").out
        assert json.loads(out)["policies"] == {"greedy": value}
    rush = model_file("allowed=lambda d, q, m, periods_after: m <= 1 or not periods_after")
    assert "but may make 0, 1" in refused(*words, "--model", rush)


@pytest.mark.slow
def test_narrow_and_worst(secretary, write):
    option = f"--model={EXAMPLE}:uniform-price"
    out = secretary("narrow", "lemma2.i", option, "--profile=quick").out
    assert out.splitlines()[-1] == "Write: domain=Instances(candidates=1)"
    body = "yield at_most(p.V(0, s), 2 * s[0] + 1)"
    domain = "Instances(candidates=1, vacancies=1, cost=0, periods_after=2, score_range=(1, 1))"
    file = write("c.py", f"{HEAD}@claim('it', '', domain={domain})\ndef it(p, s):\n    {body}")
    words = "worst", "it", "--claims", file, f"--model={EXAMPLE}:tenure", "--profile=quick"
    assert Fraction(json.loads(secretary(*words, "--json").out)["ratio"]) == 1


@pytest.mark.slow
def test_a_user_can_join_two_batches_in_a_proof(write):
    source = """
@claim("it", "Two batches are worth more together.")
@for_every("0 <= q <= d, m in actions(q)")
def it(p, s, q, m):
    if not p.is_last:
        yield p.next.on_average(lambda r: at_most(p.J(q, m, s), p.next.V(q, joined(s, r))))
"""
    (result,) = verify("it", claims=write("c.py", HEAD + source), profile="quick").results
    assert (result.verdict, result.every_size) == ("proved", True)


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("objective=lambda d, q, m, best, EV, t: best", "name periods_after, T − t"),
        ("allowed=lambda d, q, m, T: True", "name periods_after, T − t"),
        ("terminal=lambda d, q, u, periods_after: 0", "it names periods_after, which is not"),
        ("allowed=lambda d, q, m, ranked: True", "it names ranked, which is not"),
        ("objective=lambda d, q, m, best, EV, ranked: ranked[m]", "IndexError"),
        (WITH_TIME + "best / periods_after + EV(q + m)", "periods_after = 0"),
        ("allowed=lambda d, q, m, periods_after: periods_after != 1", "periods_after = 1"),
        ("classes=2", 'expected "one" or "several"'),
        ("classes='several', allowed=lambda d, q, m: m <= 2", "are tuples here"),
        ("classes='several', allowed=lambda d, q, m: q + m <= d", "are tuples here"),
        ("classes='several', allowed=lambda d, q, m: m == 0", "are tuples here"),
        ("classes='several', allowed=lambda d, q, m: (x <= 1 for x in m)", "several values"),
        ("classes='several', objective=lambda d, q, m, best, EV: 1 if m else 0", "are tuples here"),
        ("classes='several', objective=lambda d, q, m, best, EV: sum(2 * m)", "two tuples"),
        ("classes='several', objective=lambda d, q, m, best, EV: EV(sum(q + m))", "each class"),
        ("classes='several', objective=lambda d, q, m, best, EV: EV(d + m)", "out of range"),
    ],
)
def test_a_faulty_rule_gets_one_line(rule, cause, refused, model_file):
    line = refused("verify", "lemma2.i", "--model", model_file(rule), "--workers=1")
    assert "mine.py" in line
    assert cause in line


@pytest.mark.parametrize("name", ["ranked", "periods_after"])
def test_a_parameter_keeps_its_name(name):
    rule = eval(f"lambda d, q, m, best, EV, {name}: {name} * best + EV(q + m)")
    model = Model("old", parameters=[Parameter(f"1 <= {name}", default=7)], objective=rule)
    assert LiteralSolution(Instance(1, 1, IID(1, [2])), model.at_defaults()).expected_value == 14


def test_a_usual_argument_may_still_be_called_ranked():
    model = Model("old", objective=lambda d, q, m, ranked, EV: 3 * ranked + EV(q + m))
    assert LiteralSolution(Instance(1, 1, IID(1, [2])), model).expected_value == 6


def test_which_claims_such_a_model_takes():
    assert not why_left_out(CATALOGUE["theoremA2.ii"], SEEING["class-caps"])
    assert "the model has one" in why_left_out(CATALOGUE["theoremA2.ii"], SEEING["tenure"])
    assert not why_left_out(CATALOGUE["beyond.random-batch"], SEEING["uniform-price"])
    careless = Model("x", objective=lambda d, q, m, best, EV, ranked: m * ranked[m - 1] + EV(q + m))
    assert "may be empty" in why_left_out(CATALOGUE["beyond.random-batch"], careless)


def test_a_shipped_model_solves_several_classes_from_python():
    instance = Instance(2, (1, 1), IID(1, [4]))
    assert solve(instance, model="discount").expected_value == 6
    assert solve(instance, model="waiting-cost").answer(1, (0, 0), [4]).value == 7
