"""A Hypothesis strategy for the shapes of a claim's domain."""

from dataclasses import replace

from hypothesis import strategies as st

from ....model.instance import Counts
from ....properties.claim import Claim
from ....properties.domains.cases import Case
from ....properties.domains.instances import Instances
from ....properties.domains.numbers import Numbers
from ....properties.domains.rivals import LargerParameter
from ....properties.domains.shapes import LawKind
from ..case_strategies import draw_parameters
from ..strategies import Bounds, Picker, drawing
from .instance_shapes import ShapeOfInstances
from .shapes import Shape, ShapeOfNumbers

_PERIODS = (2, 3, 3, 4, 4, 5, 5, 6, 7, 2, 1)
_CANDIDATES = (2, 2, 2, 3, 3, 3, 1, 1, 4, 5)
_VACANCIES = (2, 2, 3, 3, 4, 5, 1, 6, 7)
_CLASSES = (2, 2, 2, 3, 3, 4, 6, 8)
_OUTCOMES = (1, 1, 2, 2, 2, 3, 3, 4)
_USUAL_STEPS = 1000


@st.composite
def shapes(draw: st.DrawFn, claim: Claim) -> Shape:
    picker, domain = Picker(drawing(draw), Bounds()), claim.domain
    if isinstance(domain, Numbers):
        size = picker.one_of(domain.sizes.upto(picker.bounds.candidates + 2))
        return ShapeOfNumbers(claim, domain, size, seed=picker.between(0, 255))
    # With no memory the batch in hand is free, and can be aimed at a threshold.
    if domain.is_markov and claim.batches == 1 and picker.between(0, 1):
        domain = replace(domain, scores="identical")
    periods, n, d = _sizes(picker)
    n, kind = domain.candidates or n, _law_kind(picker, claim, domain)
    outcomes = picker.one_of(_OUTCOMES) + (kind != "joint")
    if kind == "markov grid":
        outcomes = picker.between(3, 4) if n > 1 else 3
    is_random = domain.batch_size == "random"
    values = Case({}, parameters=draw_parameters(picker, claim.model))
    if isinstance(rival := domain.rival_kind, LargerParameter):
        values = rival.drawn(picker, values, claim.model)
    shape = ShapeOfInstances(
        claim,
        domain,
        periods,
        n,
        _vacancies(picker, domain, d),
        kind,
        outcomes,
        has_one_law=domain.is_stationary or picker.between(0, 2) == 2,
        absent=tuple(n - picker.upto(0, n) for _ in range(7)) if is_random else (0,),
        parameters=values.parameters,
        rival_parameters=values.rival_parameters,
    )
    return _affordable(shape)


def _sizes(picker: Picker) -> tuple[int, ...]:
    """Draw T, n and the total of d. One shape in ten is wide, and leans to a large n and d."""
    if picker.between(0, 9) < 9:
        return tuple(map(picker.one_of, (_PERIODS, _CANDIDATES, _VACANCIES)))
    n, d = (max(picker.between(1, most), picker.between(1, most)) for most in (10, 16))
    return picker.between(1, 16), n, d


def _law_kind(picker: Picker, claim: Claim, domain: Instances) -> LawKind:
    if domain.is_markov:
        return "markov grid" if claim.batches == 2 and picker.between(0, 3) else "markov"
    can_be_iid = domain.batch_size == "fixed" and not domain.coupling.change
    return "iid" if can_be_iid and picker.between(0, 5) == 5 else "joint"


def _vacancies(picker: Picker, domain: Instances, total: int) -> Counts:
    if domain.vacancies is not None:
        return (domain.vacancies,)
    if domain.classes == "one":
        return (total,)
    classes = picker.one_of(_CLASSES)
    picks = [picker.between(0, classes - 1) for _ in range(total)]
    return tuple(map(picks.count, range(classes)))


def _affordable(shape: ShapeOfInstances) -> ShapeOfInstances:
    """Cut the outcomes, the horizon and then any classes, until the shape is quick to solve."""
    fewest = shape.outcomes if shape.kind == "markov grid" else 2
    while shape.steps > _USUAL_STEPS and shape.outcomes > fewest:
        shape = replace(shape, outcomes=shape.outcomes - 1)
    while shape.steps > 3 * _USUAL_STEPS and shape.periods > 2:
        shape = replace(shape, periods=shape.periods - 1)
    while shape.steps > 3 * _USUAL_STEPS and len(d := shape.vacancies) > 1 and any(d):
        i = d.index(max(d))
        shape = replace(shape, vacancies=(*d[:i], d[i] - 1, *d[i + 1 :]))
    return shape
