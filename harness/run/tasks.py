"""A run as a list of tasks. A task's evidence depends on the task alone, not on where it runs."""

import linecache
import sys
import threading
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from ...model.display import exact
from ...model.errors import InputError, printable
from ...model.files.instances import to_document
from ...model.rules import PAPER, ModelError
from ...model.run_caches import current_run, join_run, run_cache
from ...properties.claim import Claim
from ...properties.narrowings import narrowed
from ..evidence import REPLAY, Evidence, Finding
from ..prove.sizes import Writes
from ..search.settings import Suspect
from ..sweep.plan import parts
from ..text.commands import command_line
from ..user_code.constants import Constant, require_the_same
from ..user_code.deadline import Overdue, deadline
from ..user_code.errors import user_errors
from ..user_code.exact import exactly
from ..user_code.imports import HELPERS, forget_edited_helpers
from ..user_code.loading import UserFile, catalogue_with
from ..user_code.models import ModelName
from ..user_code.plain_arithmetic import plain_arithmetic
from ..witness.reuse import reuse_a_counterexample
from .kept_files import KeptFile
from .profiles import PROFILES, Profile
from .selection import under

_IN_FRACTIONS = ("search", REPLAY)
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
    proof_profile: str | None = None
    writes: Writes = "nothing"
    seeks_sums: bool = False
    claim_objects: tuple[Claim, ...] = ()
    """Claims that were handed over in Python. Their tasks run in the caller's process."""
    needs_proofs: bool = False
    suspects: tuple[Suspect, ...] = ()
    kept: tuple[KeptFile, ...] = ()
    constants: tuple[Constant, ...] = ()
    """What the user's program reads, as the caller's process has it."""
    code: str = field(default_factory=code_digest)
    run: str = field(default_factory=current_run)

    @property
    def has_users_files(self) -> bool:
        return bool(self.sources) or any(each.file for each in self.models)

    def option_for(self, claim: Claim) -> str | None:
        """Return the `--model` that names the claim's model, if that is in a user's file."""
        return next((x.option for x in self.models if x.file and x.name == claim.model.name), None)

    def command(self, verb: str, claim: Claim, *flags: str) -> str:
        """Write a command about this one claim, under its model."""
        words = ["secretary", verb, claim.id, *(["--claims", claim.file] if claim.file else [])]
        if claim.model.is_changed:
            words += ["--model", self.option_for(claim) or claim.model.name]
            words += [f"--set={name}={exact(x)}" for name, x in claim.model.values.items()]
        return printable(command_line([*words, *flags]))

    def kept_for(self, claim: Claim, engine: str) -> list[Path]:
        return [x.path for x in self.kept if (x.claim, x.engine) == (claim.name, engine)]

    def profile_for(self, claim: Claim) -> Profile:
        if claim.model.is_changed and self.model_profile:
            return PROFILES[self.model_profile]
        proof = PROFILES[self.proof_profile or self.profile].proof
        return replace(PROFILES[self.profile], proof=proof)

    @property
    def fingerprint(self) -> str:
        """A digest that is equal for two runs whose tasks give the same evidence.

        The helpers are left out, since a task may import one late. Its evidence lists them. So
        are the kept files, which the report of an interrupted run may have replaced.
        """
        files = [*self.sources, *(each.file for each in self.models if each.file)]
        texts = [file.text for file in files]
        models = [(each.name, each.values) for each in self.models]
        profiles = self.profile, self.model_profile, self.proof_profile
        proofs = self.export, self.writes, self.seeks_sums
        objects = [claim.id for claim in self.claim_objects]
        suspects = [(name, to_document(instance)) for name, instance in self.suspects]
        decisive = (profiles, self.seed, texts, objects, models, proofs, suspects, self.code)
        return sha256(repr(decisive).encode()).hexdigest()


class Task(NamedTuple):
    claim: str
    engine: str
    part: int = 0
    model: str = PAPER.name
    narrowing: str = ""

    @staticmethod
    def of(claim: Claim, engine: str, part: int = 0) -> "Task":
        return Task(claim.id, engine, part, claim.model.name, claim.narrowing)


def plan(claims: Iterable[Claim], engines: Sequence[str], settings: Settings) -> list[Task]:
    """List the tasks claim by claim, so that a run which is cut short has whole verdicts.

    The long screening is not among them, since it depends on what these find.
    """
    return [
        Task.of(claim, engine, part)
        for claim in claims
        for engine in engines
        for part in range(
            len(parts(claim, settings.profile_for(claim).sweep)) if engine == "sweep" else 1
        )
    ]


