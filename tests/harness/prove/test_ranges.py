"""The prover is told of a domain's ranges, and of no more than they say."""

import pytest

from batch_secretary import Instances, at_most, claim, equal, for_every, size, verify


def room_helps(p, s, q):
    if q < p.d:
        yield at_most(p.V(q + 1, s), p.V(q, s))


def later_room_helps(p, s, q):
    if q < p.d:
        yield at_most(p.EV(q + 1, s), p.EV(q, s))


def a_hire_earns_at_most_1(p, s, q):
    yield at_most(p.V(q, s), p.d - q)


def the_first_score_is_from_0_to_1(p, s, q):
    yield from (at_most(0, s[0]), at_most(s[0], 1))


def the_batch_could_fill_all(p, s, q):
    yield at_most(p.d, size(s))


def the_future_is_the_end(p, s, q):
    yield equal(p.EV(q, s), p.terminal(q))


def the_value_is_at_least_1(p, s, q):
    yield at_most(1, p.V(q, s))


def the_rivals_cost_is_at_most_1(p, s, q):
    yield at_most(p.rival.costs[0], 1)


def proof_of(body, options, **details):
    made = claim("mine", "", domain=Instances(**options), **details)(for_every("0 <= q <= d")(body))
    return verify(made, engine="prove", profile="quick").results[0]


EDGES = [
    (room_helps, {"cost": 0}, {"cost": (None, "1/1000")}),
    (later_room_helps, {"cost": 0, "periods_after": 9}, {"periods_after": 9}),
    (later_room_helps, {"cost": 0, "periods_after": (2, None), "candidates": 1}, {"candidates": 1}),
    (a_hire_earns_at_most_1, {"score_range": (None, 1)}, {"score_range": (None, "1001/1000")}),
    (the_first_score_is_from_0_to_1, {"score_range": (0, 1)}, {"score_range": ("-1/1000", 1)}),
    (
        the_batch_could_fill_all,
        {"candidates": (30, None), "vacancies": (None, 30)},
        {"candidates": (30, None), "vacancies": (None, 31)},
    ),
    (the_future_is_the_end, {"periods_after": 0}, {"periods_after": (0, 1)}),
]


@pytest.mark.slow
@pytest.mark.parametrize(("body", "inside", "just_outside"), EDGES)
def test_a_claim_is_proved_within_its_range_and_not_beyond(body, inside, just_outside):
    assert proof_of(body, inside).every_size
    assert not proof_of(body, just_outside).every_size


@pytest.mark.slow
@pytest.mark.parametrize("periods_after", [1, (1, None), (3, 9)])
def test_an_induction_cannot_skip_the_periods_that_the_range_leaves_out(periods_after):
    """Its step is sound, so only the last period keeps this false claim from a proof."""
    found = proof_of(the_value_is_at_least_1, {"periods_after": periods_after}, by_induction=True)
    assert found.verdict != "proved"


@pytest.mark.slow
def test_the_range_of_the_cost_does_not_bind_a_rival_with_a_higher_one():
    options = {"cost": (0, 1), "rival": "higher-cost"}
    assert proof_of(the_rivals_cost_is_at_most_1, options).verdict == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("vacancies", "scope", "is_everything"),
    [
        ((1, 2), "n ≤ 2, 1 ≤ d ≤ 2", True),
        ((1, 3), "n ≤ 2, 1 ≤ d ≤ 2", False),
        ((4, None), "n ≤ 2, d = 4", False),
    ],
)
def test_a_bounded_proof_is_for_every_size_only_if_it_exhausts_the_ranges(
    vacancies, scope, is_everything
):
    @claim("mine", "", domain=Instances(candidates=(None, 2), vacancies=vacancies))
    def looped(p, s):
        for q in range(p.d):
            yield at_most(p.EV(q, s), p.V(q, s))

    (result,) = verify(looped, engine="prove", profile="quick").results
    assert (result.verdict, result.every_size) == ("proved", is_everything)
    assert result.scope.split("; ")[1] == scope


@pytest.mark.slow
@pytest.mark.parametrize(
    ("narrow", "wide"),
    [("cost=0, periods_after=9", "periods_after=9"), ("cost=0", "cost=(0, 1)")],
)
def test_a_proof_replays_and_not_once_its_range_is_widened(narrow, wide, secretary, write):
    text = "from batch_secretary import *\n@claim('it', '', domain=Instances({}))\n"
    text += "@for_every('0 <= q < d')\ndef it(p, s, q): yield at_most(p.EV(q + 1, s), p.EV(q, s))"
    write("c.py", text.format(narrow))
    assert secretary("verify", "it", "--claims=c.py", "--engine=prove", "--out=out").status == 0
    assert "assumes that u = 0." in " ".join(secretary("proof", "it", "--claims=c.py").out.split())
    assert secretary("replay", "out/proofs/it.json", "--claims=c.py").status == 0
    write("c.py", text.format(wide))
    assert secretary("replay", "out/proofs/it.json", "--claims=c.py").status == 1
