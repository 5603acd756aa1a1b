"""A counterexample worked through, with every number that a reader with a pencil needs."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ...model.display import shown, shown_list
from ...model.instance import Counts, Instance, states
from ...model.laws import Batch, Markov
from ...model.numerals import rational
from ...properties.claim import Claim
from ...properties.domains.cases import FEWEST, Case
from ...properties.language.obligations import Obligation
from ..user_code import user_errors
from ..witness.exact import Reads, examine, literal
from .blocks import Block, Table, abridged

_MOST_TABLES = 6
_NEGATIONS = {"≤": ">", "<": "≥", "=": "≠"}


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
    def blocks(self) -> list[Block]:
        return [*self.steps, self.conclusion]


def failure_text(failure: Obligation) -> str:
    lhs, rhs = shown(rational(failure.lhs)), shown(rational(failure.rhs))
    sides = f"{lhs} {_NEGATIONS[failure.relation]} {rhs}"
    if lhs == rhs and failure.lhs != failure.rhs:
        sides += f" (they differ by {shown(rational(failure.lhs - failure.rhs))})"
    return f"The claim requires: {failure.text}. But {sides}."


def work_through(claim: Claim, case: Case) -> Worked:
    seen: Reads = {}
    with user_errors(claim.file, claim.id):
        failure = examine(claim, case, reads=seen).failure
    assert failure
    named = [entry for entry in failure.at if isinstance(entry, tuple)]
    reads = [read for read in seen if read[2] in named] or list(seen)
    steps: list[Block] = []
    if case.instance is None:
        inputs = (f"{_input_name(name)} = {shown_list(row)}" for name, row in case.inputs.items())
        steps.append(f"Take {', '.join(inputs)}.")
        return Worked(case, failure, reads, steps)
    for instance in case.instances:
        # An earlier law enters no V, J or m̄ of this period, unless the claim takes an average.
        first = case.period + bool(claim.batches)
        which = "The instance" if instance is case.instance else "The second instance"
        steps += [*describe(instance, first, which), _continuations(instance, case.period)]
    batches = (
        f", {name} = {shown_list(row)}" for name, row in case.inputs.items() if name != FEWEST
    )
    steps.append(f"The state: period t = {case.period}{''.join(batches)}.")
    if FEWEST in case.inputs:
        flags = zip(states(case.instance.vacancies), case.inputs[FEWEST], strict=True)
        where = ", ".join(counts(q) for q, flag in flags if flag > 0)
        steps.append(
            f"Of the optimal actions, take the fewest offers at q = {where}, "
            "and the most elsewhere."
        )
    for instance, t, s in reads[:_MOST_TABLES]:
        steps.append(
            _choices(instance, t, s, "" if instance == case.instance else ", second instance")
        )
    return Worked(case, failure, reads, steps)


def _input_name(name: str) -> str:
    return f"({name.replace('_', ', ')})" if "_" in name else name


def counts(values: Counts) -> str:
    return str(values[0]) if len(values) == 1 else shown_list(values)


def describe(instance: Instance, first: int = 1, which: str = "The instance") -> Iterator[Block]:
    """The sizes and costs, and the law of the scores from period `first` on."""
    costs = instance.underage_cost
    u = shown(costs[0]) if len(costs) == 1 else shown_list(costs)
    yield f"{which}: T = {instance.periods}, d = {counts(instance.vacancies)}, u = {u}."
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


def _chain_rows(chain: Markov, first: int, last: int) -> Iterator[list[str]]:
    if first == 1:
        yield ["1", "the start", *map(shown, chain.initial)]
    first = max(first, 2)
    spans = [(t, t) for t in range(first, last + 1)]
    for span in [(first, last)] if spans and len(chain.transitions) == 1 else spans:
        for vector, row in zip(chain.vectors, chain.matrix(span[0] - 1), strict=True):
            yield [_span(*span), shown_list(vector), *map(shown, row)]


def _continuations(instance: Instance, period: int) -> Table:
    solution, every = literal(instance), states(instance.vacancies)
    vectors = instance.chain.vectors if instance.chain else ()
    rows = (
        [f"EV_{t + 1}" + ("" if memory is None else f" after {shown_list(vectors[memory])}")]
        + [shown(solution.EV(t + 1, q, memory)) for q in every]
        for t in range(period, instance.periods + 1)
        for memory in instance.memories(t)
    )
    header = ["", *(f"q = {counts(q)}" for q in every)]
    return abridged("Expected values to come (work up from the last row):", header, rows)


def _choices(instance: Instance, t: int, s: Batch, remark: str) -> Table:
    solution, every = literal(instance), states(instance.vacancies)
    actions = list(solution.choices(t, every[0], s))

    def row(q: Counts) -> list[str]:
        values = solution.choices(t, q, s)
        cells = [shown(values[m]) if m in values else "" for m in actions]
        optimal = " or ".join(map(counts, islice(solution.optimal(t, q, s), 8)))
        return [counts(q), *cells, shown(solution.V(t, q, s)), optimal]

    header = ["q", *(f"m = {counts(m)}" for m in actions), "V", "best m"]
    return abridged(f"J_{t}(q, m, s) at s = {shown_list(s)}{remark}:", header, map(row, every))
