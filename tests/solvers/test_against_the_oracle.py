"""Every solver, under every kind of law and every model, against an oracle that shares no code."""

import ast
from fractions import Fraction
from math import comb
from pathlib import Path

import numpy as np
import oracle
import pytest
from changed_models import SEEING
from documents import documents
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import Oracle

from batch_secretary import IID, Instance, Markov, Model, approximate, solve
from batch_secretary.model.files.instances import from_document, to_document
from batch_secretary.model.laws import Batch
from batch_secretary.model.literal import LiteralSolution
from batch_secretary.model.solvers.break_even.forms import NoThresholds
from batch_secretary.model.solvers.break_even.solution import BreakEvenSolution
from batch_secretary.model.solvers.policy import filled_after, policy_rows
from batch_secretary.model.solvers.simulate import simulate
from batch_secretary.properties.what_if import SHIPPED

MODELS = (
    SHIPPED
    | SEEING
    | {
        "crowded": Model(
            "crowded", objective=lambda d, q, m, best, EV: 1 - (m * m - 3 * best / 2) + EV(q + m)
        ),
        "cautious": Model("cautious", objective=lambda d, q, m, best, EV: best + min(EV(q + m), 3)),
        "dear": Model("dear", objective=lambda d, q, m, best, EV: best / 3 - m + EV(q + m) * 3 / 4),
        "half": Model("half", allowed=lambda d, q, m, n: 2 * m <= n + 1),
    }
)


def test_the_break_even_solver_takes_the_shipped_models_that_it_should():
    instance = Instance(3, 3, IID(2, [1, 4]), underage_cost=1)
    for name in SHIPPED.keys() - {"setup-cost"}:
        assert BreakEvenSolution(instance, SHIPPED[name].at_defaults()).thresholds(1, 0)


def test_the_oracle_imports_nothing_of_ours_and_knows_every_model():
    tree = ast.parse(Path(oracle.__file__).read_text())
    imports = [x for x in ast.walk(tree) if isinstance(x, ast.Import | ast.ImportFrom)]
    assert {x.module for x in imports} == {"fractions", "functools", "itertools", "math"}
    assert oracle.RULES.keys() == {"paper", *MODELS}


@pytest.mark.parametrize("solver", [solve, LiteralSolution])
@given(documents())
def test_each_answer(solver, document):
    truth, solution = Oracle(document), solver(from_document(document))
    assert solution.expected_value == truth.value
    for decision in truth.decisions():
        assert solution.answer(*decision) == truth.answer(*decision), f"at {decision}"


@given(documents())
def test_each_threshold(document):
    truth, solution = Oracle(document), solve(from_document(document))
    for t, q, s in truth.decisions():
        assert solution.thresholds(t, q, s) == truth.thresholds(t, q, s, len(s)), f"at {t, q, s}"
        if "scores" in document:
            assert solution.thresholds(t, q) == truth.thresholds(t, q, s, max(truth.sizes()))


def require_the_table_of(solution, threshold_at):
    """The table that is printed, drawn and simulated has the threshold of each first offer."""

    instance, rows = solution.instance, list(policy_rows(solution))
    assert sorted({row.period for row in rows}) == [*range(1, instance.periods + 1)]
    for row in rows:
        hires = range(sum(instance.vacancies))
        states = (filled_after(instance.vacancies, hired) for hired in hires)
        expected = [threshold_at(row.period, q, row.given) for q in states]
        assert list(map(row.threshold, hires)) == pytest.approx(expected, abs=1e-9)
        assert list(row.floats(np.array(hires, dtype=int))) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("solver", [solve, approximate])
@settings(max_examples=50)
@given(documents())
def test_the_table_of_the_policy(solver, document):
    truth = Oracle(document)
    solution = solver(from_document(document))
    require_the_table_of(solution, lambda t, q, s: truth.thresholds(t, q, s, 1)[0])


@given(documents())
def test_sure_bounds_contain_each_answer_and_are_narrow(document):
    truth, bounds = Oracle(document), approximate(from_document(document))
    assert bounds.lower <= truth.value <= bounds.upper < bounds.lower + 1e-9
    for t, q, s in truth.decisions():
        (value, offers, later), found = truth.answer(t, q, s), bounds.answer(t, q, s)
        expected, bars = truth.thresholds(t, q, s, len(s)), bounds.thresholds(t, q, s)
        pairs = [(value, found.value), (later, found.continuation)]
        for x, bounded in [*pairs, *zip(expected, bars, strict=True)]:
            assert bounded.lower <= x <= bounded.upper < bounded.lower + 1e-9, f"at {t, q, s}"
        ranks = enumerate(zip(sorted(s, reverse=True), bars, strict=False), 1)
        assert found.too_close == tuple(i for i, (x, bar) in ranks if bar.lower <= x < bar.upper)
        assert found.offers == offers or found.too_close


@settings(max_examples=50)
@given(documents(), st.booleans())
def test_a_stored_instance_is_the_same_problem(document, expanded):
    stored = to_document(from_document(document), expanded=expanded)
    assert Oracle(stored).value == Oracle(document).value


