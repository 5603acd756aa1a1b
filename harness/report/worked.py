"""A counterexample worked through, with every number that a reader with a pencil needs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from ...model.display import shown, shown_by_class, shown_list
from ...model.instance import Counts, Instance, actions, states
from ...model.laws import Batch, Joint, Markov
from ...model.laws.arrivals import can_list_the_orders
from ...model.literal import LiteralSolution
from ...model.literal_policy import PolicySolution
from ...model.literal_prophet import ProphetSolution
from ...properties.claim import Claim
from ...properties.domains.cases import TIE_INPUTS, Case
from ...properties.domains.players import Policy
from ...properties.language.obligations import Obligation
from ..text.blocks import Block, Table, abridged
from ..user_code.exact import exactly
from ..witness.exact import ReadLog, literal, played
from ..witness.failed_obligation import failed_obligation

_MOST_TABLES = 6


@dataclass(frozen=True)
class Worked:
    case: Case
    failure: Obligation
    reads: list[tuple[Instance, int, Batch]]
    """The instances, periods and batches that the failed obligation is about."""
    steps: list[Block]

    @property
    def conclusion(self) -> str:
        return failure_text(self.failure)

    @property
    def setting(self) -> str:
        """The case in one sentence. Its periods must be independent."""
        case, instance = self.case, self.case.instance
        if instance is None:
            return f"Take {_inputs(case)}."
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
        return f"Take {when}, {_target(instance)}{_batches(case)}{''.join(later)}."

    @property
    def blocks(self) -> list[Block]:
        return [*self.steps, self.conclusion]


def failure_text(failure: Obligation, show: Callable[[Fraction], str] = shown) -> str:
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
    steps: list[Block] = []
    if case.instance is None:
        steps.append(f"Take {_inputs(case)}.")
        return Worked(case, failure, reads, steps)
    solutions = [
        literal(instance, claim.model_in(case, is_rival=bool(index)))
        for index, instance in enumerate(case.instances[: 1 if claim.player else 2])
    ]
    for solution, which in zip(solutions, ("The instance", "The second instance"), strict=False):
        # An earlier law enters no V, J or m̄ of this period, unless the claim takes an average.
        # A Markov chain is shown from this period too, so that the batch is seen to be possible.
        is_needed = trace.has_averaged or case.instance.chain or not claim.batches
        first = case.period + (not is_needed)
        which += f", with {solution.model.scope}" if solution.model.scope else ""
        may_read_orders = isinstance(claim.player, Policy) or (claim.file and trace.has_averaged)
        instance = _with_each_order(solution.instance) if may_read_orders else solution.instance
        steps += [*describe(instance, first, which), _continuations(solution, case.period)]
    player = claim.player and played(case.instance, solutions[0].model, claim.player)
    if isinstance(player, PolicySolution):
        caption = f"Under the policy {claim.player and claim.player.name}, they are:"
        steps.append(_continuations(player, case.period)._replace(caption=caption))
    steps.append(f"The state: period t = {case.period}{_batches(case)}.")
    if claim.has_free_ties:
        steps += _ties(trace)
    for is_rival, t, s in shown_reads[:_MOST_TABLES]:
        if is_rival and isinstance(player, ProphetSolution):
            steps.append(_futures(player, t, s))
        elif is_rival and isinstance(player, PolicySolution):
            steps.append(_choices(player, t, s, ", with the policy from the next period on"))
        else:
            steps.append(_choices(solutions[is_rival], t, s, ", second instance" * is_rival))
    return Worked(case, failure, reads, steps)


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


def _target(instance: Instance) -> str:
    return f"d = {shown_by_class(instance.vacancies)}, u = {shown_by_class(instance.underage_cost)}"


def describe(instance: Instance, first: int = 1, which: str = "The instance") -> Iterator[Block]:
    """The sizes and costs, and the law of the scores from period `first` on."""
    yield f"{which}: T = {instance.periods}, {_target(instance)}."
    last = instance.periods
    if first > last:
        return
    if scores := instance.chain:
        header = ["period", "after", *map(shown_list, scores.vectors)]
        yield abridged("The probability of each batch:", header, _chain_rows(scores, first, last))
        return
    spans = [(first, last)] if instance.is_stationary else [(t, t) for t in range(first, last + 1)]
    rows = (
        [_span(*span), event, shown(p)]
        for span in spans
        for event, p in instance.law(span[0]).described()
    )
    yield abridged("The law of the scores:", ["period", "batch", "probability"], rows)


def _span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first} to {last}"


def _chain_rows(markov: Markov, first: int, last: int) -> Iterator[list[str]]:
    if first == 1:
        yield ["1", "the start", *map(shown, markov.initial)]
    first = max(first, 2)
    spans = [(t, t) for t in range(first, last + 1)]
    for span in [(first, last)] if spans and len(markov.transitions) == 1 else spans:
        for vector, row in zip(markov.vectors, markov.matrix(span[0] - 1), strict=True):
            yield [_span(*span), shown_list(vector), *map(shown, row)]


def _continuations(solution: LiteralSolution, period: int) -> Table:
    instance = solution.instance
    every = states(instance.vacancies)
    vectors = instance.chain.vectors if instance.chain else ()
    rows = (
        [f"EV_{t + 1}" + ("" if memory is None else f" after {shown_list(vectors[memory])}")]
        + [shown(solution.EV(t + 1, q, memory)) for q in every]
        for t in range(period, instance.periods + 1)
        for memory in instance.memories(t)
    )
    header = ["", *(f"q = {shown_by_class(q)}" for q in every)]
    return abridged("Expected values to come (work up from the last row):", header, rows)


def _choices(solution: LiteralSolution, t: int, s: Batch, remark: str) -> Table:
    every = states(solution.instance.vacancies)
    offers = actions(solution.instance.vacancies, every[0], len(s))
    is_a_policy = isinstance(solution, PolicySolution)

    def row(q: Counts) -> list[str]:
        values = solution.choices(t, q, s)
        cells = [shown(values[m]) if m in values else "" for m in offers]
        taken = [solution.offers(t, q, s)] if is_a_policy else solution.optimal(t, q, s)
        optimal = " or ".join(map(shown_by_class, islice(taken, 8)))
        return [shown_by_class(q), *cells, shown(solution.V(t, q, s)), optimal]

    last = "its m" if is_a_policy else "best m"
    header = ["q", *(f"m = {shown_by_class(m)}" for m in offers), "V", last]
    return abridged(f"J_{t}(q, m, s) at s = {shown_list(s)}{remark}:", header, map(row, every))


def _futures(prophet: ProphetSolution, t: int, s: Batch) -> Table:
    every = states(prophet.instance.vacancies)
    rows = (
        [shown_list(later), shown(p)]
        + [shown(prophet.in_hindsight(q, Batch((*s, *later)))) for q in every]
        for later, p in prophet.futures(t + 1)
    )
    mean = ["the mean, V", "", *(shown(prophet.V(t, q, s)) for q in every)]
    header = ["best later scores", "probability", *(f"q = {shown_by_class(q)}" for q in every)]
    caption = f"What the prophet earns from period {t} on, with s = {shown_list(s)}:"
    table = abridged(caption, header, rows)
    return table._replace(rows=[*table.rows, mean])
