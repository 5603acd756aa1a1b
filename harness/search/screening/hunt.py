"""Choosing the populations to screen: many shapes afresh, and again those that came near."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from hashlib import sha256
from itertools import chain, islice

import numpy as np

from ....model.errors import InputError, printable
from ....properties.claim import Claim
from ....properties.domains.cases import Case
from ....properties.language.arithmetic import CannotEncode
from ....properties.language.unused_obligations import watching
from ...evidence import Evidence
from ...witness.best_witness import is_unwieldy
from ...witness.shrink import pencil_effort
from ..explore import explore
from ..premises import note_premises
from ..settings import SCOPE
from .comparisons import Screened, screened
from .hits import Hit, simplest_hit
from .instance_shapes import ShapeOfCases
from .populations import SIZE, Population, bred, crossed, fresh
from .shape_strategies import shapes
from .shapes import Shape
from .simplify import simplified
from .survey import note_reach

_STEPS_A_POPULATION = 1500
"""The work that a population may take on average. A claim that needs more gets fewer of them."""
STEPS_TO_FILL, _STEPS_AN_OBLIGATION, _STEPS_TO_REPLAY = 100, 4, 1000
_FRESH_IN_A_ROW = 8
"""Breed only after this many fresh shapes, so that most of the work goes to new instances."""
_PARENTS = 32
_PATIENCE = 2
"""How many generations in a row may come no nearer."""
_MOST_REFUSALS = 32
_MOST_RESTARTS, _A_RESTART = 3, 48
"""How often to hunt again for a handier witness, and in how many populations each time."""


def screen(
    claim: Claim,
    seed: str,
    instances: int,
    surveyed: Sequence[ShapeOfCases] = (),
    named: Sequence[Shape] = (),
    *,
    is_late: bool = False,
) -> Evidence:
    """Screen the given shapes, and then drawn ones, until there is a witness or enough are done."""
    hunt, populations = _Hunt(claim, seed), -(-instances // SIZE)
    given = chain(map(hunt.survey, surveyed), map(hunt.fill, named))
    drawn = hunt.populations(drawn_shapes(claim, hunt.random, min(populations + 8, 64), is_late))
    # A float that overflows, or a division by 0, can only make a false hit or hide a true one.
    with np.errstate(all="ignore"):
        for count, found in enumerate(chain(given, drawn)):
            if found and (hit := simplest_hit(found)):
                witness = _handiest(simplified(hit, hunt.random), hit, seed)
                return replace(hunt.evidence, verdict="refuted", reason="", witness=witness)
            is_enough = hunt.evidence.screened >= instances or hunt.is_spent(populations)
            if is_enough and count >= len(surveyed) + len(named):
                break
    return hunt.evidence


def _handiest(witness: Case, hit: Hit, seed: str) -> Case:
    """While the hit's witness is unwieldy, hunt again briefly, in shapes that are no larger.

    One failure may need its size, though the claim also fails in another way that does not.
    """
    claim, most_steps = hit.alone.shape.claim, hit.alone.shape.steps
    for attempt in range(_MOST_RESTARTS):
        if not is_unwieldy(witness):
            break
        hunt = _Hunt(claim, f"{seed}:again:{attempt}")
        drawn = islice(drawn_shapes(claim, hunt.random, _A_RESTART), _A_RESTART)
        found = islice(hunt.populations(x for x in drawn if x.steps <= most_steps), _A_RESTART)
        if other := next(filter(None, map(simplest_hit, filter(None, found))), None):
            witness = min(witness, simplified(other, hunt.random), key=pencil_effort)
            most_steps = other.alone.shape.steps
    return witness


def random_from(seed: str) -> np.random.Generator:
    return np.random.default_rng(int.from_bytes(sha256(seed.encode()).digest()))


def drawn_shapes(
    claim: Claim, random: np.random.Generator, at_once: int, is_late: bool = False
) -> Iterator[Shape]:
    drawn: list[Shape] = []

    def keep(shape: Shape) -> bool:
        drawn.append(shape)
        return False

    while True:
        explore(shapes(claim, is_late), keep, examples=at_once, seed=str(random.integers(2**62)))
        # Hypothesis begins with its simplest shapes, which a short hunt should not be left to.
        while drawn:
            yield drawn.pop()


class _Hunt:
    def __init__(self, claim: Claim, seed: str) -> None:
        self._claim, self.evidence = claim, Evidence("vacuous", SCOPE)
        self.random = random_from(seed)
        self._work = self._refusals = 0
        self._fertile: list[Shape] = []
        """The shape of each population in which something was compared."""

    def is_spent(self, populations: int) -> bool:
        """Tell whether the work for so many populations is done, or no shape takes arrays."""
        never_runs = self._refusals >= _MOST_REFUSALS and not self._fertile
        return never_runs or self._work >= populations * _STEPS_A_POPULATION

    def survey(self, shape: ShapeOfCases) -> Screened | None:
        note_reach(self.evidence.reach, shape, found := self._screen(shape))
        return found

    def populations(self, drawn: Iterator[Shape]) -> Iterator[Screened | None]:
        """Yield each population once it is screened, or None if nothing was compared in it."""
        nearest: Screened | None = None
        for number, shape in enumerate(drawn, 1):
            yield (found := self.fill(shape))
            if not found and self._fertile:
                yield (found := self.fill(self._fertile[self.random.integers(len(self._fertile))]))
            nearest = _nearer(nearest, found)
            if nearest and number % _FRESH_IN_A_ROW == 0:
                nearest = yield from self._generations(nearest)
                # A lineage can come near by being degenerate, so it does not stay for ever.
                nearest = nearest if self.random.integers(3) else None

    def _generations(self, parents: Screened) -> Generator[Screened | None, None, Screened]:
        """Breed for as long as the two sides of some comparison come clearly nearer.

        After a generation that does not, try a larger shape. Return the one that came nearest.
        """
        stalls = 0
        while stalls < _PATIENCE and parents.nearest > -1:
            elite = _elite(parents)
            roomier = [x for x in elite.shape.larger() if x.steps <= _STEPS_A_POPULATION]
            if stalls and roomier:
                elite = elite.fitted_to(roomier[self.random.integers(len(roomier))])
            yield (children := self.fill(elite.shape, elite))
            if not children:
                break
            stalls = 0 if children.nearest > 0.9 * parents.nearest else stalls + 1
            parents = children if children.nearest > parents.nearest else parents
        return parents

    def fill(self, shape: Shape, parents: Population | None = None) -> Screened | None:
        """Screen a population, and return it if anything was compared."""
        found = self._screen(shape, parents)
        return found if found and any(each.any() for each in found.compared.values()) else None

    def _screen(self, shape: Shape, parents: Population | None = None) -> Screened | None:
        """Fill the shape, afresh or from the parents, and add what it shows to the evidence."""
        self._work += STEPS_TO_FILL
        evidence, random = self.evidence, self.random
        try:
            if shape.is_too_large:
                raise CannotEncode("its instances are too large for arrays")
            with watching(is_on=bool(self._claim.file)) as notes:
                breed = crossed if parents and random.integers(2) else bred
                population = breed(parents, random) if parents else fresh(shape, random)
                found = screened(population, random)
        except (CannotEncode, Exception) as error:
            # On plain fractions an error is the claim's own. Here it may be the arithmetic's.
            evidence.reason = evidence.reason or why_refused(error)
            self._refusals += 1
            return None
        note_premises(evidence, self._claim, notes)
        self._work += _STEPS_AN_OBLIGATION * found.obligations
        self._work += shape.steps * bool(found.obligations)
        self._work += _STEPS_TO_REPLAY * bool(found.failing_subject.max() >= 0)
        if compared := np.count_nonzero(np.any([*found.compared.values()], axis=0)):
            evidence.verdict, evidence.screened = "held", evidence.screened + int(compared)
            evidence.reach.lacks_a_slope |= found.lacks_a_slope
            if isinstance(shape, ShapeOfCases):
                evidence.reach.outcomes = max(evidence.reach.outcomes, shape.instance.outcomes)
            self._fertile.append(shape.from_period(min(found.compared)))
        return found


def why_refused(error: BaseException) -> str:
    if isinstance(error, CannotEncode):
        return str(error)
    cause = error.cause if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return printable(f"on arrays it raised {cause}")


def _nearer(first: Screened | None, second: Screened | None) -> Screened | None:
    return second if not first or (second and second.nearest > first.nearest) else first


def _elite(found: Screened) -> Population:
    """Pick the instances that came nearest, comparison by comparison, in the nearest period."""
    open_ones = [each for each in found.nearness[found.nearest_period] if each.max() > -1]
    most = max(_PARENTS // len(open_ones), 1)
    best = (np.argsort(-each, kind="stable")[:most] for each in open_ones)
    return found.population.columns(np.concatenate(list(best))).from_period(found.nearest_period)
