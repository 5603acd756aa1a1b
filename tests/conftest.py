import gc
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from batch_secretary.harness.cli import app
from batch_secretary.harness.regress import suite

# As in the workers of `verify`.
gc.set_threshold(50_000)
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionfinish():
    # pytest's last collections would walk every cached proof, until xdist interrupts the worker.
    gc.freeze()


class Ended(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def secretary(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        return Ended(app.run(list(map(str, arguments))), *capsys.readouterr())

    return run


@pytest.fixture
def refused(secretary):
    """Runs a command that must reject its input, and returns the one line that says why."""

    def run(*arguments):
        status, out, err = secretary(*arguments)
        assert (status, out) == (2, "")
        (line,) = (line for line in err.splitlines() if "done:" not in line)
        return line

    return run


@pytest.fixture
def few_checks(monkeypatch):
    """Leaves `regress` only its small comparisons, for a test about something else."""
    kept = ("small", "neighbours", "-values", "-repeats", "long-horizon")
    monkeypatch.setattr(
        suite, "CHECKS", {k: x for k, x in suite.CHECKS.items() if k.endswith(kept)}
    )


@pytest.fixture
def write(tmp_path):
    def file(name, content):
        path = Path(tmp_path, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return file
