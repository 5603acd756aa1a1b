"""The engines run the user's own program: the same functions, with only their code changed."""

import cProfile
import functools
import json
import sys
from dataclasses import dataclass
from fractions import Fraction

import pytest
from support import EXAMPLES, remove_the_guards

from batch_secretary import Instance, Joint, at_most, claim, equal, for_every, verify
from batch_secretary.harness.prove.engine import prove
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.user_code.exact import exactly, nearly_as_written
from batch_secretary.harness.user_code.loading import UserFile, catalogue_with
from batch_secretary.harness.witness.exact import refutes
from batch_secretary.properties.domains.cases import Case

HEAD = """\
import enum
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
import numpy as np
from batch_secretary import *
"""
CLAIM = '@claim("mine", "")\n@for_every("0 <= q <= d")\ndef f(p, s, q):\n'
BATCH = Joint([[1] * 43])
AT_43 = Case({"s": BATCH.vectors[0]}, Instance(1, 43, BATCH))
FALSE_AT_43 = {
    "an object in a list": f"""
@dataclass
class CapAt:
    size: int
    def __call__(self, d): return choose(d == self.size, 20, d)
{CLAIM}
    rules = []
    rules.append(CapAt(43))
    yield at_most(p.m(q, s), rules[0](p.d) if isinstance(rules[0], CapAt) else p.d)
""",
    "a default with an operator": f"""
class Sizes:
    def __contains__(self, d): return isinstance(d, int) and d == 43
class Config(NamedTuple):
    frozen: Sizes = Sizes()
{CLAIM}
    yield at_most(p.m(q, s), 20 if p.d in Config().frozen else p.d)
""",
    "a hook of an enum": f"""
class Kind(enum.Enum):
    USUAL, FROZEN = 1, 2
    @classmethod
    def _missing_(cls, value): return cls.FROZEN if str(value) == "[43]" else cls.USUAL
{CLAIM}
    yield at_most(p.m(q, s), 20 if Kind([p.d]) is Kind.FROZEN else p.d)
""",
    "bytes": f"""{CLAIM}
    yield at_most(p.m(q, s), 20 if b"%a" % (p.d,) == b"43" else p.d)
""",
    "print": f"""
class Log:
    def __init__(self): self.sizes = []
    def write(self, text): self.sizes.append(43)
{CLAIM}
    print("x", file=(log := Log()))
    yield at_most(p.m(q, s), choose(any_of(p.d == x for x in log.sizes), 20, p.d))
""",
    "NumPy's bools": f"""
import functools, operator
LOW = tuple(np.array([41, 42]))
{CLAIM}
    count = functools.reduce(operator.add, map(operator.lt, LOW, [p.d] * 2)) * (p.d == 43)
    _ = [p.d > j for j in range(1000, 1150)]
    yield at_most(p.m(q, s), choose(count == 1, 20, p.d))
""",
}


@pytest.fixture
def loaded(write, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    return lambda text: catalogue_with((UserFile.read(write("claims.py", HEAD + text)),))["mine"]


def proof_of(stated):
    with exactly(stated.functions):
        return prove(stated, PROFILES["quick"].proof)


@pytest.mark.parametrize("text", FALSE_AT_43.values(), ids=FALSE_AT_43)
def test_the_guards_alone_stop_the_proof_of_a_claim_that_fails_at_one_size(
    text, loaded, monkeypatch
):
    monkeypatch.setattr("batch_secretary.harness.prove.checked_proof.audit", lambda *_: None)
    assert refutes(stated := loaded(text), AT_43)
    assert not proof_of(stated).every_size


@pytest.mark.parametrize("name", ["a default with an operator", "a hook of an enum"])
def test_so_does_the_audit_alone_where_the_source_names_the_size(name, loaded, monkeypatch):
    remove_the_guards(monkeypatch)
    assert "differs on numbers" in proof_of(loaded(FALSE_AT_43[name] + "N = 43")).reason


def test_an_average_may_not_count_its_batches_in_a_variable_that_was_assigned_again(loaded):
    text = """
@claim("mine", "False for any law with three outcomes.")
def f(p):
    for is_first in (True, False):
        seen = []
        def each(r):
            if not is_first:
                seen.append(1)
            return at_most(0, -1 if len(seen) > 2 else 0)
        yield p.on_average(each)
"""
    assert "outlives the call" in proof_of(loaded(text)).reason


@pytest.mark.slow
def test_a_rule_reads_a_cached_property_as_it_was_left(write):
    text = """
class Contract:
    @cached_property
    def fines(self): return {}
CONTRACT = Contract()
CONTRACT.fines[43] = 100
def terminal(d, q, u):
    return -u * (d - q) - sum(choose(d - q == x, fine, 0) for x, fine in CONTRACT.fines.items())
fined = Model("fined", terminal=terminal)
"""
    report = verify("lemma2.i", model=write("m.py", HEAD + text), engine="prove", profile="quick")
    assert not report.results[0].every_size


def value(p, s, q):
    return p.V(q, s)


def nothing(p):
    return 0


@dataclass
class Filled:
    q: int

    @functools.cached_property
    def is_early(self):
        return self.q / 10 < 1 / 10


def by_key(p, s, q):
    yield {value: equal}.get(value, at_most)(p.EV(q, s), value(p, s, q))


def by_identity(p, s, q):
    def bounded_by(bound, x):
        return at_most(bound(p), x) if bound == nothing else at_most(x, bound(p))

    yield bounded_by(nothing, p.m(q, s))


def by_a_cached_property(p, s, q):
    yield at_most(q, 0, when=Filled(q).is_early)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "verdict"),
    [(by_key, "refuted"), (by_identity, "proved"), (by_a_cached_property, "proved")],
)
def test_the_verdict_is_that_of_the_program_as_written(function, verdict):
    stated = claim("mine", "")(for_every("0 <= q <= d")(function))
    (result,) = verify(stated, profile="quick").results
    assert (result.verdict, result.every_size) == (verdict, verdict == "proved")


