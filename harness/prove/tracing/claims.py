"""Tracing a claim: its Python, run on unknowns, gives its statement."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from ....properties.claim import Claim
from ....properties.domains.cases import BATCH_NAMES
from ....properties.domains.numbers import Numbers, Vector
from ....properties.language import indices
from ....properties.language.arithmetic import CannotEncode, Condition, Number, Scores, all_of
from ....properties.language.indices import Subject
from ....properties.language.obligations import Obligation
from ...user_code.errors import last_users_line, line_in
from ...user_code.guards.version import checked_call, guarding
from ..kernel import terms
from ..kernel.language import HORIZON, NOW, named, size
from ..kernel.setting import Setting, is_period
from ..kernel.statements import Branch, Statement, StatementPart, TracedObligation
from ..kernel.terms import FALSE, TRUE, Sort, Term
from ..sizes import Stage
from ..z3_solver import Budget, OutOfWork, Z3Solver
from .counts import UnknownCounts
from .model_family import ModelFamily
from .periods import TracedPeriod, UnknownBatch, known_lengths, unknown_batch
from .runs import TracingRun, every_run, has_bound_variables

MOST_OBLIGATIONS = 5000
_MOST_BRANCHES = 400
_FEW_VALUES = 8
"""The length of a known range below which an index takes each value in turn."""
LENGTH = terms.variable("n")
"""The unknown size of a claim about plain numbers."""


@dataclass
class Trace:
    """A claim's statement, with what the audit needs in order to compare the two."""

    claim: Claim
    stage: Stage
    setting: Setting
    statement: Statement
    landmarks: dict[Branch, list[Term]] = field(default_factory=dict)
    """The comparisons that the code made on each branch."""
    error: str = ""
    """What the claim raised on some branch, which a proof must then show to be impossible."""

    @property
    def obligations(self) -> dict[Term, TracedObligation]:
        """The claim's obligations, and the halves of each equation, by their conclusions."""
        found = [x for part in self.statement.parts for b in part.branches for x in b.obligations]
        every = [half for each in found for half in with_its_halves(each)]
        return {terms.compared(x.relation, x.lhs - x.rhs): x for x in reversed(every)}


def with_its_halves(each: TracedObligation) -> list[TracedObligation]:
    """List the obligation, and its two inequalities if it is an equation."""
    at_most = each._replace(relation="≤")
    halves = [at_most, at_most._replace(lhs=each.rhs, rhs=each.lhs)]
    return [each, *halves] if each.relation == "=" else [each]


def index_variable(name: str) -> Term:
    return terms.variable(f"{name}′" if terms.variable(name) is NOW else name)


def input_variables(name: str, count: int) -> list[Term]:
    """The entries of a vector or a table of known size."""
    return [terms.variable(f"{name}[{i}]", Sort.REAL) for i in range(count)]


def state_variable(name: str) -> Term:
    return terms.variable(name, Sort.PARTIAL_SUMS)


def batch_variable(name: str) -> Term:
    return terms.variable(name, Sort.BATCH)


def trace(
    claim: Claim,
    stage: Stage,
    setting: Setting,
    budget: Budget,
    *,
    side: int = 0,
) -> Trace:
    """Run the claim on unknowns to get its statement, or raise `CannotEncode`.

    `side` is 0 for the instance, and 1 to state the same claim of its rival.
    """
    tracer = _ClaimTracer(claim, stage, setting, side)
    found = Trace(claim, stage, setting, Statement(tracer.assumptions, ()))
    try:
        parts = tuple(tracer.part(part, budget, found) for part in claim.parts)
    except CannotEncode as error:
        raise CannotEncode(f"{_line_of(error, claim)}{error}") from None
    found.statement = Statement(tracer.assumptions, parts)
    return found


def _line_of(error: BaseException, claim: Claim) -> str:
    """Name the last line of the user's own code that ran, or else that of our claim."""
    ours = claim.file_of_its_function
    file, line = last_users_line(error) or (ours, line_in(ours, error))
    if line is None:
        return ""
    return f"at line {line} " if file == claim.file else f"at line {line} of {Path(file).name} "