@st.composite
def changed(draw, name, *, one_class=True):
    """Draw a document, the model at a value of its parameter, and the oracle for the two."""
    family = MODELS[name]
    document = draw(documents(one_class=one_class or family.classes == "one"))
    model = draw(st.sampled_from(family.at_landmarks()))
    return from_document(document), model, Oracle(document, name, *model.values.values())


def solved_by_break_even(instance, model, truth):
    """Solve it, or return None where the oracle shows a cause for refusing."""
    try:
        return BreakEvenSolution(instance, model)
    except NoThresholds as refusal:
        causes = {
            "never has a candidate": any(x.sizes == {0} for x in instance.batch_distributions),
            "several classes": len(instance.vacancies) > 1,
            "ranked scores": model.name == "uniform-price",
            "reads n": model.name == "half" and len(truth.sizes()) > 1,
            "not concave": model.name in ("setup-cost", "declined-offers", "overage", "cautious"),
        }
        assert any(words in str(refusal) for words, is_so in causes.items() if is_so), refusal  # noqa: PT017
        return None


@pytest.mark.parametrize("name", MODELS)
@settings(max_examples=20)
@given(st.data())
def test_each_answer_under_a_changed_model(name, data):
    instance, model, truth = data.draw(changed(name, one_class=False))
    fast = solved_by_break_even(instance, model, truth)
    for solution in filter(None, [LiteralSolution(instance, model), fast]):
        assert solution.expected_value == truth.value
        for t, q, s in truth.decisions():
            assert solution.answer(t, q, s) == truth.answer(t, q, s), f"at {t, q, s}"
            assert solution.EV(t + 1, q, instance.memory(t, Batch(s))) == truth.EV(t, q, s)


@pytest.mark.parametrize("name", sorted(MODELS.keys() - {"uniform-price"}))
@settings(max_examples=15)
@given(st.data())
def test_each_break_even_score(name, data):
    instance, model, truth = data.draw(changed(name))
    if not (fast := solved_by_break_even(instance, model, truth)):
        return
    weights = {"declined-offers": "1/2", "crowded": "3/2", "dear": "1/3"}

    def break_even(t, q, s):
        weight = truth.T - t + 1 if name == "tenure" else Fraction(weights.get(name, 1))
        ranked, worth = sorted(s, reverse=True), list(truth.J(t, q, s).values())
        return tuple(
            x - (b - a) / weight for x, a, b in zip(ranked, worth, worth[1:], strict=False)
        )

    for t, q, s in truth.decisions():
        if len(s) <= fast.usual_size(t):
            assert fast.thresholds(t, q, s) == break_even(t, q, s), f"at {t, q, s}"
    if instance.chain:
        return
    n, d = {t: fast.usual_size(t) for t in range(1, truth.T + 1)}, truth.d[0]
    scores = {(t, q): break_even(t, (q,), (0,) * n[t]) for t in n for q in range(d + 1)}
    assert {(t, q): fast.thresholds(t, q) for t, q in scores} == scores
    require_the_table_of(fast, lambda t, q, _: scores[t, q[0]][0])
    assert fast.is_capped == any(len(x) < min(n[t], d - q) for (t, q), x in scores.items())
    later = (x != scores[t, q + i][0] for (t, q), row in scores.items() for i, x in enumerate(row))
    assert fast.depends_on_rank == any(later)


def require_that_it_earns(value, solution):
    mean, low, high = simulate(solution, 3000, seed=0)
    # The interval knows nothing of an outcome so rare that no run has met it.
    assert abs(mean - value) <= 1.2 * (high - low) + 0.05


@pytest.mark.parametrize("solver", [solve, approximate])
@settings(max_examples=50)
@given(documents())
def test_a_simulation_earns_the_value(solver, document):
    require_that_it_earns(Oracle(document).value, solver(from_document(document)))


@pytest.mark.parametrize("name", sorted(MODELS.keys() - {"cautious", "uniform-price"}))
@settings(max_examples=15)
@given(st.data())
def test_a_simulation_earns_the_value_under_a_changed_model(name, data):
    instance, model, truth = data.draw(changed(name))
    if fast := solved_by_break_even(instance, model, truth):
        require_that_it_earns(truth.value, fast)


@pytest.mark.parametrize(
    "instance",
    [
        Instance(6, 9, IID(2, [-30, 2, 9, 40])),
        Instance(3, 1, Markov([[1], [5]], initial=[0, 1], transitions=[[1, 0], ["1/2", "1/2"]])),
        Instance(2, 1, Markov([[9], [1]], initial=[0, 1], transitions=[[0, 1], [1, 0]])),
    ],
)
def test_a_simulation_whose_runs_part_ways(instance):
    require_that_it_earns(Oracle(to_document(instance)).value, solve(instance))


def test_a_simulation_with_both_a_discount_and_declined_offers():
    def objective(d, q, m, best, EV):
        return best / 2 + sum(comb(m, k) * EV(q + k) for k in range(m + 1)) / 2 ** (m + 1)

    instance, model = Instance(3, 3, IID(3, [40, 41])), Model("both", objective=objective)
    value = LiteralSolution(instance, model).expected_value
    require_that_it_earns(value, BreakEvenSolution(instance, model))
