"""Hypothesis strategies for the cases of a claim: an instance with its probes, or plain numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, combinations, product

from hypothesis import strategies as st

from ...model.instance import Instance, one_more, states
from ...model.laws import Batch, Row
from ...model.literal import literal_steps
from ...model.rules import Model
from ...properties.claim import Claim
from ...properties.domains.cases import BATCH_NAMES, CHOICES, Case
from ...properties.domains.instances import Instances
from ...properties.domains.numbers import Grid, Input, Numbers, Vector
from ...properties.domains.rivals import OtherLaws
from ..witness.exact import literal
from .strategies import Between, Bounds, Picker, draw_instance, draw_related_pair, drawing

Recipe = list[Fraction | tuple[int, int]]
"""How to build a batch: each entry is a score, or a threshold with the side to sit on."""


@st.composite
def cases(draw: st.DrawFn, claim: Claim, bounds: Bounds) -> list[Case]:
    return draw_cases(drawing(draw), claim, bounds)


def draw_cases(between: Between, claim: Claim, bounds: Bounds) -> list[Case]:
    """The cases of one instance: every period, at several batches."""
    domain = claim.domain
    if isinstance(domain, Numbers):
        return [_number_case(Picker(between, bounds), domain)]
    picker = Picker(between, bounds, positive=domain.positive_scores)
    instance, shared = _draw_instances(picker, claim, domain)
    if literal_steps(instance) > 10 * bounds.most_steps:
        return []
    extra: dict[str, Row] = {}
    if domain.ties == "any":
        extra[CHOICES] = tuple(Fraction(picker.one_of((0, -1, 0, -1, 1))) for _ in range(6)) * 8
    probes = draw_probes(picker, domain, instance, claim.batches, claim.model_in(shared))
    return [
        replace(shared, inputs=dict(zip(BATCH_NAMES, batches, strict=False)) | extra, period=t)
        for t, batches in dict.fromkeys(probes)
    ]


def _draw_instances(picker: Picker, claim: Claim, domain: Instances) -> tuple[Instance, Case]:
    """The instance; and a case that has it, any rival, and the model's values."""
    model, rival = claim.model, domain.rival_kind
    values = {name: Fraction(value) for name, value in model.values.items()}
    values |= {each.name: each.drawn(picker.between) for each in model.free}
    if isinstance(rival, OtherLaws):
        instance, second = draw_related_pair(picker, domain, rival)
        return instance, Case({}, instance, rival=second, parameters=values)
    instance = draw_instance(picker, domain, on_a_grid=claim.batches == 2)
    case = Case({}, instance, parameters=values)
    return instance, rival.drawn(picker, case, model) if rival else case


def draw_probes(
    picker: Picker, domain: Instances, instance: Instance, count: int, model: Model
) -> Iterator[tuple[int, tuple[Batch, ...]]]:
    """Yield periods, each with `count` batches: on the support, off it, and at the thresholds."""
    periods: Sequence[int] = range(instance.periods, 0, -1)
    if picker.bounds.is_wide:
        periods = sorted({1, *periods[:2], picker.one_of(periods)})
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
        outcome, positive = picker.between(0, 5), domain.positive_scores or picker.bounds.positive
        for t in periods:
            bars = [bar for bar in thresholds(instance, t, model) if bar > 0 or not positive]
            first, second = ([_follow(recipe, bars) for recipe in pair] for pair in recipes)
            if count == 2:
                # Most claims need r above s; the second pair is left as drawn.
                first = list(_rising_pair(*first))
            else:
                support = instance.outcomes(t)
                yield t, (support[outcome % len(support)][0],)
            yield from ((t, tuple(first)), (t, tuple(second)))


def thresholds(instance: Instance, t: int, model: Model) -> list[Fraction]:
    """Every score at which some decision of period t is tied, by the literal recursion."""
    after = {q: literal(instance, model).EV(t + 1, q, None) for q in states(instance.vacancies)}
    steps = ((q, one_more(q, i)) for q in after for i in range(len(q)))
    found = {after[q] - after[step] for q, step in steps if step in after}
    # A changed model has ties of its own: where a first offer earns just as much as none.
    d, n = instance.vacancies, max(instance.batch_sizes)
    for q in after if model.is_changed and n else ():
        if model.actions(d, q, n)[:2] == ((0,), (1,)):
            none, one = (model.objective(d, q, (m,), 0, after.__getitem__, n) for m in (0, 1))
            found.add(Fraction(none - one))
    return sorted(found)


def _recipe(picker: Picker, length: int) -> Recipe:
    sides = (picker.one_of((None, None, None, 0, 0, -1, 1)) for _ in range(length))
    return [picker.score() if side is None else (picker.between(0, 11), side) for side in sides]


def _follow(recipe: Recipe, bars: list[Fraction]) -> Batch:
    def score(which: int, side: int) -> Fraction:
        bar = bars[which % len(bars)] if bars else Fraction(1)
        return bar + Fraction(side, 100 * bar.denominator)

    return Batch(entry if isinstance(entry, Fraction) else score(*entry) for entry in recipe)


def _rising_pair(one: Row, other: Row) -> tuple[Batch, Batch]:
    """Make two batches of these scores, with the second strictly higher in every position."""
    higher = (max(x, y) if x != y else x + 1 for x, y in zip(one, other, strict=True))
    return Batch(map(min, one, other)), Batch(higher)


def _number_case(picker: Picker, domain: Numbers) -> Case:
    size = picker.one_of(domain.sizes.upto(picker.bounds.candidates + 1))
    inputs = {
        name: _numbers(picker, kind) for name, kind in domain.inputs(*size).items() if kind.count
    }
    if "r" in inputs and picker.between(0, 2):
        inputs["s"], inputs["r"] = _rising_pair(inputs["s"], inputs["r"])
    return Case(inputs, size=size)


def _numbers(picker: Picker, kind: Input) -> Row:
    if isinstance(kind, Grid):
        values = list(_anti_multimodular(picker, kind))
        # A few dents give functions that only just fail, beside those that pass.
        for _ in range(picker.between(0, 2) if kind.shape == "any" else 0):
            values[picker.between(0, kind.count - 1)] += picker.score()
        return tuple(values)
    assert isinstance(kind, Vector)
    if kind.shape == "chance":
        return tuple(sorted(Fraction(picker.between(0, 6), 6) for _ in range(kind.count)))
    if kind.shape == "concave":
        return _concave(picker, kind.count)
    entries = picker.vector(kind.count)
    return tuple(sorted(entries) if kind.shape == "rising" else entries)


def _concave(picker: Picker, count: int) -> Row:
    start = picker.score()
    return tuple(accumulate(picker.vector(count - 1).ranked, initial=start))


def _anti_multimodular(picker: Picker, grid: Grid) -> Row:
    """A sum of concave functions, each of the sum of a run of neighbouring coordinates."""
    values = [Fraction(0)] * grid.count
    for first, last in combinations(range(len(grid.points[0]) + 1), 2):
        sums = [sum(x[first:last]) for x in grid.points]
        g = _concave(picker, max(sums) + 1)
        values = [value + g[total] for value, total in zip(values, sums, strict=True)]
    return tuple(values)
