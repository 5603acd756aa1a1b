"""The audit of a model: each traced rule and its Python must agree on the same numbers."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from random import Random
from typing import Any

from ....model.display import shown_by_class
from ....model.instance import Counts, actions, states
from ....model.laws.batch import Batch
from ....model.rules import Model, ModelError
from ....model.run_caches import run_cache
from ....properties.claim import Claim
from ....properties.domains.instances import Instances
from ....properties.domains.numbers import Numbers
from ....properties.language.arithmetic import CannotEncode
from ...user_code.errors import last_users_line, line_in
from ...user_code.exact import nearly_as_written
from ...user_code.numbers_in_source import numbers_in_source
from ...user_code.ownership import is_ours
from ..kernel.language import NOW, size
from ..kernel.setting import BEST, MEMORY, Setting, Side, is_period
from ..kernel.states import is_for_every_k
from ..kernel.terms import total_of
from ..sizes import Stage
from ..z3_solver import Budget, Z3Solver
from .audit import AuditMismatch
from .evaluation import Evaluation
from .model_family import ModelFamily
from .models import TracedModel, trace_model
from .samples import LARGE, SMALL, Sample, Sampler, sides_of, sizes_at

_WORK = 5_000_000
_MOST_LANDMARKS = 100


def audited_setting(claim: Claim, stage: Stage) -> Setting:
    """Trace and audit the claim's model at this stage, or raise `CannotEncode`."""
    if isinstance(claim.domain, Numbers):
        return Setting()
    return _audited(claim.domain, claim.model, stage)


@run_cache(1024)
def _audited(domain: Instances, model: Model, stage: Stage) -> Setting:
    try:
        traced = trace_model(domain, model, stage)
    except CannotEncode as error:
        file, line = last_users_line(error) or (model.file, line_in(model.file, error))
        place = f", at line {line} of {Path(file).name}" if line else ""
        raise CannotEncode(f"in the model{place}, {error}") from None
    with nearly_as_written(model.functions):
        for side in traced.setting.sides:
            for sample in _samples(traced, ModelFamily.of(domain, model), side):
                try:
                    _compare(side, sample)
                except AuditMismatch as mismatch:
                    raise AuditMismatch(f"in the model, {mismatch}") from None
    return traced.setting


def _samples(traced: TracedModel, family: ModelFamily, side: Side) -> Iterator[Sample]:
    random, is_brief = Random(0), not family.model.is_changed
    sampler = Sampler(traced.setting, family, [], random)
    numbers = [] if all(map(is_ours, family.model.functions)) else numbers_in_source()
    named = [sizes for number in numbers for sizes in sizes_at(number)]
    for sizes in (SMALL[2], LARGE[0]) if is_brief else (*SMALL, *LARGE, *named):
        sample = sampler.of_size(*sizes)
        for q, m in _decisions(sample.table.vacancies(side.index), random, 2 if is_brief else 20):
            given = (q, m) if is_for_every_k(side.q) else (*q, *m)
            counts = dict(zip((*side.q, *side.m), given, strict=True))
            # The batch has room for the offers. Most rules see only its length.
            n = sum(m) + random.choice((0, 1, sizes[1]))
            reads_ranks = family.model.reads("ranked")
            batch = sample.table.batch(n) if reads_ranks else Batch([Fraction(0)] * n)
            others = {BEST: sample.table.number(), MEMORY: batch}
            yield Sample(sample.table, sample.values | counts | others)
    if traced.landmarks:
        fits = [side.is_feasible(side.q, side.m), total_of(side.m) <= size(MEMORY)]
        solver = Z3Solver(Budget(_WORK), [traced.setting.assumptions, is_period(NOW), *fits])
        sampler = Sampler(traced.setting, family, [MEMORY], random)
        for condition in sides_of(traced.landmarks[:_MOST_LANDMARKS]):
            if aimed := sampler.where(solver, condition, [*side.q, *side.m, BEST]):
                yield aimed


def _decisions(d: Counts, random: Random, count: int) -> Iterator[tuple[Counts, Counts]]:
    if len(d) == 1 and d[0] < count:
        yield from ((q, m) for q in states(d) for m in actions(d, q, d[0]))
        return
    for _ in range(count):
        q = tuple(random.choice((0, most, random.randint(0, most))) for most in d)
        room = (most - filled for most, filled in zip(d, q, strict=True))
        yield q, tuple(random.randint(0, min(most, 200)) for most in room)


def _compare(side: Side, sample: Sample) -> None:
    table, d = sample.table, sample.table.vacancies(side.index)
    values, n = sample.values, len(sample.values[MEMORY])
    model = table.models[side.index].in_period(table.horizon - values[NOW])
    evaluate = Evaluation(table, values)
    q, m = evaluate.counts(side.q), evaluate.counts(side.m)

    def continuation(x: Counts) -> Fraction:
        return table.EV(side.index, values[NOW], values[MEMORY], x)

    calls: list[Callable[[], Any]] = [
        lambda: model.objective(d, q, m, values[BEST], continuation, n, values[MEMORY].ranked),
        lambda: model.terminal(d, q, table.costs(side.index)),
        lambda: bool(model.allows(d, q, m, n)),
    ]
    for rule, call in zip(side.rules, calls, strict=True):
        # Where the traced rule is undefined, the kernel relies on nothing.
        if evaluate(rule.is_defined):
            try:
                agrees = call() == evaluate(rule.value)
            except ModelError:
                agrees = False
            if not agrees:
                where = "d = {}, q = {}, m = {}, n = {}".format(*map(shown_by_class, (d, q, m)), n)
                where += f", {model.scope}" if model.scope else ""
                raise AuditMismatch(f"a rule differs on numbers and on unknowns, at {where}")
