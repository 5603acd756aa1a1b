"""A Hypothesis strategy for the shapes that the screening fills."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hypothesis import strategies as st

from ....model.instance import Counts
from ....properties.claim import Claim
from ....properties.domains.numbers import Numbers
from ....properties.domains.shapes import InstanceShape
from ..case_strategies import draw_parameters
from ..strategies import Bounds, Picker, affordable, drawing, with_laws
from .instance_shapes import ShapeOfCases
from .shapes import Shape, ShapeOfNumbers


class _Style(NamedTuple):
    """A family of shapes, with the values from which each size is picked."""

    periods: Sequence[int] = (2, 3, 3, 4, 4, 5, 5, 6, 7, 2, 1)
    candidates: Sequence[int] = (2, 2, 2, 3, 3, 3, 1, 1, 4, 5)
    vacancies: Sequence[int] = (2, 2, 3, 3, 4, 5, 1, 6, 7)
    outcomes: Sequence[int] = ()
    """If there are any, all the periods have one law, with so many outcomes."""
    reads_each_period: bool = False
    has_levels: bool = False
    most_steps: int = 1500


_SMALL = _Style()
_WIDE = _Style(range(1, 9), range(4, 11), range(5, 17), most_steps=3000)
_LEVELS = _Style(range(4, 7), range(6, 15), range(9, 21), (2, 3, 3), True, True, most_steps=8000)
_SMALL_LEVELS = _Style(range(3, 9), range(3, 7), range(3, 9), (2, 3, 3), True, True)
_LONG = _Style((12, 16, 24, 32, 48, 100), (1, 1, 2), (1, 1, 2), (3, 4, 5), reads_each_period=True)
_MANY_OUTCOMES = _Style(range(1, 7), (1, 1, 2), (1, 1, 2, 3), range(6, 11), most_steps=3000)
_STYLES = (*[_SMALL] * 24, _WIDE, _LEVELS, _SMALL_LEVELS, _LONG, *[_MANY_OUTCOMES] * 2)
_LARGE_LEVELS = _Style(range(7, 13), range(9, 17), range(12, 21), (3,), True, True, 25_000)
_LATER_STYLES = (*_STYLES, _WIDE, _WIDE, _LARGE_LEVELS, _LARGE_LEVELS)
"""Once millions of instances have held, more of the work goes to large ones."""
_CLASSES = (2, 2, 2, 3, 3, 4, 6, 8)


@st.composite
def shapes(draw: st.DrawFn, claim: Claim, is_late: bool = False) -> Shape:
    picker, domain = Picker(drawing(draw), Bounds(outcomes=4)), claim.domain
    if isinstance(domain, Numbers):
        size = picker.one_of(domain.sizes.upto(picker.bounds.candidates + 2))
        return ShapeOfNumbers(claim, domain, size, seed=picker.between(0, 255))
    # With no memory the batch in hand is free, and can be aimed at a threshold.
    if domain.is_markov and claim.batches == 1 and picker.between(0, 1):
        domain = replace(domain, scores="identical")
    style = picker.one_of(_LATER_STYLES if is_late else _STYLES)
    periods, n, d = map(picker.one_of, (style.periods, style.candidates, style.vacancies))
    classes = 1 if domain.classes == "one" else picker.one_of(_CLASSES)
    sizes = InstanceShape(periods, n, shared_among(classes, d, picker))
    instance = with_laws(picker, domain, sizes, claim.batches)
    if style.outcomes and instance.kind != "markov grid":
        kind = "joint" if instance.kind == "iid" else instance.kind
        outcomes = picker.one_of(style.outcomes)
        instance = domain.shaped(replace(instance, outcomes=outcomes, kind=kind, has_one_law=True))
    has_levels = style.has_levels and instance.kind == "joint"
    values = draw_parameters(picker, claim)
    shape = ShapeOfCases(claim, domain, instance, values, style.reads_each_period, has_levels)
    most = style.most_steps if has_levels else min(style.most_steps, _WIDE.most_steps)
    cut = affordable(instance, domain, most, lambda x: replace(shape, instance=x).steps)
    return replace(shape, instance=cut)


def shared_among(classes: int, vacancies: int, picker: Picker) -> Counts:
    if classes == 1:
        return (vacancies,)
    picks = [picker.between(0, classes - 1) for _ in range(vacancies)]
    return tuple(map(picks.count, range(classes)))
