"""How hard each engine works: `quick` for a first look, `ci` by default, `deep` for the record."""

from dataclasses import dataclass
from itertools import product

from ...model.errors import InputError, suggestion
from ...model.instance import Counts
from ..prove.sizes import ProofScope, ProofSettings
from ..search.settings import SearchSettings
from ..sweep.scopes import SweepScope, Tier


@dataclass(frozen=True)
class Profile:
    name: str
    search: SearchSettings
    proof: ProofSettings
    sweep: SweepScope
    regress_effort: float
    seconds: int
    """The time after which an engine gives up on a user's code, whose work cannot be counted."""


def _upto(*largest: int) -> tuple[Counts, ...]:
    """Every d from (1, …, 1) to `largest`."""
    return tuple(product(*(range(1, most + 1) for most in largest)))


def _markov(periods: int, vacancies: int) -> tuple[Tier, ...]:
    return (
        Tier(periods, 1, _upto(vacancies), parts=2, values=(0, 1, 2)),
        Tier(periods, 2, _upto(vacancies), parts=1, values=(0, 1)),
    )


_SMALL = ProofScope(2, 2, (((2, 2), 2), ((1, 1, 1), 1)))
_MEDIUM = ProofScope(4, 3, (((2, 2), 2), ((1, 1, 1), 2)))
_LARGE = ProofScope(12, 5, (((4, 4), 3), ((2, 2, 2), 3), ((1, 1, 1, 1), 2)))

PROFILES = {
    profile.name: profile
    for profile in (
        Profile(
            "quick",
            search=SearchSettings(instances=30, wide_examples=72, work=80_000, screened=100_000),
            proof=ProofSettings(2, _SMALL, work=2_500_000),
            sweep=SweepScope(
                "small",
                one_class=(Tier(2, 1, _upto(2)), Tier(2, 2, _upto(2))),
                classes=(Tier(2, 2, ((1, 1), (1, 1, 1))),),
                random_batch=(Tier(2, 2, _upto(2)),),
                markov=_markov(3, 1),
                assignments=4**8,
            ),
            regress_effort=0.25,
            seconds=60,
        ),
        Profile(
            "ci",
            search=SearchSettings(
                instances=100, wide_examples=240, work=200_000, screened=2_000_000
            ),
            proof=ProofSettings(3, _MEDIUM, work=5_000_000),
            sweep=SweepScope(
                "medium",
                one_class=(Tier(3, 1, _upto(3)), Tier(2, 2, _upto(3))),
                classes=(Tier(2, 2, _upto(2, 2) + _upto(1, 1, 1)),),
                random_batch=(Tier(2, 2, _upto(2)),),
                markov=_markov(3, 2),
                assignments=4**8,
            ),
            regress_effort=1,
            seconds=300,
        ),
        Profile(
            "deep",
            search=SearchSettings(
                instances=1000, wide_examples=2400, work=3_000_000, screened=50_000_000
            ),
            proof=ProofSettings(4, _LARGE, work=50_000_000, confirm=True),
            sweep=SweepScope(
                "large",
                one_class=(
                    Tier(5, 1, _upto(4)),
                    Tier(3, 2, _upto(3), parts=3),
                    Tier(2, 3, _upto(4)),
                ),
                classes=(
                    Tier(3, 2, _upto(2, 2), parts=3),
                    Tier(3, 2, _upto(2, 2, 2)),
                    Tier(2, 3, _upto(3, 3)),
                ),
                random_batch=(Tier(3, 2, _upto(3)),),
                markov=_markov(3, 3),
                assignments=4**11,
            ),
            regress_effort=6,
            seconds=3600,
        ),
    )
}


def profile_named(name: str, field: str = "profile") -> Profile:
    if name not in PROFILES:
        raise InputError(f"unknown profile; {suggestion(str(name), PROFILES)}", field)
    return PROFILES[name]