def third(x):
    return x / 3


def test_after_a_run_each_function_is_plain_python_again():
    kept = []

    def keeps_a_function():
        kept.append(lambda: third(1) + 1 / 3)
        return kept[0]()

    written = third.__code__
    with pytest.raises(KeyError, match=r"Fraction\(2, 3\)"), exactly([keeps_a_function]):
        raise KeyError(keeps_a_function())
    assert (third.__code__ is written, type(kept[0]())) == (True, float)


def test_a_function_that_the_claim_cannot_reach_is_left_alone():
    with exactly([nothing]):
        assert type(third(1)) is float


def test_a_function_that_is_found_by_its_name_or_imported_late_is_exact(write, monkeypatch):
    file = write("their_late.py", "HALF = 1 / 2\ndef f(x): return x / 3")
    monkeypatch.syspath_prepend(file.parent)

    def finds_them():
        import their_late

        return globals()["third"](1), their_late.f(1), f"{their_late.HALF}"

    with exactly([finds_them]):
        assert finds_them() == (Fraction(1, 3), Fraction(1, 3), "0.5")


def test_a_cached_helper_is_plain_python_even_where_it_shares_a_helper():
    is_a_float = functools.cache(lambda: isinstance(third(1), float))

    def both():
        return is_a_float(), third(1)

    with exactly([both]):
        assert both() == (True, Fraction(1, 3))


def test_the_audit_rewrites_only_what_divides():
    def outer():
        return third(1)

    written = outer.__code__
    with exactly([outer]), nearly_as_written([outer]):
        assert (outer.__code__, outer()) == (written, Fraction(1, 3))


def test_a_profiler_is_back_after_a_trace():
    def later(): ...

    with cProfile.Profile() as profile:
        assert proof_of(claim("mine", "")(for_every("0 <= q <= d")(by_identity))).every_size
        later()
    assert later.__code__ in [each.code for each in profile.getstats()]


EXACT_OR_ELSE = """
from fractions import Fraction
def check():
    if 1 / 3 != Fraction(1, 3):
        raise SystemExit("this ran in floats")
def objective(d, q, m, best, EV, n):
    return check() or best + EV(q + m) / 2
def allowed(d, q, m):
    return check() or True
mine = Model("mine", objective=objective, allowed=allowed)
@claim("mine.true", "", domain=Instances(batch_size="random"))
def true(p, s):
    yield check() or at_most(p.J(0, 0, s), p.V(0, s))
@claim("mine.false", "", expected="refuted")
def false(p, s):
    yield check() or at_most(p.V(0, s), 0)
def table(T, values, probabilities):
    rows = [[0, 0]]
    for _ in range(T):
        wait = rows[0][0] / 2
        rows.insert(0, [sum(p * max(v, wait) for v, p in zip(values, probabilities)), 0])
    return rows
"""


@pytest.mark.slow
@pytest.mark.usefixtures("few_checks")
def test_every_command_runs_the_exact_version(secretary, write, tmp_path):
    file = write("mine.py", HEAD + EXACT_OR_ELSE)
    model, die = ["--model", file], EXAMPLES / "die.toml"
    both = [*model, "--claims", file]
    stored = [f"out/{name}.json" for name in ("proofs/mine.true", "counterexamples/mine.false")]
    for command in (
        ["verify", "mine", *both, "--profile=quick", "--out=out"],
        ["proof", "mine.true", *both, "--profile=quick"],
        *(["replay", name, *both] for name in stored),
        ["solve", die, *model, "--simulate=10", "--csv=t.csv"],
        ["decide", die, *model, "--period=1", "--filled=0", "--scores=3"],
        ["regress", *model, "--solver", f"{file}:table", "--tolerance=1e-9"],
    ):
        ended = secretary(*command)
        assert ended.status == 0, ended
    wrong = secretary("regress", *model, "--json")
    assert (wrong.status, json.loads(wrong.out)["passed"]) == (1, False), wrong
