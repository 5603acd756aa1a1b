"""A verdict names each place at which the user's arithmetic could not be made exact."""

import pytest

from batch_secretary.harness.user_code.exact import exactly
from batch_secretary.harness.user_code.loading import UserFile
from batch_secretary.harness.user_code.plain_arithmetic import plain_arithmetic

HEAD = "import functools, math, numpy, pathlib; from fractions import Fraction\n"
ROUNDED = {
    "a cached helper, at line 4": "@functools.cache\ndef g(n):\n"
    "    return math.ceil(n * (7 / 100))\ndef f(): return g(600)",
    "a cached helper, at line 2": "def h(n): return int(n * 0.07)\n"
    "g = functools.cache(lambda n: h(n))\ndef f(): return g(600)",
    "NumPy, at line 3": "def f():\n    return numpy.power(1000, 7)",
    "NumPy, at line 4": "from numpy import prod\ndef f():\n    return prod([9] * 30)",
    "NumPy, at line 5": "def f():\n    pass\n    pass\n    import numpy.linalg",
    "decimal, at line 3": "from decimal import Decimal\ndef f(): return int(Decimal(1) / 3 * 3)",
    "a constant, at line 2": "K = math.ceil(600 * (7 / 100))\ndef f(): return K",
    "a constant, at line 3": "def seats(n):\n    return math.ceil(n * 0.07)\nA = seats(600)\n"
    "B = [A]\ndef f(): return B[0]",
    "a constant, at line 4": "T = []\nfor i in range(9):\n    T.append(int(math.sqrt(i)))\n"
    "def f(): return T[3]",
    "a constant, at line 5": "\n\n\ndef f(k=round(2.675 * 100)): return k",
    "a constant, at line 6": "def make(k):\n    return lambda: k\n\n\nf = make(int(0.29 * 100))",
    "a constant, at line 7": "\n\n\n\nclass C:\n    K = Fraction(0.1)\ndef f(): return C.K",
}
EXACT = [
    "K = Fraction(1) / 3\nL = K / 2\ndef f(): return L / 7",
    "K = math.comb(9, 2)\nUNUSED = 1 / 3\nprint(K / 2)\ndef f(): return math.ceil(K / 7)",
    "from pathlib import Path\nK = len(str(Path('a') / 'b'))\ndef f(): return K",
    "def half(x): return x / 2\ndef f(): return half(3)",
    "def make(k):\n    return lambda: k / 2\nf = make(3)",
]


def places_in(path):
    function = UserFile.read(path).run().f
    with exactly([function]):
        return plain_arithmetic()


@pytest.mark.parametrize("place", ROUNDED)
def test_each_kind_is_named_with_its_line(place, write):
    assert places_in(write("mine.py", HEAD + ROUNDED[place])) == [f"{place} of mine.py"]


@pytest.mark.parametrize("text", EXACT)
def test_exact_code_is_not_suspected(text, write):
    assert places_in(write("mine.py", HEAD + text)) == []


@pytest.mark.parametrize(
    "use", ["import {0}\ndef f(): return {0}.K", "from {} import K\nf = lambda: K"]
)
def test_a_constant_of_another_module(use, write):
    name = f"config_{len(use)}"
    write(f"{name}.py", f"import math\nK = math.ceil({len(use)}000 * 0.07)")
    assert places_in(write("mine.py", use.format(name))) == [f"a constant, at line 2 of {name}.py"]


def test_a_numpy_integer_that_is_read_does_not_wrap(write):
    text = "BIG = numpy.array([2**62])\ndef f(): return BIG[0] * 4, (BIG[0] > 0) + (BIG > 0)[0]"
    function = UserFile.read(write("mine.py", HEAD + text)).run().f
    with exactly([function]):
        assert function() == (2**64, 2)


@pytest.mark.slow
@pytest.mark.slow
def test_the_verdicts_line_names_the_place(secretary, write):
    claim = '@claim("mine", "")\ndef mine(p):\n    yield at_most(p.d, f(), when=p.d <= 43)'
    text = f"{HEAD}{ROUNDED['a cached helper, at line 4']}\nfrom batch_secretary import *\n{claim}"
    claims = f"--claims={write('mine.py', text)}"
    for command in (
        ["verify", "mine", "--engine=prove", "--out=o"],
        ["replay", "o/proofs/mine.json"],
    ):
        assert (
            "not made exact: a cached helper, at line 4 of mine.py"
            in secretary(*command, claims).out
        )


def test_so_does_the_value_of_a_policy(secretary, write):
    text = "from batch_secretary import Policy\nrule = Policy('r', lambda p, s, q: numpy.sign(1))"
    write("a.toml", "periods = 1\nvacancies = 1\n[scores]\nvectors = [[5]]")
    out = secretary("solve", "a.toml", "--policy", write("mine.py", HEAD + text)).out
    assert "exactly 5; provided that nothing was rounded in NumPy, at line 3 of mine.py" in out
