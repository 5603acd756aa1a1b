"""Slips that show only at a rare score, or at the largest one that a solver takes."""

import json
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import EXAMPLES

from batch_secretary import IID, Instance
from batch_secretary.harness.regress.scope import SolverScope
from batch_secretary.harness.regress.solver.session import open_session
from batch_secretary.harness.regress.suite import CHECKS, run_check
from batch_secretary.harness.run.profiles import PROFILES

SCOPE = "n=1, one-class, independent, one-law, fixed-size, no-cost"
QUICK = PROFILES["quick"].regress_effort


def solver_with(mean):
    def table(T, d, values, probabilities):
        rows = [[0] * (d + 1)]
        for _ in range(T):
            later = rows[0]
            worth = ([max(later[q], v + later[q + 1]) for v in values] for q in range(d))
            rows.insert(0, [*(mean(probabilities, each) for each in worth), 0])
        return rows

    return table


def plainly(chances, worth):
    return sum(p * x for p, x in zip(chances, worth, strict=True))


def dropping_the_rare(chances, worth):
    return plainly([p * (p > 1e-6) for p in chances], worth)


def taking_the_last_chance_from_1(chances, worth):
    return plainly([*chances[:-1], 1 - sum(chances[:-1])], worth)


def wrapping_at(bits):
    return lambda *law: (plainly(*law) + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def failure_of(mean, seed, effort=QUICK, **options):
    session = open_session(solver_with(mean), **options)
    return run_check(session, CHECKS["literal.awkward-numbers"], seed, effort, []).failure


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("tolerance", ["1e-9", "1e-4"])
def test_a_solver_that_drops_rare_outcomes_fails_at_the_quick_profile(tolerance, seed):
    assert failure_of(dropping_the_rare, seed, scope=SCOPE, tolerance=tolerance)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("mean", [plainly, taking_the_last_chance_from_1])
def test_a_right_solver_in_floats_passes(mean, seed):
    assert failure_of(mean, seed, effort=1, scope=SCOPE, tolerance="1e-9") is None


def test_a_rare_score_does_not_swamp_the_tolerance():
    jackpot = Instance(2, 1, IID(1, [1, 10**8], weights=[9_999_999, 1]))
    session, value = open_session(tolerance="1e-6"), Fraction(21)
    assert session.gap(Fraction(1), value, jackpot) > 0
    assert session.gap(value + Fraction(1, 10**5), value, jackpot) == 0


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("words", ["", "integers", "positive"])
def test_the_checks_go_up_to_the_largest_score_and_no_further(words, seed):
    scope = f"{SCOPE}, scores<=1000000000, {words}"
    assert failure_of(wrapping_at(32), seed, scope=scope)
    assert failure_of(wrapping_at(40), seed, scope=scope) is None


def test_the_bound_covers_negative_scores_and_costs():
    scope = SolverScope.parse("scores ≤ 1e3")
    assert str(scope) == "scores<=1000"
    admitted = [
        scope.admits(Instance(1, 1, IID(1, [score]), underage_cost=u))
        for score, u in [(-1000, 1000), (1001, 0), (-1001, 0), (0, 1001)]
    ]
    assert admitted == [True, False, False, False]


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["--solver=dp.py:table", "--profile=quik", "--no-such-flag"])
def test_the_files_of_a_run_that_was_refused_say_so(fault, refused, secretary, write, few_checks):
    right = f"--solver={EXAMPLES / 'table_solver.py'}:table"
    scope = f"--scope={SCOPE}, T<=3, d<=2"
    assert secretary("regress", right, scope, "--profile=quick", "--out=out").status == 0
    write("dp.py", "def table(:")
    cause = refused("regress", fault, "--out", "out").removeprefix("secretary: ")
    document = json.loads(Path("out/regress.json").read_bytes())
    assert (document["passed"], document["verdict"], document["error"]) == (False, "error", cause)
    suite = ElementTree.parse("out/junit.xml").getroot()
    assert (suite.get("errors"), suite.find("*/error").get("message")) == ("1", cause)
