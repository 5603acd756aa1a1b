"""Solvers of one special case are tested where they work."""

import multiprocessing
from contextlib import closing

import pytest
from narrow_solvers import NARROW

from batch_secretary.harness.regress.solver.session import open_session
from batch_secretary.harness.regress.suite import CHECKS, run_suite
from batch_secretary.harness.run.profiles import PROFILES

FIRST_CAUGHT_BY = {
    "SixVacancies": "literal.many-classes",
    "HundredPeriods": "literal.long-horizon",
    "SixteenCandidates": "literal.large-batch",
    "TwentyFaces": "literal.many-outcomes",
    "FortyEightSeats": "literal.long-and-wide",
    "SmallBuffer": "literal.long-and-wide",
    "LateBatches": "literal.long-and-wide",
    "SortsValuesAlone": "literal.unsorted-values",
    "LosesRepeats": "literal.repeated-values",
    "MergesNeighbours": "literal.scattered-repeats",
    "SetOfValues": "literal.repeated-values",
}
"""The check that catches each wrong solver whose slip does not show on small instances."""
POOL = """
import multiprocessing
from batch_secretary import solve

def twice(x):
    return 2 * x

with_pool = []

def solver(instance):
    if not with_pool:
        with multiprocessing.get_context({method!r}).Pool(1) as pool:
            with_pool.append(pool.apply(twice, (1,)))
    return solve(instance)
"""


@pytest.mark.slow
@pytest.mark.parametrize("name", NARROW)
def test_the_quick_profile_catches_a_narrow_wrong_solver(name):
    check = CHECKS[FIRST_CAUGHT_BY.get(name, "literal.small")]
    effort = PROFILES["quick"].regress_effort
    (result,) = run_suite(open_session(NARROW[name]), {}, [check], effort=effort)
    assert result.failure.fault is None


def test_a_solver_that_refuses_everything_is_inconclusive(secretary, write, few_checks):
    text = "from batch_secretary import Unsupported\ndef no(instance):\n    raise Unsupported('no')"
    status, out, _ = secretary(
        "regress", "--solver", f"{write('a.py', text)}:no", "--profile=quick"
    )
    assert status == 1
    assert "INCONCLUSIVE" in out
    assert "scope: unknown" in out


def test_a_scope_that_is_not_understood_is_refused(refused):
    assert "is not understood" in refused("regress", "--scope", "n=one")


@pytest.mark.slow
@pytest.mark.parametrize(
    "method", sorted({"spawn", "forkserver"} & {*multiprocessing.get_all_start_methods()})
)
def test_a_solver_may_use_a_process_pool(method, write):
    session = open_session(f"{write('pooled.py', POOL.format(method=method))}:solver")
    with closing(session):
        (result,) = run_suite(session, {}, [CHECKS["literal.small"]], effort=0.05)
    assert not result.failure
    assert result.instances


@pytest.mark.slow
def test_a_hang_high_on_the_ladder_is_no_failure(write):
    text = (
        "import time\nfrom batch_secretary import solve\n"
        "def slow(instance):\n"
        "    time.sleep(600 * (sum(instance.vacancies) > 30))\n"
        "    return solve(instance)\n"
    )
    with closing(open_session(f"{write('slow.py', text)}:slow", timeout=2)) as session:
        (result,) = run_suite(session, {}, [CHECKS["relation.scaling"]], effort=0.25)
    assert result.instances
    assert not result.failure
