"""What one engine found about one claim, and the verdict that the findings add up to."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from ..model.files.fields import Document
from ..properties.claim import Claim
from ..properties.domains.cases import Case
from ..properties.language.obligations import Tally
from .exposition import Exposition

Verdict = Literal["refuted", "proved", "held", "vacuous", "inconclusive"]
Finding = Verdict | Literal["abstained"]
"""What one engine can conclude.

An engine abstains when its method does not reach the claim; its reason says why.
"""

VERDICTS: tuple[Verdict, ...] = ("proved", "held", "refuted", "vacuous", "inconclusive")
BOUNDED = "proved (bounded)"
KINDS = ("proved", BOUNDED, *VERDICTS[1:])
"""The verdicts, with bounded proofs apart."""
ENGINES = ("search", "sweep", "prove")


@dataclass
class Evidence:
    verdict: Finding
    scope: str = ""
    reason: str = ""
    instances: int = 0
    tally: Tally = field(default_factory=Tally)
    witness: Case | None = None
    failing_instances: int = 0
    """How many of the sweep's instances fail."""
    idle_lines: list[str] = field(default_factory=list)
    """The lines of a user's claim whose premise the search never met."""
    proved_obligations: int = 0
    rests_on: list[str] = field(default_factory=list)
    every_size: bool = False
    every_k: bool = False
    """Whether it is about several classes, and is proved for every number of them."""
    classes: str = ""
    """The numbers of classes that a proof for every n and d covers, if it covers only some."""
    meets_a_premise: bool = False
    """Whether the prover has built a real instance in which a premise holds."""
    proof: Document | None = None
    """The proof, as its file holds it."""
    expositions: list[Exposition] = field(default_factory=list)
    """The proof as it is shown, if that was asked for."""
    confirmed_by_cvc5: bool | None = None
    """Whether cvc5 agreed with z3, or None if it was not asked."""
    conflict: str = ""
    """How the engine's own numbers and the literal recursion disagree, if they do."""
    queries: list[tuple[str, str]] = field(default_factory=list)
    """The prover's queries in SMT-LIB, each under the id that it proves, if they were asked for."""

    def to_document(self) -> Document:
        witness = self.witness.to_document() if self.witness else None
        return vars(self) | {"tally": asdict(self.tally), "witness": witness}

    @staticmethod
    def from_document(document: Mapping[str, Any]) -> "Evidence":
        witness = Case.from_document(document["witness"]) if document["witness"] else None
        return Evidence(**{**document, "tally": Tally(**document["tally"]), "witness": witness})


def tested(tally: Tally) -> Verdict:
    """The verdict of testing that found no counterexample."""
    return "held" if tally.obligations else "vacuous"


def merged(parts: Sequence[Evidence]) -> Evidence:
    """Merge one engine's evidence from its tasks, which come smallest first."""
    precedence = ("refuted", "inconclusive", "abstained", "proved", "held", "vacuous")
    leading = min(parts, key=lambda part: precedence.index(part.verdict))
    whole = replace(leading, tally=Tally())
    whole.instances = sum(part.instances for part in parts)
    whole.failing_instances = sum(part.failing_instances for part in parts)
    whole.conflict = next((part.conflict for part in parts if part.conflict), "")
    for part in parts:
        whole.tally.add(part.tally)
    if whole.verdict == "refuted" and any(part.verdict == "inconclusive" for part in parts):
        whole.reason = "only part of the scope was swept"
    return whole


