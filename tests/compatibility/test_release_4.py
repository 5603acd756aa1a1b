"""What was stored by, or written against, commit 091d5d1. Never edit the files in release_4/.

Its baseline is that of the second release, byte for byte.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import digest_of, require_all_its_fields

OLD = Path(__file__).parent / "release_4"
DIGEST = "e4544fab3ec5b6b3"
CLAIMS, MODELS = f"--claims={OLD / 'claims.py'}", f"--model={OLD / 'models.py'}"


def test_the_files_are_as_the_release_left_them():
    assert digest_of(OLD) == DIGEST


@pytest.mark.slow
def test_proofs_and_counterexamples(secretary):
    files = [*(OLD / "proofs").iterdir(), *(OLD / "counterexamples").iterdir()]
    status, out, _ = secretary("replay", *files, CLAIMS, MODELS, "--model=paper")
    assert (status, out.count(" proves "), out.count(" refutes ")) == (0, 5, 2), out


@pytest.mark.slow
def test_a_solvers_failure_replays_into_the_folder_of_its_run(secretary, tmp_path):
    (tmp_path / "out").mkdir()
    shutil.copy(OLD / "regress.json", "out")
    solver = f"--solver={OLD / 'table_solver.py'}:table"
    replay = ["--replay", OLD / "failure.json", "--model=discount", "--set=beta=3/4", "--out=out"]
    assert secretary("regress", solver, *replay).status == 1


@pytest.mark.slow
def test_a_report_is_replaced_by_one_with_all_its_fields(secretary, tmp_path):
    (tmp_path / "out").mkdir()
    shutil.copy(OLD / "report.json", "out")
    secretary("verify", "old", "lemma1.ii", "theoremA2.i", CLAIMS, "--profile=quick", "--out=out")
    require_all_its_fields(OLD, tmp_path / "out")


@pytest.mark.slow
def test_a_users_claim_suite(pytester):
    for name in ("users_suite.py", "claims.py"):
        shutil.copy(OLD / name, pytester.path)
    pytester.runpytest_subprocess("users_suite.py").assert_outcomes(passed=2)


@pytest.mark.slow
def test_a_program():
    printed = subprocess.check_output([sys.executable, OLD / "program.py"], text=True)
    assert printed == (OLD / "program.txt").read_text()
