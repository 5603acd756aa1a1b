from dataclasses import replace

import pytest

from batch_secretary import IID, InputError, Instance, Joint
from batch_secretary.harness.witness.exact import examine, refutes
from batch_secretary.model.numerals import rationals
from batch_secretary.properties.catalogue import CATALOGUE, catalogue_of, select
from batch_secretary.properties.domains.cases import Case

IDS = """
model.fills-all lemma1.i.policy lemma1.i.thresholds lemma1.ii remark.one-candidate
remark.one-vacancy remark.classical remark.more-vacancies multimodular.definition
multimodular.one-dimension multimodular.concave-of-sum multimodular.sum multimodular.expectation
multimodular.maximum multimodular.sensitivity lemma2.i lemma2.ii lemma1.markov lemma2.markov
theorem1.i.convex theorem1.i.increasing theorem1.i.submodular theorem1.ii theorem1.iii theorem1.iv
theorem1.v.convex-order theorem1.v.submodular-order lemma3 lemma4.i lemma4.ii lemma4.iii lemma4.iv
lemma5.i lemma5.ii theorem2 theorem2.eq3 theoremA1.i.a2 theoremA1.i.a3 theoremA1.ii theoremA1.ii.a4
theoremA1.iii.cutoff theoremA1.iii.order theoremA2.i theoremA2.ii theoremA2.priority-fill
printed.threshold-rule printed.threshold-indicator printed.conclusion-direction
printed.theoremA1.iii.ties printed.theoremA2.relaxed-set printed.lemma4.repeated-indices
without.lemma1.ii.tie-rule without.lemma3.a-le-b without.lemma5.ii.concavity
without.theorem1.i.convex.independence without.theorem1.i.increasing.independence
without.theorem1.i.submodular.independence without.theorem1.iii.independence
without.theorem1.iv.independence without.theorem2.stationarity without.theoremA2.i.priority-order
beyond.theorem2.independent beyond.theorem2.markov beyond.theorem2.classes beyond.random-batch
beyond.threshold-recursion intro.batching remark.lower-thresholds without.theorem1.ii.independence
beyond.higher-cost beyond.better-scores beyond.better-thresholds beyond.extra-candidate
beyond.concave-in-time beyond.break-even remark.cutoff-rule remark.substitutes
printed.lemma1.rank-range printed.theorem1.iii.range printed.theoremA1.ii.pair-set
printed.theoremA1.iii.above repaired.theoremA2.relaxed-set repaired.lemma4.indices
repaired.theoremA1.offers step.lemma3 step.lemma4.iii step.lemma5.ii step.theorem1.iv step.theorem2
step.theoremA2.i step.theoremA2.ii.reversed-sums step.theoremA2.ii.objective
step.theoremA1.neighbours printed.theoremA1.ii.negative-offers repaired.lemma5.range
repaired.theoremA1.iii.above repaired.theoremA1.iii.order repaired.threshold-rule
step.theoremA2.ii.within-states repaired.theoremA1.no-offers step.theoremA1.i.any-split
repaired.theoremA1.ii.new-variables
"""


def test_the_ids_are_pinned():
    assert sorted(CATALOGUE) == sorted(IDS.split())


def test_a_duplicate_id_is_an_error():
    with pytest.raises(InputError, match="two claims have the id"):
        catalogue_of([CATALOGUE["lemma3"], replace(CATALOGUE["lemma2.i"], id="Lemma3")])


def test_an_id_selects_whole_parts_below_it():
    found = [claim.id for claim in select(CATALOGUE, ["theorem1.i"])]
    assert found == ["theorem1.i.convex", "theorem1.i.increasing", "theorem1.i.submodular"]


def test_a_dropped_assumption_runs_the_original_check():
    for claim in select(CATALOGUE, ["without"]):
        assert claim.parts == CATALOGUE[claim.compare].parts
        assert claim.domain != CATALOGUE[claim.compare].domain


def last_period(n, d, u):
    return Instance(1, d, IID(n, [0]), underage_cost=u)


@pytest.mark.parametrize(
    ("id", "instance", "s", "sides"),
    [
        ("threshold-rule", Instance(2, 2, Joint([[4, 1]])), [3, 2], (5, 7)),
        ("threshold-indicator", last_period(2, 2, 2), [-1, -3], (-4, -3)),
        ("conclusion-direction", last_period(2, (1, 1), (3, 0)), [3, 2], (3, 2)),
        ("theoremA1.iii.ties", last_period(2, (1, 1), 0), [3, 3], (1, 0)),
        ("theoremA2.relaxed-set", last_period(1, (1, 1), (2, 0)), [3], (5, 3)),
        ("lemma1.rank-range", last_period(2, 1, 0), [2, 1], (2, 1)),
        ("theorem1.iii.range", last_period(2, 1, 0), [2, 1], (3, 2)),
        ("theoremA1.ii.pair-set", last_period(1, (1, 1), (1, 0)), [1], (2, 1)),
        ("theoremA1.ii.negative-offers", last_period(1, (1, 1), (1, 0)), [-1], (0, -1)),
        ("theoremA1.iii.above", last_period(2, (1, 1), 0), [3, 2], (1, 2)),
        ("lemma4.repeated-indices", None, [1, 0], (2, 1)),
    ],
)
def test_witnesses_worked_by_hand(id, instance, s, sides):
    claim = CATALOGUE[f"printed.{id}"]
    case = Case({"s": rationals(s)}, instance, size=() if instance else (len(s),))
    failure = examine(claim, case).failure
    assert refutes(claim, case)
    assert (failure.lhs, failure.rhs) == sides
