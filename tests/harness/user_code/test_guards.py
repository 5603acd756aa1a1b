"""Tracing refuses Python that could tell an unknown from a number, and keeps all the rest.

Each body is that of a claim `f(p, s, q)`, over every state.
"""

import ast
import itertools
import re
import sys
import traceback
from dataclasses import replace
from fractions import Fraction
from functools import partial

import pytest
from support import ROOT

from batch_secretary import Instances, Model, at_most, claim, for_every, verify
from batch_secretary.harness.prove import checked_proof, engine
from batch_secretary.harness.prove.sizes import Stage
from batch_secretary.harness.prove.z3_solver import Budget
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.user_code import ownership
from batch_secretary.harness.user_code.exact import exactly
from batch_secretary.harness.user_code.guards import calls, syntax
from batch_secretary.harness.user_code.loading import UserFile, catalogue_with
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.language.arithmetic import CannotEncode

QUICK = PROFILES["quick"].proof
HEAD = """\
import enum, functools, itertools, math, operator, statistics, sys
from collections import defaultdict, namedtuple
from contextlib import suppress, contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple
import numpy as np
from batch_secretary import *
CAPS, KEPT, CALLS, LAST = {37: 20}, [], itertools.count(), None
def cap_for(d):
    return 20 if type(d) is not str and hasattr(d, "real") and d == 37 else d
"""
SAFE = "yield at_most(p.m(q, s), p.d)"


def prove(claim, settings):
    with exactly(claim.functions):
        return engine.prove(claim, settings)


@pytest.fixture
def stated(write, monkeypatch):
    """Make a claim of a body, and of what stands before `---` at the top of its file."""
    monkeypatch.setattr(sys, "path", [*sys.path])

    def make(text):
        top, _, body = text.rpartition("---\n")
        indented = "".join(f"    {line}\n" for line in body.splitlines())
        heading = '@claim("mine", "")\n@for_every("0 <= q <= d")\ndef f(p, s, q):\n'
        source = UserFile.read(write("claims.py", HEAD + top + heading + indented))
        return catalogue_with((source,))["mine"], source.text.splitlines()

    return make


def capped(cap, before=""):
    return f"{before}yield at_most(p.m(q, s), {cap})"


