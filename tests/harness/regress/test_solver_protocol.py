"""`regress` on solvers that misbehave. Each is a script that the test writes."""

import json
import shlex
import sys
import time
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import psutil
import pytest
from support import has_ended, wait_until

from batch_secretary import IID, Instance, Markov
from batch_secretary.harness.regress.solver.protocol import read_reply, request_line
from batch_secretary.harness.regress.solver.session import open_session

SCRIPT = """
import json, os, subprocess, sys, time
child = subprocess.Popen(["sleep", "600"])
print(os.getpid(), child.pid, file=open("pids", "a"), flush=True)
def say(**answer):
    entry = {{"value": 0, "offers": [0] * len(request["vacancies"]), "continuation": 0}} | answer
    print(json.dumps({{"answers": [entry] * len(request["queries"])}}), flush=True)
for line in sys.stdin:
    request = json.loads(line)
    {}
"""


@pytest.fixture
def script(write):
    return lambda body: shlex.join([sys.executable, str(write("it.py", SCRIPT.format(body)))])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "message"),
    [
        (
            "sys.exit('out of <memory> \\x1b[0m')",
            "exited with status 1 before it answered. Its standard error ends: out of <memory>",
        ),
        ("os.kill(os.getpid(), 9)", "crashed with signal 9"),
        ("time.sleep(600)", "timed out after 6 s"),
        ("while True: sys.stdout.write('x' * 2**20)", "bytes without an answer"),
        ("print('Loading \\x00 ]]> <a>', flush=True)", "which is not JSON"),
        ("print('[]', flush=True)", 'has no list of "answers"'),
        ("print('{\"answers\": []}', flush=True)", "gave 0 answers to"),
        ("say(value=float('nan'))", "value: 'NaN' is not a finite number"),
        ("say(continuation=None)", "continuation: expected a number, found null"),
        ("say(offers=[99])", "is infeasible"),
        ("say(offers=[-1])", "offers: expected a whole number of at least 0"),
    ],
)
def test_a_fault_gets_a_clear_report_and_leaves_no_process(body, message, script, secretary):
    status, out, _ = secretary("regress", "--solver-cmd", script(body), "--timeout=2", "--out=out")
    assert status == 1
    assert message in out
    assert "\x1b" not in out
    assert message in ElementTree.parse("out/junit.xml").find("*/failure").text
    assert len(list(Path("out/failures").iterdir())) == 1
    wait_until(lambda: all(has_ended(int(pid)) for pid in Path("pids").read_text().split()))


@pytest.mark.parametrize("error", [OSError, SystemError])
def test_children_are_killed_where_an_environment_cannot_be_read(
    error, script, tmp_path, monkeypatch
):
    def unreadable(process):
        raise error

    def listed_late(process, recursive, children=psutil.Process.children):
        # Time for a solver whose input was closed to end, and so to orphan its child.
        time.sleep(0.3)
        return children(process, recursive)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(psutil.Process, "children", listed_late)
    monkeypatch.setattr(psutil.Process, "environ", unreadable)
    instance = Instance(1, 0, IID(1, [1]))
    with closing(open_session(command=script("say()"))) as session:
        session.ask(instance, [instance.query(1, 0, [1])])
    wait_until(lambda: all(has_ended(int(pid)) for pid in Path("pids").read_text().split()))


def test_a_run_of_skips_alone_fails(script, secretary, few_checks):
    command = script('print(\'{"unsupported": "too hard"}\', flush=True)')
    status, out, _ = secretary("regress", "--solver-cmd", command, "--profile=quick", "--out=out")
    assert status == 1
    assert "as unsupported: too hard" in out
    assert ElementTree.parse("out/junit.xml").getroot().get("failures") == "1"


@pytest.mark.slow
def test_the_first_answer_may_be_slow(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    instance = Instance(1, 0, IID(1, [1]))
    with closing(open_session(command=script("time.sleep(3.2); say()"), timeout=3)) as session:
        assert session.ask(instance, [instance.query(1, 0, [1])]) == [(0, (0,), 0)]


def test_a_request_is_expanded_and_an_answer_may_use_json_numbers():
    instance = Instance(2, 2, IID(2, [1, 4]), underage_cost=2)
    queries = [instance.query(1, 0, [-1, "1/3"])]
    law = {"vectors": [["1", "1"], ["1", "4"], ["4", "4"]], "probabilities": ["1/4", "1/2", "1/4"]}
    assert json.loads(request_line(instance, queries, expanded=True)) == {
        "format": 1,
        "periods": 2,
        "vacancies": [2],
        "underage_cost": ["2"],
        "scores": [law, law],
        "queries": [{"period": 1, "filled": [0], "scores": ["-1", "1/3"]}],
    }
    (answer,) = read_reply(
        '{"answers": [{"value": 0.1, "offers": [1], "continuation": "-4"}]}', instance, queries
    ).answers
    assert (answer.value * 10, answer.offers, answer.continuation) == (1, (1,), -4)
    chain = Instance(4, 1, Markov([[1]], [1], [[1]]))
    assert (
        json.loads(request_line(chain, [], expanded=True))["markov"]["transitions"] == [[["1"]]] * 3
    )


@pytest.mark.slow
def test_a_python_solver_may_print_and_its_exception_is_located(secretary, write):
    write("model.py", "def solve(instance):\n    print('thinking')\n    return 1 / 0\n")
    status, out, _ = secretary("regress", "--solver=model.py:solve")
    assert status == 1
    assert "ZeroDivisionError: division by zero (model.py, line 3)" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--solver=mine.py"], "expected FILE.py:NAME"),
        (["--solver=absent.py:solve"], "absent.py: cannot read it"),
        (["--solver=mine.py:slove"], "did you mean 'solve'?"),
        (["--solver-cmd=./absent"], "./absent: cannot run it"),
        (["--solver-cmd='open"], "--solver-cmd: no closing quotation"),
        (["--solver=mine.py:solve", "--solver-cmd=x"], "not both"),
        (["--tolerance=nan"], "--tolerance: 'nan' is not a finite number"),
        (["--tolerance=-1"], "--tolerance: must be at least 0"),
        (["--replay=mine.py"], "mine.py: not valid"),
    ],
)
def test_bad_usage_gets_one_line(arguments, message, refused, write):
    write("mine.py", "def solve(instance): ...")
    assert message in refused("regress", *arguments)
