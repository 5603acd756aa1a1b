"""Each engine keeps to a narrowed domain, and goes wherever that leads."""

import json
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from random import Random

import numpy as np
import pytest
from hypothesis import find, given
from hypothesis import strategies as st

from batch_secretary import (
    IID,
    InputError,
    Instance,
    Instances,
    Policy,
    at_most,
    claim,
    equal,
    instance_strategy,
    maximum,
    size,
    verify,
)
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.search.case_strategies import draw_cases
from batch_secretary.harness.search.engine import search
from batch_secretary.harness.search.screening.hunt import drawn_shapes
from batch_secretary.harness.search.screening.populations import bred, fresh
from batch_secretary.harness.search.strategies import WIDE, Bounds
from batch_secretary.harness.sweep.engine import probes_of
from batch_secretary.harness.sweep.scopes import blocks
from batch_secretary.harness.witness.exact import refutes
from batch_secretary.model.rules import PAPER
from batch_secretary.properties.domains.cases import Case
from batch_secretary.properties.what_if import SHIPPED

CI = PROFILES["ci"]
FIELDS = {
    "iid": [True],
    "candidates": [(2, 3), (None, 1), (2, None)],
    "vacancies": [(0, 1), (2, 4)],
    "periods_after": [1, (1, None), (None, 0)],
    "cost": [0, (Fraction(1, 3), 2), (10**6, None)],
    "score_range": [(0, 1), (None, -1), (Fraction(1, 3), Fraction(2, 3)), (10**6, None), 2],
    "positive_scores": [True],
}
RIVALS = ["convex", "submodular", "better-scores", "extra-candidate", "higher-cost"]
RIVALS += ["extra-vacancy", "prophet", Policy("none", lambda p, s, q: 0), "larger-beta"]
KINDS = [{}, {"scores": "markov"}, {"classes": "several"}, {"batch_size": "random"}]
KINDS += [{"rival": rival} for rival in RIVALS]


def narrowed_claims(kind):
    """Yield claims that assume each field alone, each pair, and all at once."""
    random = Random(0)
    for names in (*combinations(FIELDS, 1), *combinations(FIELDS, 2), FIELDS):
        with suppress(InputError):
            domain = Instances(**kind, **{name: random.choice(FIELDS[name]) for name in names})
            model = SHIPPED["discount"] if kind.get("rival") == "larger-beta" else PAPER
            probe = claim("probe", "", domain=domain)(lambda p, s: [at_most(0, 0)])
            yield replace(probe, model=model)


def searched(probe):
    for seed, bounds in enumerate([Bounds(), Bounds(), replace(WIDE, most_steps=2000)]):
        yield from draw_cases(Random(seed).randint, probe, bounds)[:4]


def screened(probe):
    random = np.random.default_rng(0)
    for shape, _ in zip(drawn_shapes(probe, random, 3), range(2), strict=False):
        yield bred(fresh(shape, random), random).case(0, 0)


def swept(probe):
    random = Random(0)
    for block in blocks(probe, CI.sweep)[-2:]:
        case = block.case(list(map(random.randrange, block.radices)))
        *_, inputs = probes_of(block, 1, block.tier.candidates)
        yield replace(case, inputs=inputs, period=block.domain.periods_of(block.periods)[0])


@pytest.mark.parametrize(
    "engine",
    [
        pytest.param(x, marks=[pytest.mark.slow] * (x is screened))
        for x in (searched, screened, swept)
    ],
)
@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: str(kind)[:32])
def test_every_case_is_in_the_domain(kind, engine):
    count = 0
    for probe in narrowed_claims(kind):
        for case in engine(probe):
            assert probe.objection(case) is None, probe.domain
            assert set(map(type, case.numbers())) <= {Fraction}, probe.domain
            count += 1
    assert count >= 10


@given(st.sampled_from([x for kind in KINDS[:4] for x in narrowed_claims(kind)]), st.data())
def test_the_public_strategy_keeps_to_the_domain(probe, data):
    instance = data.draw(instance_strategy(probe.domain))
    assert list(probe.domain.objections(Case({}, instance), 0)) == []


