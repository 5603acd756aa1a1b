from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from batch_secretary import choose, maximum, sort
from batch_secretary.harness.arrays.rational_array import RationalArray
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.sweep.engine import probes_of, sweep
from batch_secretary.harness.sweep.plan import parts
from batch_secretary.harness.sweep.scopes import SweepScope, Tier, blocks
from batch_secretary.harness.witness.exact import examine
from batch_secretary.harness.witness.shrink import pencil_effort
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.language.obligations import Tally

TINY = SweepScope(
    "tiny",
    one_class=(Tier(2, 2, ((2,),), values=(0, 2, -1)), Tier(3, 1, ((1,),), values=(1, -1))),
    classes=(Tier(2, 2, ((1, 1),), values=(1, -1)),),
    random_batch=(Tier(2, 1, ((2,),), values=(1, -1)),),
    markov=(Tier(3, 1, ((1,),), values=(0, 1)),),
    assignments=4**4,
)


def every_instance(block):
    return map(block.case, product(*map(range, block.radices)))


@pytest.mark.parametrize("id", ["lemma1.ii", "theoremA2.i"])
@pytest.mark.parametrize("profile", PROFILES)
def test_the_count_follows_the_formula(id, profile):
    claim, scope = CATALOGUE[id], PROFILES[profile].sweep
    expected = 0
    for tier in scope.tiers(claim.domain):
        vectors = comb(len(tier.values) + tier.candidates - 1, tier.candidates)
        laws = comb(vectors + tier.parts - 1, tier.parts)
        costs = sum(comb(len(d) + 2, 2) for d in tier.vacancies)
        expected += costs * sum(laws**steps for steps in range(tier.periods))
    assert (
        sum(chunk.stop - chunk.start for part in parts(claim, scope) for chunk in part) == expected
    )


def test_the_deep_scope_has_a_million_instances():
    scope = PROFILES["deep"].sweep
    one, several = (
        sum(b.count for b in blocks(CATALOGUE[id], scope)) for id in ("lemma2.i", "theoremA2.i")
    )
    assert min(one, several) > 500_000
    assert one + several > 1_000_000


def test_the_instances_are_distinct():
    found = [
        x.instance for block in blocks(CATALOGUE["lemma2.i"], TINY) for x in every_instance(block)
    ]
    assert len(set(found)) == len(found) == 3 * (1 + 21) + 3 * (1 + 3 + 9)


@pytest.mark.slow
@pytest.mark.parametrize(
    "id",
    [
        "lemma1.i.policy",
        "lemma1.markov",
        "theorem1.i.convex",
        "theorem1.v.submodular-order",
        "theorem2.eq3",
        "remark.more-vacancies",
        "theoremA1.iii.order",
        "beyond.threshold-recursion",
        "beyond.extra-candidate",
        "printed.threshold-indicator",
        "printed.conclusion-direction",
        "without.lemma1.ii.tie-rule",
        "without.theorem2.stationarity",
    ],
)
def test_arrays_agree_with_fractions(id):
    claim, tally, failing, instances = CATALOGUE[id], Tally(), [], 0
    for block in blocks(claim, TINY):
        probes = [
            p
            for n in (block.lengths if claim.batches else [0])
            for p in probes_of(block, claim.batches, n)
        ]
        for bare in every_instance(block):
            cases = [
                replace(bare, inputs=p, period=t)
                for p in probes
                for t in range(1, block.periods + 1)
            ]
            found = [examine(claim, case) for case in cases]
            failing += [case for case, each in zip(cases, found, strict=True) if each.tally.failed][
                :1
            ]
            instances += any(each.tally.obligations for each in found)
            for each in found:
                tally.add(each.tally)
    swept = sweep(claim, TINY, 0)
    assert (swept.instances, swept.failing_instances) == (instances, len(failing))
    if failing:
        assert pencil_effort(swept.witness)[:3] == min(map(pencil_effort, failing))[:3]
    else:
        assert swept.tally == tally


def test_scores_beyond_64_bits_fall_back_to_big_integers():
    def scaled(factor):
        tier = Tier(3, 1, ((2,),), values=(factor, 2 * factor, 5 * factor))
        return sweep(CATALOGUE["lemma1.i.policy"], replace(TINY, one_class=(tier,)), 0)

    assert scaled(2**70).verdict == "held"
    assert scaled(2**70).tally == scaled(10).tally


near_a_boundary = st.builds(
    lambda power, offset, sign, below: Fraction(sign * (2**power + offset), below),
    st.sampled_from([0, 7, 14, 15, 30, 31, 62, 63, 64]),
    st.integers(-1, 1),
    st.sampled_from([1, -1]),
    st.sampled_from([1, 1, 3]),
)


@given(st.lists(st.tuples(near_a_boundary, near_a_boundary), min_size=1, max_size=3))
def test_no_operation_overflows(pairs):
    def results(x, y):
        return [x + y, x - y, x * y, -x, 3 * x, maximum(x, y), choose(x < y, x, y), sort([x, y])[1]]

    arrays = (
        RationalArray.lookup(column, np.arange(len(pairs))) for column in zip(*pairs, strict=True)
    )
    found = [
        [Fraction(int(top), each.denominator) for top in each.numerators]
        for each in results(*arrays)
    ]
    assert list(map(list, zip(*found, strict=True))) == [results(x, y) for x, y in pairs]
