"""Nothing that one run has learned from a user's code may decide a verdict of the next."""

import json
import pkgutil
import subprocess
import sys
from importlib import import_module
from random import Random

import pytest

from batch_secretary import InputError, at_most, claim, claim_suite, verify
from batch_secretary.harness.user_code.ownership import CACHED_FUNCTION
from batch_secretary.model import run_caches

HEAD = "from batch_secretary import *\n"
CONCAVE = """
@claim("mine", "EV is concave.")
@for_every("1 <= q < d")
def mine(p, s, q):
    yield at_most(p.EV(q - 1, s) + p.EV(q + 1, s), 2 * p.EV(q, s))
"""
BONUS = 'bonus = Model("bonus", terminal=lambda d, q, u: -u * (d - q) + ({} if q >= {} else 0))\n'
LASTING = {
    "It holds terms, or what the kernel or z3 says of them.": """
        prove.cvc5_check prove.z3_solver prove.kernel prove.tactics
    """,
    "It holds a function of numbers, laws or texts alone.": """
        model.display model.instance model.numerals model.solvers domains.orders language.period
        language.multimodularity text.formulas score_files.summary_words sweep.scopes
        sweep.chunks:_chances solver.session:_magnitudes
    """,
    "It holds a function of a code object, which cannot change.": """
        user_code.recompile user_code.exact:inexact_line
    """,
    "It holds a fact about our own files.": "run.tasks:code_digest report.pages:_proof_template",
    "It only spares a second trial of whether a text loads.": "loading:require_that_it_ends",
}
"""Each cache that lasts for the process, by module or by name, under the reason that it may."""
GROWING = {"HELPERS", "_helper_modules", "_caches", "_CONTEXTS", "_MADE"}
"""The containers that a run may add to. None holds a result of a user's function."""


def our_modules():
    for floor in ("model", "properties", "harness"):
        package = import_module(f"batch_secretary.{floor}")
        names = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        yield from (import_module(each.name) for each in names)


def our_variables():
    """Yield each variable of a module or of one of its classes, with the module that defines it."""
    for module in our_modules():
        classes = (x for x in vars(module).values() if isinstance(x, type))
        for owner in (module, *(x for x in classes if x.__module__ == module.__name__)):
            yield from ((module.__name__, name, x) for name, x in list(vars(owner).items()))


def test_each_cache_ends_with_its_run_or_has_a_reason_to_last():
    places = {}
    for module, name, value in our_variables():
        if type(value) is CACHED_FUNCTION and value not in run_caches._caches:
            places.setdefault(value, []).append(f"{module}:{name}")
    allowed = [word for words in LASTING.values() for word in words.split()]
    homes = [
        [x for x in names if x.startswith(f"{cache.__module__}:")] or names
        for cache, names in places.items()
    ]
    assert [names for names in homes if not any(x in y for x in allowed for y in names)] == []
    assert [x for x in allowed if not any(x in y for names in homes for y in names)] == []


def test_no_other_container_grows_in_a_run(write, tmp_path):
    def sizes():
        kinds = (x for x in our_variables() if hasattr(x[2], "clear") and not callable(x[2]))
        return {(module, name): len(x) for module, name, x in kinds if not name.startswith("__")}

    model = write("m.py", HEAD + BONUS.format(1, 2))
    exec(compile(HEAD + CONCAVE, write("c.py", HEAD + CONCAVE), "exec"), defined := {})
    before = sizes()
    verify(defined["mine"], model=model, profile="quick", out=tmp_path / "out")
    assert {name for (_, name), _ in sizes().items() - before.items()} <= GROWING


