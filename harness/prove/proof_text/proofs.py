"""A whole proof: its setting, its statement, its induction and its steps."""

from collections.abc import Iterator, Sequence

from ....properties.claim import Claim
from ... import exposition
from ...markup import listing, verbatim
from ..checked_proof import Checked
from ..kernel.language import NOW
from ..kernel.proofs import Step
from ..kernel.smt import WORK
from ..kernel.terms import Sort, conjuncts
from ..steps_and_terms import RANGES, is_by_sums, uses_of
from ..tactics.lemma_proofs import library
from ..z3_solver import Budget
from .arguments import Argument
from .clauses import Sentences
from .model import setting_paragraphs
from .notation import Notation
from .reasons import Heading, cited_period

_HOW_TO_READ = (
    "A case adds its lines, each times the multiplier before it. Every unknown cancels and what is "
    "left is absurd, so the case cannot arise. These are the sums that the kernel checked."
)
_SIDE_CONDITIONS = (
    "That an action is allowed, or that a step applies, follows from the conditions of the case, "
    "since each $m̄$ is itself allowed."
)
_ROUTINE = (
    "The kernel also checked that the claim's branches cover every case, and that each state and "
    "count which it reads is in range."
)


def written(
    proof: Checked, scope: str, *, is_alone: bool, sought_sums: bool
) -> exposition.Exposition:
    """Set out a checked proof. Unless it `is_alone`, the claim has others, at other sizes."""
    return _ProofWriter(proof, sought_sums).whole(scope, is_alone)


