"""A whole proof: the claim's own steps, and each lemma that they turn out to need.

The *library* is the list of lemmas that the tactics know. A goal takes them for granted, and those
that it uses are proved in turn. If one has no proof under this model, it is excluded, and the goals
that used it are tried again.
"""

from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import dropwhile
from typing import NamedTuple

from ....properties.claim import Claim
from ....properties.domains.numbers import Numbers
from ....properties.language.arithmetic import CannotEncode
from ..kernel.proofs import Step
from ..kernel.setting import Setting
from ..kernel.statements import Clause
from ..kernel.terms import FALSE, TRUE, Term, all_of, conjuncts
from ..steps_and_terms import uses_of
from ..tracing.claims import Trace, trace
from ..z3_solver import Budget, OutOfWork
from .context import AvailableLemma, Goal, ProofContext
from .goal_search import GoalNotProved, GoalSearch
from .induction import hypotheses
from .instantiate import instantiate
from .lemma_proofs import library, reads_a_decision


class UnprovedLemma(Exception):
    """The claim rests on another, which has no proof here. The text says which."""


class _NoProof(Exception):
    """A lemma of the library has no proof in this setting."""


class Method(NamedTuple):
    """The options of one search for a proof."""

    inducts: bool = False
    """Whether the claim is its own induction hypothesis, though it has not asked for that."""
    work_for_sums: int = 0
    """The work for making each step a sum. With none, every step is by the solver."""
    splits: bool = False
    """Whether each comparison of a claim gets a step of its own."""


