"""Witnesses that show what they say.

A witness is *firm* if a reader cannot put its failure down to an accident: a tie, a score that sits
exactly on a threshold, or a batch that cannot occur.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from random import Random

from ...model.errors import InputError
from ...model.instance import Instance
from ...model.laws import Batch, Markov, Row
from ...model.numerals import Numerals
from ...properties.claim import Claim
from ...properties.domains.cases import Case
from .edits import rescored
from .exact import ReadLog, examine, refutes

_NUDGE = Fraction(1, 1000)
_NEIGHBOURS = 600


def is_firm(claim: Claim, case: Case) -> bool:
    """Whether the case refutes the claim, and by no accident.

    A claim about m̄ must fail with positive scores too, unless it frees the tie rule itself.
    """
    if claim.objection(case) or examine(claim, case, trace=(trace := ReadLog())).failure is None:
        return False
    if case.instance is None or claim.has_free_ties:
        return True
    rows = [*case.batches, *(each.possible_scores for each in case.instances)]
    if trace.decisions and (trace.ties or any(score <= 0 for row in rows for score in row)):
        return False
    if case.instance.chain:
        return all(s in _possible_batches(case.instance, t) for _, t, s in trace.reads)
    # A nudge would undo the order of two laws.
    scores = () if case.rival else {score for s in case.batches for score in s}
    nudges = ({x: x + step} for x in scores for step in (_NUDGE, -_NUDGE))
    return all(refutes(claim, rescored(nudge, case)) for nudge in nudges)


def _possible_batches(instance: Instance, period: int) -> set[Batch]:
    possible = {s for s, _ in instance.outcomes(1)}
    for t in range(1, period):
        possible = {r for s in possible for r, _ in instance.outcomes(t + 1, instance.memory(t, s))}
    return possible


def firm_neighbour(claim: Claim, case: Case) -> Case | None:
    """Look for a firm witness among small random changes to this one."""
    random = Random(0)
    for _ in range(_NEIGHBOURS):
        with suppress(InputError):
            if is_firm(claim, neighbour := _neighbour(case, random)):
                return neighbour
    return None


def _neighbour(case: Case, random: Random) -> Case:
    scale, shift = random.randint(1, 3), random.randint(-1, 2)
    moved = {x: scale * x + shift + random.randint(0, 1) for x in sorted(set(case.numbers()))}
    case = rescored(moved, case)
    instance = case.instances[0]
    if not (chain := instance.chain):
        costs = [scale * u + random.randint(0, 1) for u in instance.underage_cost]
        return case if case.rival else replace(case, instance=instance.replace(underage_cost=costs))
    return replace(case, instance=instance.replace(scores=_other_chain(chain, random)))


def _other_chain(chain: Markov, random: Random) -> Markov:
    """Perhaps add a vector, start anywhere, and let some vectors lead surely to another."""
    new = [random.randint(1, 9) for _ in chain.vectors[0]]
    vectors: list[Numerals] = [*chain.vectors, *[new] * random.randint(0, 1)]

    def row(matrix: Sequence[Row], index: int) -> list[Fraction]:
        if index < len(matrix) and random.randint(0, 1):
            return [*matrix[index], Fraction(0)][: len(vectors)]
        target = random.randrange(len(vectors))
        return [Fraction(other == target) for other in range(len(vectors))]

    steps = [[row(matrix, i) for i in range(len(vectors))] for matrix in chain.transitions]
    return Markov(vectors, transitions=steps)
