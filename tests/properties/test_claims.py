"""The paper as property tests: a case for each claim, named by its id.

    pytest tests/properties/test_claims.py -k theorem2 --hypothesis-show-statistics

A claim's code is in `properties/paper/`. Here it meets the literal recursion, on what Hypothesis
draws: an instance, with several batches in each of its periods.
"""

import inspect
import re
import shlex
from dataclasses import dataclass, field

import pytest
from hypothesis import Phase, event, given, settings
from hypothesis import strategies as st
from support import ROOT

from batch_secretary.harness.api.claim_suite import failure_message
from batch_secretary.harness.evidence import Evidence, Result
from batch_secretary.harness.run.tasks import Settings
from batch_secretary.harness.search.case_strategies import cases
from batch_secretary.harness.search.strategies import Bounds
from batch_secretary.harness.witness.best_witness import smallest_witness
from batch_secretary.harness.witness.exact import examine, literal
from batch_secretary.model import literal as recursion
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.language.obligations import Tally

LEAST_INSTANCES = 200
SEARCH = settings(
    # A few examples repeat an instance.
    max_examples=max(settings.default.max_examples, 240),
    # `smallest_witness` shrinks in the model's own terms, and gets further than Hypothesis can.
    phases=[Phase.reuse, Phase.generate],
)
# A false statement passes only if this same test finds a counterexample to it.
IS_REFUTED = pytest.mark.xfail(raises=pytest.fail.Exception, strict=True, reason="it is false")
CLAIMS = [
    pytest.param(claim, id=id, marks=[IS_REFUTED] if claim.expected == "refuted" else [])
    for id, claim in CATALOGUE.items()
]


@pytest.mark.parametrize("claim", CLAIMS)
@SEARCH
@given(data=st.data())
def test_claim(claim, data, tried):
    require_that_it_holds(claim, data.draw(cases(claim, Bounds())), tried)


def require_that_it_holds(claim, example, tried):
    total = Tally()
    for case in example:
        assert claim.objection(case) is None
        tally, failure = examine(claim, case)
        if failure is not None:
            tried.has_failed = True
            pytest.fail(worked_counterexample(claim, case), pytrace=False)
        total.add(tally)
        tried.instances.add(case.subject)
    tried.with_a_premise_met += total.obligations > 0

    batches = [s for case in example for s in case.batches]
    event("a premise was met", total.obligations > 0)
    event("the two sides were equal somewhere", total.tight > 0)
    event("a batch had tied scores", any(len(set(s)) < len(s) for s in batches))
    event("a batch had a negative score", any(score < 0 for s in batches for score in s))


def worked_counterexample(claim, case):
    witness = smallest_witness(claim, case)
    result = Result(claim, {"search": Evidence("refuted", witness=witness)}, witness, "")
    return failure_message(result, Settings(), ROOT)


@dataclass
class Tried:
    instances: set = field(default_factory=set)
    with_a_premise_met: int = 0
    has_failed: bool = False


@pytest.fixture
def tried():
    """Keep count over all the examples of a test, so that a pass means that much was checked."""
    yield (tried := Tried())
    if not tried.has_failed:
        assert len(tried.instances) >= LEAST_INSTANCES
        assert tried.with_a_premise_met >= LEAST_INSTANCES // 4


SLIPS = {
    "the worst action": ("return max(self.choices", "return min(self.choices", "lemma2.i"),
    "scores in order of arrival": ("s.best[sum(m)]", "sum(s[: sum(m)])", "lemma2.ii"),
    "the m-th score alone": ("s.best[sum(m)]", "(0, *s.ranked)[sum(m)]", "lemma1.i.policy"),
    "the fewest offers at a tie": ("(t, q, s)[-1]", "(t, q, s)[0]", "lemma1.i.policy"),
    "one offer too few": ("q, len(s))", "q, len(s) - 1 or 1)", "model.fills-all"),
    "a period skipped": ("self.EV(t + 1, q,", "self.EV(t + 2, q,", "intro.batching"),
    "no probabilities": ("(p * self.V(t, q, s)", "(self.V(t, q, s)", "theorem2"),
    "the first period's law": ("outcomes(t, memory)", "outcomes(1, memory)", "intro.batching"),
    "a cost that pays": ("as_fraction(self.model.terminal", "-(self.model.terminal", "theoremA2.i"),
    "hires forgotten": ("continuation(t, x, s)", "continuation(t, q, s)", "lemma1.i.policy"),
}


@pytest.fixture
def plant(monkeypatch):
    """Edit the text of the literal recursion, for one test."""

    def replace(right, wrong):
        source = inspect.getsource(recursion.LiteralSolution)
        assert source.count(right) == 1
        exec(source.replace(right, wrong), edited := dict(vars(recursion)))
        for name, method in inspect.getmembers(edited["LiteralSolution"], inspect.isfunction):
            monkeypatch.setattr(recursion.LiteralSolution, name, method)
        literal.cache_clear()

    yield replace
    literal.cache_clear()


@pytest.mark.parametrize(("right", "wrong", "id"), SLIPS.values(), ids=SLIPS)
def test_a_slip_in_the_literal_recursion_is_caught(right, wrong, id, plant):
    @settings(SEARCH, database=None)
    @given(cases(CATALOGUE[id], Bounds()))
    def test(example):
        require_that_it_holds(CATALOGUE[id], example, Tried())

    plant(right, wrong)
    with pytest.raises(pytest.fail.Exception, match="The claim requires"):
        test()


def test_a_failure_is_worked_through_and_its_command_replays_it(secretary, monkeypatch):
    claim = CATALOGUE["printed.threshold-indicator"]
    test = given(cases(claim, Bounds()))(lambda x: require_that_it_holds(claim, x, Tried()))
    with pytest.raises(pytest.fail.Exception, match=r"(?s)The instance: .*But ") as failure:
        settings(SEARCH, database=None)(test)()
    monkeypatch.chdir(re.search("is for the folder (.*)", str(failure.value))[1])
    _, command = str(failure.value).split("To replay: secretary ")
    assert secretary(*shlex.split(command)).status == 0
