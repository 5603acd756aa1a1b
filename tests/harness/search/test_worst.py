"""`secretary worst`."""

import json
import signal
from fractions import Fraction

import pytest
from support import EXAMPLES, SECRETARY, start_interruptible

from batch_secretary.properties.domains.cases import Case

POLICIES = f"--claims={EXAMPLES}/policies.py"
PUBLISHED = {
    "independent": "2",
    "identical-2": "1.17157",
    "identical-3": "1.22138",
    "identical-4": "1.24811",
    "identical-5": "1.26496",
    "identical-10": "1.30101",
}
CLAIM = """\
from batch_secretary import *
@claim("mine", "A bound.", domain=Instances(positive_scores=True, candidates=2, vacancies=2))
def mine(p, s):
    yield at_most({}, {})
"""


def worst(secretary, *arguments):
    return json.loads(secretary("worst", *arguments, "--json").out)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "constant"), PUBLISHED.items())
def test_a_published_constant_is_found_again_and_replays(name, constant, secretary, write):
    document = worst(secretary, f"policies.prophet.{name}", POLICIES)
    # The published figures are rounded to five places.
    assert (
        -(0.02 if name == "identical-10" else 0.003)
        < Fraction(document["ratio"]) - Fraction(constant)
        <= 0.000005
    )
    assert secretary("replay", write("w.json", json.dumps(document)), POLICIES).status == 0
    case = Case.from_document(document["case"])
    assert case.instance.underage_cost == (0,)
    assert all(len(str(x.numerator).rstrip("0")) <= 4 for x in case.numbers()), case


@pytest.mark.slow
def test_the_printed_rule_can_lose_almost_everything(secretary):
    document = worst(secretary, "policies.printed.half", POLICIES, "--profile=quick")
    assert Fraction(document["ratio"]) > 1000


@pytest.mark.slow
def test_a_true_bound_that_is_not_tight_has_its_exact_ratio(secretary, write):
    write("c.py", CLAIM.format("best_sum(s, 2)", "3 * sort(s)[0]"))
    document = worst(secretary, "mine", "--claims=c.py", "--profile=quick")
    assert document["ratio"] == "2/3"
    status, out, _ = secretary("replay", write("w.json", json.dumps(document)), "--claims=c.py")
    assert (status, "It holds" in out, "exactly 2/3" in out) == (0, True, True)
    forged = write("w.json", json.dumps(document | {"ratio": "3/4"}))
    assert secretary("replay", forged, "--claims=c.py").status == 1


@pytest.mark.slow
@pytest.mark.parametrize("unit", ["/ 10_000", "/ 10**15", "* 10**15"])
def test_the_ratio_does_not_depend_on_the_unit(unit, secretary, write):
    sides = f"minimum(p.m(0, s), 1) {unit}", f"(1 / 2 if p.periods_after >= 5 else 1) {unit}"
    write("c.py", CLAIM.format(*sides))
    assert worst(secretary, "mine", "--claims=c.py", "--profile=quick")["ratio"] == "2"


@pytest.mark.slow
def test_a_policy_that_sticks_in_a_built_in_call_leaves_the_best_so_far(
    secretary, write, monkeypatch
):
    monkeypatch.setattr("batch_secretary.harness.run.worst.time_limit", lambda *_: 5)
    stuck = "lambda p, s, q: 0 * sum(range(10**15)) if p.periods_after == 5 == p.d else 0"
    text = CLAIM.format("p.V(0, s)", "p.rival.V(0, s) + 1").replace(
        "candidates=2, vacancies=2", "{}"
    )
    write("c.py", text.replace("{}", f"rival=Policy('stuck', {stuck})"))
    status, out, err = secretary("worst", "mine", "--claims=c.py", "--json")
    assert (status, json.loads(out)["complete"], "cut short" in err) == (1, False, True)
    assert Fraction(json.loads(out)["ratio"]) > 1


@pytest.mark.slow
def test_a_claim_that_branches_is_told_that_nothing_was_screened(secretary, write):
    write("c.py", CLAIM.format("min(s)", "max(s)"))
    status, out, _ = secretary("worst", "mine", "--claims=c.py", "--profile=quick")
    assert (status, "exactly 1." in out, "Nothing was screened" in out) == (0, True, True)


@pytest.mark.slow
def test_with_no_positive_right_side_there_is_no_ratio(secretary, write):
    write("c.py", CLAIM.format("-s[0]", "0"))
    status, out, _ = secretary("worst", "mine", "--claims=c.py", "--profile=quick")
    assert (status, "no comparison had a positive right side" in out) == (1, True)


def test_it_takes_one_claim(refused):
    assert "lemma2.i, lemma2.ii" in refused("worst", "lemma2")


@pytest.mark.slow
def test_ctrl_c_prints_the_best_so_far():
    command = [
        SECRETARY,
        "worst",
        "policies.prophet.identical-2",
        POLICIES,
        "--profile=deep",
        "--json",
    ]
    with start_interruptible(command) as process:
        assert b"steps done" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        document = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, document["complete"]) == (130, False)
    assert Fraction(document["ratio"]) > 1
