"""A whole proof: its setting, its statement and its steps."""

from collections import Counter

from ....properties.catalogue import CATALOGUE
from ....properties.claim import Claim
from ...text.exposition import Exposition, WrittenCase, WrittenStep
from ...text.markup import verbatim
from ..checked_proof import Checked
from ..kernel.language import NOW
from ..kernel.proofs import Step
from ..kernel.setting import Setting
from ..kernel.smt import WORK
from ..kernel.statements import Clause
from ..kernel.terms import conjuncts
from ..steps_and_terms import RANGES, is_about_counts, is_an_exception, is_by_sums, uses_of
from ..tactics.lemma_proofs import library
from ..z3_solver import Budget
from .arguments import Argument
from .clauses import Sentences
from .model import assumptions, setting_paragraphs
from .notation import Notation
from .reasons import Reasons, cited_period, key_of


def written(proof: Checked, scope: str, *, is_alone: bool, sought_sums: bool) -> Exposition:
    """Set out a checked proof. Unless it `is_alone`, the claim has others, at other sizes."""
    return _ProofWriter(proof, sought_sums).whole(scope, is_alone)


def is_counting(step: Step) -> bool:
    """Whether the step, and each fact that it uses, is about counts and ranges alone."""
    return is_about_counts(step.clause.conclusion) and all(
        is_about_counts(use.lemma.conclusion)
        if use.lemma
        else use.rule in RANGES or (use.rule == "largest" and is_an_exception(use.subject))
        for use in uses_of(step)
    )


class _ProofWriter:
    def __init__(self, proof: Checked, sought_sums: bool) -> None:
        self._trace, self._sought_sums, self._budget = proof.trace, sought_sums, Budget(WORK)
        self._claim, self._setting = proof.trace.claim, proof.trace.setting
        self._sentences, self._heads = Sentences(proof.trace, self._budget), set[str]()
        stated, clauses = proof.trace.obligations, proof.trace.statement.clauses()
        parts = {part for clause in clauses for part in clause.parts}
        self._own = [
            step
            for step in proof.steps
            if parts.issuperset(step.clause.parts)
            and not (
                stated.keys().isdisjoint(conjuncts(step.clause.conclusion)) and is_counting(step)
            )
        ]
        by_clause, needed = {step.clause: step for step in proof.steps}, list(self._own)
        for step in needed:
            needed += [by_clause[x] for x in _lemmas_of(step) if by_clause[x] not in needed]
        self._steps = [step for step in proof.steps if step in needed]
        self._names = {step.clause: self._name(step) for step in self._steps}

    def whole(self, scope: str, is_alone: bool) -> Exposition:
        claim, setting = self._claim, self._setting
        notation = Notation(setting, (x for c in self._trace.statement.clauses() for x in c))
        statement = self._sentences.of_the_claim(notation)
        if setting.sides and statement:
            statement[0] = f"Take any period $1 ≤ t ≤ T$. {statement[0]}"
        steps = list(map(self._step, self._steps))
        scope = f"The scope is: {verbatim(scope)}."
        if not is_alone:
            scope += f" Each size has a proof of its own. This one is for {self._size()}."
        return {
            "id": claim.id,
            "title": verbatim(
                f"{place} [{claim.name}]" if (place := _label(claim, claim.place)) else claim.name
            ),
            "label": verbatim(_label(claim, claim.id)),
            "size": self._size(),
            "words": _sentence(claim.statement),
            "scope": scope,
            "model": _sentence(claim.model.summary) if claim.model.is_changed else "",
            "assumptions": list(assumptions(setting)),
            "setting": setting_paragraphs(setting, self._heads | notation.heads),
            "statement": statement,
            "evident": self._sentences.evident(),
            "steps": steps,
        }

    def _size(self) -> str:
        stage = self._trace.stage
        if stage.is_unrolled:
            return str(stage)
        if stage.is_for_every_k:
            return "every number of classes"
        return f"{len(stage.d)} classes" if stage.d[1:] else "every size"

    def _name(self, step: Step) -> str:
        goal = library(self._setting).get(step.clause)
        return goal.name if goal else ""

    def _step(self, step: Step) -> WrittenStep:
        notation, sentences = Notation(self._setting, step.clause), self._sentences
        argument = (
            Argument(self._setting, step, self._names, notation, self._budget)
            if is_by_sums(step)
            else None
        )
        statement = sentences.of_a_clause(step.clause, notation)
        cases, closing, facts = list[WrittenCase](), "", list[str]()
        if argument:
            opening, cases, closing = argument.written(sentences.sides(step.clause.conclusion))
        else:
            opening, facts = self._by_the_solver(step, notation)
        self._heads |= notation.heads
        # A step cites itself here only if that needs the induction over the periods.
        cited = (x for x in uses_of(step) if x.lemma != step.clause or cited_period(x) is not NOW)
        is_general = step.clause in library(Setting())
        return {
            "id": step.id,
            "key": key_of(step.clause),
            "name": self._names[step.clause],
            "place": _place(CATALOGUE[step.id])
            if step.id in CATALOGUE and self._names[step.clause]
            else "",
            "kind": "own"
            if step in self._own
            else "about batches"
            if is_general
            else "about the model",
            "cites": list(dict.fromkeys(key_of(use.lemma) for use in cited if use.lemma)),
            "statement": statement,
            "by": "sums" if cases else "solver",
            "opening": opening,
            "cases": cases,
            "facts": facts,
            "closing": closing,
        }

    def _by_the_solver(self, step: Step, notation: Notation) -> tuple[str, list[str]]:
        """Write the opening of a step with no sums, and list the facts that z3 was given."""
        reasons = Reasons(self._setting, step, self._names, notation)
        if is_counting(step):
            uses = (x for x in uses_of(step) if x.rule not in ("largest", "length"))
            facts = list(dict.fromkeys(map(reasons.in_general, uses)))
            return f"This is routine counting{', since' if facts else '.'}", facts
        kinds = Counter(map(reasons.in_general, uses_of(step)))
        facts = [text if count == 1 else f"{text}, {count} times" for text, count in kinds.items()]
        why = "No short sum was found" if self._sought_sums else "No sum was looked for"
        source = "at suitable points, from these facts:" if facts else "by arithmetic alone."
        return f"{why}. The solver z3 checked this step, {source}", facts


def _lemmas_of(step: Step) -> list[Clause]:
    return list(dict.fromkeys(use.lemma for use in uses_of(step) if use.lemma))


def _place(claim: Claim) -> str:
    """Return the claim's number in the paper, such as "Lemma 2(i)", if it has one."""
    is_numbered = claim.numbered_result and claim.place.startswith(claim.numbered_result)
    return claim.place if is_numbered else ""


def _label(claim: Claim, otherwise: str) -> str:
    """Name a part of a numbered result by that number, even if it has none of its own."""
    if not claim.numbered_result:
        return otherwise
    return _place(claim) or f"{claim.numbered_result} ({claim.id.partition('.')[2]})"


def _sentence(text: str) -> str:
    """Quote a user's words, and add a full stop if they lack one."""
    words = verbatim(text)
    return words if not words or words[-1] in ".?!" else f"{words}."
