"""The instances on which a solver meets the literal recursion.

Each family stretches one direction and keeps the others short, so that whole tables stay cheap
for the literal recursion and for a plain solver alike.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from random import Random

from ....model.instance import Counts
from ....model.laws import Joint
from ....properties.domains.cases import Case
from ....properties.domains.shapes import InstanceShape
from .check import instance_of
from .samples import AWKWARD, FORMS, HUGE, PLAIN, SKEWED_WEIGHTS, VARIED, sample

Kind = list[Case]
InstanceFamily = Callable[[Random], Iterator[Kind]]
"""A function that draws instances, kind by kind. A short run takes the first few of each kind."""


def small_shape(random: Random) -> InstanceShape:
    sides = random.choice([(6,), (6,), (4,), (3,), (3, 3), (2, 2), (2, 2, 2), (1, 1, 1, 1)])
    d = tuple(random.randint(1, most) if random.random() < 0.9 else 0 for most in sides)
    periods = random.randint(1, 5 if len(d) == 1 else 3)
    return InstanceShape(
        periods, random.randint(1, 5 if len(d) == 1 else 4), d, random.randint(1, 3)
    )


def _small(random: Random) -> Iterator[Kind]:
    yield [sample(random, small_shape(random)) for _ in range(200)]


def _awkward_numbers(random: Random) -> Iterator[Kind]:
    for style in AWKWARD:
        yield [sample(random, small_shape(random), [style]) for _ in range(6)]
    yield [sample(random, small_shape(random), weights=SKEWED_WEIGHTS) for _ in range(20)]
    yield [_jackpot(random, 10**power) for power in (7, 10, 4, 9, 5, 8, 13, 6)]
    # Many hires at the largest scores overflow a sum, though each score fits.
    yield [sample(random, InstanceShape(3, 5, (d,), 2), [HUGE]) for d in (10, 3, 5, 15)]


def _jackpot(random: Random, odds: int) -> Case:
    """Draw an instance with a rare batch, whose scores are large enough to matter."""
    shape = InstanceShape(random.randint(2, 4), random.randint(1, 3), (random.randint(1, 3),), 2)
    case = sample(random, shape, VARIED, ["joint"])
    usual = instance_of(case).law(1).vectors
    rare = [(abs(score) + 1) * odds for score in usual[0]]
    law = Joint([*usual, rare], weights=[*[odds] * len(usual), 1])
    return replace(case, instance=instance_of(case).replace(scores=law))


def _neighbours(random: Random) -> Iterator[Kind]:
    """Yield instances that differ in one field, in a row, which a stale cache confuses."""
    found = []
    for _ in range(6):
        shape = replace(small_shape(random), periods=3, outcomes=3)
        case = sample(random, shape, VARIED, ["joint"])
        base = instance_of(case)
        vectors, chances = zip(*base.outcomes(1), strict=True)
        changes: dict[str, list[object]] = {
            "underage_cost": [[u + 1 for u in base.underage_cost]],
            "vacancies": [[base.vacancies[0] + 1, *base.vacancies[1:]]],
            "periods": [4],
            "scores": [
                Joint(vectors, chances[1:] + chances[:1]),
                Joint([[score + 1 for score in vector] for vector in vectors], chances),
            ],
        }
        for field, values in changes.items():
            found += [case, *(replace(case, instance=base.replace(**{field: x})) for x in values)]
    yield found


def _stretched(
    shape: Callable[[Random, int], InstanceShape], cheap: Sequence[int], dear: Sequence[int]
) -> InstanceFamily:
    """Make a family that stretches one size, past the round numbers where programs change course.

    Each cheap size comes twice, in rotating forms. Each dear one comes once, with a law for each
    period.
    """

    def family(random: Random) -> Iterator[Kind]:
        forms = cycle(random.sample(FORMS, len(FORMS)))
        yield [
            sample(random, shape(random, size + random.randint(0, size // 8)), style, [next(forms)])
            for size in cheap
            for style in (VARIED, PLAIN)
        ]
        yield [sample(random, shape(random, size), VARIED, ["by period"]) for size in dear]

    return family


def _split(random: Random, total: int) -> Counts:
    """Give the vacancies to one class, and now and then add a small class above or below."""
    return (
        random.choice([(total,), (total,), (total,), (total, 1), (1, total)])
        if total < 40
        else (total,)
    )


def _large_batch(random: Random, n: int) -> InstanceShape:
    return InstanceShape(
        2 + (n < 20), n, _split(random, n + random.randint(-1, 2)) if n < 200 else (3,), 2
    )


def _many_vacancies(random: Random, d: int) -> InstanceShape:
    periods, n = (random.randint(3, 6), random.randint(2, 5)) if d < 200 else (2, 2)
    return InstanceShape(periods, n, _split(random, d), 2)


def _long_horizon(random: Random, periods: int) -> InstanceShape:
    d = random.randint(2, 4) if periods < 100 else 2
    return InstanceShape(
        periods, random.randint(1, 2), _split(random, d) if periods < 40 else (d,), 2
    )


def _long_horizons(random: Random) -> Iterator[Kind]:
    yield from _stretched(_long_horizon, [7, 11, 17, 33, 53], [70, 135, 370])(random)
    # With one law and a rare outcome, the values never settle, and their digits keep growing.
    shapes = (_long_horizon(random, periods) for periods in (13, 27, 70, 135, 370))
    yield [sample(random, shape, VARIED, ["joint"], (1, 2, 30)) for shape in shapes]


def _many_classes(random: Random, classes: int) -> InstanceShape:
    most = {2: 8, 3: 4, 4: 2}.get(classes, 1)
    d = tuple(random.randint((most + 1) // 2, most) for _ in range(classes))
    return InstanceShape(2 + (classes < 4), random.randint(3, 4) if classes < 7 else 2, d, 2)


def _many_outcomes(random: Random, count: int) -> InstanceShape:
    return InstanceShape(3, random.randint(2, 3), (random.randint(2, 3),), count)


def _all_at_once(random: Random, size: int) -> InstanceShape:
    return InstanceShape(size, size // 2 + 2, (2 * size + random.randint(0, 3),), 2 + (size < 10))


FAMILIES: dict[str, InstanceFamily] = {
    "small": _small,
    "awkward-numbers": _awkward_numbers,
    "neighbours": _neighbours,
    "many-classes": _stretched(_many_classes, [2, 3, 3, 4, 5], [6, 9]),
    "many-outcomes": _stretched(_many_outcomes, [5, 7, 11, 17], [35, 70, 270]),
    "long-horizon": _long_horizons,
    "many-vacancies": _stretched(_many_vacancies, [7, 11, 17, 33, 53], [70, 135, 270, 1030]),
    "large-batch": _stretched(_large_batch, [6, 9, 13, 21], [35, 70, 130, 300]),
    "all-at-once": _stretched(_all_at_once, [6, 9, 12], [22]),
}
