import gc
import shlex
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from batch_secretary.harness.cli import app
from batch_secretary.harness.regress import advice, suite
from batch_secretary.harness.search.explore import no_constants_from_source

# As in the workers of `verify`.
gc.set_threshold(50_000)


def pytest_addoption(parser):
    parser.addoption("--afresh-profile", help="the profile at which verdicts are found again")


def pytest_configure(config):
    patient = settings(
        settings.get_profile("default"), deadline=None, suppress_health_check=list(HealthCheck)
    )
    # Hypothesis would ignore --hypothesis-seed in a test that is derandomized.
    is_seed_given = config.getoption("--hypothesis-seed") is not None
    settings.register_profile("seeded", patient, derandomize=not is_seed_given, database=None)
    settings.register_profile("deep", patient, max_examples=2000)
    settings.load_profile(config.getoption("--hypothesis-profile") or "seeded")


@pytest.fixture(autouse=True)
def _same_draws_after_any_other_test():
    with no_constants_from_source():
        yield


@pytest.fixture(autouse=True)
def _advice_on_any_machine(monkeypatch):
    monkeypatch.setattr(advice, "SECONDS", 600)


def pytest_sessionfinish():
    # pytest's last collections would walk every cached proof, until xdist interrupts the worker.
    gc.freeze()


class Ended(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def show_on_failure(request, monkeypatch):
    """Give a function that records a command's output, which pytest shows if the test fails.

    Every command that a test runs with `subprocess.run` is recorded too.
    """

    def record(command, status, out, err):
        text = f"$ {command}\n{out or ''}{err or ''}\n[exit status {status}]\n"
        request.node.add_report_section("call", "command", text)

    def run(*arguments, honest=subprocess.run, **options):
        ended = honest(*arguments, **options)
        record(ended.args, ended.returncode, ended.stdout, ended.stderr)
        return ended

    monkeypatch.setattr(subprocess, "run", run)
    return record


@pytest.fixture
def secretary(capsys, tmp_path, monkeypatch, show_on_failure):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        words = list(map(str, arguments))
        ended = Ended(app.run(words), *capsys.readouterr())
        show_on_failure(shlex.join(["secretary", *words]), *ended)
        return ended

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
def project(pytester, monkeypatch):
    """Make a user's project from files, and return a function that runs pytest in it.

    Import nothing new in such a test: pytester unloads it, and NumPy cannot be loaded twice.
    """
    # pytest-benchmark would take the user's run for one of our own workers.
    monkeypatch.delenv("PYTEST_XDIST_WORKER", raising=False)

    def make(files):
        for name, text in files.items():
            (pytester.path / name).parent.mkdir(parents=True, exist_ok=True)
            (pytester.path / name).write_text(text)
        # `python -m pytest` would put the current folder on the path, which `pytest` does not.
        return partial(pytester.run, sys.executable, "-P", "-m", "pytest")

    return make


@pytest.fixture
def write(tmp_path):
    def file(name, content):
        path = Path(tmp_path, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return file


@pytest.fixture
def planted(monkeypatch):
    """For a fault in what is trusted. The tactics must not remember what it let them find."""
    from batch_secretary.harness.prove.tactics import context, proof_search
    from batch_secretary.model.run_caches import start_a_run

    caches = context._fact, proof_search._library_step
    for each in caches:
        each.cache_clear()
    yield monkeypatch
    start_a_run()
    for each in caches:
        each.cache_clear()
