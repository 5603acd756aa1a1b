"""`regress` on solvers that answer, rightly or wrongly."""

import json
import shlex
from random import Random
from xml.etree import ElementTree

import pytest
from support import ROOT
from wrong_solvers import WRONG, FewestOffers, Floats

from batch_secretary import Answer, Instance, Joint, solve
from batch_secretary.harness.regress.checks.relations import LADDER
from batch_secretary.harness.regress.checks.samples import FORMS, VARIED, sample
from batch_secretary.harness.regress.checks.theorems import broken_on
from batch_secretary.harness.regress.solver.session import open_session
from batch_secretary.harness.regress.suite import CHECKS, run_check, run_suite
from batch_secretary.harness.regress.summary import Summary
from batch_secretary.model import limits
from batch_secretary.model.literal import literal_steps
from batch_secretary.properties.domains.cases import Case
from batch_secretary.properties.domains.shapes import InstanceShape

FIRST_CAUGHT_BY = {
    "CacheWithoutCost": "literal.neighbours",
    "CapsDenominators": "literal.long-horizon",
    "DropsRareOutcomes": "literal.awkward-numbers",
    "BufferOf32Candidates": "literal.large-batch",
    "AtMostTenOffers": "literal.large-batch",
    "FilledInOneByte": "literal.many-vacancies",
    "SixtyPeriodsAhead": "literal.long-horizon",
    "SixtyFourOutcomes": "literal.many-outcomes",
}
"""The check that catches each wrong solver whose slip does not show on small instances."""
BREAKERS_OF_CLAIMS = [
    "SortsUpward",
    "DropsMinusSigns",
    "OneClassAPeriod",
    "ContinuationAfterHiring",
]
"""The wrong solvers that break the most claims, and so are tried first."""
CLAIM_CHECKS = [check for name, check in CHECKS.items() if name.startswith("claim.")]


def solver(name):
    return f"--solver={ROOT / 'tests' / 'wrong_solvers.py'}:{name}"


@pytest.mark.slow
def test_our_fast_solver_passes(secretary):
    status, out, _ = secretary("regress", "--out=out", "--json", "--profile=quick")
    document = json.loads(out)
    assert (status, document["skipped"]) == (0, 0)
    assert [check["status"] for check in document["checks"]] == ["passed"] * len(CHECKS)
    assert "tie rule" not in out
    suite = ElementTree.parse("out/junit.xml").getroot()
    assert (suite.get("tests"), suite.get("failures")) == (str(len(CHECKS)), "0")


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_solver_is_caught(name):
    checks = [CHECKS[FIRST_CAUGHT_BY.get(name, "literal.small")]]
    outcomes = run_suite(open_session(WRONG[name]), {}, checks, fail_fast=True)
    (failure,) = (outcome.failure for outcome in outcomes if outcome.failure)
    assert failure.fault is None


@pytest.mark.slow
@pytest.mark.parametrize("check", CLAIM_CHECKS, ids=lambda check: check.name)
def test_every_claim_about_a_solver_can_fail(check):
    names = dict.fromkeys([*BREAKERS_OF_CLAIMS, *WRONG])
    failures = (run_check(open_session(WRONG[x]), check, 0, 1, []).failure for x in names)
    failure = next((each for each in failures if each and not each.fault), None)
    assert failure, "no wrong solver breaks this claim; add one to tests/wrong_solvers.py"
    assert "The claim requires" in failure.text


@pytest.mark.parametrize(
    ("relation", "name"),
    [
        ("scaling", "WholeScores"),
        ("permuting", "NeverSorts"),
        ("split-outcome", "UnweightedMean"),
        ("split-class", "CostChargedOnce"),
        ("bellman", "PreviousPeriodsLaw"),
    ],
)
def test_every_relation_can_fail(relation, name):
    assert run_check(
        open_session(WRONG[name]), CHECKS[f"relation.{relation}"], 0, 1, []
    ).failure.gap


