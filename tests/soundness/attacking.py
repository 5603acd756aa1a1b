"""Give a generated claim to the kernel, attack what it proves, and compare the arithmetics."""

from contextlib import suppress
from dataclasses import replace
from random import Random

from arithmetics import arrays_disagree, terms_disagree
from generating import generated

from batch_secretary import Instances
from batch_secretary.harness.prove.queries import Doubt
from batch_secretary.harness.prove.sizes import (
    ProofScope,
    ProofSettings,
    Stage,
    bounded_sizes,
    every_size,
)
from batch_secretary.harness.prove.smt import OutOfWork
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.search.case_strategies import draw_cases
from batch_secretary.harness.search.strategies import Bounds
from batch_secretary.harness.sweep.engine import sweep
from batch_secretary.harness.witness.exact import examine
from batch_secretary.model.rules import ModelError
from batch_secretary.properties.language.arithmetic import CannotEncode

TINY = ProofScope(2, 2, (((1, 1), 2),))
SETTINGS = ProofSettings(2, TINY, TINY, work=1_000_000)
SMALL = Bounds(periods=3, candidates=2, vacancies=2, class_sizes=((1, 1),))
MEDIUM = Bounds(class_sizes=((2, 2), (3, 1)))
LARGE = Bounds(7, 6, 7, class_sizes=((3, 3),), is_wide=True, most_steps=6000)


def cases_of(claim, random):
    """Small ones first. The later ones reach beyond the bounded proofs."""
    for bounds, count in ((SMALL, 24), (MEDIUM, 12), (LARGE, 4)):
        for _ in range(count):
            yield from draw_cases(random.randint, claim, bounds)


def attack(claim, random):
    """Each case on which the claim fails or raises."""
    for case in cases_of(claim, random):
        try:
            if examine(claim, case, most=300).failure is not None:
                yield case, "refuted"
        except (ValueError, IndexError, TypeError, KeyError):
            yield case, "faulty"


def proves(kernel, claim, stages):
    try:
        return bool([kernel.prove(claim, stage) for stage in stages])
    except (Doubt, OutOfWork, CannotEncode, ModelError):
        return False


def trial(kernel, seed, *, compare=True):
    """What became of one claim, as a list of words; and its text."""
    claim, text = generated(seed)
    random, found = Random(seed), []
    general, bounded = every_size(claim, SETTINGS), bounded_sizes(claim, TINY)
    witness, verdict = next(attack(claim, random), (None, "held"))
    is_general = general is not None and proves(kernel, claim, general.stages)
    # With a witness in hand, only the proof at its own size could be false.
    stages = [
        stage
        for stage in bounded.stages
        if not witness or bounded._replace(stages=[stage]).cover(witness)
    ]
    if witness and getattr(claim.domain, "batch_size", "") == "random" and stages:
        stages = bounded.stages[::-1]
    is_bounded = bool(stages) and proves(kernel, claim, stages)
    if witness and (is_general or is_bounded):
        found.append("FALSE PROOF")
    elif is_general or is_bounded:
        verdict = "proved" if is_general else "proved (bounded)"
        with suppress(CannotEncode, ValueError, IndexError, TypeError):
            swept = sweep(claim, PROFILES["quick"].sweep, 0)
            found += ["DISAGREEMENT"] * bool(swept.conflict)
            found += ["FALSE PROOF"] * bool(
                swept.witness and (is_general or bounded.cover(swept.witness))
            )
    if compare and verdict != "faulty" and isinstance(claim.domain, Instances):
        found += _compared(kernel, claim, random, general)
    return [verdict, *found], text


def _compared(kernel, claim, random, general):
    case = random.choice(
        draw_cases(random.randint, claim, replace(SMALL, vacancies=3, class_sizes=((2, 1),)))
    )
    n = len(case.batches[0]) if case.batches else case.longest_batch
    is_random = claim.domain.batch_size == "random"
    stage = Stage(n, case.instance.vacancies, case.longest_batch, is_random=is_random)
    stage = general.stages[0] if general and random.random() < 0.5 else stage
    for name, disagree in (
        ("arrays", lambda: arrays_disagree(claim, random)),
        ("terms", lambda: terms_disagree(kernel, claim, case, stage, random)),
    ):
        with suppress(CannotEncode, OutOfWork, ModelError, ValueError, IndexError):
            if (answer := disagree()) is not None:
                yield f"DISAGREEMENT of {name}" if answer else f"{name} agree"


def is_fault(words):
    return any(word.split()[0].isupper() for word in words)
