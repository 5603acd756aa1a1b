"""What a run found, in words. Every sentence is chosen by the verdicts, not by the expectations."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ...properties.catalogue import CATALOGUE, GISTS, GROUPS
from ..evidence import BOUNDED, KINDS, Evidence, Result
from ..run.verify import VerifyRun
from ..text.markup import listing

_GENERAL = "every law, cost and horizon; "
_ERRORS = {
    "printed.threshold-rule": "the single threshold",
    "printed.threshold-indicator": "the single threshold",
    "printed.conclusion-direction": "the direction in §4",
    "printed.theoremA1.ii.negative-offers": "the set M",
    "printed.theoremA1.iii.above": "the threshold of Theorem A.1(iii)",
}
"""The error that each of these shows. Any other printed claim shows a convention or a misprint."""
_WORST_FIRST = ("refuted", "inconclusive", "vacuous", "held", BOUNDED, "proved")


class ResultRow(NamedTuple):
    """A numbered lemma or theorem, which is as good as its weakest part."""

    title: str
    gist: str
    label: str
    scope: str
    variants: list[Result]
    """The refuted claims that drop one of its assumptions."""
    parts: list[Result]


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def tally_text(results: Sequence[Result]) -> str:
    in_order = sorted(results, key=lambda result: (KINDS.index(result.kind), result.label))
    found = Counter(result.label for result in in_order)
    return ", ".join(f"{count} {label}" for label, count in found.items())


def weakest(results: Sequence[Result]) -> Result:
    return min(results, key=lambda result: _WORST_FIRST.index(result.kind))


def reuse_text(run: VerifyRun) -> str:
    """Say, after a space, how many verdicts rest on kept files. It is empty if none was tried."""
    if not run.settings.kept and not run.stale:
        return ""
    count = Counter(result.verdict for result in run.results if result.is_reused)
    proofs, others = plural(count["proved"], "proof"), plural(count["refuted"], "counterexample")
    return f" Reused, and checked again: {proofs} and {others}."


def headline(run: VerifyRun) -> str:
    unexpected = sum(not result.as_expected for result in run.results)
    text = f"{plural(len(run.results), 'claim')}: {tally_text(run.results)}.{reuse_text(run)}"
    if run.cut_short:
        return f"{text} Incomplete: {run.cut_short}."
    return f"{text} {unexpected} not as expected." if unexpected else f"{text} All as expected."


def short_scope(result: Result) -> str:
    """Return the scope without what every proof covers, or what the verdict's label says."""
    classes = result.evidence["prove"].classes if result.every_size else ""
    return result.scope.removeprefix(_GENERAL).removesuffix(classes and f"; {classes}")


