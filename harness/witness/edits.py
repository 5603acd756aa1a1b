"""The edits that shrinking tries on a case. Each may fail to apply, or not help."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil, floor

from ...model.instance import Instance, states
from ...model.laws import Batch, BatchDistribution, Joint, Law, Markov, Row
from ...model.laws.batch import RowEdit, without_entry
from ...model.numerals import rational
from ...model.rationals import common_denominator, rounded_off
from ...properties.domains.cases import CHOICES, FEWEST, TIE_INPUTS, Case

Edit = Callable[[Case], Case]
_SIMPLEST = tuple(map(Fraction, (0, 1, 2, -1, 3, -2, 4)))


def awkwardness(number: Fraction | int) -> int:
    """Measure how hard a number is to work with by hand, so that shrinking can lower that."""
    top, bottom = abs(number.numerator), number.denominator
    fractional = 30 + 4 * bottom.bit_length() if bottom > 1 else 0
    zeros = sum(top % 10**power == 0 for power in range(1, 13)) if top >= 100 else 0
    return fractional + min(top, 8) + 2 * (top.bit_length() - zeros) + (number < 0)


def _on_instances(change: Callable[[Instance], Instance], case: Case) -> Case:
    assert case.instance
    return replace(case, instance=change(case.instance), rival=case.rival and change(case.rival))


def _on_distributions(change: Callable[[BatchDistribution], BatchDistribution], case: Case) -> Case:
    return (
        _on_instances(lambda each: each.with_distributions(change), case) if case.instance else case
    )


def _on_inputs(change: RowEdit, case: Case) -> Case:
    inputs = {
        name: row if name in TIE_INPUTS else tuple(change(row)) for name, row in case.inputs.items()
    }
    return replace(case, inputs=inputs)


def _cuts(total: int) -> list[int]:
    """Amounts to take away: half, a quarter, …, one."""
    return [1] if total == 1 else [total >> shift for shift in range(1, total.bit_length())]


def _periods(case: Case) -> Iterator[Edit]:
    for cut in _cuts(case.instance.periods) if case.instance else ():
        yield partial(_window, cut, 0)
        yield partial(_window, 0, cut)


def window(instance: Instance, front: int, periods: int) -> Instance:
    """Cut the instance to that many periods, after the first `front`."""
    laws = instance.laws
    if chain := instance.chain:
        steps = [chain.matrix(front + t) for t in range(1, periods)] or chain.transitions[:1]
        chain = Markov(chain.vectors, chain.initial, steps[: len(chain.transitions)])
    elif len(laws) > 1:
        laws = laws[front : front + periods]
    return instance.replace(periods=periods, scores=chain or laws)


def as_a_chain(case: Case) -> Case:
    """Write the case's one law as a Markov chain with no memory, which has its batches in hand."""
    instance = case.instances[0]
    law = dict(instance.outcomes(instance.periods))
    vectors = list(dict.fromkeys([*law, *map(Batch, case.batches)]))
    chain = Markov(vectors, transitions=[[law.get(s, 0) for s in vectors]] * len(vectors))
    return replace(case, instance=instance.replace(scores=chain))


def from_its_period(case: Case) -> Case:
    """Drop the periods before the case's own, which a claim cannot read."""
    return _window(case.period - 1, 0, case) if case.period > 1 else case


def _window(front: int, back: int, case: Case) -> Case:
    shorter = _on_instances(lambda each: window(each, front, each.periods - front - back), case)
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
    costs = without_entry(index, instance.underage_cost)
    return instance.replace(vacancies=without_entry(index, instance.vacancies), underage_cost=costs)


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
    shorter = _on_distributions(lambda law: law.without_candidates(first, cut), case)
    return _on_inputs(lambda row: row[:first] + row[first + cut :], shorter)


def _drop_input(name: str, case: Case) -> Case:
    return replace(case, inputs={key: row for key, row in case.inputs.items() if key != name})


def _laws(case: Case) -> Iterator[Edit]:
    if not case.instance:
        return
    scores = case.instance.laws
    if chain := case.instance.chain:
        yield from (partial(_with_scores, simpler) for simpler in chain.simpler_forms())
        return
    yield from (partial(_with_scores, partial(Joint, [batch])) for batch in case.batches)
    if len(scores) > 1:
        yield from (
            partial(_on_instances, partial(_one_law, t)) for t in range(min(len(scores), 8))
        )
    for index, law in enumerate(scores[:16]):
        for simpler in law.simpler_forms():
            yield partial(_with_scores, partial(_with_law, scores, index, simpler))


