"""An example shows what it says: its failure is no accident of a tie or of an impossible batch."""

import json

import pytest
from committed_report import REPORTS

from batch_secretary import IID, Instance, Markov
from batch_secretary.harness.witness.best_witness import made_firm
from batch_secretary.harness.witness.exact import refutes
from batch_secretary.harness.witness.firm import is_firm
from batch_secretary.model.numerals import rationals
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.domains.cases import Case

FIRST, SECOND, THIRD = [1, 0, 0], [0, 1, 0], [0, 0, 1]
TIED = Markov([[0], [1], [2]], transitions=[FIRST, THIRD, SECOND])
NEVER_AGAIN = Markov([[1], [2], [3]], transitions=[[FIRST] * 3, [FIRST, THIRD, FIRST]])


@pytest.mark.parametrize("id", [id for id, x in CATALOGUE.items() if x.expected == "refuted"])
def test_a_committed_example_leans_on_no_accident(id):
    document = json.loads((REPORTS / "counterexamples" / f"{id}.json").read_text("utf-8"))
    assert is_firm(CATALOGUE[id], Case.from_document(document["case"]))


@pytest.mark.parametrize(
    ("id", "instance", "inputs"),
    [
        ("printed.threshold-indicator", Instance(1, 2, IID(2, [0]), underage_cost=1), [[0, -2]]),
        ("without.theorem1.iv.independence", Instance(2, 1, TIED), [[0], [1]]),
        ("without.theorem2.stationarity", Instance(3, 1, NEVER_AGAIN), [[2]]),
    ],
    ids=["a score on the threshold", "a tie", "a batch that cannot occur"],
)
def test_a_witness_that_leans_on_an_accident_is_traded(id, instance, inputs):
    case = Case(dict(zip("sr", map(rationals, inputs), strict=False)), instance)
    assert (refutes(CATALOGUE[id], case), is_firm(CATALOGUE[id], case)) == (True, False)
    assert is_firm(CATALOGUE[id], made_firm(CATALOGUE[id], case))
