"""One `verify`, from its options to its files. The command, Python and pytest all come here."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from itertools import starmap
from pathlib import Path
from typing import NamedTuple

from ..model import limits
from ..model.errors import InputError, quoted, suggestion, within
from ..model.files.fields import Document
from ..model.instance import Instance
from ..model.literal import literal_steps
from ..model.run_caches import start_a_run
from ..properties.catalogue import select
from ..properties.claim import Claim
from .evidence import ENGINES
from .files.instance_files import load
from .files.writing import check_replaceable, locked
from .report import folder
from .run.journal import Journal
from .run.kept_files import check_folders, kept_files
from .run.narrow import with_narrowings
from .run.profiles import profile_named
from .run.selection import LeftOut, check_breaks, selection
from .run.tasks import Settings
from .run.verify import VerifyRun, verify
from .run.workers import Workers, cores, in_this_process, on_cluster, on_cores
from .search.settings import Suspect
from .user_code.constants import constants_of
from .user_code.loading import catalogue_with, read_user_files
from .user_code.models import named_models
from .user_code.program import PROGRAM


@dataclass(frozen=True, kw_only=True)
class Options:
    """The flags of `secretary verify`, and any claims that were handed over as objects."""

    ids: Sequence[str] = ()
    claim_files: Sequence[Path] = ()
    claim_objects: Sequence[Claim] = ()
    models: Sequence[str] = ()
    values: Sequence[str] = ()
    instances: Sequence[Path | Instance] = ()
    profile: str = "ci"
    model_profile: str | None = None
    proof_profile: str | None = None
    engines: Sequence[str] = ()
    seed: int = 0
    require: str | None = None
    out: Path | None = None
    smt: Path | None = None
    workers: int | None = None
    scheduler: str | None = None
    resume: bool = False
    reuse: Sequence[Path] = ()
    narrow: int = 0
    """The most assumptions that are added at once to a refuted claim."""

    def __post_init__(self) -> None:
        profile_named(self.profile, "--profile")
        profile_named(self.model_profile or self.profile, "--model-profile")
        profile_named(self.proof_profile or self.profile, "--proof-profile")
        for engine in self.engines:
            if engine not in ENGINES:
                cause = f"unknown engine {quoted(str(engine))}; {suggestion(str(engine), ENGINES)}"
                raise InputError(cause, "--engine")
        if self.require not in (None, "proved"):
            raise InputError('the only thing that can be required is "proved"', "--require")
        if self.require and self.engines and "prove" not in self.engines:
            raise InputError("needs the prover; add --engine prove", "--require")
        if self.instances and self.engines and "search" not in self.engines:
            raise InputError("needs the search; add --engine search", "--instance")
        if self.workers is not None and (not isinstance(self.workers, int) or self.workers < 1):
            raise InputError("must be a whole number, at least 1", "--workers")
        if self.resume and self.out is None:
            raise InputError("needs the --out folder of the unfinished run", "--resume")
        if self.claim_objects and (self.scheduler or self.resume):
            raise InputError(
                "needs the claims in a file, and not as objects", "--scheduler or --resume"
            )


def _suspect(number: int, given: Path | Instance) -> Suspect:
    """Read an instance of the user's, and refuse one that the literal recursion cannot solve."""
    if isinstance(given, Instance):
        suspect = Suspect(f"instance {number}", given)
    else:
        suspect = Suspect(str(given), load(given, any_cost_order=True))
    with within(file=suspect.name):
        if not suspect.instance.is_finite:
            raise InputError("a claim is checked exactly, so it needs a finite law", "scores")
        limits.LITERAL_WORK.check(literal_steps(suspect.instance))
    return suspect


class Outcome(NamedTuple):
    run: VerifyRun
    document: Document | None
    """The contents of `report.json`, if a report was written."""
    can_resume: bool


