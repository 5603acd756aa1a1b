"""`verify` as a function, and `--require proved`."""

import json
import os
import subprocess
import sys
from fractions import Fraction

import pytest
from support import EXAMPLES

from batch_secretary import InputError, Model, at_most, claim, for_every, verify
from batch_secretary.harness.run import tasks

SCRIPT = """
from batch_secretary import verify
print("started")
report = verify("mine", claims={!r}, model="discount", values={{"beta": 1}}, profile="quick")
for x in report.results:
    print(x.id, x.model, x.verdict, x.every_size, x.counterexample, report.as_expected)
"""


@pytest.mark.slow
@pytest.mark.parametrize("how", [["../script.py"], ["-"]])
def test_a_script_needs_no_main_guard_and_nothing_is_printed_or_written(how, write, tmp_path):
    script = write("script.py", SCRIPT.format(str(EXAMPLES / "true_conjecture.py")))
    (folder := tmp_path / "empty").mkdir()
    ended = subprocess.run(
        [sys.executable, *how], input=script.read_text(), cwd=folder, capture_output=True, text=True
    )
    assert (ended.stdout, ended.stderr) == (
        "started\nmine.batch-helps discount proved True None True\n",
        "",
    )
    assert list(folder.iterdir()) == []


def with_a_bonus(bonus, processes=None):
    @claim("mine", "A batch is worth the bonus.")
    @for_every("0 <= q <= d")
    def mine(p, s, q):
        if processes is not None:
            processes.add(os.getpid())
        yield at_most(p.EV(q, s) + bonus, p.V(q, s))

    return mine


@pytest.mark.slow
def test_an_object_runs_in_this_process_with_no_time_limit(monkeypatch):
    limits, deadline = [], tasks.deadline
    monkeypatch.setattr(tasks, "deadline", lambda seconds: limits.append(seconds) or deadline(None))
    assert verify(with_a_bonus(0, processes := set()), engine="search", profile="quick")
    assert (processes, set(limits)) == ({os.getpid()}, {None})


@pytest.mark.slow
def test_an_object_that_is_defined_again_gets_a_new_verdict():
    true, false = (verify(claims=with_a_bonus(x), profile="quick") for x in (0, 1))
    assert (bool(true), true.results[0].every_size, bool(false)) == (True, True, False)
    (result,) = false.results
    found = result.counterexample
    assert (result.verdict, found.instance.periods, found.inputs) == ("refuted", 1, {"s": (0,)})
    assert "at q = 0, bonus = 1: at_most(p.EV(q, s) + bonus, p.V(q, s))" in str(found)


def test_an_object_is_vetted_as_a_file_is():
    @claim("mine", "")
    def forgetful(p, s):
        at_most(1, 0)
        yield at_most(0, 1)

    with pytest.raises(InputError, match="never yields it"):
        verify(forgetful)


@pytest.mark.slow
def test_out_gets_the_report_of_the_command(secretary, tmp_path):
    flags = {"profile": "quick", "engine": ["search"], "model": "discount", "seed": 3}
    verify("lemma1.ii", out=tmp_path / "a", values={"beta": Fraction(1, 3)}, **flags)
    options = ["--profile=quick", "--engine=search", "--model=discount", "--seed=3"]
    secretary("verify", "lemma1.ii", *options, "--set=beta=1/3", "--out=b")
    assert (tmp_path / "a/report.json").read_text() == (tmp_path / "b/report.json").read_text()


def test_ctrl_c_stops_the_caller_too():
    @claim("mine", "")
    def interrupted(p, s):
        raise KeyboardInterrupt
        yield

    with pytest.raises(KeyboardInterrupt):
        verify(interrupted)


@pytest.mark.parametrize(
    ("ids", "flags", "said"),
    [
        (["claims.py"], {}, "write claims='claims.py'"),
        ([lambda p, s: 0], {}, "expected an id or a claim, found a function"),
        ([], {"claims": []}, "there is no claim in it"),
        ([], {"profil": "ci"}, "did you mean 'profile'"),
        ([], {"set": {}}, "did you mean 'values'"),
        ([], {"values": "beta=1"}, "expected a dict"),
        ([], {"profile": "quik"}, "did you mean 'quick'"),
        ([], {"engine": "serch"}, "did you mean 'search'"),
        ([], {"model": Model("mine")}, "FILE.py:NAME"),
        ([], {"require": True}, '"proved"'),
        ([], {"require": "proved", "engine": "search"}, "needs the prover"),
        ([], {"workers": 0}, "at least 1"),
        ([with_a_bonus(0)], {"scheduler": "somewhere"}, "needs the claims in a file"),
    ],
)
def test_a_misuse_is_refused_with_the_right_form(ids, flags, said):
    with pytest.raises(InputError) as refusal:
        verify(*ids, **flags)
    assert said in str(refusal.value)


CLAIMS = """
from batch_secretary import at_most, claim, for_every
@claim("mine.proved", "")
@for_every("0 <= q <= d")
def proved(p, s, q): yield at_most(p.EV(q, s), p.V(q, s))
@claim("mine.bounded", "")
def bounded(p, s): yield from (at_most(p.EV(q, s), p.V(q, s)) for q in range(p.d))
@claim("mine.held", "")
def held(p, s): yield at_most(p.V(0, s).denominator, 2 * p.V(0, s).denominator)
@claim("mine.false", "", expected="refuted")
def false(p, s): yield at_most(p.V(0, s), 0)
"""


@pytest.mark.slow
def test_require_proved_fails_each_true_claim_without_a_proof_for_every_size(secretary, write):
    command = ["verify", "mine", "--claims", write("c.py", CLAIMS), "--profile=quick", "--json"]
    status, out, _ = secretary(*command, "--require=proved", "--out=out")
    found = [(x["verdict"], x["as_expected"]) for x in json.loads(out)["claims"]]
    assert found == [("proved", True), ("proved", False), ("held", False), ("refuted", True)]
    assert (status, json.loads(out)["require"]) == (1, "proved")
