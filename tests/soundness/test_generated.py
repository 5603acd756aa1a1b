"""No generated claim gets a false proof, and the three arithmetics agree."""

import sys
from collections import Counter
from dataclasses import replace

import pytest
from claim_generator import generated
from proof_trials import is_fault, trial
from support import remove_the_guards
from untidy import is_falsely_proved

from batch_secretary.harness.prove import checked_proof
from batch_secretary.harness.prove.kernel import lemmas, rules, setting, terms
from batch_secretary.harness.prove.kernel.language import HORIZON, NOW, has_no_score_above
from batch_secretary.harness.prove.tracing import models
from batch_secretary.model.run_caches import start_a_run


@pytest.mark.slow
@pytest.mark.parametrize("first", [0, 60])
def test_a_seeded_sample(first):
    found = Counter()
    for seed in range(first, first + 60):
        words, text = trial(seed)
        assert not is_fault(words), f"{words}: {text}"
        found.update(words)
    assert min(found[word] for word in ("proved", "refuted", "arrays agree", "terms agree")) >= 8


def finds_a_false_proof(*words, first=0):
    # A generator that is left unfinished may be closed during a later trace, which would refuse it.
    for seed in range(first, first + 3000):
        text = generated(seed)[1]
        if all(map(text.__contains__, words)) and "FALSE PROOF" in trial(seed, compare=False)[0]:
            return True
    return False


def test_it_finds_missing_guards_and_a_missing_audit(planted):
    planted.setattr(checked_proof, "audit", lambda *_: None)
    remove_the_guards(planted)
    assert finds_a_false_proof("isinstance")


@pytest.mark.parametrize("seeds", [range(6), pytest.param(range(6, 100), marks=pytest.mark.slow)])
def test_no_untidy_claim_is_falsely_proved(seeds, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    assert [seed for seed in seeds if is_falsely_proved(seed, tmp_path)] == []


def test_untidy_claims_get_past_the_audit_alone(planted, tmp_path):
    planted.setattr(sys, "path", [*sys.path])
    remove_the_guards(planted)
    assert any(is_falsely_proved(seed, tmp_path) for seed in range(100, 130))


@pytest.mark.slow
def test_it_finds_an_average_that_forgets_which_instance_it_is_about(planted):
    def average(setting, lemma, law, *given):
        (t, s), q = law.arguments, setting.side(0).q
        own, other = (setting.sides[i].EV(t - 1, s, q) for i in (0, -1))
        return terms.all_of(lemmas.average(setting, lemma, law, *given), terms.equal(own, other))

    planted.setitem(lemmas.LEMMA_RULES, "average", average)
    assert finds_a_false_proof("p.rival.EV", "rests_on=lemma")


@pytest.mark.slow
def test_it_finds_a_tie_rule_that_the_claim_does_not_have(planted):
    def optimal(setting, value, *m):
        strict = rules.tie_rule(replace(setting, has_tie_rule=True), value, *m)
        return terms.all_of(rules.optimal(setting, value, *m), strict)

    planted.setitem(rules.RULES, "optimal", optimal)
    assert finds_a_false_proof("ties='any'", ".m(", first=5700)


def with_further_bounds(planted, further):
    bounds = models._bounds
    planted.setattr(models, "_bounds", lambda *x: [*bounds(*x), *further(*x)])
    start_a_run()


@pytest.mark.slow
def test_it_finds_a_range_of_periods_that_is_assumed_in_every_period(planted):
    with_further_bounds(planted, lambda x, _: x.range_of("T − t").conditions(HORIZON - NOW))
    assert finds_a_false_proof("an induction through the range")


@pytest.mark.slow
def test_it_finds_a_range_of_costs_that_is_assumed_of_the_rival(planted):
    with_further_bounds(planted, lambda x, y: x.range_of("u").conditions(y.sides[-1].costs[0]))
    assert finds_a_false_proof("at an end of a range", "p.rival.costs", "higher-cost", first=11400)


@pytest.mark.slow
def test_it_finds_a_bound_on_the_scores_that_is_too_tight(planted):
    planted.setattr(setting, "has_no_score_above", lambda s, x: has_no_score_above(s, x - 1))
    start_a_run()
    assert finds_a_false_proof("at an end of a range", "score_range=(0, 1)")
