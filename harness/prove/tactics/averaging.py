"""Lemmas about EV. Each follows from the terminal value, and from a lemma about the next V."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ..kernel.language import DRAWN, HORIZON, NOW
from ..kernel.setting import Setting, is_period
from ..kernel.statements import Clause
from ..kernel.terms import COMPARISONS, Term, all_of, equal, negation, summands, total_of
from ..kernel.views import as_value, difference_of
from ..steps_and_terms import size_of
from . import lemma_statements
from .context import Goal, ProofContext
from .continuations import as_means, at_the_end
from .lemma_statements import Curve, S
from .products import products


def expected(
    id: str, name: str, clause: Clause, sources: Sequence[Clause], offset: int = 0
) -> Goal:
    return by_averaging(f"{id}.expected", clause, sources, offset)._replace(name=name)


def by_averaging(id: str, clause: Clause, sources: Sequence[Clause], offset: int = 0) -> Goal:
    """Make the goal that proves a lemma about EV from lemmas about the next V.

    `offset` is the furthest period that the lemma reads, counted from t.
    """
    is_last = equal(NOW + offset, HORIZON)
    return Goal(id, clause, plan=partial(_averages, sources), cases=(is_last, negation(is_last)))


def _averages(sources: Sequence[Clause], context: ProofContext) -> None:
    setting = context.setting
    for side in setting.sides:
        for source in sources:
            context.average(source, side.law(NOW + 1, S), {NOW: NOW + 1, S: DRAWN})
    if found := lemma_for_order(setting, context.goal.clause):
        f, lemma = found
        context.use("order", f, *(NOW + 1 if x is NOW else x for x in lemma.variables), lemma=lemma)
    as_means(context)
    at_the_end(context)
    products(context)


def lemma_for_order(setting: Setting, clause: Clause) -> tuple[Term, Clause] | None:
    """Find what the rule `order` needs, where the clause compares the EV of two laws.

    That is the instance's own part of the clause as a function of the batch, and the lemma that
    carries that function's mean over to the rival's law.
    """
    if not setting.change or clause.conclusion.head not in COMPARISONS:
        return None
    parts = summands(difference_of(clause.conclusion))
    reads = [(c, as_value(x)) for c, x in parts if x.head == "EV"]
    if len({x.side for _, x in reads}) < 2:
        return None
    V = setting.side(0).V
    own = total_of(c * V(NOW, DRAWN, x.state) for c, x in reads if x.side == 0)
    return for_order(setting, own)


def inherited(
    id: str,
    name: str,
    W: Curve,
    shape: Callable[[Curve], Clause],
    plan: Callable[[ProofContext], None] | None = None,
) -> Iterator[Goal]:
    """Yield the goals that show V and EV to have a property, such as concavity, by induction.

    `shape` states the property of a function, and `name` has a place for the function's symbol.
    """
    V = W.before_averaging
    yield expected(id, name.format(W.symbol), shape(W), [shape(V)])
    yield Goal(id, shape(V), plan=plan, name=name.format(V.symbol))


def for_order(setting: Setting, value: Term) -> tuple[Term, Clause]:
    side = setting.side(0)
    states = sorted((as_value(x).state for _, x in summands(value)), key=lambda q: size_of(q[0]))
    return lemma_statements.for_order(
        setting, value, all_of(is_period(NOW), *map(side.is_state, states))
    )
