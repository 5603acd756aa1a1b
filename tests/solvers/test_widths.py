"""The bounds are as wide as the error argument of docs/explanations/bounds.md makes them.

Real errors are far smaller than that argument allows, so a lost term would leave the truth inside
the bounds on any instance that we could draw. So the widths are pinned, with each tiny constant
made so large that every term shows. If you change the argument, or a grid, renew them with
`python tests/solvers/test_widths.py`.
"""

import json
from contextlib import ExitStack
from fractions import Fraction
from itertools import product
from pathlib import Path
from unittest.mock import patch

import pytest

from batch_secretary import IID, Continuous, Instance, Joint, Markov, approximate
from batch_secretary.model.laws import convex_bounds, distributions, float_tails
from batch_secretary.model.solvers.approximate import bounded_margins, float_runs, float_steps
from batch_secretary.model.solvers.approximate.solution import Approximation

FILE = Path(__file__).with_name("widths.json")
RANDOM, POISSON = {0: "1/4", 1: "1/4", 3: "1/2"}, {"poisson": 3}
CHAIN = Markov([[6, 1], [-2], [3, 3]], transition_weights=[[1, 2, 0], [1, 1, 1], [0, 5, 1]])
LAWS = {
    "independent": IID(3, [-2, 1, 7, 12, 13]),
    "negative": IID(2, [-30, -7, -5]),
    "a large batch": IID(80, [1, 2, 5]),
    "a random size": IID(RANDOM, [1, 7]),
    "a rare size": IID({0: "1/10000", 2: "9999/10000"}, [1, 7]),
    "a Poisson size": IID(POISSON, [1, 7]),
    "joint": Joint([[5, 1], [], [3]]),
    "Markov": CHAIN,
    "uniform": Continuous(2, "uniform", low=5, high=12),
    "exponential": Continuous(POISSON, "exponential", mean=3),
    "normal": Continuous(2, "normal", mean=5, sd=3),
    "correlated": Continuous(2, "normal", mean=5, sd=3, correlation="1/3"),
    "lognormal": Continuous(2, "lognormal", mu=1, sigma="1/2"),
    "a wide lognormal": Continuous(2, "lognormal", mu=-1, sigma=3),
    "gamma": Continuous(RANDOM, "gamma", shape=3, scale=2),
    "a narrow gamma": Continuous(2, "gamma", shape=200, scale="1/9"),
    "beta": Continuous(2, "beta", alpha=2, beta=5, low=1, high=4),
    "a narrow beta": Continuous(2, "beta", alpha=90, beta=70, low=1, high=4),
}


LAWS["changing"] = [LAWS[name] for name in ("uniform", "a Poisson size", "normal")]
MAGNIFIED = {"UNIT_ROUNDOFF": 1e-4, "UNDERFLOW": 1e-3, "_LOST_CHANCE": 1e-4, "NEGLIGIBLE": 1e-4}
MAGNIFIED |= {"_FAR": 2.5, "_THIN": 0.02}
MODULES = (bounded_margins, convex_bounds, distributions, float_runs, float_steps, float_tails)


def widths(law):
    """The widths of the value and the thresholds, with no cost, a small and a large one."""
    found = []
    with ExitStack() as patches:
        for module, (name, value) in product(MODULES, MAGNIFIED.items()):
            if hasattr(module, name):
                patches.enter_context(patch.object(module, name, value))
        for costs in [(3, 1)] if isinstance(law, Continuous) else [(0, 0), (3, 1), (900, 1)]:
            bounds = Approximation(Instance(3, (3, 2), law, underage_cost=costs), lambda: None)
            last = [bounds.answer(t, (0, 0), [-2]).continuation for t in (2, 3)]
            found += [bounds.widest, *(x.upper - x.lower for x in [bounds.expected_value, *last])]
    return [float(f"{float(x):.11g}") for x in found]


@pytest.mark.parametrize("name", LAWS)
def test_the_widths_are_the_pinned_ones(name):
    assert widths(LAWS[name]) == pytest.approx(json.loads(FILE.read_text())[name], rel=1e-8, abs=0)


def test_refining_meets_its_aim_and_does_not_go_far_beyond():
    bounds = approximate(Instance(2, 1, LAWS["uniform"]))
    assert 2e-9 < (bounds.upper - bounds.lower) / bounds.lower < 1e-8


def test_so_does_refining_to_a_width_that_was_asked_for():
    width = Fraction(1, 10**5)
    assert width / 2 < approximate(Instance(3, 2, LAWS["correlated"]), width=width).widest <= width


if __name__ == "__main__":
    lines = (f"  {json.dumps(name)}: {json.dumps(widths(law))}" for name, law in LAWS.items())
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
