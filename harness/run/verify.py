"""The main job: run the engines on the claims, and weigh their evidence against each other."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from ...properties.claim import Claim
from ...properties.domains.cases import Case
from ..evidence import ENGINES, REPLAY, Evidence, Result, merged
from ..prove.sizes import covers, proved_sizes
from ..sweep.engine import should_have_found
from ..user_code.errors import user_errors
from ..user_code.exact import exactly
from ..user_code.worker_process import WorkerLost
from ..witness.best_witness import best_witness, made_firm
from ..witness.exact import refutes
from .journal import Journal
from .ledger import Ledger
from .profiles import Profile
from .selection import LeftOut
from .tasks import Settings, Task, plan
from .workers import Workers, in_this_process

INTERRUPTED = "the run was interrupted"


@dataclass(frozen=True)
class VerifyRun:
    settings: Settings
    engines: Sequence[str]
    results: list[Result]
    cut_short: str = ""
    """Why some tasks did not finish."""
    left_out: Sequence[LeftOut] = ()
    stale: Sequence[str] = ()
    """A line on each kept file that was tried, and did not check."""
    narrowings: Sequence[Result] = ()
    """The verdicts of refuted claims under further assumptions, if those were asked for."""

    def narrowings_of(self, result: Result) -> list[Result]:
        return [each for each in self.narrowings if each.claim.name == result.claim.name]

    @property
    def is_finished(self) -> bool:
        """Tell whether every task gave its evidence, so that there is nothing to resume."""
        evidence = (each for result in self.results for each in result.evidence.values())
        return not self.cut_short and all(each.verdict != "inconclusive" for each in evidence)

    @property
    def as_expected(self) -> bool:
        if self.cut_short or any(result.disagreement for result in self.narrowings):
            return False
        return all(result.as_expected for result in self.results)


def verify(
    claims: Sequence[Claim],
    settings: Settings,
    engines: Sequence[str] = ENGINES,
    *,
    left_out: Sequence[LeftOut] = (),
    workers: Workers = in_this_process,
    journal: Journal | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
    search_first: bool = False,
) -> VerifyRun:
    """Run the engines. With `search_first`, the others are spared what the search refutes."""
    ledger, cut_short = Ledger(journal.earlier if journal else {}), ""

    def perform(tasks: Sequence[Task]) -> None:
        ledger.plan(tasks)
        progress(*ledger.progress)
        if pending := list(filter(ledger.is_wanted, tasks)):
            with closing(workers(pending, settings, ledger.is_wanted)) as finished:
                for task, evidence in finished:
                    ledger.record(task, evidence)
                    if journal:
                        journal.record(task, evidence)
                    progress(*ledger.progress)

    def found_by(engine: str, claim: Claim) -> Evidence:
        parts = ledger.parts(claim, engine, Evidence("inconclusive", reason=cut_short))
        return merged(parts) if parts else Evidence("abstained")

    def needs_the_engines(claim: Claim) -> bool:
        return found_by(REPLAY, claim).verdict == "abstained"

    def gathered(claim: Claim) -> dict[str, Evidence]:
        asked = engines if needs_the_engines(claim) else [REPLAY]
        return {x: found_by(x, claim) for x in asked if ledger.has_planned(claim, x)}

    def first_tasks() -> list[Task]:
        unsettled = (x for x in claims if not (search_first and found_by("search", x).witness))
        return plan(filter(needs_the_engines, unsettled), engines, settings)

    def hunts() -> list[Task]:
        return [task for claim in claims for task in _hunts(claim, gathered(claim), settings)]

    try:
        perform(plan((x for x in claims if settings.kept_for(x, REPLAY)), [REPLAY], settings))
        if search_first and "search" in engines:
            perform(plan(filter(needs_the_engines, claims), ["search"], settings))
        perform(first_tasks())
        perform(hunts())
    except (KeyboardInterrupt, WorkerLost) as error:
        is_ours = isinstance(error, KeyboardInterrupt)
        cut_short = INTERRUPTED if is_ours else str(error) or "a worker died"
        # A claim that was still owed a task, such as its long screening, has not held.
        ledger.plan(first_tasks())
        ledger.plan(hunts())
    results = [weigh(claim, gathered(claim), settings.profile_for(claim)) for claim in claims]
    results = [replace(result, needs_a_proof=settings.needs_proofs) for result in results]
    stale = [x for claim in claims for way in (REPLAY, "prove") for x in found_by(way, claim).stale]
    return VerifyRun(settings, engines, results, cut_short, left_out, stale)


def _hunts(claim: Claim, evidence: Mapping[str, Evidence], settings: Settings) -> list[Task]:
    """List the tasks of the long screening, unless the claim is refuted or proved for all sizes."""
    is_settled = any(
        each.verdict in ("refuted", "inconclusive") or (each.every_size and not each.classes)
        for each in evidence.values()
    )
    if is_settled or "search" not in evidence:
        return []
    count = settings.profile_for(claim).search.hunts(claim)
    return [Task.of(claim, "search", part) for part in range(1, count + 1)]


def weigh(claim: Claim, evidence: Mapping[str, Evidence], profile: Profile) -> Result:
    """Reach a verdict from the engines' evidence.

    Every witness faces the literal recursion once more, here, wherever it came from.
    """
    conflicts = [each.conflict for each in evidence.values() if each.conflict]
    witnesses = []
    with exactly(claim.functions), user_errors(claim.file, claim.id):
        for engine, each in evidence.items():
            if each.witness and refutes(claim, each.witness):
                witnesses.append(each.witness)
                missed = _missed_by(claim, each.witness, evidence, profile)
                conflicts += [
                    f"the {engine} engine has a counterexample {where}" for where in missed
                ]
            elif each.verdict == "refuted":
                conflicts.append(f"the {engine} engine's counterexample does not replay")
        shown = best_witness(claim, witnesses)
        if shown and REPLAY not in evidence:
            shown = made_firm(claim, shown)
    if (proof := evidence.get("prove")) and proof.confirmed_by_cvc5 is False:
        conflicts.append("cvc5 did not confirm z3's proof")
    return Result(claim, evidence, shown, "; ".join(conflicts))


def _missed_by(
    claim: Claim, witness: Case, evidence: Mapping[str, Evidence], profile: Profile
) -> list[str]:
    """Find an engine that should have met the witness.

    A counterexample beyond an engine's scope is no disagreement. One within it is.
    """
    verdicts = {engine: each.verdict for engine, each in evidence.items()}
    missed = []
    if verdicts.get("prove") == "proved":
        sizes = proved_sizes(claim, profile.proof, evidence["prove"])
        if covers(claim, sizes, witness):
            missed.append("at a size that was proved")
    if verdicts.get("sweep") in ("held", "vacuous") and should_have_found(
        claim, profile.sweep, witness
    ):
        missed.append("that the sweep passed")
    return missed
