"""`verify --instance`: the user's own instance is tried, or the run says why it was not."""

import pytest
from support import EXAMPLES

from batch_secretary import IID, InputError, Instance, Instances, at_most, claim, verify
from batch_secretary.harness.job import Job, Options

QUICKLY = ["--profile=quick", "--engine=search", "--engine=prove", "--workers=1"]
# No search draws 20 vacancies, and the claim fails only in period 2, at one batch of the law.
CLAIM = """
from batch_secretary import claim, equal

@claim("mine", "")
def mine(p, s):
    yield equal(p.m(0, s), 0 if (p.d, p.periods_after, max(s)) == (20, 1, 321) else p.m(0, s))
"""
SUSPECT = "periods = 3\nvacancies = 20\n[scores]\ncandidates = 1\nvalues = [5, 321, 400]"


@pytest.mark.slow
def test_it_refutes_what_the_search_misses(secretary, write):
    command = ["verify", "mine", "--claims", write("mine.py", CLAIM), *QUICKLY]
    assert secretary(*command).status == 0
    write("a.toml", SUSPECT)
    die = f"--instance={EXAMPLES / 'die.toml'}"
    status, out, _ = secretary(*command, die, "--instance=a.toml", "--out=out")
    assert status == 1
    assert "die.toml was tried; a.toml refutes the claim" in out
    assert secretary("replay", "out/counterexamples/mine.json", "--claims=mine.py").status == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("id", "file", "outcome"),
    [
        ("lemma1.ii", "markov.json", "was passed over, since its scores are Markov"),
        ("lemma1.ii", "two-classes.toml", "since it has the wrong number of classes"),
        ("lemma3", "die.toml", "since the claim is about plain numbers"),
        ("beyond.better-scores", "die.toml", "since the claim compares two laws"),
        ("lemma2.i", "die.toml", "was tried, but meets no premise"),
        ("lemma1.markov", "markov.json", "was tried"),
        ("beyond.higher-cost", "die.toml", "was tried"),
        ("theorem1.iv", "die.toml", "was tried"),
    ],
)
def test_the_verdict_says_what_became_of_it(id, file, outcome):
    report = verify(id, instance=EXAMPLES / file, profile="quick", engine=["search", "prove"])
    assert report.as_expected
    scope = report.results[0].scope
    assert outcome in scope.rpartition(f"{file} ")[2]
    assert ("premise" in scope) == ("premise" in outcome)


def test_python_may_hand_over_an_instance_with_costs_in_any_order():
    @claim("mine", "", domain=Instances(classes="several", ordered_costs=False))
    def mine(p):
        yield at_most(p.costs[1], 10**6)

    suspect = Instance(1, (1, 1), IID(1, [1]), underage_cost=(0, 10**7), any_cost_order=True)
    (result,) = verify(mine, instance=[suspect], profile="quick", engine="search").results
    assert (result.verdict, result.scope) == ("refuted", "by search; instance 1 refutes the claim")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SUSPECT.replace("20", "-1"), "a.toml: vacancies: expected a whole number"),
        (SUSPECT.replace("= 1", "= 900"), "steps of the literal recursion"),
        ((EXAMPLES / "normal.toml").read_text(), "a.toml: scores: a claim is checked exactly"),
    ],
)
def test_one_that_cannot_be_tried_gets_one_line(text, cause, refused, write):
    assert cause in refused("verify", "lemma1.ii", "--instance", write("a.toml", text))


def test_it_needs_the_search():
    with pytest.raises(InputError, match="--instance: needs the search"):
        verify("lemma1.ii", instance=EXAMPLES / "die.toml", engine="prove")


def test_a_run_is_another_once_its_instance_is_edited(write):
    before, after = (
        Job.of(Options(instances=[write("a.toml", text)])).settings.fingerprint
        for text in (SUSPECT, SUSPECT.replace("321", "322"))
    )
    assert before != after
