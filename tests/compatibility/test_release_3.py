"""What was stored by, or written against, commit bcaf654. Never edit the files in release_3/."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import digest_of

OLD = Path(__file__).parent / "release_3"
DIGEST = "28540dcb567ed4fc"
CLAIMS, MODELS = f"--claims={OLD / 'claims.py'}", f"--model={OLD / 'models.py'}"


def test_the_files_are_as_the_release_left_them():
    assert digest_of(OLD) == DIGEST


@pytest.mark.slow
def test_proofs_and_counterexamples(secretary):
    files = [*(OLD / "proofs").iterdir(), *(OLD / "counterexamples").iterdir()]
    status, out, _ = secretary(
        "replay", *files, CLAIMS, MODELS, "--model=paper", "--model=discount"
    )
    assert (status, out.count(" proves "), out.count(" refutes ")) == (0, 9, 2)


def test_the_baseline(secretary):
    assert secretary("baseline", OLD / "baseline.json").status == 0


@pytest.mark.slow
def test_a_failure_at_a_value_of_a_parameter(secretary, tmp_path):
    (tmp_path / "out").mkdir()
    shutil.copy(OLD / "regress.json", "out")
    solver = f"--solver={OLD / 'table_solver.py'}:table"
    replay = ["--replay", OLD / "failure.json", "--model=discount", "--set=beta=3/4", "--out=out"]
    assert secretary("regress", solver, *replay).status == 1
    old, new = (json.loads((x / "regress.json").read_bytes()) for x in (OLD, tmp_path / "out"))
    # A replay learns no scope, so it has no caveat.
    assert new.keys() >= old.keys() - {"caveats"}


@pytest.mark.slow
def test_a_report_on_families_is_replaced_by_one_with_all_its_fields(secretary, tmp_path):
    (tmp_path / "out").mkdir()
    shutil.copy(OLD / "report.json", "out")
    secretary("verify", "lemma2.i", "lemma1.ii", MODELS, "--profile=quick", "--out=out")
    old, new = (json.loads((x / "report.json").read_bytes()) for x in (OLD, tmp_path / "out"))
    assert new.keys() >= old.keys()
    for before, now in zip(old["claims"], new["claims"], strict=True):
        assert now.keys() >= before.keys()
        assert (now["verdict"], now["every_size"]) == (before["verdict"], before["every_size"])


@pytest.mark.slow
def test_claims(secretary):
    out = secretary("verify", "old", CLAIMS, "--profile=quick", "--json").out
    found = [(claim["verdict"], claim["every_size"]) for claim in json.loads(out)["claims"]]
    assert found == [("proved", True)] * 3 + [("refuted", False)]


@pytest.mark.slow
def test_a_users_solver_suite(pytester):
    for name in ("users_suite.py", "table_solver.py"):
        shutil.copy(OLD / name, pytester.path)
    result = pytester.runpytest_subprocess("users_suite.py", "-k", "small or answers-something")
    assert result.ret == 0
    assert result.parseoutcomes()["passed"] >= 2


def test_a_program():
    printed = subprocess.check_output([sys.executable, OLD / "program.py"], text=True)
    assert printed == (OLD / "program.txt").read_text()
