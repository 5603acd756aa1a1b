"""The search has two halves: exact checks of Hypothesis's cases, and then screening in floats."""

from collections.abc import Sequence
from dataclasses import replace

from ...properties.claim import Claim
from ..evidence import Evidence, merged
from ..witness.best_witness import best_witness, fits_a_pencil, is_unwieldy
from .exact_checks import check_exactly, check_widely, owes_wide_examples
from .screening.hunt import screen
from .screening.survey import at_numbers_in_source, survey
from .settings import SearchSettings, Suspect

_LATE = 2_000_000
"""How many instances are screened before larger shapes are drawn."""


def search(
    claim: Claim, settings: SearchSettings, seed: int, suspects: Sequence[Suspect] = ()
) -> Evidence:
    """Do the first task of a claim's search, whose screening is only a short cross-check.

    The counts cover the instances up to the first failure; shrinking adds nothing to them.
    """
    exact = check_exactly(claim, settings, seed, suspects)
    if exact.verdict == "abstained" or (exact.witness and fits_a_pencil(exact.witness)):
        return exact
    seeks_better = exact.witness and is_unwieldy(exact.witness)
    count = settings.screened_a_task if seeks_better else settings.cross_check
    screened = screen(claim, f"{seed}:{claim.id}:0", count)
    if not exact.witness:
        return merged([exact, screened])
    # The screening shrinks in another way, and may get further.
    witnesses = filter(None, [exact.witness, screened.witness])
    return replace(exact, witness=best_witness(claim, witnesses))


def hunt(claim: Claim, settings: SearchSettings, seed: int, part: int) -> Evidence:
    """Do one task of the long screening that a claim gets if it has no proof. They count from 1."""
    key, count = f"{seed}:{claim.id}", settings.screened_a_task
    own = slice(part - 1, None, settings.hunts(claim))
    surveyed = survey(claim, key, settings.survey)[own]
    named = at_numbers_in_source(claim, key, settings.survey)[own]
    found = screen(claim, f"{key}:{part}", count, surveyed, named, is_late=part * count > _LATE)
    # The exact checks are slower, so they come last, unless they are all that can be done.
    is_the_end = part == settings.hunts(claim) or (
        part == 1 and found.reason and not found.screened
    )
    if found.witness or not (is_the_end and owes_wide_examples(claim)):
        return found
    wide = check_widely(claim, settings, seed)
    return found if wide.verdict == "abstained" else merged([found, wide])
