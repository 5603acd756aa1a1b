"""Every rule of the kernel at random arguments, on real instances, by the literal recursion."""

from collections import Counter
from contextlib import suppress
from functools import cache
from itertools import count, islice
from random import Random

import pytest
from changed_models import SEEING
from random_arguments import ANY_STATE, BATCHES, MUST_HIRE, WORLDS, Scene, mixed, name_of

from batch_secretary import Instances, claim
from batch_secretary.harness.prove.kernel import lemmas, rules, setting
from batch_secretary.harness.prove.kernel import states as kernel_states
from batch_secretary.harness.prove.kernel.language import DRAWN, NOW, named
from batch_secretary.harness.prove.kernel.lemmas import LEMMA_RULES, Cited
from batch_secretary.harness.prove.kernel.proofs import Use, check, fact
from batch_secretary.harness.prove.kernel.rules import RULES
from batch_secretary.harness.prove.kernel.statements import Branch, Statement, StatementPart
from batch_secretary.harness.prove.kernel.terms import (
    TRUE,
    ZERO,
    Refused,
    Sort,
    conjuncts,
    function,
    number,
    partial_sums,
    substituted,
    upto,
    variable,
)
from batch_secretary.harness.prove.kernel.views import difference_of
from batch_secretary.harness.prove.sizes import Stage
from batch_secretary.harness.prove.tactics import lemma_statements
from batch_secretary.harness.prove.tactics.goal_search import GoalNotProved
from batch_secretary.harness.prove.tactics.lemma_proofs import library
from batch_secretary.harness.prove.tactics.proof_search import ProofSearch
from batch_secretary.harness.prove.tracing.claims import Trace
from batch_secretary.harness.prove.tracing.evaluation import Evaluation
from batch_secretary.harness.prove.tracing.models import trace_model
from batch_secretary.harness.prove.z3_solver import Budget, OutOfWork
from batch_secretary.model.instance import states
from batch_secretary.model.laws import Batch
from batch_secretary.model.rules import PAPER


def two_laws(scene):
    average = scene.mean()
    t, memory = average.arguments[0].arguments
    return [average, scene.side().law(scene.random.choice([t, scene.period()]), memory)]


def three_scores(scene):
    return named("listed", *(scene.score() for _ in range(3)))


ARGUMENTS = {
    "feasible": lambda x: [x.V()],
    "attained": lambda x: [x.V(), *x.counts()],
    "optimal": lambda x: [x.V(), *x.counts()],
    "tie-rule": lambda x: [x.V(), *x.counts()],
    "terminal": lambda x: [x.EV()],
    "continuation": lambda x: [x.EV()],
    "same-law": two_laws,
    "length": lambda x: [x.batch()],
    "entry": lambda x: [named("score", x.batch(), x.count())],
    "nobody": lambda x: [x.batch()],
    "in-order": lambda x: [x.batch(), x.count(), x.count()],
    "split": lambda x: [x.best(), *(x.count() for _ in range(x.random.randint(0, 3)))],
    "both": lambda x: [x.best(), x.best()],
    "distinct": lambda x: [x.batch(), x.count()],
    "concave": lambda x: [x.random.choice([x.batch(), three_scores(x)]), x.count()],
    "product": lambda x: [x.score(), x.random.choice([x.score(), x.count()])],
    "largest": lambda x: [named("argmax", x.count(), x.function()), x.count()],
    "last-term": lambda x: [named("total", x.count(), x.function())],
}


NARROW = ("attained", "optimal", "tie-rule", "same-law", "in-order", "concave")
"""Their side conditions hold less often, so they get more tries."""


def has_content(found, evaluate):
    """Whether the side condition holds. An implication denies that with one more part."""
    side_condition = conjuncts(found.arguments[0])[:-1] if found.head == "not" else ()
    return found is not TRUE and all(map(evaluate, side_condition))


def tried(world, scenes, names=tuple(ARGUMENTS), *, every_k=False):
    """How often each rule said something, and each use that was false."""
    random, said, false = Random(name_of(world)), Counter(), []
    for _ in range(scenes):
        scene = Scene(*mixed(world, random), random, every_k=every_k)
        assert scene.evaluation()(scene.setting.assumptions)
        for name in names * 4 + tuple(x for x in names if x in NARROW) * 12:
            # Now and then, with the arguments of another rule.
            make = ARGUMENTS[name if random.random() < 0.9 else random.choice(list(ARGUMENTS))]
            with suppress(Refused):
                found = fact(scene.setting, Use(name, tuple(make(scene))), None)
                evaluate = scene.evaluation()
                said[name] += has_content(found, evaluate)
                false += [] if evaluate(found) else [(name, scene.case)]
    return said, false