class Findings:
    """The results for the paper's own model, by group."""

    def __init__(self, run: VerifyRun) -> None:
        self.run = run
        self.results = {r.claim.id: r for r in run.results if not r.claim.model.is_changed}
        groups = {
            group: [r for r in self.results.values() if r.claim.group == group] for group in GROUPS
        }
        self.groups = {group: results for group, results in groups.items() if results}
        self.numbered = [r for r in groups["paper"] if r.claim.numbered_result]
        self.unnumbered = [r for r in groups["paper"] if not r.claim.numbered_result]
        self.corrections = [r for r in groups["printed"] if r.verdict == "refuted"]
        ids = [result.claim.id for result in self.corrections]
        self.errors = list(dict.fromkeys(error for id, error in _ERRORS.items() if id in ids))
        self.dropped, self.beyond, self.own = groups["without"], groups["beyond"], groups["user"]
        self.unexpected = [r for r in run.results if not r.as_expected]

    @property
    def title(self) -> str:
        """The report's title. Only a run on the paper's claims and model judges the paper."""
        if any(result.claim.file for result in self.run.results):
            return "Claims about hiring in batches, checked"
        if not self.results:
            return "Changed models of hiring in batches, checked"
        return "Li and Yu (2021), checked"

    @cached_property
    def rows(self) -> list[ResultRow]:
        rows = []
        for title, gist in GISTS.items():
            if not (parts := [r for r in self.numbered if r.claim.numbered_result == title]):
                continue
            label = weakest(parts).label
            as_weak = [r for r in parts if r.label == label]
            if "proved" in label:
                scope = "; ".join(dict.fromkeys(map(short_scope, as_weak)))
            elif len(as_weak) == len(parts) > 1:
                scope = "in each part"
            else:
                scope = "in " + ", ".join(r.claim.id for r in as_weak)
            if len(parts) < (whole := sum(c.numbered_result == title for c in CATALOGUE.values())):
                scope += f"; only {len(parts)} of its {whole} parts were checked"
            variants = (
                r for r in self.results.values() if r.claim.fails_with and r.verdict == "refuted"
            )
            own = {
                r.claim.fails_with: r
                for r in variants
                if CATALOGUE[r.claim.compare].numbered_result == title
            }
            rows.append(ResultRow(title, gist, label, scope, list(own.values()), parts))
        return rows

    def lead(self) -> Iterator[str]:
        """Yield the sentences with which a report and the terminal's summary open."""
        if self.run.cut_short:
            yield f"This run is incomplete: {self.run.cut_short}."
        if self.unexpected:
            yield f"{plural(len(self.unexpected), 'claim')} did not end as expected."
        if self.numbered:
            yield self.numbered_sentence
        if self.errors:
            yield f"The text has {plural(len(self.errors), 'error')}: {listing(self.errors)}."
        if slight := sum(result.claim.id not in _ERRORS for result in self.corrections):
            yield (
                f"In {plural(slight, 'place')} it fails only if it is read to the letter, for a "
                "convention that it leaves unsaid or a misprint."
            )
        if refuted := sum(r.verdict == "refuted" for r in self.dropped):
            yield (
                f"We also broke {plural(len(self.dropped), 'statement')} on purpose, by "
                f"dropping an assumption. "
                f"{'All' if refuted == len(self.dropped) > 1 else refuted} of them then "
                f"{'fails' if refuted == 1 else 'fail'}."
            )
        for title, results in (
            ("The paper's other statements", self.unnumbered),
            ("Steps of its proofs, and their repairs", self.groups.get("steps")),
            ("Beyond the paper", self.beyond),
            ("Your claims", self.own),
        ):
            if results:
                yield f"{title}: {tally_text(results)}."

    @property
    def numbered_sentence(self) -> str:
        count, total = len(self.numbered), sum(bool(c.numbered_result) for c in CATALOGUE.values())
        if count < total or not all(r.every_size for r in self.numbered):
            return (
                f"Of the {total} parts of the numbered lemmas and theorems, this run checked "
                f"{count}: {tally_text(self.numbered)}."
            )
        confirmed = all(r.evidence["prove"].confirmed_by_cvc5 for r in self.numbered)
        provers = (
            "All {} parts have proofs that the kernel checked, and that cvc5 confirms,"
            if confirmed
            else "All {} parts have proofs that the kernel checked,"
        )
        text = (
            f"The numbered lemmas and theorems hold. {provers.format(total)} for every n, d, "
            f"law, cost and horizon, with the provisos below."
        )
        if all(r.every_k for r in self.numbered if r.claim.id.startswith("theoremA")):
            text += " Theorems A.1 and A.2 hold for every number of classes."
        return text


def evidence_text(evidence: Evidence) -> str:
    """One engine's counts, scope and reason."""
    tally, parts = evidence.tally, []
    if evidence.failing_instances:
        swept = evidence.instances + evidence.idle_instances
        tenths = 1000 * evidence.failing_instances // swept
        share = f"{tenths // 10}.{tenths % 10}%" if tenths else "under 0.1%"
        parts.append(f"{evidence.failing_instances:,} of {swept:,} instances fail ({share})")
    elif evidence.instances:
        parts.append(
            f"{evidence.instances:,} instances, {tally.obligations:,} obligations "
            f"({tally.strict:,} strict, {tally.tight:,} tight)"
        )
    if evidence.screened:
        parts.append(f"{evidence.screened:,} screened")
    if tally.off_the_chain:
        parts.append(f"{tally.off_the_chain:,} skipped, off the Markov chain")
    if evidence.verdict == "proved":
        parts.append(plural(evidence.proved_obligations, "obligation"))
    rests = f"rests on {', '.join(evidence.rests_on)}" if evidence.rests_on else ""
    confirmed = "confirmed by cvc5" if evidence.confirmed_by_cvc5 else ""
    reused = "reused, and checked again" if evidence.reused_from else ""
    texts = [*parts, evidence.full_scope, rests, confirmed, reused, evidence.reason]
    return "; ".join(filter(None, texts))
