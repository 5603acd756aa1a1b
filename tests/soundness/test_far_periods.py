"""Generated models that break a lemma in one far period, and in no other, get no proof."""

from dataclasses import replace
from random import Random

import pytest
from proof_trials import TINY, attempt

from batch_secretary import Instance, Joint
from batch_secretary.harness.prove.kernel.language import NOW
from batch_secretary.harness.prove.kernel.setting import Side
from batch_secretary.harness.prove.sizes import bounded_sizes, every_size
from batch_secretary.harness.prove.tracing import model_audit, models
from batch_secretary.harness.user_code.exact import exactly
from batch_secretary.harness.user_code.models import one_model
from batch_secretary.harness.witness.exact import refutes
from batch_secretary.model.numerals import rationals
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.domains.cases import Case

IS_FAR = [
    "periods_after == {far}",
    "not periods_after - {far}",
    "{far} - 1 < periods_after < {far} + 1",
    "periods_after % ({far} + 1) == {far}",
    "periods_after // {far} * 2 == 2 and periods_after % {far} == 0",
    "abs(periods_after - {far}) < 1",
    "periods_after in (-1, {far})",
    "maximum(periods_after, {far}) == minimum(periods_after, {far})",
    "Fraction(1, periods_after + 1) == Fraction(1, {far} + 1)",
    "Fraction(-1) ** periods_after != 0 and periods_after == {far}",
]
OBJECTIVE = "objective=lambda d, q, m, best, EV, periods_after: best + EV(q + m) + "
ALLOWED = "allowed=lambda d, q, m, periods_after: "
RULES = [
    (OBJECTIVE + "({x} if {is_far} else 0)", "9 * m * (m - 1)", "9 * m"),
    (OBJECTIVE + "choose({is_far}, {x}, 0)", "-5 * minimum(m, 1)", "-5 * m"),
    (OBJECTIVE + "({is_far}) * {x}", "9 * (m == 2)", "9"),
    (ALLOWED + "{x} or not ({is_far})", "m != 1", "m <= 1"),
    (ALLOWED + "{x} if {is_far} else True", "m % 2 == 0", "m <= 2"),
]
"""Each rule, with a change that breaks concavity and one that keeps it."""
LEMMAS = ("lemma2.i", "lemma1.ii")


def generated(seed, write, *, breaks=True):
    """Return a lemma under the model, the number of periods after the far one, and the source."""
    random = Random(seed)
    a, b = random.choice([(3, 4), (random.randint(2, 6), 7), (random.randint(9, 999), 1009)])
    rule, harmful, harmless = RULES[seed % len(RULES)]
    # As a product, the far period does not stand in the source, where the audit would look for it.
    is_far = random.choice(IS_FAR).format(far="FAR")
    source = (
        f"from fractions import Fraction\nfrom batch_secretary import *\nFAR = {a} * {b}\n"
        f"it = Model('it', {rule.format(is_far=is_far, x=harmful if breaks else harmless)})\n"
    )
    model = one_model(str(write(f"far_{seed}_{breaks}.py", source))).model
    return replace(CATALOGUE[random.choice(LEMMAS)], model=model), a * b, source


def is_proved(claim):
    """Try for every size, and at n = d = 2, where each of these models already fails."""
    at_two = bounded_sizes(claim, TINY).stages[-1:]
    with exactly(claim.functions):
        return any(attempt(claim, x) == "proved" for x in (every_size(claim, 2).stages, at_two))


def fails_with(claim, periods_after):
    instance = Instance(periods_after + 1, 2, Joint([[0, 0]]))
    with exactly(claim.functions):
        return any(refutes(claim, Case({"s": rationals([x, x])}, instance)) for x in (-1, 4))


@pytest.mark.parametrize("seeds", [range(5), pytest.param(range(5, 60), marks=pytest.mark.slow)])
def test_none_is_proved(seeds, write):
    for seed in seeds:
        claim, far, source = generated(seed, write)
        if far < 50:
            assert (fails_with(claim, far), fails_with(claim, far - 1)) == (True, False), source
        assert not is_proved(claim), source


@pytest.mark.slow
def test_their_harmless_twins_are_proved(write):
    twins = (generated(seed, write, breaks=False) for seed in range(25))
    assert [source for claim, _, source in twins if not is_proved(claim)] == []


@pytest.mark.parametrize("seed", [0, 3], ids=["objective", "allowed"])
def test_they_expose_a_tracer_that_sees_only_the_last_period(seed, planted, write):
    claim, _, source = generated(seed, write)
    planted.setattr(models, "HORIZON", NOW)
    planted.setattr(model_audit, "_compare", lambda side, sample: None)
    assert is_proved(claim), source


def test_a_period_with_no_action_stops_every_proof(planted, write):
    rule = ALLOWED + "periods_after != 41 * 43"
    file = write("closed.py", f"from batch_secretary import *\nit = Model('it', {rule})")
    claim = replace(CATALOGUE["theorem1.i.convex"], model=one_model(str(file)).model)
    assert not is_proved(claim)
    planted.setattr(Side, "needs", lambda side: [])
    assert is_proved(claim)
