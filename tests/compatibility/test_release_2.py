"""What was stored by, or written against, commit 6578d9a. Never edit the files in release_2/."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import digest_of

OLD = Path(__file__).parent / "release_2"
DIGEST = "f3028e5fe0ab813a"


def test_the_files_are_as_the_release_left_them():
    assert digest_of(OLD) == DIGEST


@pytest.mark.parametrize(("name", "value"), [("auction.toml", 8.038957), ("normal.toml", 4.105761)])
def test_continuous_instances(name, value, secretary):
    solved = json.loads(secretary("solve", OLD / "instances" / name, "--json", "--approx").out)
    # That release printed the midpoint, with digits that its bounds did not support.
    width = float(solved["upper"]) - float(solved["lower"])
    assert float(solved["decimal"]) == pytest.approx(value, rel=1e-6, abs=width)


def test_counterexamples_of_changed_models(secretary):
    status, out, _ = secretary("replay", *(OLD / "counterexamples").iterdir())
    assert (status, out.count(" refutes ")) == (0, 4)


@pytest.mark.slow
def test_the_baseline(secretary):
    assert secretary("baseline", OLD / "baseline.json").status == 0


def test_a_failure_under_a_changed_model(secretary, tmp_path):
    (tmp_path / "out").mkdir()
    shutil.copy(OLD / "regress.json", "out")
    solver = f"--solver={OLD / 'table_solver.py'}:table"
    replay = ["--replay", OLD / "failure.json", "--model=discount", "--out=out"]
    assert secretary("regress", solver, *replay).status == 1
    old, new = (json.loads((x / "regress.json").read_bytes()) for x in (OLD, tmp_path / "out"))
    assert new.keys() >= old.keys()


@pytest.mark.slow
def test_a_report_on_several_models_is_replaced_by_one_with_all_its_fields(secretary, tmp_path):
    (tmp_path / "out").mkdir()
    shutil.copy(OLD / "report.json", "out")
    models = ["--model=paper", "--model=setup-cost", "--model=waiting-cost"]
    secretary("verify", "lemma2.i", "theorem2", *models, "--profile=quick", "--out=out")
    old, new = (json.loads((x / "report.json").read_bytes()) for x in (OLD, tmp_path / "out"))
    assert new.keys() >= old.keys()
    for before, now in zip(old["claims"], new["claims"], strict=True):
        assert now.keys() >= before.keys()
        assert now["engines"]["prove"].keys() >= before["engines"]["prove"].keys()
        assert now["verdict"] == before["verdict"] or before["verdict"] == "held"


@pytest.mark.slow
def test_claims(secretary):
    out = secretary("verify", "old", "--claims", OLD / "claims.py", "--profile=quick", "--json").out
    found = [(claim["verdict"], claim["every_size"]) for claim in json.loads(out)["claims"]]
    assert found == [("proved", True)] * 6 + [("proved", False), ("refuted", False)]


@pytest.mark.slow
def test_models(secretary):
    model = f"--model={OLD / 'models.py'}:patient"
    out = secretary("verify", "lemma1.ii", model, "--profile=quick", "--json").out
    assert [claim["every_size"] for claim in json.loads(out)["claims"]] == [True]


def test_a_program():
    printed = subprocess.check_output([sys.executable, OLD / "program.py"], text=True)
    assert printed == (OLD / "program.txt").read_text()