class _ClaimTracer:
    def __init__(self, claim: Claim, stage: Stage, setting: Setting, side: int) -> None:
        self._claim, self._stage, self._setting, self._side = claim, stage, setting, side
        self._batches = [batch_variable(name) for name in BATCH_NAMES[: claim.batches]]
        self._lengths = known_lengths(setting, stage.is_unrolled)
        self.assumptions = terms.all_of(*self._assumptions())

    def part(self, part: indices.ClaimPart, budget: Budget, found: Trace) -> StatementPart:
        ranges = TRUE if self._stage.is_unrolled else self._ranges(part)
        given = [self._setting.assumptions, self.assumptions, ranges]
        solvers: list[Z3Solver] = []
        answers: dict[tuple[Term, ...], bool] = {}

        def can_hold(conditions: Sequence[Term]) -> bool:
            if not solvers:
                solvers.append(Z3Solver(budget, given))
            if (key := tuple(conditions)) not in answers:
                answers[key] = solvers[0].is_possible(*conditions)
            return answers[key]

        runs = list(every_run(lambda run: self._branch(run, part, found), can_hold, _MOST_BRANCHES))
        for run, branch in runs:
            found.landmarks.setdefault(branch, []).extend(dict.fromkeys(run.landmarks))
        return StatementPart(ranges, tuple(branch for _, branch in runs))

    def _branch(self, run: TracingRun, part: indices.ClaimPart, found: Trace) -> Branch:
        fixed: dict[Term, Term] = {}

        def some_value(name: str, low: Number, high: Number) -> list[Number]:
            index = index_variable(name)
            if not (isinstance(low, int) and isinstance(high, int) and high - low < _FEW_VALUES):
                return [run.python(index)]
            if low > high:
                run.conditions.append(FALSE)
                return []
            fixed[index] = terms.number(run.one_of(range(low, high + 1)))
            run.conditions.append(terms.equal(index, fixed[index]))
            return [run.given(fixed[index])]

        def admits(is_allowed: Condition) -> bool:
            if is_allowed is False:
                run.conditions.append(FALSE)
            return is_allowed is not False

        subject, obligations = self._subject(run), list[TracedObligation]()
        hooks = () if self._stage.is_unrolled else (some_value, admits, self._vectors(run))
        try:
            with guarding(run, self._claim.functions):
                for chosen in part.assignments(subject, *hooks):
                    yielded = part.obligations(subject, chosen, checked_call(part.function))
                    for obligation in islice(yielded, MOST_OBLIGATIONS):
                        obligations.append(_traced_obligation(run, obligation))
                    if len(obligations) >= MOST_OBLIGATIONS:
                        raise CannotEncode("it has too many obligations")
        except OutOfWork:
            raise
        except Exception as error:
            found.error = f"{_line_of(error, self._claim)}it raised {type(error).__name__}: {error}"
            run.demands.append(FALSE)
        condition, demand = terms.all_of(*run.conditions), terms.all_of(*run.demands)
        return Branch(tuple(fixed.items()), condition, tuple(obligations), demand)

    def _ranges(self, part: indices.ClaimPart) -> Term:
        """Trace the ranges of a part, with an unknown for every index."""
        run, conditions = TracingRun((), None), list[Term]()

        def any_value(name: str, low: Number, high: Number) -> list[Number]:
            conditions.append(terms.between(run.count(low), index_variable(name), run.count(high)))
            return [run.python(index_variable(name))]

        def admits(is_allowed: Condition) -> bool:
            conditions.append(run.condition(is_allowed))
            return True

        next(part.assignments(self._subject(run), any_value, admits, self._vectors(run)))
        return terms.all_of(*conditions)

    def _vectors(self, run: TracingRun) -> indices.Vectors | None:
        if not self._stage.is_for_every_k:
            return None
        return lambda name: [UnknownCounts(run, (state_variable(name),))]

    def _subject(self, run: TracingRun) -> Subject:
        domain = self._claim.domain
        if isinstance(domain, Numbers):
            return self._numbers(run, domain)
        side = self._setting.side(self._side)
        period = TracedPeriod(run, ModelFamily.of(domain, self._claim.model), side, self._lengths)
        if not self._lengths or not self._batches:
            return Subject(period, [unknown_batch(run, self._setting, s) for s in self._batches])
        length = run.one_of(self._lengths)
        if self._setting.is_random:
            run.conditions.append(terms.equal(size(self._batches[0]), length))
        return Subject(period, [run.spell_out(s, length) for s in self._batches])

    def _numbers(self, run: TracingRun, domain: Numbers) -> Subject:
        if self._stage.numbers is not None:
            return domain.subject(self._stage.numbers, self._entries(run, domain))
        n = run.python(LENGTH)
        kinds = domain.inputs(n).items()
        rows = {name: UnknownBatch(run, batch_variable(name), kind.count) for name, kind in kinds}
        return Subject(None, inputs=rows, length=n)

    def _entries(self, run: TracingRun, domain: Numbers) -> dict[str, Scores]:
        return {
            name: tuple(map(run.python, input_variables(name, kind.count)))
            for name, kind in domain.inputs(*self._stage.numbers or ()).items()
        }

    def _assumptions(self) -> Iterator[Term]:
        domain, run = self._claim.domain, TracingRun((), None)
        if not isinstance(domain, Numbers):
            yield is_period(NOW)
            # This must stay out of the setting, which an induction assumes in every later period.
            if not self._stage.is_for_every_period:
                yield from domain.range_of("T − t").conditions(HORIZON - NOW)
            for s in self._batches:
                yield self._setting.can_bring(s)
                if self._setting.is_random:
                    yield terms.equal(size(s), size(self._batches[0]))
                    yield size(s) >= 0
                elif self._setting.candidates is not None:
                    yield terms.equal(size(s), self._setting.candidates)
        elif self._stage.numbers is not None:
            kinds = domain.inputs(*self._stage.numbers)
            for name, entries in self._entries(run, domain).items():
                yield run.condition(all_of(kinds[name].conditions(entries)))
        else:
            yield LENGTH >= 1
            for name, kind in domain.inputs(run.python(LENGTH)).items():
                if not isinstance(kind, Vector) or kind.shape not in ("any", "concave"):
                    raise CannotEncode(f"{name} has a shape that needs a known size")
                yield terms.equal(size(batch_variable(name)), run.count(kind.count))
                yield named("concave", batch_variable(name)) if kind.shape == "concave" else TRUE


def _traced_obligation(run: TracingRun, obligation: Obligation) -> TracedObligation:
    lhs, rhs = run.number(obligation.lhs), run.number(obligation.rhs)
    when = run.condition(obligation.when)
    if any(map(has_bound_variables, (when, lhs, rhs))):
        raise CannotEncode("it uses the batch of an average outside that average")
    return TracedObligation(when, lhs, obligation.relation, rhs)
