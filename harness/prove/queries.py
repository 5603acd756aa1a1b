"""Asking z3 whether obligations can fail, and whether their premises can hold."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

import z3

from ...properties.language.arithmetic import Condition, all_of, negation
from ...properties.language.obligations import Obligation
from .rankings import Formula, Ranking, defining_facts, relative_facts
from .terms import Theory, needs


@dataclass
class Decision:
    """Only "valid" is a proof. "contradictory" means that the assumptions exclude everything."""

    status: Literal["valid", "model", "unknown", "contradictory"]
    obligations: int = 0
    premise_can_hold: bool = False
    model: Any = None
    queries: list[str] = field(default_factory=list)


class Checker:
    def __init__(self, seconds: float, *, export: bool) -> None:
        self._milliseconds, self._export = max(round(seconds * 1000), 1), export

    def decide(
        self, theory: Theory, stated: Iterable[Obligation], *, seek_premise: bool
    ) -> Decision:
        obligations = list(stated)
        outcome = Decision("valid", len(obligations))
        groups: dict[frozenset[int], list[Formula]] = {}
        for each in obligations:
            violation = all_of([each.when, negation(each.conclusion)])
            groups.setdefault(needs(violation), []).append(theory.truth(violation))
        for needed, violations in groups.items():
            rankings = [theory.rankings[index] for index in sorted(needed)]
            if failure := self._exclude(theory, rankings, violations, outcome.queries):
                return failure
        outcome.premise_can_hold = seek_premise and any(
            self._can_hold(theory, each.when) for each in obligations
        )
        return outcome

    def _exclude(
        self, theory: Theory, rankings: list[Ranking], violations: list[Formula], log: list[str]
    ) -> Decision | None:
        """None once every violation is impossible. A proof from fewer facts is still a proof."""
        for describe in (relative_facts, defining_facts):
            if (facts := describe(rankings)) is None:
                continue
            solver = self._solver(theory, facts)
            # From contradictory facts anything follows.
            if (answer := solver.check()) != z3.sat:
                return Decision("contradictory" if answer == z3.unsat else "unknown")
            remaining = []
            for violation in violations:
                solver.push()
                solver.add(violation)
                if (answer := solver.check()) == z3.unsat:
                    log += [solver.sexpr()] if self._export else []
                elif describe is defining_facts:
                    return (
                        Decision("model", model=solver.model())
                        if answer == z3.sat
                        else Decision("unknown")
                    )
                else:
                    remaining.append(violation)
                solver.pop()
            if not (violations := remaining):
                break
        return None

    def _can_hold(self, theory: Theory, premise: Condition) -> bool:
        facts = defining_facts([theory.rankings[index] for index in sorted(needs(premise))])
        return bool(self._solver(theory, [*facts, theory.truth(premise)]).check() == z3.sat)

    def _solver(self, theory: Theory, facts: list[Formula]) -> Any:
        solver = z3.SimpleSolver(ctx=theory.context)
        # z3 would otherwise swallow Ctrl-C and answer "unknown".
        solver.set(timeout=self._milliseconds, ctrl_c=False)
        # The plain simplex engine beats the default on these queries.
        solver.set("arith.solver", 2)
        solver.add(*theory.assumptions, *facts)
        return solver