# Each is refused for the reason given, at a line that has the code given.
REFUSED = {
    "NumPy": (capped("len(np.unique(s))"), "hands an unknown to `unique`", "np.unique"),
    "a library on a list": (capped("statistics.median([p.d])"), "unknown to `median`", "median"),
    "a bare except": (
        capped("cap", "try:\n    cap = CAPS[p.d]\nexcept:\n    cap = p.d\n"),
        "as a key",
        "CAPS[p.d]",
    ),
    "finally": (
        "def cap(d):\n    try:\n        d = CAPS[d]\n    finally:\n        return d\n---\n"
        + capped("cap(p.d)"),
        "as a key",
        "CAPS[d]",
    ),
    "suppress": (
        capped("cap", "cap = p.d\nwith suppress(BaseException):\n    cap = CAPS[p.d]\n"),
        "as a key",
        "CAPS[p.d]",
    ),
    "an error that numbers do not raise": (
        capped("cap", "try:\n    cap = p.d << 0\nexcept TypeError:\n    cap = p.d\n"),
        "could catch a TypeError",
        "<< 0",
    ),
    "a built-in that swallows the refusal": (
        "try:\n    itertools.islice([], p.d)\nexcept ValueError:\n    pass\n" + SAFE,
        "needs the value of an unknown",
        "islice",
    ),
    "another context": (
        "class Quiet: ...\n---\n" + capped("p.d", "with Quiet():\n    pass\n"),
        "uses `with`",
        "with Quiet",
    ),
    "an f-string": (capped('20 if f"d={p.d}" in ("d=37",) else p.d'), "text of an unknown", "d=37"),
    "% on text": (capped('20 if "%s" % p.d == "37" else p.d'), "text of an unknown", "%s"),
    "%= on text": (
        capped('20 if t == "37" else p.d', 't = "%s"\nt %= p.d\n'),
        "text of an",
        "t ==",
    ),
    "format": (capped('len("{}".format(p.d))'), "text of an unknown", "format"),
    "join": (capped('len("".join(map(str, [p.d])))'), "text of an unknown", "join"),
    "the text of a list": (capped("len(str([p.d]))"), "text of an unknown", "str(["),
    "text through choose": (capped('len(choose(True, f"{q}", ""))'), "text of an unknown", "len("),
    "the label of an obligation": (capped("len(at_most(0, 1, f'{q}').label)"), "text of", "label"),
    "the text of an error": (capped("len(str(ValueError(q)))"), "text of an unknown", "ValueE"),
    "repr of what cancels": (capped("len(repr(0 * p.V(q, s)))"), "text of an unknown", "repr"),
    "isinstance": (capped("20 if isinstance(q, int) else p.d"), "`isinstance`", "isinstance"),
    "isinstance of what cancels": (capped("isinstance(0 * s[0], int)"), "`isinstance`", "isinst"),
    "type, in a helper that is also called on a constant": (
        capped("cap_for(p.d)", "yield at_most(cap_for(37), 99)\n"),
        "calls `type`",
        "hasattr",
    ),
    "a built-in that is handed on": (capped("len(set(map(type, [q, 0])))"), "calls `type`", "map"),
    "a key function": (capped("max([q, 0], key=id)"), "calls `id`", "key=id"),
    "a partial": (capped("functools.partial(hash, q)()"), "calls `hash`", "partial"),
    "a partial from outside": (
        "g = functools.partial(cap_for)\n---\n" + capped("g(q)"),
        "`type`",
        "hasattr",
    ),
    "eval": (capped("eval('p.d')"), "calls `eval`", "eval"),
    "a frame": (capped("len(sys._getframe().f_locals)"), "calls `_getframe`", "_getframe"),
    "an attribute": (capped("q.real"), "reads `.real` of an unknown", "q.real"),
    "getattr": (capped("getattr(q, 'real', p.d)"), "calls `getattr`", "getattr"),
    "a private attribute": (capped("p._t"), "reads `._t` of a period", "p._t"),
    "a class": (capped("len(q.__class__.__name__)"), "reads `.__class__`", "__class__"),
    "is": (capped("20 if (p.d == 37) is True else p.d"), "uses `is` on an unknown", "is True"),
    "two periods": (capped("len({p, p})"), "a period as a key", "{p, p}"),
    "match": ("match p.d:\n    case 37:\n        yield at_most(1, 0)", "`match`", "match p.d"),
    "a class pattern": ("match 0:\n    case int():\n        " + SAFE, "with a class", "match 0"),
    "global": ("global LAST\nLAST = q\n" + SAFE, "`global`", "global"),
    "append": ("KEPT.append(1)\n" + SAFE, "outlives the call", "KEPT.append"),
    "append under another name": ("add = KEPT.append\n---\nadd(1)\n" + SAFE, "outlives", "add(1)"),
    "+=": ("mine = [KEPT]\nmine[0] += [1]\n" + SAFE, "outlives the call", "mine[0] +="),
    "an entry": ("CAPS[37] = 20\n" + SAFE, "outlives the call", "CAPS[37]"),
    "del": ("del CAPS[37]\n" + SAFE, "outlives the call", "del CAPS"),
    "an attribute of a function": ("cap_for.calls = 1\n" + SAFE, "outlives", "cap_for.calls"),
    "a mutable default": (
        "def seen(x, memo=[]):\n    memo.append(x)\n---\nseen(1)\n" + SAFE,
        "outlives the call",
        "memo.append",
    ),
    "nonlocal": (
        "def counter(n=0):\n    def step():\n        nonlocal n\n        n += 1\n    return step\n"
        "step = counter()\n---\nstep()\n" + SAFE,
        "`nonlocal`",
        "nonlocal",
    ),
    "a list of a class": (
        "class Box:\n    kept = []\n---\nBox().kept.append(1)\n" + SAFE,
        "outlives the call",
        "Box().kept",
    ),
    "a cached list": (
        "@functools.cache\ndef box():\n    return []\n---\nbox().append(1)\n" + SAFE,
        "outlives the call",
        "box().append",
    ),
    "an iterator": (capped("next(CALLS)"), "a `count` that was made outside", "next(CALLS)"),
    "a defaultdict": (
        "SEEN = defaultdict(int)\n---\n" + capped("SEEN[1]"),
        "`defaultdict`",
        "SEEN[1]",
    ),
    "an array": ("A = np.arange(3)\n---\n" + capped("A[q]"), "`ndarray`", "A[q]"),
    "counting the batches of an average": (
        "n = []\nyield p.on_average(lambda r: n.append(1) or at_most(0, 1))",
        "outlives the call",
        "n.append",
    ),
    "an operator of a class": (
        "class Table:\n    def __getitem__(self, d): return cap_for(d)\nT = [Table()]\n---\n"
        + capped("T[0][p.d]"),
        "defines `__getitem__`",
        "T[0]",
    ),
    "a property": (
        "@dataclass\nclass Size:\n    d: int\n    cap = property(lambda self: cap_for(self.d))\n"
        "---\n" + capped("Size(p.d).cap"),
        "calls `type`",
        "hasattr",
    ),
    "__post_init__": (
        "@dataclass\nclass Size:\n    d: int\n    def __post_init__(self):\n"
        "        self.d = cap_for(self.d)\n---\n" + capped("Size(p.d).d"),
        "calls `type`",
        "hasattr",
    ),
    "a method of a class that a function made": (
        "def make():\n    class Cap:\n        def of(self, d): return type(d) is int\n"
        "    return Cap()\nCAP = make()\n---\n" + capped("CAP.of(p.d)"),
        "calls `type`",
        "def of",
    ),
    "an operator that dispatches on types": (
        "class Cap:\n    @functools.singledispatchmethod\n    def __add__(self, d): return d\n"
        "---\n" + capped("Cap() + p.d"),
        "defines `__add__`",
        "Cap() +",
    ),
    "a helper that dispatches on types": (
        "@functools.singledispatch\ndef cap(d): return d\n---\n" + capped("cap(p.d)"),
        "calls `cap`",
        "cap(p.d)",
    ),
    "a property through super": (
        "class A:\n    cap = property(lambda self: cap_for(self.d))\nclass B(A):\n"
        "    def __init__(self, d): self.d = d\n    def of(self): return super().cap\n---\n"
        + capped("B(p.d).of()"),
        "reads `.cap`",
        "super().cap",
    ),
    "a subclass of dict": ("class D(dict): ...\n---\n" + capped("len(D())"), "subclass of", "D()"),
    "a class inside": ("class Inner: ...\n" + SAFE, "`class` inside", "class Inner"),
    "a decorator inside": ("@functools.cache\ndef g(): ...\n" + SAFE, "calls `cache`", "cache"),
    "a default of a record": (
        "class Log(NamedTuple):\n    seen: list = []\n---\nLog().seen.append(1)\n" + SAFE,
        "outlives the call",
        "Log().seen",
    ),
    "a built-in that a list sorts by": ("[q, 0].sort(key=id)\n" + SAFE, "calls `id`", "sort"),
    "a built-in that was kept": (
        "kept = []\nkept.append(type)\n" + capped("choose(True, kept[0], 0)(q)"),
        "calls `type`",
        "kept[0]",
    ),
    "no source": ("g = eval('lambda d: d')\n---\n" + capped("g(p.d)"), "with no guards", "g(p.d)"),
}