def test_no_rule_lacks_a_test():
    assert ARGUMENTS.keys() == RULES.keys()
    assert LEMMA_RULES.keys() == {"instance", "scaled", "average", "order"}


@pytest.mark.slow
@pytest.mark.parametrize("world", WORLDS, ids=name_of)
def test_each_rule_is_true(world):
    said, false = tried(world, 18)
    assert false == []
    silent = {name for name in RULES if not said[name]}
    assert silent <= ({"tie-rule"} if world[0].get("ties") else set())


@pytest.mark.parametrize(
    ("module", "name", "fault", "rule", "options"),
    [
        (rules, "is_period", lambda t: TRUE, "optimal", {}),
        (rules, "_are_positions", lambda s, positions: TRUE, "split", {}),
        (setting.Setting, "change", None, "same-law", {"rival": "convex"}),
        (setting.Side, "is_state", lambda side, q: TRUE, "continuation", {}),
        (setting.Side, "has_an_action", lambda side, t, s, q: side.is_state(q), "feasible", None),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_a_weakened_side_condition_is_found(module, name, fault, rule, options, monkeypatch):
    monkeypatch.setattr(module, name, fault)
    world = ({}, MUST_HIRE) if options is None else (options, PAPER)
    assert tried(world, 30, (rule,))[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "rule", "model"),
    [
        ("is_allowed", "optimal", SEEING["late-rush"]),
        ("is_allowed", "feasible", SEEING["late-rush"]),
        ("J", "attained", SEEING["tenure"]),
    ],
)
def test_a_rule_of_the_wrong_period_is_found(method, rule, model, monkeypatch):
    right = getattr(setting.Side, method)
    monkeypatch.setattr(setting.Side, method, lambda side, t, *others: right(side, NOW, *others))
    assert tried(({}, model), 300, (rule,))[1]


@cache
def is_proved(clause, setting, stage, model):
    statement = Statement(
        TRUE, (StatementPart(clause.premise, (Branch((), TRUE, (), clause.conclusion),)),)
    )
    about = claim("lemma", "")(lambda p: []).extended("lemma", "", domain=Instances(), model=model)
    work = 10**7 if setting.change == "transfer" else 10**6
    try:
        steps = ProofSearch(Trace(about, stage, setting, statement), Budget(10**5), work).proof()
        return bool(check(setting, statement, steps))
    except (GoalNotProved, OutOfWork, Refused):
        return False


def lemma_uses(scene, clause):
    def values(**special):
        chosen = {x: scene.of_sort(x.sort) for x in clause.variables} | {NOW: scene.period()}
        if scene.random.random() < 0.7:
            chosen |= {x: special.get("batch", x) for x in BATCHES}
        return tuple(chosen[x] for x in clause.variables)

    yield Use("instance", values(), clause)
    if any(x.sort is Sort.BATCH for x in clause.variables):
        yield Use("average", (scene.law(), *values(batch=DRAWN)), clause)
    yield Use("scaled", (scene.score(), *values()), clause)
    here, after = (named("V", NOW, DRAWN, variable("q") + step, label=(0,)) for step in (0, 1))
    for f in (here, here - after, -here) if scene.setting.change else ():
        yield Use("order", (function(DRAWN, f), *values()), clause)


def tried_as_lemmas(world, scenes):
    """The same for each lemma of the library that the kernel accepts, in each way to use one."""
    options, model = world
    random, said, false = Random(name_of(world)), Counter(), []
    # Each setting costs a proof of every lemma, so one for each world must do.
    wanted = (
        scene
        for scene in (Scene(Instances(**options), model, random) for _ in count())
        if len(scene.stage.d) <= 2 and scene.stage.is_unrolled == (model.name == "declined-offers")
    )
    for scene in islice(wanted, scenes):
        for clause, goal in library(scene.setting).items():
            # The lemmas about batches alone are the same in every world.
            is_repeated = clause in library(setting.Setting()) and world != WORLDS[0]
            if is_repeated or not is_proved(clause, scene.setting, scene.stage, model):
                continue
            for use in (use for _ in range(6) for use in lemma_uses(scene, clause)):
                with suppress(Refused):
                    found = fact(scene.setting, use, Cited(clause, is_earlier=True))
                    evaluate = scene.evaluation()
                    said.update([use.rule, goal.id] * has_content(found, evaluate))
                    false += [] if evaluate(found) else [(use.rule, goal.id, scene.case)]
    return said, false


@pytest.mark.slow
@pytest.mark.parametrize("world", WORLDS, ids=name_of)
def test_each_use_of_a_proved_lemma_is_true(world):
    said, false = tried_as_lemmas(world, 2 if world[1].name == "declined-offers" else 4)
    assert false == []
    assert min(said["instance"], said["scaled"], said["average"]) >= 3
    assert said["order"] or not Instances(**world[0]).coupling.change


SEVERAL = ({"classes": "several"}, PAPER)
AT_A_STATE = ("feasible", "attained", "optimal", "tie-rule", "terminal", "continuation")


@pytest.mark.slow
def test_each_rule_is_true_of_rows_with_up_to_six_classes():
    said, false = tried(SEVERAL, 40, AT_A_STATE, every_k=True)
    assert false == []
    assert min(said[name] for name in AT_A_STATE) >= 5


@pytest.mark.parametrize(
    ("module", "name", "fault", "rule"),
    [
        (rules, "precedes", lambda q, y: kernel_states.precedes(y, q), "tie-rule"),
        (rules, "are_the_same", kernel_states.precedes, "attained"),
        (setting, "is_not_negative", lambda m: TRUE, "optimal"),
        (setting, "partial_sum", lambda q, i: ZERO, "optimal"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_a_wrong_condition_on_rows_is_found(module, name, fault, rule, monkeypatch):
    monkeypatch.setattr(module, name, fault)
    trace_model.cache_clear()
    try:
        assert any(tried_at_an_optimum(rule, Random(seed)) for seed in range(60))
    finally:
        trace_model.cache_clear()


def tried_at_an_optimum(rule, random):
    """Whether the rule is false at a state and an action that are most often in range."""
    scene = Scene(Instances(classes="several"), PAPER, random, every_k=True)
    value = scene.side().V(NOW, BATCHES[0], (ANY_STATE,))
    uses = (Use(rule, (value, *scene.counts())) for _ in range(30))
    return not all(scene.evaluation()(fact(scene.setting, use, None)) for use in uses)


def test_a_condition_in_every_class_means_that():
    random = Random(0)
    for _ in range(30):
        scene = Scene(Instances(classes="several"), PAPER, random, every_k=True)
        d = scene.case.instance.vacancies
        for q in states(d):
            evaluate = Evaluation(scene.real, {ANY_STATE: q})
            is_full = kernel_states.are_the_same((ANY_STATE,), scene.setting.vacancies)
            assert evaluate(is_full) == (q == d)
            exception = difference_of(is_full)
            assert all(
                evaluate(rules.largest(scene.setting, exception, number(i))) for i in range(8)
            )


def test_a_row_captures_no_variable_and_holds_only_whole_numbers():
    clash = variable("class0")
    (hire,) = kernel_states.one_hire((ANY_STATE,), clash)
    assert hire.variables == {clash}
    with pytest.raises(Refused):
        partial_sums(function(clash, variable("x", Sort.REAL)))
    with pytest.raises(Refused):
        substituted(upto(ANY_STATE, clash), {ANY_STATE: function(clash, clash)})


@pytest.mark.slow
@pytest.mark.parametrize("every_k", [False, True])
def test_the_lemmas_about_several_classes_are_proved_and_true(every_k):
    """Their premises are narrow, so their states are drawn in range."""
    random, said = Random(0), Counter()
    for _ in range(30):
        scene = Scene(Instances(classes="several"), PAPER, random, every_k=every_k)
        known, d = scene.setting, scene.case.instance.vacancies
        for clause, goal in library(known).items():
            if clause in library(setting.Setting()):
                continue
            if scene.stage in (Stage(None, (None, None)), Stage(is_for_every_k=True)):
                assert is_proved(clause, known, scene.stage, PAPER), goal.id
            for _ in range(20):
                values = {x: random.randint(0, 2) for x in clause.variables}
                values |= {NOW: random.randint(1, 2), BATCHES[0]: Batch(scene.case.batches[0])}
                few = random.choices(states(d), k=2)
                for variables in lemma_statements.points(known):
                    q = random.choice([*few, random.choice(states(d))])
                    values |= zip(variables, [q] if every_k else q, strict=True)
                evaluate = Evaluation(scene.real, values)
                said[goal.id] += evaluate(clause.premise)
                assert evaluate(clause.formula), (goal.id, scene.case)
    assert min(said.values()) >= 10


@pytest.mark.slow
def test_an_average_that_assumes_too_much_of_its_batch_is_found(monkeypatch):
    monkeypatch.setattr(lemmas, "is_period", lambda t: TRUE)
    assert tried_as_lemmas(WORLDS[0], 10)[1]
