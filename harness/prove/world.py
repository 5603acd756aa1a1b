"""What the periods of one run of a claim share: sizes, costs, the horizon, and continuations.

A period is known by its side (0, or 1 for the rival) and its offset from the claim's own. Past
the end of the horizon, the continuation is taken to stay at the terminal value.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...model.instance import Instance
from ...model.rules import Model
from ...properties.domains.instances import Instances
from ...properties.language.arithmetic import CannotEncode, Number, Scores, choose
from . import facts
from .batches import UnknownScores
from .functions import UnknownFunction
from .sizes import Stage
from .terms import Draw, Marks
from .theory import Theory

if TYPE_CHECKING:
    from .periods import UnknownPeriod

_FURTHEST = 8


class Continuation(UnknownFunction):
    def __init__(self, period: "UnknownPeriod", batch: Hashable) -> None:
        super().__init__(period.world.theory, "EV", len(period.vacancies))
        self.period, self.batch = period, batch


class World:
    def __init__(
        self, theory: Theory, domain: Instances, model: Model, stage: Stage, horizon: int | None
    ) -> None:
        self.theory, self.domain, self.model, self.stage = theory, domain, model, stage
        self.is_random = domain.batch_size == "random"
        self.n = theory.count("n", not self.is_random) if stage.n is None else stage.n
        self.vacancies: tuple[Any, ...] = tuple(
            theory.count("d", 0) if d is None else d for d in stage.d
        )
        self.periods: dict[tuple[int, int], UnknownPeriod] = {}
        self.continuations: dict[tuple[int, int, Hashable], Continuation] = {}
        self.kin: list[UnknownScores] = []
        self.batches: list[Scores] = []
        self.draws: list[Draw] = []
        self.depth = 0
        self.horizon, self.sure = horizon, list[Scores]()
        self.is_last, self.sees_the_end = horizon == 0, horizon is not None
        """Unless a claim asks about the horizon, the terminal value is one continuation of many."""

    @cached_property
    def periods_after(self) -> Number:
        self.sees_the_end = True
        return self.theory.count("left", 0) if self.horizon is None else self.horizon

    @cached_property
    def costs(self) -> list[Scores]:
        """By side."""
        theory = self.theory
        own = rival = tuple(theory.unknown("u") for _ in self.vacancies)
        theory.assume(facts.costs(own, ordered=self.domain.ordered_costs))
        if self.domain.rival == "higher-cost":
            rival = (theory.unknown("u"),)
            theory.assume(facts.higher_costs(own, rival))
        return [own, rival]

    def period(self, side: int = 0, offset: int = 0) -> "UnknownPeriod":
        from .periods import FixedPeriod, GeneralPeriod

        if offset > _FURTHEST:
            raise CannotEncode(f"it looks more than {_FURTHEST} periods ahead")
        if (side, offset) not in self.periods:
            kind = GeneralPeriod if self.stage.is_general else FixedPeriod
            self.periods[side, offset] = kind(self, side, offset)
        return self.periods[side, offset]

    def continuation(self, side: int, offset: int, batch: Hashable) -> Continuation:
        """Each Markov batch has its own."""
        key = (side, offset, batch if self.domain.is_markov else None)
        if key not in self.continuations:
            self.continuations[key] = Continuation(self.period(side, offset), key[2])
        return self.continuations[key]

    def new_batch(self, length: Number, marks: Marks = frozenset()) -> Scores:
        theory, positive = self.theory, self.domain.positive_scores
        if not isinstance(length, int) or (theory.is_general and length > 3):
            return UnknownScores(theory, self.kin, length, marks, positive=positive)
        scores = tuple(theory.unknown("s", marks=marks) for _ in range(length))
        theory.assume(not positive or facts.positive(scores))
        return scores

    def law_of(self, side: int, offset: int) -> Hashable:
        """Equal for two periods that are sure to have one law."""
        return side * self.domain.compares_laws, offset * (not self.domain.is_stationary)

    def new_draw(self, law: Hashable) -> Draw:
        theory, draw = self.theory, Draw(law, self.depth, size=self.n)
        marks = frozenset([draw])
        if self.is_random:
            draw.size = theory.count("n", 0).marked(marks)
            if self.stage.longest is not None:
                theory.ranges.append(draw.size <= self.stage.longest)
        draw.batches = self.new_batch(
            draw.size if self.stage.longest is None else self.stage.longest, marks
        )
        for other in self.draws if not theory.is_general else ():
            if (other.law, other.depth) == (law, draw.depth):
                theory.assume(
                    facts.coupled((other.size, *other.batches), (draw.size, *draw.batches))
                )
                break
        self.draws.append(draw)
        return draw

    def make_the_future_sure(self, given: Instance | None) -> None:
        """Each later period brings one batch. Then every model is a real instance.

        That leaves out most laws, so it serves to find a witness, and never for a proof.
        """
        if given:
            self.theory.assume(facts.coupled(self.costs[0], given.underage_cost))
        for offset in range(self.horizon or 0):
            same = self.sure and self.domain.is_stationary
            self.sure.append(batch := self.sure[0] if same else self.new_batch(self.n))
            self.theory.take_as_sorted(batch)
            if given:
                self.theory.assume(facts.coupled(batch, given.outcomes(offset + 1)[0][0].ranked))
            for side in range(1 + (self.domain.rival != "none")):
                W, later = self.continuation(side, offset, None), self.period(side, offset + 1)
                values = [later.V(q, batch) for q in later.states]
                self.theory.assume(facts.coupled(list(map(W, later.states)), values))

    def at_draw(self, draw: Draw, f: Callable[[Scores], Sequence[Number]]) -> list[Number]:
        """The numbers that f gives at the drawn batch, whichever length it has."""
        found = list(map(self.theory.number, f(draw.batches)))
        for length in range(self.stage.longest or 0) if self.is_random else ():
            pairs = zip(map(self.theory.number, f(draw.batches[:length])), found, strict=True)
            found = [
                other + choose(draw.size == length, shorter - other, 0) for shorter, other in pairs
            ]
        return found
