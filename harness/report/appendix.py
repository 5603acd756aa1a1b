"""Several written proofs as one text: the setting once, each lemma once, and then each result."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from ...properties.catalogue import CITATION, GISTS
from ..text.exposition import Exposition, WrittenLink, WrittenStep
from ..text.markup import listing, resolved

_HOW_TO_READ = (
    "A statement holds for all values of its letters. The kernel checked each line, that each "
    "action is allowed, and that the cases cover all."
)
_LEGEND = (
    "A Fact is a step of these proofs, and a prime marks a more general form of a result. A fact "
    "that opens with “Take any” lists its letters, and each use gives their values in that order."
)
_LOCAL_FORMS = (
    'Each result is first stated in the paper\'s notation, whose $"EV"_{t+1}$ is our $W_{t}$ and '
    "whose $f(s, m)$ is our $B(m)$. There $s ∧ r$ and $s ∨ r$ are taken entry by entry. "
    "We prove each shape in a local form, from which three textbook facts lead to the paper's. A "
    "continuous function that is convex at midpoints is convex, and $B$ and $V$ are continuous in "
    "the scores, as maxima of finitely many linear functions. On a product of intervals, a "
    "function is submodular if it has decreasing differences in each pair of coordinates, and "
    "increasing if it rises in each. Last, let $f$ be a function on a multimodular set in $k$ "
    "dimensions. As the paper does, put "
    "$F(z, x_{1}, …, x_{k}) = f(x_{1} − z, x_{2} − x_{1}, …, x_{k} − x_{k−1})$. "
    "Then $f$ is anti-multimodular if $F$ is supermodular on each square in "
    "which two of its $k + 1$ variables, $z$ included, rise by 1. Variables whose difference is "
    "the same throughout the set count as one, and rise together."
)


class Title(NamedTuple):
    text: str
    level: int = 1


class Paragraph(NamedTuple):
    text: str
    lead: str = ""
    """Its first words, which stand out."""
    is_indented: bool = False


class CalculationBlock(NamedTuple):
    links: Sequence[WrittenLink]


class Formula(NamedTuple):
    """A claim's formula, in the notation of `formulas.py`."""

    text: str


