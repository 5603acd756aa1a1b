"""What `regress` says about a function that returns a table: its scope, and a failure's cause."""

import json
import re
import shlex
from fractions import Fraction
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pytest
from narrow_solvers import NARROW, OneCandidate, TwoFares
from support import EXAMPLES

from batch_secretary import IID, Instance, Unsupported
from batch_secretary.harness.regress import advice, diagnosis
from batch_secretary.harness.regress.checks.oracle import RowByRow
from batch_secretary.harness.regress.checks.samples import sample
from batch_secretary.harness.regress.solver.session import open_session
from batch_secretary.harness.regress.suite import CHECKS, learn_scope, run_suite
from batch_secretary.harness.regress.summary import Summary
from batch_secretary.model.literal import LiteralSolution
from batch_secretary.model.rules import PAPER
from batch_secretary.properties.domains.cases import Case
from batch_secretary.properties.domains.shapes import InstanceShape
from batch_secretary.properties.what_if import SHIPPED

TABLE = """
from batch_secretary import Unsupported

def table({parameters}):
    {before}
    rows = [[0] * (d + 1)]
    for _ in range(T):
        L = rows[0]
        law = list(zip(values, probabilities))
        rows.insert(0, [sum(p * max(L[q], v + L[q + 1]) for v, p in law) for q in range(d)] + [0])
    return {result}
"""
SMALL = "--scope=T<=5, d<=4"


@pytest.fixture
def regress(secretary, write, few_checks):
    def run(*flags, parameters="T, d, values, probabilities", before="", result="rows"):
        write("mine.py", TABLE.format(parameters=parameters, before=before, result=result))
        return secretary("regress", "--solver=mine.py:table", "--profile=quick", *flags)

    return run


def suggested(out):
    return shlex.split(re.search(r"as meant, pass (.*?)\.( The run then passes\.)?\n", out)[1])


@pytest.mark.parametrize("model", [PAPER, *SHIPPED.values()], ids=lambda model: model.name)
def test_the_rows_of_a_large_table_are_those_of_the_literal_recursion(model):
    random, model = Random(0), model.at_defaults()
    for form in ("by period", "joint", "iid"):
        instance = sample(random, InstanceShape(4, 3, (5,), 3), forms=[form]).instance
        ours, literal = RowByRow(instance, model), LiteralSolution(instance, model)
        cells = [(t, (q,), None) for t in range(1, 6) for q in range(6)]
        assert [ours.EV(*cell) for cell in cells] == [literal.EV(*cell) for cell in cells]


@pytest.mark.slow
def test_the_summary_names_instances_that_were_compared():
    session = open_session(OneCandidate(), scope="T<=40, d<=30")
    checks = [CHECKS[f"literal.{name}"] for name in ("small", "long-horizon", "many-vacancies")]
    text = Summary(session, 0, run_suite(session, {}, checks, effort=0.25), None, None).text()
    named = {(int(T), int(d)) for T, d in re.findall(r"T = (\d+), n = 1, d = (\d+)", text)}
    assert len(named) > 1
    assert named <= {(each.periods, *each.vacancies) for each in session.compared}
    assert "tie rule" not in text


def test_small_errors_that_add_up_are_no_rounding():
    def leaky(T, d, values, probabilities):
        rows = OneCandidate()(T, d, values, probabilities)
        return [[x * (1 - (T - t) * 1e-6) for x in row] for t, row in enumerate(rows)]

    case = Case({}, Instance(300, 2, IID(1, [1, 2])))
    mismatch = CHECKS["literal.long-and-wide"].examine(open_session(leaky, tolerance=1e-5), [case])
    assert mismatch.gap > Fraction(1, 10**4)
    assert "The error grows: EV_1(" in mismatch.text


def test_a_learned_scope_stands_after_passed_and_in_the_files(regress):
    status, out, _ = regress("--out=out", before="if T > 3: raise Unsupported('overrun')")
    assert status == 0
    assert out.splitlines()[-1].startswith("PASSED (scope learned, not declared: T<=3, n=1,")
    skipped = ElementTree.parse("out/junit.xml").find("*[@name='left-unchecked']/skipped")
    assert "T<=3" in skipped.get("message")
    assert "T<=3" in json.loads(Path("out/regress.json").read_text())["caveats"][0]


@pytest.mark.parametrize(
    ("refuses", "limit"),
    [
        (lambda T, d, values: T > 100, "T<=100"),
        (lambda T, d, values: d > 20, "d<=20"),
        (lambda T, d, values: len(values) != 2, "values=2"),
        (lambda T, d, values: len(values) != 4, "values=4"),
        (lambda T, d, values: len(values) > 5, "values<=5"),
    ],
)
def test_a_limit_is_learned_exactly(refuses, limit):
    def table(T, d, values, probabilities):
        if refuses(T, d, values):
            raise Unsupported("no")
        return [[0] * (d + 1)] * T

    session = open_session(table)
    assert learn_scope(session) is None
    usual = {"n=1", "one-class", "independent", "one-law", "fixed-size", "no-cost"}
    assert set(str(session.scope).split(", ")) == {limit, *usual}


