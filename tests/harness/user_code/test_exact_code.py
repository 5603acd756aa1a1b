"""In a user's code `/` is exact and a float is an error, in every engine."""

import json

import pytest

HEAD = """\
import math, statistics
from dataclasses import dataclass
from fractions import Fraction
from batch_secretary import *
THIRD = 1 / 3
def third_of(x): return x / 3
@dataclass
class Share:
    x: int
    def __post_init__(self): self.x /= 3
@claim("mine", "If a third of min(q, 1) is under a third, nobody has been hired.")
@for_every("0 <= q <= d")
def f(p, s, q):
"""


def premise(third):
    return HEAD + f"    yield equal(q, 0, when={third} < Fraction(1, 3))\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    "third",
    [
        "min(q, 1) / 3",
        "third_of(min(q, 1))",
        "sum(map(third_of, [min(q, 1)]))",
        "Share(min(q, 1)).x",
    ],
)
def test_a_quotient_of_whole_numbers_is_exact(third, secretary, write):
    options = ["--claims", write("c.py", premise(third)), "--profile=quick", "--workers=1"]
    (entry,) = json.loads(secretary("verify", "mine", *options, "--json").out)["claims"]
    assert [each["verdict"] for each in entry["engines"].values()] == ["held", "held", "proved"]


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["search", "sweep", "prove"])
@pytest.mark.parametrize("third", ["statistics.mean([0, 0, min(q, 1)])", "THIRD"])
def test_a_float_is_refused_with_its_line(third, engine, refused, write):
    file = write("c.py", premise(third))
    line = refused("verify", "mine", "--claims", file, f"--engine={engine}", "--workers=1")
    assert "mine, line 14: FloatError: 0.333" in line


def test_a_float_cannot_be_caught(refused, write):
    body = "    try:\n        x = math.sqrt(4)\n    except Exception:\n        x = 0\n"
    file = write("c.py", HEAD + body + "    yield at_most(1, x)")
    assert "line 15: FloatError" in refused("verify", "mine", "--claims", file, "--workers=1")


@pytest.mark.slow
def test_a_float_may_be_shown_in_a_label(secretary, write):
    body = "    yield at_most(q, p.d, f'{float(p.V(q, s)):.2f}', when=q < math.inf)"
    options = ["--claims", write("c.py", HEAD + body), "--engine=search", "--profile=quick"]
    assert secretary("verify", "mine", *options).status == 0


def test_a_models_rule_is_exact_too(secretary, refused, write):
    instance = write("a.toml", "periods = 1\nvacancies = 1\n[scores]\ncandidates = 1\nvalues = [5]")
    rule = "from batch_secretary import Model\nm = Model('m', terminal=lambda d, q, u: {})"
    out = secretary("solve", instance, "--model", write("a.py", rule.format("1 / 3")), "--json").out
    assert json.loads(out)["expected_value"] == "16/3"
    inexact = write("b.py", rule.format("int(0.3 < q)"))
    assert "line 2: FloatError" in refused("solve", instance, "--model", inexact)
