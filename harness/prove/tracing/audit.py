"""The audit: a statement and the claim's own Python must agree on the same numbers.

It is a second check on tracing. The Python runs with no guards, and as it was written, except that
a function with `/` in it divides exactly. The two are compared on small inputs, on large ones, at
the sizes that the user's source names, on each branch of the statement, and on each side of each
comparison that the code made. Obligations, premises and both sides must all agree.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import Any, NamedTuple

from ....model.display import shown
from ....model.instance import Counts
from ....model.whole import Whole, wholes
from ....properties.domains.cases import BATCH_NAMES
from ....properties.domains.numbers import Numbers
from ....properties.language.arithmetic import CannotEncode, Number
from ....properties.language.indices import Names, Subject
from ....properties.language.obligations import Obligation
from ...user_code.exact import nearly_as_written
from ...user_code.numbers_in_source import numbers_in_source
from ...user_code.ownership import is_ours
from ..kernel.language import NOW
from ..kernel.statements import Branch
from ..kernel.terms import FALSE, Sort, Term, all_of, conjuncts, constant_of, subterms
from ..kernel.views import name_of
from ..z3_solver import Budget, Z3Solver
from .claims import (
    LENGTH,
    MOST_OBLIGATIONS,
    Trace,
    batch_variable,
    index_variable,
    input_variables,
    state_variable,
)
from .evaluation import Evaluation
from .model_family import ModelFamily
from .runs import has_bound_variables
from .samples import LARGE, LONG, SMALL, Sample, Sampler, sides_of, sizes_at
from .value_tables import TablePeriod


class _Effort(NamedTuple):
    """How much of one sample is compared."""

    calls: int
    """About how often a user's function is called. Ours get a tenth of that."""
    stride: int = 1
    """The number of calls of which one is compared."""


_SMALL, _LARGE, _AIMED = _Effort(16), _Effort(130), _Effort(6)
_LONG = _Effort(LONG[2] + 1, stride=250)
_MOST_LANDMARKS = 100
_STAGES_OF_A_BOUNDED_PROOF = 10
"""The rough number of stages that share the landmarks."""
_TRIES_FOR_A_BRANCH = 12


class AuditMismatch(CannotEncode):
    """What was traced is not what the Python does. The text gives the input."""


def audit(traced: Trace, budget: Budget) -> None:
    """Return only if no difference is found."""
    with nearly_as_written(traced.claim.functions):
        for index in range(len(traced.claim.parts)):
            _Audit(traced, index, budget).run()


