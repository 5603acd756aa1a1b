"""The result of `regress`, for a person, as JSON and as JUnit XML."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from ...model.display import decimal, exact
from ...model.errors import printable
from ...model.files.fields import Document
from ...model.files.stored import ORIGIN, stored
from ...model.instance import Instance
from ..report.blocks import Block, plain
from ..report.worked import counts, describe
from ..user_code import command_line
from .checks.check import instance_of
from .diagnosis import Diagnosis, most_telling
from .solver.session import Session
from .suite import CHECKS, CheckResult

ENOUGH_COMPARISONS = 20
"""Distinct instances with something to decide, on which a solver must meet the literal recursion.
"""
_KINDS = {
    "kept": "kept failures",
    "literal": "against the literal recursion",
    "claim": "against the paper's claims",
    "relation": "relations with no oracle",
}


def too_little_evidence(session: Session) -> str:
    """Why a run with no failure is no pass; empty if it is one."""
    if len(session.compared) >= ENOUGH_COMPARISONS:
        return ""
    return (
        f"The solver was compared with the literal recursion on {len(session.compared)} "
        f"instances with T > 1 and d > 0, and a pass needs {ENOUGH_COMPARISONS}. "
        "If the scope above is not the solver's, declare it with --scope."
    )


def explain(session: Session, diagnosis: Diagnosis, file: Path | None) -> str:
    failure, case = diagnosis.failure, diagnosis.case
    blocks: list[Block] = [
        *describe(instance_of(case), which="The smallest failing instance found")
    ]
    if case.rival:
        blocks += describe(case.rival, which="The second instance")
    is_table = failure.steps[-1].check.name.startswith("literal.") and not failure.fault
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
    if failure.gap and failure.may_be_rounding:
        size = math.log10(failure.gap.numerator) - math.log10(failure.gap.denominator)
        blocks.append(
            f"The relative error is only {decimal(failure.gap, 2)}. If the solver uses floating "
            f"point, pass --tolerance 1e{min(max(math.ceil(size) + 2, -9), -3)}."
        )
    if file:
        command = command_line(["secretary", "regress", *session.options, "--replay", str(file)])
        blocks.append(f"To reproduce: {command}")
    return plain(blocks)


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
        if self.failed:
            return ""
        if all(outcome.name.startswith("kept.") for outcome in self.outcomes):
            return (
                "" if self.instances else "The solver answered no instance, so nothing was checked."
            )
        return too_little_evidence(self.session)

    @property
    def verdict(self) -> str:
        return "FAILED" if self.failed else "INCONCLUSIVE" if self.doubt else "PASSED"

    @property
    def notes(self) -> list[str]:
        notes = [
            f"Skipped {count:,} instances as unsupported: {why}"
            for why, count in self.skipped.most_common(5)
        ]
        if self.session.other_ties and self.passed:
            ties = f"{self.session.other_ties:,} tied decisions"
            notes.append(
                f"Note: the solver has another tie rule. In {ties} it chose a different "
                "optimal action."
            )
        related = [o.largest for o in self.outcomes if o.largest and o.name.startswith("relation.")]
        if related and self.passed:
            largest = max(related, key=lambda each: each.periods * sum(each.vacancies))
            notes.append(f"Relations reached {_sizes(largest)}.")
        if self.session.slowest_rung is not None:
            notes.append("The solver ran out of time on the next size, which is no failure.")
        if self.passed and self.session.compared:
            largest = max(self.session.compared, key=lambda each: each.periods)
            widest = max(sum(each.vacancies) for each in self.session.compared)
            n = max(max(each.batch_sizes) for each in self.session.compared)
            notes.append(
                f"Compared on {len(self.session.compared):,} distinct instances with T > "
                f"1 and d > 0, up to T = {largest.periods}, n = {n}, d = {widest}."
            )
        return [*notes, *filter(None, [self.doubt])]

    def text(self) -> str:
        session, lines = self.session, []
        if not all(outcome.name.startswith("kept.") for outcome in self.outcomes):
            lines.append(
                f"scope ({'declared' if session.is_scope_declared else 'learned'}): {session.scope}"
            )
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
            lines.append("Failed checks:")
            for outcome in self.failed:
                fault = outcome.failure and outcome.failure.fault
                lines.append(f"  {outcome.name}: {fault}" if fault else f"  {outcome.name}")
        return "\n".join(map(printable, [*lines, *self.notes, self.verdict]))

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
                "scope": str(self.session.scope),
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

    def junit(self) -> str:
        suite = ElementTree.Element("testsuite", name="secretary regress")
        for outcome in self.outcomes:
            test = _test_case(suite, outcome.name, outcome.seconds)
            if failure := outcome.failure:
                element = ElementTree.SubElement(test, "failure", message=printable(failure.text))
                if self.diagnosis and outcome is most_telling(self.outcomes):
                    element.text = explain(self.session, self.diagnosis, self.file)
                else:
                    element.text = plain(describe(instance_of(failure.steps[-1].trial[0])))
            elif outcome.status != "passed":
                why = next(
                    iter(outcome.skipped),
                    outcome.status if outcome.has_run else "an earlier failure ended the run",
                )
                ElementTree.SubElement(test, "skipped", message=printable(why))
        if self.doubt:
            ElementTree.SubElement(
                _test_case(suite, "answers-something", 0), "failure", message=self.doubt
            )
        for name, path in (
            ("tests", "testcase"),
            ("failures", "*/failure"),
            ("skipped", "*/skipped"),
        ):
            suite.set(name, str(len(suite.findall(path))))
        suite.set("errors", "0")
        ElementTree.indent(suite)
        body = ElementTree.tostring(suite, encoding="unicode")
        return f'<?xml version="1.0" encoding="utf-8"?>\n<!-- {ORIGIN} -->\n{body}\n'


def _test_case(suite: ElementTree.Element, name: str, seconds: float) -> ElementTree.Element:
    attributes = {"classname": "regress", "name": printable(name), "time": f"{seconds:.3f}"}
    return ElementTree.SubElement(suite, "testcase", attributes)


def _sizes(instance: Instance) -> str:
    return (
        f"T = {instance.periods}, n = {max(instance.batch_sizes)}, d = {counts(instance.vacancies)}"
    )