def test_relations_catch_a_fault_beyond_the_literal_recursions_reach():
    class WrongAbove500:
        def __init__(self, instance):
            self.solution = solve(instance)

        def answer(self, t, q, s):
            value, offers, later = self.solution.answer(t, q, s)
            return Answer(value + (q[0] > 500), offers, later)

    case = sample(Random(0), LADDER[-1], VARIED, ["joint"])
    assert literal_steps(case.instance) > limits.LITERAL_WORK.most
    assert CHECKS["relation.bellman"].examine(open_session(WrongAbove500), [case])


@pytest.mark.slow
@pytest.mark.parametrize(("correct", "tolerance"), [(FewestOffers, 0), (Floats, "1e-9")])
def test_another_tie_rule_or_a_tolerance_passes_with_a_note(correct, tolerance):
    session = open_session(correct, tolerance=tolerance)
    checks = [check for name, check in CHECKS.items() if name != "literal.long-and-wide"]
    summary = Summary(session, 0, run_suite(session, {}, checks, effort=0.15), None, None)
    assert summary.passed
    assert "another tie rule" in summary.text()


@pytest.mark.slow
def test_a_gross_slip_is_not_shrunk_into_a_rounding_error(secretary):
    status, out, _ = secretary("regress", solver("MustHire"), "--seed=7", "--fail-fast")
    assert status == 1
    assert "--tolerance" not in out
    assert "lemma1.i.policy" in out


def test_a_tolerance_does_not_hide_a_real_slip(secretary):
    status, out, _ = secretary("regress", solver("WholeCosts"), "--tolerance=1e-6", "--fail-fast")
    assert status == 1
    assert "pass --tolerance" not in out


@pytest.mark.slow
def test_a_failure_is_small_explained_reproducible_and_runs_first_next_time(secretary):
    status, out, _ = secretary("regress", solver("SingleThreshold"), "--fail-fast", "--json")
    failure = json.loads(out)["failure"]
    assert status == 1
    assert failure["case"]["instance"]["periods"] <= 2
    assert sum(failure["case"]["instance"]["vacancies"]) == 2
    assert "first wrong entry, going backward in time: the value at" in failure["explanation"]
    assert "lemma1.i.policy" in failure["broken_claims"]
    command = shlex.split(failure["explanation"].split("To reproduce: secretary")[1])
    assert secretary(*command).status == 1
    assert secretary("regress", "--replay", failure["file"]).status == 0
    again = json.loads(secretary("regress", solver("SingleThreshold"), "--fail-fast", "--json").out)
    assert again["checks"][0]["name"].startswith("kept.")
    assert [check["status"] for check in again["checks"][:2]] == ["failed", "not run"]


@pytest.mark.slow
def test_a_correct_solver_is_never_said_to_break_a_theorem():
    random, session = Random(0), open_session(FewestOffers)
    for shape in [InstanceShape(2, 2, (1,), 3), InstanceShape(2, 2, (1, 1), 3)]:
        for form in [*FORMS, "random size", "random size"]:
            assert list(broken_on(session, sample(random, shape, forms=[form]))) == []
        empty = Case({"s": ()}, Instance(2, shape.vacancies, Joint([[]])))
        assert list(broken_on(session, empty)) == []


def test_the_first_wrong_entry_is_the_latest_in_time():
    case = sample(Random(0), LADDER[0], VARIED, ["by period"])
    mismatch = CHECKS["literal.small"].examine(open_session(WRONG["PreviousPeriodsLaw"]), [case])
    assert mismatch.text.startswith(f"the continuation at t = {case.instance.periods - 1},")


@pytest.mark.slow
def test_a_stale_cache_is_reproduced_with_the_request_before(secretary):
    failure = json.loads(
        secretary(
            "regress", solver("CacheWithoutCost"), "--fail-fast", "--json", "--profile=quick"
        ).out
    )["failure"]
    assert "only after other instances (1 in the file)" in failure["explanation"]
    assert secretary("regress", solver("CacheWithoutCost"), "--replay", failure["file"]).status == 1