class _Audit:
    """The audit of one part of a claim."""

    def __init__(self, traced: Trace, index: int, budget: Budget) -> None:
        self._trace, self._claim, self._budget = traced, traced.claim, budget
        self._code, self._part = traced.claim.parts[index], traced.statement.parts[index]
        self._random = Random(index)
        self._is_users = not is_ours(self._code.function)
        family = ModelFamily.of(traced.claim.domain, traced.claim.model)
        self._sampler = Sampler(traced.setting, family, self._batches(), self._random)
        self._unvisited = [x for x in self._part.branches if x.condition is not FALSE]
        everything = subterms([self._part.ranges], set())
        variables = (x for x in everything if x.head == "variable")
        self._indices = [x for x in variables if x.sort in (Sort.WHOLE, Sort.PARTIAL_SUMS)]

    def run(self) -> None:
        is_unrolled = self._trace.stage.is_unrolled
        for sizes in SMALL[: 2 if is_unrolled and not self._is_users else None]:
            self._compare(self._completed(self._sampler.of_size(*sizes)), _SMALL)
        for sizes in () if is_unrolled else LARGE:
            self._compare(self._completed(self._sampler.of_size(*sizes)), _LARGE)
        for number in numbers_in_source() if self._is_users and not is_unrolled else ():
            for sizes in sizes_at(number):
                sample = self._completed(self._sampler.of_size(*sizes))
                sample.values |= {x: number for x in self._indices if x.sort is Sort.WHOLE}
                self._compare(sample, _SMALL)
        if self._is_users and self._indices:
            self._compare(self._completed(self._sampler.of_size(*LONG)), _LONG)
        given = [self._trace.setting.assumptions, self._trace.statement.assumptions]
        if not self._unvisited and not self._is_users:
            return
        solver = Z3Solver(self._budget, [*given, self._part.ranges])
        while self._unvisited:
            self._visit(solver, self._unvisited[0])
        aims = dict.fromkeys(self._aims(solver)) if self._is_users else ()
        for condition in aims:
            if aimed := self._aimed_at(solver, condition):
                self._compare(aimed, _AIMED)

    def _aims(self, solver: Z3Solver) -> Iterator[Term]:
        """Yield conditions for z3 to find inputs for.

        Each comparison that the code made is made true, false and equal. The last condition makes
        as many of them true at once as is possible.
        """
        stages = _STAGES_OF_A_BOUNDED_PROOF if self._trace.stage.is_unrolled else 1
        most = max(_MOST_LANDMARKS // stages // len(self._part.branches), 4)
        for branch in self._part.branches:
            taken = all_of(branch.is_taken, _plain_demands(branch))
            landmarks = self._trace.landmarks[branch][-most:]
            yield from (all_of(taken, side) for side in sides_of(landmarks))
            for landmark in reversed(landmarks):
                if solver.is_possible(taken, landmark):
                    taken = all_of(taken, landmark)
            yield taken

    def _visit(self, solver: Z3Solver, branch: Branch) -> None:
        is_run = all_of(branch.is_taken, _plain_demands(branch))
        if not solver.is_possible(is_run):
            self._unvisited.remove(branch)
        for _ in range(_TRIES_FOR_A_BRANCH):
            if branch in self._unvisited and (sample := self._aimed_at(solver, is_run)):
                self._compare(sample, _AIMED)
        if branch in self._unvisited:
            raise AuditMismatch("the audit found no input for one of its branches")

    def _aimed_at(self, solver: Z3Solver, condition: Term) -> Sample | None:
        wanted = [*self._indices, *self._plain_variables()]
        return self._sampler.where(solver, condition, wanted)

    def _compare(self, sample: Sample, effort: _Effort) -> None:
        calls = effort.calls if self._is_users else effort.calls // 10
        subject = self._subject(sample)
        for number, indices in enumerate(self._calls(sample, subject, calls)):
            if number % effort.stride:
                self._yielded(subject, indices)
                continue
            found = self._yielded(subject, indices)
            chosen = {} if self._trace.stage.is_unrolled else indices[0]
            if not self._agrees(sample, chosen, found):
                where = _described(sample, chosen, subject)
                raise AuditMismatch(f"its Python differs on numbers and on unknowns, at {where}")

    def _yielded(self, subject: Subject, indices: Sequence[Names]) -> list[Obligation] | None:
        """List the obligations of the claim's own code, or return None if it raises an error."""
        every = (each for chosen in indices for each in self._code.obligations(subject, chosen))
        try:
            return list(islice(every, MOST_OBLIGATIONS))
        except Exception:
            return None

    def _calls(self, sample: Sample, subject: Subject, calls: int) -> Iterator[Sequence[Names]]:
        """Yield the indices for calls of the claim, in the order of its own loops.

        A statement for a known size covers all its indices at once, so there they form one group.
        """
        if self._trace.stage.is_unrolled:
            yield list(self._code.assignments(subject))
            return
        width = max(int(calls ** (1 / max(len(self._indices), 1))), 1)

        def some_values(name: str, low: Number, high: Number) -> list[Number]:
            low, high = int(low), int(high)
            if high - low < width:
                return list(map(Whole, range(low, high + 1)))
            aim = sample.values.get(index_variable(name), self._random.randint(low, high))
            wishes = [
                aim,
                aim - 1,
                low,
                high,
                *(self._random.randint(low, high) for _ in range(width)),
            ]
            inside = dict.fromkeys(x for x in wishes if low <= x <= high)
            return sorted(map(Whole, islice(inside, width)))

        def some_vectors(name: str) -> list[Counts]:
            aim = sample.values.get(state_variable(name))
            drawn = (sample.table.counts() for _ in range(width - bool(aim)))
            return list(map(wholes, filter(None, [aim, *drawn])))

        vectors = some_vectors if self._trace.stage.is_for_every_k else None
        yield from ([x] for x in self._code.assignments(subject, some_values, bool, vectors))

    def _agrees(self, sample: Sample, chosen: Names, found: list[Obligation] | None) -> bool:
        """Tell whether the statement gives the obligations that the code gave.

        Where the statement says that the code may raise an error, a proof must exclude that.
        """
        evaluate = Evaluation(sample.table, sample.values | index_values(chosen))
        branches = [
            branch
            for branch in self._part.branches
            if all(evaluate(index) == constant_of(value) for index, value in branch.fixed)
            and evaluate(branch.condition)
        ]
        if len(branches) != 1 or not evaluate(self._part.ranges):
            return False
        (branch,) = branches
        if not evaluate(_plain_demands(branch)):
            return True
        if branch in self._unvisited:
            self._unvisited.remove(branch)
        if found is None:
            return False
        traced = [
            (evaluate(when), evaluate(lhs), relation, evaluate(rhs))
            for when, lhs, relation, rhs in branch.obligations
        ]
        return traced == [(x.when, x.lhs, x.relation, x.rhs) for x in found]

    def _batches(self) -> list[Term]:
        domain = self._claim.domain
        if not isinstance(domain, Numbers):
            return [batch_variable(name) for name in BATCH_NAMES[: self._claim.batches]]
        return [] if self._trace.stage.is_unrolled else list(map(batch_variable, domain.inputs(1)))

    def _plain_variables(self) -> list[Term]:
        domain, size = self._claim.domain, self._trace.stage.numbers
        if not isinstance(domain, Numbers):
            return []
        if size is None:
            return [LENGTH]
        kinds = domain.inputs(*size).items()
        return [x for name, kind in kinds for x in input_variables(name, kind.count)]

    def _completed(self, sample: Sample) -> Sample:
        """Add to the sample the inputs of a claim about plain numbers."""
        domain, table = self._claim.domain, sample.table
        sample.values |= {x: table.number() for x in self._plain_variables()}
        if isinstance(domain, Numbers) and not self._trace.stage.is_unrolled:
            sample.values[LENGTH] = n = min(table.candidates, 40)
            for name, kind in domain.inputs(n).items():
                sample.values[batch_variable(name)] = table.batch(kind.count)
        return sample

    def _subject(self, sample: Sample) -> Subject:
        domain, size, values = self._claim.domain, self._trace.stage.numbers, sample.values
        if not isinstance(domain, Numbers):
            period = TablePeriod(sample.table, 0, values[NOW])
            return Subject(period, [values[s] for s in self._batches()])
        if size is None:
            return domain.subject(
                (values[LENGTH],), {name_of(x): values[x] for x in self._batches()}
            )
        batches = {
            name: tuple(values[x] for x in input_variables(name, kind.count))
            for name, kind in domain.inputs(*size).items()
        }
        return domain.subject(size, batches)


def _plain_demands(branch: Branch) -> Term:
    """Return what the branch needs in order to raise no error, outside any average."""
    return all_of(*(x for x in conjuncts(branch.demand) if not has_bound_variables(x)))


def index_values(chosen: Names) -> dict[Term, Any]:
    values: dict[Term, Any] = {}
    for name, value in chosen.items():
        if isinstance(value, tuple):
            values |= {index_variable(f"{name}[{i}]"): int(x) for i, x in enumerate(value, 1)}
            values[state_variable(name)] = tuple(map(int, value))
        else:
            values[index_variable(name)] = int(value)
    return values


def _described(sample: Sample, chosen: Names, subject: Subject) -> str:
    parts = []
    if period := subject.period:
        d = period.vacancies if period.vacancies[1:] else period.d
        parts += [f"T = {sample.table.horizon}", f"t = {sample.values[NOW]}", f"d = {d}"]
        parts += filter(None, [sample.table.models[0].scope])
    for name, s in zip(BATCH_NAMES, subject.batches, strict=False):
        parts.append(f"{name} = ({', '.join(map(shown, s))})" if len(s) < 5 else f"n = {len(s)}")
    return ", ".join([*dict.fromkeys(parts), *(f"{name} = {x}" for name, x in chosen.items())])
