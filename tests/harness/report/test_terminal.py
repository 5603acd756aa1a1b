"""The summary that `verify` prints."""

import pytest

from batch_secretary.harness.evidence import Evidence, Result
from batch_secretary.harness.report.terminal import print_run
from batch_secretary.harness.run.selection import selection
from batch_secretary.harness.run.tasks import Settings
from batch_secretary.harness.run.verify import VerifyRun
from batch_secretary.model.rules import PAPER
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.what_if import SHIPPED


def test_the_paper_and_every_shipped_model_fit_a_screen(capsys):
    claims, left_out = selection(list(CATALOGUE.values()), [PAPER, *SHIPPED.values()])
    held = {"sweep": Evidence("held")}
    results = [Result(claim, held, None, "") for claim in claims if claim.expected == "holds"]
    run = VerifyRun(Settings(), ["sweep"], results, left_out=left_out)
    print_run(run, each_claim=False)
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 34
    assert max(map(len, lines)) <= 100
    assert "discount (0 < beta ≤ 1), waiting-cost (0 ≤ cost)" in lines[0]
    assert ["Theorem", "1", *["held"] * len(SHIPPED)] in map(str.split, lines)
    print_run(run, each_claim=True)
    assert capsys.readouterr().out.count("theorem1.iii ") == 2


@pytest.mark.slow
def test_a_summary_of_two_models_describes_each_with_its_values(secretary):
    models = ("--model=discount", "--model=offer-cap", "--set=beta=9/10")
    lines = secretary("verify", *models, "--profile=quick", "--engine=sweep").out.splitlines()
    assert lines[0].startswith("Model discount (beta = 9/10): A reward that")
    assert lines[1].startswith("Model offer-cap (1 ≤ cap, whole): A period may")
