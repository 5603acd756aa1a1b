"""Each checker still says what it said when the committed report was made.

A weakened checker holds on every instance, so only this can notice it. If you mean the change, run
`make reports`.
"""

import json
from fractions import Fraction

import pytest
from committed_report import REPORTS

from batch_secretary.harness.prove.proof_files import fingerprint, limits_from
from batch_secretary.harness.prove.sizes import sizes_within
from batch_secretary.harness.prove.tracing.claims import trace
from batch_secretary.harness.prove.tracing.model_audit import audited_setting
from batch_secretary.harness.prove.z3_solver import Budget
from batch_secretary.harness.witness.exact import examine
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.domains.cases import Case


def stored(folder):
    files = (REPORTS / folder / f"{id}.json" for id in CATALOGUE)
    return {file.stem: json.loads(file.read_text("utf-8")) for file in files if file.exists()}


PROOFS, COUNTEREXAMPLES = stored("proofs"), stored("counterexamples")


def test_every_claim_is_pinned():
    assert PROOFS.keys() | COUNTEREXAMPLES.keys() == CATALOGUE.keys()


@pytest.mark.parametrize("id", PROOFS)
def test_a_proved_claim_has_the_statement_of_its_proof(id):
    claim, document = CATALOGUE[id], PROOFS[id]
    ways = sizes_within(claim, limits_from(document["limits"]))
    sizes = next(each for each in ways if each.text == document["scope"])
    traced = trace(claim, sizes.typical, audited_setting(claim, sizes.typical), Budget(10**8))
    pinned = [each["fingerprint"] for each in document["proofs"]]
    assert fingerprint(traced) in pinned, f"{id} no longer says what was proved"


@pytest.mark.parametrize("id", COUNTEREXAMPLES)
def test_a_refuted_claim_fails_with_the_same_two_sides(id):
    document = COUNTEREXAMPLES[id]
    failure = examine(CATALOGUE[id], Case.from_document(document["case"])).failure
    pinned = [Fraction(document["failure"][side]) for side in ("lhs", "rhs")]
    assert failure is not None, f"{id} holds on its counterexample"
    assert [failure.lhs, failure.rhs] == pinned, f"{id} no longer says what was refuted"
