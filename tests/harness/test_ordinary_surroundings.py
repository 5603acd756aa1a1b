"""Settings of pytest, of Python and of libraries that users have, and that must change nothing."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from support import EXAMPLES, SECRETARY, has_ended, wait_until

from batch_secretary import IID, Continuous, Instance, approximate, verify
from batch_secretary.harness.regress.solver.process import SolverProcess
from batch_secretary.harness.regress.solver.protocol import Hang
from batch_secretary.harness.user_code.deadline import Overdue
from batch_secretary.harness.user_code.worker_process import WorkerProcess
from batch_secretary.model.solvers.simulate import simulate

HEAD = "from batch_secretary import *\n"
TRUE = HEAD + '@claim("mine", "x")\ndef mine(p, s):\n    yield at_most(p.EV(0, s), p.V(0, s){})\n'
TABLE = (EXAMPLES / "table_solver.py").read_text()
SCOPE = "n=1, one-class, independent, one-law, fixed-size, no-cost"
SMALL = f"{SCOPE}, T<=4, d<=2"
SUITE = HEAD + 'test_solver = solver_suite("dp.py:table", profile="quick", scope="{}")\n'
REGRESS = ["regress", "--solver=dp.py:table", "--profile=quick", f"--scope={SMALL}"]
VERIFY = ["verify", "mine", "--claims=mine.py", "--profile=quick"]


def table_that_first(statement):
    return "import os, time, warnings\n" + TABLE.replace(
        "    rows = [[", f"    {statement}\n    rows = [["
    )


def run(*command, folder, **variables):
    options = {"cwd": folder, "env": os.environ | variables, "capture_output": True, "text": True}
    return subprocess.run(command, **options)


@pytest.mark.slow
def test_a_right_solver_on_a_slow_machine_is_green_with_warnings_as_errors(project):
    slow = table_that_first("time.sleep(0.1 * (T == 12))")
    assert project({"dp.py": slow, "test_dp.py": SUITE.format(SCOPE)})("-W", "error").ret == 0


@pytest.mark.slow
def test_a_solvers_warning_reaches_pytest_at_the_solvers_line(project):
    solver = table_that_first('warnings.warn("out of range", RuntimeWarning)')
    result = project({"dp.py": solver, "test_dp.py": SUITE.format(SMALL)})()
    result.stdout.fnmatch_lines(["*dp.py:3: RuntimeWarning: out of range"])


def test_a_file_knows_its_absolute_path(secretary, write):
    write("mine.py", TRUE.format("") + "import os\nassert os.path.isabs(__file__)")
    assert secretary("claims", "mine", "--claims=mine.py").status == 0


def test_a_solver_that_reads_its_input_as_it_loads_gets_its_line(refused, write):
    write("dp.py", "cases = int(input())\n" + TABLE)
    assert "dp.py: line 1: EOFError" in refused(*REGRESS)


@pytest.mark.slow
def test_pytest_places_each_test_of_a_suite_in_the_users_file(project):
    hook = (
        "def pytest_collection_finish(session):\n    print({x.location[:2] for x in session.items})"
    )
    tests = SUITE.format(SMALL) + 'test_claims = claim_suite("mine.py")\n'
    files = {"dp.py": TABLE, "mine.py": TRUE.format(""), "conftest.py": hook, "test_it.py": tests}
    (line,) = (x for x in project(files)("--collect-only", "-qq").outlines if x.startswith("{"))
    assert set(line[2:-2].split("), (")) == {"'test_it.py', 1", "'test_it.py', 2"}


def test_a_worker_needs_no_socket(monkeypatch):
    monkeypatch.setattr("socket.socket", None)
    assert verify("lemma3", engine="sweep", profile="quick").as_expected


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ends a process with its pipe")
def test_a_busy_solver_ends_with_the_pytest_that_started_it(write, tmp_path):
    write("dp.py", table_that_first("os.mkdir(f'pid-{os.getpid()}'), sum(range(10**11))"))
    write("test_dp.py", SUITE.format(SMALL))
    with subprocess.Popen([sys.executable, "-m", "pytest"], cwd=tmp_path) as process:
        wait_until(lambda: any(tmp_path.glob("pid-*")))
        process.kill()
    wait_until(lambda: all(has_ended(int(x.name[4:])) for x in tmp_path.glob("pid-*")))


@pytest.mark.slow
@pytest.mark.parametrize("command", [REGRESS, VERIFY], ids=["regress", "verify"])
def test_every_file_is_opened_with_its_encoding(command, write, tmp_path):
    write("dp.py", TABLE), write("mine.py", TRUE.format(""))
    strict = {"PYTHONWARNDEFAULTENCODING": "1", "PYTHONWARNINGS": "error"}
    assert run(SECRETARY, *command, "--out=out", folder=tmp_path, **strict).returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize("law", [IID(40, range(1, 101)), Continuous(40, "normal", mean=0, sd=1)])
def test_numpy_may_be_told_to_raise(law):
    def answers():
        bounds = approximate(Instance(20, 10, law))
        return bounds.lower, bounds.widest, bounds.thresholds(20, 0), simulate(bounds, 9, 0)

    usual = answers()
    with np.errstate(all="raise"):
        assert answers() == usual


@pytest.mark.slow
def test_a_picture_needs_no_backend(tmp_path):
    backend = "module://matplotlib_inline.backend_inline"
    run(
        SECRETARY,
        "solve",
        EXAMPLES / "die.toml",
        "--plot=a.png",
        folder=tmp_path,
        MPLBACKEND=backend,
    )
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "label",
    ['f"{1 / 3:.2f}"', '"{:.2f}".format(1 / 3)', 'format(1 / 3, ".2f")', '"%.2f" % (1 / 3)'],
)
def test_a_label_may_format_a_quotient(label, write):
    text = TRUE.format(f" - 1, 'share ' + {label}")
    exec(compile(text, write("mine.py", text), "exec"), defined := {})
    (result,) = verify(defined["mine"], engine="prove", profile="quick").results
    assert "share 0.33" in str(result.counterexample)


def test_an_error_in_a_claim_names_its_sizes(refused, write):
    write("mine.py", TRUE.format(" / p.d"))
    line = refused(*VERIFY)
    assert ("line 4: ZeroDivisionError" in line, line.endswith("d = 0)")) == (True, True)


def test_a_profiler_that_cannot_be_started_again_is_no_error(write, monkeypatch):
    """A profiler in C, such as pyinstrument's, shows as an object that is no function."""
    monkeypatch.setattr(sys, "getprofile", object)
    exec(compile(text := TRUE.format(""), write("mine.py", text), "exec"), defined := {})
    assert verify(defined["mine"], engine="prove").results[0].every_size


