"""The package outside the checkout: its source distribution, its wheel, and an install."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

import pytest
from support import ROOT

LAYERS = ["model", "properties", "harness"]


def shipped():
    files = (
        path for layer in LAYERS for path in (ROOT / layer).rglob("*.*") if path.suffix != ".pyc"
    )
    return [path.relative_to(ROOT) for path in (ROOT / "__init__.py", ROOT / "py.typed", *files)]


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.mark.slow
def test_the_source_distribution_has_all_that_the_tests_read(tmp_path):
    source = tmp_path / "source"
    # The folders that hold the project, and the files beside them.
    for name in (*LAYERS, "benchmarks", "docs", "examples", "reports", "tests"):
        made = shutil.ignore_patterns("__pycache__", ".hypothesis", ".pytest_cache", ".secretary")
        shutil.copytree(ROOT / name, source / name, ignore=made)
    for name in ("__init__.py", "py.typed", "pyproject.toml", "MANIFEST.in", "Makefile"):
        shutil.copy(ROOT / name, source)
    for name in ("README.md", "LICENSE", "CITATION.cff"):
        shutil.copy(ROOT / name, source)
    reports = source / "reports"
    uncommitted = {reports / "report.json", *reports.rglob("*.html")}
    needed = {x.relative_to(source) for x in set(source.rglob("*")) - uncommitted if x.is_file()}
    run(sys.executable, "-m", "build", "--sdist", "--no-isolation", cwd=source)
    with tarfile.open(*(source / "dist").iterdir()) as archive:
        inside = {Path(*Path(name).parts[1:]) for name in archive.getnames()}
    assert needed - inside == set()


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_install_verifies_beside_a_users_model_py(origin, tmp_path, write):
    source, venv = tmp_path / "source", tmp_path / "venv"
    for name in (*shipped(), "pyproject.toml", "README.md", "LICENSE"):
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, source / name)
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
        (target,) = (source / "dist").iterdir()
        inside = {name for name in zipfile.ZipFile(target).namelist() if "dist-info" not in name}
        assert inside == {f"batch_secretary/{name}" for name in shipped()}
    else:
        identity = [
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.invalid",
            "-c",
            "commit.gpgsign=false",
        ]
        for words in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Test"]):
            run("git", *words, cwd=source)
        target = f"git+{source.as_uri()}"
    # The new environment borrows our dependencies, so no network is needed. A folder named in a
    # .pth file has its own .pth files ignored, so the editable install stays out of sight.
    run(sys.executable, "-m", "venv", "--without-pip", venv)
    (next(venv.glob("lib/*/site-packages")) / "borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    python, options = venv / "bin" / "python", ["--no-index", "--no-deps", "--no-build-isolation"]
    run(
        python,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--ignore-installed",
        *options,
        target,
        cwd=tmp_path,
    )

    for layer in LAYERS:
        folder = write(f"work/{layer}.py", "raise SystemExit('the wrong module')").parent
    there = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder)}}
    assert str(venv) in run(python, "-c", "import batch_secretary as b; print(b.__file__)", **there)
    out = run(
        venv / "bin" / "secretary",
        "verify",
        "lemma3",
        "printed.threshold-rule",
        "--out=out",
        **there,
    )
    assert "1 proved, 1 refuted" in out
    assert Path(folder, "out", "index.html").exists()
