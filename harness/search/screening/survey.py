"""The shapes that a long screening is sure to fill, whatever its seed.

The *survey* has every size up to some T, n, d and k, so a claim that fails for most laws at any one
of them is refuted. Those are the sizes that stand beside `held`. Further shapes are at the numbers
in the user's source, since a special case is likeliest there.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate, product
from random import Random

from ....properties.claim import Claim
from ....properties.domains.instances import Instances
from ....properties.domains.shapes import InstanceShape, LawKind
from ...evidence import Reach
from ...user_code.numbers_in_source import numbers_in_source
from ..case_strategies import draw_parameters
from ..strategies import Bounds, Picker
from .comparisons import Screened
from .instance_shapes import ShapeOfCases
from .populations import SIZE
from .shape_strategies import shared_among

_FourSizes = tuple[int, int, int, int]
"""T, n, the total of d, and k."""
_LARGEST_SCALE, _LARGEST_NUMBER = 50, 400
_MANY = SIZE // 16
"""How many instances must be compared for a size to count."""


def survey(claim: Claim, seed: str, steps: int) -> list[ShapeOfCases]:
    """List the shapes of the largest survey that takes no more work, or else of the smallest."""
    found: list[ShapeOfCases] = []
    for scale in range(1, _LARGEST_SCALE + 1) if isinstance(claim.domain, Instances) else ():
        larger = list(_shapes(claim, _sizes_up_to(claim, scale), seed))
        if any(x.is_too_large for x in larger) or (found and sum(x.steps for x in larger) > steps):
            break
        found = larger
    return found


def note_reach(reach: Reach, shape: ShapeOfCases, found: Screened | None) -> None:
    """Record what one shape of the survey has shown, if it gave no witness."""
    T, d = shape.instance.periods, shape.instance.vacancies
    others = [shape.instance.length(-1), sum(d), len(d)]
    # Many hits that do not replay could hide a real one.
    if not found or (found.failing_subject >= 0).sum() >= _MANY:
        reach.refused.append(others)
        return
    counts = {T - t + 1: int(each.sum()) for t, each in found.compared.items()}
    reach.thin += sum(count < _MANY for count in counts.values())
    if horizons := [horizon for horizon, count in counts.items() if count >= _MANY]:
        reach.sizes.append([max(horizons), *others])


def _sizes_up_to(claim: Claim, scale: int) -> Iterator[_FourSizes]:
    """Yield the sizes from the domain's least on. Each has the longest horizon, which holds all."""
    domain = claim.domain
    assert isinstance(domain, Instances)
    T, n, (d,) = domain.shaped(InstanceShape(1, 1, (0,))).sizes
    most = domain.shaped(InstanceShape(T - 1 + 2 * scale, n + (3 * scale - 1) // 4, (d + scale,)))
    lengths = range(0 if domain.batch_size == "random" else n, most.candidates + 1)
    classes = [1] if domain.classes == "one" else range(2, 3 + scale // 3)
    return product([most.periods], lengths, range(d, most.vacancies[0] + 1), classes)


def at_numbers_in_source(claim: Claim, seed: str, steps: int) -> list[ShapeOfCases]:
    """List shapes with T, n or d at each number or just past it, the cheapest first."""
    if not isinstance(claim.domain, Instances):
        return []
    k = 1 if claim.domain.classes == "one" else 2
    sizes = [
        each
        for x in numbers_in_source()
        if x <= _LARGEST_NUMBER
        for y in (x, x + 1)
        for each in ((x + 3, y - x + 1, y - x + 1, k), (3, y, 2, k), (3, 2, y, k), (2, y, y, k))
    ]
    found = sorted(_shapes(claim, sizes, seed), key=lambda shape: shape.steps)
    totals = accumulate(shape.steps for shape in found)
    return [shape for shape, total in zip(found, totals, strict=True) if total <= steps]


def _shapes(claim: Claim, sizes: Iterable[_FourSizes], seed: str) -> Iterator[ShapeOfCases]:
    """Make a shape with three outcomes a law at each of these sizes, or at the nearest allowed."""
    domain, picker, seen = claim.domain, Picker(Random(seed).randint, Bounds()), set[object]()
    assert isinstance(domain, Instances)
    kind: LawKind = "markov grid" if claim.batches == 2 else "markov"
    for T, n, d, k in sizes:
        # One batch of each law is short. The batch in hand is as the last, and has n scores.
        absent = (0, int(n > 0), int(n == 0)) if domain.batch_size == "random" else (0,)
        outcomes = 4 if domain.is_markov and claim.batches == 2 and n > 1 else 3
        vacancies = shared_among(k, d, picker)
        shape = InstanceShape(T, max(n, 1), vacancies, outcomes, absent=absent)
        shape = domain.shaped(replace(shape, kind=kind) if domain.is_markov else shape)
        if (key := (shape.periods, shape.length(-1), sum(shape.vacancies), k)) not in seen:
            seen.add(key)
            yield ShapeOfCases(claim, domain, shape, draw_parameters(picker, claim), True)
