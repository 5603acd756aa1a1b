"""A user's code that never ends is given up, even if it is stuck inside one built-in call."""

import json
import os
import signal
import time
from dataclasses import replace

import psutil
import pytest
from support import ROOT, SECRETARY, start_interruptible

from batch_secretary.harness.cli import replays
from batch_secretary.harness.run import workers
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.user_code import loading as user_code

HEAD = "from batch_secretary import *\n"
STUCK = "sum(range(10**13))"
CLAIM = "@claim({id!r}, '')\ndef f(p, s):\n    yield at_most(0, {side})\n"


@pytest.fixture(autouse=True)
def _no_worker_is_left():
    yield
    commands = (" ".join(child.cmdline()) for child in psutil.Process().children())
    assert not [command for command in commands if "spawn_main" in command]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flag", "text"),
    [
        ("--claims", "while True: pass"),
        ("--claims", STUCK),
        ("--model", f"m = Model('m', terminal=lambda d, q, u: {STUCK})"),
    ],
)
def test_a_file_that_never_loads_is_refused(flag, text, refused, write, monkeypatch):
    monkeypatch.setattr(user_code, "SECONDS_TO_START", 2)
    line = refused("verify", flag, write("mine.py", HEAD + text))
    assert "mine.py: it was still loading after 2 s" in line


def test_a_file_that_ends_the_process_is_refused(refused, write):
    file = write("mine.py", "import os\nos._exit(0)")
    assert "mine.py: loading it ended the process" in refused("verify", "--claims", file)


@pytest.mark.slow
def test_a_claim_that_is_always_stuck_is_refused(refused, write, monkeypatch):
    monkeypatch.setattr(workers, "SECONDS_TO_START", 2)
    file = write("mine.py", HEAD + CLAIM.format(id="mine", side=STUCK))
    assert "mine, line 2: it was still running" in refused("verify", "mine", "--claims", file)


@pytest.mark.slow
def test_one_that_sticks_later_is_inconclusive_and_the_run_goes_on(secretary, write, monkeypatch):
    monkeypatch.setitem(PROFILES, "quick", replace(PROFILES["quick"], seconds=10))
    monkeypatch.setattr(workers, "OVERRUN", 0)
    # Of the instances that a claim meets, only the search's wide ones have a score so large.
    stuck = CLAIM.format(id="mine.stuck", side=f"{STUCK} if max(s) > 100 and p.d < 12 else 0")
    text = HEAD + stuck + CLAIM.format(id="mine.fine", side=0)
    options = ["--claims", write("mine.py", text), "--engine=search", "--workers=1", "--json"]
    claims = json.loads(secretary("verify", "mine", *options, "--profile=quick").out)["claims"]
    assert [each["verdict"] for each in claims] == ["inconclusive", "held"]
    assert "the search engine gave up after 10 s" in claims[0]["scope"]


@pytest.mark.slow
def test_so_is_a_replay(secretary, refused, write, monkeypatch):
    write("mine.py", HEAD + CLAIM.format(id="mine", side=-1))
    secretary("verify", "mine", "--claims=mine.py", "--engine=search", "--out=out")
    write("mine.py", HEAD + CLAIM.format(id="mine", side=STUCK))
    monkeypatch.setattr(replays, "_SECONDS", 3)
    monkeypatch.setattr(replays, "OVERRUN", 0)
    assert "had not ended" in refused("replay", "out/counterexamples/mine.json", "--claims=mine.py")


@pytest.mark.slow
@pytest.mark.parametrize("attempt", range(12))
def test_ctrl_c_always_ends_a_replay(attempt):
    command = [SECRETARY, "replay", *sorted((ROOT / "reports" / "proofs").glob("theorem*.json"))]
    with start_interruptible(command) as run:
        while psutil.Process(run.pid).cpu_times().user < 0.8 + attempt / 20:
            time.sleep(0.01)
        os.kill(run.pid, signal.SIGINT)
        assert (*run.communicate(timeout=90), run.returncode) == (b"", b"", 130)
