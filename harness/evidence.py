"""What one engine found about one claim, and the verdict that the findings add up to."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from math import prod
from operator import ge
from pathlib import Path
from typing import Any, Literal

from ..model.errors import InputError
from ..model.files.fields import Document
from ..properties.claim import Claim
from ..properties.domains.cases import Case
from ..properties.language.obligations import Tally
from ..properties.what_if import RARELY_REFUTED
from .text.exposition import Exposition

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
REPLAY = "replay"
"""Stands in the place of an engine for the task that tries a claim's kept counterexamples."""


@dataclass
class Reach:
    """What the screening can promise of a claim that it has not refuted."""

    sizes: list[list[int]] = field(default_factory=list)
    """Each n, d and k of the survey, after the longest T at which many instances were compared."""
    refused: list[list[int]] = field(default_factory=list)
    """Each n, d and k of the survey at which the claim could not be screened."""
    thin: int = 0
    """The number of sizes in the survey at which few instances met a premise, or none did."""
    outcomes: int = 0
    """The most outcomes that a law had."""
    lacks_a_slope: bool = False

    def __add__(self, other: "Reach") -> "Reach":
        return Reach(
            self.sizes + other.sizes,
            self.refused + other.refused,
            self.thin + other.thin,
            max(self.outcomes, other.outcomes),
            self.lacks_a_slope or other.lacks_a_slope,
        )

    @property
    def promise(self) -> str:
        """Name the largest size below which none was left out, after a comma, if there is one."""
        whole = (x for x in self.sizes if not any(all(map(ge, x[1:], y)) for y in self.refused))
        if not (corner := max(whole, key=lambda x: (prod(y + 1 for y in x), x), default=None)):
            return ""
        periods, n, d, k = corner
        return f", many at each size up to T = {periods}, n = {n}, d = {d}" + f", k = {k}" * (k > 1)

    @property
    def provisos(self) -> list[str]:
        thin = f"its premises were seldom or never met at {self.thin:,} of the sizes"
        flat = "an equation, or a comparison with 0 or of rounded numbers, was tried but not hunted"
        return [thin] * bool(self.thin) + [flat] * self.lacks_a_slope


@dataclass
class Evidence:
    verdict: Finding
    scope: str = ""
    reason: str = ""
    instances: int = 0
    """The instances in which something was compared, in exact arithmetic."""
    screened: int = 0
    """The instances in which something was compared, in floats."""
    idle_instances: int = 0
    """The instances that were checked exactly, but in which no premise held."""
    reach: Reach = field(default_factory=Reach)
    tally: Tally = field(default_factory=Tally)
    witness: Case | None = None
    failing_instances: int = 0
    """How many of the sweep's instances fail."""
    premises: dict[str, bool] = field(default_factory=dict)
    """For each line of a user's claim with a comparison, whether the search met its premise."""
    suspects: list[str] = field(default_factory=list)
    """A sentence on what became of each instance that the user gave."""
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
    reused_from: str = ""
    """The kept file from which the proof or the witness came, if any. It was checked again."""
    stale: list[str] = field(default_factory=list)
    """A line on each kept file that was tried, and did not check."""
    plain_arithmetic: list[str] = field(default_factory=list)
    """Each place at which the user's code computes in a way that could not be made exact."""
    helpers: dict[str, str] = field(default_factory=dict, compare=False)
    """The digest of each module of the user's that the task's process had imported, by path."""

    @property
    def full_scope(self) -> str:
        return self.scope + self.reach.promise

    def to_document(self) -> Document:
        witness = self.witness.to_document() if self.witness else None
        return vars(self) | {
            "tally": asdict(self.tally),
            "reach": asdict(self.reach),
            "witness": witness,
        }

    @staticmethod
    def from_document(document: Mapping[str, Any]) -> "Evidence":
        witness = Case.from_document(document["witness"]) if document["witness"] else None
        parts = {"tally": Tally(**document["tally"]), "reach": Reach(**document["reach"])}
        return Evidence(**{**document, **parts, "witness": witness})


def not_reused(path: Path, why: str | InputError) -> str:
    """Write the line on a kept file that is stale or broken."""
    cause = why if isinstance(why, str) else InputError(why.cause, why.field)
    return f"{path} was not reused: {cause}"


def not_exact(places: Collection[str]) -> list[str]:
    """Write the remark on the places at which a user's code computes as plain Python, if any."""
    remark = f"it rests on arithmetic that was not made exact: {' and '.join(sorted(places))}"
    return [remark] if places else []


def tested(tally: Tally) -> Verdict:
    """The verdict of testing that found no counterexample."""
    return "held" if tally.obligations else "vacuous"


