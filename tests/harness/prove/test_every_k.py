"""Proofs for every number of classes."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from batch_secretary import Instances, at_most, claim, equal, for_every, one_more, verify
from batch_secretary.harness.prove.engine import Unproved, prove, prove_at
from batch_secretary.harness.prove.sizes import Stage
from batch_secretary.harness.prove.tracing import counts
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.search.engine import search
from batch_secretary.harness.user_code.loading import catalogue_with, read_user_files
from batch_secretary.harness.witness.exact import refutes

CATALOGUE = catalogue_with(read_user_files([Path(__file__).with_name("class_claims.py")]))
EVERY_K, SEVERAL = Stage(is_for_every_k=True), Instances(classes="several")
QUICK = PROFILES["quick"].proof


def ids(*prefixes):
    return [id for id in CATALOGUE if id.startswith(prefixes)]


@pytest.mark.slow
@pytest.mark.parametrize("id", ids("true."))
def test_a_claim_that_ranges_over_the_classes_is_proved_for_every_k(id):
    evidence = prove(CATALOGUE[id], QUICK)
    assert (evidence.verdict, evidence.every_k, evidence.classes) == ("proved", True, "")


@pytest.mark.slow
@pytest.mark.parametrize("id", ids("seven."))
def test_a_claim_that_fails_only_from_seven_classes_is_not(id):
    with pytest.raises(Unproved) as unproved:
        prove_at(CATALOGUE[id], EVERY_K, QUICK.work // 4)
    if witness := unproved.value.witness:
        assert len(witness.instance.vacancies) >= 7
        assert refutes(CATALOGUE[id], witness)


def test_the_prover_finds_a_counterexample_with_seven_classes():
    evidence = prove(CATALOGUE["seven.length"], QUICK)
    assert (evidence.verdict, len(evidence.witness.instance.vacancies)) == ("refuted", 7)
    assert sum(evidence.witness.instance.vacancies) <= 1


@pytest.mark.slow
def test_the_verdict_is_plain_and_its_proof_replays(secretary, tmp_path):
    status, out, _ = secretary("verify", "theoremA2.i", "--engine", "prove", "--out", tmp_path)
    assert (status, "every number of classes" in out, "proved (" in out) == (0, True, False)
    (entry,) = json.loads((tmp_path / "report.json").read_text("utf-8"))["claims"]
    assert (entry["verdict"], entry["every_size"], entry["every_k"]) == ("proved", True, True)
    assert secretary("replay", tmp_path / "proofs/theoremA2.i.json").status == 0


def test_a_proof_for_some_k_cannot_pass_for_one_for_every_k(secretary, write):
    stored = Path(__file__).parents[2] / "compatibility/release_3/proofs/theoremA2.i.json"
    document = json.loads(stored.read_text("utf-8"))
    document |= {
        "scope": "every n and d; every number of classes",
        "proofs": document["proofs"][:1],
    }
    assert secretary("replay", write("p.json", json.dumps(document))).status == 1


@claim("loop", "", domain=SEVERAL)
@for_every("q in states")
def loops_over_the_classes(p, s, q):
    for after in p.successors(q).values():
        yield at_most(p.m(after, s), p.m(q, s))


@pytest.mark.slow
def test_a_claim_that_loops_keeps_its_proof_for_each_number_and_says_why():
    (result,) = verify(loops_over_the_classes, profile="quick").results
    assert result.verdict == "proved"
    assert "2 classes; not for every number of classes: at line" in result.scope
    assert "it loops over the classes" in result.scope


@pytest.mark.parametrize("id", ["true.offers-fit", "theoremA2.priority-fill"])
def test_the_audit_finds_a_fault_of_the_tracer_that_needs_many_classes(id, monkeypatch):
    honest = counts.UnknownCounts._in_class

    # The fault must be in our own module, or tracing would refuse it as unguarded code of a user's.
    fault = "lambda self, i: self.run.python(CLASSES <= 30).select(honest(self, i), 0)"
    forgets_late_classes = eval(fault, vars(counts) | {"honest": honest})
    monkeypatch.setattr(counts.UnknownCounts, "_in_class", forgets_late_classes)
    with pytest.raises(Unproved) as unproved:
        prove_at(CATALOGUE[id], EVERY_K, QUICK.work)
    assert "differs on numbers and on unknowns" in unproved.value.reason


@claim("five", "", domain=SEVERAL)
@for_every("q in states, 0 <= i < k")
def five_classes(p, s, q, i):
    yield equal(p.offers(q, s)[i], 0, when=i >= 5)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_search_reaches_six_classes(seed):
    evidence = search(replace(five_classes, file=__file__), PROFILES["ci"].search, seed)
    assert len(evidence.witness.instance.vacancies) == 6


def test_one_more_refuses_a_class_that_does_not_exist():
    assert (one_more((0, 1), 1), one_more(3, 0)) == ((0, 2), 4)
    for index in (-1, 2):
        with pytest.raises(ValueError, match="needs 0 ≤ i < k"):
            one_more((0, 1), index)