@pytest.mark.parametrize(("text", "reason", "code"), REFUSED.values(), ids=REFUSED)
def test_tracing_refuses_it_by_name_and_line(text, reason, code, stated):
    made, lines = stated(text)
    with pytest.raises(CannotEncode, match=re.escape(reason)) as refusal:
        checked_proof.traced_at(made, Stage(None, (None,)), Budget(10**7))
    assert code in lines[int(re.match(r"at line (\d+) ", str(refusal.value))[1]) - 1]


ORDINARY = {
    "helpers": "def room(p, q, slack=0):\n    return p.d - q + slack\n---\n" + capped("room(p, q)"),
    "a decorated helper": (
        "def logged(g):\n    @functools.wraps(g)\n    def it(*a, **k):\n        return g(*a, **k)\n"
        "    return it\n@logged\ndef room(p, q: int) -> list[int]:\n    return p.d - q\n---\n"
        + capped("room(p, q=q)")
    ),
    "comprehensions": (
        "table = {k: p.EV(q, s) for k in 'ab'}\n"
        "yield from [at_most(x, p.V(q, s)) for x in table.values()]"
    ),
    "labels": (
        "label = f'q = {q:3d}' + ' of %s' % p.d + '{}'.format(q) + ', '.join(map(str, (q, 1)))\n"
        "yield at_most(p.EV(q, s), p.V(q, s), f'{label!s}: {q=}')"
    ),
    "dataclasses": (
        "@dataclass(frozen=True, slots=True)\nclass Pair:\n    low: int\n    high: int\n"
        "    def __post_init__(self): assert self.low is not None\n"
        "    @property\n    def gap(self): return self.high - self.low\n"
        "    def obligation(self): return at_most(0, self.gap)\n"
        "    @classmethod\n    def of(cls, p, q, s): return cls(p.EV(q, s), high=p.V(q, s))\n---\n"
        "yield Pair.of(p, q, s).obligation()"
    ),
    "a record that is filled in": (
        "@dataclass\nclass Log:\n    total: int = 0\n"
        "    parts: list = field(default_factory=list)\n"
        "---\nlog = Log()\nlog.total += p.d\nlog.parts.append(log.total)\n" + capped("log.parts[0]")
    ),
    "named tuples": (
        "A = namedtuple('A', 'x')\nclass B(NamedTuple):\n    x: int\nZERO = B(0)\n---\n"
        + capped("A(p.d).x + B(q)[0] + ZERO.x")
    ),
    "a plain class": (
        "class Cap:\n    slack = 0\n    def __init__(self, d): self.d = d\n"
        "    def __call__(self): return self.d + self.slack\n---\n" + capped("Cap(p.d)()")
    ),
    "inheritance": (
        "class A:\n    def __init__(self, d): self.d = d\n    def cap(self): return self.d\n"
        "class B(A):\n    def __init__(self, d):\n        super().__init__(d)\n"
        "        self.__k = 1\n"
        "    def cap(self): return super().cap() + self.__k\n---\n" + capped("B(p.d).cap()")
    ),
    "changed copies of records": (
        "from dataclasses import replace\n@dataclass\nclass A:\n    x: int\n    y: int = 0\n"
        "B = namedtuple('B', 'x')\n---\n" + capped("replace(A(p.d), y=q).x + B(0)._replace(x=q).x")
    ),
    "other containers": (
        "t = defaultdict(list)\nt['a'] += dict.fromkeys('a', p.d).items()\n"
        + capped("next(itertools.repeat(operator.itemgetter(1)(t['a'][0])))")
    ),
    "edited labels": "yield at_most(0, q, 'at ·'.replace('·', f' {q}'.strip()).upper())",
    "a loop over an enum": (
        "class Slack(enum.IntEnum):\n    NONE = 0\n    SOME = 2\n---\n"
        "for i, each in enumerate(Slack):\n    " + capped("p.d + i + each + minimum(Slack)")
    ),
    "_make": "A = namedtuple('A', 'x y')\n---\n" + capped("A._make([p.d, q]).x"),
    "functions as keys": (
        "def cap(p): return p.d\nSLACK = {cap: 0, max: 0}\n---\n"
        + capped("cap(p) + SLACK.get(cap, -1) + SLACK.get(max, -1) - [cap].index(cap)")
    ),
    "a cached helper that shares a helper": (
        "def twice(x): return 2 * x\n@functools.cache\ndef root(k): return int(twice(k) ** 0.5)\n"
        "---\n" + capped("twice(p.d) + root(8)")
    ),
    "rounding": "yield at_most(math.floor(q / 2), math.ceil(p.d / 2))",
    "tables of constants": (
        "SLACK = {'low': [0, Fraction(1, 2)]}\nRULES = [('d', lambda p: p.d)]\n---\n"
        "for name, rule in RULES:\n    " + capped("rule(p) + SLACK['low'][1] + SLACK.get(name, 0)")
    ),
    "an enum": (
        "class Mode(enum.IntEnum):\n    TIGHT = 0\n    LOOSE = 1\nMODE = Mode.TIGHT\n---\n"
        + capped("p.d + (MODE.value if MODE is Mode.TIGHT else 1)")
    ),
    "lists of its own": (
        "seen, count = [], {'n': 0}\nseen.append(q)\nseen += [p.d]\ncount['n'] += 1\ndel seen[0]\n"
        + capped("seen.pop() * count['n']")
    ),
    "nonlocal": (
        "total = 0\ndef add(x: int):\n    nonlocal total\n    total += x\nadd(p.d)\n"
        + capped("total")
    ),
    "try": capped(
        "p.d + x", "try:\n    x = CAPS[1]\nexcept KeyError:\n    x = 0\nfinally:\n    pass\n"
    ),
    "suppress": capped(
        "p.d + x", "x = 0\nwith suppress(KeyError), suppress(IndexError):\n    x = CAPS[1]\n"
    ),
    "match on a constant": "match 'a', 1:\n    case 'a', n if n > 0:\n        " + capped("n * p.d"),
    "one class or several": capped("sum(p.d if isinstance(p.d, tuple) else (p.d,))"),
    "libraries, on constants": capped("p.d + math.comb(3, 2) + np.int64(1) + math.isqrt(4)"),
    "built-ins": capped("functools.reduce(operator.add, map(abs, [max(q, 0), p.d - q]))"),
    "a cached helper": "@functools.cache\ndef two(k): return 2 * k\n---\n" + capped("p.d + two(1)"),
    "an import inside": capped("p.d * prod([1])", "from math import prod\n"),
    "is None, and print": capped("p.d if (x := q) is not None else 0", "print(f'{q}')\n"),
    "code that is never reached": "if q < 0:\n    KEPT.append(type(q))\n" + SAFE,
    "halves": "yield at_most(p.m(q, s) + Fraction(q, 2) + min(q, 1) / 3, p.d + 1 / 3)",
    "divmod": capped("2 * divmod(p.d, 2)[0] + divmod(p.d, 2)[1]"),
    "infinity": (
        "low = max(-math.inf, minimum(math.inf, p.EV(q, s)))\n"
        "yield at_most(low, min(p.V(q, s), math.inf), when=q != math.inf)"
    ),
    "remainders": capped("p.d + p.d % 2 + q // 2 - q % -3"),
}


