"""The manual's examples run, and print what it shows. `...` stands for any text."""

import doctest
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import is_hypothesis_test
from support import ROOT

import batch_secretary
from batch_secretary.harness.regress.solver.host import reply

TUTORIAL = ROOT / "docs/tutorial.md"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*/*.md"))]


def examples(language, pages=PAGES):
    return [
        pytest.param(code, id=f"{page.stem}-{index}")
        for page in pages
        for index, code in enumerate(re.findall(f"(?s)```{language}\n(.*?)```", page.read_text()))
    ]


def commands_in(transcript):
    return [entry.split("\n", 1) for entry in re.split(r"(?m)^\$ ", transcript)[1:]]


def require_what_is_shown(shown, status, out):
    assert re.fullmatch(".*".join(map(re.escape, shown.split("..."))), out, re.DOTALL), out
    assert status == ("FAILED" in shown or "NOT AS EXPECTED" in shown)


@pytest.fixture(autouse=True)
def _as_in_a_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("examples", "reports", "tests"):
        (tmp_path / name).symlink_to(ROOT / name)


@pytest.mark.slow
@pytest.mark.parametrize("transcript", examples("console"))
def test_commands(transcript, secretary):
    for command, shown in commands_in(transcript):
        if "node " in command and not shutil.which("node") and "CI" not in os.environ:
            pytest.skip("needs Node")
        status, out, _ = secretary(*shlex.split(command)[1:])
        require_what_is_shown(shown, status, out)


@pytest.mark.slow
def test_the_tutorial_from_start_to_end(monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.delenv("PYTEST_XDIST_WORKER", raising=False)
    Path("pyproject.toml").symlink_to(ROOT / "pyproject.toml")
    blocks = re.findall("(?s)```(\\w*)\n(.*?)```", TUTORIAL.read_text("utf-8"))
    assert {language for language, _ in blocks} == {"console", "diff", "python"}
    for language, text in blocks:
        if language == "diff":
            make_the_edit(text)
        elif language == "python":
            Path(text.splitlines()[0].removeprefix("# ")).write_text(text, "utf-8")
        for command, shown in commands_in(text):
            if command.startswith("cd "):
                monkeypatch.chdir(command.removeprefix("cd "))
            else:
                ended = subprocess.run(shlex.split(command), capture_output=True, encoding="utf-8")
                require_what_is_shown(shown, ended.returncode, ended.stdout)


def make_the_edit(diff):
    name, *lines = diff.splitlines(keepends=True)
    old, new = ("".join(line[1:] for line in lines if line[0] == sign) for sign in "-+")
    path = Path(name.removeprefix("--- ").strip())
    text = path.read_text("utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), "utf-8")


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
    examples = "".join(path.read_text() for path in (ROOT / "examples").glob("*.py"))
    is_a_copy = all(x.strip() in examples for x in code.split("\n\n") if "import" not in x)
    tests = [value for name, value in defined.items() if name.startswith("test_")]
    assert is_a_copy or tests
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


def links_of(page):
    """Yield the file and the anchor of each link within the project."""
    text = re.sub(r"`[^`\n]+`", "", page.read_text("utf-8"))
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", text):
        yield (page.parent / (file or page.name)).resolve(), anchor


def anchors_of(page):
    headings = re.findall("(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [TUTORIAL, *PAGES], ids=lambda page: page.name)
def test_links_lead_to_files_and_their_headings(page):
    for file, anchor in links_of(page):
        assert file.exists()
        assert not anchor or anchor in anchors_of(file)


def test_the_readme_leads_to_every_page():
    linked = {file for file, _ in links_of(ROOT / "README.md")}
    assert {page.resolve() for page in (ROOT / "docs").rglob("*.md")} <= linked


def test_the_documented_api_is_the_exported_one():
    table = (
        (ROOT / "docs/reference/api.md").read_text().split("| for | names |")[1].split("\n\n")[0]
    )
    assert sorted(re.findall(r"`(\w+)`", table)) == sorted(batch_secretary.__all__)
