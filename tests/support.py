import json
import signal
import subprocess
import sys
import time
from fractions import Fraction
from hashlib import sha256
from pathlib import Path

import psutil
from hypothesis import strategies as st

from batch_secretary import Instances, instance_strategy
from batch_secretary.harness.prove.tracing import claims
from batch_secretary.harness.score_files.reader import read_scores
from batch_secretary.harness.score_files.rows import ScoreFile
from batch_secretary.harness.user_code.exact import nearly_as_written

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
SECRETARY = str(Path(sys.executable).with_name("secretary"))


def instances():
    """Every form of instance that the solvers accept."""
    domains = st.builds(
        Instances,
        scores=st.sampled_from(["independent", "identical", "markov", "changing-markov"]),
        classes=st.sampled_from(["one", "several"]),
        batch_size=st.sampled_from(["fixed", "random"]),
    )
    return domains.flatmap(instance_strategy)


def remove_the_guards(monkeypatch):
    monkeypatch.setattr(claims, "guarding", lambda run, functions: nearly_as_written(functions))
    monkeypatch.setattr(claims, "checked_call", lambda function: function)


def digest_of(folder):
    files = sorted((p for p in folder.rglob("*.*") if p.suffix != ".pyc"), key=Path.as_posix)
    return sha256(b"".join(map(Path.read_bytes, files))).hexdigest()[:16]


def require_all_its_fields(old_folder, new_folder):
    """The new `report.json` must have the verdicts and every field of a release's."""
    old, new = (json.loads((x / "report.json").read_bytes()) for x in (old_folder, new_folder))
    assert new.keys() >= old.keys()
    for before, now in zip(old["claims"], new["claims"], strict=True):
        assert now.keys() >= before.keys()
        assert all(now[key] == before[key] for key in ("verdict", "every_size", "every_k"))
        assert now["engines"].keys() == before["engines"].keys()
        for engine, evidence in before["engines"].items():
            assert now["engines"][engine].keys() >= evidence.keys()


def start_interruptible(command, **options):
    """Start a command that hears Ctrl-C, with its output piped."""
    return subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A background job ignores Ctrl-C, and would pass that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    )


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def scores_in(path, **keys):
    """Every score that a score file gives, rising."""
    column = read_scores(ScoreFile(path, **keys))
    pairs = zip(column.numerators, column.counts, strict=True)
    return [Fraction(x, column.denominator) for x, count in pairs for _ in range(count)]