@pytest.mark.slow
def test_a_solver_of_two_values_passes():
    session = open_session(TwoFares(), scope="T<=9, d<=9")
    checks = [check for name, check in CHECKS.items() if not name.startswith("claim.")]
    summary = Summary(session, 0, run_suite(session, {}, checks, effort=0.25), None, None)
    assert (summary.verdict, summary.skipped) == ("PASSED", {})


@pytest.mark.parametrize(
    "parameters",
    [
        "T, d=1, values=(1, 2), probabilities=(0.5, 0.5)",
        "T=3, d=1, verbose=False, values=(), probabilities=(), **options",
        "T, d, /, values, *, probabilities",
    ],
)
def test_plain_numbers_go_to_parameters_of_any_kind(parameters):
    names = {}
    exec(TABLE.format(parameters=parameters, before="", result="rows"), names)
    case = Case({}, Instance(3, 2, IID(1, [1, 2, 5])))
    assert CHECKS["literal.small"].examine(open_session(names["table"]), [case]) is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slip", "limit"),
    [
        ("values = sorted(values)", "sorted-values"),
        ("assert len(set(values)) == len(values)", "distinct-values"),
        ("values = list(map(abs, values))", "non-negative"),
    ],
)
def test_the_scope_that_avoids_a_failure_is_suggested(slip, limit, regress):
    status, out, _ = regress(SMALL, "--fail-fast", before=slip)
    assert status == 1
    assert suggested(out) == ["--scope", f"T<=5, d<=4, {limit}"]
    assert regress(*suggested(out), before=slip).status == 0


@pytest.mark.slow
def test_a_recursion_error_suggests_a_shorter_horizon(regress):
    slip = "(deep := lambda k: k and deep(k - 1))(20 * T)"
    out = regress("--scope=d<=2", "--fail-fast", before=slip).out
    assert re.fullmatch(r"d<=2, T<=[34]\d", suggested(out)[1])


def test_floats_are_shown_as_floats_and_a_tolerance_that_helps_is_suggested(regress):
    out = regress(SMALL, "--fail-fast", before="values = list(map(float, values))").out
    assert re.search(r"counting from 0, is \d+\.\d+, but", out)
    assert suggested(out) == ["--tolerance", "1e-9"]


@pytest.mark.slow
def test_no_tolerance_is_suggested_that_would_not_help(regress):
    slip = "values = [float(v) + (T == 5) for v in values]"
    _, out, _ = regress(SMALL, "--replay", _kept(regress), before=slip)
    assert "--tolerance 1e-9" in out
    status, out, _ = regress(SMALL, "--fail-fast", before=slip)
    assert status == 1
    assert "--tolerance" not in out
    assert "allowing it does not help" in out


def _kept(regress):
    out = regress(SMALL, "--fail-fast", "--json", before="values = list(map(float, values))").out
    return json.loads(out)["failure"]["file"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("result", "message"),
    [
        ("list(zip(*rows))", "right once it is transposed."),
        ("rows[::-1]", "right once the order of its rows is reversed."),
        ("[row[::-1] for row in rows[:-1]]", "right once each row is reversed."),
        (
            "[r[::-1] for r in zip(*rows)]",
            "transposed, and then the order of its rows is reversed.",
        ),
        ("rows[0]", "it has 1 row of 2 values. At T = 2 and d = 1 it needs 3 rows"),
    ],
)
def test_a_table_that_is_the_wrong_way_round_is_told_so(result, message, regress):
    status, out, _ = regress(SMALL, "--fail-fast", result=result)
    assert status == 1
    assert message in out


@pytest.mark.slow
def test_no_scope_is_printed_after_a_crash_in_the_probes(regress):
    status, out, _ = regress(result="1 / 0")
    assert (status, "ZeroDivisionError" in out, "\nscope" in out) == (1, True, False)


def test_a_kept_failure_on_repeated_values_replays_with_no_scope():
    session = open_session(NARROW["SetOfValues"])
    (result,) = run_suite(session, {}, [CHECKS["literal.repeated-values"]], effort=0.25)
    kept = {"kept.it": result.failure.steps[-1:]}
    assert run_suite(open_session(NARROW["SetOfValues"]), kept, [])[0].failure


@pytest.mark.usefixtures("few_checks")
def test_a_failure_is_still_told_once_the_time_for_explaining_is_up(secretary, write, monkeypatch):
    monkeypatch.setattr(diagnosis, "_SECONDS", -1)
    monkeypatch.setattr(advice, "SECONDS", -1)
    text = (EXAMPLES / "table_solver.py").read_text().replace("max(", "min(")
    flags = ["--profile=quick", "--fail-fast", "--scope=n=1, one-law, no-cost"]
    out = secretary("regress", f"--solver={write('dp.py', text)}:table", *flags).out
    assert re.search(r"(?s)literal recursion gives.*To reproduce.*FAILED", out)
    assert "own answers break" not in out


def test_a_class_may_take_plain_parameters_and_answer():
    class Solver:
        def __init__(self, T, n, d, u, values, probabilities):
            instance = Instance(T, d, IID(n, values, probabilities), underage_cost=u)
            self.answer = LiteralSolution(instance).answer

    (result,) = run_suite(open_session(Solver), {}, [CHECKS["literal.small"]], effort=0.1)
    assert result.status == "passed"
