"""Whole runs of `verify`: workers, interruptions, clusters and disagreements."""

import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from support import EXAMPLES, SECRETARY, has_ended, start_interruptible, wait_until

from batch_secretary import InputError, at_most, claim, verify
from batch_secretary.harness.evidence import Evidence
from batch_secretary.harness.files.writing import locked
from batch_secretary.harness.run import journal
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.run.tasks import Settings, Task
from batch_secretary.harness.run.verify import weigh
from batch_secretary.harness.sweep.engine import sweep
from batch_secretary.properties.catalogue import CATALOGUE

SOME = [
    "verify",
    "lemma1.ii",
    "lemma3",
    "printed.threshold-rule",
    "mine",
    "--profile=quick",
    "--json",
]
MINE = ["--claims", EXAMPLES / "false_conjecture.py"]
WAITING_CLAIM = """
import os, time
from batch_secretary import at_most, claim

@claim("waits", "It runs for as long as the file `hold` exists.")
def waits(p):
    while os.path.exists("hold"):
        open("waiting", "w").close()
        time.sleep(1)
    yield at_most(0, 1)
"""


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.mark.slow
def test_the_report_is_the_same_for_any_workers_and_on_a_cluster(secretary, tmp_path):
    from distributed import LocalCluster

    assert secretary(*SOME, *MINE, "--workers=1", "--out=one").status == 1
    assert secretary(*SOME, *MINE, "--workers=3", "--out=three").status == 1
    options = {
        "n_workers": 2,
        "threads_per_worker": 2,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**options) as cluster:
        assert (
            secretary(*SOME, *MINE, "--scheduler", cluster.scheduler_address, "--out=dask").status
            == 1
        )
    assert len(contents(tmp_path / "one")) == 11
    assert contents(tmp_path / "one") == contents(tmp_path / "three") == contents(tmp_path / "dask")


@pytest.mark.slow
@pytest.mark.parametrize("blow", ["Ctrl-C", "a killed worker", "a killed parent"])
def test_a_run_cut_short_keeps_what_was_finished_and_resumes(blow, secretary, refused, write):
    write("waits.py", WAITING_CLAIM)
    write("hold", "")
    command = [
        "verify",
        "lemma3",
        "waits",
        "--claims=waits.py",
        "--profile=quick",
        "--workers=1",
        "--out=out",
        "--json",
    ]
    with start_interruptible([SECRETARY, *command], start_new_session=True) as run:
        wait_until(
            lambda: (
                Path("waiting").exists() and Path("out", journal.NAME).read_text().count("\n") == 4
            )
        )
        children = psutil.Process(run.pid).children()
        if blow == "Ctrl-C":
            os.killpg(run.pid, signal.SIGINT)
        elif blow == "a killed worker":
            next(child for child in children if "spawn_main" in " ".join(child.cmdline())).kill()
        else:
            run.kill()
        out, err = run.communicate(timeout=90)
    wait_until(lambda: all(has_ended(child.pid) for child in children))
    assert b"Traceback" not in err
    if blow != "a killed parent":
        assert run.returncode == 1
        assert [claim["verdict"] for claim in json.loads(out)["claims"]] == [
            "proved",
            "inconclusive",
        ]
        assert json.loads(Path("out/report.json").read_text()) == json.loads(out)

    Path("hold").unlink()
    assert "another seed" in refused(*command, "--resume", "--seed=1")
    resumed = secretary(*command, "--resume")
    assert "resuming with 3 finished tasks" in resumed.err
    assert resumed[:2] == (0, secretary(*command).out)
    assert not Path("out", journal.NAME).exists()