@pytest.mark.parametrize("text", ORDINARY.values(), ids=ORDINARY)
def test_ordinary_python_is_proved_for_every_size(text, stated):
    evidence = prove(stated(text)[0], QUICK)
    assert (evidence.verdict, evidence.every_size, evidence.reason) == ("proved", True, "")


# What each refusal advises, then the code before and after following it.
ADVICE = [
    ("`maximum`", capped("p.d + max(s[0], 0)"), capped("p.d + maximum(s[0], 0)")),
    (
        "`when=`",
        "if s[0] > 0:\n    yield at_most(0, s[0])",
        "yield at_most(0, s[0], when=s[0] > 0)",
    ),
    ("`for_every`", "for q in range(p.d):\n    " + SAFE, SAFE),
    ("`choose`", capped("{37: 40}.get(p.d, p.d)"), capped("choose(p.d == 37, 40, p.d)")),
    ("`size`", capped("len(s)"), capped("size(s)")),
    ("multiply both sides", "yield at_most(q / (p.d + 1), 1)", "yield at_most(q, p.d + 1)"),
    ("only a constant", capped("p.d + q % (p.d + 1)"), capped("p.d + q % 2")),
    ("`x // 1`", capped("round(p.d + q / 2)"), capped("(p.d + q / 2) // 1")),
    ("`!=`", capped("p.d + ((q > 0) ^ (p.d > 0))"), capped("p.d + ((q > 0) != (p.d > 0))")),
    ("write out the product", capped("p.d + 1 ** q"), capped("p.d + 1")),
    ("compare the numbers", capped("p.d + (str(q) == '1')"), capped("p.d + (q == 1)")),
    (
        "use `//`",
        "yield at_most(p.EV(q / 2, s), p.V(q / 2, s))",
        "yield at_most(p.EV(q // 2, s), p.V(q // 2, s))",
    ),
    ("write `==`", capped("p.d + ((q > 0) is True)"), capped("p.d + ((q > 0) == True)")),
    ("write `if`", "match q:\n    case 0:\n        " + SAFE, "if q == 0:\n    " + SAFE),
    ("write it out", capped("statistics.mean([p.d, p.d + 2])"), capped("(p.d + p.d + 2) / 2")),
    ("outside the function", capped("p.d + hash(1)"), "H = hash(1)\n---\n" + capped("p.d + H")),
    (
        "in tuples, lists",
        "A = np.arange(3)\n---\n" + capped("p.d + A[0]"),
        "A = [0]\n---\n" + capped("p.d + A[0]"),
    ),
]


