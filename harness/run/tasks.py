"""A run as a list of tasks. A task's evidence depends on the task alone, not on where it runs."""

import linecache
import sys
import threading
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from ...model.errors import InputError, printable
from ...model.rules import PAPER, ModelError
from ...properties.claim import Claim
from ..deadline import Overdue, deadline
from ..evidence import Evidence, Finding
from ..models import ModelName
from ..prove.sizes import Writes
from ..sweep.plan import parts
from ..user_code import UserFile, catalogue_with, user_errors
from .profiles import PROFILES, Profile
from .selection import under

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
    models: tuple[ModelName, ...] = (ModelName(PAPER.name),)
    export: bool = False
    model_profile: str | None = None
    writes: Writes = "nothing"
    seeks_sums: bool = False
    claim_objects: tuple[Claim, ...] = ()
    """Claims that were handed over in Python. Their tasks run in the caller's process."""
    needs_proofs: bool = False
    code: str = field(default_factory=code_digest)

    def profile_for(self, claim: Claim) -> Profile:
        return PROFILES[(claim.model.is_changed and self.model_profile) or self.profile]

    @property
    def fingerprint(self) -> str:
        """Equal for two runs whose tasks give the same evidence."""
        texts = [source.text for source in self.sources]
        models = [(each.name, each.file and each.file.text, each.values) for each in self.models]
        profiles = self.profile, self.model_profile
        proofs = self.export, self.writes, self.seeks_sums
        objects = [claim.id for claim in self.claim_objects]
        decisive = (profiles, self.seed, texts, objects, models, proofs, self.code)
        return sha256(repr(decisive).encode()).hexdigest()


class Task(NamedTuple):
    claim: str
    engine: str
    part: int = 0
    model: str = PAPER.name


def plan(claims: Iterable[Claim], engines: Sequence[str], settings: Settings) -> list[Task]:
    """Claim by claim, so that a run which is cut short has whole verdicts to show."""
    return [
        Task(claim.id, engine, part, claim.model.name)
        for claim in claims
        for engine in engines
        for part in range(
            len(parts(claim, settings.profile_for(claim).sweep)) if engine == "sweep" else 1
        )
    ]


def perform(task: Task, settings: Settings) -> Evidence:
    if settings.code != code_digest():
        return Evidence("inconclusive", reason="a worker has another version of batch-secretary")
    with _ONE_AT_A_TIME, redirect_stdout(sys.stderr):
        model = next(each for each in settings.models if each.name == task.model)
        claim = _vetted(task.claim, model, settings.sources, settings.claim_objects)
        seconds = settings.profile_for(claim).seconds
        # With claim objects, the user may be sitting at a breakpoint.
        is_timed = (claim.file or model.file) and not settings.claim_objects
        try:
            with (
                user_errors(claim.file, claim.id),
                deadline(seconds if is_timed else None),
            ):
                return _evidence(claim, task, settings)
        except Overdue:
            # The search runs the claim as it is written, so without it nothing can pass.
            verdict: Finding = "inconclusive" if task.engine == "search" else "abstained"
            return Evidence(verdict, reason=f"the {task.engine} engine gave up after {seconds} s")
        except Exception as error:
            if not isinstance(error, InputError) or not (
                claim.file or isinstance(error, ModelError)
            ):
                reason = f"the {task.engine} engine failed: {type(error).__name__}: {error}"
                return Evidence("inconclusive", reason=printable(reason))
            # On plain fractions an error is the claim's own. Elsewhere it may be the arithmetic's.
            if task.engine == "search":
                raise
            return Evidence("abstained", reason=printable(f"the claim raised {error.cause}"))


@lru_cache(maxsize=256)
def _vetted(
    id: str, model: ModelName, sources: tuple[UserFile, ...], objects: tuple[Claim, ...]
) -> Claim:
    """Before any engine runs, since a slip could otherwise be proved."""
    claim = under(catalogue_with(sources, objects)[id], model.model)
    if claim.file:
        from ..search.vetting import vet

        texts = {source.path: source.text for source in sources}
        text = texts.get(claim.file) or "".join(linecache.getlines(claim.file))
        vet(claim, text, is_timed=not objects)
    return claim


def _evidence(claim: Claim, task: Task, settings: Settings) -> Evidence:
    profile = settings.profile_for(claim)
    if task.engine == "search":
        from ..search.engine import search

        return search(claim, profile.search, settings.seed)
    if task.engine == "sweep":
        from ..sweep.engine import sweep

        return sweep(claim, profile.sweep, task.part)
    from ..prove.engine import prove

    options = replace(profile.proof, writes=settings.writes, seeks_sums=settings.seeks_sums)
    return prove(claim, options, export=settings.export)


def counterexample_name(settings: Settings, claim: Claim) -> str:
    """Within a report's folder."""
    return f"counterexamples/{_file_name(settings, claim)}"


def proof_name(settings: Settings, claim: Claim, suffix: str = ".json") -> str:
    return f"proofs/{_file_name(settings, claim, suffix)}"


def _file_name(settings: Settings, claim: Claim, suffix: str = ".json") -> str:
    """The model is named only where the run has several."""
    return f"{claim.name if len(settings.models) > 1 else claim.id}{suffix}"
