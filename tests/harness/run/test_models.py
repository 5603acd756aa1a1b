"""Changed models: their verdicts, their faults, and the other commands that take them."""

import json
from dataclasses import replace

import pytest
from support import EXAMPLES

from batch_secretary import Instance, Joint, Markov
from batch_secretary.harness.witness.exact import examine, refutes
from batch_secretary.model.numerals import rational, rationals
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.domains.cases import Case
from batch_secretary.properties.what_if import SHIPPED

HEAD = "from batch_secretary import Model\nmine = Model(\n    'mine',\n    "


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "id", "verdict", "every_size"),
    [
        ("discount", "lemma2.i", "proved", True),
        ("waiting-cost", "theorem1.iii", "proved", True),
        ("offer-cap", "lemma1.ii", "proved", True),
        ("setup-cost", "theorem1.i.convex", "proved", True),
        ("setup-cost", "lemma2.i", "refuted", False),
        ("declined-offers", "lemma1.ii", "refuted", False),
    ],
)
def test_a_verdict_under_a_changed_model(model, id, verdict, every_size, secretary, tmp_path):
    status, out, _ = secretary("verify", id, "--model", model, "--json", "--out=o", "--workers=1")
    (entry,) = json.loads(out)["claims"]
    assert (status, entry["verdict"]) == (0, verdict)
    assert entry["every_size"] == every_size
    witnesses = list((tmp_path / "o").glob("counterexamples/**/*.json"))
    assert [secretary("replay", each).status for each in witnesses] == [0] * (verdict == "refuted")


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("objective=lambda d, q, m, best, EV: best + 0.9 * EV(q + m)", "line 4"),
        ("objective=lambda d, q, m, best, EV: best + EV(q + m + 1)", "out of range"),
        ("allowed=lambda d, q, m: m >= 1", "no action is allowed"),
        ("terminal=lambda d, q, u: u / 0", "ZeroDivisionError"),
        ("breaks=['lemma9']", "lemma9"),
    ],
)
def test_a_faulty_model_gets_one_line(rule, cause, refused, write):
    file = write("mine.py", f"{HEAD}{rule},\n)")
    line = refused("verify", "lemma2.i", "--model", file, "--workers=1")
    assert "mine.py" in line
    assert "line" in line
    assert cause in line


def test_solve_and_decide_follow_the_model(secretary, write):
    file = write("a.toml", "periods = 1\nvacancies = 3\n[scores]\ncandidates = 3\nvalues = [5]")
    solved = json.loads(secretary("solve", file, "--model=offer-cap", "--json").out)
    assert solved["expected_value"] == "10"
    decided = secretary(
        "decide", file, "--model=offer-cap", "--period=1", "--filled=0", "--scores=5,5,5"
    )
    assert "Make 2 offers" in decided.out


@pytest.mark.slow
def test_regress_tells_a_solver_of_the_model_from_one_of_the_paper(secretary, few_checks):
    solver = f"{EXAMPLES / 'table_solver.py'}:table"
    common = "regress", "--solver", solver, "--profile=quick", "--fail-fast"
    assert (
        secretary(
            *common, "--model=offer-cap", "--scope=T<=6, d<=4, n=1, iid, one-law, no-cost"
        ).status
        == 0
    )
    assert "FAILED" in secretary(*common, "--model=discount").out


@pytest.mark.parametrize(
    ("id", "scores", "cost", "s", "offers"),
    [
        ("theorem2", Joint([[1, 1, 1], [0, 2, 1]], weights=[1, 2]), "23/10", ["5/2", 0, 0], (1, 0)),
        (
            "beyond.theorem2.markov",
            Markov([[1, 1], [0, 2]], transitions=[[0, 1], [1, 0]]),
            1,
            [0, 2],
            (2, 1),
        ),
    ],
)
def test_under_a_setup_cost_a_later_period_may_make_fewer_offers(id, scores, cost, s, offers):
    claim = replace(CATALOGUE[id], model=SHIPPED["setup-cost"])
    case = Case({"s": rationals(s)}, Instance(3, 3, scores), parameters={"cost": rational(cost)})
    failure = examine(claim, case).failure
    assert refutes(claim, case)
    assert (failure.lhs, failure.rhs) == offers