def test_a_frozen_clock_stops_no_time_limit(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 0)
    monkeypatch.setattr("queue.time", lambda: 0)
    with pytest.raises(Hang):
        SolverProcess([sys.executable, "-c", "input(); input()"], 0.1, Path()).exchange("")
    worker = WorkerProcess()
    with pytest.raises(Overdue):
        worker.call(time.sleep, 60, seconds=0.1)
    worker.close()


CTRL_C_AS_A_WORKER_STARTS = """
import multiprocessing.context, os, signal
from batch_secretary.harness.user_code.worker_process import WorkerProcess

def start(process, honest=multiprocessing.context.SpawnProcess.start):
    honest(process)
    for pid in (process.pid, os.getpid()):
        os.kill(pid, signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
multiprocessing.context.SpawnProcess.start = start
try:
    WorkerProcess().close()
except KeyboardInterrupt:
    print("heard")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_a_ctrl_c_is_heard_while_a_worker_starts_and_only_by_its_parent(tmp_path):
    ended = run(sys.executable, "-c", CTRL_C_AS_A_WORKER_STARTS, folder=tmp_path)
    assert (ended.stdout, ended.stderr) == ("heard\n", "")


@pytest.mark.skipif(sys.version_info < (3, 13), reason="Python has the variable from 3.13 on")
def test_the_number_of_workers_follows_pythons_own(tmp_path):
    program = "from batch_secretary.harness.run.workers import cores; print(cores())"
    assert run(sys.executable, "-c", program, folder=tmp_path, PYTHON_CPU_COUNT="1").stdout == "1\n"
