"""The search itself: where it reaches, what it finds, and how small it makes it."""

import gc
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis.internal.conjecture import providers

from batch_secretary import Instances, at_most, claim
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.search import case_strategies, shared_examples
from batch_secretary.harness.search.case_strategies import cases, draw_cases, thresholds
from batch_secretary.harness.search.engine import search
from batch_secretary.harness.search.explore import PRIVATE_NAMES, explore
from batch_secretary.harness.search.strategies import Bounds
from batch_secretary.harness.witness.exact import refutes
from batch_secretary.model.rules import PAPER
from batch_secretary.properties.catalogue import CATALOGUE, select

CI = PROFILES["ci"].search


def features(case):
    instance, s = case.instance, case.inputs["s"]
    d, u, n = instance.vacancies, instance.underage_cost, max(instance.batch_sizes)
    bars = thresholds(instance, case.period, PAPER)
    return {
        "tied scores": len(set(s)) < len(s),
        "on a threshold": any(score in bars for score in s if score),
        "just under": any(0 < 50 * (bar - score) < 1 for score in s for bar in bars),
        "just over": any(0 < 50 * (score - bar) < 1 for score in s for bar in bars),
        "negative scores": any(score < 0 for score in s),
        "u = 0": not any(u),
        "equal costs": len(u) > 1 and u[0] == u[1] > 0,
        "n > d": n > sum(d) > 0,
        "nT < d": n * instance.periods < sum(d),
        "d = 0": not any(d),
        "empty batches": 0 in instance.batch_sizes,
        "three classes": len(d) == 3 and all(d),
        "four classes": len(d) == 4 and all(d),
    }


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_default_profile_reaches_every_corner(seed):
    reached = Counter()

    def record(example):
        for case in example:
            reached.update(features(case))
        return False

    for id in ("lemma1.ii", "theoremA2.ii", "beyond.random-batch"):
        explore(cases(CATALOGUE[id], Bounds()), record, examples=CI.instances, seed=f"{seed}:{id}")
    assert len(reached) == 13
    assert [feature for feature, count in reached.items() if not count] == []


@pytest.mark.slow
@pytest.mark.parametrize("false", select(CATALOGUE, ["printed", "without"]), ids=lambda c: c.id)
def test_it_finds_a_pencil_sized_witness(false):
    for seed in range(1, 4):
        witness = search(false, CI, seed).witness
        assert witness, seed
        assert refutes(false, witness)
        assert all(x.denominator == 1 and abs(x) <= 9 for x in witness.numbers()), (seed, witness)
        if instance := witness.instance:
            assert max(instance.periods, witness.longest_batch, *instance.vacancies) <= 4, seed


def test_the_seed_decides_the_evidence():
    first, again, other = (search(CATALOGUE["lemma2.i"], CI, seed) for seed in (1, 1, 2))
    assert first == again != other
    assert min(first.tally.strict, first.tally.tight, first.instances) > 0


def test_the_expectation_does_not_steer_the_verdict():
    assert search(replace(CATALOGUE["lemma3"], expected="refuted"), CI, 0).verdict == "held"
    assert search(replace(CATALOGUE["without.lemma3.a-le-b"], expected="holds"), CI, 0).witness


def test_a_premise_that_never_holds_is_vacuous():
    @claim("never", "", domain=Instances(candidates=1))
    def never(p, s):
        yield at_most(1, 0, when=s[0] < s[0])

    evidence = search(never, CI, 0)
    assert (evidence.verdict, evidence.tally.obligations) == ("vacuous", 0)
    assert evidence.tally.premise_unmet > 0


@pytest.mark.parametrize("name", PRIVATE_NAMES)
def test_hypothesis_still_has_the_private_name_that_we_patch(name):
    assert hasattr(providers, name), f"Hypothesis has renamed {name}; see search/explore.py"


def test_no_hook_of_the_collector_can_swallow_a_ctrl_c():
    def hooks(*_):
        return [x for x in gc.callbacks if "hypothesis" in x.__module__]

    before, seen = hooks(), []
    explore(
        cases(CATALOGUE["lemma3"], Bounds()), lambda _: seen.append(hooks()), examples=3, seed=""
    )
    assert (seen, hooks()) == ([[]] * 3, before)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("id", "seed", "verdict"),
    [("theoremA1.iii.cutoff", 90417, "held"), ("without.theorem2.stationarity", 5581, "refuted")],
)
def test_a_seed_that_a_starved_search_gets_wrong(id, seed, verdict):
    assert search(CATALOGUE[id], CI, seed).verdict == verdict


@pytest.mark.parametrize("id", ["lemma1.ii", "lemma4.i", "remark.classical", "theoremA2.i"])
def test_the_default_search_tries_a_hundred_distinct_instances(id):
    assert search(CATALOGUE[id], CI, 0).instances >= 100


def test_the_evidence_does_not_depend_on_the_claims_that_came_before():
    ids, quick = ["model.fills-all", "lemma2.i", "lemma1.ii", "theorem2"], PROFILES["quick"].search
    in_turn = [search(CATALOGUE[id], quick, 71) for id in ids]
    for id, evidence in zip(ids, in_turn, strict=True):
        shared_examples._drawn.cache_clear()
        assert search(CATALOGUE[id], quick, 71) == evidence


def test_a_later_case_outside_the_domain_stops_the_search(monkeypatch):
    def with_a_stray_case(between, claim, bounds):
        drawn = draw_cases(between, claim, bounds)
        return [*drawn, *(replace(case, inputs={}) for case in drawn[-1:])]

    monkeypatch.setattr(case_strategies, "draw_cases", with_a_stray_case)
    shared_examples._drawn.cache_clear()
    with pytest.raises(AssertionError, match="a strategy left the domain of lemma2"):
        search(CATALOGUE["lemma2.i"], CI, 0)