@pytest.mark.parametrize(("engine", "verdict"), [("prove", "proved"), ("sweep", "held")])
def test_a_witness_within_another_engines_scope_is_a_disagreement(engine, verdict):
    claim, profile = CATALOGUE["printed.threshold-rule"], PROFILES["ci"]
    found = sweep(claim, profile.sweep, 0)
    assert weigh(claim, {"search": found}, profile).as_expected
    result = weigh(claim, {"search": found, engine: Evidence(verdict)}, profile)
    assert not result.as_expected
    assert "THE ENGINES DISAGREE" in result.scope


def test_a_witness_that_does_not_replay_refutes_nothing():
    found = sweep(CATALOGUE["printed.threshold-rule"], PROFILES["ci"].sweep, 0)
    result = weigh(CATALOGUE["lemma1.ii"], {"search": found}, PROFILES["ci"])
    assert (result.verdict, result.as_expected) == ("inconclusive", False)


@pytest.mark.slow
def test_a_false_conjecture_fails_the_run_and_replays(secretary, refused, write):
    text = (EXAMPLES / "false_conjecture.py").read_text()
    write("mine.py", text + "print('noise')")
    status, out, _ = secretary("verify", "mine", "--claims=mine.py", "--out=out", "--json")
    assert (status, json.loads(out)["claims"][0]["verdict"]) == (1, "refuted")
    stored = "out/counterexamples/mine.room-helps.json"
    assert secretary("replay", stored, "--claims=mine.py").status == 0
    assert "--claims FILE.py" in refused("replay", stored)


@pytest.mark.slow
def test_a_vacuous_claim_fails_the_run(secretary, write):
    write("mine.py", WAITING_CLAIM.replace("at_most(0, 1)", "at_most(0, 1, when=False)"))
    status, out, _ = secretary("verify", "waits", "--claims=mine.py", "--json")
    assert (status, json.loads(out)["claims"][0]["verdict"]) == (1, "vacuous")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("def (", "mine.py: line 1: SyntaxError"),
        (WAITING_CLAIM.replace("at_most(0, 1)", "0 <= 1"), "a claim must yield at_most"),
        ("x = 1", "mine.py: defines no claim"),
        ("import sys\nsys.exit(0)", "mine.py: line 2: SystemExit"),
        (
            WAITING_CLAIM.replace("(0, 1)", "(0.5, 1)"),
            "mine.py: waits, line 10: FloatError: 0.5 is not",
        ),
        (WAITING_CLAIM.replace('"waits"', '"../up"'), "must be words"),
        (WAITING_CLAIM.replace('"waits"', '"lemma3"'), "two claims have the id 'lemma3'"),
    ],
)
def test_a_faulty_claims_file_gets_one_line(text, message, refused, write):
    write("mine.py", text)
    assert message in refused("verify", "waits", "--claims=mine.py", "--out=out")
    assert not Path("out/report.json").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["verify", "theorm2"], "did you mean 'theorem2'?"),
        (["claims", "lemma1.iii"], "did you mean 'lemma1.ii'?"),
        (["verify", "lemma3", "--scheduler=nonsense://"], "--scheduler: cannot reach"),
        (["verify", "--resume"], "--out"),
        (["verify", "--profile=fast"], "'fast' is not one of"),
        (["verify", "--workers=0"], "--workers"),
        (["verify", "--claims=absent.py"], "absent.py: cannot read it"),
    ],
)
def test_bad_usage_gets_one_line(arguments, message, refused):
    assert message in refused(*arguments)


@pytest.mark.slow
def test_the_prover_can_have_a_profile_of_its_own(secretary):
    flags = ["--profile=quick", "--proof-profile=ci", "--workers=1", "--out=out", "--json"]
    (entry,) = json.loads(secretary("verify", "step.lemma4.iii", *flags).out)["claims"]
    assert (entry["scope"], entry["engines"]["search"]["instances"]) == ("n ≤ 4", 30)
    said = "Profile quick for the search and the sweep, and ci for the prover"
    assert said in Path("out/README.md").read_text("utf-8")


@pytest.mark.slow
def test_without_out_nothing_is_written(secretary, tmp_path):
    assert secretary("verify", "lemma2.i", "--profile=quick").status == 0
    assert list(tmp_path.iterdir()) == []