@dataclass(frozen=True)
class Result:
    claim: Claim
    evidence: Mapping[str, Evidence]
    witness: Case | None
    disagreement: str
    needs_a_proof: bool = False
    """Whether the run has `--require proved`."""

    @property
    def verdict(self) -> Verdict:
        found = {each.verdict for each in self.evidence.values()}
        if self.witness:
            return "refuted"
        if "inconclusive" in found or self.disagreement or found == {"abstained"}:
            return "inconclusive"
        # A proof alone does not show that a real instance ever meets the premise.
        is_met = "held" in found or any(each.meets_a_premise for each in self.evidence.values())
        if "vacuous" in found and not is_met:
            return "vacuous"
        return "proved" if "proved" in found else "held"

    @property
    def every_size(self) -> bool:
        return self.verdict == "proved" and self.evidence["prove"].every_size

    @property
    def every_k(self) -> bool:
        return self.every_size and self.evidence["prove"].every_k

    @property
    def kind(self) -> str:
        """The verdict, with a bounded proof set apart. It is one of `KINDS`."""
        return BOUNDED if self.verdict == "proved" and not self.every_size else self.verdict

    @property
    def label(self) -> str:
        """The verdict as it is shown and counted."""
        classes = self.evidence["prove"].classes if self.every_size else ""
        return f"proved ({classes})" if classes else self.kind

    @property
    def as_expected(self) -> bool:
        claim = self.claim
        wanted: tuple[str, ...] = (
            ("refuted",) if claim.expected == "refuted" else ("proved", "held")
        )
        # What we show false in the paper's model may be anything in another, unless `breaks` lists
        # it. A user's own expectation is about the models of the user's own run.
        is_ours = not claim.file and not claim.is_broken
        # `breaks` speaks of a parameter's whole range, and a claim may hold at one value.
        is_narrowed = claim.is_broken and bool(claim.model.values)
        if claim.model.is_changed and claim.expected == "refuted" and (is_ours or is_narrowed):
            wanted = ("refuted", "proved", "held", "vacuous")
        return self.verdict in wanted and not self.disagreement and not self.lacks_a_proof

    @property
    def lacks_a_proof(self) -> bool:
        """Tell whether it holds as expected, but without the proof for every size that it needs."""
        holds = self.claim.expected == "holds" and self.verdict in ("proved", "held")
        return self.needs_a_proof and holds and not self.every_size

    @property
    def expositions(self) -> list[Exposition]:
        return self.evidence["prove"].expositions if self.verdict == "proved" else []

    @property
    def why_bounded(self) -> str:
        """Why a proof covers only some sizes or numbers of classes, worded to follow the scope."""
        return f"; {self.evidence['prove'].reason}" if self.label.startswith("proved (") else ""

    @property
    def scope(self) -> str:
        """What stands beside the verdict: its scope, its counts, or why there is none."""
        parts = ["a proof for every size is required"] * self.lacks_a_proof + [self._grounds]
        if self.verdict in ("proved", "held") and "search" in self.evidence:
            idle = self.evidence["search"].idle_lines
            parts += [f"the comparison on {x} never met its premise in the search" for x in idle]
        return "; ".join(parts)

    @property
    def _grounds(self) -> str:
        verdict, evidence = self.verdict, self.evidence
        if self.disagreement:
            return f"THE ENGINES DISAGREE: {self.disagreement}"
        if verdict == "proved":
            return evidence["prove"].scope
        if verdict == "refuted":
            return "by " + ", ".join(name for name in evidence if evidence[name].witness)
        reasons = dict.fromkeys(each.reason for each in evidence.values() if each.reason)
        if verdict == "inconclusive":
            return "; ".join(reasons)
        count = sum(each.instances for each in evidence.values())
        skipped = sum(each.tally.off_the_chain for each in evidence.values())
        skips = f"; {skipped:,} obligations skipped, off the Markov chain" if skipped else ""
        if verdict == "vacuous":
            return "; ".join(
                [f"no obligation met its premise in {count:,} instances{skips}", *reasons]
            )
        proof = evidence.get("prove")
        why = proof.reason if proof else "the prover was not run"
        reach = (
            evidence["search"].scope.removeprefix("random cases") if "search" in evidence else ""
        )
        return f"no counterexample in {count:,} instances{reach}{skips}; not proved: {why}"
