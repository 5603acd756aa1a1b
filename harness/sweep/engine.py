"""Evaluating a claim on every instance of a scope. Arrays are (probes, instances)."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product
from typing import Any

import numpy as np

from ...model.instance import states
from ...model.laws import Row
from ...model.rules import ModelError
from ...properties.claim import Claim
from ...properties.domains.cases import BATCH_NAMES, FEWEST, Case
from ...properties.domains.players import PolicyError
from ...properties.language.arithmetic import CannotEncode, Condition, Scores, all_of
from ...properties.language.indices import Subject
from ...properties.language.obligations import Obligation, Tally
from ..arrays.number_array import Mask
from ..arrays.rational_array import RationalArray, aligned
from ..arrays.recursion import ArrayPeriod
from ..evidence import Evidence, merged, tested
from ..witness.exact import refutes
from .chunks import digits_of, solved_chunk
from .plan import parts
from .scopes import InstanceBlock, NumberBlock, SweepScope, blocks, describe, ranked_vectors

_MOST_OBLIGATIONS = 5000
Probe = dict[str, Row]
_CELLS = 1 << 17
"""About as many array entries as stay in the processor's cache."""


def sweep(claim: Claim, scope: SweepScope, part: int) -> Evidence:
    chunks = parts(claim, scope)[part]
    if not chunks:
        return Evidence(
            "abstained", reason="no instance of the sweep's scope meets its assumptions"
        )
    try:
        evidence = merged(
            [
                _instances(claim, block, start, stop)
                if isinstance(block, InstanceBlock)
                else _numbers(claim, block, start, stop)
                for block, start, stop in chunks
            ]
        )
    except CannotEncode as error:
        return Evidence("abstained", reason=str(error))
    except ModelError as error:
        whose = "policy" if isinstance(error, PolicyError) else "model"
        return Evidence("abstained", reason=f"the {whose} raised {error.cause}")
    evidence.scope = describe(claim, scope)
    if evidence.witness and not refutes(claim, evidence.witness):
        conflict = "the sweep found a counterexample that the literal recursion does not confirm"
        return Evidence("inconclusive", evidence.scope, conflict, conflict=conflict)
    return evidence


def should_have_found(claim: Claim, scope: SweepScope, witness: Case) -> bool:
    """Tell whether the sweep covers the witness, apart from its law in period 1."""
    for block in blocks(claim, scope):
        if isinstance(block, NumberBlock):
            if block.size == witness.size:
                pairs = zip(witness.numbers(), block.slots, strict=True)
                return all(number in options for number, (_, options) in pairs)
        elif witness.instance and (digits := block.digits_for(witness.instance)):
            lengths = block.lengths if claim.batches else [0]
            probes = (probes_of(block, claim.batches, n) for n in lengths)
            if block.model == claim.model_in(witness) and any(
                dict(witness.inputs) in x for x in probes
            ):
                swept = replace(block.case(digits), inputs=witness.inputs, period=witness.period)
                return refutes(claim, swept)
    return False


