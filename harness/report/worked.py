"""A counterexample worked through, with every number that a reader with a pencil needs."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from ...model.display import shown, shown_by_class, shown_list
from ...model.instance import Instance
from ...model.laws import Batch, Joint
from ...model.laws.arrivals import can_list_the_orders
from ...model.literal import LiteralSolution
from ...model.literal_policy import PolicySolution
from ...model.literal_prophet import ProphetSolution
from ...properties.claim import Claim
from ...properties.domains.cases import TIE_INPUTS, Case
from ...properties.domains.players import Policy
from ...properties.language.obligations import Obligation
from ..text.blocks import Block, fits_a_screen, fitted_to_a_screen
from ..user_code.exact import exactly
from ..witness.exact import Read, ReadLog, literal, played
from ..witness.failed_obligation import failed_obligation
from .excerpts import Excerpt, FullTables
from .tables import Show, choices, continuations, describe, futures, target

_MOST_TABLES = 6
_ABRIDGED = "This is an excerpt for the comparison below. `verify --out` writes the exact tables."


@dataclass(frozen=True)
class Worked:
    case: Case
    failure: Obligation
    reads: list[tuple[Instance, int, Batch]]
    """The instances, periods and batches that the failed obligation is about."""
    steps: list[Block]
    """The whole example but for its conclusion, as a report has it."""
    on_a_screen: list[Block]
    """The same if it fits a screen, and else an excerpt."""
    show: Show
    """How numbers are written on a screen."""

    @property
    def conclusion(self) -> str:
        return failure_text(self.failure, FullTables().show)

    @property
    def setting(self) -> str:
        """The case in one sentence. It must have an instance, with independent periods."""
        case, instance = self.case, self.case.instance
        assert instance is not None
        later = (
            f"; period {t} brings "
            + " or ".join(
                shown_list(s) + (f" with chance {shown(p)}" if p < 1 else "")
                for s, p in instance.outcomes(t)
            )
            for t in range(case.period + 1, instance.periods + 1)
        )
        # The paper's T is also a set, so the horizon is given in words.
        when = f"period {case.period} of {last}" if (last := instance.periods) > 1 else "one period"
        return f"Take {when}, {target(instance)}{_batches(case)}{''.join(later)}."

    @property
    def blocks(self) -> list[Block]:
        """The example with its conclusion, for a screen."""
        return [*self.on_a_screen, failure_text(self.failure, self.show)]


def failure_text(failure: Obligation, show: Show = shown) -> str:
    lhs, rhs = show(Fraction(failure.lhs)), show(Fraction(failure.rhs))
    sides = f"the left side is {lhs}, and the right side is {rhs}"
    if lhs == rhs and failure.lhs != failure.rhs:
        sides += f" (they differ by {show(Fraction(failure.lhs - failure.rhs))})"
    return f"{comparison_text(failure)} But {sides}."


def comparison_text(obligation: Obligation) -> str:
    indices = ", ".join(f"{name} = {value}" for name, value in obligation.shown_indices.items())
    return f"The claim requires{indices and f', at {indices}'}: {obligation.text}."


def work_through(claim: Claim, case: Case) -> Worked:
    with exactly(claim.functions):
        return worked_for(failed_obligation(claim, case, trace := ReadLog()), claim, case, trace)


def worked_for(failure: Obligation, claim: Claim, case: Case, trace: ReadLog) -> Worked:
    """Work through one obligation of the case. `trace` has what the claim read up to it."""
    named = [entry for entry in failure.at if isinstance(entry, tuple)]
    shown_reads = [read for read in trace.reads if read.scores in named] or list(trace.reads)
    reads = [(case.instances[is_rival], t, s) for is_rival, t, s in shown_reads]
    if case.instance is None:
        steps: list[Block] = [f"Take {_inputs(case)}."]
        return Worked(case, failure, reads, steps, steps, shown)
    example = _Example(claim, case, trace, shown_reads)
    if fits_a_screen(steps := list(example.steps(FullTables()))):
        return Worked(case, failure, reads, steps, steps, shown)
    excerpt = Excerpt(failure, trace.cells, example.solutions)
    on_a_screen = [*fitted_to_a_screen(list(example.steps(excerpt))), _ABRIDGED]
    return Worked(case, failure, reads, steps, on_a_screen, excerpt.show)


class _Example:
    """A case with an instance, solved."""

    def __init__(self, claim: Claim, case: Case, trace: ReadLog, reads: list[Read]) -> None:
        self._claim, self._case, self._trace, self._reads = claim, case, trace, reads
        self.solutions = [
            literal(instance, claim.model_in(case, is_rival=bool(index)))
            for index, instance in enumerate(case.instances[: 1 if claim.player else 2])
        ]
        first = self.solutions[0]
        self._player = claim.player and played(first.instance, first.model, claim.player)
        if isinstance(self._player, PolicySolution):
            self.solutions.append(self._player)

    def steps(self, part: FullTables) -> Iterator[Block]:
        """Yield the example, with so much of each table."""
        case, player = self._case, self._player
        for is_rival, solution in zip((False, True), self.solutions, strict=False):
            if solution is not player:
                yield from self._instance(solution, part.show, is_rival=is_rival)
            if periods := part.periods(solution, case.period, is_rival=is_rival):
                later = part.later_states(solution, is_rival=is_rival)
                table = continuations(solution, periods, later, part.show)
                if solution is player and (policy := self._claim.player):
                    table = table._replace(caption=f"Under the policy {policy.name}, EV is:")
                yield table
        yield f"The state: period t = {case.period}{_batches(case)}."
        if self._claim.has_free_ties:
            yield from _ties(self._trace)
        yield from (self._at(read, part) for read in part.batches(self._reads)[:_MOST_TABLES])

    def _instance(
        self, solution: LiteralSolution, show: Show, *, is_rival: bool
    ) -> Iterator[Block]:
        claim, instance, has_averaged = self._claim, solution.instance, self._trace.has_averaged
        # An earlier law enters no V, J or m̄ of this period, unless the claim takes an average.
        # A Markov chain is shown from this period too, so that the batch is seen to be possible.
        is_needed = has_averaged or instance.chain or not claim.batches
        which = "The second instance" if is_rival else "The instance"
        which += f", with {solution.model.scope}" if solution.model.scope else ""
        if isinstance(claim.player, Policy) or (claim.file and has_averaged):
            instance = _with_each_order(instance)
        return describe(instance, self._case.period + (not is_needed), which, show)

    def _at(self, read: Read, part: FullTables) -> Block:
        (is_rival, t, s), player = read, self._player
        if is_rival and isinstance(player, ProphetSolution):
            return futures(player, t, s, part.states(self.solutions[0], read), part.show)
        remark = ", with the policy from the next period on" if player else ", second instance"
        solution = self.solutions[is_rival]
        rows, columns = part.states(solution, read), part.actions(solution, read)
        return choices(solution, t, s, rows, columns, part.show, remark * is_rival)


def _with_each_order(instance: Instance) -> Instance:
    if instance.chain or not all(map(can_list_the_orders, instance.laws)):
        return instance
    return instance.replace(scores=[Joint(*zip(*x.arrivals, strict=True)) for x in instance.laws])


def _batches(case: Case) -> str:
    return "".join(
        f", {name} = {shown_list(row)}"
        for name, row in case.inputs.items()
        if name not in TIE_INPUTS
    )


def _ties(trace: ReadLog) -> Iterator[str]:
    for each in trace.ties:
        if each.offers != each.optimal[-1]:
            q, s = shown_by_class(each.filled), shown_list(each.scores)
            where = f"t = {each.period}, q = {q}, s = {s}"
            if each.is_rival:
                where += " in the second instance"
            yield f"Of the optimal actions at {where}, take m = {shown_by_class(each.offers)}."
    yield "At any other tie, take the most offers."


def _inputs(case: Case) -> str:
    return ", ".join(
        f"{_input_name(name)} = {shown_list(row)}" for name, row in case.inputs.items()
    )


def _input_name(name: str) -> str:
    return f"({name.replace('_', ', ')})" if "_" in name else name
