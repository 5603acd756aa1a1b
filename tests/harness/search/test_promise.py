"""What `held` promises: a claim that fails for most laws at any size that it names is refuted."""

import re
from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from rare_statements import ANY_YIELD, FAR

from batch_secretary import (
    IID,
    Instance,
    Instances,
    Model,
    Policy,
    at_most,
    claim,
    equal,
    size,
    verify,
)
from batch_secretary.harness.evidence import Result, merged
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.search import engine
from batch_secretary.harness.search.engine import hunt, search
from batch_secretary.harness.search.screening import hunt as hunting
from batch_secretary.harness.search.screening.survey import survey
from batch_secretary.harness.user_code.exact import exactly
from batch_secretary.harness.witness.exact import refutes
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.what_if import SHIPPED

QUICK, CI = PROFILES["quick"].search, PROFILES["ci"].search
RIVALS = ["convex", "submodular", "better-scores", "extra-candidate", "higher-cost"]
RIVALS += ["extra-vacancy", "larger-y", "prophet", Policy("idle", lambda p, s, q: 0)]
DOMAINS = [
    *({"scores": x} for x in ("independent", "identical", "markov", "changing-markov")),
    {"classes": "several"},
    {"batch_size": "random"},
    {"ties": "any"},
    {"iid": True},
    {"score_range": (0, Fraction(1, 10**12)), "periods_after": (3, None), "vacancies": (2, 9)},
    *({"rival": x} for x in RIVALS),
    {"rival": "prophet", "scores": "identical", "candidates": 1, "vacancies": 1},
]


def long_screening(claim, settings, seed=0):
    with exactly(claim.functions):
        parts = []
        for part in range(1, settings.hunts(claim) + 1):
            parts.append(hunt(claim, settings, seed, part))
            if parts[-1].witness:
                break
    return merged(parts)


def line_of(claim, settings=QUICK):
    result = Result(claim, {"search": long_screening(claim, settings)}, None, "")
    assert result.evidence["search"].verdict == "held"
    return result.scope


def about(options, body):
    made = claim("generated", "", domain=Instances(**options))(body)
    return replace(made, model=ANY_YIELD) if options.get("rival") == "larger-y" else made


def a_value(p, s, options):
    last = p.rival if "rival" in options else p
    return last.V(p.states[0], s)


def failing_only_at(sizes, options):
    """Make a claim that is false at one size, unless its law has just one or two outcomes."""

    def body(p, s):
        if (p.periods_after + 1, size(s), p.d, len(p.vacancies)) != sizes:
            return
        value = a_value(p, s, options)
        if "markov" in options.get("scores", ""):
            yield equal(sum(s), 0, when=value == value)
            return
        # This determinant of the moments is 0 just if the total has at most two values.
        a, b, c, d = (p.mean(lambda r, k=k: sum(r) ** k) for k in (1, 2, 3, 4))
        yield equal(b * d + 2 * a * b * c, b**3 + a * a * d + c * c, when=value == value)

    return about(options, body)


def named_sizes(options, settings):
    true = about(options, lambda p, s: [at_most(a_value(p, s, options), a_value(p, s, options))])
    found = re.search(
        r"up to T = (\d+), n = (\d+), d = (\d+)(?:, k = (\d+))?", line_of(true, settings)
    )
    T, n, d, k = map(int, found.groups("1"))
    ranges = {x: true.domain.range_of(x) for x in ("T − t", "n", "d")}
    least_n = int(options.get("batch_size") != "random")
    every = product(range(1, T + 1), range(least_n, n + 1), range(d + 1), range(min(k, 2), k + 1))
    return [
        x
        for x in every
        if all(y in z for y, z in zip((x[0] - 1, *x[1:3]), ranges.values(), strict=True))
    ]


@pytest.fixture
def survey_alone(monkeypatch):
    """Leave the search no drawn shape to be lucky with, and spare it the shrinking."""
    screen = hunting.screen
    monkeypatch.setattr(
        engine, "screen", lambda claim, seed, _, *x, **y: screen(claim, seed, 0, *x)
    )
    monkeypatch.setattr(engine, "at_numbers_in_source", lambda *_: [])
    monkeypatch.setattr(hunting, "drawn_shapes", lambda *_: iter(()))
    monkeypatch.setattr(hunting, "simplified", lambda hit, _: hit.case)
    monkeypatch.setattr(hunting, "_MOST_RESTARTS", 0)


def missed(options, settings, sizes):
    claims = ((each, failing_only_at(each, options)) for each in sizes)
    witnesses = ((each, false, long_screening(false, settings).witness) for each, false in claims)
    return [each for each, false, x in witnesses if not (x and refutes(false, x))]


