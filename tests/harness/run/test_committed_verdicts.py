"""Every verdict of the committed report is found again by all three engines, with no reuse.

The slow tests do that for the paper's model, and `make afresh` for every model.
"""

import pytest
from committed_report import REPORTS, committed_verdict
from support import ROOT

from batch_secretary.harness.api.claim_suite import failure_message
from batch_secretary.harness.job import Job, Options
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.run.verify import verify
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.paper.theorem_a1 import CLASSES
from batch_secretary.properties.what_if import RARELY_REFUTED

BOUNDED = ("multimodular", "repaired.lemma4", "step.lemma4", "step.lemma5")
BOUNDED += ("step.theoremA1.neighbours", "step.theoremA2.ii.objective")
CLAIMS = Job.of(Options(models=["paper", "all"])).claims


def test_each_claim_has_a_proof_or_a_counterexample_under_each_model():
    """After adding a claim, run `make reports`. After removing one, delete its files."""
    names = [path.stem for path in REPORTS.glob("*/*.json")]
    assert sorted(names) == sorted(claim.name for claim in CLAIMS)


def test_each_committed_verdict_is_the_expected_one():
    refuted = {x.name for x in CLAIMS if committed_verdict(x)[0] == "refuted"}
    may_fail = [x for x in CLAIMS if x.expected == "refuted"]
    must_fail = [x for x in may_fail if x.is_broken or not x.model.is_changed]
    assert {x.name for x in must_fail} <= refuted <= {x.name for x in may_fail}


@pytest.mark.afresh
@pytest.mark.parametrize(
    "claim",
    [pytest.param(x, id=x.name, marks=[pytest.mark.slow] * (x.name == x.id)) for x in CLAIMS],
)
def test_verdict(claim, pytestconfig):
    id, model = claim.id, claim.model.name
    verdict, every_size = committed_verdict(claim)
    # A proof is as good at any profile, but a rare counterexample needs the default one.
    profile = pytestconfig.getoption("--afresh-profile") or (
        "quick" if verdict == "proved" else "deep" if claim.name in RARELY_REFUTED else "ci"
    )
    job = Job.of(Options(ids=[id], models=[model], profile=profile))
    (result,) = verify([claim], job.settings).results
    if not result.as_expected:
        pytest.fail(failure_message(result, job.settings, ROOT), pytrace=False)
    assert (result.verdict, result.every_size) == (verdict, every_size)
    if model == "paper" and CATALOGUE[id].expected == "holds":
        assert result.verdict == "proved"
        assert result.evidence["search"].instances >= PROFILES[profile].search.instances
        assert result.every_size != id.startswith(BOUNDED)
        assert result.every_k == (result.every_size and result.claim.domain == CLASSES)
    if result.verdict == "refuted":
        assert result.evidence["prove"].verdict != "proved"
