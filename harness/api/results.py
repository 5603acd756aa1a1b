"""What `verify` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ...model.instance import Instance


@dataclass(frozen=True)
class Counterexample:
    """A case on which a claim fails. `print` works it through, for a reader with a pencil."""

    instance: Instance | None
    """The instance, or None for a claim about plain numbers."""
    period: int
    inputs: Mapping[str, Sequence[Fraction]]
    """The batches `s` and `r`, or the plain numbers, by name."""
    parameters: Mapping[str, Fraction]
    """The values of a changed model's parameters."""
    worked: str = field(repr=False)

    def __str__(self) -> str:
        return self.worked


@dataclass(frozen=True)
class ClaimResult:
    """The verdict on one claim under one model."""

    id: str
    model: str
    verdict: str
    """One of "proved", "held", "refuted", "vacuous" and "inconclusive"."""
    every_size: bool
    """Whether it is proved for every size, and not only at bounded ones."""
    as_expected: bool
    scope: str
    """How much was proved or tested, or why there is no verdict."""
    counterexample: Counterexample | None
    reused: bool = False
    """Whether the verdict rests on a kept proof or counterexample, which was checked again."""


@dataclass(frozen=True)
class Report:
    """The results of a run. As a condition it means `as_expected`, so that `assert` can take it."""

    as_expected: bool
    results: list[ClaimResult]
    stale: Sequence[str] = ()
    """A line on each file of `reuse` that was stale or broken."""

    def __bool__(self) -> bool:
        return self.as_expected