@pytest.mark.slow
@pytest.mark.usefixtures("survey_alone")
@pytest.mark.parametrize("options", DOMAINS, ids=lambda x: str(x)[:44])
def test_a_claim_that_fails_at_any_one_named_size_is_refuted(options):
    sizes = named_sizes(options, QUICK)
    assert len(sizes) >= 4
    assert missed(options, QUICK, sizes) == []


@pytest.mark.usefixtures("survey_alone")
def test_that_test_fails_if_a_law_has_only_two_outcomes(monkeypatch):
    def with_two(*arguments):
        shapes = survey(*arguments)
        return [replace(x, instance=replace(x.instance, outcomes=2)) for x in shapes]

    monkeypatch.setattr(engine, "survey", with_two)
    assert missed({}, QUICK, [(2, 1, 1, 1)]) == [(2, 1, 1, 1)]


@pytest.mark.afresh
@pytest.mark.usefixtures("survey_alone")
@pytest.mark.parametrize("options", DOMAINS, ids=lambda x: str(x)[:44])
def test_the_default_profile_keeps_its_promise_at_its_corner_and_elsewhere(options):
    *others, corner = named_sizes(options, CI)
    assert missed(options, CI, [corner, *Random(0).sample(others, 5)]) == []


@pytest.mark.slow
@pytest.mark.parametrize("false", FAR, ids=lambda x: x.name)
def test_a_statement_that_fails_only_far_out_is_refuted(false):
    with exactly(false.functions):
        assert refutes(false, long_screening(false, CI).witness)


@pytest.mark.parametrize("unit", [Fraction(1, 10**15), 10**15])
def test_the_unit_of_the_sides_changes_nothing(unit):
    def screened(unit):
        def body(p, s):
            yield at_most(unit * p.EV(0, s), unit * (p.V(0, s) + 0 * s[0]), when=unit * s[0] > 0)

        return hunting.screen(about({}, body), "seed", 8000)

    assert screened(unit) == screened(1)


def test_a_size_that_did_not_run_on_arrays_is_not_named():
    def body(p, s):
        yield at_most(p.EV(0, s), max(p.V(0, s), 0) if size(s) == 2 else p.V(0, s))

    line = line_of(about({}, body))
    assert ("n = 1, d" in line, "some sizes were not screened" in line) == (True, True)


@pytest.mark.parametrize(
    ("body", "is_hunted"),
    [
        (lambda p, s: [at_most(p.EV(0, s), p.V(0, s))], True),
        (lambda p, s: [equal(p.V(0, s), p.V(0, s))], False),
        (lambda p, s: [at_most(p.EV(0, s) // 1 / 7, p.V(0, s) // 1 / 7)], False),
        (lambda p, s: [at_most(p.EV(0, s) - p.V(0, s), 0)], False),
    ],
)
def test_the_line_says_if_a_comparison_could_not_be_hunted(body, is_hunted):
    assert ("tried but not hunted" not in line_of(about({}, body))) == is_hunted


def test_the_line_says_where_a_premise_is_seldom_met_and_how_many_outcomes_a_law_had():
    def body(p, s):
        yield at_most(p.EV(0, s), p.V(0, s), when=size(s) == 1 or s[0] == 1234)

    line = line_of(about({}, body))
    assert re.search(r"n = 1, d = \d+ .* up to \d+ outcomes .* seldom or never met at \d+ of", line)


@pytest.mark.slow
def test_our_claim_gets_its_wide_examples_under_a_model_for_which_we_ship_no_proof():
    users = Model("mine", objective=lambda d, q, m, best, EV: best + EV(q + m) / 2)
    shipped, own = (
        long_screening(replace(CATALOGUE["lemma2.i"], model=model), QUICK).instances
        for model in (SHIPPED["discount"], users)
    )
    assert (
        own > 3 * search(CATALOGUE["lemma2.i"], replace(QUICK, instances=1), 0).instances > shipped
    )


@pytest.mark.slow
def test_a_long_suspect_is_tried_beside_the_prophet():
    suspect = Instance(60, 1, IID(1, [1, 2, 3]))

    @claim("mine", "", domain=Instances(rival="prophet", positive_scores=True))
    def mine(p, s):
        yield at_most(p.rival.V(0, s), p.V(0, s), when=p.periods_after + 1 == suspect.periods)

    (result,) = verify(mine, instance=suspect, engine="search", profile="quick").results
    assert "instance 1 refutes the claim" in result.scope


@pytest.mark.slow
def test_a_claim_that_is_known_to_be_false_says_so_if_it_is_held(secretary):
    words = ["beyond.concave-in-time", "--model=declined-offers", "--engine=search"]
    status, out, _ = secretary("verify", *words, "--profile=quick")
    assert (status, "it is known to be false" in out) == (0, True)
