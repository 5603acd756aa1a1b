"""What was stored by, or written against, commit e27363e. Never edit the files in release_1/."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, digest_of

OLD = Path(__file__).parent / "release_1"
DIGEST = "a7c1c0684fcce7f8"


def stored(name):
    return json.loads((OLD / name).read_bytes())


def test_the_files_are_as_the_release_left_them():
    assert digest_of(OLD) == DIGEST


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("die.toml", "4.666666667"),
        ("markov.json", "7.32025"),
        ("past-scores.toml", "599.586491"),
        ("two-classes.toml", "30.96827697"),
    ],
)
def test_instances(name, value, secretary):
    assert (
        json.loads(secretary("solve", OLD / "instances" / name, "--json").out)["decimal"] == value
    )


def test_counterexamples(secretary):
    status, out, _ = secretary("replay", *(OLD / "counterexamples").iterdir())
    assert (status, out.count(" refutes ")) == (0, 16)


def test_the_baseline(secretary):
    assert secretary("baseline", OLD / "baseline.json").status == 0


@pytest.mark.slow
def test_a_failure_and_a_solver(secretary, tmp_path):
    replay = ["regress", "--replay", OLD / "failure.json", "--out=out"]
    (tmp_path / "out").mkdir()
    shutil.copy(OLD / "regress.json", "out")
    assert secretary(*replay, f"--solver={OLD / 'solver.py'}:Solver").status == 0
    assert json.loads(Path("out/regress.json").read_bytes()).keys() >= stored("regress.json").keys()
    wrong = ROOT / "tests" / "wrong_solvers.py"
    assert secretary(*replay, f"--solver={wrong}:SingleThreshold").status == 1


@pytest.mark.slow
def test_a_report_is_replaced_by_one_with_all_its_fields(secretary, tmp_path):
    (tmp_path / "out").mkdir()
    shutil.copy(OLD / "report.json", "out")
    secretary("verify", "lemma3", "printed.threshold-rule", "--profile=quick", "--out=out")
    old, new = stored("report.json"), json.loads(Path("out/report.json").read_bytes())
    assert new.keys() >= old.keys()
    for before, now in zip(old["claims"], new["claims"], strict=True):
        assert now.keys() >= before.keys()
        assert now["verdict"] == before["verdict"]
        assert now["engines"]["prove"].keys() >= before["engines"]["prove"].keys()


@pytest.mark.slow
def test_claims(secretary):
    out = secretary("verify", "old", "--claims", OLD / "claims.py", "--profile=quick", "--json").out
    assert [claim["verdict"] for claim in json.loads(out)["claims"]] == ["proved"] * 4 + ["refuted"]


def test_a_program():
    printed = subprocess.check_output([sys.executable, OLD / "program.py"], text=True)
    assert printed == (OLD / "program.txt").read_text()
