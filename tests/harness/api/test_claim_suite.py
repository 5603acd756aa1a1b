"""`claim_suite` in a user's own pytest, and how a file of claims is imported."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from support import EXAMPLES, SECRETARY

from batch_secretary import InputError, at_most, claim, claim_suite, for_every, verify

CLAIM = """
from batch_secretary import at_most, claim, for_every
@claim("mine", "A batch is worth the bonus.")
@for_every("0 <= q <= d")
def mine(p, s, q):
    yield at_most(p.EV(q, s) + BONUS, p.V(q, s))
"""
TRUE, FALSE = "BONUS = 0\n", "BONUS = 1\n"
ELSEWHERE = """
import pytest
@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
"""


def suite(file):
    return f"import batch_secretary as b\ntest_it = b.claim_suite({file!r}, profile='quick')\n"


def cases_of(test):
    return test.pytestmark[0].args[1]


@pytest.mark.slow
def test_the_example_projects_commands_notice_a_slower_solver(project, pytester):
    shutil.copytree(EXAMPLES / "project", pytester.path, dirs_exist_ok=True)
    save, compare = (
        x.split() for x in re.findall("(?m)^pytest (.*)", Path("README.md").read_text())
    )
    assert project({})(*save).ret == 0
    slower = Path("hiring/dp.py").read_text() + "\n\nimport time\nfast = table\n"
    slower += "table = lambda *given: time.sleep(0.5) or fast(*given)\n"
    result = project({"hiring/dp.py": slower})(*compare)
    assert result.ret != 0
    assert "Performance has regressed" in f"{result.stdout}{result.stderr}"


@pytest.mark.slow
def test_the_example_project_passes_and_notices_a_slip_in_each_part(project, pytester):
    shutil.copytree(EXAMPLES / "project", pytester.path, dirs_exist_ok=True)
    result = project({})("-W", "error")
    assert result.ret == 0
    assert result.parseoutcomes()["passed"] > 40

    solver, claims = Path("hiring/dp.py").read_text(), Path("claims.py").read_text()
    slips = {
        "hiring/dp.py": solver.replace("max", "min"),
        "claims.py": claims.replace("p.EV", "-p.EV"),
    }
    project(slips)("-k", "batch-helps or literal.small or first_row").assert_outcomes(failed=3)


@pytest.mark.slow
def test_a_false_claim_fails_each_time_with_a_command_that_replays_it(project, pytester):
    files = {"tests/claims.py": FALSE + CLAIM, "tests/test_it.py": suite("claims.py")}
    run = project(files | {"conftest.py": ELSEWHERE})
    result = run("--reruns=1", "-W", "error")
    assert (result.ret, result.parseoutcomes()["failed"]) == (1, 1)
    result.stdout.fnmatch_lines(
        ["*(*tests?claims.py, line 4): A batch*", "The instance: T = 1*", "*requires, at q = 0*"]
    )
    command = next(line for line in result.outlines if line.startswith("To replay: "))
    assert pytester.run(SECRETARY, *shlex.split(command)[3:]).ret == 0


@pytest.mark.slow
@pytest.mark.parametrize("imports", ["from .bonus import *", "from hiring.bonus import *"])
def test_an_installed_copy_does_not_stand_in_for_the_local_one(imports, project, monkeypatch):
    files = {"test_it.py": "import hiring.bonus\n" + suite("src/hiring/claims.py")}
    for folder, bonus in (("src", FALSE), ("installed", TRUE)):
        texts = {"__init__.py": "", "bonus.py": bonus, "claims.py": imports + CLAIM}
        files |= {f"{folder}/hiring/{name}": text for name, text in texts.items()}
    run = project(files)
    monkeypatch.setenv("PYTHONPATH", str(Path("installed").resolve()))
    run().stdout.fnmatch_lines(["mine is refuted: by search, sweep, prove.", "*1 failed*"])


@pytest.mark.slow
def test_two_files_each_get_their_own_neighbour(write, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    verdicts = []
    for folder, bonus in (("a", TRUE), ("b", FALSE)):
        write(f"{folder}/their_bonus.py", bonus)
        file = write(f"{folder}/claims.py", "from their_bonus import *" + CLAIM)
        verdicts += [x.verdict for x in verify("mine", claims=file, engine="search").results]
    assert verdicts == ["held", "refuted"]


@pytest.mark.slow
def test_a_neighbour_does_not_take_the_place_of_our_library(write, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    file = write("hypothesis.py", TRUE + CLAIM)
    assert verify("mine", claims=file, engine="search", profile="quick")


@claim("mine.loop", "A batch never hurts.")
def with_a_loop(p, s):
    for q in range(p.d + 1):
        yield at_most(p.EV(q, s), p.V(q, s))


@claim("mine.false", "A batch is worth 1.")
@for_every("0 <= q <= d")
def false(p, s, q):
    yield at_most(p.EV(q, s) + 1, p.V(q, s))


@pytest.mark.slow
def test_a_claim_that_loses_its_proof_fails_only_where_one_is_required():
    claim_suite(with_a_loop, profile="quick")("mine.loop")
    with pytest.raises(pytest.fail.Exception, match=r"a proof for every size is required.*`range`"):
        claim_suite(with_a_loop, profile="quick", require="proved")("mine.loop")


def test_a_counterexample_that_cannot_be_stored_is_still_shown(write, monkeypatch):
    monkeypatch.chdir(write(".secretary", "").parent)
    with pytest.raises(pytest.fail.Exception, match=r"(?s)The claim requires.*was not stored"):
        claim_suite(false, engine="search")("mine.false")


def test_an_error_in_a_library_names_the_users_line(write):
    file = write("claims.py", "import statistics" + CLAIM.replace("BONUS", "statistics.mean([])"))
    with pytest.raises(pytest.fail.Exception, match=r"claims.py: mine, line 6: StatisticsError"):
        claim_suite(file, engine="search")("mine")


def test_there_is_a_case_for_each_own_claim_and_model():
    assert cases_of(claim_suite([with_a_loop, false])) == ["mine.loop", "mine.false"]
    assert cases_of(claim_suite(false, model=["paper", "discount"])) == [
        "mine.false",
        "mine.false@discount",
    ]
    assert cases_of(claim_suite(None, "lemma3", "lemma1.ii")) == ["lemma1.ii", "lemma3"]


def test_each_case_has_its_own_report(tmp_path):
    claim_suite(with_a_loop, engine="sweep", profile="quick", out=tmp_path)("mine.loop")
    assert (tmp_path / "mine.loop" / "report.json").is_file()


@pytest.mark.parametrize("claims", [[], "nowhere.py"])
def test_a_suite_is_never_empty(claims):
    with pytest.raises(InputError):
        claim_suite(claims)
