"""One test for each claim, named by its id: `pytest -k theorem2`."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from support import ROOT

from batch_secretary.harness.files import write_all
from batch_secretary.harness.report.blocks import plain
from batch_secretary.harness.report.worked import work_through
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.run.tasks import Settings
from batch_secretary.harness.run.verify import verify, weigh
from batch_secretary.harness.search.engine import search
from batch_secretary.harness.witness import counterexamples
from batch_secretary.harness.witness.choosing import is_firm
from batch_secretary.model.files.stored import json_text
from batch_secretary.properties.catalogue import CATALOGUE

REPORT = json.loads((ROOT / "reports" / "report.json").read_text())
COMMITTED = [entry for entry in REPORT["claims"] if entry["model"] == "paper"]


def require_expected(result):
    if result.as_expected:
        return
    claim = result.claim
    blocks = [f"{claim.id} is {result.verdict} ({result.scope}); expected: {claim.expected}."]
    if result.witness:
        path = Path(".secretary", "counterexamples", f"{claim.id}.json")
        write_all({path: json_text(counterexamples.to_document(claim, result.witness))})
        blocks += work_through(claim, result.witness).blocks
        blocks.append(counterexamples.replay_command(claim, path))
    pytest.fail(plain(blocks), pytrace=False)


@pytest.mark.parametrize("id", CATALOGUE)
def test_claim(id):
    # A proof is as good at any profile, but a rare counterexample needs the default one.
    profile = "quick" if CATALOGUE[id].expected == "holds" else "ci"
    (result,) = verify([CATALOGUE[id]], Settings(profile)).results
    require_expected(result)
    assert [entry["verdict"] for entry in COMMITTED if entry["id"] == id] == [result.verdict]
    if result.claim.expected == "holds":
        assert result.verdict == "proved"
        assert result.evidence["prove"].every_size or id.startswith("multimodular")
    if id in ("printed.theoremA1.iii.ties", "printed.conclusion-direction"):
        assert is_firm(result.claim, result.witness)
    if id.startswith(("printed", "without")):
        assert result.evidence["prove"].verdict != "proved"


def test_a_failing_claim_prints_its_example_and_a_command_that_replays_it(secretary):
    claim = replace(CATALOGUE["printed.threshold-indicator"], expected="holds")
    result = weigh(claim, {"search": search(claim, PROFILES["ci"].search, 0)}, PROFILES["ci"])
    with pytest.raises(pytest.fail.Exception, match="The claim requires") as failure:
        require_expected(result)
    program, *arguments = str(failure.value).splitlines()[-1].split()
    assert program == "secretary"
    assert secretary(*arguments).status == 0
