"""An annotation is never evaluated, so it may use a name that only a type checker imports."""

import sys

import pytest

HEAD = """\
from typing import TYPE_CHECKING
from batch_secretary import Model, at_most, claim, for_every
if TYPE_CHECKING:
    from fractions import Fraction
    from batch_secretary import Period
"""
pytestmark = pytest.mark.skipif(sys.version_info < (3, 14), reason="Python would evaluate it")


def test_in_a_claim_and_in_a_rule(secretary, write):
    text = """\
@claim("mine", "")
@for_every("0 <= q <= d")
def mine(p: Period, s, q: Fraction):
    def later(x: Fraction) -> Fraction:
        return p.EV(x, s)
    yield at_most(later(q), p.V(q, s))
def terminal(d: Fraction, q, u) -> Fraction:
    return -u * (d - q) / 2
halved = Model("halved", terminal=terminal)
"""
    file = write("mine.py", HEAD + text)
    options = ["--claims", file, "--model", file, "--profile=quick", "--require=proved"]
    assert secretary("verify", "mine", *options).status == 0


@pytest.mark.usefixtures("few_checks")
def test_in_a_solver(secretary, write):
    text = """\
def table(T, values: list[Fraction], probabilities) -> list[list[Fraction]]:
    rows = [[0, 0]]
    for _ in range(T):
        rows.insert(0, [sum(p * max(v, rows[0][0]) for v, p in zip(values, probabilities)), 0])
    return rows
"""
    assert secretary("regress", "--solver", f"{write('mine.py', HEAD + text)}:table").status == 0
