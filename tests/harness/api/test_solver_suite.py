"""`solver_suite` in a user's own pytest, and how a solver is imported."""

import json
import re
from pathlib import Path

import pytest
from support import EXAMPLES

from batch_secretary import solver_suite

TABLE = """
def table(T, d, values, probabilities):
    rows = [[0] * (d + 1)]
    for _ in range(T):
        law, later = list(zip(values, probabilities)), rows[0]
        rows.insert(0, [sum(p * best(later, q, v) for v, p in law) for q in range(d)] + [0])
    return rows
"""
RIGHT = "def best(later, q, v):\n    return max(later[q], v + later[q + 1])\n"
WRONG = "def best(later, q, v):\n    return v + later[q + 1]\n"
SCOPE = "n=1, T<=5, d<=3, one-law, no-cost"
REGRESS = ("regress", "--profile=quick", f"--scope={SCOPE}", "--fail-fast")


def suite(solver, scope=SCOPE):
    arguments = f"{solver!r}, profile='quick', scope={scope!r}"
    return f"from batch_secretary import solver_suite\ntest_it = solver_suite({arguments})\n"


def package(folder, step, imports="from .step import best\n"):
    files = {"__init__.py": "", "step.py": step, "dp.py": imports + TABLE}
    return {f"{folder}/hiring/{name}": text for name, text in files.items()}


@pytest.mark.slow
def test_a_wrong_solver_fails_however_often_it_is_run(project):
    result = project({"dp.py": WRONG + TABLE, "test_dp.py": suite("dp.py:table")})(
        "--reruns=1", "-k", "literal.small"
    )
    assert (result.ret, result.parseoutcomes()["failed"]) == (1, 1)
    result.stdout.fnmatch_lines(["The smallest failing instance found: *", "solver: *dp.py"])
    assert list(Path(".secretary", "failures").iterdir())


def outcome(test, check):
    try:
        test(check)
    except (pytest.fail.Exception, pytest.skip.Exception) as ending:
        return type(ending).__name__, str(ending).split("To reproduce")[0]
    return "Passed", ""


@pytest.mark.slow
@pytest.mark.parametrize(
    "step",
    [
        WRONG,
        "def best(later, q, v):\n    raise SystemExit(3)\n",
        "from itertools import count\ncalls = count()\n"
        + RIGHT.replace("return", "return (next(calls) > 5000) +"),
    ],
    ids=["wrong", "crashes", "goes wrong in time"],
)
def test_each_result_is_the_same_in_any_order(step, write, tmp_path):
    solver, found = f"{write('dp.py', step + TABLE)}:table", []
    for order in (list, reversed):
        folder = tmp_path / order.__name__
        test = solver_suite(solver, profile="quick", scope=SCOPE, failures=folder)
        found.append({check: outcome(test, check) for check in order(test.pytestmark[0].args[1])})
    forward, backward = ({check: kind for check, (kind, _) in each.items()} for each in found)
    assert forward == backward
    assert found[0]["answers-something"][0] == "Failed"
    for each in found:
        assert sum("smallest failing instance" in text for _, text in each.values()) == 1


@pytest.mark.slow
def test_the_last_failed_tests_alone_show_the_example(project):
    run = project({"dp.py": WRONG + TABLE, "test_dp.py": suite("dp.py:table")})
    run("-x")
    run("--lf").stdout.fnmatch_lines(["The law of the scores:", "To reproduce: *"])


@pytest.mark.slow
def test_a_time_limit_stops_one_check_and_not_all_later_ones(project):
    # Only the check of values out of order makes it hang.
    hangs = "    if list(values) != sorted(values): __import__('time').sleep(999)\n    rows = "
    text = suite("dp.py:table", f"{SCOPE}, distinct-values").replace(
        "profile", "timeout=99, profile"
    )
    run = project({"dp.py": RIGHT + TABLE.replace("    rows = ", hangs), "test_dp.py": text})
    result = run("--timeout=12", "-rf")
    failed = re.findall(r"(?m)^FAILED .*?\[(.*?)\]", result.stdout.str())
    assert failed == ["literal.unsorted-values", "answers-something"]
    result.stdout.fnmatch_lines(["*were interrupted: literal.unsorted-values*", "INCONCLUSIVE"])


@pytest.mark.slow
def test_a_slow_solver_is_told_that_its_relations_were_cut_short(write, tmp_path, monkeypatch):
    monkeypatch.setattr("batch_secretary.harness.regress.checks.relations._SLOW_SECONDS", 0.05)
    slow = "    if d > 25: __import__('time').sleep(0.1)\n    rows = "
    solver = write("dp.py", RIGHT + TABLE.replace("    rows = ", slow))
    scope = "n=1, T<=50, d<=90, one-law, no-cost, one-class, independent, fixed-size"
    test = solver_suite(f"{solver}:table", profile="quick", scope=scope, failures=tmp_path / "kept")
    with pytest.warns(UserWarning, match="relations cut short before T = "):
        test("answers-something")


@pytest.mark.slow
def test_a_check_that_could_not_run_is_no_pass(write, tmp_path):
    file = write("dp.py", "def table(T, d, values):\n    raise SystemExit(3)\n")
    test = solver_suite(f"{file}:table", profile="quick", failures=tmp_path / "kept")
    with pytest.raises(pytest.fail.Exception, match=r"(?s)It was not run.*literal\.small"):
        test("relation.scaling")


