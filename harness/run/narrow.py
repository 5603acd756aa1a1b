"""Checking refuted claims again, under each further assumption and then under pairs of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ...properties.claim import Claim
from ...properties.narrowings import NARROWINGS, narrowed, parts_of
from ..evidence import Evidence, Result
from ..user_code.errors import user_errors
from ..user_code.exact import exactly
from ..witness.exact import refutes
from .verify import INTERRUPTED, VerifyRun

_RunEngines = Callable[[Sequence[Claim]], VerifyRun]


def with_narrowings(
    run: VerifyRun, refuted: Sequence[Result], most_at_once: int, check: _RunEngines
) -> VerifyRun:
    """Add to a run the verdicts of these claims under narrowings. `check` runs the engines."""
    try:
        for count in range(1, most_at_once + 1):
            run = run if run.cut_short else _with_so_many(run, refuted, count, check)
    except KeyboardInterrupt:
        return replace(run, cut_short=INTERRUPTED)
    return run


def _with_so_many(
    run: VerifyRun, refuted: Sequence[Result], count: int, check: _RunEngines
) -> VerifyRun:
    settled, unsettled = [], []
    for result in refuted:
        earlier = [result, *run.narrowings_of(result)]
        for claim in _worth_trying(result.claim, earlier, count):
            if found := _by_a_known_witness(claim, earlier):
                settled.append(found)
            else:
                unsettled.append(claim)
    checked = check(unsettled)
    narrowings = [*run.narrowings, *settled, *checked.results]
    return replace(run, narrowings=narrowings, cut_short=checked.cut_short)


def _worth_trying(claim: Claim, earlier: Sequence[Result], count: int) -> Iterator[Claim]:
    """Yield the claim under so many assumptions, none of which has repaired or emptied it."""
    enough = {x.claim.narrowing for x in earlier if x.stands or x.verdict == "vacuous"}
    for narrowing in NARROWINGS:
        parts = parts_of(narrowing)
        if len(parts) == count and enough.isdisjoint(parts):
            yield from filter(None, [narrowed(claim, narrowing)])


def _by_a_known_witness(claim: Claim, earlier: Sequence[Result]) -> Result | None:
    with exactly(claim.functions), user_errors(claim.file, claim.id):
        for witness in filter(None, (result.witness for result in earlier)):
            if refutes(claim, witness):
                return Result(claim, {"search": Evidence("refuted", witness=witness)}, witness, "")
    return None
