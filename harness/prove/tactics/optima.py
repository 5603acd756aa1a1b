"""Choose the actions with which each optimal action is compared.

This serves one class of any size, and any number of classes at a known size.
"""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

from ....model.instance import actions
from ..kernel.language import NOW, State
from ..kernel.setting import Setting, Side
from ..kernel.states import headcount, plus
from ..kernel.terms import ZERO, Term, conjuncts, number, subterms, summands
from ..kernel.views import as_best, as_value, difference_of
from ..steps_and_terms import is_an_exception
from .batches import longest
from .context import ProofContext, every_state, known_counts
from .lemma_statements import S


class Optimum(NamedTuple):
    """A state and a batch at which the goal mentions V or m̄."""

    side: Side
    t: Term
    batch: Term
    state: State

    @staticmethod
    def of(setting: Setting, term: Term) -> "Optimum":
        side, period, batch, state = as_value(term)
        return Optimum(setting.side(side), period, batch, state)

    @property
    def value(self) -> Term:
        return self.side.V(self.t, self.batch, self.state)

    @property
    def offers(self) -> State:
        return self.side.offers(self.t, self.batch, self.state)

    @property
    def hires(self) -> Term:
        return headcount(self.offers)

    @property
    def end(self) -> State:
        return plus(self.state, self.offers)

    @property
    def period_and_batch(self) -> dict[Term, Term]:
        """The values of t and s at which to cite a lemma about this decision."""
        return {NOW: self.t, S: self.batch}


def optima_of(context: ProofContext) -> list[Optimum]:
    return list(dict.fromkeys(Optimum.of(context.setting, x) for x in context.terms("V", "offers")))


def define(context: ProofContext, optimum: Optimum) -> None:
    context.use("feasible", optimum.value)
    context.use("attained", optimum.value, *optimum.offers)


def beats(
    context: ProofContext, optimum: Optimum, others: Iterable[State], *, strictly: bool
) -> None:
    for other in others:
        if other != optimum.offers:
            context.use("optimal", optimum.value, *other)
            if strictly:
                context.use("tie-rule", optimum.value, *other)


def reads_offers(context: ProofContext) -> bool:
    """Tell whether the tie rule can matter. Ask before adding facts, which may mention m̄."""
    return bool(context.terms("offers")) and context.setting.has_tie_rule


def sources_and_targets(
    context: ProofContext, *, thorough: bool
) -> tuple[list[Optimum], list[Optimum]]:
    """Sort the optima into sources and targets. In doubt, an optimum is both.

    To bound V from above, we write it as J at its own optimal action; that V is a *source*. To
    bound V from below, we compare it with J at the sources' actions; that V is a *target*.
    """
    optima, (premise, conclusion) = optima_of(context), context.goal.clause
    if thorough or context.terms("offers"):
        return optima, optima
    signs: dict[Term, set[bool]] = {optimum.value: set() for optimum in optima}
    elsewhere = [premise]
    for each in conjuncts(conclusion):
        if each.head not in ("≤", "<"):
            elsewhere.append(each)
            continue
        for coefficient, x in summands(difference_of(each)):
            if x in signs:
                signs[x].add(coefficient > 0)
            elsewhere += x.arguments
    for x in subterms(elsewhere, set()):
        signs.get(x, set()).update((True, False))
    sources = [optimum for optimum in optima if signs[optimum.value] != {False}]
    return sources, [optimum for optimum in optima if signs[optimum.value] != {True}]


def one_class(context: ProofContext, *, thorough: bool) -> None:
    """State that V ≥ J(m), for m at and beside each optimal action and each count in a B(m)."""
    (optima, targets), strictly = (
        sources_and_targets(context, thorough=thorough),
        reads_offers(context),
    )
    read = list(map(as_best, context.terms("best")))
    for optimum in optima:
        define(context, optimum)
    for optimum in targets:
        counts = [ZERO, *(other.offers[0] + step for other in optima for step in (-1, 0, 1))]
        counts += [other.end[0] - optimum.state[0] for other in optima]
        counts += [m + step for s, m in read if s is optimum.batch for step in (0, 1)]
        if optimum.batch.head == "joined":
            taken = ([m for s, m in read if s is part] for part in optimum.batch.arguments)
            chosen = (
                [x.offers[0] for x in optima if x.batch is part] for part in optimum.batch.arguments
            )
            first, second = (a + b for a, b in zip(taken, chosen, strict=True))
            counts += [a + b for a, b in product(first, second)]
        beats(context, optimum, ((count,) for count in counts), strictly=strictly)


def every_action(context: ProofContext) -> None:
    """Compare every action at a known size, which makes V and m̄ exact functions of EV."""
    strictly = reads_offers(context)
    for read in optima_of(context):
        is_known = known_counts(read.state) is not None
        for q in [read.state] if is_known else every_state(read.side):
            optimum, d = read._replace(state=q), known_counts(read.side.vacancies)
            found = actions(d, known_counts(q), longest(context.setting, read.batch))
            context.use("feasible", optimum.value)
            for m in (tuple(map(number, each)) for each in found):
                context.use("attained", optimum.value, *m)
                beats(context, optimum, [m], strictly=strictly)


def largest_counts(context: ProofContext, *, thorough: bool) -> None:
    """Compare the counts of Lemma 5's maxima over a range, with sources and targets as for V."""
    winners = [x for x in context.terms("argmax") if not is_an_exception(x)]
    must_be_small = set(subterms(_on_the_smaller_side(context.goal.clause.conclusion), set()))
    sources = [winner for winner in winners if thorough or winner in must_be_small]
    nearby = [source + step for source in sources for step in (-1, 0, 1)]
    for winner in winners:
        is_target = thorough or winner not in must_be_small
        for other in (ZERO, *nearby) if is_target else (ZERO,):
            context.use("largest", winner, other)


def _on_the_smaller_side(conclusion: Term) -> list[Term]:
    differences = (difference_of(each) for each in conjuncts(conclusion) if each.head in ("≤", "<"))
    return [x for each in differences for coefficient, x in summands(each) if coefficient > 0]
