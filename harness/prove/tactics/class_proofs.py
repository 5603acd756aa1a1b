"""How each lemma of `class_statements` is proved."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from ..kernel.language import NOW, State, cost
from ..kernel.setting import Setting
from ..kernel.states import headcount, in_class, is_for_every_k, minus, one_hire, partial_sum, plus
from ..steps_and_terms import is_an_exception
from . import class_statements, lemma_statements
from .averaging import expected, inherited
from .class_statements import FIRST_CLASS, LAST_CLASS
from .classes import at_most_by_priority, cite, cite_filled, cite_fit, offer_by_priority
from .context import Goal, ProofContext, factors_of_the_state
from .lemma_statements import A, B, C, Curve, S, points
from .optima import Optimum, define
from .products import with_each_sign

_V, _W, _FINAL = Curve("V"), Curve("EV"), Curve("terminal")


def about_classes(setting: Setting) -> Iterator[Goal]:
    """Yield the goals about classes. Each comes before any that cites it in the same period."""
    if is_for_every_k(setting.vacancies):
        yield from _about_rows(setting)
    clause = class_statements.priority_attains(setting)
    yield Goal("classes.priority", clause, plan=_attains, name="hiring by priority is optimal")
    name, shape = "higher classes are worth more to {}", partial(class_statements.ordered, setting)
    yield from inherited("theoremA2.i", name, _W, shape, _keeps_order)
    clause, name = class_statements.fills_by_priority(setting), "offers go by priority"
    yield Goal("theoremA2.priority-fill", clause, plan=_fills, name=name)
    name, shape = "an exchange does not lower {}", partial(class_statements.exchange, setting)
    yield from inherited("theoremA2.ii", name, _W, shape, _keeps_exchange)
    clause, name = class_statements.next_hire_adds_less(setting), "a later hire adds less"
    yield Goal("classes.next-hire", clause, plan=_next_hire, name=name)
    clause, name = class_statements.offers_follow(setting), "more room brings more offers"
    yield Goal("classes.offers-follow", clause, plan=_follows, name=name)
    if is_for_every_k(setting.vacancies):
        clause, name = class_statements.fuller_offers_less(setting), "a fuller state offers less"
        yield Goal("theoremA1.ii", clause, plan=_fuller, name=name)
        clause, name = class_statements.offers_past_a_class(setting), "full classes do not matter"
        yield Goal("classes.past-a-class", clause, plan=_past_a_class, name=name)
        for id, how_many, name in (
            ("repaired.theoremA1.offers", 1, "a class gets what is left"),
            ("classes.two-neighbours", 2, "two neighbours get what is left"),
        ):
            clause = class_statements.offers_of_neighbours(setting, how_many)
            yield Goal(id, clause, plan=_by_priority, name=name)
    yield from _in_time(setting)


def _about_rows(setting: Setting) -> Iterator[Goal]:
    for id, name, statement, plan in (
        ("rise", "partial sums rise", class_statements.sums_rise, _by_the_last_class),
        ("filled", "hiring by priority is feasible", class_statements.can_be_filled, _directly),
        ("fit", "the offers fit", class_statements.offers_fit, _from_the_range_of_the_offers),
    ):
        measure = LAST_CLASS if plan is _by_the_last_class else None
        yield Goal(
            f"counts.{id}", statement(setting), (), plan, measure, name=name, is_routine=True
        )
    for id, name, statement in (
        ("ordered", "higher classes cost more", class_statements.costs_are_ordered),
        ("one", "one more vacancy adds its cost", class_statements.cost_of_a_vacancy),
        ("none", "no vacancies cost nothing", class_statements.cost_of_none),
    ):
        yield Goal(f"costs.{id}", statement(setting), (), _sums_of_costs, LAST_CLASS, name=name)


def _directly(context: ProofContext) -> None:
    """Add no fact. The meaning of "in every class", which every goal gets, is enough."""


def _by_the_last_class(context: ProofContext) -> None:
    context.cite(context.goal.clause, {LAST_CLASS: LAST_CLASS - 1})


def _from_the_range_of_the_offers(context: ProofContext) -> None:
    optimum, *_ = _decisions(context)
    context.use("feasible", optimum.value)


def _sums_of_costs(context: ProofContext) -> None:
    (x, y, high, low), j = points(context.setting), LAST_CLASS
    for _ in range(2):
        for total in context.terms("total"):
            context.use("last-term", total)
    _by_the_last_class(context)
    if context.goal.clause == class_statements.costs_are_ordered(context.setting):
        gap = partial_sum(minus(plus(high, low), plus(x, y)), j - 1)
        context.use("product", cost(j - 1) - cost(j), gap)
        context.use("product", cost(j), -gap)
        return
    for sign, count in product((1, -1), (0, 1)):
        context.use("product", cost(j), sign * (in_class(one_hire(x, A), j) - count))


def _decisions(context: ProofContext) -> list[Optimum]:
    return [Optimum(context.setting.side(0), NOW, S, q) for q in points(context.setting)]


def _attains(context: ProofContext) -> None:
    optimum, *_ = _decisions(context)
    define(context, optimum)
    cite_fit(context, optimum)
    end = cite_filled(context, optimum.state, optimum.hires)
    cite(context, class_statements.ordered(context.setting, _W), optimum.end, end)


def _fills(context: ProofContext) -> None:
    optimum, *_ = _decisions(context)
    at_most_by_priority(context, optimum)
    offer_by_priority(context, optimum, optimum.hires, strictly=True)


def _keeps_order(context: ProofContext) -> None:
    worse, better, *_ = _decisions(context)
    ends = at_most_by_priority(context, worse), offer_by_priority(context, better, worse.hires)
    cite(context, class_statements.ordered(context.setting, _W), *ends)
    _costs_the_same(context, worse.state, better.state)


def _costs_the_same(context: ProofContext, x: State, y: State) -> None:
    """State that a cost for each open vacancy is the same at two states with as many filled."""
    for factor in factors_of_the_state(context.setting):
        with_each_sign(context, factor, headcount(x) - headcount(y))


def _keeps_exchange(context: ProofContext) -> None:
    """Show that V inherits Theorem A.2(ii) from EV, as in Topkis's theorem.

    The optimal actions at two states lead to two end states. The join of the two states is given
    the action that leads to the join of those ends, and the meet likewise.
    """
    x, y, high, low = _decisions(context)
    ends, shift = [at_most_by_priority(context, each) for each in (x, y)], C + y.hires - x.hires
    for sign, counts in ((1, (x.hires, y.hires)), (-1, (y.hires + C, x.hires - C))):
        offered = map(partial(offer_by_priority, context), (high, low), counts)
        lemma = class_statements.exchange(context.setting, _W)
        cite(context, lemma, *ends[::sign], *offered, values={C: sign * shift})
    context.cite(lemma_statements.BEST_CHORD, {A: y.hires, B: x.hires, C: y.hires + C})
    _costs_the_same(context, plus(x.state, y.state), plus(high.state, low.state))


def _next_hire(context: ProofContext) -> None:
    x, y, *_ = points(context.setting)
    hires = (x, A), (y, B + 1), (y, B), (x, A + 1)
    states = (cite_filled(context, q, count) for q, count in hires)
    cite(context, class_statements.exchange(context.setting, _W), *states, values={C: 1})


def _follows(context: ProofContext) -> None:
    x, y, *_ = _decisions(context)
    for optimum, step in ((x, 1), (y, -1)):
        at_most_by_priority(context, optimum)
        offer_by_priority(context, optimum, optimum.hires + step, strictly=optimum is x)
    counts = {A: x.hires, B: y.hires - 1}
    context.cite(class_statements.next_hire_adds_less(context.setting), counts)
    context.cite(lemma_statements.BEST_CONCAVE, counts)


def _fuller(context: ProofContext) -> None:
    for optimum in _decisions(context)[:2]:
        cite_fit(context, optimum)
    context.cite(class_statements.offers_follow(context.setting), {})


def _past_a_class(context: ProofContext) -> None:
    _fuller(context)
    room = minus(context.setting.vacancies, points(context.setting)[1])
    for i in filter(is_an_exception, context.terms("argmax")):
        cite(context, class_statements.sums_rise(context.setting), room, values={FIRST_CLASS: i})


def _by_priority(context: ProofContext) -> None:
    optimum, *_ = _decisions(context)
    room, i = minus(context.setting.vacancies, optimum.state), FIRST_CLASS
    for high in (i - 1, i - 2):
        ends = {FIRST_CLASS: high, LAST_CLASS: i}
        cite(context, class_statements.sums_rise(context.setting), room, values=ends)
    cite_fit(context, optimum)
    context.cite(class_statements.fills_by_priority(context.setting), {})


def _in_time(setting: Setting) -> Iterator[Goal]:
    steeper, later = partial(lemma_statements.steeper_apart, setting), _W._replace(offset=1)
    name = "hires add no more to {0.symbol} than to {1.symbol}".format
    yield Goal("slopes.drop", steeper(_V, _W), plan=_drops, name=name(_V, _W))
    yield expected("invariant.floor", name(_W, _FINAL), steeper(_W, _FINAL), [steeper(_V, _FINAL)])
    yield Goal("invariant.floor", steeper(_V, _FINAL), plan=_floor, name=name(_V, _FINAL))
    yield expected("slopes.keep-order", name(_W, later), steeper(_W, later), [steeper(_V, _W)], 1)


def _drops(context: ProofContext) -> None:
    x, y, *_ = _decisions(context)
    ends = at_most_by_priority(context, y), offer_by_priority(context, x, y.hires)
    lemma = class_statements.exchange(context.setting, _W)
    cite(context, lemma, x.state, ends[0], y.state, ends[1], values={C: y.hires})


def _floor(context: ProofContext) -> None:
    for f, g in ((_V, _W), (_W, _FINAL)):
        context.cite(lemma_statements.steeper_apart(context.setting, f, g), {})
