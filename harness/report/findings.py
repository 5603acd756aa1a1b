"""What a run found, in words. Every sentence is chosen by the verdicts, not by the expectations."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ...properties.catalogue import CATALOGUE, GROUPS
from ..evidence import VERDICTS, Evidence, Result
from ..run.verify import Run


class Section(NamedTuple):
    title: str
    summary: str
    listed: list[Result]


def tally_text(results: list[Result]) -> str:
    found = Counter(result.verdict for result in results)
    return ", ".join(f"{found[verdict]} {verdict}" for verdict in VERDICTS if found[verdict])


def headline(run: Run) -> str:
    count = len(run.results)
    unexpected = sum(not result.as_expected for result in run.results)
    text = f"{count} claim{'s' * (count != 1)}: {tally_text(run.results)}."
    if run.cut_short:
        return f"{text} Incomplete: {run.cut_short}."
    return f"{text} {unexpected} not as expected." if unexpected else f"{text} All as expected."


def by_group(run: Run) -> dict[str, list[Result]]:
    groups = {group: [r for r in run.results if r.claim.group == group] for group in GROUPS}
    return {group: results for group, results in groups.items() if results}


def sections(run: Run) -> Iterator[Section]:
    if unexpected := [result for result in run.results if not result.as_expected]:
        yield Section("Not as expected", "Each of these makes the run fail.", unexpected)
    for group, results in by_group(run).items():
        refuted = [result for result in results if result.verdict == "refuted"]
        tally = f"Of {len(results)} checked: {tally_text(results)}."
        if group == "paper":
            rest = [result for result in results if result.verdict != "proved"]
            ending = " Those without a proof in this run:" if rest and len(rest) <= 8 else ""
            whole = ", ".join(_proved_whole(results))
            summary = f"{tally} Proved in every part: {whole}." if whole else tally
            summary += " A proof covers the sizes given beside it; “held” means tested only."
            yield Section("What holds", summary + ending, rest if ending else [])
        elif group == "printed":
            summary = (
                f"{tally} These are single sentences and formulas, read to the letter in a "
                "transcribed copy of the paper. Each stands beside the statement that "
                "takes its place."
            )
            yield Section("What fails as printed", summary, refuted)
        elif group == "without":
            summary = f"{tally} Each is a claim of the paper with one assumption dropped."
            yield Section("Which assumptions are needed", summary, refuted)
        else:
            yield Section(
                "What holds beyond the paper" if group == "beyond" else GROUPS[group],
                tally,
                results,
            )


def _proved_whole(results: list[Result]) -> list[str]:
    """The numbered lemmas and theorems of which this run proved every claim."""
    proved = {result.claim.id for result in results if result.verdict == "proved"}
    parts: dict[str, set[str]] = {}
    for claim in CATALOGUE.values():
        if name := re.fullmatch(r"(lemma|theorem)(A?)(\d)", claim.id.split(".")[0]):
            title = f"{name[1].title()} {name[2] and 'A.'}{name[3]}"
            parts.setdefault(title, set()).add(claim.id)
    return sorted(title for title, ids in parts.items() if ids <= proved)


def evidence_text(evidence: Evidence) -> str:
    """One engine's counts, scope and reason."""
    tally, parts = evidence.tally, []
    if evidence.failing_instances:
        tenths = 1000 * evidence.failing_instances // evidence.instances
        share = f"{tenths // 10}.{tenths % 10}%" if tenths else "under 0.1%"
        parts.append(
            f"{evidence.failing_instances:,} of {evidence.instances:,} instances fail ({share})"
        )
    elif evidence.instances:
        parts.append(
            f"{evidence.instances:,} instances, {tally.obligations:,} obligations "
            f"({tally.strict:,} strict, {tally.tight:,} tight)"
        )
    if evidence.verdict == "proved":
        parts.append(f"{evidence.proved_obligations:,} obligations")
    rests = f"rests on {', '.join(evidence.rests_on)}" if evidence.rests_on else ""
    return "; ".join(filter(None, [*parts, evidence.scope, rests, evidence.reason]))