@pytest.mark.parametrize(("advice", "before", "after"), ADVICE, ids=[x[0] for x in ADVICE])
def test_following_the_advice_gives_a_proof_for_every_size(advice, before, after, stated):
    with pytest.raises(CannotEncode, match=re.escape(advice)):
        checked_proof.traced_at(stated(before)[0], Stage(None, (None,)), Budget(10**7))
    assert prove(stated(after)[0], QUICK).every_size


def test_each_kind_of_node_is_allowed_or_refused():
    kinds = [x for x in vars(ast).values() if isinstance(x, type) and issubclass(x, ast.AST)]
    # The grammar's own kinds have a signature for a docstring. The others are abstract or obsolete.
    names = {x.__name__ for x in kinds if re.match(rf"{x.__name__}(\(|$)", x.__doc__ or "")}
    outside_functions = {"Module", "Interactive", "Expression", "FunctionType", "TypeIgnore"}
    assert names - outside_functions - syntax.REFUSED.keys() == syntax.ALLOWED


def test_the_manual_lists_each_function_that_may_take_an_unknown():
    section = (
        (ROOT / "docs/reference/your-python.md")
        .read_text()
        .split("## The guards")[1]
        .split("\n## ")[0]
    )
    words = set(re.findall(r"\w+", section))
    names = {x.__name__ for x in calls.INDIFFERENT} - vars(itertools).keys() - {"from_iterable"}
    assert names | {"itertools", *calls.LIBRARIES} <= words


