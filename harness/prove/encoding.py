"""One way through one part of a claim, as goals for z3."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice, permutations
from typing import NamedTuple

from ...model.instance import Instance
from ...properties.claim import Claim
from ...properties.domains.cases import BATCH_NAMES
from ...properties.domains.numbers import Numbers, Vector
from ...properties.language.arithmetic import (
    CannotEncode,
    Condition,
    Number,
    Scores,
    SymbolicRow,
    all_of,
    any_of,
    negation,
)
from ...properties.language.indices import Names, Part, Subject, each_value
from ...properties.language.obligations import Obligations
from ...properties.language.period import as_counts
from . import facts
from .batches import UnknownScores
from .foundations import CONCAVE_APART
from .functions import UnknownFunction
from .lemmas import AnyBatch, ValueOnly, terminal_value, use_at_hand, use_on_average
from .purity import keeps_state
from .sizes import Stage
from .smt import OutOfWork
from .suggestions import Known, state_facts
from .terms import Mean, is_drawn, marks_of, polynomial_of
from .theory import Theory
from .world import World

_MOST_OBLIGATIONS = 5000


class Options(NamedTuple):
    """How one attempt at a proof is made."""

    horizon: int | None = None
    """The periods after this one, if they are known."""
    future: Instance | None = None
    """Whose sure batches and cost those periods have; else they are unknown."""
    of_terminal: bool = False
    """With the terminal value in place of V."""
    thorough: bool = False
    """With more facts, which costs time."""


class Goal(NamedTuple):
    """Where `premise` holds, `difference` must stand in `relation` to 0."""

    premise: Condition
    relation: str
    difference: Number
    deviations: Sequence[Number] = ()
    """Terms of mean 0, of which any multiples may be added to the difference."""
    is_stated: bool = True
    """False for a read that must be in range."""


@dataclass
class Encoding:
    theory: Theory
    world: World | None
    inputs: dict[str, Scores]
    goals: list[Goal]
    length: Number = None
    indices: list[Names] = field(default_factory=list)
    """The values at which the claim was called."""
    error: str = ""
    """What the claim raised, if it did. This way through must then be impossible."""


def encode(
    claim: Claim, part: Part, stage: Stage, theory: Theory, known: Known, options: Options
) -> Encoding:
    domain, world, kin = claim.domain, None, list[UnknownScores]()
    if isinstance(domain, Numbers):
        subject, inputs = _numbers(theory, domain, stage, kin)
    else:
        world = World(theory, domain, claim.model, stage, options.horizon)
        world.batches = [world.new_batch(world.n) for _ in range(claim.batches)]
        subject, kin = Subject(world.period(), world.batches), world.kin
        inputs = dict(zip(BATCH_NAMES, world.batches, strict=False))
        if options.of_terminal:
            subject = Subject(ValueOnly(world.period(), terminal_value), [AnyBatch(world)])
    encoding = Encoding(theory, world, inputs, [], subject.length)
    try:
        for obligation in _obligations(claim, part, subject, theory, encoding.indices):
            difference = theory.number(obligation.lhs) - theory.number(obligation.rhs)
            if is_drawn(difference) or is_drawn(obligation.when):
                raise CannotEncode("it uses the batch of an average outside that average")
            encoding.goals.append(Goal(obligation.when, obligation.relation, difference))
    except OutOfWork:
        raise
    except Exception as error:
        encoding.error = f"{type(error).__name__}: {error}"
        encoding.goals.append(Goal(True, "<", 0, is_stated=False))
    encoding.goals.append(Goal(negation(all_of(theory.demands)), "<", 0, is_stated=False))
    if not any(goal.is_stated or goal.premise is not False for goal in encoding.goals):
        return encoding
    lemmas = [
        each for each in (*claim.rests_on, *[claim] * claim.by_induction) if isinstance(each, Claim)
    ]
    if world:
        world.make_the_future_sure(options.future)
    if world and options.thorough:
        if not world.domain.is_markov:
            encoding.goals = [with_deviations(world, goal) for goal in encoding.goals]
        indices = [
            x for chosen in encoding.indices for value in chosen.values() for x in as_counts(value)
        ]
        for lemma in lemmas:
            use_at_hand(world, lemma, indices, later_only=lemma is claim)

    def use_lemmas() -> None:
        for lemma in lemmas:
            assert world
            use_on_average(world, lemma)

    state_facts(theory, world, kin, known, use_lemmas, thorough=options.thorough)
    for row in inputs.values():
        if isinstance(row, UnknownRow):
            row.state_facts()
    return encoding


def _obligations(
    claim: Claim, part: Part, subject: Subject, theory: Theory, indices: list[Names]
) -> Obligations:
    def some_value(name: str, low: Number, high: Number) -> list[Number]:
        if isinstance(low, int) and isinstance(high, int) and high - low < 8:
            return [theory.one_of(range(low, high + 1))] if low <= high else []
        index = theory.unknown(name, whole=True)
        theory.restrict(facts.between(low, index, high))
        return [index]

    count = 0
    for chosen in part.assignments(subject, some_value if theory.is_general else each_value):
        indices.append(chosen)
        # One call stands for every value of the indices, so it may not remember an earlier call.
        if theory.is_general and part.ranges and claim.file and _keeps_state(part, subject, chosen):
            raise CannotEncode("it keeps a value from one call to the next")
        for obligation in part.obligations(subject, chosen):
            if (count := count + 1) > _MOST_OBLIGATIONS:
                raise CannotEncode("it has too many obligations")
            yield obligation


def _keeps_state(part: Part, subject: Subject, indices: Names) -> bool:
    return keeps_state(part.function, lambda: list(islice(part.obligations(subject, indices), 50)))


def with_deviations(world: World, goal: Goal) -> Goal:
    """For each EV_{t+1}(q) in the goal: V_{t+1}(q, S) − EV_{t+1}(q), at a batch S of its law."""
    present = {unknowns[0] for unknowns in polynomial_of(goal.difference) if len(unknowns) == 1}
    drawn = [draw for draw in world.draws if Mean(draw) in marks_of(goal.difference)]
    deviations: list[Number] = []
    for W in list(world.continuations.values()):
        for q, value in W.reads:
            if value.text not in present or is_drawn(value) or len(deviations) == 6:
                continue
            later = world.period(W.period.side, W.period.offset + 1)
            law = world.law_of(later.side, later.offset)
            if not any(draw.law == law for draw in drawn):
                drawn.append(world.new_draw(law))
            draw = next(draw for draw in drawn if draw.law == law)
            (at_draw,) = world.at_draw(draw, lambda s: [later._value(q, s)])  # noqa: B023
            is_final = any_of([later.periods_after < 0, negation(later.is_state(q))])
            deviations.append(facts.deviation(at_draw, value, is_final))
    return goal._replace(deviations=deviations)


class UnknownRow(SymbolicRow):
    """A function on 0, …, size − 1."""

    def __init__(self, theory: Theory, kind: Vector) -> None:
        if kind.shape not in ("any", "concave"):
            self._refuse()
        self._theory, self._shape, self.size = theory, kind.shape, kind.count
        self.values = UnknownFunction(theory, "g")

    def at(self, index: Number) -> Number:
        return self.values.of_count(index)

    def state_facts(self) -> None:
        for a, b in permutations(self.values.steps, 2) if self._shape == "concave" else ():
            self._theory.assume(facts.concave_apart(self.at, self.size - 1, a, b), CONCAVE_APART)


def _numbers(
    theory: Theory, domain: Numbers, stage: Stage, kin: list[UnknownScores]
) -> tuple[Subject, dict[str, Scores]]:
    rows: dict[str, Scores] = {}
    if stage.numbers is None:
        n = theory.count("n", 1)
        for name, kind in domain.inputs(n).items():
            assert isinstance(kind, Vector)
            rows[name] = (
                UnknownScores(theory, kin, kind.count)
                if name in BATCH_NAMES
                else UnknownRow(theory, kind)
            )
        return Subject(None, inputs=rows, length=n), rows
    for name, kind in domain.inputs(*stage.numbers).items():
        if kind.count:
            rows[name] = tuple(theory.unknown(name) for _ in range(kind.count))
            theory.assume(all_of(kind.conditions(rows[name])))
    return domain.subject(stage.numbers, rows), rows
