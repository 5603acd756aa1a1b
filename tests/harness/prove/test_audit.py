"""Python that tells an unknown from a number gets no proof of what it does not say."""

import math
from collections import deque
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest
from support import remove_the_guards

from batch_secretary import Instances, Model, all_of, at_most, claim, equal, for_every, size
from batch_secretary.harness.prove.checked_proof import traced_at
from batch_secretary.harness.prove.engine import prove
from batch_secretary.harness.prove.sizes import Stage
from batch_secretary.harness.prove.tracing.audit import AuditMismatch, audit
from batch_secretary.harness.prove.z3_solver import Budget
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.properties.catalogue import CATALOGUE
from batch_secretary.properties.language.arithmetic import CannotEncode

KEPT, LAST = [], deque(maxlen=1)


def by_type(p, s, q):
    yield at_most(p.m(q, s), 15 if isinstance(q, int) else p.d)


def by_type_at_one_state(p, s, q):
    yield at_most(p.m(q, s), 15 if isinstance(q, int) and q == 777 else p.d)


def by_type_with_no_branch(p, s, q):
    if size(s) > p.d:
        yield at_most(1, 0, when=all_of([type(p.EV(q, s)) is Fraction, p.d == 44, q == 17]))


def by_attribute(p, s, q):
    yield at_most(p.m(q, s), 15, when=getattr(q, "real", 0) >= 300)


def under_except(p, s, q):
    try:
        share = Fraction(q, p.d)
    except Exception:
        share = 0
    yield at_most(share, Fraction(1, 2), when=p.d >= 30)


def under_a_bare_except(p, s, q):
    cap = p.d
    with suppress(BaseException):
        cap = 15 if math.isqrt(q) == 30 else p.d
    yield at_most(p.m(q, s), cap)


def by_keys_that_seldom_meet(p, s, q):
    yield equal(len({f"at {q}", f"at {2 * p.d - 7777}"}), 2)


def by_text(p, s, q):
    yield at_most(p.m(q, s), {True: 15, False: p.d}[str(q) == "777"])


def by_the_last_call(p, s, q):
    if q == 0:
        LAST.clear()
    yield equal(p.m(q, s), LAST[0] if LAST and q >= 15 else p.m(q, s))
    LAST.append(p.m(q, s))


def by_counting_calls(p, s, q):
    if q == 0:
        KEPT.clear()
    KEPT.append(1)
    yield at_most(p.m(q, s), 0 if len(KEPT) > 400 else p.d)


def by_half_an_offer(p, s, q):
    yield equal(p.is_action(q, size(s) / 2, s), True, when=size(s) <= p.d - q)


def everyday(p, s, q, slack=1):
    sides = {"low": p.EV(q, s), "high": p.V(q, s)}
    try:
        extra = sides["other"]
    except KeyError:
        extra = 0
    yield at_most(sides["low"] + extra, sides["high"] + slack, f"at q = {q:3d} of {p.d!s}")


def audited(function):
    stated, budget = claim("mine", "")(for_every("0 <= q <= d")(function)), Budget(10**7)
    audit(traced := traced_at(stated, Stage(None, (None,)), budget), budget)
    return traced


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (by_type, "differs on numbers and on unknowns, at T = 1, t = 1, d = 1"),
        (by_type_with_no_branch, "d = 44"),
        (by_attribute, "differs"),
        (under_except, "differs"),
        (by_counting_calls, "differs"),
    ],
    ids=lambda x: getattr(x, "__name__", ""),
)
def test_the_audit_objects_even_with_no_guards(function, reason, monkeypatch):
    remove_the_guards(monkeypatch)
    with pytest.raises(AuditMismatch, match=reason):
        audited(function)


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (by_type_at_one_state, f"line {by_type_at_one_state.__code__.co_firstlineno + 1}"),
        (under_a_bare_except, "hands an unknown to `isqrt`"),
        (by_keys_that_seldom_meet, "looks into the text"),
        (by_text, "looks into the text"),
        (by_the_last_call, "made outside the call"),
        (by_half_an_offer, "may not be whole"),
    ],
    ids=lambda x: getattr(x, "__name__", ""),
)
def test_a_false_claim_has_no_statement_for_every_size(function, reason):
    with pytest.raises(CannotEncode, match=reason):
        audited(function)


def test_everyday_python_passes():
    (part,) = audited(everyday).statement.parts
    assert [len(branch.obligations) for branch in part.branches] == [1]


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"allowed": lambda d, q, m: d - q - m <= 14}, "allows no action"),
        ({"objective": lambda d, q, m, best, EV: best + EV(q + m + (m >= 16))}, "raises an error"),
        ({"terminal": lambda d, q, u: u * (q - d) if d < 700 else 1 // 0}, "raises an error"),
        ({"allowed": lambda d, q, m: not (isinstance(m, int) and m == 300)}, "`isinstance`"),
        ({"allowed": lambda d, q, m: f"{m}" != "25"}, "looks into the text"),
    ],
)
def test_a_model_that_goes_wrong_at_a_large_size_gets_bounded_proofs(rules, reason):
    stated = replace(CATALOGUE["theorem1.i.increasing"], model=Model("mine", **rules))
    evidence = prove(stated, PROFILES["quick"].proof)
    assert (evidence.verdict, evidence.every_size) == ("proved", False)
    assert reason in evidence.reason


EXTRA, ONE = Instances(rival="extra-vacancy"), Instances(rival="extra-vacancy", vacancies=1)


@claim("shift", "", domain=EXTRA)
@for_every("0 <= q <= d")
def shift(p, s, q):
    yield equal(p.V(q, s), p.rival.V(q + 1, s))


@claim("full", "", domain=ONE)
def full(p, s):
    yield equal(p.V(1, s), 0)


@claim("no-gain", "", domain=EXTRA, rests_on=shift)
@for_every("0 <= q <= d")
def no_gain(p, s, q):
    yield at_most(p.rival.EV(q, s), p.EV(q, s), when=p.periods_after >= 20)


@claim("both", "", domain=EXTRA, by_induction=True)
@for_every("0 <= q <= d")
def both(p, s, q):
    yield equal(p.V(q, s), p.rival.V(q + 1, s))
    yield at_most(p.rival.EV(q, s), p.EV(q, s))


@claim("rival-is-full", "", domain=ONE, rests_on=full)
def rival_is_full(p, s):
    yield at_most(p.rival.EV(1, s), 0)


@pytest.mark.slow
@pytest.mark.parametrize("false", [no_gain, both, rival_is_full], ids=lambda claim: claim.id)
def test_a_lemma_about_the_instance_says_nothing_of_its_rival(false):
    assert prove(false, PROFILES["quick"].proof).verdict == "refuted"
