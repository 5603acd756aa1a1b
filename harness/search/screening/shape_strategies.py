"""A Hypothesis strategy for the shapes that the screening fills."""

from dataclasses import replace
from functools import partial

from hypothesis import strategies as st

from ....properties.claim import Claim
from ....properties.domains.instances import Instances
from ....properties.domains.numbers import Numbers
from ....properties.domains.shapes import InstanceShape
from ..case_strategies import draw_parameters
from ..strategies import Bounds, Picker, affordable, drawing, with_laws
from .instance_shapes import ShapeOfCases, steps_on_arrays
from .shapes import Shape, ShapeOfNumbers

_PERIODS = (2, 3, 3, 4, 4, 5, 5, 6, 7, 2, 1)
_CANDIDATES = (2, 2, 2, 3, 3, 3, 1, 1, 4, 5)
_VACANCIES = (2, 2, 3, 3, 4, 5, 1, 6, 7)
_CLASSES = (2, 2, 2, 3, 3, 4, 6, 8)
_BOUNDS = Bounds(outcomes=4, most_steps=3000)


@st.composite
def shapes(draw: st.DrawFn, claim: Claim) -> Shape:
    picker, domain = Picker(drawing(draw), _BOUNDS), claim.domain
    if isinstance(domain, Numbers):
        size = picker.one_of(domain.sizes.upto(picker.bounds.candidates + 2))
        return ShapeOfNumbers(claim, domain, size, seed=picker.between(0, 255))
    # With no memory the batch in hand is free, and can be aimed at a threshold.
    if domain.is_markov and claim.batches == 1 and picker.between(0, 1):
        domain = replace(domain, scores="identical")
    instance = with_laws(picker, domain, _sizes(picker, domain), claim.batches)
    instance = affordable(instance, domain, _BOUNDS.most_steps, partial(steps_on_arrays, domain))
    return ShapeOfCases(claim, domain, instance, draw_parameters(picker, claim))


def _sizes(picker: Picker, domain: Instances) -> InstanceShape:
    """Draw T, n and d. One shape in ten is wide, and leans to a large n and d."""
    if picker.between(0, 9) < 9:
        periods, n, d = map(picker.one_of, (_PERIODS, _CANDIDATES, _VACANCIES))
    else:
        n, d = (max(picker.between(1, most), picker.between(1, most)) for most in (10, 16))
        periods = picker.between(1, 16)
    classes = 1 if domain.classes == "one" else picker.one_of(_CLASSES)
    picks = [picker.between(0, classes - 1) for _ in range(d)]
    return InstanceShape(periods, n, tuple(map(picks.count, range(classes))))