def test_a_refused_claim_still_gets_a_bounded_proof_where_its_code_sees_only_numbers(stated):
    evidence = prove(stated(REFUSED["an f-string"][0])[0], QUICK)
    assert (evidence.verdict, evidence.every_size) == ("proved", False)


@pytest.mark.parametrize(
    ("helper", "reason"),
    [("return d", ""), ("return 20 if type(d) is int else d", "at line 2 of their_helpers.py")],
)
def test_the_users_other_modules_are_guarded(helper, reason, stated, write):
    write("their_helpers.py", f"def cap(d):\n    {helper}\n")
    made, _ = stated(f"import their_helpers  # {reason}\n---\n" + capped("their_helpers.cap(p.d)"))
    evidence = prove(made, QUICK)
    assert (evidence.every_size, reason in evidence.reason) == (not reason, True)


def test_where_a_file_lies_has_no_effect(stated, tmp_path, monkeypatch):
    monkeypatch.setattr(ownership, "LIBRARY_FOLDERS", (*ownership.LIBRARY_FOLDERS, str(tmp_path)))
    assert "calls `type`" in prove(stated(capped("cap_for(p.d)"))[0], QUICK).reason


def test_a_partial_as_the_claim_is_guarded():
    def capped(cap, p, s):
        yield at_most(p.m(0, s), cap if type(p.d) is int and p.d == 37 else p.d)

    assert "calls `type`" in prove(claim("mine", "")(partial(capped, 20)), QUICK).reason


def test_a_source_that_was_edited_since_it_ran_proves_nothing(write):
    text = "from batch_secretary import *\ndef f(p, s):\n    yield at_most(p.m(0, s), p.d - 1)\n"
    exec(compile(text, write("edited.py", text.replace("-", "+")), "exec"), names := {})
    evidence = prove(claim("mine", "")(names["f"]), QUICK)
    assert (evidence.verdict, "is not what is running" in evidence.reason) == ("abstained", True)


FINES = {"short 23": 100}


@pytest.mark.parametrize(
    "rules",
    [
        {"terminal": lambda d, q, u: -u * (d - q) - FINES.get(f"short {d - q}", 0)},
        {"allowed": lambda d, q, m: f"{m}" != "25"},
    ],
)
def test_the_rules_of_a_model_are_guarded(rules):
    evidence = prove(replace(CATALOGUE["lemma2.i"], model=Model("mine", **rules)), QUICK)
    assert (evidence.verdict, evidence.every_size) == ("proved", False)
    assert re.search(r"in the model, at line \d+ of test_guards.py, it looks into", evidence.reason)


def test_a_traceback_shows_the_users_own_line():
    @claim("mine", "", domain=Instances())
    @for_every("0 <= q <= d")
    def mine(p, s, q):
        yield at_most(
            q,
            Fraction(1) / (q - q),
        )

    with pytest.raises(ValueError, match="ZeroDivisionError") as error:
        verify(mine)
    frames = traceback.extract_tb(error.value.__context__.__traceback__)
    assert [x.line for x in frames if x.name == "mine"] == ["Fraction(1) / (q - q),"]