def test_the_public_strategy_reaches_the_end_of_a_range_unless_it_is_given_a_bound():
    domain = Instances(candidates=(2, 30), periods_after=(9, None))
    assert find(instance_strategy(domain), lambda x: 30 in x.batch_sizes).periods == 10

    @given(instance_strategy(domain, periods=4, candidates=6))
    def is_bounded(instance):
        assert (instance.periods, max(instance.batch_sizes) <= 6) == (10, True)

    is_bounded()


def never_twenty_offers(p, s):
    yield at_most(p.m(0, s), 19)


def few_periods_are_as_good_as_many(p, s):
    if p.periods_after >= 39:
        yield at_most(p.EV(0, s), p.next.EV(0, s))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "body"),
    [
        ({"vacancies": 30, "candidates": 20}, never_twenty_offers),
        ({"vacancies": 30, "candidates": 20, "iid": True, "cost": 0}, never_twenty_offers),
        ({"vacancies": (1, 30), "candidates": (1, 20)}, never_twenty_offers),
        ({"periods_after": 39}, few_periods_are_as_good_as_many),
        ({"periods_after": (None, 39), "scores": "identical"}, few_periods_are_as_good_as_many),
    ],
)
def test_the_search_goes_where_the_domain_says(options, body):
    false = claim("false", "", domain=Instances(**options))(body)
    assert refutes(false, search(false, CI.search, 0).witness)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["search", "sweep", "prove"])
@pytest.mark.parametrize("model", ["paper", "discount"])
def test_a_shrunk_witness_stays_inside_the_domain(engine, model):
    domain = Instances(candidates=(2, None), vacancies=(2, 3), cost=(5, 7), score_range=(20, 30))

    @claim("mine", "", domain=domain)
    def mine(p, s):
        yield at_most(p.V(0, s), 0)

    (result,) = verify(mine, engine=engine, model=model, profile="quick").results
    instance, s = result.counterexample.instance, result.counterexample.inputs["s"]
    assert (instance.vacancies, len(s)) == ((2,), 2)
    assert 5 <= instance.underage_cost[0] <= 7
    assert all(20 <= score <= 30 for score in (*s, *instance.possible_scores))


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["search", "sweep"])
def test_iid_candidates_have_one_mean_in_each_position(engine):
    def first_and_last(p):
        yield equal(p.mean(lambda s: s[0]), p.mean(lambda s: s[-1]))

    claims = [claim(f"iid.{x}", "", domain=Instances(iid=x))(first_and_last) for x in (True, False)]
    results = verify(*claims, engine=engine, profile="quick").results
    assert [result.verdict for result in results] == ["held", "refuted"]


@pytest.mark.slow
def test_a_claim_that_reads_more_orders_than_can_be_listed_is_refused():
    @claim("mine", "", domain=Instances(iid=True, candidates=12, score_range=(0, 1)))
    def mine(p):
        if p.mean(maximum) != p.mean(lambda s: -maximum(-x for x in s)):
            yield at_most(p.mean(lambda s: s[0]), 1)

    with pytest.raises(InputError, match="too many orders"):
        verify(mine, engine="search", profile="quick")


@pytest.mark.slow
def test_a_suspect_is_tried_only_in_the_periods_of_the_domain():
    rare = IID(1, [1, 123457])

    def said(periods_after, periods):
        @claim("mine", "", domain=Instances(periods_after=periods_after, iid=True))
        def mine(p, s):
            yield at_most(size(s), 0, when=(s[0] == 123457) & (p.periods_after == 1))

        suspect = Instance(periods, 1, rare)
        return verify(mine, instance=suspect, engine="search", profile="quick").results[0].scope

    assert "refutes the claim" in said((1, 2), 5)
    assert "was tried, but meets no premise" in said((2, 3), 5)
    assert "passed over, since it does not have T − t = 9" in said(9, 5)


@pytest.mark.slow
def test_worst_keeps_to_the_domain(secretary, write):
    """With scores from 1 to 2, the best is at most twice the worst."""
    domain = "Instances(score_range=(1, 2), iid=True, cost=0, periods_after=2, candidates=(2, 3))"
    body = "def it(p, s):\n    yield at_most(maximum(s), minimum(s))"
    write("c.py", f"from batch_secretary import *\n@claim('it', '', domain={domain})\n{body}")
    found = json.loads(secretary("worst", "it", "--claims=c.py", "--profile=quick", "--json").out)
    assert (found["ratio"], found["case"]["instance"]["periods"]) == ("2", 3)
