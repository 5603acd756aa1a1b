"""Screening: its floats agree with the literal recursion, and it finds what Hypothesis misses."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from domain_options import OPTIONS
from rare_statements import ANY_YIELD, RARE

from batch_secretary import IID, Instances, all_of, any_of, at_most, claim, for_every, size, verify
from batch_secretary.harness.arrays import float_array
from batch_secretary.harness.arrays.float_array import as_floats
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.search.engine import hunt, search
from batch_secretary.harness.search.explore import explore
from batch_secretary.harness.search.screening.hunt import screen
from batch_secretary.harness.search.screening.populations import SIZE, bred, fresh
from batch_secretary.harness.search.screening.shape_strategies import shapes
from batch_secretary.harness.witness.exact import obligations_on, refutes
from batch_secretary.properties.catalogue import CATALOGUE, select
from batch_secretary.properties.what_if import SHIPPED

CI = PROFILES["ci"].search


def drawn_shapes(claim, count):
    found = []
    explore(shapes(claim), found.append, examples=count, seed=claim.id)
    return found


def reads_everything(domain):
    """Make a claim whose sides are the values, offers and means of the instance and its rival."""

    @for_every("q in states")
    def reads(p, s, q):
        for x in (p, p.rival) if domain.rival_kind else (p,):
            yield at_most(x.V(q, s), x.EV(q, s))
            # Floats may take two actions for tied that differ by very little.
            gaps = [x.V(q, s) - x.J(q, m, s) for m in x.actions(q, s)]
            yield at_most(x.m(q, s), 0, when=all_of(any_of([g == 0, g * 10**6 > 1]) for g in gaps))
            if not domain.is_markov:
                yield x.on_average(lambda r, x=x: at_most(sum(r[:1]), x.V(q, r)))

    return claim("reads", "", domain=domain)(reads)


COMPARED = {
    **{str(options): reads_everything(Instances(**options)) for options in OPTIONS},
    "markov, random": reads_everything(Instances(scores="markov", batch_size="random")),
    "convex, positive": reads_everything(Instances(rival="convex", positive_scores=True)),
    "larger-y": replace(reads_everything(Instances(rival="larger-y")), model=ANY_YIELD),
    **{x: replace(reads_everything(Instances()), model=SHIPPED[x]) for x in SHIPPED},
    **{x: CATALOGUE[x] for x in ("lemma3", "lemma5.ii", "multimodular.expectation")},
    "markov grid": CATALOGUE["without.theorem1.i.convex.independence"],
}


@pytest.mark.parametrize("claim", COMPARED.values(), ids=COMPARED)
def test_an_instance_is_in_the_domain_and_has_the_values_of_its_floats(claim):
    random, compared = np.random.default_rng(0), 0
    for shape in (each for each in drawn_shapes(claim, 14) if each.steps < 400):
        population = bred(fresh(shape, random), random)
        subjects, is_valid = shape.subjects(population.as_arrays())
        position = random.integers(len(subjects))
        in_floats = list(islice(claim.obligations(subjects[position]), 30))
        for column in np.flatnonzero(as_floats(is_valid) * np.ones(SIZE))[:2]:
            case = population.case(column, position)
            assert claim.objection(case) is None
            for floats, exact in zip(in_floats, obligations_on(claim, case), strict=False):
                if not floats.is_off_the_chain and exact.when:
                    sides = [
                        (as_floats(x) * np.ones(SIZE))[column] for x in (floats.lhs, floats.rhs)
                    ]
                    assert sides == pytest.approx([exact.lhs, exact.rhs], abs=1e-7), case
                    compared += 1
    assert compared >= 10


def test_shapes_have_independent_scores_long_horizons_and_many_classes():
    drawn = drawn_shapes(CATALOGUE["theoremA2.i"], 200)
    instances = [each.instance for each in drawn]
    shape = next(each for each in drawn if each.instance.kind == "iid")
    assert isinstance(fresh(shape, np.random.default_rng(0)).case(0, 0).instance.law(1), IID)
    sizes = [(x.periods, x.candidates, sum(x.vacancies), len(x.vacancies)) for x in instances]
    assert min(np.max(sizes, axis=0)) >= 7


@pytest.mark.slow
@pytest.mark.parametrize(
    "true", [x for x in CATALOGUE.values() if x.expected == "holds"], ids=lambda x: x.id
)
def test_each_true_claim_runs_on_arrays(true):
    evidence = screen(true, "seed", 10 * SIZE)
    assert (evidence.verdict, evidence.reason) == ("held", "")
    assert evidence.screened > SIZE


@pytest.mark.slow
@pytest.mark.parametrize("false", select(CATALOGUE, ["printed", "without"]), ids=lambda x: x.id)
def test_it_alone_refutes_each_false_claim_of_the_catalogue(false):
    witness = screen(false, "seed", CI.screened).witness
    assert refutes(false, witness)
    assert all(x.denominator == 1 and abs(x) <= 9 for x in witness.numbers()), witness


@pytest.mark.slow
@pytest.mark.parametrize("false", RARE, ids=lambda x: x.name)
def test_a_rare_counterexample_is_found_and_fits_a_pencil(false):
    hunts = (hunt(false, CI, 0, part) for part in range(1, CI.hunts(false) + 1))
    witness = search(false, CI, 0).witness or next(x.witness for x in hunts if x.witness)
    assert refutes(false, witness)
    assert max(witness.instance.periods, witness.longest_batch, *witness.instance.vacancies) <= 6
    # Breaking a bound of 51% takes three scores, each about fifty times the one before.
    largest = 5000 if false.id == "mine.prophet" else 60
    assert all(x.denominator == 1 and abs(x) <= largest for x in witness.numbers()), witness


def test_the_seed_decides_the_evidence():
    first, again, other = (screen(CATALOGUE["theorem1.iv"], seed, 6 * SIZE) for seed in "aab")
    assert first == again != other


def test_a_hit_that_only_rounding_made_refutes_nothing(monkeypatch):
    monkeypatch.setattr(float_array, "TOLERANCE", -1)
    evidence = screen(CATALOGUE["lemma2.i"], "seed", 2 * SIZE)
    assert (evidence.verdict, evidence.witness) == ("held", None)


def test_a_claim_may_divide_by_a_value():
    @claim("ratio", "", domain=Instances(positive_scores=True, vacancies=1))
    def ratio(p, s):
        yield at_most(p.EV(0, s) / p.V(0, s), Fraction(999, 1000))

    assert refutes(ratio, screen(ratio, "seed", 10 * SIZE).witness)


@pytest.mark.slow
def test_held_counts_and_measures_only_instances_in_which_something_was_compared():
    @claim("narrow", "")
    def narrow(p, s):
        if size(s) == 1 and p.d == 1:
            yield at_most(p.EV(0, s), p.V(0, s))

    (result,) = verify(narrow, engine="search", profile="quick").results
    assert result.verdict == "held"
    assert ", n = 1, d = 1 (" in result.scope
    evidence = search(narrow, CI, 0)
    assert 0 < evidence.instances < evidence.idle_instances


@pytest.mark.slow
def test_a_premise_that_only_the_screening_meets_counts_as_met():
    @claim("large", "")
    def large(p, s):
        yield at_most(p.EV(0, s), p.V(0, s), when=s[0] > 2000)

    (result,) = verify(large, engine="search", profile="quick").results
    assert (result.verdict, search(large, CI, 0).instances) == ("held", 0)
    assert "never met its premise" not in result.scope


@pytest.mark.slow
def test_a_claim_that_cannot_run_on_arrays_says_how_little_was_tried():
    @claim("branches", "")
    def branches(p, s):
        yield at_most(p.EV(0, s), max(p.V(0, s), 0))

    (result,) = verify(branches, engine="search", profile="quick").results
    assert result.verdict == "held"
    assert "that is few: none was screened, since it branches on a score" in result.scope
    assert "up to" not in result.scope
