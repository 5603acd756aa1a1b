"""Each printed command is run from the folder that it names, once the project has been moved."""

import html
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from support import EXAMPLES, SECRETARY

pytestmark = pytest.mark.slow
WRONG = (EXAMPLES / "table_solver.py").read_text().replace("max(", "min(")
CLAIM = (EXAMPLES / "false_conjecture.py").read_text()
MODEL = "from batch_secretary import Model\nm = Model('m', terminal=lambda d, q, u: u * (q - d))\n"
SUITE = """\
from batch_secretary import claim_suite, solver_suite
{}
test_it = solver_suite({}, profile="quick", scope="n=1, one-law, no-cost")
"""


@pytest.fixture
def pasted(tmp_path_factory):
    """Move the project, as from CI to a user's machine, and run the command there."""

    def run(command, project, folder):
        moved = shutil.move(project, tmp_path_factory.mktemp("elsewhere") / "copy")
        try:
            words, cwd = shlex.split(command)[1:], moved / Path(folder).relative_to(project)
            return subprocess.run([SECRETARY, *words], cwd=cwd, capture_output=True, text=True)
        finally:
            shutil.move(moved, project)

    return run


LAYOUTS = {
    "src": ({"src/hiring/__init__.py": "", "src/hiring/dp.py": WRONG}, "", '"hiring.dp:table"'),
    "beside the test": ({"tests/dp.py": WRONG}, "", '"dp:table"'),
    "a file with a helper": (
        {"solvers/dp.py": "from slip import table", "src/slip.py": WRONG},
        "",
        '"solvers/dp.py:table"',
    ),
    "a function": ({"src/slip.py": WRONG}, "from slip import table", "table"),
}


@pytest.mark.parametrize(("files", "imports", "solver"), LAYOUTS.values(), ids=LAYOUTS)
def test_to_reproduce_a_solvers_failure(files, imports, solver, project, pytester, pasted):
    settings = {"pytest.ini": "[pytest]\npythonpath = src"}
    said = project(files | settings | {"tests/test_it.py": SUITE.format(imports, solver)})("-x")
    pattern = r"To reproduce: (.*)\nThat command is for the folder (.*)"
    command, folder = re.search(pattern, said.stdout.str()).groups()
    ended = pasted(command, pytester.path, folder)
    assert (ended.returncode, "literal recursion gives" in ended.stdout) == (1, True)


def test_to_replay_a_counterexample_of_a_test(project, pytester, pasted):
    suite = "claim_suite('c.py', model='m.py', profile='quick')"
    test = f"from batch_secretary import *\ntest_it = {suite}"
    said = project({"tests/c.py": CLAIM, "m.py": MODEL, "tests/test_it.py": test})().stdout.str()
    folder, command = re.search(r"is for the folder (.*)\s+To replay: (.*)", said).groups()
    assert pasted(command, pytester.path, folder).returncode == 0


@pytest.mark.parametrize("page", ["models.md", "index.html"])
def test_to_replay_one_of_a_report(page, secretary, write, tmp_path, pasted):
    write("my claims/c.py", CLAIM)
    write("m.py", MODEL)
    flags = ["--claims=my claims/c.py", "--model=m.py", "--profile=quick", "--out=out/first"]
    secretary("verify", "mine", *flags)
    text = (tmp_path / "out/first" / page).read_text()
    command = re.search(r"(?s)from this folder:.*?(secretary replay [^<\n]*)", text)[1]
    assert pasted(html.unescape(command), tmp_path, tmp_path / "out/first").returncode == 0
