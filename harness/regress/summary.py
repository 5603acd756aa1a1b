"""The result of `regress`, for a person and as JSON."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ...model.display import exact, shown_by_class
from ...model.errors import printable
from ...model.files.fields import Document
from ...model.files.stored import stored
from ...model.instance import Counts, Instance
from ..report.tables import describe
from ..text.blocks import Block, fitted_to_a_screen, plain
from ..text.commands import command_line
from .checks.check import instance_of
from .diagnosis import Diagnosis
from .solver.session import Probing, Session
from .suite import CHECKS, CheckResult, doubt

_KINDS = {
    "kept": "kept failures",
    "literal": "against the literal recursion",
    "instance": "your own instances, against our solver",
    "claim": "against the paper's claims",
    "relation": "relations with no oracle",
}


def explain(session: Session, diagnosis: Diagnosis, file: Path | None) -> str:
    failure, case = diagnosis.failure, diagnosis.case
    blocks: list[Block] = [
        *describe(instance_of(case), which="The smallest failing instance found")
    ]
    if case.rival:
        blocks += describe(case.rival, which="The second instance")
    blocks = fitted_to_a_screen(blocks)
    is_table = (
        failure.steps[-1].check.name.startswith(("literal.", "instance")) and not failure.fault
    )
    lead = "The first wrong entry, going backward in time" if is_table else "What went wrong"
    blocks.append(f"{lead}: {failure.text.removesuffix('.')}.")
    if diagnosis.broken:
        names = ", ".join(f"{claim.id} ({claim.place})" for claim in diagnosis.broken)
        blocks.append(f"On this instance, the solver's own answers break: {names}.")
    if not diagnosis.repeats:
        blocks.append(
            "It did not happen again on a fresh process: the solver is not deterministic."
        )
    if earlier := len(failure.steps) - 1:
        blocks.append(
            f"It happens only after other instances ({earlier} in the file): look "
            "for a stale cache."
        )
    if diagnosis.advice:
        blocks.append(diagnosis.advice)
    if file:
        flags = chain(*(session.flags | {"--replay": str(file)}).items())
        command = command_line(["secretary", "regress", *session.options, *flags], session.folder)
        blocks.append(f"To reproduce: {command}")
    return plain(blocks)


def caveats(session: Session, refused: int) -> list[str]:
    """List where a pass may hide a fault, though the user did not ask to leave anything out."""
    found = []
    if session.learned.is_narrow:
        found.append(f"scope learned, not declared: {session.learned}")
    if refused:
        found.append(f"instances that the solver refused within its scope: {refused:,}")
    if session.too_slow_for:
        found.append(f"too slow to be checked at {_InstanceSize.of(session.too_slow_for)}")
    if session.unclimbed:
        first = min(map(_InstanceSize.of, session.unclimbed), key=lambda size: size.cells)
        found.append(f"relations cut short before {first}")
    return found


@dataclass(frozen=True)
class Summary:
    session: Session
    seed: int
    outcomes: Sequence[CheckResult]
    diagnosis: Diagnosis | None
    file: Path | None

    @property
    def failed(self) -> list[CheckResult]:
        return [outcome for outcome in self.outcomes if outcome.failure]

    @property
    def instances(self) -> int:
        return sum(outcome.instances for outcome in self.outcomes)

    @property
    def skipped(self) -> Counter[str]:
        return sum((outcome.skipped for outcome in self.outcomes), Counter())

    @property
    def passed(self) -> bool:
        return not self.failed and not self.doubt

    @property
    def doubt(self) -> str:
        return "" if self.failed else doubt(self.session, self.outcomes)

    @property
    def caveats(self) -> list[str]:
        return caveats(self.session, self.skipped.total())

    @property
    def _is_scope_known(self) -> bool:
        return self.session.probing is Probing.DONE or "--scope" in self.session.flags

    @property
    def verdict(self) -> str:
        return "FAILED" if self.failed else "INCONCLUSIVE" if self.doubt else "PASSED"

    @property
    def notes(self) -> list[str]:
        notes = [
            f"Skipped {count:,} instances as unsupported: {why}"
            for why, count in self.skipped.most_common(5)
        ]
        notes += [
            f"The solver warned, at line {x.line} of {Path(x.file).name}: {x.category}: {x.text}"
            for x in self.session.warnings.values()
        ]
        if self.session.other_ties and self.passed:
            ties = f"{self.session.other_ties:,} tied decisions"
            notes.append(
                f"Note: the solver has another tie rule. In {ties} it chose a different "
                "optimal action."
            )
        related = [o.largest for o in self.outcomes if o.largest and o.name.startswith("relation.")]
        if related and self.passed:
            largest = max(map(_InstanceSize.of, related), key=lambda size: size.cells)
            notes.append(f"Relations reached {largest}.")
        if self.session.unclimbed:
            notes.append("A relation stops at the first size at which the solver is slow.")
        if self.passed and self.session.compared:
            notes.append(
                f"Compared on {len(self.session.compared):,} distinct instances with T > 1 and "
                f"d > 0. Among the largest: {_largest(self.session.compared)}."
            )
        return [*notes, *filter(None, [self.doubt])]

    def text(self) -> str:
        session = self.session
        lines = [f"solver: {session.file}"] if session.file else []
        if session.probing is Probing.ALL_REFUSED and "--scope" not in session.flags:
            lines.append("scope: unknown, since the solver refused every probe")
        elif session.probing is not Probing.NOT_DONE:
            lines.append(f"scope ({_origin(session)}): {session.scope}")
        if session.model.is_changed:
            left_out = sum(not check.suits(session.model) for check in CHECKS.values())
            lines.append(
                f"model: {session.model.name}; {left_out} checks that it need not pass are left out"
            )
            lines.append(session.model.summary)
        for kind, title in _KINDS.items():
            if own := [outcome for outcome in self.outcomes if outcome.name.startswith(kind)]:
                statuses = Counter(outcome.status for outcome in own)
                tally = ", ".join(f"{count} {status}" for status, count in sorted(statuses.items()))
                lines.append(f"{title}: {tally} (instances: {sum(o.instances for o in own):,})")
        if self.diagnosis:
            lines += ["", *explain(self.session, self.diagnosis, self.file).split("\n"), ""]
        if self.failed:
            lines.append("Failed checks:")
            for outcome in self.failed:
                fault = outcome.failure and outcome.failure.fault
                lines.append(f"  {outcome.name}: {fault}" if fault else f"  {outcome.name}")
        last = self.verdict
        if self.passed and self.caveats:
            last += f" ({'; '.join(self.caveats)})"
        return "\n".join(map(printable, [*lines, *self.notes, last]))

    def document(self) -> Document:
        model = self.session.model
        failure = self.diagnosis and {
            "case": self.diagnosis.case.to_document(),
            "message": self.diagnosis.failure.text,
            "broken_claims": [claim.id for claim in self.diagnosis.broken],
            "explanation": explain(self.session, self.diagnosis, self.file),
            "file": self.file and str(self.file),
        }
        checks = [
            {
                "name": outcome.name,
                "status": outcome.status,
                "instances": outcome.instances,
                "skipped": outcome.skipped.total(),
                "message": outcome.failure and outcome.failure.text,
            }
            for outcome in self.outcomes
        ]
        return stored(
            {
                "passed": self.passed,
                "verdict": self.verdict.lower(),
                **({"solver": self.session.file} if self.session.file else {}),
                "scope": str(self.session.scope) if self._is_scope_known else "unknown",
                **({"caveats": self.caveats} if self.caveats else {}),
                **({"model": model.name, **model.to_document()} if model.is_changed else {}),
                "comparisons": len(self.session.compared),
                "seed": self.seed,
                "tolerance": exact(self.session.tolerance),
                "instances": self.instances,
                "skipped": self.skipped.total(),
                "notes": self.notes,
                "failure": failure,
                "checks": checks,
            }
        )


def _origin(session: Session) -> str:
    if "--scope" not in session.flags:
        return "learned"
    return "declared and learned" if session.learned.is_narrow else "declared"


class _InstanceSize(NamedTuple):
    periods: int
    candidates: int
    vacancies: Counts

    @staticmethod
    def of(instance: Instance) -> "_InstanceSize":
        return _InstanceSize(instance.periods, max(instance.batch_sizes), instance.vacancies)

    @property
    def cells(self) -> int:
        return self.periods * sum(self.vacancies)

    def __str__(self) -> str:
        return f"T = {self.periods}, n = {self.candidates}, d = {shown_by_class(self.vacancies)}"


def _largest(compared: Collection[Instance]) -> str:
    """Name the sizes of the compared instances that are largest in table, T, n and d."""
    measures: list[Callable[[_InstanceSize], int]] = [
        lambda size: size.cells,
        lambda size: size.periods,
        lambda size: size.candidates,
        lambda size: sum(size.vacancies),
    ]
    ranked = sorted(
        set(map(_InstanceSize.of, compared)), key=lambda size: (size.cells, size), reverse=True
    )
    return "; ".join(dict.fromkeys(str(max(ranked, key=measure)) for measure in measures))