def printed_by(script, folder):
    ended = subprocess.run([sys.executable, script], cwd=folder, text=True, capture_output=True)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout.splitlines()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "change"),
    [
        ("import config\n" + BONUS.format("config.BONUS", 43), "config.BONUS = value"),
        ("from shared_model import bonus\n", "config.BONUS = value"),
        (
            'X = int(open("bonus.txt").read())\n' + BONUS.format("X", 43),
            'open("bonus.txt", "w").write(str(value))',
        ),
    ],
    ids=["a constant", "an imported model", "a data file"],
)
def test_a_claim_that_is_false_only_at_a_large_size_loses_its_proof(model, change, write, tmp_path):
    write("config.py", "BONUS = 0\n"), write("bonus.py", HEAD + model)
    write("shared_model.py", f"{HEAD}import config\n{BONUS.format('config.BONUS', 43)}")
    run = 'print(verify(mine, model="bonus.py", profile="quick").results[0].verdict)'
    script = f"{HEAD}{CONCAVE}import config\nfor value in (0, 5):\n    {change}\n    {run}\n"
    assert printed_by(write("run.py", script), tmp_path) == ["proved", "refuted"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("imports", "bonus", "patch"),
    [
        ("import config", "config.BONUS", "config.BONUS = 5"),
        ("from config import BONUS", "BONUS", "config.BONUS = 5"),
        ("import config", "config.bonus()", "config.bonus = lambda: 5"),
    ],
)
def test_a_patch_that_no_worker_would_see_is_refused(imports, bonus, patch, write, tmp_path):
    write("config.py", "BONUS = 0\ndef bonus(): return 0"), write("c.py", HEAD + CONCAVE)
    write("bonus.py", f"{HEAD}{imports}\n{BONUS.format(bonus, 43)}")
    run = 'verify("mine", claims="c.py", model="bonus.py", engine="prove").results[0].verdict'
    script = (
        f"{HEAD}import config\nprint({run})\n{patch}\ntry: {run}\nexcept InputError as x: print(x)"
    )
    first, second = printed_by(write("run.py", script), tmp_path)
    assert (first, "in your process, but " in second) == ("proved", True)


@pytest.mark.slow
def test_each_test_of_a_suite_loads_the_files_again(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("bonus.txt", "0")
    write("m.py", f'{HEAD}X = int(open("bonus.txt").read())\n' + BONUS.format("X", 2))
    exec(compile(HEAD + CONCAVE, write("c.py", HEAD + CONCAVE), "exec"), defined := {})
    test = claim_suite(defined["mine"], model="m.py", engine="sweep", profile="quick")
    test("mine@bonus")
    write("bonus.txt", "5")
    with pytest.raises(pytest.fail.Exception, match="is refuted"):
        test("mine@bonus")


RULES = {
    "objective": [
        "lambda d, q, m, best, EV: best - config.X * (m > 0) + EV(q + m)",
        "lambda d, q, m, best, EV: best + config.X * m * m + EV(q + m)",
    ],
    "terminal": ["lambda d, q, u: -u * (d - q) + config.X * (q == d)"],
    "allowed": ["lambda d, q, m: m != 1 or config.X == 0", "lambda d, q, m: m <= 9 - 2 * config.X"],
}
POLICIES = [
    "lambda p, s, q: choose(s[0] >= p.threshold(q, 1, s) + config.X, 1, 0)",
    "lambda p, s, q: choose(p.periods_after < config.X, 0, p.m(q, s))",
]
OPTIMAL = """
@claim("rule", "It is optimal.", domain=Instances(rival=Policy("rule", {}), candidates=1))
@for_every("0 <= q < d")
def rule(p, s, q):
    yield at_most(p.V(q, s), p.rival.V(q, s))
"""
TWICE = """
import config
for config.X in {}:
    verify({}, profile="quick", out="out")
print(open("out/report.json", encoding="utf-8").read())
"""


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_second_run_gives_the_report_of_a_fresh_process(seed, write, tmp_path):
    random = Random(seed)
    key = list(RULES)[seed % 3]
    write("config.py", "X = 0\n")
    write("rules.py", f"{HEAD}import config\nmine = Model('m', {key}={random.choice(RULES[key])})")
    write("m.py", "from rules import mine\n")
    claims = HEAD + CONCAVE + OPTIMAL.format(random.choice(POLICIES))
    arguments = "rule" if seed in (1, 4) else 'mine, model="m.py"'
    first, second = random.sample([0, random.randint(2, 4)], 2)
    again, fresh, other = (
        json.loads(
            "".join(printed_by(write("run.py", claims + TWICE.format(x, arguments)), tmp_path))
        )
        for x in ([first, second], [second], [first])
    )
    assert again == fresh != other


def test_a_claim_cannot_start_another_run():
    @claim("outer", "It asks for another verdict.")
    def outer(p, s):
        yield at_most(0, 1, when=bool(verify("lemma3")))

    with pytest.raises(InputError, match="cannot start another run"):
        verify(outer, profile="quick")