def test_bad_input_fails_every_test_with_one_line(write):
    test = solver_suite(f"{write('dp.py', RIGHT + TABLE)}:tabel")
    for check in ("literal.small", "literal.small", "relation.scaling"):
        with pytest.raises(pytest.fail.Exception, match="did you mean 'table'"):
            test(check)


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["src/hiring/dp.py:table", "hiring.dp:table"])
def test_an_installed_copy_does_not_stand_in_for_the_local_one(solver, project, monkeypatch):
    imports = "from hiring.step import best\n"
    files = package("src", WRONG, imports) | package("installed", RIGHT, imports)
    run = project(files | {"pytest.ini": "[pytest]\npythonpath = src", "test_dp.py": suite(solver)})
    monkeypatch.setenv("PYTHONPATH", str(Path("installed").resolve()))
    result = run("-k", "literal.small")
    assert result.ret == 1
    result.stdout.fnmatch_lines(["*literal recursion*", "solver: *src?hiring?dp.py"])


@pytest.mark.slow
def test_nor_does_it_for_the_neighbour_of_a_plain_file(secretary, write, monkeypatch, few_checks):
    write("mine/dp.py", "from step import best\n" + TABLE)
    write("mine/step.py", WRONG)
    monkeypatch.syspath_prepend(write("installed/step.py", RIGHT).parent)
    assert secretary(*REGRESS, "--solver=mine/dp.py:table").out.endswith("FAILED\n")


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["hiring/dp.py:table", "hiring.dp:table", "hiring:table"])
def test_a_solver_in_a_package_is_loaded_and_named(solver, secretary, write, few_checks):
    for name, text in (package(".", RIGHT) | {"hiring/__init__.py": "from .dp import *"}).items():
        write(name, text)
    status, out, _ = secretary(*REGRESS, f"--solver={solver}", "--out=out")
    file = Path("hiring", "dp.py" if "dp" in solver else "__init__.py").resolve()
    assert (status, out.splitlines()[0]) == (0, f"solver: {file}")
    assert json.loads(Path("out/regress.json").read_text())["solver"] == str(file)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (None, "hiring.dp: there is no such module"),
        (
            "\nimport nowhere",
            "hiring.dp: ModuleNotFoundError: No module named 'nowhere' (dp.py, line 2)",
        ),
        ("def tabel(T): ...", "hiring.dp: defines no function or class 'table'"),
    ],
)
def test_a_module_that_cannot_be_loaded(text, said, refused, write):
    if text:
        write("hiring/dp.py", text)
    assert said in refused(*REGRESS, "--solver=hiring.dp:table")


@pytest.mark.slow
def test_a_learned_scope_is_one_warning_and_fails_one_test_at_most(project):
    refusal = (
        "    if T > 3: raise __import__('batch_secretary').Unsupported('overrun')\n    rows = "
    )
    solver = RIGHT + TABLE.replace("    rows = ", refusal)
    run = project({"dp.py": solver, "test_dp.py": suite("dp.py:table", None)})
    result = run()
    assert (result.ret, result.stdout.str().count("Warning: solver_suite: scope learned")) == (0, 1)
    assert "T<=3" in result.stdout.str()
    assert run("-W", "error").parseoutcomes()["failed"] == 1


ELSEWHERE = """
import pytest
@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
"""


@pytest.mark.slow
@pytest.mark.parametrize("folder", [".", "tests"])
def test_paths_are_settled_from_either_folder_before_a_fixture_moves(folder, project):
    files = {f"{folder}/dp.py": RIGHT + TABLE, "tests/test_dp.py": suite("dp.py:table")}
    if folder == ".":
        files["tests/dp.py"] = WRONG + TABLE
    project(files | {"conftest.py": ELSEWHERE})("-k", "literal.small").assert_outcomes(passed=1)


@pytest.mark.slow
def test_so_are_those_of_a_command(project):
    program = (
        "import sys\nfrom batch_secretary import solve\n"
        "from batch_secretary.harness.regress.solver.host import reply\n"
        "for line in sys.stdin: print(reply(solve, line), flush=True)"
    )
    test = (
        "import shlex, sys\nfrom batch_secretary import solver_suite\n"
        "test_it = solver_suite(command=shlex.join([sys.executable, 'serve.py']), profile='quick')"
    )
    files = {"tests/serve.py": program, "tests/test_it.py": test, "conftest.py": ELSEWHERE}
    project(files)("-k", "literal.small").assert_outcomes(passed=1)


@pytest.mark.slow
def test_a_failure_that_cannot_be_kept_is_still_shown(write):
    solver, blocked = write("dp.py", WRONG + TABLE), write("blocked", "") / "failures"
    test = solver_suite(f"{solver}:table", profile="quick", scope=SCOPE, failures=blocked)
    with pytest.raises(pytest.fail.Exception, match=r"(?s)smallest failing instance.*not kept"):
        test("literal.small")


@pytest.mark.slow
def test_an_error_in_a_library_names_the_users_line(secretary, write):
    write("dp.py", "import statistics\ndef best(*_):\n    return statistics.mean([])\n" + TABLE)
    out = secretary(*REGRESS, "--solver=dp.py:table").out
    assert "(dp.py, line 3, which led to statistics.py, line " in out


@pytest.mark.slow
def test_a_solver_of_instances_by_file_and_as_a_function(project):
    wrong = (EXAMPLES / "solver.py").read_text().replace("reverse=True", "reverse=False")
    tests = (
        "from batch_secretary import solve, solver_suite\n"
        "test_wrong = solver_suite('model.py:Solver', profile='quick')\n"
        "test_right = solver_suite(solve, profile='quick')\n"
    )
    run = project({"model.py": wrong, "test_mine.py": tests})
    result = run("-k", "literal.small or claim.lemma1.i.policy")
    result.assert_outcomes(failed=2, passed=2)
    result.stdout.fnmatch_lines(["*test_wrong?literal.small?*", "*instance found: T = 1, d = 1*"])
