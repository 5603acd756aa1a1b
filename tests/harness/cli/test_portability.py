import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT, SECRETARY

WITHOUT_POSIX = """
import os, signal, sys
import multiprocessing.connection, psutil, subprocess, asyncio
for name in ("SIGHUP", "SIGQUIT", "SIGPIPE", "SIGALRM", "alarm"):
    vars(signal).pop(name, None)
for name in ("killpg", "setsid", "getpgid", "setpgid", "set_blocking", "sched_getaffinity"):
    vars(os).pop(name, None)
from batch_secretary.harness.cli import app
sys.exit(app.run(sys.argv[1:]))
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [
        ["--help"],
        ["solve", EXAMPLES / "die.toml"],
        ["verify", "lemma3", "--profile=quick", "--workers=2"],
        ["regress", "--profile=quick", "--scope=T<=3, n=1, d<=3, one-class, iid"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_no_command_needs_a_posix_name(arguments, tmp_path):
    command = [sys.executable, "-c", WITHOUT_POSIX, *arguments]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert ended.returncode == 0, ended.stderr


def test_the_help_and_the_version(secretary):
    text = secretary("--help").out
    assert "130" in text
    assert "<bool>" not in text
    assert version("batch-secretary") in secretary("--version").out


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_gets_one_line():
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run(
            [SECRETARY, "claims"], stdout=full, stderr=subprocess.PIPE, check=False
        )
    assert (ended.returncode, len(ended.stderr.splitlines())) == (2, 1)


@pytest.mark.parametrize("arguments", [["claims"], ["claims", "--json"], ["--version"]])
def test_a_closed_pipe_is_output_that_cannot_be_written(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    ended = subprocess.run(
        [SECRETARY, *arguments], stdout=writing, stderr=subprocess.PIPE, check=False
    )
    os.close(writing)
    assert (ended.returncode, ended.stderr) == (2, b"")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it has no /dev/stdin")
@pytest.mark.parametrize(
    ("command", "file", "said"),
    [
        ("solve", "examples/die.toml", "exactly 14/3"),
        ("replay", "reports/counterexamples/printed.threshold-rule.json", " refutes "),
        ("replay", "reports/proofs/lemma2.i.json", " proves "),
    ],
)
def test_a_file_may_come_through_a_pipe(command, file, said):
    piped = (ROOT / file).read_bytes()
    ended = subprocess.run(
        [SECRETARY, command, "/dev/stdin"], input=piped, capture_output=True, check=True
    )
    assert said.encode() in ended.stdout
