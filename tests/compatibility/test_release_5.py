"""What was stored by, or written against, commit 6378f3f. Never edit the files in release_5/.

Its baseline is that of the second release, byte for byte.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import digest_of, require_all_its_fields

OLD = Path(__file__).parent / "release_5"
DIGEST = "355f2e543b7d99ac"
CLAIMS = f"--claims={OLD / 'claims.py'}"


def test_the_files_are_as_the_release_left_them():
    assert digest_of(OLD) == DIGEST


def test_proofs_counterexamples_and_a_worst_case(secretary):
    files = [*(OLD / "proofs").iterdir(), *(OLD / "counterexamples").iterdir(), OLD / "worst.json"]
    status, out, _ = secretary("replay", *files, CLAIMS)
    counts = [out.count(x) for x in (" proves ", " refutes ", " has the ratio ")]
    assert (status, counts) == (0, [4, 2, 1]), out


@pytest.mark.slow
def test_a_solvers_failure_replays_into_the_folder_of_its_run(secretary, tmp_path):
    (tmp_path / "out").mkdir()
    shutil.copy(OLD / "regress.json", "out")
    solver = f"--solver={OLD / 'table_solver.py'}:table"
    assert secretary("regress", solver, "--replay", OLD / "failure.json", "--out=out").status == 1


@pytest.mark.slow
def test_a_report_is_replaced_by_one_with_all_its_fields(secretary, tmp_path):
    (tmp_path / "out").mkdir()
    shutil.copy(OLD / "report.json", "out")
    flags = [CLAIMS, "--profile=quick", f"--instance={OLD / 'die.toml'}", "--out=out"]
    secretary("verify", "old", "lemma2.i", "step.lemma4", *flags)
    require_all_its_fields(OLD, tmp_path / "out")


@pytest.mark.slow
def test_a_users_claim_suite(pytester):
    for name in ("users_suite.py", "claims.py", "die.toml"):
        shutil.copy(OLD / name, pytester.path)
    pytester.runpytest_subprocess("users_suite.py").assert_outcomes(passed=2)


@pytest.mark.slow
def test_a_program():
    printed = subprocess.check_output([sys.executable, OLD / "program.py"], text=True)
    assert printed == (OLD / "program.txt").read_text()