class ProofSearch:
    """The search for one claim's proof at one stage. `work` is for each lemma of the library."""

    def __init__(
        self, traced: Trace, budget: Budget, work: int, method: Method | None = None
    ) -> None:
        self._trace, self._setting, self._budget, self._work = traced, traced.setting, budget, work
        self.method = method or Method()
        self._library = library(self._setting)
        self._of_claims: dict[Clause, Goal] = {}
        """The goals of the claim and of those that it rests on, which follow the library."""
        self._stated: list[Clause] = []
        """The clauses of `rests_on`. The claim counts as proved only if they are."""
        self._excluded: frozenset[Clause] = frozenset()
        self._found: dict[Clause, list[Step]] = {}
        self._own = self._add(traced, side=0)

    def proof(self) -> list[Step]:
        """Find the steps, or raise `GoalNotProved`, `OutOfWork` or `UnprovedLemma`."""
        own = dict.fromkeys(self._own, self._trace.claim.id)
        needed = self._closure(self._own)
        if self.method.work_for_sums:
            self._spare_repetitions([x for x in needed if x in self._library])
            needed = self._closure(self._own)
        for clause in self._stated:
            try:
                self._closure([clause])
            except (GoalNotProved, OutOfWork):
                raise UnprovedLemma(self._of_claims[clause].id) from None
        steps: dict[Clause, Step] = {}
        for clause in (*self._library, *self._of_claims):
            for step in needed.get(clause, ()):
                steps.setdefault(step.clause, step._replace(id=own.get(step.clause, step.id)))
        return list(steps.values())

    def _spare_repetitions(self, lemmas: Sequence[Clause]) -> None:
        """Derive from a lemma about V any part of the claim that follows from it at once."""
        about_decisions = list(filter(reads_a_decision, lemmas))
        for clause in (x for x in self._own if about_decisions and x not in self._library):
            if step := self._search(clause).restating(self._of_claims[clause], about_decisions):
                self._found[clause] = [step]

    def open_premises(self) -> Iterator[ProofContext]:
        """Try to prove each premise impossible, and yield the context of each try that fails."""
        statement = self._trace.statement
        premises = dict.fromkeys(
            all_of(statement.premise_of(part, branch), comparison.when)
            for part in statement.parts
            for branch in part.branches
            for comparison in branch.obligations
        )
        for premise in premises:
            if premise is not FALSE:
                never = Clause(premise, FALSE)
                self._of_claims.setdefault(never, Goal("", never, plan=_at_a_glance))
                try:
                    self._closure([never])
                except GoalNotProved as not_proved:
                    yield not_proved.context

    def _add(self, traced: Trace, side: int) -> list[Clause]:
        """Add a claim's clauses as goals, after those of the claims that it rests on."""
        claim, clauses, stated = traced.claim, traced.statement.clauses(), traced.obligations
        if self.method.splits:
            clauses = [part for clause in clauses for part in _split(clause, stated)]
        lemmas = [
            AvailableLemma(x) for lemma in claim.rests_on for x in self._add_lemma(lemma, side)
        ]
        if self.method.inducts:
            goals = hypotheses(self._setting, claim.id, clauses)
            for goal in goals:
                with_hints = goal._replace(lemmas=(*goal.lemmas, *lemmas))
                self._of_claims.setdefault(goal.clause, with_hints)
            lemmas += [AvailableLemma(goal.clause, is_everywhere=bool(goal.plan)) for goal in goals]
        if claim.by_induction or self.method.inducts:
            lemmas += [AvailableLemma(clause, is_later_only=True) for clause in clauses]
        for clause in clauses:
            is_routine = stated.keys().isdisjoint(conjuncts(clause.conclusion))
            goal = Goal(claim.id, clause, tuple(lemmas), is_routine=is_routine)
            self._of_claims.setdefault(clause, goal)
        return clauses

    def _add_lemma(self, lemma: Claim | str, side: int) -> list[Clause]:
        """Add a claim of `rests_on`, in its own periods and under our other assumptions."""
        assert isinstance(lemma, Claim)
        claim, stage = self._trace.claim, self._trace.stage
        if isinstance(lemma.domain, Numbers) or isinstance(claim.domain, Numbers):
            raise UnprovedLemma(lemma.id)
        domain = replace(claim.domain, periods_after=lemma.domain.periods_after)
        lemma = replace(lemma, domain=domain, model=claim.model)
        try:
            clauses = self._add(trace(lemma, stage, self._setting, self._budget, side=side), side)
        except CannotEncode:
            raise UnprovedLemma(lemma.id) from None
        if side == 0:
            self._stated += clauses
        if side == 0 and self._setting.rival is not None:
            # That it holds of the rival too is another lemma, which needs a proof of its own.
            with suppress(UnprovedLemma):
                clauses = [*clauses, *self._add_lemma(lemma, 1)]
        return clauses

    def _closure(self, wanted: Sequence[Clause]) -> dict[Clause, list[Step]]:
        needed: dict[Clause, list[Step]] = {}
        waiting = list(reversed(wanted))
        while waiting:
            if (clause := waiting.pop()) in needed:
                continue
            try:
                needed[clause] = self._steps_for(clause)
            except (GoalNotProved, OutOfWork, _NoProof):
                if clause in wanted:
                    raise
                self._excluded |= {clause}
                return self._closure(wanted)
            waiting[:0] = _lemmas_of(needed[clause])
        return needed

    def _steps_for(self, clause: Clause) -> list[Step]:
        steps = self._found.get(clause)
        if steps is None or self._excluded.intersection(_lemmas_of(steps)):
            steps = self._from_the_library(clause) if clause in self._library else None
        if steps is None:
            if clause not in self._of_claims:
                raise _NoProof
            steps = self._search(clause).steps_for(self._of_claims[clause])
        self._found[clause] = steps
        return steps

    def _search(self, clause: Clause) -> GoalSearch:
        # A claim that is a lemma of the library stands in its place, before the later ones.
        excluded = self._excluded | frozenset(dropwhile(lambda x: x != clause, self._library))
        is_finite = self._trace.stage.is_unrolled
        return GoalSearch(
            self._setting, self._budget, excluded, is_finite, self.method.work_for_sums
        )

    def _from_the_library(self, clause: Clause) -> list[Step] | None:
        """Prove a lemma with as few others excluded as can be, so that claims can share it."""
        setting, excluded = replace(self._setting, positive_scores=False), frozenset[Clause]()
        is_finite = self._trace.stage.is_unrolled and self._trace.claim.model.is_changed
        options = self._work, is_finite, self.method.work_for_sums
        while step := _library_step(setting, clause, excluded, *options):
            if not (struck := self._excluded.intersection(_lemmas_of([step]))):
                return [step]
            excluded |= struck
        return None


def _split(clause: Clause, stated: Container[Term]) -> list[Clause]:
    """Make a clause of each comparison of the claim, and one of all else that is concluded."""
    others = all_of(*(x for x in conjuncts(clause.conclusion) if x not in stated))
    own = [part for part in clause.parts if part.conclusion in stated]
    return own if others is TRUE else [Clause(clause.premise, others), *own]


def _at_a_glance(context: ProofContext) -> None:
    instantiate(context, thorough=False)


@lru_cache(maxsize=2048)
def _library_step(
    setting: Setting,
    clause: Clause,
    excluded: frozenset[Clause],
    work: int,
    is_finite: bool,
    work_for_sums: int,
) -> Step | None:
    search = GoalSearch(setting, Budget(work), excluded, is_finite, work_for_sums)
    try:
        return search.step_for(library(setting)[clause])
    except (GoalNotProved, OutOfWork):
        return None


def _lemmas_of(steps: Sequence[Step]) -> list[Clause]:
    """List the lemmas that the steps use and do not prove themselves."""
    own = {step.clause for step in steps}
    used = (use.lemma for step in steps for use in uses_of(step))
    return list(dict.fromkeys(x for x in used if x is not None and x not in own))
