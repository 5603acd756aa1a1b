"""One claim on the same inputs in `Fraction`s, in the sweep's arrays and in the prover's terms."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice

from batch_secretary.harness.prove import facts
from batch_secretary.harness.prove.batches import UnknownScores
from batch_secretary.harness.prove.branches import every_way
from batch_secretary.harness.prove.encoding import Options, encode
from batch_secretary.harness.prove.kernel import _Support
from batch_secretary.harness.prove.periods import batch_key
from batch_secretary.harness.prove.smt import Solver
from batch_secretary.harness.prove.terms import Truth, formula
from batch_secretary.harness.prove.theory import Theory
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.sweep.engine import _stacked, probes_of
from batch_secretary.harness.sweep.lanes import Lanes
from batch_secretary.harness.sweep.periods import LanePeriod, SolvedChunk
from batch_secretary.harness.sweep.scopes import Block, blocks
from batch_secretary.harness.witness.exact import literal, obligations_on, subject_of
from batch_secretary.model.instance import states
from batch_secretary.model.laws.batch import Batch
from batch_secretary.properties.domains.cases import BATCH_NAMES, FEWEST, TIE_INPUTS, Case
from batch_secretary.properties.language.indices import Subject
from batch_secretary.properties.language.period import as_counts
from batch_secretary.properties.language.scores import distinct, joined, midpoint


def exact_values(obligations):
    return [
        None if each.is_off_the_chain else each.lhs - each.rhs if each.when else "unmet"
        for each in obligations
    ]


def arrays_disagree(claim, random):
    """True or False; None if the sweep does not reach the claim."""
    found = [b for b in blocks(claim, PROFILES["quick"].sweep) if isinstance(b, Block)]
    if not found:
        return None
    block = random.choice(found)
    start, t = random.randrange(block.count), random.randint(1, block.periods)
    chunk = SolvedChunk(block, claim.model, start, start + 1)
    every = list(islice(probes_of(block, claim.batches, random.choice(block.lengths)), 200))
    probes = [random.choice(every) for _ in range(1 if block.domain.is_markov else 2)]
    inputs = _stacked(probes)
    period = LanePeriod(chunk, t, inputs.get(FEWEST, ()))
    swept = list(
        claim.obligations(Subject(period, [inputs[name] for name in BATCH_NAMES[: claim.batches]]))
    )
    instance, rival = block.instances([int(digit[0]) for digit in chunk.digits])

    def lane(number):
        if not isinstance(number, Lanes):
            return number
        return Fraction(int(number.numerators.flat[0]), number.denominator)

    exact = exact_values(obligations_on(claim, Case(probes[0], instance, t, rival)))
    # An array cannot skip one lane, so it may skip an obligation that a single case does not.
    arrays = [
        None if each.is_off_the_chain else lane(each.lhs - each.rhs) if lane(each.when) else "unmet"
        for each in swept
    ]
    return len(exact) != len(arrays) or any(
        y is not None and x != y for x, y in zip(exact, arrays, strict=True)
    )


class Pinned:
    """Gives each unknown of an encoding the value that it has in a real case."""

    def __init__(self, claim, case, encoding):
        self.claim, self.case, self.encoding, self.world = claim, case, encoding, encoding.world
        self.pins, self.rows, self.solver = list(encoding.theory.ranges), {}, Solver(10**7)
        self.solver.start(encoding.theory)

    def values(self, numbers, given=()):
        with self.solver.asserting(map(formula, [*self.pins, *given])):
            return list(map(self.solver.value, numbers)) if self.solver.check() == "sat" else None

    def pin(self, unknowns, values):
        self.pins += [x == value for x, value in zip(unknowns, values, strict=True)]

    def row(self, batch):
        return Batch(
            self.rows[id(batch)] if isinstance(batch, UnknownScores) else self.values(batch)
        )

    def pin_all(self):
        """False if the case cannot take this way through the claim."""
        world, case = self.world, self.case
        self.pin(
            [world.n, *world.vacancies],
            [
                len(case.batches[0]) if case.batches else case.longest_batch,
                *case.instance.vacancies,
            ],
        )
        self.pin([world.periods_after], [case.instance.periods - case.period])
        for costs, instance in zip(world.costs, case.instances, strict=False):
            self.pin(costs, instance.underage_cost)
        self.pin_batches(zip(world.batches, case.batches, strict=True))
        for draw in world.draws:
            side, offset = draw.law
            s = case.instances[side].outcomes(min(case.period + offset, case.instance.periods))[0][
                0
            ]
            self.pin([draw.size], [len(s)])
            self.pin_batches([(draw.batches, s)])
        indices = [
            x
            for chosen in self.encoding.indices
            for value in chosen.values()
            for x in as_counts(value)
        ]
        if (found := self.values(indices, self.encoding.theory.path)) is None:
            return False
        self.pin(indices, found)
        if not all(map(self.pin_sums, world.kin)):
            return False
        return (
            all(map(self.pin_continuation, list(world.continuations.values())))
            and self.pin_optima()
        )

    def pin_batches(self, pairs):
        for batch, row in pairs:
            if isinstance(batch, UnknownScores):
                self.rows[id(batch)] = row
            else:
                self.pin(batch[: len(row)], row)

    def pin_sums(self, batch):
        if batch.parents:
            how, one, other = batch.parents
            self.rows[id(batch)] = {"midpoint": midpoint, "joined": joined}[how](
                self.row(one), self.row(other)
            )
        row, positions = (
            list(self.row(batch.root)),
            list(map(int, self.values(batch.root.positions))),
        )
        if not all(0 <= i < len(row) for i in positions) or len(set(positions)) < len(positions):
            return False
        if batch is batch.root:
            self.pin(batch.scores, [row[i] for i in positions])
            rest = Batch(x for i, x in enumerate(row) if i not in positions).best
            self.pin(map(batch.rest.of_count, range(len(rest))), rest)
        for slot, value in zip(batch.edits, self.values(batch.edits.values()), strict=True):
            row[positions[slot]] = value
        self.rows[id(batch)] = row = Batch(row)
        self.pin(map(batch.best, range(len(row) + 1)), row.best)
        if batch.is_distinct is not None:
            self.pin([batch.is_distinct], [distinct(row)])
        return True

    def pin_continuation(self, W):
        instance, t = self.case.instances[W.period.side], self.case.period + W.period.offset
        named = {
            batch_key(batch): Batch(row)
            for batch, row in zip(self.world.batches, self.case.batches, strict=True)
        }
        if instance.chain and W.batch not in named:
            return False
        solution, t = literal(instance, self.claim.model), min(t, instance.periods)
        every = states(instance.vacancies)
        self.pin(
            map(W, every), [solution.continuation(t, q, named.get(W.batch, ())) for q in every]
        )
        return True

    def pin_optima(self):
        for optimum in self.encoding.theory.optima:
            period, q = optimum.continuation.period, tuple(map(int, self.values(optimum.state)))
            instance, t = self.case.instances[period.side], self.case.period + period.offset
            if q in states(instance.vacancies) and t <= instance.periods:
                self.pin(
                    optimum.offers,
                    literal(instance, self.claim.model).offers(t, q, self.row(optimum.batch)),
                )
        return True


def terms_disagree(kernel, claim, case, stage, random):
    """Whether a fact is false in this case, or a goal has another value. None if not compared."""
    part, solver = random.choice(claim.parts), Solver(10**7)
    known, options = _Support(kernel, claim, stage).has, Options(thorough=random.random() < 0.3)
    case = replace(
        case, inputs={name: row for name, row in case.inputs.items() if name not in TIE_INPUTS}
    )
    plain = replace(claim, rests_on=(), by_induction=False)

    def compare(way):
        theory = Theory(way, solver.can_hold, is_general=stage.is_general)
        encoding = encode(plain, part, stage, theory, known, options)
        if (
            encoding.error
            or not any(goal.is_stated for goal in encoding.goals)
            or not (pinned := Pinned(claim, case, encoding)).pin_all()
        ):
            return None
        ranks = [
            fact
            for ranking in theory.rankings
            for fact in facts.ranks_of(ranking.ranks, ranking.scores)
        ]
        pinned.pins += [
            *ranks,
            *(Truth(theory, fact.text, frozenset(), False) for fact in theory.facts),
        ]
        if pinned.values([]) is None:
            return True
        # Python wraps a negative index round. The prover refuses it, so it has no value to compare.
        demands = (goal.premise for goal in encoding.goals if not goal.is_stated)
        if any(pinned.values([], [unmet]) is not None for unmet in demands):
            return None
        goals = [goal for goal in encoding.goals if goal.is_stated]
        numbers = [theory.number(x) for goal in goals for x in (goal.premise, goal.difference)]
        is_free = (
            encoding.world.draws
            or (theory.products and stage.is_general)
            or (claim.domain.ties == "any" and not stage.is_general)
        )
        if is_free or (found := pinned.values(numbers, theory.path)) is None:
            return None
        subject, exact = subject_of(claim, case), []
        for chosen in encoding.indices:
            values = {
                name: tuple(map(int, pinned.values(as_counts(x)))) for name, x in chosen.items()
            }
            exact += exact_values(
                part.obligations(
                    subject, {name: x if x[1:] else x[0] for name, x in values.items()}
                )
            )
        terms = [
            difference if premise else "unmet"
            for premise, difference in zip(found[::2], found[1::2], strict=True)
        ]
        return len(exact) != len(terms) or any(
            x is not None and x != y for x, y in zip(exact, terms, strict=True)
        )

    return next(
        (answer for answer in islice(every_way(compare, 400), 6) if answer is not None), None
    )
