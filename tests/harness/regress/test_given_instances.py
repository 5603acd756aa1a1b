"""`regress --instance`, and `instance=` in `solver_suite`."""

import json
import shlex

import pytest
from support import EXAMPLES

from batch_secretary import IID, Instance, solver_suite

pytestmark = pytest.mark.usefixtures("few_checks")
# It has 10¹⁰ batches, which no recursion could list.
LARGE = f"periods = 9\nvacancies = 77\n[scores]\ncandidates = 12\nvalues = {[*range(30)]}"
SOLVER = """
from batch_secretary import Unsupported, solve
def solver(instance):
    if instance.vacancies == (77,):
        {}
    return solve(instance)
"""
WRONG = SOLVER.format("instance = instance.replace(underage_cost=1)")
REGRESS = ("regress", "--profile=quick", "--instance=large.toml")


@pytest.fixture(autouse=True)
def _large(write):
    write("large.toml", LARGE)


@pytest.mark.parametrize("model", [[], pytest.param(["--model=discount"], marks=pytest.mark.slow)])
def test_a_right_solver_passes_on_each_instance(model, secretary, write):
    solver = """
from batch_secretary.model.solvers.break_even.solution import BreakEvenSolution
from batch_secretary.properties.what_if import SHIPPED
solver = lambda instance: BreakEvenSolution(instance, SHIPPED["discount"].at_defaults())
"""
    own = [f"--solver={write('dp.py', solver)}:solver", "--scope=fixed-size"] if model else []
    ended = secretary(*REGRESS, f"--instance={EXAMPLES / 'markov.json'}", *model, *own, "--json")
    given = [x for x in json.loads(ended.out)["checks"] if x["name"].startswith("instance")]
    assert (ended.status, [x["status"] for x in given]) == (0, ["passed", "passed"])


@pytest.mark.slow
def test_a_slip_that_only_that_instance_shows_is_kept_and_reproduced(secretary, write):
    status, out, _ = secretary(*REGRESS, f"--solver={write('dp.py', WRONG)}:solver")
    assert (status, "d = 77" in out, "  instance.1\n" in out) == (1, True, True)
    command = out.split("To reproduce: secretary ")[1].splitlines()[0]
    assert secretary(*shlex.split(command)).status == 1


@pytest.mark.slow
def test_an_instance_that_the_solver_refuses_is_no_pass(secretary, write):
    solver = write("dp.py", SOLVER.format("raise Unsupported('too large')"))
    status, out, _ = secretary(*REGRESS, f"--solver={solver}:solver")
    assert status == 1
    assert out.endswith("not compared on your instance.1: too large.\nINCONCLUSIVE\n")


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--scope=n=1", "large.toml: --scope: it is outside"),
        ("--solver-cmd=any", "batches to list"),
        ("--model=setup-cost", "large.toml: about"),
        (f"--instance={EXAMPLES / 'normal.toml'}", "normal.toml: scores: a solver is asked only"),
    ],
)
def test_one_that_cannot_be_compared_is_refused_at_once(flag, cause, refused):
    assert cause in refused(*REGRESS, flag)


@pytest.mark.slow
def test_each_is_a_test_of_a_suite(write, tmp_path):
    names = {}
    exec(WRONG, names)
    given = [EXAMPLES / "die.toml", Instance(1, 77, IID(1, [1]))]
    test = solver_suite(
        names["solver"], instance=given, failures=tmp_path / "kept", profile="quick"
    )
    test("instance.1")
    with pytest.raises(pytest.fail.Exception, match="d = 77"):
        test("instance.2")
