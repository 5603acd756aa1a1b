"""One claim on the same inputs in `Fraction`s, in the sweep's arrays and in the prover's terms."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice

from situations import Real

from batch_secretary.harness.arrays.rational_array import RationalArray
from batch_secretary.harness.arrays.recursion import ArrayPeriod
from batch_secretary.harness.prove.checked_proof import traced_at
from batch_secretary.harness.prove.kernel.language import NOW
from batch_secretary.harness.prove.kernel.terms import all_of, conjuncts
from batch_secretary.harness.prove.tracing.audit import index_values
from batch_secretary.harness.prove.tracing.claims import batch_variable
from batch_secretary.harness.prove.tracing.evaluation import Evaluation
from batch_secretary.harness.prove.tracing.runs import has_bound_variables
from batch_secretary.harness.prove.z3_solver import Budget
from batch_secretary.harness.run.profiles import PROFILES
from batch_secretary.harness.sweep.chunks import SolvedChunk
from batch_secretary.harness.sweep.engine import _stacked, probes_of
from batch_secretary.harness.sweep.scopes import InstanceBlock, blocks
from batch_secretary.harness.witness.exact import obligations_on, subject_of
from batch_secretary.model.laws.batch import Batch
from batch_secretary.properties.domains.cases import BATCH_NAMES, FEWEST, TIE_INPUTS
from batch_secretary.properties.language.indices import Subject


def exact_values(obligations):
    return [
        None if each.is_off_the_chain else each.lhs - each.rhs if each.when else "unmet"
        for each in obligations
    ]


def arrays_disagree(claim, random):
    """True or False; None if the sweep does not reach the claim."""
    found = [b for b in blocks(claim, PROFILES["quick"].sweep) if isinstance(b, InstanceBlock)]
    if not found:
        return None
    block = random.choice(found)
    start, t = random.randrange(block.count), random.randint(1, block.periods)
    chunk = SolvedChunk(block, start, start + 1)
    every = list(islice(probes_of(block, claim.batches, random.choice(block.lengths)), 200))
    probes = [random.choice(every) for _ in range(1 if block.domain.is_markov else 2)]
    inputs = _stacked(probes)
    period = ArrayPeriod(chunk, t, inputs.get(FEWEST, ()))
    swept = list(
        claim.obligations(Subject(period, [inputs[name] for name in BATCH_NAMES[: claim.batches]]))
    )
    case = block.case([int(digit[0]) for digit in chunk.digits])

    def entry(number):
        if not isinstance(number, RationalArray):
            return number
        return Fraction(int(number.numerators.flat[0]), number.denominator)

    exact = exact_values(obligations_on(claim, replace(case, inputs=probes[0], period=t)))
    # An array cannot skip one entry, so it may skip an obligation that a single case does not.
    arrays = [
        None
        if each.is_off_the_chain
        else entry(each.lhs - each.rhs)
        if entry(each.when)
        else "unmet"
        for each in swept
    ]
    return len(exact) != len(arrays) or any(
        y is not None and x != y for x, y in zip(exact, arrays, strict=True)
    )


def terms_disagree(claim, case, stage):
    """Whether the traced statement has other values than the claim, in a real case.

    None if they were not compared. The audit does the same on tables, which this test does not use.
    """
    traced = traced_at(claim, stage, Budget(10**7))
    case = replace(
        case, inputs={name: row for name, row in case.inputs.items() if name not in TIE_INPUTS}
    )
    subject, real = subject_of(claim, case), Real(claim, case)
    given = {NOW: case.period} | {batch_variable(x): Batch(s) for x, s in case.inputs.items()}
    if not Evaluation(real, given)(
        all_of(traced.setting.assumptions, traced.statement.assumptions)
    ):
        return True
    for code, part in zip(claim.parts, traced.statement.parts, strict=True):
        every = list(code.assignments(subject))
        for call in [every] if stage.is_unrolled else [[chosen] for chosen in every[:8]]:
            exact = exact_values(x for chosen in call for x in code.obligations(subject, chosen))
            evaluate = Evaluation(
                real, given | ({} if stage.is_unrolled else index_values(call[0]))
            )
            (branch,) = (each for each in part.branches if evaluate(each.is_taken))
            # Python wraps a negative index round. The prover refuses it, so it has no value.
            if not all(evaluate(x) for x in conjuncts(branch.demand) if not has_bound_variables(x)):
                return None
            terms = [
                evaluate(lhs - rhs) if evaluate(when) else "unmet"
                for when, lhs, _, rhs in branch.obligations
            ]
            if len(exact) != len(terms) or any(
                x is not None and x != y for x, y in zip(exact, terms, strict=True)
            ):
                return True
    return False