class _ProofWriter:
    def __init__(self, proof: Checked, sought_sums: bool) -> None:
        self._trace, self._sought_sums, self._budget = proof.trace, sought_sums, Budget(WORK)
        self._claim, self._setting = proof.trace.claim, proof.trace.setting
        self._sentences, self._heads = Sentences(proof.trace, self._budget), set[str]()
        stated, clauses = proof.trace.obligations, proof.trace.statement.clauses()
        parts = {part for clause in clauses for part in clause.parts}
        cited = {use.lemma for step in proof.steps for use in uses_of(step)}

        def is_routine(step: Step) -> bool:
            is_stated = not stated.keys().isdisjoint(conjuncts(step.clause.conclusion))
            is_plain = all(use.rule in RANGES for use in uses_of(step))
            return is_plain and not is_stated and step.clause not in cited

        self._steps = [step for step in proof.steps if not is_routine(step)]
        self._own = [step for step in self._steps if parts.issuperset(step.clause.parts)]
        self._headings = {
            step.clause: Heading(number, self._name(step))
            for number, step in enumerate(self._steps, 1)
        }

    def whole(self, scope: str, is_alone: bool) -> exposition.Exposition:
        claim, setting = self._claim, self._setting
        notation = Notation(setting, (x for c in self._trace.statement.clauses() for x in c))
        statement = self._sentences.of_the_claim(notation)
        if setting.sides and statement:
            statement[0] = f"Take any period $1 ≤ t ≤ T$. {statement[0]}"
        steps = list(map(self._step, self._steps))
        preface = [_sentence(claim.statement), f"It is proved, with the scope: {verbatim(scope)}."]
        if claim.model.is_changed:
            preface.append(_sentence(claim.model.summary))
        if not is_alone:
            preface.append(f"Each size has a proof of its own. This one is for {self._size()}.")
        return {
            "title": verbatim(f"{claim.name}: {claim.place}" if claim.place else claim.name),
            "size": self._size(),
            "preface": [" ".join(" ".join(preface).split())],
            "setting": setting_paragraphs(setting, self._heads | notation.heads),
            "statement": statement,
            "induction": " ".join(self._induction()),
            "steps": steps,
            "ending": _ROUTINE,
        }

    def _size(self) -> str:
        stage = self._trace.stage
        if stage.is_unrolled:
            return str(stage)
        if stage.is_for_every_k:
            return "every number of classes"
        return f"{len(stage.d)} classes" if stage.d[1:] else "every size"

    def _name(self, step: Step) -> str:
        if goal := library(self._setting).get(step.clause):
            return goal.name
        return "" if step.id == self._claim.id else verbatim(step.id)

    def _title(self, step: Step) -> str:
        name = self._headings[step.clause].name
        if step in self._own:
            part = f", part {self._own.index(step) + 1}" if self._own[1:] else ""
            return f"The claim{part}{f': {name}' if name else ''}"
        if step.clause in library(self._setting):
            return name[0].upper() + name[1:]
        lemma = next((x for x in _lemmas(self._claim) if x.id == step.id), None)
        if lemma is None:
            return (
                f"A form of the claim, for {'$W$' if _is_about_the_future(step) else 'one batch'}"
            )
        return f"From {name}: {verbatim(lemma.statement).removesuffix('.')}"

    def _step(self, step: Step) -> exposition.WrittenStep:
        notation = Notation(self._setting, step.clause)
        statement = self._sentences.of_a_clause(step.clause, notation)
        argument = Argument(self._setting, step, self._headings, notation, self._budget)
        if is_by_sums(step):
            (opening, cases, closing), facts = argument.by_sums(), []
        else:
            cases, closing, facts = [], "", argument.facts()
            why = "No short sum was found" if self._sought_sums else "No sum was looked for"
            source = "at suitable points, from these facts:" if facts else "by arithmetic alone."
            opening = f"{why}. The solver z3 checked this step, {source}"
        self._heads |= notation.heads
        return {
            "id": step.id,
            "name": self._title(step),
            "statement": statement,
            "by": "sums" if cases else "solver",
            "opening": opening,
            "cases": cases,
            "facts": facts,
            "closing": closing,
        }

    def _induction(self) -> Iterator[str]:
        steps = self._steps
        ahead = [
            (step, use)
            for step in steps
            for use in uses_of(step)
            if use.lemma is not None and cited_period(use) is not NOW
        ]
        if not steps:
            yield "Each comparison holds as it stands."
            return
        periods = " in every period $t$," if self._setting.sides else ""
        yield f"Each step holds{periods} for all values of its letters that meet its conditions."
        if periods and not ahead:
            yield "No induction over the periods is needed."
        if ahead:
            assumed = [step for step in steps if any(use.lemma == step.clause for _, use in ahead)]
            yield "We prove the steps together, by induction backward from $t = T$."
            yield f"Of later periods we assume only {self._numbers(assumed)}."
            yield "In the last period nothing is assumed."
            if final := [x for x in steps if any(use.rule == "terminal" for use in uses_of(x))]:
                yield f"There $W_{{T}}$ is the terminal value: see {self._numbers(final)}."
            if averaged := [step for step, use in ahead if use.rule == "average"]:
                yield "In an earlier one, $W_{t}$ is a mean of $V_{t+1}$, and an inequality between"
                yield "sums that holds at every batch holds for their means:"
                yield f"see {self._numbers(averaged)}."
        if any(map(is_by_sums, steps)):
            yield _HOW_TO_READ
        if any(is_by_sums(x) and any(use.rule == "feasible" for use in x.recalled) for x in steps):
            yield _SIDE_CONDITIONS

    def _numbers(self, steps: Sequence[Step]) -> str:
        numbers = sorted({self._headings[step.clause].number for step in steps})
        return f"step{'s' * len(numbers[1:2])} {listing(list(map(str, numbers)))}"


def _is_about_the_future(step: Step) -> bool:
    return not any(x.sort is Sort.BATCH for x in step.clause.variables)


def _sentence(text: str) -> str:
    """Quote a user's words, and add a full stop if they lack one."""
    words = verbatim(text)
    return words if not words or words[-1] in ".?!" else f"{words}."


def _lemmas(claim: Claim) -> Iterator[Claim]:
    for lemma in claim.rests_on:
        assert isinstance(lemma, Claim)
        yield lemma
        yield from _lemmas(lemma)