def claim_of(task: Task, settings: Settings) -> Claim:
    model = next(each for each in settings.models if each.name == task.model)
    claim = under(catalogue_with(settings.sources, settings.claim_objects)[task.claim], model.model)
    return (task.narrowing and narrowed(claim, task.narrowing)) or claim


def time_limit(claim: Claim, settings: Settings) -> int | None:
    """Return the seconds for a task, or None if it has no limit.

    Only a user's code has one. A claim object has none, since its user may be at a breakpoint.
    """
    is_users = claim.file or settings.option_for(claim)
    return settings.profile_for(claim).seconds if is_users and not settings.claim_objects else None


def given_up(task: Task, seconds: int | None) -> Evidence:
    # Nothing can pass unless the claim has been run as it is written.
    verdict: Finding = "inconclusive" if task.engine in _IN_FRACTIONS else "abstained"
    return Evidence(verdict, reason=f"the {task.engine} engine gave up after {seconds} s")


def prepare(task: Task, settings: Settings) -> None:
    """Load the user's files, and refuse a claim with a slip, which could otherwise be proved."""
    if settings.run != current_run():
        join_run(settings.run)
        forget_edited_helpers()
    claim = claim_of(task, settings)
    require_the_same(settings.constants)
    if claim.file:
        _vet(claim, is_timed=not settings.claim_objects)


@run_cache(256)
def _vet(claim: Claim, *, is_timed: bool) -> None:
    from ..search.claim_slips import vet

    with exactly(claim.functions):
        vet(claim, "".join(linecache.getlines(claim.file)), is_timed=is_timed)


def perform(task: Task, settings: Settings) -> Evidence:
    if settings.code != code_digest():
        return Evidence("inconclusive", reason="a worker has another version of batch-secretary")
    with _ONE_AT_A_TIME, redirect_stdout(sys.stderr):
        prepare(task, settings)
        claim = claim_of(task, settings)
        with exactly(claim.functions):
            evidence = _evidence_or_reason(claim, task, settings)
            places = [] if task.part else plain_arithmetic()
        return replace(evidence, helpers=dict(HELPERS), plain_arithmetic=places)


def _evidence_or_reason(claim: Claim, task: Task, settings: Settings) -> Evidence:
    seconds = time_limit(claim, settings)
    try:
        with user_errors(claim.file, claim.id), deadline(seconds):
            return _evidence(claim, task, settings)
    except Overdue:
        return given_up(task, seconds)
    except Exception as error:
        if not isinstance(error, InputError) or not (claim.file or isinstance(error, ModelError)):
            reason = f"the {task.engine} engine failed: {type(error).__name__}: {error}"
            return Evidence("inconclusive", reason=printable(reason))
        # On plain fractions an error is the claim's own. Elsewhere it may be the arithmetic's.
        if task.engine in _IN_FRACTIONS:
            raise
        return Evidence("abstained", reason=printable(f"the claim raised {error.cause}"))


def _evidence(claim: Claim, task: Task, settings: Settings) -> Evidence:
    profile = settings.profile_for(claim)
    if task.engine == REPLAY:
        return reuse_a_counterexample(claim, settings.kept_for(claim, REPLAY))
    if task.engine == "search":
        from ..search.engine import hunt, search

        if task.part:
            return hunt(claim, profile.search, settings.seed, task.part)
        return search(claim, profile.search, settings.seed, settings.suspects)
    if task.engine == "sweep":
        from ..sweep.engine import sweep

        return sweep(claim, profile.sweep, task.part)
    from ..prove.reuse import reuse_or_prove

    options = replace(profile.proof, writes=settings.writes, seeks_sums=settings.seeks_sums)
    return reuse_or_prove(claim, options, settings.kept_for(claim, "prove"), export=settings.export)


def counterexample_name(settings: Settings, claim: Claim) -> str:
    """Return the path of the claim's counterexample within a report's folder."""
    return f"counterexamples/{_file_name(settings, claim)}"


def proof_name(settings: Settings, claim: Claim, suffix: str = ".json") -> str:
    return f"proofs/{_file_name(settings, claim, suffix)}"


def _file_name(settings: Settings, claim: Claim, suffix: str = ".json") -> str:
    """Name a claim's file. The model is named only where the run has several."""
    return f"{claim.name if len(settings.models) > 1 else claim.id}{suffix}"
