"""A whole proof: its setting, its statement and its steps."""

from collections import Counter
from collections.abc import Iterator

from ....properties.catalogue import CATALOGUE
from ....properties.claim import Claim
from ...text.exposition import Exposition, WrittenCase, WrittenStep
from ...text.markup import listing, verbatim, with_subscripts
from ..checked_proof import Checked
from ..choices import replaced, settled_choices
from ..kernel.language import NOW
from ..kernel.proofs import Step, Use
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.terms import all_of, conjuncts, summands
from ..kernel.views import difference_of
from ..steps_and_terms import RANGES, is_about_counts, is_an_exception, is_by_sums, uses_of
from ..tactics.lemma_proofs import library, reads_a_decision
from ..z3_solver import follows
from .arguments import Argument
from .clauses import Sentences, with_definitions
from .counting import entry_by_entry, has_an_extreme, two_sides
from .grounds import facts_of
from .model import assumptions, symbols
from .notation import Notation
from .reasons import Reasons, cited_period, instance_of, key_of, points_of

_ARITHMETIC = "The rest is arithmetic on whole numbers, with each min and max taken both ways."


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
        self._trace, self._sought_sums = proof.trace, sought_sums
        self._claim, self._setting = proof.trace.claim, proof.trace.setting
        self._sentences, self._heads = Sentences(proof.trace), set[str]()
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
            "words": _words(claim),
            "formula": "" if claim.file else claim.formula,
            "scope": scope,
            "model": _sentence(claim.model.summary) if claim.model.is_changed else "",
            "assumptions": list(assumptions(setting)),
            "symbols": symbols(setting, self._heads | notation.heads),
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
            Argument(self._setting, step, self._names, notation) if is_by_sums(step) else None
        )
        statement = sentences.of_a_clause(step.clause, notation)
        is_cited = any(step.clause in _lemmas_of(each) for each in self._steps)
        if (points := points_of(step.clause)) and (is_cited or self._names[step.clause]):
            statement = f"Take any ${notation.state(points)}$. {statement}"
        cases, closing, facts = list[WrittenCase](), "", list[str]()
        if argument:
            opening, cases, closing = argument.written(sentences.sides(step.clause))
        else:
            opening, facts, closing = self._by_the_solver(step, notation)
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

    def _by_the_solver(self, step: Step, notation: Notation) -> tuple[str, list[str], str]:
        """Write a step with no sums: its opening, the facts that z3 was given, and its closing."""
        reasons = Reasons(self._setting, step, self._names, notation)
        if is_counting(step):
            uses = [x for x in uses_of(step) if x.rule not in ("largest", "length")]
            main = [x for x in uses if x.lemma and _is_about_offers(x.lemma)]
            facts = [reasons.in_general(x) for x in uses if x not in main]
            if not main:
                return f"This is routine counting{', since' if facts else '.'}", _once(facts), ""
            facts[:0] = self._written_out(main, step, reasons, notation)
            closing = self._by_entries(step, main, notation) or _ARITHMETIC
            return with_definitions(notation, "We use these facts:"), _once(facts), closing
        kinds = Counter(map(reasons.in_general, uses_of(step)))
        facts = [text if count == 1 else f"{text}, {count} times" for text, count in kinds.items()]
        why = "No short sum was found" if self._sought_sums else "No sum was looked for"
        source = "at suitable points, from these facts:" if facts else "by arithmetic alone."
        return f"{why}. The solver z3 checked this step, {source}", facts, ""

    def _by_entries(self, step: Step, uses: list[Use], notation: Notation) -> str:
        """Put each formula for some offers in their place, and compare the entries of those."""
        if step.clause.conclusion.head != "≤":
            return ""
        difference = difference_of(step.clause.conclusion)
        for formula in (difference_of(y) for x in uses if (y := instance_of(x)[1]).head == "="):
            for sign, offers in [(c, x) for c, x in summands(formula) if x.head == "upto"][:1]:
                difference -= (
                    formula * sign * sum(c for c, x in summands(difference) if x is offers)
                )
        wanted = replaced(difference, notation.settled) <= 0
        if not has_an_extreme(wanted):
            return ""
        facts = facts_of(self._setting, uses_of(step))
        known = self._setting.assumptions, step.clause.premise, *facts
        given = notation.conditions(dict.fromkeys(entry_by_entry(*two_sides(wanted), known)))
        since = f", since the facts above give {listing(given)}" * bool(given)
        return f"So we need {notation.condition(wanted)}. That holds entry by entry{since}."

    def _written_out(
        self, uses: list[Use], step: Step, reasons: Reasons, notation: Notation
    ) -> Iterator[str]:
        """Say what each lemma gives at its points, under any condition that may fail."""
        known = [self._setting.assumptions, step.clause.premise]
        facts = facts_of(self._setting, uses_of(step))
        instances = list(map(instance_of, uses))
        said = Clause(step.clause.premise, all_of(*(each.conclusion for each in instances)))
        notation.settled = settled_choices(said, lambda x: follows(x, *known))
        notation.abbreviate_offers([said.conclusion])
        for use, (premise, conclusion) in zip(uses, instances, strict=True):
            open_ones = [x for x in conjuncts(premise) if not follows(x, *known, *facts)]
            condition = f"if {notation.condition(all_of(*open_ones))}, then " if open_ones else ""
            yield f"{condition}{notation.condition(conclusion)}, since {reasons.at_its_points(use)}"


def _once(texts: list[str]) -> list[str]:
    return list(dict.fromkeys(texts))


def _is_about_offers(lemma: Clause) -> bool:
    """Tell whether the lemma concludes one thing, about m̄."""
    return reads_a_decision(lemma) and not conjuncts(lemma.conclusion)[1:]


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


def _words(claim: Claim) -> str:
    if claim.file:
        return _sentence(claim.statement)
    return with_subscripts(f"{claim.statement} {claim.note * bool(claim.numbered_result)}")


def _sentence(text: str) -> str:
    """Quote a user's words, and add a full stop if they lack one."""
    words = verbatim(text)
    return words if not words or words[-1] in ".?!" else f"{words}."
