"""Give a generated claim to the kernel, attack what it proves, and compare the arithmetics."""

from contextlib import suppress
from dataclasses import replace
from random import Random

from arithmetics import arrays_disagree, terms_disagree
from claim_generator import generated

from batch_secretary import Instances
from batch_secretary.harness.prove.checked_proof import checked, traced_at
from batch_secretary.harness.prove.kernel.terms import Refused
from batch_secretary.harness.prove.sizes import (
    ProofScope,
    Stage,
    bounded_sizes,
    covers,
    every_k,
    every_size,
)
from batch_secretary.harness.prove.tactics.goal_search import GoalNotProved
from batch_secretary.harness.prove.tactics.proof_search import Method, ProofSearch, UnprovedLemma
from batch_secretary.harness.prove.tracing.audit import AuditMismatch
from batch_secretary.harness.prove.z3_solver import Budget, OutOfWork
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.search.case_strategies import draw_cases
from batch_secretary.harness.search.strategies import Bounds
from batch_secretary.harness.sweep.engine import sweep
from batch_secretary.harness.user_code.exact import exactly
from batch_secretary.harness.witness.exact import examine
from batch_secretary.model.rules import ModelError
from batch_secretary.properties.language.arithmetic import CannotEncode

TINY = ProofScope(2, 2, (((1, 1), 2),))
WORK = 400_000
SMALL = Bounds(periods=3, candidates=2, vacancies=2, class_sizes=((1, 1),))
MEDIUM = Bounds(class_sizes=((2, 2), (3, 1), (1, 2, 1), (1,) * 6))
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


def attempt(claim, stages, method=None):
    """Either "proved", or who stopped the proof: the tactics, the audit or the kernel."""
    for stage in stages:
        budget = Budget(WORK)
        try:
            traced = traced_at(claim, stage, budget)
            checked(traced, ProofSearch(traced, budget, 10 * WORK, method).proof(), budget)
        except AuditMismatch:
            return "audit"
        except Refused:
            return "kernel"
        except (GoalNotProved, OutOfWork, UnprovedLemma, CannotEncode):
            return "tactics"
    return "proved" if stages else "tactics"


def trial(seed, *, compare=True):
    """What became of one claim, as a list of words; and its text."""
    claim, text = generated(seed)
    with exactly(claim.functions):
        return _words(claim, text, seed, compare), text


def _words(claim, text, seed, compare):
    # Ordinary Python may tell an unknown from a number, so the arithmetics need not agree on it.
    random, found, is_plain = Random(seed), [], "ordinary" not in text
    general, bounded = every_size(claim, 2), bounded_sizes(claim, TINY)
    witness, verdict = next(attack(claim, random), (None, "held"))
    # One small size stands for all. With a witness in hand, only its own could give a false proof.
    stages = [
        stage
        for stage in bounded.stages
        if not witness or covers(claim, bounded._replace(stages=[stage]), witness)
    ]
    bounded = bounded._replace(stages=[random.choice(stages[-3:])] if stages else [])
    aim = (seed % 4 < 2 and every_k(claim, 2)) or general
    stages = aim.stages if aim and (not witness or covers(claim, aim, witness)) else []
    ends = [attempt(claim, stages, Method(inducts=seed % 2))]
    if ends != ["proved"]:
        ends.append(attempt(claim, bounded.stages))
    found += [f"stopped by the {who}" for who in ("audit", "kernel") if who in ends]
    if witness and "proved" in ends:
        found.append("FALSE PROOF")
    elif "proved" in ends:
        verdict = "proved" if ends[0] == "proved" else "proved (bounded)"
        with suppress(CannotEncode, ValueError, IndexError, TypeError):
            swept = sweep(claim, PROFILES["quick"].sweep, 0)
            found += ["DISAGREEMENT"] * bool(swept.conflict and is_plain)
            sizes = aim if ends[0] == "proved" else bounded
            found += ["FALSE PROOF"] * bool(swept.witness and covers(claim, sizes, swept.witness))
    if compare and is_plain and verdict != "faulty" and isinstance(claim.domain, Instances):
        found += _compared(claim, random, general)
    return [verdict, *found]


def _compared(claim, random, general):
    case = random.choice(
        draw_cases(random.randint, claim, replace(SMALL, vacancies=3, class_sizes=((2, 1),)))
    )
    stage = Stage(
        replace(case, rival=None).longest_batch, case.instance.vacancies, is_unrolled=True
    )
    stage = general.stages[0] if random.random() < 0.5 else stage
    for name, disagree in (
        ("arrays", lambda: arrays_disagree(claim, random)),
        ("terms", lambda: terms_disagree(claim, case, stage)),
    ):
        with suppress(CannotEncode, OutOfWork, ModelError, ValueError, IndexError):
            if (answer := disagree()) is not None:
                yield f"DISAGREEMENT of {name}" if answer else f"{name} agree"


def is_fault(words):
    return any(word.split()[0].isupper() for word in words)
