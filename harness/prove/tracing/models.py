"""Tracing a model's three rules. With the claim's domain, they make the setting of a proof."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ....model.instance import states
from ....model.rules import Model, ModelError
from ....model.run_caches import run_cache
from ....properties.domains.instances import Instances
from ....properties.language.arithmetic import AnyCounts, CannotEncode, Number, SymbolicRow, require
from ...user_code.guards.version import guarding
from ..kernel import terms
from ..kernel.language import CLASSES, HORIZON, NOW, State, cost, named, ranked, size
from ..kernel.setting import BEST, MEMORY, RivalDifference, Setting, Side, TracedRule, TracedRules
from ..kernel.states import (
    are_the_same,
    headcount,
    in_every_class,
    is_for_every_k,
    minus,
    plus,
    shortfall_cost,
)
from ..kernel.terms import FALSE, ZERO, Sort, Term
from ..sizes import Stage
from .model_family import ModelFamily
from .runs import TracingRun, every_run

_MOST_BRANCHES = 32
_MOST_VACANCIES = 60
"""The most vacancies for which rules are traced state by state."""


class TracedModel(NamedTuple):
    setting: Setting
    landmarks: tuple[Term, ...] = ()


@run_cache(1024)
def trace_model(domain: Instances, model: Model, stage: Stage) -> TracedModel:
    n = None if domain.batch_size == "random" else named("n")
    family, coupling = ModelFamily.of(domain, model), domain.coupling
    rival = RivalDifference(coupling.extra_vacancies, coupling.has_higher_cost, coupling.change)
    listed = (
        named("d", label=(i,)) if d is None else terms.number(d) for i, d in enumerate(stage.d)
    )
    setting = Setting(
        vacancies=(named("vacancies"),) if stage.is_for_every_k else tuple(listed),
        candidates=n if stage.n is None else terms.number(stage.n),
        is_random=domain.batch_size == "random",
        is_markov=domain.is_markov,
        is_stationary=domain.is_stationary,
        positive_scores=domain.positive_scores,
        least_score=domain.range_in("score_range").least,
        most_score=domain.range_in("score_range").most,
        ordered_costs=domain.ordered_costs,
        has_tie_rule=domain.ties == "most",
        rival=rival if domain.rival_kind else None,
        parameters=family.assumptions,
        parameter_names=tuple(model.parameters),
    )
    setting = replace(setting, bounds=terms.all_of(*_bounds(domain, setting)))
    if stage.is_for_every_k:
        return TracedModel(replace(setting, rules=(_for_every_k(setting.side(0), model),)))
    by_state = stage.is_unrolled and model.is_changed
    tracers = [_ModelTracer(family, side) for side in setting.sides]
    rules = tuple(each.by_state() if by_state else each.at_once() for each in tracers)
    landmarks = dict.fromkeys(x for each in tracers for x in each.landmarks)
    return TracedModel(replace(setting, rules=rules), tuple(landmarks))


def _bounds(domain: Instances, setting: Setting) -> Iterator[Term]:
    """Yield what the domain's ranges say of n, d and the first instance's costs."""
    for symbol, size_of_it in (("n", setting.candidates), ("d", setting.vacancies[0])):
        # A size that is fixed is the stage's to set, or to leave free.
        if (sizes := domain.range_of(symbol)).only is None:
            yield from sizes.conditions(size_of_it)
    costs = domain.range_of("u")

    def is_in_range(u: Term) -> Term:
        return (
            terms.all_of(*costs.conditions(u)) if costs.only is None else terms.equal(u, costs.only)
        )

    yield from map(is_in_range, setting.side(0).costs)
    if is_for_every_k(d := setting.vacancies):
        yield in_every_class([d], lambda i: is_in_range(cost(i)))


def _for_every_k(side: Side, model: Model) -> TracedRules:
    """Write out the rules of (A.1), whose Python loops over the classes. The audit checks them."""
    if model.is_changed:
        raise CannotEncode("the rules can be traced only for a known number of classes")
    objective = BEST + side.EV(NOW, MEMORY, plus(side.q, side.m))
    terminal = -shortfall_cost(minus(side.vacancies, side.q), CLASSES)
    return TracedRules(*map(TracedRule, (objective, terminal, terms.TRUE)))


class _RankedScores(SymbolicRow):
    """The argument `ranked` of a rule."""

    cannot_loop = "it loops over `ranked`; index it, or take a slice such as `ranked[:m]`"

    def __init__(self, run: TracingRun) -> None:
        self._run, self.size = run, run.python(size(MEMORY))

    def at(self, index: Number) -> Number:
        return self._run.python(ranked(MEMORY, self._run.count(index) + 1))

    def __getitem__(self, index: Number) -> Number:
        if not isinstance(index, slice):
            return super().__getitem__(index)
        if index.stop is None or index.step is not None or min(index.start or 0, index.stop) < 0:
            self._refuse()
        require(index.stop <= self.size, "the slice is out of range")
        return tuple(map(self.at, range(index.start or 0, index.stop)))


class _ModelTracer:
    def __init__(self, family: ModelFamily, side: Side) -> None:
        self._family, self._side = family, side
        self.landmarks: list[Term] = []

    def at_once(self) -> TracedRules:
        q, m = self._side.q, self._side.m
        return TracedRules(self._objective(q, m), self._terminal(q), self._allowed(q, m))

    def by_state(self) -> TracedRules:
        """Trace the rules at each known q and m, so that a rule may loop over `range(m)`."""
        q, m, d = self._side.q, self._side.m, self._side.vacancies
        if (total := terms.constant_of(headcount(d)) or 0) > _MOST_VACANCIES:
            raise CannotEncode(f"its rules cannot be listed for {total} vacancies")

        def by_action(rule: Callable[[State, State], TracedRule]) -> TracedRule:
            return _table(q, d, lambda x: _table(m, minus(d, x), partial(rule, x)))

        terminal = _table(q, d, self._terminal)
        return TracedRules(by_action(self._objective), terminal, by_action(self._allowed))

    def _objective(self, q: State, m: State) -> TracedRule:
        side = self._side

        def call(run: TracingRun) -> Term:
            def continuation(x: AnyCounts) -> Number:
                state = tuple(map(run.count, x))
                run.demand(side.is_state(state))
                return run.python(side.EV(NOW, MEMORY, state))

            d, filled, offers = _python(run, side.vacancies, q, m)
            in_hand = _RankedScores(run)
            arguments = d, filled, offers, run.python(BEST), continuation, in_hand.size, in_hand
            return run.number(self._model(run).objective(*arguments))

        return self._rule(call, ZERO)

    def _terminal(self, q: State) -> TracedRule:
        def call(run: TracingRun) -> Term:
            arguments = _python(run, self._side.vacancies, q, self._side.costs)
            return run.number(self._model(run).terminal(*arguments))

        return self._rule(call, ZERO)

    def _allowed(self, q: State, m: State) -> TracedRule:
        def call(run: TracingRun) -> Term:
            d, filled, offers = _python(run, self._side.vacancies, q, m)
            answer = self._model(run).allows(d, filled, offers, run.python(size(MEMORY)))
            return run.condition(answer != 0 if isinstance(answer, int) else answer)

        return self._rule(call, FALSE)

    def _model(self, run: TracingRun) -> Model:
        return self._family.traced(run, self._side.index).in_period(run.given(HORIZON - NOW))

    def _rule(self, call: Callable[[TracingRun], Term], on_error: Term) -> TracedRule:
        def attempt(run: TracingRun) -> TracedRule:
            try:
                with guarding(run, self._family.model.functions):
                    return TracedRule(call(run), terms.all_of(*run.demands))
            except (ModelError, TypeError):
                return TracedRule(on_error, FALSE)

        options = []
        for run, rule in every_run(attempt, None, _MOST_BRANCHES):
            options.append((terms.all_of(*run.conditions), rule))
            self.landmarks += run.landmarks
        return _merged(options)


def _python(run: TracingRun, *states: State) -> list[AnyCounts]:
    return [tuple(map(run.given, state)) for state in states]


def _table(index: State, top: State, entry: Callable[[State], TracedRule]) -> TracedRule:
    """Make one rule with a branch for each value of the index, from 0 to a known top."""
    values = states(tuple(int(terms.constant_of(x) or 0) for x in top))
    known = (tuple(map(terms.number, x)) for x in values)
    return _merged([(are_the_same(index, x), entry(x)) for x in known])


def _merged(options: Sequence[tuple[Term, TracedRule]]) -> TracedRule:
    """Make one rule of its branches. The last stands for all that the others leave."""
    *others, (_, (value, is_defined)) = options
    for condition, rule in reversed(others):
        value = _either(condition, rule.value, value)
        is_defined = _either(condition, rule.is_defined, is_defined)
    return TracedRule(value, is_defined)


def _either(condition: Term, if_true: Term, if_false: Term) -> Term:
    if if_true is if_false:
        return if_true
    if if_true.sort is not Sort.TRUTH:
        # What the two share stays outside the choice, in plain sight.
        others = set(terms.summands(if_false))
        shared = terms.total_of(c * x for c, x in terms.summands(if_true) if (c, x) in others)
        return shared + terms.choose(condition, if_true - shared, if_false - shared)
    return terms.any_of(
        terms.all_of(condition, if_true), terms.all_of(terms.negation(condition), if_false)
    )