@dataclass(frozen=True)
class Job:
    options: Options
    settings: Settings
    claims: Sequence[Claim]
    left_out: Sequence[LeftOut]

    @staticmethod
    def of(options: Options) -> "Job":
        """Start a run: load the user's files, and select the claims. Nothing is written yet."""
        if PROGRAM.is_running_in_this_thread:
            raise InputError(
                "a claim or a rule cannot start another run; call it outside", "verify"
            )
        start_a_run()
        check_folders(options.reuse, options.out)
        sources, objects = read_user_files(options.claim_files), tuple(options.claim_objects)
        catalogue = catalogue_with(sources, objects)
        names = named_models(options.models or ["paper"], options.values)
        for each in names:
            check_breaks(each.model, catalogue)
        claims, left_out = selection(select(catalogue, options.ids), [x.model for x in names])
        settings = Settings(
            options.profile,
            options.seed,
            sources,
            names,
            export=options.smt is not None,
            model_profile=options.model_profile,
            proof_profile=options.proof_profile,
            writes="one size" if options.out else "nothing",
            seeks_sums=(options.proof_profile or options.profile) == "deep",
            claim_objects=objects,
            needs_proofs=options.require == "proved",
            constants=() if objects else constants_of(f for x in claims for f in x.functions),
            suspects=tuple(starmap(_suspect, enumerate(options.instances, 1))),
        )
        return Job(options, settings, claims, left_out)

    @staticmethod
    def of_one_claim(options: Options) -> "Job":
        """Start a run of the one claim that an id names, though others may lie below it."""
        job = Job.of(options)
        claims = [x for x in job.claims if x.id in options.ids] or job.claims
        if claims[1:]:
            names = ", ".join(each.name for each in claims)
            cause = f"this command takes one claim under one model; choose from {names}"
            raise InputError(cause, "ID")
        return replace(job, claims=claims, options=replace(options, ids=[claims[0].id]))

    def perform(
        self,
        progress: Callable[[int, int], object] = lambda done, total: None,
        remark: Callable[[str], object] = lambda text: None,
    ) -> Outcome:
        out, smt = self.options.out, self.options.smt
        if smt:
            check_replaceable(smt / f"{claim.name}.smt2" for claim in self.claims)
        kept, broken = kept_files(self.options.reuse, self.claims)
        job = replace(self, settings=replace(self.settings, kept=kept))
        if out:
            folder.check_destination(out, self.claims, job.settings)
        with locked(out) if out else nullcontext():
            return job._run_and_write(progress, remark, broken)

    def _run_and_write(
        self,
        progress: Callable[[int, int], object],
        remark: Callable[[str], object],
        broken: Sequence[str],
    ) -> Outcome:
        out, smt, resume = self.options.out, self.options.smt, self.options.resume
        journal = Journal(out, self.settings, resume=resume) if out else None
        if journal and resume:
            remark(f"resuming with {len(journal.earlier)} finished tasks")
        engines = [engine for engine in ENGINES if engine in (self.options.engines or ENGINES)]
        check = partial(verify, engines=engines, workers=self._workers(), progress=progress)
        run = check(self.claims, self.settings, left_out=self.left_out, journal=journal)
        run = replace(run, stale=[*broken, *run.stale])
        # Nothing is written or kept of a narrowing but its verdict.
        brief = replace(self.settings, export=False, writes="nothing", seeks_sums=False, kept=())
        if self.options.narrow == 1:
            # A report has hundreds to try, and calls only a proof for every size a repair.
            brief = replace(brief, profile="quick", model_profile=None, proof_profile=None)
        again = partial(check, settings=brief, search_first=True)
        refuted = [x for x in run.results if x.witness and self._is_worth_narrowing(x.claim)]
        run = with_narrowings(run, refuted, self.options.narrow, again)
        if smt:
            folder.write_queries(smt, run)
        document = folder.write_report(out, run) if out else None
        if journal and run.is_finished:
            journal.discard()
        return Outcome(run, document, can_resume=bool(journal) and not run.is_finished)

    def _is_worth_narrowing(self, claim: Claim) -> bool:
        return bool(claim.numbered_result or claim.file or claim.id in self.options.ids)

    def _workers(self) -> Workers:
        if self.options.claim_objects:
            return in_this_process
        if self.options.scheduler:
            return partial(on_cluster, self.options.scheduler)
        return partial(on_cores, self.options.workers or cores())
