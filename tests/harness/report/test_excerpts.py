"""A counterexample fits a screen, and the report has its exact tables."""

import json
import re
from fractions import Fraction
from pathlib import Path

import pytest

from batch_secretary import IID, Instance, Instances, Joint, Markov, at_most, claim, for_every
from batch_secretary.harness.report.worked import work_through
from batch_secretary.harness.report.worst import ratio_blocks
from batch_secretary.harness.text.blocks import Table, display_width, plain
from batch_secretary.model.numerals import rationals
from batch_secretary.properties.domains.cases import Case

RARE = {
    "periods": 6,
    "vacancies": 9,
    "scores": {
        "vectors": [[1] * 9, [650] + [1] * 8, [650] * 6 + [1] * 3],
        "weights": [1959, 40, 1],
    },
}
NINE = Instance(6, 9, IID(9, [1, 7, 30], ["1/7", "5/7", "1/7"]))
SCORES = {"s": rationals([9, 8, 7, 30, 31, 1, 2, 3, 4])}


def require_that_it_fits(text):
    lines = text.splitlines()
    assert len(lines) <= 60, text
    assert max(display_width(x) for x in lines if x.startswith("  ")) <= 100, text


def sides_in(text):
    found = re.search(r"left side is ≈?(\S+), and the right side is ≈?(\S+)\.", text)
    return tuple(map(Fraction, found.groups()))


def tables_of(blocks):
    return {x.caption[0]: x for x in blocks if isinstance(x, Table)}


@pytest.fixture
def kept(write):
    document = {"format": 1, "claim": "beyond.concave-in-time", "model": "declined-offers"}
    case = {"instance": RARE, "period": 1, "inputs": {"s": [0] * 9}}
    return write(".secretary/counterexamples/rare.json", json.dumps(document | {"case": case}))


@pytest.mark.slow
def test_the_terminal_has_an_excerpt_and_the_report_the_exact_tables(kept, secretary):
    words = ["beyond.concave-in-time", "--model=declined-offers", "--reuse=.secretary", "--out=out"]
    for out in (secretary("verify", *words).out, secretary("replay", kept).out):
        require_that_it_fits(out)
        assert "T = 6, d = 9, u = 0" in out
        assert "(650, 650, 650, 650, 650, 650, 1, 1, 1)" in out
        assert re.findall(r"(?m)^  (EV_\d|J_)", out) == ["EV_2", "EV_3", "EV_4"]
        assert not re.search(r"\d{12}", out)
        left, right = sides_in(out)
        first, second, third = map(Fraction, re.findall(r"EV_\d  ≈(\S+)", out))
        assert left > right
        assert first - second > second - third
    report = Path("out/models.md").read_text("utf-8")
    stored = json.loads(next(Path("out/counterexamples").iterdir()).read_bytes())["failure"]
    assert ("≈" in report, stored["lhs"] in report, "q = 9" in report) == (False, True, True)


@pytest.mark.slow
def test_a_failing_test_fits_a_screen(project):
    claims = """
from batch_secretary import *
large = Instances(candidates=9, vacancies=9, periods_after=4, iid=True)
@claim("mine.nine", "Seven hires are no loss.", domain=large)
def nine(p, s):
    yield at_most(p.V(2, s), p.V(9, s) + best_sum(s, 7))
"""
    test = "from batch_secretary import *\ntest = claim_suite('claims.py', profile='quick')"
    # Under CI, pytest would repeat the whole message in its summary.
    ran = project({"claims.py": claims, "test_it.py": test})("-q", "-rN")
    assert ran.ret == 1
    require_that_it_fits(ran.stdout.str())
    assert "The claim requires" in ran.stdout.str()


@claim("mine.far", "Two far states are worth the same.")
@for_every("0 <= q < d - 2")
def far(p, s, q):
    yield at_most(p.V(q, s), p.V(q + 3, s), when=q >= 4)


def test_only_the_rows_of_the_failed_comparison_are_shown():
    worked = work_through(far, Case(SCORES, NINE))
    excerpt, whole = tables_of(worked.blocks), tables_of(worked.steps)
    assert [row[0] for row in excerpt["J"].rows] == ["4", "7"]
    assert [row[0] for row in excerpt["E"].rows] == ["EV_2"]
    for row in excerpt["J"].rows:
        exact = dict(zip(whole["J"].header, whole["J"].rows[int(row[0])], strict=True))
        assert f"m = {exact['best m']}" in excerpt["J"].header
        for column, cell in zip(excerpt["J"].header, row, strict=True):
            assert float(cell.lstrip("≈") or 0) == pytest.approx(Fraction(exact[column] or 0), 1e-4)


def test_a_worst_case_shows_the_rows_of_its_own_comparison():
    @claim("mine.early", "The first hire is the worst.")
    @for_every("0 <= q < d")
    def early(p, s, q):
        yield at_most(p.V(q, s), 1)

    assert [row[0] for row in tables_of(ratio_blocks(early, Case(SCORES, NINE)))["J"].rows] == ["0"]


@pytest.mark.parametrize("power", [3, 9, 30])
def test_the_digits_tell_the_sides_apart(power):
    @claim("mine.close", "A little more is no more.")
    def close(p, s):
        yield at_most(p.V(0, s) + Fraction(1, 10**power), p.V(0, s))

    text = plain(work_through(close, Case(SCORES, NINE)).blocks)
    assert "they differ by" in text if power == 30 else len(set(sides_in(text))) == 2


@pytest.mark.parametrize(
    ("instance", "s", "domain"),
    [
        (Instance(40, 30, [Joint([[t] * 30, [1] * 30]) for t in range(40)]), [3] * 30, {}),
        (Instance(3, 2, IID(1, range(300))), [3], {}),
        (Instance(3, (2, 2, 2), IID(6, [1, 9])), [3] * 6, {"classes": "several"}),
        (
            Instance(9, 2, Markov([[x] for x in range(25)], transitions=[["1/25"] * 25] * 25)),
            [3],
            {"scores": "markov"},
        ),
    ],
    ids=["long and wide", "many outcomes", "many classes", "a large chain"],
)
def test_any_case_fits(instance, s, domain):
    @claim("mine.all", "The values add up to nothing.", domain=Instances(**domain))
    def add_up(p, s):
        yield at_most(sum(p.V(q, s) + p.next.V(q, s) for q in p.states), 0)

    text = plain(work_through(add_up, Case({"s": rationals(s)}, instance)).blocks)
    require_that_it_fits(text)
    assert all(x in text for x in ("The instance: T =", "The state:", "J_1", "The claim requires"))


def test_what_the_prophet_expects_is_shown_too():
    @claim("mine.foresight", "Foresight is no help.", domain=Instances(rival="prophet"))
    def foresight(p, s):
        yield at_most(p.rival.EV(0, s), p.EV(0, s))

    instance = NINE.replace(periods=3)
    text = plain(work_through(foresight, Case(SCORES, instance, rival=instance)).blocks)
    require_that_it_fits(text)
    assert all(x in text for x in ("an excerpt", "What the prophet earns", "the mean, V"))