def _with_law(
    laws: Sequence[Law], index: int, law: Callable[[], BatchDistribution]
) -> tuple[BatchDistribution, ...]:
    return (*laws[:index], law(), *laws[index + 1 :])


def _with_scores(scores: Callable[[], object], case: Case) -> Case:
    assert case.instance
    if case.rival and case.rival.scores == case.instance.scores:
        return _on_instances(lambda instance: instance.replace(scores=scores()), case)
    return replace(case, instance=case.instance.replace(scores=scores()))


def _one_law(index: int, instance: Instance) -> Instance:
    return instance.replace(scores=instance.law(index + 1))


def _numbers(case: Case) -> Iterator[Edit]:
    numbers = sorted(set(case.numbers()))
    if not numbers:
        return
    if case.instance:
        yield partial(_on_instances, lambda instance: instance.replace(underage_cost=0))
    below_zero = sum(number < 0 for number in numbers)
    yield partial(_renumber, {x: Fraction(rank - below_zero) for rank, x in enumerate(numbers)})
    largest = max(map(abs, numbers))
    to_smaller_units = [most / largest for most in (10, 100, 10**3, 10**4, 10**6) if most < largest]
    # A large denominator is better rounded away than multiplied out.
    for factor in map(
        rational, (min(common_denominator(numbers), 60), 2, 3, *to_smaller_units, "1/2")
    ):
        yield partial(_renumber, {x: x * factor for x in numbers})
        yield partial(_renumber, {x: Fraction(round(x * factor)) for x in numbers})
        yield from [partial(_in_other_units, factor)] if case.parameters else []
    for x in sorted(numbers, key=awkwardness, reverse=True)[:40]:
        yield from (partial(_renumber, {x: simpler}) for simpler in _simpler_numbers(x))
    if choices := case.inputs.get(CHOICES):
        for cut in _cuts(len(choices)):
            yield partial(replace, inputs={**case.inputs, CHOICES: choices[:-cut]})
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
        *(Fraction(end(x * parts), parts) for parts in (4, 20) for end in (floor, ceil)),
        *rounded_off(x),
        x - 1,
        x + 1,
    )
    return [
        y
        for y in dict.fromkeys((*_SIMPLEST, *map(rational, near)))
        if awkwardness(y) < awkwardness(x)
    ]


def _mapped(new: dict[Fraction, Fraction], row: Row) -> Row:
    return tuple(new.get(x, x) for x in row)


def rescored(new: dict[Fraction, Fraction], case: Case) -> Case:
    """Replace these scores wherever they stand: in the batches in hand, and in the laws."""
    change = partial(_mapped, new)
    return _on_inputs(change, _on_distributions(lambda law: law.rescored(change), case))


def _renumber(new: dict[Fraction, Fraction], case: Case) -> Case:
    """Replace these numbers among the scores and the costs."""

    def with_new_costs(instance: Instance) -> Instance:
        return instance.replace(underage_cost=_mapped(new, instance.underage_cost))

    case = rescored(new, case)
    return _on_instances(with_new_costs, case) if case.instance else case


def _in_other_units(factor: Fraction, case: Case) -> Case:
    """Scale the parameters along with the scores, which keeps a failure if they are costs."""
    own, its = (
        {name: x * factor for name, x in each.items()}
        for each in (case.parameters, case.rival_parameters)
    )
    scaled = _renumber({x: x * factor for x in case.numbers()}, case)
    return replace(scaled, parameters=own, rival_parameters=its)


def _set_input(name: str, index: int, value: Fraction, case: Case) -> Case:
    row = case.inputs[name]
    return replace(case, inputs={**case.inputs, name: (*row[:index], value, *row[index + 1 :])})


def _parameters(case: Case) -> Iterator[Edit]:
    for name, x in case.parameters.items():
        for simpler in _simpler_numbers(x):
            yield partial(replace, parameters={**case.parameters, name: simpler})
    for name, x in case.rival_parameters.items():
        yield from (partial(replace, rival_parameters={name: y}) for y in _simpler_numbers(x))


EDIT_KINDS = (_periods, _classes, _candidates, _laws, _parameters, _numbers)
"""The functions that list a case's edits of each kind. Those that save most work come first."""
