"""A claim gets its right verdict, however and wherever the user's Python runs it."""

import os
import subprocess
import sys
import zipfile

import pytest
from support import SECRETARY

from batch_secretary import verify

HEAD = "from batch_secretary import *\n"
THIRD = """
@claim("mine", "False at d = 3 and q = 1, where q / d is exactly a third.")
@for_every("0 <= q < d")
def mine(p, s, q):
    assert q < p.d
    yield at_most(p.EV(q, s), p.V(q, s))
    if {}:
        yield at_most(p.V(q, s), p.V(q + 1, s))
"""
FALSE = HEAD + THIRD.format("q / p.d == 1 / 3")
TRUE = HEAD + '@claim("mine", "")\ndef mine(p, s):\n    yield at_most(p.EV(0, s){}, p.V(0, s))\n'
VERDICT = 'print(verify(mine, profile="quick").results[0].verdict)\n'


@pytest.fixture
def output(tmp_path):
    def run(*command, **environment):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.run(command, cwd=tmp_path, env=os.environ | environment, **pipes).stdout

    return run


@pytest.mark.slow
def test_an_assert_that_pytest_has_rewritten_changes_nothing(project):
    true = TRUE.format("").replace("mine", "yours").replace("    yield", "    assert s\n    yield")
    suites = 'test_it = claim_suite([mine, yours], profile="quick", require="proved")\n'
    ended = project({"test_mine.py": FALSE + true + suites})()
    ended.assert_outcomes(passed=1, failed=1)
    ended.stdout.fnmatch_lines(["*The claim requires*"])


def test_code_with_no_source_may_not_divide(output):
    said = output(sys.executable, "-c", FALSE + VERDICT)
    # From Python 3.13 the text of `-c` may be kept as its source.
    assert "mine, line 8: it has `/` or a float" in said or said.strip() == "refuted"


def test_nor_may_code_whose_file_was_saved_again(output, write):
    edit = "text = open(__file__).read()\nopen(__file__, 'w').write('# A note.\\n' + text)\n"
    said = output(sys.executable, write("run.py", FALSE + edit + VERDICT))
    assert "InputError" in said
    assert "run.py: mine, line 8: it has `/` or a float" in said


@pytest.mark.slow
@pytest.mark.parametrize(
    "text", ["lambda x: x * TINY", "lambda x, by=(0.5,): x", "lambda x: [y / 2 for y in [x]][0]"]
)
def test_nor_may_it_hold_a_float_even_if_the_refusal_is_caught(text, refused, write):
    body = """
def helper(x):
    try:
        return globals()["made"](x)
    except ValueError:
        return 0
"""
    source = f"TINY = 1e-9\nmade = eval({text!r})\n{body}{TRUE.format(' + helper(0)')}"
    assert "it has `/` or a float" in refused("verify", "mine", "--claims", write("c.py", source))


def test_a_helper_in_a_zip_file_is_exact(output, write, tmp_path):
    write(
        "claims.py", HEAD + "from shares import is_a_third\n" + THIRD.format("is_a_third(q, p.d)")
    )
    with zipfile.ZipFile(tmp_path / "lib.zip", "w") as archive:
        archive.writestr("shares.py", "def is_a_third(q, d):\n    return q / d == 1 / 3\n")
    command = [SECRETARY, "verify", "mine", "--claims=claims.py", "--profile=quick", "--workers=1"]
    assert "mine  refuted" in output(*command, PYTHONPATH=str(tmp_path / "lib.zip"))


@pytest.mark.slow
def test_a_second_call_judges_an_edited_helper(write, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    file = write("claims.py", "from their_margin import margin\n" + TRUE.format(" + margin()"))
    verdicts = []
    for margin in ("0", "1 + 0"):
        write("their_margin.py", f"def margin():\n    return {margin}\n")
        verdicts.append(verify("mine", claims=file, profile="quick").results[0].verdict)
    assert verdicts == ["proved", "refuted"]


@pytest.mark.slow
def test_in_a_worker_of_the_users_own_pool(output, write):
    script = """
import multiprocessing
def verdict(id):
    return verify(id, profile="quick", workers=1).results[0].verdict
if __name__ == "__main__":
    with multiprocessing.Pool(1) as pool:
        print(*pool.map(verdict, ["lemma3"]))
"""
    assert output(sys.executable, write("run.py", HEAD + script)).strip() == "proved"


@pytest.mark.slow
def test_inside_the_users_own_property_test(project):
    test = """
from hypothesis import given, settings, strategies
@settings(max_examples=2, deadline=None, derandomize=True)
@given(strategies.integers(0, 9))
def test_any_seed(seed):
    assert verify(mine, profile="quick", seed=seed).as_expected
"""
    project({"test_mine.py": TRUE.format("") + test})().assert_outcomes(passed=1)


@pytest.mark.slow
def test_beside_a_file_that_is_named_like_one_of_pythons(output, write):
    write("select.py", "pick = max\n")
    assert "All as expected" in output(SECRETARY, "verify", "lemma3", "--profile=quick")