def test_a_cluster_without_workers_is_named_as_the_cause(refused, monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setattr("batch_secretary.harness.run.workers._PATIENCE", 0)
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        assert "no worker" in refused("verify", "lemma3", "--scheduler", cluster.scheduler_address)


@pytest.mark.slow
def test_a_folder_that_is_in_use_is_refused_and_is_free_again_after_a_crash(secretary, refused):
    program = (
        "from pathlib import Path; from batch_secretary.harness.files.writing import locked\n"
        "with locked(Path('out')): print(flush=True); input()"
    )
    command = ["verify", "lemma3", "--profile=quick", "--engine=search", "--out=out"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as first:
        first.stdout.readline()
        assert "out: --out: another run is writing here" in refused(*command)
        assert not Path("out", journal.NAME).exists()
        first.kill()
    assert secretary(*command).status == 0
    assert not Path("out", ".lock").exists()


@pytest.mark.filterwarnings("ignore:.*flock")
def test_a_folder_is_locked_on_a_file_system_with_no_flock(tmp_path, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    with locked(tmp_path), pytest.raises(InputError, match="another run"), locked(tmp_path):
        pass
    assert list(tmp_path.iterdir()) == []


def test_a_journal_takes_no_entry_of_another_run(tmp_path):
    task, ours, theirs = Task("lemma3", "prove"), Settings(seed=1), Settings(seed=2)
    other = journal.Journal(tmp_path, theirs, resume=False)
    own = journal.Journal(tmp_path, ours, resume=False)
    other.record(task, Evidence("proved"))
    assert journal.Journal(tmp_path, ours, resume=True).earlier == {}
    own.record(task, Evidence("held"))
    assert journal.Journal(tmp_path, ours, resume=True).earlier == {task: Evidence("held")}


LATE_IMPORTS = [
    "import their_cap; margin = their_cap.MARGIN",
    "from their_cap import MARGIN as margin",
    "margin = importlib.import_module('their_cap').MARGIN",
]


@pytest.mark.slow
@pytest.mark.parametrize("late_import", LATE_IMPORTS)
def test_resume_refuses_once_a_helper_is_edited(late_import, refused, write, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.setattr(journal.Journal, "discard", lambda _: None)
    helper = write("their_cap.py", "MARGIN = 0")
    body = f"    {late_import}\n    yield at_most(p.EV(0, s) + margin, p.V(0, s))\n"
    head = "import importlib\nfrom batch_secretary import *\n@claim('mine', '')\ndef f(p, s):\n"
    flags = {
        "claims": write("mine.py", head + body),
        "profile": "quick",
        "out": helper.parent / "out",
    }
    assert verify("mine", **flags, engine="sweep", workers=1).results[0].verdict == "held"
    write("their_cap.py", "MARGIN = 10")
    options = [f"--{flag}={value}" for flag, value in flags.items()]
    assert f"{helper} has been edited" in refused("verify", "mine", *options, "--resume")


@pytest.mark.slow
def test_a_comparison_that_never_meets_its_premise_is_named(secretary, write):
    text = (EXAMPLES / "true_conjecture.py").read_text() + "    yield at_most(1, 0, when=q > p.d)"
    out = secretary("verify", "mine", "--claims", write("mine.py", text), "--profile=quick").out
    assert out.splitlines()[0].endswith(
        "d; the comparison on line 8 never met its premise in the search"
    )


@pytest.mark.slow
def test_a_claim_that_is_vacuous_only_at_small_sizes_says_that_its_proof_failed():
    @claim("mine", "")
    def mine(p, s):
        if str(p.d) == "43":
            yield at_most(1, 0)

    (result,) = verify(mine, profile="quick").results
    assert result.verdict == "vacuous"
    assert "at larger sizes it is not proved: at line" in result.scope
