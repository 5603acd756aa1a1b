"""Hypothesis strategies for the cases of a claim: an instance with its probes, or plain numbers."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

from ...model.instance import Instance, one_more, states
from ...model.laws import Batch, Row
from ...model.rules import Model
from ...properties.claim import Claim
from ...properties.domains.cases import BATCH_NAMES, CHOICES, Case
from ...properties.domains.instances import Instances
from ...properties.domains.numbers import Numbers
from ...properties.domains.ranges import Between
from ...properties.domains.rivals import LargerParameter
from ..witness.exact import literal
from .number_inputs import draw_inputs, rising_pair
from .strategies import Bounds, Picker, draw_instances, drawing

Recipe = list[Fraction | tuple[int, int]]
"""How to build a batch: each entry is a score, or a threshold with the side to sit on."""


@st.composite
def cases(draw: st.DrawFn, claim: Claim, bounds: Bounds) -> list[Case]:
    return draw_cases(drawing(draw), claim, bounds)


def draw_cases(between: Between, claim: Claim, bounds: Bounds) -> list[Case]:
    """The cases of one instance: every period, at several batches."""
    picker, domain = Picker(between, bounds), claim.domain
    if isinstance(domain, Numbers):
        size = picker.one_of(domain.sizes.upto(bounds.candidates + 1))
        return [Case(draw_inputs(domain, size, between, picker.score), size=size)]
    values, drawn = draw_parameters(picker, claim), draw_instances(picker, domain, claim.batches)
    if not drawn or claim.further_steps(drawn[0]) > 10 * bounds.most_steps:
        return []
    return probed(picker, claim, domain, values.of(*drawn))


def probed(picker: Picker, claim: Claim, domain: Instances, shared: Case) -> list[Case]:
    """Give periods and batches to a case that has only its instances and the model's values."""
    instance = shared.instances[0]
    extra: dict[str, Row] = {}
    if domain.ties == "any":
        extra[CHOICES] = tuple(Fraction(picker.one_of((0, -1, 0, -1, 1))) for _ in range(6)) * 8
    probes = draw_probes(picker, domain, instance, claim.batches, claim.model_in(shared))
    return [
        replace(shared, inputs=dict(zip(BATCH_NAMES, batches, strict=False)) | extra, period=t)
        for t, batches in dict.fromkeys(probes)
    ]


def draw_parameters(picker: Picker, claim: Claim) -> Case:
    """Draw a case that has only the values of the model's parameters, and of any rival's."""
    model, domain = claim.model, claim.domain
    values = {name: Fraction(value) for name, value in model.values.items()}
    case = Case({}, parameters=values | {x.name: x.drawn(picker.between) for x in model.free})
    rival = domain.rival_kind if isinstance(domain, Instances) else None
    return rival.drawn(picker, case, model) if isinstance(rival, LargerParameter) else case


def draw_probes(
    picker: Picker, domain: Instances, instance: Instance, count: int, model: Model
) -> Iterator[tuple[int, tuple[Batch, ...]]]:
    """Yield periods, each with `count` batches: on the support, off it, and at the thresholds."""
    periods = domain.periods_of(instance.periods)
    if picker.bounds.is_wide:
        periods = sorted({periods[-1], *periods[:2], picker.one_of(periods)})
    if count == 0:
        yield from ((t, ()) for t in periods)
    elif instance.chain:
        for t, batches in product(periods, product(instance.chain.vectors, repeat=count)):
            if len(set(map(len, batches))) == 1:
                yield t, batches
    else:
        most = max(instance.batch_sizes)
        lengths = (most, picker.between(0, most + 1) if domain.batch_size == "random" else most)
        recipes = [[_recipe(picker, length) for _ in range(count)] for length in lengths]
        outcome = picker.between(0, 5)
        for t in periods:
            bars = thresholds(instance, t, model)
            first, second = ([_follow(recipe, bars) for recipe in pair] for pair in recipes)
            if count == 2:
                # Most claims need r above s; the second pair is left as drawn.
                first = list(map(Batch, rising_pair(*first)))
            else:
                support = instance.outcomes(t)
                yield t, (support[outcome % len(support)][0],)
            for drawn in (first, second):
                yield t, tuple(Batch(map(domain.score_from, s)) for s in drawn)


def thresholds(instance: Instance, t: int, model: Model) -> list[Fraction]:
    """Every score at which some decision of period t is tied, by the literal recursion."""
    after = {q: literal(instance, model).EV(t + 1, q, None) for q in states(instance.vacancies)}
    steps = ((q, one_more(q, i)) for q in after for i in range(len(q)))
    found = {after[q] - after[step] for q, step in steps if step in after}
    # A changed model has ties of its own: where a first offer earns just as much as none.
    zeros = Batch([Fraction(0)] * max(instance.batch_sizes))
    rules, d = model.in_period(instance.periods - t), instance.vacancies
    for q in after if model.is_changed and zeros else ():
        first_two = rules.actions(d, q, len(zeros))[:2]
        if list(map(sum, first_two)) == [0, 1]:
            none, one = (rules.J(d, q, m, zeros, after.__getitem__) for m in first_two)
            found.add(none - one)
    return sorted(found)


def _recipe(picker: Picker, length: int) -> Recipe:
    sides = (picker.one_of((None, None, None, 0, 0, -1, 1)) for _ in range(length))
    return [picker.score() if side is None else (picker.between(0, 11), side) for side in sides]


def _follow(recipe: Recipe, bars: list[Fraction]) -> Batch:
    def score(which: int, side: int) -> Fraction:
        bar = bars[which % len(bars)] if bars else Fraction(1)
        return bar + Fraction(side, 100 * bar.denominator)

    return Batch(entry if isinstance(entry, Fraction) else score(*entry) for entry in recipe)
