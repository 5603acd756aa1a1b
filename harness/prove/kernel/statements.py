"""What a claim says, as data, and the clauses that a proof of it must contain."""

from collections.abc import Iterator
from typing import NamedTuple

from .terms import (
    FALSE,
    TRUE,
    Term,
    all_of,
    any_of,
    compared,
    conjuncts,
    equal,
    implies,
    substituted,
)
from .views import difference_of


class Clause(NamedTuple):
    """A premise and a conclusion, which holds wherever the premise does, for all variables."""

    premise: Term
    conclusion: Term

    @property
    def variables(self) -> list[Term]:
        """Its variables, in the order in which a use of the clause gives their values."""
        found = self.premise.variables | self.conclusion.variables
        return sorted(found, key=lambda x: (x.label, x.sort))

    @property
    def formula(self) -> Term:
        return implies(self.premise, self.conclusion)

    @property
    def parts(self) -> list["Clause"]:
        """A clause for each thing that it concludes. An equation is two inequalities."""
        found = []
        for each in conjuncts(self.conclusion):
            if each.head == "=":
                found += [difference_of(each) <= 0, difference_of(each) >= 0]
            else:
                found.append(each)
        return [Clause(self.premise, each) for each in found]


class TracedObligation(NamedTuple):
    """One obligation of a claim, as terms."""

    when: Term
    lhs: Term
    relation: str
    rhs: Term


class Branch(NamedTuple):
    """One way through the claim's code."""

    fixed: tuple[tuple[Term, Term], ...]
    """The indices that have one value on this branch, each with that value."""
    condition: Term
    obligations: tuple[TracedObligation, ...]
    demand: Term
    """What keeps the code from raising an error here. It must be proved too."""

    @property
    def is_taken(self) -> Term:
        return all_of(*(equal(index, value) for index, value in self.fixed), self.condition)


class StatementPart(NamedTuple):
    """One function of the claim, for all values of its indices within their ranges."""

    ranges: Term
    branches: tuple[Branch, ...]


class Statement(NamedTuple):
    """All that a claim says, at one stage."""

    assumptions: Term
    """What is assumed of the period and the batches, or of the plain numbers."""
    parts: tuple[StatementPart, ...]

    def clauses(self) -> list[Clause]:
        """List the clauses to prove. The statement is true if all of them are."""
        return [
            clause
            for clause in dict.fromkeys(self._every_clause())
            if clause.premise is not FALSE and clause.conclusion is not TRUE
        ]

    def premise_of(self, part: StatementPart, branch: Branch) -> Term:
        everything = all_of(self.assumptions, part.ranges, branch.condition)
        return substituted(everything, dict(branch.fixed))

    def _every_clause(self) -> Iterator[Clause]:
        for part in self.parts:
            is_covered = any_of(*(branch.is_taken for branch in part.branches))
            yield Clause(all_of(self.assumptions, part.ranges), is_covered)
            for branch in part.branches:
                by_premise = {TRUE: [branch.demand]}
                for when, lhs, relation, rhs in branch.obligations:
                    by_premise.setdefault(when, []).append(compared(relation, lhs - rhs))
                premise = self.premise_of(part, branch)
                for when, conclusions in by_premise.items():
                    yield Clause(all_of(premise, when), all_of(*conclusions))