def _instances(claim: Claim, block: InstanceBlock, start: int, stop: int) -> Evidence:
    chunk, count = solved_chunk(block, start, stop), stop - start
    tally, (compared, failing) = Tally(), np.zeros((2, count), dtype=bool)
    first: tuple[int, int, Probe] | None = None
    for probes in _probe_groups(block, claim.batches, max(_CELLS // count, 1)):
        inputs = _stacked(probes)
        for t in block.domain.periods_of(block.periods):
            period = ArrayPeriod(chunk, t, inputs.get(FEWEST, ()))
            obligations = claim.obligations(
                Subject(period, [inputs[name] for name in BATCH_NAMES[: claim.batches]])
            )
            failed = _evaluate(obligations, len(probes), tally, compared)
            if failed is not None:
                failing |= (here := failed.any(axis=0))
                column = int(here.argmax())
                if first is None or column < first[0]:
                    first = column, t, probes[int(failed[:, column].argmax())]
    evidence = _counted(tally, compared)
    if first:
        column, t, probe = first
        case = block.case([int(digit[column]) for digit in chunk.digits])
        evidence.verdict, evidence.witness = "refuted", replace(case, inputs=probe, period=t)
        evidence.failing_instances = int(failing.sum())
    return evidence


def probes_of(block: InstanceBlock, batches: int, length: int) -> Iterator[Probe]:
    """Yield each choice of the batches in hand, s and r, from the block's scores.

    Only one order of s is taken, unless scores are Markov.
    """
    grid = list(product(block.values, repeat=length))
    axes = dict(
        zip(
            BATCH_NAMES[:batches],
            (grid if block.domain.is_markov else ranked_vectors(block.values, length), grid),
            strict=False,
        )
    )
    if block.domain.ties == "any":
        axes[FEWEST] = list(product(map(Fraction, (0, 1)), repeat=len(states(block.vacancies))))
    return (dict(zip(axes, rows, strict=True)) for rows in product(*axes.values()))


def _probe_groups(block: InstanceBlock, batches: int, most: int) -> Iterator[list[Probe]]:
    for length in block.lengths if batches else [0]:
        probes = probes_of(block, batches, length)
        # A Markov batch selects its own continuation, so each goes alone.
        while group := list(islice(probes, 1 if block.domain.is_markov else most)):
            yield group


def _stacked(probes: list[Probe]) -> Mapping[str, Scores]:
    if len(probes) == 1:
        return probes[0]
    rows = np.arange(len(probes))[:, None]
    return {
        name: tuple(
            RationalArray.lookup(column, rows)
            for column in zip(*(p[name] for p in probes), strict=True)
        )
        for name in probes[0]
    }


def _numbers(claim: Claim, block: NumberBlock, start: int, stop: int) -> Evidence:
    kinds = block.domain.inputs(*block.size)

    def filled(digits: Iterable[Any], read: Any = RationalArray.lookup) -> dict[str, Any]:
        inputs: dict[str, Any] = {}
        for (name, options), digit in zip(block.slots, digits, strict=True):
            inputs[name] = (*inputs.get(name, ()), read(options, digit))
        return inputs

    digits = digits_of(block.radices, start, stop)
    admitted = all_of(all_of(kinds[name].conditions(row)) for name, row in filled(digits).items())
    keep = np.flatnonzero(np.broadcast_to(_mask(admitted), stop - start))
    if not len(keep):
        return Evidence("vacuous")
    digits, tally = [digit[keep] for digit in digits], Tally()
    obligations = claim.obligations(block.domain.subject(block.size, filled(digits)))
    failed = _evaluate(obligations, 1, tally, compared := np.zeros(len(keep), dtype=bool))
    evidence = _counted(tally, compared)
    if failed is not None:
        inputs = filled((digit[failed.argmax()] for digit in digits), list.__getitem__)
        evidence.verdict, evidence.witness = "refuted", Case(inputs, size=block.size)
        evidence.failing_instances = int(failed.sum())
    return evidence


def _counted(tally: Tally, compared: Mask) -> Evidence:
    count = int(compared.sum())
    return Evidence(
        tested(tally), instances=count, idle_instances=len(compared) - count, tally=tally
    )


def _evaluate(
    obligations: Iterable[Obligation], probes: int, tally: Tally, compared: Mask
) -> Mask | None:
    """Count the obligations, mark the instances that meet a premise, and return where any fails."""
    shape = probes, len(compared)
    cells = shape[0] * shape[1]
    failed = None

    def count(mask: Any) -> int:
        return int(np.count_nonzero(mask)) * (cells // np.size(mask))

    for number, obligation in enumerate(obligations):
        if number > _MOST_OBLIGATIONS:
            raise CannotEncode("it has too many obligations")
        if obligation.is_off_the_chain:
            tally.off_the_chain += cells
        elif obligation.when is False:
            tally.premise_unmet += cells
        else:
            lhs, rhs, _, _ = aligned(obligation.lhs, obligation.rhs)
            premise = _mask(obligation.when)
            strict = obligation.relation != "=" and _both(premise, lhs < rhs)
            tight = obligation.relation != "<" and _both(premise, lhs == rhs)
            met, with_room, exactly = count(premise), count(strict), count(tight)
            tally.add(Tally(with_room, exactly, met - with_room - exactly, cells - met))
            compared |= premise.any(axis=0) if np.ndim(premise) == 2 else premise
            if met > with_room + exactly:
                here = np.broadcast_to(premise & np.logical_not(strict | tight), shape)
                failed = here if failed is None else failed | here
    return failed


def _mask(condition: Condition) -> Any:
    return (
        condition.numerators.astype(bool, copy=False)
        if isinstance(condition, RationalArray)
        else bool(condition)
    )


def _both(premise: Any, comparison: Any) -> Any:
    return comparison if premise is True else premise & comparison
