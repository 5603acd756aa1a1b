"""The manual's examples run, and print what it shows. `...` stands for any text."""

import doctest
import json
import os
import re
import shlex
import shutil
from fractions import Fraction

import pytest
from hypothesis import is_hypothesis_test
from support import ROOT

import batch_secretary
from batch_secretary.harness.regress.solver.host import reply

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(language, pages=PAGES):
    return [
        pytest.param(code, id=f"{page.stem}-{index}")
        for page in pages
        for index, code in enumerate(re.findall(f"(?s)```{language}\n(.*?)```", page.read_text()))
    ]


@pytest.fixture(autouse=True)
def _as_in_a_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("examples", "reports", "tests"):
        (tmp_path / name).symlink_to(ROOT / name)


@pytest.mark.slow
@pytest.mark.parametrize("transcript", examples("console"))
def test_commands(transcript, secretary):
    for entry in re.split(r"(?m)^\$ ", transcript)[1:]:
        command, shown = entry.split("\n", 1)
        if "node " in command and not shutil.which("node") and "CI" not in os.environ:
            pytest.skip("needs Node")
        status, out, _ = secretary(*shlex.split(command)[1:])
        assert re.fullmatch(".*".join(map(re.escape, shown.split("..."))), out, re.DOTALL), out
        assert status == ("FAILED" in shown or "NOT AS EXPECTED" in shown)


@pytest.mark.parametrize("transcript", examples("pycon"))
def test_python_transcripts(transcript):
    failed, attempted = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(transcript, {}, "", "", 0)
    )
    assert attempted
    assert not failed


@pytest.mark.parametrize("name", batch_secretary.__all__)
def test_each_public_name_has_an_example_that_runs(name):
    public = {each: getattr(batch_secretary, each) for each in batch_secretary.__all__}
    finder = doctest.DocTestFinder(recurse=False)
    (test,) = finder.find(public[name], globs=public | {"Fraction": Fraction})
    assert test.examples
    assert doctest.DocTestRunner().run(test) == (0, len(test.examples))


@pytest.mark.parametrize("code", examples("python"))
def test_python_files(code):
    exec(code, defined := {})
    is_copy = code in [path.read_text() for path in (ROOT / "examples").glob("*.py")]
    tests = [value for name, value in defined.items() if name.startswith("test_")]
    assert is_copy or tests or "discounted" in defined
    for test in filter(is_hypothesis_test, tests):
        test()


@pytest.mark.parametrize("text", examples("toml"))
def test_instance_files(text, secretary, write):
    assert secretary("solve", write("a.toml", text)).status == 0


def test_the_protocol_example():
    request, answer = (example.values[0] for example in examples("json"))
    expected = json.loads(answer)
    expected["answers"][0]["offers"] = ["1"]
    assert json.loads(reply(batch_secretary.solve, request)) == expected


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", re.sub(r"`[^`\n]+`", "", page.read_text()))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_documented_api_is_the_exported_one():
    table = (
        (ROOT / "docs" / "architecture.md").read_text().split("| for | names |")[1].split("\n\n")[0]
    )
    assert sorted(re.findall(r"`(\w+)`", table)) == sorted(batch_secretary.__all__)
