"""Every verdict of the committed report is reached again, by all three engines."""

import pytest
from committed_report import REPORTS, TEXT, committed_verdict, name_of
from support import ROOT

from batch_secretary.harness.api.claim_suite import failure_message
from batch_secretary.harness.job import Job, Options
from batch_secretary.harness.run.verify import verify
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.paper.theorem_a1 import CLASSES

BOUNDED = ("multimodular", "repaired.lemma4", "step.lemma4", "step.lemma5")
BOUNDED += ("step.theoremA1.neighbours", "step.theoremA2.ii.objective")
EVERY_PAIR = [(x.model.name, x.id) for x in Job.of(Options(models=["paper", "all"])).claims]


def test_the_report_has_every_claim_under_every_model():
    names = {name_of(*pair) for pair in EVERY_PAIR}
    assert [name for name in names if f"`{name}`" not in TEXT] == []
    assert {path.stem for path in REPORTS.glob("*/*.json")} <= names


@pytest.mark.slow
@pytest.mark.parametrize(("model", "id"), EVERY_PAIR)
def test_verdict(model, id):
    verdict, every_size = committed_verdict(name_of(model, id))
    # A proof is as good at any profile, but a rare counterexample needs the default one.
    profile = "quick" if verdict == "proved" else "ci"
    job = Job.of(Options(ids=[id], models=[model], profile=profile))
    (result,) = verify([claim for claim in job.claims if claim.id == id], job.settings).results
    if not result.as_expected:
        folder = ROOT / ".secretary" / "counterexamples"
        pytest.fail(failure_message(result, job.settings, folder), pytrace=False)
    assert (result.verdict, result.every_size) == (verdict, every_size)
    if model == "paper" and CATALOGUE[id].expected == "holds":
        assert result.verdict == "proved"
        assert result.every_size != id.startswith(BOUNDED)
        assert result.every_k == (result.every_size and result.claim.domain == CLASSES)
    if result.verdict == "refuted":
        assert result.evidence["prove"].verdict != "proved"