def merged(parts: Sequence[Evidence]) -> Evidence:
    """Merge one engine's evidence from its tasks, which come smallest first."""
    precedence = ("refuted", "inconclusive", "abstained", "proved", "held", "vacuous")
    leading = min(parts, key=lambda part: precedence.index(part.verdict))
    whole = replace(leading, tally=Tally(), premises={}, reach=Reach())
    for count in ("instances", "screened", "idle_instances", "failing_instances"):
        setattr(whole, count, sum(getattr(part, count) for part in parts))
    whole.conflict = next((part.conflict for part in parts if part.conflict), "")
    whole.plain_arithmetic = parts[0].plain_arithmetic
    whole.suspects = [sentence for part in parts for sentence in part.suspects]
    for part in parts:
        whole.tally.add(part.tally)
        whole.reach += part.reach
        whole.premises |= {
            x: met or whole.premises.get(x, False) for x, met in part.premises.items()
        }
    if whole.failing_instances and any(part.verdict == "inconclusive" for part in parts):
        whole.reason = "only part of the scope was swept"
    if whole.verdict == "held":
        whole.reason = next((part.reason for part in parts if part.reason), "")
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
    def stands(self) -> bool:
        return self.verdict in ("proved", "held") and not self.disagreement

    @property
    def every_size(self) -> bool:
        return self.verdict == "proved" and self.evidence["prove"].every_size

    @property
    def every_k(self) -> bool:
        return self.every_size and self.evidence["prove"].every_k

    @property
    def is_reused(self) -> bool:
        """Tell whether the verdict rests on a kept counterexample or a kept proof."""
        source = {"proved": "prove", "refuted": REPLAY}.get(self.verdict, "")
        return source in self.evidence and bool(self.evidence[source].reused_from)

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
        wanted += ("held",) * self._is_rarely_refuted
        return self.verdict in wanted and not self.disagreement and not self.lacks_a_proof

    @property
    def _is_rarely_refuted(self) -> bool:
        return self.claim.is_broken and self.claim.name in RARELY_REFUTED

    @property
    def lacks_a_proof(self) -> bool:
        """Tell whether it holds as expected, but without the proof for every size that it needs."""
        holds = self.claim.expected == "holds" and self.stands
        return self.needs_a_proof and holds and not self.every_size

    @property
    def expositions(self) -> list[Exposition]:
        return self.evidence["prove"].expositions if self.verdict == "proved" else []

    @property
    def why_bounded(self) -> str:
        """Why a proof covers only some sizes or numbers of classes, worded to follow the scope."""
        if not self.label.startswith("proved ("):
            return ""
        return "; ".join(["", self.evidence["prove"].reason, *self._suspects])

    @property
    def scope(self) -> str:
        """What stands beside the verdict: its scope, its counts, or why there is none."""
        parts = ["a proof for every size is required"] * self.lacks_a_proof + [self._grounds]
        search = self.evidence.get("search")
        if search and self.verdict in ("proved", "held"):
            idle = (line for line, is_met in search.premises.items() if not is_met)
            parts += [f"the comparison on {x} never met its premise in the search" for x in idle]
        if self.verdict == "held" and self._is_rarely_refuted:
            parts.append("it is known to be false, as --profile deep or --reuse reports shows")
        parts += not_exact({x for each in self.evidence.values() for x in each.plain_arithmetic})
        return "; ".join(parts if self.why_bounded else parts + self._suspects)

    @property
    def _suspects(self) -> list[str]:
        """What became of the user's instances. It ends the line, after any `why_bounded`."""
        return self.evidence["search"].suspects if "search" in self.evidence else []

    @property
    def _grounds(self) -> str:
        verdict, evidence = self.verdict, self.evidence
        if self.disagreement:
            return f"THE ENGINES DISAGREE: {self.disagreement}"
        if verdict == "proved":
            return evidence["prove"].scope
        if verdict == "refuted" and self.is_reused:
            return "by a kept counterexample"
        if verdict == "refuted":
            return "by " + ", ".join(name for name in evidence if evidence[name].witness)
        reasons = dict.fromkeys(each.reason for each in evidence.values() if each.reason)
        if verdict == "inconclusive":
            return "; ".join(reasons)
        skipped = sum(each.tally.off_the_chain for each in evidence.values())
        skips = f"; {skipped:,} obligations skipped, off the Markov chain" if skipped else ""
        if verdict == "vacuous":
            idle = sum(each.idle_instances for each in evidence.values())
            return "; ".join(
                [f"no obligation met its premise in {idle:,} instances{skips}", *reasons]
            )
        proof = evidence.get("prove")
        why = proof.reason if proof else "the prover was not run"
        return f"no counterexample in {self._tried(why)}{skips}; not proved: {why}"

    def _tried(self, why_not_proved: str) -> str:
        """Say how much stands behind `held`, and why if that is little."""
        count = sum(each.instances + each.screened for each in self.evidence.values())
        search = self.evidence.get("search", Evidence("abstained"))
        text = f"{count:,} instances{search.reach.promise}"
        if search.screened:
            most = search.reach.outcomes
            laws = f", with up to {most} outcomes in a law" * bool(most)
            text += f" ({search.screened:,} of them screened in floats{laws})"
        text = "; ".join([text, *search.reach.provisos])
        if search.verdict != "held" or not search.reason:
            return text
        lack = (
            "some sizes were not screened" if search.screened else "that is few: none was screened"
        )
        # What stops the arrays usually stops the prover too, and is then said once.
        cause = "it cannot run on arrays" if search.reason in why_not_proved else search.reason
        return f"{text}; {lack}, since {cause}"
