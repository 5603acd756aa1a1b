"""A run as a list of tasks. A task's evidence depends on the task alone, not on where it runs."""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from ...model.errors import InputError, printable
from ...properties.claim import Claim
from ..evidence import Evidence
from ..sweep.plan import parts
from ..user_code import UserFile, catalogue_with, user_errors
from .profiles import PROFILES

_ONE_AT_A_TIME = threading.Lock()
"""Dask runs tasks on threads, but the engines keep state for the whole process."""


@cache
def code_digest() -> str:
    root = Path(__file__).parents[2]
    files = (f for name in ("model", "properties", "harness") for f in (root / name).rglob("*.py"))
    return sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()


@dataclass(frozen=True)
class Settings:
    profile: str = "ci"
    seed: int = 0
    sources: tuple[UserFile, ...] = ()
    export: bool = False
    code: str = field(default_factory=code_digest)
    run: str = field(default_factory=lambda: uuid4().hex)

    @property
    def fingerprint(self) -> str:
        """Equal for two runs whose tasks give the same evidence."""
        texts = [source.text for source in self.sources]
        decisive = (self.profile, self.seed, texts, self.export, self.code)
        return sha256(repr(decisive).encode()).hexdigest()


class Task(NamedTuple):
    claim: str
    engine: str
    part: int = 0


def plan(claims: Iterable[Claim], engines: Sequence[str], settings: Settings) -> list[Task]:
    """Claim by claim, so that a run which is cut short has whole verdicts to show."""
    scope = PROFILES[settings.profile].sweep
    return [
        Task(claim.id, engine, part)
        for claim in claims
        for engine in engines
        for part in range(len(parts(claim, scope)) if engine == "sweep" else 1)
    ]


def perform(task: Task, settings: Settings) -> Evidence:
    if settings.code != code_digest():
        return Evidence("inconclusive", reason="a worker has another version of batch-secretary")
    with _ONE_AT_A_TIME:
        claim = catalogue_with(settings.sources)[task.claim]
        try:
            with user_errors(claim.file, claim.id):
                return _evidence(claim, task, settings)
        except Exception as error:
            if not isinstance(error, InputError) or not claim.file:
                reason = f"the {task.engine} engine failed: {type(error).__name__}: {error}"
                return Evidence("inconclusive", reason=printable(reason))
            # On plain fractions an error is the claim's own. Elsewhere it may be the arithmetic's.
            if task.engine == "search":
                raise
            return Evidence("abstained", reason=printable(f"the claim raised {error.cause}"))


def _evidence(claim: Claim, task: Task, settings: Settings) -> Evidence:
    profile = PROFILES[settings.profile]
    if task.engine == "search":
        from ..search.engine import search

        return search(claim, profile.examples, settings.seed)
    if task.engine == "sweep":
        from ..sweep.engine import sweep

        return sweep(claim, profile.sweep, task.part)
    from ..prove.engine import prove

    return prove(claim, profile.proof, run=settings.run, export=settings.export)
