"""Claims unlike our own get their true verdicts, and slips get refused."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from batch_secretary import IID, Instance, solve

CLAIMS = Path(__file__).with_name("known_truth_claims.py")
HEAD = "from batch_secretary import *\n@claim('mine', '')\ndef mine(p, s):\n"


@pytest.mark.slow
@pytest.mark.parametrize("truth", ["false", "true", "every"])
def test_each_gets_its_true_verdict(truth, secretary):
    options = ["--json", "--workers=1", f"--profile={'ci' if truth == 'false' else 'quick'}"]
    document = json.loads(secretary("verify", truth, "--claims", CLAIMS, *options).out)
    for entry in document["claims"]:
        assert entry["verdict"] == ("refuted" if truth == "false" else "proved"), entry["id"]
        assert truth != "every" or entry["every_size"], entry["id"]
    assert document["claims"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "body",
    [
        "    yield at_most(0, 1, 2)",
        "    at_most(1, 0)\n    yield at_most(0, 1)",
        "    yield at_most(0, 1, when=~(p.d > 0))",
    ],
)
def test_a_slip_is_refused_with_its_line(body, refused, write):
    line = refused("verify", "mine", "--claims", write("mine.py", HEAD + body), "--workers=1")
    assert "mine.py" in line
    assert "line 4" in line


def test_an_obligation_as_a_condition_means_that_it_holds(secretary, write):
    file = write("mine.py", HEAD + "    yield at_most(1, 0, when=negation(at_most(1, 0)))")
    assert "refuted" in secretary("verify", "mine", "--claims", file, "--workers=1").out


def test_numpy_and_pandas_numbers_are_made_exact():
    values, counts = np.unique(np.arange(1, 11), return_counts=True)
    law = IID(np.int64(3), pd.Series(values), [Fraction(c, counts.sum()) for c in counts])
    solution = solve(Instance(np.int64(8), np.int64(1), law))
    assert solution.answer(1, 0, [Fraction(np.int64(199), 2)] * 3).offers == (1,)
    assert solution.expected_value == solve(Instance(8, 1, IID(3, range(1, 11)))).expected_value
