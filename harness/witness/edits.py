"""The edits that shrinking tries on a case. Each may fail to apply, or not help."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from ...model.instance import Instance, states
from ...model.laws import IID, Joint, Law, Markov, Row
from ...model.rationals import common_denominator, rational
from ...properties.domains.cases import FEWEST, Case

Item = TypeVar("Item")
Edit = Callable[[Case], Case]
RowEdit = Callable[[Row], Sequence[Fraction]]
_SIMPLEST = tuple(map(Fraction, (0, 1, 2, -1, 3, -2, 4)))


def bulk(number: Fraction) -> int:
    """How awkward a number is to work with by hand."""
    top, bottom = abs(number.numerator), number.denominator
    fractional = 30 + 4 * bottom.bit_length() if bottom > 1 else 0
    return fractional + min(top, 8) + 2 * top.bit_length() + (number < 0)


def _on_instances(change: Callable[[Instance], Instance], case: Case) -> Case:
    assert case.instance
    return replace(case, instance=change(case.instance), rival=case.rival and change(case.rival))


def _on_sources(change: Callable[[Any], Any], case: Case) -> Case:
    def changed(instance: Instance) -> Instance:
        scores = instance.scores
        return instance.replace(
            scores=change(scores) if isinstance(scores, Markov) else map(change, scores)
        )

    return _on_instances(changed, case) if case.instance else case


def _on_inputs(change: RowEdit, case: Case) -> Case:
    inputs = {
        name: row if name == FEWEST else tuple(change(row)) for name, row in case.inputs.items()
    }
    return replace(case, inputs=inputs)


def _without(index: int, items: Sequence[Item]) -> tuple[Item, ...]:
    return (*items[:index], *items[index + 1 :])


def _cuts(total: int) -> list[int]:
    """Amounts to take away: half, a quarter, …, one."""
    return [total >> shift for shift in range(1, total.bit_length())] or [1] * total


def _periods(case: Case) -> Iterator[Edit]:
    for cut in _cuts(case.instance.periods) if case.instance else ():
        yield partial(_window, cut, 0)
        yield partial(_window, 0, cut)


def _window(front: int, back: int, case: Case) -> Case:
    def cut(instance: Instance) -> Instance:
        periods, scores = instance.periods - front - back, instance.scores
        if isinstance(scores, Markov):
            steps = [scores.matrix(front + t) for t in range(1, periods)] or scores.transitions[:1]
            scores = Markov(scores.vectors, scores.initial, steps[: len(scores.transitions)])
        elif len(scores) > 1:
            scores = scores[front : front + periods]
        return instance.replace(periods=periods, scores=scores)

    shorter = _on_instances(cut, case)
    assert shorter.instance
    return replace(shorter, period=min(max(case.period - front, 1), shorter.instance.periods))


def _classes(case: Case) -> Iterator[Edit]:
    if case.instance and FEWEST not in case.inputs:
        yield partial(_on_instances, _one_class)
    for index, vacancies in enumerate(case.instance.vacancies if case.instance else ()):
        if FEWEST not in case.inputs:
            yield partial(_on_instances, partial(_drop_class, index))
            yield from [] if vacancies else [partial(_fewer_vacancies, index, -1)]
        yield from (partial(_fewer_vacancies, index, cut) for cut in _cuts(vacancies))


def _one_class(instance: Instance) -> Instance:
    return instance.replace(
        vacancies=sum(instance.vacancies), underage_cost=instance.underage_cost[0]
    )


def _drop_class(index: int, instance: Instance) -> Instance:
    costs = _without(index, instance.underage_cost)
    return instance.replace(vacancies=_without(index, instance.vacancies), underage_cost=costs)


def _fewer_vacancies(index: int, cut: int, case: Case) -> Case:
    def lowered(instance: Instance) -> Instance:
        return instance.replace(
            vacancies=[d - cut * (i == index) for i, d in enumerate(instance.vacancies)]
        )

    smaller = _on_instances(lowered, case)
    if case.instance and FEWEST in case.inputs:
        pairs = zip(states(case.instance.vacancies), case.inputs[FEWEST], strict=True)
        kept = tuple(flag for q, flag in pairs if q[index] >= cut)
        return replace(smaller, inputs={**case.inputs, FEWEST: kept})
    return smaller


def _candidates(case: Case) -> Iterator[Edit]:
    if case.instance:
        longest = case.longest_batch
        yield from (partial(_drop_candidates, longest - cut, cut) for cut in _cuts(longest))
        yield from (partial(_drop_candidates, index, 1) for index in range(longest))
        yield from (partial(_drop_input, name) for name in case.inputs)


def _drop_candidates(first: int, cut: int, case: Case) -> Case:
    def shorter(row: Row) -> Row:
        return row[:first] + row[first + cut :]

    def change(source: Law | Markov) -> Law | Markov:
        if not isinstance(source, IID):
            return on_vectors(shorter, source)
        sizes: dict[int, Fraction] = {}
        for length, p in source.candidates:
            new = min(length, max(first, length - cut))
            sizes[new] = sizes.get(new, 0) + p
        return IID(sizes, source.values, source.probabilities)

    return _on_inputs(shorter, _on_sources(change, case))


def _drop_input(name: str, case: Case) -> Case:
    return replace(case, inputs={key: row for key, row in case.inputs.items() if key != name})


def on_vectors(change: RowEdit, source: Law | Markov) -> Law | Markov:
    if isinstance(source, IID):
        return IID(dict(source.candidates), change(source.values), source.probabilities)
    if isinstance(source, Joint):
        return Joint(map(change, source.vectors), source.probabilities)
    return Markov(map(change, source.vectors), source.initial, source.transitions)


def _laws(case: Case) -> Iterator[Edit]:
    if not case.instance:
        return
    scores = case.instance.scores
    if isinstance(scores, Markov):
        yield from (partial(_with_scores, simpler) for simpler in _simpler_chains(scores))
        return
    yield from (partial(_with_scores, partial(Joint, [batch])) for batch in case.batches)
    if len(scores) > 1:
        yield from (
            partial(_on_instances, partial(_one_law, t)) for t in range(min(len(scores), 8))
        )
    for index, law in enumerate(scores[:16]):
        for simpler in _simpler_laws(law):
            yield partial(_with_scores, partial(_with_law, scores, index, simpler))


def _with_law(laws: Sequence[Law], index: int, law: Callable[[], Law]) -> tuple[Law, ...]:
    return (*laws[:index], law(), *laws[index + 1 :])


def _with_scores(scores: Callable[[], object], case: Case) -> Case:
    assert case.instance
    if case.rival and case.rival.scores == case.instance.scores:
        return _on_instances(lambda instance: instance.replace(scores=scores()), case)
    return replace(case, instance=case.instance.replace(scores=scores()))


def _one_law(index: int, instance: Instance) -> Instance:
    return instance.replace(scores=instance.law(index + 1))


def _simpler_laws(law: Law) -> Iterator[Callable[[], Law]]:
    build: Callable[..., Law] = Joint
    outcomes: Sequence[Any] = law.values if isinstance(law, IID) else law.vectors
    if isinstance(law, IID):
        build = partial(IID, dict(law.candidates))
        yield from (partial(IID, n, law.values, law.probabilities) for n in sorted(law.sizes))
    half = len(outcomes) // 2
    for kept in (slice(half), slice(half, None)):
        yield partial(build, outcomes[kept], weights=law.probabilities[kept])
    for index in range(len(outcomes)):
        yield partial(build, _without(index, outcomes), weights=_without(index, law.probabilities))
    yield partial(build, outcomes)


def _simpler_chains(chain: Markov) -> Iterator[Callable[[], object]]:
    vectors, steps = chain.vectors, chain.transitions
    yield partial(Joint, vectors, chain.initial)
    sure = [tuple(Fraction(i == j) for j in range(len(vectors))) for i in range(len(vectors))]
    for index in range(len(vectors)):
        # A row that led only to the dropped vector leads to any other instead.
        rows = [[_without(index, row) for row in _without(index, matrix)] for matrix in steps]
        weights = [[row if any(row) else [1] * len(row) for row in matrix] for matrix in rows]
        yield partial(Markov, _without(index, vectors), transition_weights=weights)
    yield from (partial(Markov, vectors, chain.initial, [matrix]) for matrix in steps[:8])
    yield partial(Markov, vectors, sure[0], steps)
    for t, matrix in enumerate(steps[:8]):
        for i, row in enumerate(matrix):
            for target in (sure[j] for j, p in enumerate(row) if 0 < p < 1):
                changed = (*matrix[:i], target, *matrix[i + 1 :])
                yield partial(
                    Markov, vectors, chain.initial, (*steps[:t], changed, *steps[t + 1 :])
                )


def _numbers(case: Case) -> Iterator[Edit]:
    numbers = sorted(set(case.numbers()))
    if not numbers:
        return
    below_zero = sum(number < 0 for number in numbers)
    yield partial(_renumber, {x: Fraction(rank - below_zero) for rank, x in enumerate(numbers)})
    for factor in (common_denominator(numbers), 2, 3, Fraction(1, 2)):
        yield partial(_renumber, {x: x * factor for x in numbers})
        yield partial(_renumber, {x: Fraction(round(x * factor)) for x in numbers})
    if case.instance:
        yield partial(_on_instances, lambda instance: instance.replace(underage_cost=0))
    for x in sorted(numbers, key=bulk, reverse=True)[:40]:
        yield from (partial(_renumber, {x: simpler}) for simpler in _simpler_numbers(x))
    for name, row in case.inputs.items():
        for index, x in enumerate(row[:40]):
            yield from (
                partial(_set_input, name, index, simpler) for simpler in _simpler_numbers(x)
            )


def _simpler_numbers(x: Fraction) -> list[Fraction]:
    near = (
        x // 1,
        -(-x // 1),
        x // 2,
        x % 1,
        x.limit_denominator(2),
        x.limit_denominator(12),
        x - 1,
        x + 1,
    )
    return [y for y in dict.fromkeys((*_SIMPLEST, *map(rational, near))) if bulk(y) < bulk(x)]


def _renumber(new: dict[Fraction, Fraction], case: Case) -> Case:
    def change(row: Row) -> Row:
        return tuple(new.get(x, x) for x in row)

    case = _on_inputs(change, _on_sources(partial(on_vectors, change), case))
    if case.instance:
        return _on_instances(
            lambda each: each.replace(underage_cost=change(each.underage_cost)), case
        )
    return case


def _set_input(name: str, index: int, value: Fraction, case: Case) -> Case:
    row = case.inputs[name]
    return replace(case, inputs={**case.inputs, name: (*row[:index], value, *row[index + 1 :])})


KINDS = (_periods, _classes, _candidates, _laws, _numbers)
"""Each lists the edits of one kind for a case. Those that save the most work come first."""
