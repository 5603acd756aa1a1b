"""The bounds are as wide as the error argument of docs/approximation.md makes them.

Real errors are far smaller than that argument allows, so a lost term would leave the truth inside
the bounds on any instance that we could draw. So the widths are pinned. If you change the argument,
or a grid, renew them with `python tests/solvers/test_widths.py`.
"""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from batch_secretary import IID, Continuous, Instance, Joint, Markov, approximate
from batch_secretary.model.solvers.approximate.solution import Approximation

FILE = Path(__file__).with_name("widths.json")
RANDOM, POISSON = {0: "1/4", 1: "1/4", 3: "1/2"}, {"poisson": 3}
CHAIN = Markov([[6, 1], [-2], [3, 3]], transition_weights=[[1, 2, 0], [1, 1, 1], [0, 5, 1]])
LAWS = {
    "independent": IID(3, [-2, 1, 7, 12, 13]),
    "negative": IID(2, [-30, -7, -5]),
    "a large batch": IID(80, [1, 2, 5]),
    "a random size": IID(RANDOM, [1, 7]),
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


def widths(law):
    """The width of the value and the widest threshold, with no cost, a small and a large one."""
    found = []
    for costs in [(3, 1)] if isinstance(law, Continuous) else [(0, 0), (3, 1), (900, 1)]:
        bounds = Approximation(Instance(3, (2, 3), law, underage_cost=costs), lambda: None)
        found.append([float(bounds.upper - bounds.lower), float(bounds.widest)])
    return found


@pytest.mark.parametrize("name", LAWS)
def test_the_widths_are_the_pinned_ones(name):
    pairs = zip(widths(LAWS[name]), json.loads(FILE.read_text())[name], strict=True)
    for (value, threshold), pinned in pairs:
        assert value == pytest.approx(pinned[0], rel=1e-5, abs=0)
        # A threshold's bounds are rounded outward to floats, which moves them by more.
        assert threshold == pytest.approx(pinned[1], rel=1e-4, abs=1e-14)


def test_refining_meets_its_aim_and_does_not_go_far_beyond():
    bounds = approximate(Instance(2, 1, LAWS["uniform"]))
    assert 2e-9 < (bounds.upper - bounds.lower) / bounds.lower < 1e-8


def test_so_does_refining_to_a_width_that_was_asked_for():
    width = Fraction(1, 10**5)
    assert width / 2 < approximate(Instance(3, 2, LAWS["correlated"]), width=width).widest <= width


if __name__ == "__main__":
    lines = (f"  {json.dumps(name)}: {json.dumps(widths(law))}" for name, law in LAWS.items())
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
