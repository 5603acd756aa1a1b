"""What a run tells the search. Planning a run needs it, so it imports nothing heavy."""

from dataclasses import dataclass
from typing import NamedTuple

from ...model.instance import Instance
from ...properties.claim import Claim
from ...properties.domains.numbers import Numbers

SCOPE = "random cases"
_MOST_A_TASK = 125_000
_NUMBERS_SHARE = 16
"""How many times fewer instances are screened for a claim that has only plain numbers to vary."""


class Suspect(NamedTuple):
    """An instance of the user's own, on which each claim is to be tried."""

    name: str
    instance: Instance


@dataclass(frozen=True)
class SearchSettings:
    instances: int
    """How many distinct small instances to check exactly, before the claim's `effort`."""
    wide_examples: int
    work: int
    """The limit on the wide examples, in units of about 10 µs. It is counted, never timed."""
    screened: int
    """How many instances to screen for a claim that has no proof for every size."""

    @property
    def cross_check(self) -> int:
        """How many instances to screen for any claim."""
        return 60 * self.instances

    @property
    def survey(self) -> int:
        """The work for the survey of a long screening, in its steps."""
        return self.screened // 32

    @property
    def screened_a_task(self) -> int:
        return min(self.screened, _MOST_A_TASK)

    def hunts(self, claim: Claim) -> int:
        """Return the number of tasks that share the claim's long screening."""
        share = _NUMBERS_SHARE if isinstance(claim.domain, Numbers) else 1
        return -(-self.screened // (share * self.screened_a_task))