class Definitions(NamedTuple):
    """A table of two columns."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]


ProofBlock = Title | Paragraph | CalculationBlock | Formula | Definitions
_LIKEWISE = Paragraph("It holds for the same reasons.", "Proof.", is_indented=True)


class _Printed(NamedTuple):
    """A step that stands in the text, with what was assumed where it stands."""

    label: str
    statement: str
    argument: str
    assumptions: frozenset[str]


class _Repeat(NamedTuple):
    """Where a step has been proved before."""

    label: str
    is_implied: bool
    """Whether less was assumed there. If not, the words of that proof hold here too."""


def proof_blocks(proofs: Sequence[Exposition]) -> Iterator[ProofBlock]:
    appendix = _Appendix(proofs)
    yield from appendix.opening(is_an_index=False)
    for _, blocks in appendix.sections(restates=False):
        yield from blocks


def paged_blocks(
    proofs: Sequence[Exposition],
) -> tuple[list[ProofBlock], dict[str, list[ProofBlock]]]:
    """Return the opening, and the blocks of each result, by its name in the table of contents."""
    appendix, pages = _Appendix(proofs), dict[str, list[ProofBlock]]()
    for result, blocks in appendix.sections(restates=True):
        pages.setdefault(result, [Title(result)]).extend(blocks)
    return list(appendix.opening(is_an_index=True)), pages


class _Appendix:
    def __init__(self, proofs: Sequence[Exposition]) -> None:
        self._proofs, self._printed, self._numbers = _in_order(proofs), list[_Printed](), count(1)
        self._parts, self._cited = Counter[str](), dict[str, list[str]]()
        self._is_one_claim = len({proof["id"] for proof in proofs}) == 1

    def sections(self, *, restates: bool) -> Iterator[tuple[str, list[ProofBlock]]]:
        """Yield each proof with its result. If it `restates`, each result gives its assumptions."""
        before = None
        for number, proof in enumerate(self._proofs, 1):
            if restates and before and _result_of(before) != _result_of(proof):
                before = None
            heading = [] if self._is_one_claim else [Title(f"{number}. {proof['title']}", 2)]
            yield _result_of(proof), [*heading, *self._claim(proof, before), *self._result(proof)]
            before = proof

    def _claim(self, proof: Exposition, before: Exposition | None) -> Iterator[ProofBlock]:
        scope = "" if before and before["scope"] == proof["scope"] else proof["scope"]
        if words := f"{proof['words']} {scope}".strip():
            yield Paragraph(words)
        if proof["formula"]:
            yield Formula(proof["formula"])
        if proof["assumptions"] and not (before and before["assumptions"] == proof["assumptions"]):
            lead = "Assumptions." if self._is_one_claim else "Assumptions from here on."
            yield Paragraph(" ".join(proof["assumptions"]), lead)

    def opening(self, *, is_an_index: bool) -> Iterator[ProofBlock]:
        first = self._proofs[0]
        if self._is_one_claim:
            yield Title(first["title"])
            yield Paragraph(f"{first['model']} {_HOW_TO_READ}".strip())
        else:
            yield Title("Proofs about hiring in batches")
            yield Paragraph(f"The model and the numbers of the results are from: {CITATION}")
            yield Paragraph(f"{first['model']} {_HOW_TO_READ} {_LEGEND}".strip())
            yield Paragraph(_LOCAL_FORMS)
        if is_an_index or not self._is_one_claim:
            yield Definitions(["result", "sections"], _contents(self._proofs))
        if rows := dict.fromkeys(tuple(x) for proof in self._proofs for x in proof["symbols"]):
            yield Definitions(["symbol", "meaning"], list(rows))

    def _result(self, proof: Exposition) -> Iterator[ProofBlock]:
        groups = proved_together(proof["steps"])
        labels, repeated = self._placed([step for group in groups for step in group], proof)
        lemmas = (step["key"] for step in proof["steps"] if step["kind"] != "own")
        if again := [labels[x] for x in lemmas if x in repeated and not repeated[x].is_implied]:
            yield Paragraph(f"The proofs of {listing(again)} hold here too, word for word.")
        previous: list[ProofBlock] = []
        for group in groups:
            is_new = any(step["key"] not in repeated for step in group)
            if is_new and (induction := induction_over(group, labels)):
                yield Paragraph(induction)
            for step in group:
                if (key := step["key"]) not in repeated:
                    statement, *argument = _step_blocks(step, labels)
                    is_alike = argument == previous and not step["cases"]
                    yield from [statement, *([_LIKEWISE] if is_alike else argument)]
                    previous = argument
                elif step["kind"] == "own":
                    label, is_implied = repeated[key]
                    how = f"This is {label}." if is_implied else f"The proof is that of {label}."
                    yield Paragraph(f"{step['statement']} {how}", f"{labels[key]}.")
        yield from (Paragraph(text) for text in proof["evident"])

    def _placed(
        self, steps: Sequence[WrittenStep], proof: Exposition
    ) -> tuple[dict[str, str], dict[str, _Repeat]]:
        """Label each step, and find those that stand in the text already. Both are by key."""
        labels, repeated = {}, {}
        for step in steps:
            key, mine = step["key"], _as_printed(step, proof)
            if earlier := self._earlier(mine):
                repeated[key] = _Repeat(earlier.label, earlier.assumptions <= mine.assumptions)
                labels[key] = self._label(step, proof) if step["kind"] == "own" else earlier.label
            else:
                labels[key] = self._label(step, proof)
                self._printed.append(mine._replace(label=labels[key]))
        for step in steps:
            # A proof that cites other facts is another proof, though their words be the same.
            cited = [labels[key] for key in step["cites"]]
            repeat = repeated.get(step["key"]) if step["kind"] == "own" else None
            self._cited.setdefault(labels[step["key"]], cited)
            if repeat and not repeat.is_implied and self._cited[repeat.label] != cited:
                del repeated[step["key"]]
        return labels, repeated

    def _earlier(self, mine: _Printed) -> _Printed | None:
        """Find the same statement, proved under no more assumptions or else by the same words."""
        same = (x for x in self._printed if x.statement == mine.statement)
        return next(
            (x for x in same if x.assumptions <= mine.assumptions or x.argument == mine.argument),
            None,
        )

    def _label(self, step: WrittenStep, proof: Exposition) -> str:
        if step["kind"] == "own":
            alike = (each for each in self._proofs if each["label"] == proof["label"])
            parts = [x for each in alike for x in each["steps"] if x["kind"] == "own"]
            self._parts[proof["label"]] += 1
            return proof["label"] + f", part {self._parts[proof['label']]}" * bool(parts[1:])
        if not step["place"]:
            return f"Fact {next(self._numbers)}"
        # A prime marks another form of a result that stands in the text too.
        taken = {x.label for x in self._printed} | {x["label"] for x in self._proofs}
        return next(x for primes in count() if (x := step["place"] + "′" * primes) not in taken)


def _contents(proofs: Sequence[Exposition]) -> list[list[str]]:
    """List the sections of each numbered result, and of each other claim."""
    sections: dict[str, list[str]] = {}
    for number, proof in enumerate(proofs, 1):
        sections.setdefault(_result_of(proof), []).append(str(number))
    return [[result, ", ".join(numbers)] for result, numbers in sections.items()]


def _result_of(proof: Exposition) -> str:
    """Name the numbered result of which the proof is a part, or else its own claim."""
    numbered = (f"{x}: {gist}" for x, gist in GISTS.items() if proof["label"].startswith(x))
    return next(numbered, proof["label"])


def induction_over(group: Sequence[WrittenStep], labels: Mapping[str, str]) -> str:
    """Announce the induction that proves a group of steps, if they need one."""
    if not group[1:] and group[0]["key"] not in group[0]["cites"]:
        return ""
    names = listing([labels[step["key"]] for step in group]) + " together," * bool(group[1:])
    return f"We prove {names} by induction backward from $t = T$."


def _as_printed(step: WrittenStep, proof: Exposition) -> _Printed:
    statements = {each["key"]: each["statement"] for each in proof["steps"]}
    argument = repr(list(_step_blocks(step, statements)))
    assumptions = () if step["kind"] == "about batches" else proof["assumptions"]
    return _Printed("", step["statement"], argument, frozenset(assumptions))


def _step_blocks(step: WrittenStep, labels: Mapping[str, str]) -> Iterator[ProofBlock]:
    name = f" ({step['name']})" if step["name"] else ""
    yield Paragraph(step["statement"], f"{labels[step['key']]}{name}.")
    lead, words = "Proof.", [step["opening"], "; ".join(step["facts"]) + "." * bool(step["facts"])]
    if step["facts"] and step["closing"]:
        # Facts that are written out are formulas, so each gets a line.
        yield Paragraph(step["opening"], lead, is_indented=True)
        for number, fact in enumerate(step["facts"], 1):
            yield Paragraph(resolved(f"({number}) {fact}.", labels), is_indented=True)
        lead, words = "", []
    for case in step["cases"]:
        words.append(case["text"])
        if case["chain"] or case["counting"]:
            yield Paragraph(resolved(" ".join(filter(None, words)), labels), lead, is_indented=True)
            lead, words = "", []
        if links := [x | {"reason": resolved(x["reason"], labels)} for x in case["chain"]]:
            yield CalculationBlock(links)
        yield from (Paragraph(resolved(x, labels), is_indented=True) for x in case["counting"])
    if text := " ".join(filter(None, [*words, step["closing"]])):
        yield Paragraph(resolved(text, labels), lead, is_indented=True)


def proved_together(steps: Sequence[WrittenStep]) -> list[list[WrittenStep]]:
    """Group the steps that use each other in later periods. Each group follows those it uses."""
    reach = {step["key"]: {step["key"], *step["cites"]} for step in steps}
    for between in reach:
        for key in reach:
            reach[key] |= reach[between] if between in reach[key] else set()
    groups: list[list[WrittenStep]] = []

    def visit(key: str) -> None:
        group = [x for x in steps if x["key"] in reach[key] and key in reach[x["key"]]]
        if group not in groups:
            for used in (x for x in steps if x["key"] in reach[key] and x not in group):
                visit(used["key"])
            groups.append(group)

    for step in sorted(steps, key=lambda step: step["kind"] == "own"):
        visit(step["key"])
    return groups


def _in_order(proofs: Sequence[Exposition]) -> list[Exposition]:
    """Keep together the parts of a result, and then the proofs with the same assumptions."""
    kinds = [[], *(proof["assumptions"] for proof in proofs)]
    ordered = _each_after_those_it_uses(sorted(proofs, key=lambda x: kinds.index(x["assumptions"])))
    results = list(map(_result_of, ordered))
    return _each_after_those_it_uses(sorted(ordered, key=lambda x: results.index(_result_of(x))))


def _each_after_those_it_uses(proofs: Sequence[Exposition]) -> list[Exposition]:
    ordered: list[Exposition] = []

    def visit(proof: Exposition, waiting: Sequence[str]) -> None:
        used = {step["id"] for step in proof["steps"]} - {*waiting, proof["id"]}
        for other in (x for x in proofs if x["id"] in used):
            visit(other, [*waiting, proof["id"]])
        if proof not in ordered:
            ordered.append(proof)

    for proof in proofs:
        visit(proof, [])
    return ordered
