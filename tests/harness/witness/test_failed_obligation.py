"""A counterexample says at which indices the claim fails, and quotes code that has no label."""

import json

import pytest
from support import ROOT

OLD = ROOT / "tests" / "compatibility" / "release_1"
HEADING = "from batch_secretary import *\n@claim('mine', '')\n"
SAID = {
    "ranges, on a call over several lines": (
        """@for_every("0 <= q < d, 1 <= i <= n")
def f(p, s, q, i):
    yield at_most(
        p.V(q + 1, s),  # à la ligne
        p.V(q, s), when=q > 0)
""",
        ", at q = 1, i = 1: at_most(p.V(q + 1, s), p.V(q, s), when=q > 0), on line 5.",
    ),
    "loops around the line, but not one before it": (
        """def f(p, s):
    for j in range(3): pass
    for q in range(p.d):
        yield from [equal(p.J(q, m, s), p.V(q, s)) for m in range(2)]
""",
        ", at q = 0, m = 0: equal(p.J(q, m, s), p.V(q, s)), on line 6.",
    ),
    "a helper, with a label that has no index": (
        """def f(p, s):
    yield from (helper(p, s, x) for x in range(p.d))
def helper(p, s, q):
    return at_most(p.V(q + 1, s), p.V(q, s), "room helps")
""",
        ", at q = 0: room helps.",
    ),
    "an average": (
        """@for_every("0 <= q < d")
def f(p, q):
    yield p.on_average(lambda s: at_most(p.V(q, s), p.EV(q, s)))
""",
        ", at q = 0: p.on_average(lambda s: at_most(p.V(q, s), p.EV(q, s))), on line 5.",
    ),
    "states": (
        "def f(p, s):\n    return [at_most(p.V(q, s), 0) for q in p.states]\n",
        ", at q = (0): at_most(p.V(q, s), 0), on line 4.",
    ),
    "a shape whose name has no dot": (
        "def f(p, s):\n    yield from convex_values(p, s)\n"
        "def convex_values(p, s):\n    return concave([-p.V(q, s) for q in p.states], 'W')\n",
        ": W + W ≤ 2 W, taken at 0, 2, 1.",
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize(("code", "said"), SAID.values(), ids=SAID)
def test_verify_and_replay_say_where_it_fails(code, said, secretary, write):
    write("claims.py", HEADING + code)
    found = secretary("verify", "mine", "--claims=claims.py", "--engine=search", "--json").out
    write("found.json", json.dumps(json.loads(found)["claims"][0]["counterexample"]))
    replayed = secretary("replay", "found.json", "--claims=claims.py").out
    assert f"The claim requires{said} But " in " ".join(replayed.split())


def test_the_file_holds_the_indices(secretary):
    found = secretary("verify", "without.lemma1.ii.tie-rule", f"--reuse={OLD}", "--json").out
    assert json.loads(found)["claims"][0]["counterexample"]["failure"]["indices"] == {"q": "0"}
