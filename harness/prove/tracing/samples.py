"""The inputs of an audit: small ones, large ones, and ones at which a given condition holds."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from random import Random
from typing import Any

from ....model.laws.batch import Batch
from ....properties.domains.shapes import InstanceShape
from ..class_examples import costs_in, counts_in, fixing_the_classes
from ..kernel.language import HORIZON, NOW, size
from ..kernel.setting import Setting
from ..kernel.states import is_for_every_k
from ..kernel.terms import Sort, Term, constant_of, equal, negation, subterms
from ..kernel.views import as_score, as_value, difference_of
from ..z3_solver import Z3Solver
from .evaluation import Evaluation
from .model_family import ModelFamily
from .value_tables import ValueTable

SMALL = ((1, 1, 1, 1), (2, 2, 0, 1), (3, 2, 2, 1), (4, 3, 3, 1), (3, 1, 4, 2), (2, 0, 2, 2))
LARGE = ((30, 40, 60, 3), (10**5, 150, 10**7, 400))
"""The sizes of the samples, each as T, n, d and t."""
LONG = (3, 2, 1000, 1)
"""A size for a whole loop over the states, in which whatever is kept between calls builds up."""
_LONGEST_BATCHES = (40, 20_000)
_MOST_CLASSES = 40
_LONGEST_NAMED_BATCH = 1000


@dataclass
class Sample:
    table: ValueTable
    values: dict[Term, Any]
    """The values of the period, the batches and any other variables chosen in advance."""


class Sampler:
    """A source of samples for one setting. `batches` are the variables that stand for batches."""

    def __init__(
        self, setting: Setting, family: ModelFamily, batches: Sequence[Term], random: Random
    ) -> None:
        self._setting, self._family, self._batches, self._random = setting, family, batches, random

    def of_size(self, horizon: int, n: int, d: int, t: int) -> Sample:
        """Draw a sample as near to these sizes as the domain and the setting allow."""
        setting, random = self._setting, self._random
        periods, n, (d,) = self._family.domain.shaped(InstanceShape(horizon - t + 1, n, (d,))).sizes
        horizon = t - 1 + periods
        longest = None if setting.candidates is None else constant_of(setting.candidates)
        if longest is None:
            n = n if setting.is_random else max(n, 1)
        length = n if longest is None else min(n, longest) if setting.is_random else longest
        # An unknown number of classes grows with n, so that it is large in the large samples.
        for_every_k = is_for_every_k(setting.vacancies)
        classes = min(n + 2, _MOST_CLASSES) if for_every_k else len(setting.vacancies)
        vacancies = [random.randint(d // 2, d) if index else d for index in range(classes)]
        for index, term in enumerate(setting.vacancies):
            if (known := constant_of(term)) is not None:
                vacancies[index] = int(known)
        models = list(map(self._family.model.at, self._family.drawn(random)))
        table = ValueTable(
            setting,
            self._family.domain,
            models,
            random,
            horizon,
            int(longest or length),
            tuple(vacancies),
        )
        return Sample(table, {NOW: t} | {s: table.batch(int(length)) for s in self._batches})

    def where(self, solver: Z3Solver, condition: Term, wanted: Sequence[Term]) -> Sample | None:
        """Make a sample from an example of z3's in which the condition holds, or return None.

        Only V, EV, m̄, the costs and the scores are copied. So the condition may still fail in the
        sample.
        """
        setting = self._setting
        lengths = [size(s) for s in self._batches]
        lengths += [] if setting.candidates is None else [setting.candidates]
        limits = ([x <= most for x in lengths] for most in _LONGEST_BATCHES)
        fixed = fixing_the_classes(setting, solver, condition)
        if fixed is None or not any(solver.is_possible(*fixed, *each) for each in limits):
            return None
        vacancies = counts_in(solver, setting.vacancies)
        n = solver.count(lengths[-1]) if lengths else 2
        models = list(map(self._family.model.at, self._family.read_from(solver)))
        table = ValueTable(
            setting, self._family.domain, models, self._random, solver.count(HORIZON), n, vacancies
        )
        values = {x: _value_in(solver, x) for x in (NOW, *wanted)}
        atoms = list(subterms([condition], set()))
        for s in self._batches:
            scores = list(table.batch(solver.count(size(s))))
            for atom in atoms:
                if atom.head == "score" and as_score(atom).batch is s:
                    with suppress(IndexError):
                        scores[solver.count(as_score(atom).position)] = solver.value(atom)
            values[s] = Batch(scores)
        for atom in atoms:
            if atom.head in ("V", "EV", "offers", "u", "cost") and atom.variables <= values.keys():
                _copy(atom, solver, table, Evaluation(table, values))
        return Sample(table, values)


def sizes_at(number: int) -> list[tuple[int, int, int, int]]:
    """Choose sizes at which T, n and d are this number, and then T − t and d − 1."""
    n = min(number, _LONGEST_NAMED_BATCH)
    return [(number, n, number, 1), (number + 1, n, number + 1, 1)]


def _value_in(solver: Z3Solver, x: Term) -> Any:
    if x.sort is Sort.PARTIAL_SUMS:
        return counts_in(solver, (x,))
    return solver.count(x) if x.sort is Sort.WHOLE else solver.value(x)


def _copy(atom: Term, solver: Z3Solver, table: ValueTable, evaluate: Evaluation) -> None:
    if atom.head in ("u", "cost"):
        table.set_costs(
            [tuple(map(solver.value, costs_in(solver, x))) for x in table.setting.sides]
        )
        return
    side, t, s, q = as_value(atom)
    key = table.key(atom.head, side, evaluate(t), evaluate(s), evaluate.counts(q))
    if atom.head == "offers":
        table.entries[key] = counts_in(solver, table.setting.side(side).offers(t, s, q))
    else:
        table.entries[key] = solver.value(atom)


def sides_of(comparisons: Sequence[Term]) -> Iterator[Term]:
    """Yield for each comparison where its sides meet, where it holds, and where it does not."""
    for each in comparisons:
        yield from dict.fromkeys((equal(difference_of(each), 0), each, negation(each)))
